#include "vm/machine/events.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/os/path.h"
#include "base/report.h"
#include "base/utf8.h"
#include "vm/machine/ops.h"

// Enough of a wrong word to recognise it by.
enum { MAX_QUOTED_BYTES = 40 };

typedef enum { WRITTEN_INPUT, WRITTEN_CLOCK, WRITTEN_SIZE, WRITTEN_END } WrittenKind;

// A line that starts with a frame. Its kind says which of the last three fields is set, if any.
typedef struct {
    uint32_t frame, line;
    WrittenKind kind;
    InputEvent event;
    uint32_t milliseconds;
    ScreenSize size;
} WrittenEvent;

typedef VEC(WrittenEvent) WrittenEvents;

typedef struct {
    const char *name;
    MachineMessage *reason;
    uint32_t line;
    Text rest; // of the line, without its comment
    Text word; // the next one; empty at the end of the line
    ClockStart date;
} EventsReader;

static bool is_blank(uint32_t code_point) {
    // Files that were joined keep their byte-order marks, and DOS ends a file with Ctrl+Z.
    return unicode_is_space(code_point) || code_point == BYTE_ORDER_MARK || code_point == 0x1A;
}

// Takes the run of blanks, or of other characters, that `text` starts with.
static Text take_run(Text *text, bool of_blanks) {
    Text run = {text->data, 0};
    while (run.length < text->length) {
        uint32_t code_point;
        size_t size = utf8_decode(*text, run.length, &code_point);
        if (is_blank(code_point) != of_blanks) break;
        run.length += size;
    }
    *text = (Text){text->data + run.length, text->length - run.length};
    return run;
}

static void next_word(EventsReader *reader) {
    take_run(&reader->rest, true);
    reader->word = take_run(&reader->rest, false);
}

static bool expected(const EventsReader *reader, const char *what) {
    if (reader->word.length == 0)
        return machine_refuse(reader->reason, "%s:%" PRIu32 ": expected %s, but the line ends", reader->name,
                              reader->line, what);
    Buffer shown = {0};
    report_add_printable(&shown, utf8_truncate(reader->word, MAX_QUOTED_BYTES));
    machine_refuse(reader->reason, "%s:%" PRIu32 ": expected %s, but found `%s%s`", reader->name,
                   reader->line, what, buffer_string(&shown),
                   reader->word.length > MAX_QUOTED_BYTES ? "..." : "");
    buffer_free(&shown);
    return false;
}

static bool accept_word(EventsReader *reader, const char *word) {
    if (!text_is_fold(reader->word, word)) return false;
    next_word(reader);
    return true;
}

static bool read_number(EventsReader *reader, const char *what, uint32_t least, uint32_t most,
                        uint32_t *number) {
    Text word = reader->word;
    uint64_t value = 0;
    size_t digits = 0;
    while (digits < word.length && ascii_is_digit(word.data[digits]) && value <= most)
        value = value * 10 + (uint64_t)(word.data[digits++] - '0');
    if (digits == 0 || digits < word.length || value < least || value > most) {
        char wanted[120];
        snprintf(wanted, sizeof wanted, "%s, a decimal number from %" PRIu32 " to %" PRIu32, what, least,
                 most);
        return expected(reader, wanted);
    }
    *number = (uint32_t)value;
    next_word(reader);
    return true;
}

static bool read_key(EventsReader *reader, InputEvent *event) {
    bool is_down = accept_word(reader, "down");
    if (!is_down && !accept_word(reader, "up")) return expected(reader, "`down` or `up`");
    event->kind = is_down ? INPUT_KEY_DOWN : INPUT_KEY_UP;
    if (!read_number(reader, "the key's code", 0, UINT16_MAX, &event->code)) return false;
    if (reader->word.length > 0 && !read_number(reader, "the modifiers", 0, 15, &event->modifiers))
        return false;
    if (!is_down) event->modifiers = 0;
    return true;
}

static bool read_mouse(EventsReader *reader, InputEvent *event) {
    if (accept_word(reader, "move"))
        event->kind = INPUT_MOUSE_MOVE;
    else if (accept_word(reader, "down"))
        event->kind = INPUT_MOUSE_DOWN;
    else if (accept_word(reader, "up"))
        event->kind = INPUT_MOUSE_UP;
    else
        return expected(reader, "`move`, `down` or `up`");
    if (!read_number(reader, "x", 0, UINT16_MAX, &event->x) ||
        !read_number(reader, "y", 0, UINT16_MAX, &event->y))
        return false;
    bool is_move = event->kind == INPUT_MOUSE_MOVE;
    event->button = 1;
    if (reader->word.length > 0 && !read_number(reader, "the button", is_move ? 0 : 1, 3, &event->button))
        return false;
    if (is_move) event->button = 0;
    return true;
}

static bool read_date(EventsReader *reader) {
    uint32_t seconds, minutes = 0;
    if (!read_number(reader, "the Unix time", CLOCK_EARLIEST_START, UINT32_MAX, &seconds)) return false;
    bool is_west = reader->word.length > 1 && reader->word.data[0] == '-';
    if (is_west) reader->word = (Text){reader->word.data + 1, reader->word.length - 1};
    if (reader->word.length > 0 &&
        !read_number(reader, "the minutes from UTC", 0, CLOCK_MOST_MINUTES_EAST, &minutes))
        return false;
    reader->date = (ClockStart){seconds, is_west ? -(int32_t)minutes : (int32_t)minutes};
    return true;
}

static bool read_after_frame(EventsReader *reader, WrittenEvent *written) {
    if (accept_word(reader, "key")) return read_key(reader, &written->event);
    if (accept_word(reader, "mouse")) return read_mouse(reader, &written->event);
    if (accept_word(reader, "clock")) {
        written->kind = WRITTEN_CLOCK;
        return read_number(reader, "the milliseconds", 0, UINT32_MAX, &written->milliseconds);
    }
    if (accept_word(reader, "size")) {
        written->kind = WRITTEN_SIZE;
        return read_number(reader, "the width", SCREEN_LEAST_SIDE, SCREEN_MOST_SIDE, &written->size.width) &&
               read_number(reader, "the height", SCREEN_LEAST_SIDE, SCREEN_MOST_SIDE, &written->size.height);
    }
    written->kind = WRITTEN_END;
    return accept_word(reader, "end") || expected(reader, "`key`, `mouse`, `clock`, `size` or `end`");
}

static bool read_line_end(const EventsReader *reader) {
    return reader->word.length == 0 || expected(reader, "the end of the line");
}

static bool read_line(EventsReader *reader, WrittenEvents *written) {
    next_word(reader);
    if (reader->word.length == 0) return true;
    if (accept_word(reader, "date")) return read_date(reader) && read_line_end(reader);
    if (written->count == MAX_EVENTS)
        return machine_refuse(reader->reason, "%s:%" PRIu32 ": a file may hold at most %d events",
                              reader->name, reader->line, MAX_EVENTS);
    WrittenEvent next = {.line = reader->line};
    if (!read_number(reader, "the frame", 1, MAX_FRAME, &next.frame)) return false;
    if (!read_after_frame(reader, &next) || !read_line_end(reader)) return false;
    vec_push(written, next);
    return true;
}

static bool read_lines(EventsReader *reader, const char *text, WrittenEvents *written) {
    while (*text) {
        reader->line++;
        reader->rest = (Text){text, strcspn(text, "#\r\n")};
        if (!read_line(reader, written)) return false;
        text += strcspn(text, "\r\n");
        if (*text == '\r') text++;
        if (*text == '\n') text++;
    }
    return true;
}

static int earliest_first(const void *left, const void *right) {
    const WrittenEvent *a = left, *b = right;
    if (a->frame != b->frame) return a->frame < b->frame ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static void add_to_list(EventList *list, const WrittenEvent *written) {
    switch (written->kind) {
    case WRITTEN_INPUT:
        vec_push(&list->events, written->event);
        vec_push(&list->frames, written->frame);
        break;
    case WRITTEN_CLOCK: vec_push(&list->clocks, (ClockSetting){written->frame, written->milliseconds}); break;
    case WRITTEN_SIZE: vec_push(&list->sizes, (SizeSetting){written->frame, written->size}); break;
    case WRITTEN_END:
        if (!list->last_frame) list->last_frame = written->frame;
        break;
    }
}

bool events_parse(const char *name, Text bytes, EventList *list, MachineMessage *reason) {
    *list = (EventList){0};
    Buffer text = {0};
    TextFormat format;
    WrittenEvents written = {0};
    bool is_text = decode_text(bytes, &text, &format) && strlen(buffer_string(&text)) == text.length;
    EventsReader reader = {.name = name, .reason = reason};
    bool is_good = is_text ? read_lines(&reader, buffer_string(&text), &written)
                           : machine_refuse(reason, "%s: this is not a text file", name);
    if (is_good)
        list->date = reader.date;
    else
        written.count = 0;
    vec_sort(&written, earliest_first);
    VEC_EACH (each, &written) add_to_list(list, each);
    vec_free(&written);
    buffer_free(&text);
    return is_good;
}

bool events_load(const Loader *loader, const char *path, EventList *list, MachineMessage *reason) {
    *list = (EventList){0};
    Buffer bytes = {0};
    FileResult read = loader_read_bytes(loader, path, MAX_SOURCE_BYTES, &bytes);
    bool is_good = read.status == FILE_OK ? events_parse(path, buffer_text(&bytes), list, reason)
                                          : machine_refuse(reason, "cannot read %s: %s", path, read.reason);
    buffer_free(&bytes);
    return is_good;
}

char *events_path_beside(const Loader *loader, const char *program) {
    char *path = path_with_extension(program, ".events");
    Buffer nothing = {0};
    FileStatus status = loader_read_bytes(loader, path, 0, &nothing).status;
    buffer_free(&nothing);
    if (status != FILE_MISSING && !loader_metadata(loader, path).is_folder) return path;
    free(path);
    return NULL;
}

void events_free(EventList *list) {
    vec_free(&list->events);
    vec_free(&list->frames);
    vec_free(&list->clocks);
    vec_free(&list->sizes);
}

bool events_set_clock_of(const EventList *list, uint64_t frame) {
    return list->clocks.count > 0 && list->clocks.items[0].frame <= frame;
}

static uint64_t milliseconds_of(const EventList *list, uint64_t frame) {
    if (!events_set_clock_of(list, frame)) return frame_standard_milliseconds(frame);
    uint32_t later = vec_search_first(each, &list->clocks, each->frame > frame);
    return clock_setting_read(list->clocks.items[later - 1], frame);
}

ScreenSize events_size_at(const EventList *list, uint64_t frame) {
    uint32_t later = vec_search_first(each, &list->sizes, each->frame > frame);
    bool is_set = later > 0 && list->sizes.items[later - 1].frame == frame;
    return is_set ? list->sizes.items[later - 1].size : (ScreenSize){0};
}

FrameInput events_of_frame(const EventList *list, uint64_t frame) {
    uint32_t first = vec_search_first(each, &list->frames, *each >= frame);
    uint32_t count = 0;
    while (first + count < list->frames.count && list->frames.items[first + count] == frame) count++;
    return (FrameInput){count > 0 ? list->events.items + first : NULL, count, milliseconds_of(list, frame),
                        list->date};
}
