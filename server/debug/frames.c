#include "server/debug/frames.h"

#include <inttypes.h>

enum { BACKTRACE_LINES = 12 };

Frames frames_of(const Target *target, const Machine *machine) {
    Frames frames;
    frames.items = machine_frames(machine, target->map, MAX_FRAMES - 1, &frames.count);
    // The code that calls a `main` is no part of the program.
    const MapEntry *outermost = frames.count > 1 ? frames.items[frames.count - 1].entry : NULL;
    if (outermost && outermost->kind == MAP_GLUE) frames.count--;
    return frames;
}

void frame_add_name(const Target *target, const MapFrame *frame, Buffer *out) {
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
static void add_place(const Source *source, MapSpan span, Buffer *out) {
    bool is_in_file = revision_move_span(source->revision, &span);
    buffer_printf(out, " (%s:%" PRIu32 ":%" PRIu32 "%s)", source->path, span.line, span.utf16_column,
                  is_in_file ? "" : ", as launched");
}

void frames_add_backtrace(const Target *target, Frames frames, Buffer *out) {
    for (size_t i = 0; i < frames.count && i < BACKTRACE_LINES; i++) {
        MapSpan span = frames.items[i].span;
        buffer_add_string(out, "    in ");
        frame_add_name(target, &frames.items[i], out);
        if (span.line != 0) add_place(&target->sources.items[span.file], span, out);
        buffer_add_char(out, '\n');
    }
    if (frames.count > BACKTRACE_LINES)
        buffer_printf(out, "    and %zu more\n", frames.count - BACKTRACE_LINES);
}

void callees_on_line(const Target *target, uint32_t address, CalleeList *callees) {
    const MapEntry *here = source_map_entry_at(target->map, address);
    if (!here || here->span.line == 0) return;
    size_t count;
    const MapEntry *const *stops =
        source_map_stops_on_lines(target->map, here->span.file, here->span.line, here->span.line, &count);
    for (size_t i = 0; i < count; i++) {
        const MapEntry *entry = stops[i];
        if (entry->symbol != here->symbol || entry->address < address) continue;
        if (entry->kind == MAP_CALL || (entry->kind == MAP_COMBINATOR && entry->targets[0] == MAP_NONE)) {
            vec_push(callees, (Callee){entry, MAP_NONE});
        } else if (entry->kind == MAP_COMBINATOR) {
            for (size_t k = 0; k < COUNT_OF(entry->targets) && entry->targets[k] != MAP_NONE; k++)
                vec_push(callees, (Callee){entry, entry->targets[k]});
        }
    }
}

void callee_add_label(const Target *target, Callee callee, Buffer *out) {
    const MapSymbol *symbols = target->map->symbols;
    MapSpan span = callee.entry->span;
    Text source = buffer_text(&target->sources.items[span.file].text);
    if (callee.quotation != MAP_NONE && symbols[callee.quotation].text)
        buffer_add_string(out, symbols[callee.quotation].text);
    else if (callee.entry->targets[0] != MAP_NONE)
        buffer_add_string(out, symbols[callee.entry->targets[0]].name);
    else if ((size_t)span.byte_offset + span.byte_length <= source.length)
        buffer_append(out, source.data + span.byte_offset, span.byte_length);
}
