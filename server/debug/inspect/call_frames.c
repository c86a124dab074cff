#include "server/debug/inspect/call_frames.h"

#include <inttypes.h>

enum { BACKTRACE_LINES = 12 };

CallFrames call_frames_of(const Target *target, const Machine *machine) {
    CallFrames frames;
    frames.items = machine_frames(machine, target->map, MAX_CALL_FRAMES - 1, &frames.count);
    // The code that calls a `main` is no part of the program.
    const MapEntry *outermost = frames.count > 1 ? frames.items[frames.count - 1].entry : NULL;
    if (outermost && outermost->kind == MAP_GLUE) frames.count--;
    return frames;
}

void call_frame_add_name(const Target *target, const MapFrame *frame, Buffer *out) {
    const char *name = frame->symbol ? frame->symbol->name : NULL;
    if (!name) name = source_map_name_at(target->map, frame->entry ? frame->entry->address : frame->address);
    if (name)
        buffer_add_string(out, name);
    else if (frame->return_depth == 0)
        buffer_add_string(out, "<main>");
    else
        buffer_printf(out, "<code at %" PRIu32 ">", frame->address);
    if (frame->symbol && frame->symbol->kind == MAP_QUOTATION) buffer_add_string(out, " […]");
}

// Editors make a link of this, which leads into the file as it is now.
static void add_place(const TargetSource *source, MapSpan span, Buffer *out) {
    bool is_in_file = revision_move_span(source->revision, &span);
    buffer_printf(out, " (%s:%" PRIu32 ":%" PRIu32 "%s)", source->path, span.line, span.utf16_column,
                  is_in_file ? "" : ", as launched");
}

void call_frames_add_backtrace(const Target *target, CallFrames frames, Buffer *out) {
    for (size_t i = 0; i < frames.count && i < BACKTRACE_LINES; i++) {
        MapSpan span = frames.items[i].span;
        buffer_add_string(out, "    in ");
        call_frame_add_name(target, &frames.items[i], out);
        if (span.line != 0) add_place(&target->sources.items[span.file], span, out);
        buffer_add_char(out, '\n');
    }
    if (frames.count > BACKTRACE_LINES)
        buffer_printf(out, "    and %zu more\n", frames.count - BACKTRACE_LINES);
}
