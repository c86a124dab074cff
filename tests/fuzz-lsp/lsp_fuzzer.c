// A whole conversation with the language server, which must answer each request once and never crash.
// The input is a document, a line of "%%", and then a message a line. The document is opened before those
// messages, and after them every feature is asked about one place in it.
#include "base/buffer.h"
#include "server/lsp/session.h"
#include "server/rpc/framing.h"
#include "server/rpc/json.h"
#include "tests/protocol/plain_host.h"

static const char INITIALIZE[] = "{\"id\":0,\"method\":\"initialize\",\"params\":{\"capabilities\":{"
                                 "\"experimental\":{\"commands\":[\"lux.run\",\"lux.showReferences\"]},"
                                 "\"textDocument\":{\"hover\":{\"contentFormat\":[\"markdown\"]},"
                                 "\"documentSymbol\":{\"hierarchicalDocumentSymbolSupport\":true},"
                                 "\"codeAction\":{\"codeActionLiteralSupport\":{}},"
                                 "\"publishDiagnostics\":{\"relatedInformation\":true}}}}}";

static const char *const FEATURES[] = {
    "hover",
    "definition",
    "declaration",
    "references",
    "documentHighlight",
    "prepareCallHierarchy",
    "selectionRange",
    "completion",
    "signatureHelp",
    "rename",
    "codeAction",
    "documentSymbol",
    "foldingRange",
    "documentLink",
    "inlayHint",
    "semanticTokens/full",
    "codeLens",
    "formatting",
    "rangeFormatting",
};

typedef struct {
    Connection *connection;
    int answers;
} Conversation;

static void on_write(void *context, char *frame, size_t size) {
    const char *body = (char *)memchr(frame, '\n', size) + 3;
    cJSON *message = json_parse(body, size - (body - frame));
    if (!message) abort();
    if (!json_get(message, "method")) ((Conversation *)context)->answers++;
    cJSON_Delete(message);
    free(frame);
}

static void send_body(Conversation *conversation, Text body) {
    size_t size;
    char *frame = frame_encode(body.data, body.length, &size);
    connection_feed(conversation->connection, frame, size);
    free(frame);
}

static void open_document(Conversation *conversation, Text text) {
    cJSON *message = cJSON_CreateObject();
    json_add_string(message, "method", "textDocument/didOpen");
    cJSON *item = json_add_object(json_add_object(message, "params"), "textDocument");
    json_add_string(item, "uri", "a:1");
    json_add_text(item, "text", text.data, text.length);
    size_t size;
    char *body = json_print(message, &size);
    send_body(conversation, (Text){body, size});
    free(body);
    cJSON_Delete(message);
}

static void ask_everything(Conversation *conversation, size_t line, size_t column) {
    char *start = mem_printf("{\"line\":%zu,\"character\":%zu}", line, column);
    for (size_t i = 0; i < COUNT_OF(FEATURES) && !connection_is_closing(conversation->connection); i++) {
        char *body = mem_printf(
            "{\"id\":1,\"method\":\"textDocument/%s\",\"params\":{\"textDocument\":{\"uri\":\"a:1\"},"
            "\"newName\":\"b\",\"position\":%s,\"positions\":[%s],\"range\":{\"start\":%s,"
            "\"end\":{\"line\":%zu,\"character\":%zu}}}}",
            FEATURES[i], start, start, start, line, 2 * column);
        int before = conversation->answers;
        send_body(conversation, text_of(body));
        if (conversation->answers != before + 1) abort();
        free(body);
    }
    free(start);
}

// Only a URI that starts with `file:/` names a local file, and the fuzzer is kept away from those.
static bool could_name_a_file(Text line) {
    cJSON *message = json_parse(line.data, line.length);
    size_t size;
    char *plain = json_print(message, &size);
    bool could = strstr(plain, ":/") || strstr(plain, "\"/") || strstr(plain, "..");
    free(plain);
    cJSON_Delete(message);
    return could;
}

static Text next_line(Text *rest) {
    const char *end = memchr(rest->data, '\n', rest->length);
    Text line = {rest->data, end ? (size_t)(end - rest->data) : rest->length};
    size_t used = line.length + (end != NULL);
    *rest = (Text){rest->data + used, rest->length - used};
    return line;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    PlainLoop loop = {0};
    Conversation conversation = {0};
    conversation.connection = connection_new((Transport){.context = &conversation, .write = on_write});
    lsp_session_start(plain_host(&loop, &LOADER_NONE), conversation.connection, (LspSessionOptions){0});
    send_body(&conversation, text_of(INITIALIZE));

    Text rest = {(const char *)data, size}, document = {rest.data, 0};
    size_t lines = 1;
    for (; rest.length && !text_is(next_line(&rest), "%%"); lines++) document.length = size - rest.length;
    open_document(&conversation, document);
    while (rest.length) {
        Text line = next_line(&rest);
        if (!could_name_a_file(line)) send_body(&conversation, line);
    }
    ask_everything(&conversation, size % lines, size % 23);

    connection_report_closed(conversation.connection);
    if (!plain_loop_finish(&loop)) abort();
    return 0;
}
