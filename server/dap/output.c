#include "server/dap/output.h"

#include "base/utf8.h"
#include "server/dap/messages.h"

enum {
    // VS Code draws an event whole, and keeps the last 10,000. So short ones keep it quick, and its memory
    // bounded. It joins an event that ends inside a line to the next, so they end with a line where they can.
    EVENT_LINES = 25,
    EVENT_BYTES = 4 * 1024,
    BATCH_BYTES = 32 * 1024, // of a line that has not ended

    BATCH_MICROSECONDS = 20 * 1000, // too short to see
    MICROSECONDS_PER_MILLISECOND = 1000,
    MICROSECONDS_PER_SECOND = 1000 * 1000,
    BURST_MICROSECONDS = MICROSECONDS_PER_SECOND,
    MICROSECONDS_PER_LINE = MICROSECONDS_PER_SECOND / OUTPUT_LINES_PER_SECOND,
    MICROSECONDS_PER_BYTE = MICROSECONDS_PER_SECOND / OUTPUT_BYTES_PER_SECOND,
};

static uint64_t now_in_microseconds(const Adapter *adapter) {
    return adapter->host.nanoseconds() / 1000;
}

static const char *category_of(OutputChannel channel) {
    switch (channel) {
    case CHANNEL_OUTPUT: return "stdout";
    case CHANNEL_PROGRAM_LOG:
    case CHANNEL_FAULT: return "stderr";
    case CHANNEL_CONSOLE: break;
    }
    return "console";
}

// The length without a character that is begun but not finished.
static size_t whole_characters(Text text) {
    for (size_t back = 1; back < UTF8_LONGEST && back <= text.length; back++) {
        unsigned char byte = text.data[text.length - back];
        if (utf8_is_continuation((char)byte)) continue;
        size_t needed = byte >= 0xF0 ? 4 : byte >= 0xE0 ? 3 : byte >= 0xC0 ? 2 : 1;
        return needed > back ? text.length - back : text.length;
    }
    return text.length;
}

static size_t count_lines(Text text) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++) count += text.data[i] == '\n';
    return count;
}

// An editor draws an unfinished line again each time that it grows, so all of that line counts.
static void add_drawing_time(Adapter *adapter, Text text) {
    OutputQueue *output = &adapter->output;
    size_t lines = count_lines(text), open = 0;
    output->sent_at_microseconds = now_in_microseconds(adapter);
    if (output->shown_at_microseconds < output->sent_at_microseconds)
        output->shown_at_microseconds = output->sent_at_microseconds;
    output->shown_at_microseconds += (lines ? lines : 1) * MICROSECONDS_PER_LINE +
                                     (output->open_line_bytes + text.length) * MICROSECONDS_PER_BYTE;
    while (open < text.length && text.data[text.length - 1 - open] != '\n') open++;
    output->open_line_bytes = lines ? open : output->open_line_bytes + open;
}

static void send_event(Adapter *adapter, Text text) {
    Buffer repaired = {0};
    buffer_add_repaired(&repaired, text);
    cJSON *body = cJSON_CreateObject();
    json_add_string(body, "category", category_of(adapter->output.channel));
    json_add_text(body, "output", repaired.data, repaired.length);
    dap_send_event_now(adapter, "output", body);
    buffer_free(&repaired);
    add_drawing_time(adapter, text);
}

// Sends each event that the start of `text` fills, and gives their length.
static size_t send_full_events(Adapter *adapter, Text text) {
    size_t sent = 0;
    for (size_t end = 1, lines = 0; end <= text.length; end++) {
        if (text.data[end - 1] != '\n' || (++lines < EVENT_LINES && end - sent < EVENT_BYTES)) continue;
        send_event(adapter, (Text){text.data + sent, end - sent});
        sent = end;
        lines = 0;
    }
    return sent;
}

static void send_text(Adapter *adapter, Text text) {
    size_t sent = send_full_events(adapter, text);
    if (sent < text.length) send_event(adapter, (Text){text.data + sent, text.length - sent});
}

static void drop_pending(OutputQueue *output, size_t length) {
    buffer_replace(&output->pending, 0, length, text_of(""));
    output->pending_lines = count_lines(buffer_text(&output->pending));
}

void output_flush(Adapter *adapter, bool is_last) {
    Buffer *pending = &adapter->output.pending;
    size_t length = is_last ? pending->length : whole_characters(buffer_text(pending));
    if (length == 0) return;
    send_text(adapter, (Text){pending->data, length});
    drop_pending(&adapter->output, length);
}

// A long unfinished line is added to less often, so that drawing it again does not hold the program back.
void output_flush_if_due(Adapter *adapter) {
    const OutputQueue *output = &adapter->output;
    uint64_t interval = BATCH_MICROSECONDS + 2 * (uint64_t)output->open_line_bytes * MICROSECONDS_PER_BYTE;
    if (now_in_microseconds(adapter) - output->sent_at_microseconds >= interval &&
        !connection_is_congested(adapter->connection))
        output_flush(adapter, false);
}

// A character that the program has half printed waits for its other half, behind the text of other channels.
static void send_aside(Adapter *adapter, OutputChannel channel, Text text) {
    adapter->output.channel = channel;
    send_text(adapter, text);
    adapter->output.channel = CHANNEL_OUTPUT;
}

static bool add_text(Adapter *adapter, OutputChannel channel, Text text) {
    OutputQueue *output = &adapter->output;
    output->has_printed = true;
    output->is_mid_line = text.data[text.length - 1] != '\n';
    if (channel != output->channel) output_flush(adapter, channel == CHANNEL_FAULT);
    if (channel != output->channel && output->pending.length > 0) {
        send_aside(adapter, channel, text);
        return true;
    }
    output->channel = channel;
    buffer_add_text(&output->pending, text);
    size_t lines = count_lines(text);
    output->pending_lines += lines;
    bool fills_event =
        lines > 0 && (output->pending_lines >= EVENT_LINES || output->pending.length >= EVENT_BYTES);
    if (fills_event) drop_pending(output, send_full_events(adapter, buffer_text(&output->pending)));
    if (output->pending.length < BATCH_BYTES) return !fills_event;
    output_flush(adapter, false);
    return false;
}

bool output_print(void *context, OutputChannel channel, Text text) {
    Adapter *adapter = context;
    if (text.length == 0) return true;
    // The line break goes on the message's channel, so the program's own output stays as it was printed.
    bool is_message = channel == CHANNEL_CONSOLE || channel == CHANNEL_FAULT;
    bool has_room = !is_message || !adapter->output.is_mid_line || add_text(adapter, channel, text_of("\n"));
    return add_text(adapter, channel, text) && has_room;
}

void output_end_line(Adapter *adapter) {
    if (adapter->output.is_mid_line) add_text(adapter, CHANNEL_CONSOLE, text_of("\n"));
    output_flush(adapter, false);
}

void output_note(Adapter *adapter, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = mem_vprintf(format, arguments);
    va_end(arguments);
    output_print(adapter, CHANNEL_CONSOLE, text_of(text));
    output_flush(adapter, false);
    free(text);
}

int output_wait(const Adapter *adapter) {
    if (!adapter->output.has_printed) return 0;
    if (connection_is_congested(adapter->connection)) return ADAPTER_IDLE;
    uint64_t allowed = now_in_microseconds(adapter) + BURST_MICROSECONDS,
             shown = adapter->output.shown_at_microseconds;
    return shown > allowed ? (int)((shown - allowed) / MICROSECONDS_PER_MILLISECOND) + 1 : 0;
}
