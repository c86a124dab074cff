#include "server/dap/output.h"

#include <uv.h>

#include "base/utf8.h"
#include "server/dap/state.h"

enum {
    BATCH_BYTES = 32 * 1024,
    BATCH_MILLISECONDS = 20, // too short to see
    EVENT_COST_BYTES = 512,  // what an event costs an editor, beyond its text
    BURST_MILLISECONDS = OUTPUT_BURST_BYTES / OUTPUT_BYTES_PER_MILLISECOND,
    MICROSECONDS_PER_MILLISECOND = 1000,
};

static uint64_t now_in_microseconds(void) {
    return uv_hrtime() / 1000;
}

static const char *category_of(Channel channel) {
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

static void send_text(Adapter *adapter, Text text) {
    Output *output = &adapter->output;
    Buffer repaired = {0};
    buffer_add_repaired(&repaired, text);
    cJSON *body = cJSON_CreateObject();
    json_add_string(body, "category", category_of(output->channel));
    json_add_text(body, "output", repaired.data, repaired.length);
    adapter_send_event_now(adapter, "output", body);
    buffer_free(&repaired);

    output->flushed_at = now_in_microseconds();
    if (output->paid_until < output->flushed_at) output->paid_until = output->flushed_at;
    output->paid_until +=
        (text.length + EVENT_COST_BYTES) * MICROSECONDS_PER_MILLISECOND / OUTPUT_BYTES_PER_MILLISECOND;
}

void output_flush(Adapter *adapter, bool is_last) {
    Buffer *pending = &adapter->output.pending;
    size_t length = is_last ? pending->length : whole_characters(buffer_text(pending));
    if (length == 0) return;
    send_text(adapter, (Text){pending->data, length});
    buffer_replace(pending, 0, length, text_of(""));
}

void output_flush_if_due(Adapter *adapter) {
    uint64_t waited = now_in_microseconds() - adapter->output.flushed_at;
    if (waited >= BATCH_MILLISECONDS * MICROSECONDS_PER_MILLISECOND &&
        !connection_is_congested(adapter->connection))
        output_flush(adapter, false);
}

// A character that the program has half printed waits for its other half, behind the text of other channels.
static void send_aside(Adapter *adapter, Channel channel, Text text) {
    adapter->output.channel = channel;
    send_text(adapter, text);
    adapter->output.channel = CHANNEL_OUTPUT;
}

bool output_print(void *context, Channel channel, Text text) {
    Adapter *adapter = context;
    Output *output = &adapter->output;
    if (text.length == 0) return true;
    if (channel != output->channel) output_flush(adapter, channel == CHANNEL_FAULT);
    if (channel != output->channel && output->pending.length > 0) {
        send_aside(adapter, channel, text);
        return true;
    }
    output->channel = channel;
    if (channel == CHANNEL_FAULT && output->is_mid_line) buffer_add_char(&output->pending, '\n');
    buffer_add_text(&output->pending, text);
    output->is_mid_line = text.data[text.length - 1] != '\n';
    if (output->pending.length < BATCH_BYTES) return true;
    output_flush(adapter, false);
    return false;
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
    if (connection_is_congested(adapter->connection)) return ADAPTER_IDLE;
    uint64_t allowed_until = now_in_microseconds() + BURST_MILLISECONDS * MICROSECONDS_PER_MILLISECOND;
    uint64_t paid_until = adapter->output.paid_until;
    return paid_until > allowed_until ? (int)((paid_until - allowed_until) / MICROSECONDS_PER_MILLISECOND) + 1
                                      : 0;
}
