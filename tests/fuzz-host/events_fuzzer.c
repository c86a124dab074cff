// Any bytes are a sorted list of events that survives being written out, or are refused with a printable
// reason.
#include <inttypes.h>

#include "vm/machine/events.h"
#include "vm/machine/screen_size.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds) {
    if (!holds) abort();
}

static void add_line(Buffer *text, uint32_t frame, InputEvent event) {
    static const char *const KINDS[] = {"key down", "key up", "mouse move", "mouse down", "mouse up"};
    buffer_printf(text, "%" PRIu32 " %s ", frame, KINDS[event.kind]);
    if (event.kind <= INPUT_KEY_UP)
        buffer_printf(text, "%" PRIu32 " %" PRIu32 "\n", event.code, event.modifiers);
    else
        buffer_printf(text, "%" PRIu32 " %" PRIu32 " %" PRIu32 "\n", event.x, event.y, event.button);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Text bytes = {(const char *)data, size};
    ScreenSize window = screen_size_of_source(bytes);
    require(window.width <= SCREEN_MOST_SIDE && (window.width == 0) == (window.height == 0));

    EventList list, again;
    MachineMessage reason;
    if (!events_parse("in", bytes, &list, &reason)) {
        require(text_starts_with(text_of(reason.text), "in:") && list.events.count == 0);
        for (const char *c = reason.text; *c; c++) require((uint8_t)*c >= ' ');
        return 0;
    }
    Buffer text = {0};
    for (uint32_t i = 0, last = 0; i < list.events.count;) {
        require(list.frames.items[i] > last);
        last = list.frames.items[i];
        FrameInput input = events_of_frame(&list, last);
        require(input.events == list.events.items + i && input.event_count > 0);
        for (size_t n = 0; n < input.event_count; n++, i++) add_line(&text, last, input.events[n]);
    }
    require(events_parse("in", buffer_text(&text), &again, &reason) &&
            again.events.count == list.events.count);
    require(list.events.count == 0 ||
            memcmp(list.events.items, again.events.items, list.events.count * sizeof(InputEvent)) == 0);
    buffer_free(&text);
    events_free(&again);
    events_free(&list);
    return 0;
}
