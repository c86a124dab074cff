#include "vm/machine/build.h"

#include "base/utf8.h"

// Longer than any name that is typed, and short enough for one line of a message.
enum { MAX_QUOTED_BYTES = 60 };

uint32_t build_add_source(Build *build, const char *path, Text text, bool is_built_in) {
    Buffer repaired = {0};
    buffer_add_repaired(&repaired, text);
    ProgramSource source = {.path = arena_string(&build->arena, text_of(path)),
                            .text = arena_string(&build->arena, buffer_text(&repaired)),
                            .length = repaired.length,
                            .is_built_in = is_built_in};
    buffer_free(&repaired);
    vec_push(&build->sources, source);
    if (build->program.map) source_map_add_file(build->program.map, path, source.text, source.length);
    return build->sources.count - 1;
}

Text build_text(const Build *build, SourcePlace place) {
    const ProgramSource *source = &build->sources.items[place.source];
    return text_slice((Text){source->text, source->length}, place.span);
}

const char *build_quote(Build *build, SourcePlace place) {
    if (build->errors.count > MAX_BUILD_ERRORS) return "";
    Text whole = build_text(build, place), shown = utf8_truncate(whole, MAX_QUOTED_BYTES);
    return arena_printf(&build->arena, "`%.*s%s`", TEXT_ARG(shown), shown.length < whole.length ? "…" : "");
}

static void add_error(Build *build, ProgramError error, const char *format, va_list arguments) {
    if (build->errors.count > MAX_BUILD_ERRORS) return;
    if (build->errors.count == MAX_BUILD_ERRORS) {
        error.code = "too-many-errors";
        error.message = arena_printf(&build->arena, "only %d errors are shown", MAX_BUILD_ERRORS);
    } else {
        error.message = arena_vprintf(&build->arena, format, arguments);
    }
    vec_push(&build->errors, error);
}

void build_verror(Build *build, SourcePlace place, const char *code, const char *format, va_list arguments) {
    ProgramError error = {code, NULL, true, place.source, place.span.start, place.span.end};
    add_error(build, error, format, arguments);
}

void build_error(Build *build, SourcePlace place, const char *code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    build_verror(build, place, code, format, arguments);
    va_end(arguments);
}

void build_file_error(Build *build, const char *code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_error(build, (ProgramError){.code = code}, format, arguments);
    va_end(arguments);
}

uint32_t build_address(const Build *build) {
    return (uint32_t)(build->image.length / build->program.kind.type->unit_bytes);
}

void build_emit(Build *build, uint64_t value, size_t width) {
    if (build->image.length + width > build->program.kind.type->ops->most_image_bytes)
        build->image_is_full = true;
    if (build->image_is_full) return;
    uint8_t bytes[sizeof value];
    little_endian_write(bytes, width, value);
    buffer_append(&build->image, bytes, width);
}

bool build_check_room(Build *build, SourcePlace place) {
    if (!build->image_is_full) return true;
    const MachineType *type = build->program.kind.type;
    build_error(build, place, "image-too-large", "the image is full: %s takes at most %zu %s", type->title,
                type->ops->most_image_bytes / type->unit_bytes, type->unit_bytes == 1 ? "bytes" : "cells");
    return false;
}

MapSpan place_to_map(SourcePlace place) {
    return source_map_span(place.source, place.span.start, place.span.end - place.span.start);
}

MapEntry build_entry(const Build *build, MapEntryKind kind, uint32_t address, SourcePlace place) {
    return source_map_entry(kind, address, build_address(build) - address, place_to_map(place));
}
