#include <criterion/criterion.h>

#include "base/decode.h"
#include "vm/machine/events.h"

// Each event as "frame:kind,code,modifiers,x,y,button", in the order that a run would get them.
static char *describe(Text bytes) {
    EventList list;
    MachineMessage reason;
    if (!events_parse("in", bytes, &list, &reason)) {
        cr_expect_eq(list.events.count, 0);
        return mem_string(reason.text);
    }
    Buffer text = {0};
    for (unsigned frame = 1; frame < 20; frame++) {
        FrameInput input = events_of_frame(&list, frame);
        cr_expect_eq(input.milliseconds, 16 * (frame - 1));
        for (size_t i = 0; i < input.event_count; i++) {
            InputEvent event = input.events[i];
            buffer_printf(&text, "%u:%d,%u,%u,%u,%u,%u ", frame, event.kind, event.code, event.modifiers,
                          event.x, event.y, event.button);
        }
    }
    events_free(&list);
    return buffer_take(&text);
}

static void expect_bytes(Text bytes, const char *expected) {
    char *found = describe(bytes);
    cr_expect_str_eq(found, expected);
    free(found);
}

static void expect(const char *text, const char *expected) {
    expect_bytes(text_of(text), expected);
}

Test(events, fills_in_and_overrides_modifiers_and_buttons) {
    expect("", "");
    expect("1 key down 65\n1 key down 66 9\n2 key up 65 1", "1:0,65,0,0,0,0 1:0,66,9,0,0,0 2:1,65,0,0,0,0 ");
    expect("3 mouse move 1 2 3\n3 mouse down 4 5\n3 mouse up 65535 7 3\n",
           "3:2,0,0,1,2,0 3:3,0,0,4,5,1 3:4,0,0,65535,7,3 ");
}

Test(events, sorts_by_frame_and_keeps_the_order_within_one) {
    expect("9 key down 3\n2 key down 2\n9 key down 1\n2 key down 4\n",
           "2:0,2,0,0,0,0 2:0,4,0,0,0,0 9:0,3,0,0,0,0 9:0,1,0,0,0,0 ");
}

Test(events, reads_a_file_however_it_was_saved) {
    const char *text = "# d\u00e9but\r\n\r\n\t02\tKEY  Down\u00a013 # Enter \r3 key up 13#\n\x1a";
    for (Encoding encoding = ENCODING_UTF8; encoding <= ENCODING_WINDOWS_1252; encoding++) {
        Buffer bytes = {0};
        TextFormat format = {.encoding = encoding, .has_mark = encoding != ENCODING_WINDOWS_1252};
        cr_assert(encode_text(text_of(text), format, &bytes));
        expect_bytes(buffer_text(&bytes), "2:0,13,0,0,0,0 3:1,13,0,0,0,0 ");
        buffer_free(&bytes);
    }
}

Test(events, names_the_line_and_the_cause) {
    expect("1 key down 1\r\n\r0 key down 1",
           "in:3: expected the frame, a decimal number from 1 to 2147483647, but found `0`");
    expect(
        "18446744073709551617 key down 1",
        "in:1: expected the frame, a decimal number from 1 to 2147483647, but found `18446744073709551617`");
    expect("1", "in:1: expected `key`, `mouse`, `clock`, `size` or `end`, but the line ends");
    expect("1 key press 1", "in:1: expected `down` or `up`, but found `press`");
    expect("1 key down A", "in:1: expected the key's code, a decimal number from 0 to 65535, but found `A`");
    expect("1 key down 1 16", "in:1: expected the modifiers, a decimal number from 0 to 15, but found `16`");
    expect("1 mouse \033c 1", "in:1: expected `move`, `down` or `up`, but found `\u241bc`");
    expect("1 mouse up 480,385", "in:1: expected x, a decimal number from 0 to 65535, but found `480,385`");
    expect("1 mouse up 1 -2", "in:1: expected y, a decimal number from 0 to 65535, but found `-2`");
    expect("1 mouse up 1 2 0", "in:1: expected the button, a decimal number from 1 to 3, but found `0`");
    expect("1 mouse up 1 2 3 4", "in:1: expected the end of the line, but found `4`");
    expect("1 clock",
           "in:1: expected the milliseconds, a decimal number from 0 to 4294967295, but the line ends");
    expect("1 size 100 99", "in:1: expected the height, a decimal number from 100 to 4000, but found `99`");
    expect("1 end 2", "in:1: expected the end of the line, but found `2`");
    expect("date 5",
           "in:1: expected the Unix time, a decimal number from 946771200 to 4294967295, but found `5`");
    expect("date 946771200 -",
           "in:1: expected the minutes from UTC, a decimal number from 0 to 1440, but found `-`");
    expect_bytes((Text){"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", 16}, "in: this is not a text file");
}

Test(events, gives_the_clock_the_size_and_the_end_of_a_recording) {
    EventList list;
    MachineMessage reason;
    const char *text = "9 end\n7 clock 5000\n3 clock 100\ndate 1700000000 -90\n8 end\n4 size 300 200\n";
    cr_assert(events_parse("in", text_of(text), &list, &reason), "%s", reason.text);
    const uint64_t clock[] = {0, 16, 100, 116, 133, 150, 5000, 5016};
    for (size_t i = 0; i < COUNT_OF(clock); i++) {
        cr_expect_eq(events_of_frame(&list, i + 1).milliseconds, clock[i]);
        cr_expect_eq(events_size_at(&list, i + 1).height, i + 1 == 4 ? 200 : 0);
    }
    cr_expect_eq(events_of_frame(&list, 1).date.unix_seconds, 1700000000);
    cr_expect_eq(events_of_frame(&list, 1).date.minutes_east, -90);
    cr_expect_eq(list.last_frame, 8);
    events_free(&list);
}

Test(events, refuses_more_than_the_limit) {
    Buffer text = {0};
    for (int i = 0; i <= MAX_EVENTS; i++) buffer_add_string(&text, "1 key up 1\n");
    expect_bytes(buffer_text(&text), "in:1000001: a file may hold at most 1000000 events");
    buffer_free(&text);
}
