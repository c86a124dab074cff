// However the input is cut into reads, the same messages arrive; and what we send is valid UTF-8.
#include "base/buffer.h"
#include "base/utf8.h"
#include "server/rpc/connection.h"

typedef struct {
    Connection *connection;
    Buffer output;
} Echo;

static void on_message(void *context, cJSON *message) {
    connection_send(((Echo *)context)->connection, message);
}

static void on_write(void *context, char *frame, size_t size) {
    buffer_append(&((Echo *)context)->output, frame, size);
    free(frame);
}

static Buffer echo_in_pieces(const char *bytes, size_t size, size_t piece) {
    Echo echo = {0};
    echo.connection = connection_new((Transport){.context = &echo, .write = on_write});
    connection_set_handler(echo.connection, (ConnectionHandler){.context = &echo, .on_message = on_message});
    for (size_t at = 0; at < size; at += piece)
        connection_feed(echo.connection, bytes + at, size - at < piece ? size - at : piece);
    connection_report_closed(echo.connection);
    return echo.output;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Buffer whole = echo_in_pieces((const char *)data, size, size);
    Buffer cut = echo_in_pieces((const char *)data, size, 1 + size % 13);
    Text text = buffer_text(&whole);
    if (!text_equal(text, buffer_text(&cut)) || utf8_valid_prefix(text) != text.length) abort();
    buffer_free(&whole);
    buffer_free(&cut);
    return 0;
}
