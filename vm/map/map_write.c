// map_write.c: a source map as JSON, one record a line, so that a large one is never held as a tree.
#include <cJSON.h>
#include <inttypes.h>

#include "base/buffer.h"
#include "base/os/path.h"
#include "vm/map/map_format.h"

static char *relative_path(const char *folder, const char *path) {
    char *from = path_identity(folder), *to = path_identity(path);
    Buffer relative = {0};
    while (!path_below(from, to) && strcmp(from, "/") != 0) {
        char *parent = path_folder(from);
        free(from);
        from = parent;
        buffer_add_string(&relative, "../");
    }
    // Paths that share only the root are unlikely to move together.
    if (strcmp(from, "/") == 0) buffer_truncate(&relative, 0);
    buffer_add_string(&relative, strcmp(from, "/") == 0 ? to : path_below(from, to));
    free(from);
    free(to);
    return buffer_take(&relative);
}

static void add_string(Buffer *out, const char *key, const char *string) {
    if (!string) return;
    cJSON item = {.type = cJSON_String, .valuestring = (char *)string};
    char *quoted = cJSON_PrintUnformatted(&item);
    if (!quoted) abort();
    buffer_printf(out, ",\"%s\":%s", key, quoted);
    cJSON_free(quoted);
}

static void add_number(Buffer *out, const char *key, uint32_t number) {
    if (number != MAP_NONE) buffer_printf(out, ",\"%s\":%" PRIu32, key, number);
}

static void add_flag(Buffer *out, const char *key, bool flag) {
    if (flag) buffer_printf(out, ",\"%s\":true", key);
}

static void add_span(Buffer *out, MapSpan span) {
    if (span.line == 0) return;
    buffer_printf(out, ",\"span\":[%u,%u,%u,%u,%u,%u,%u]", span.file, span.byte_offset, span.byte_length,
                  span.line, span.utf16_column, span.end_line, span.end_utf16_column);
}

static void add_file(Buffer *out, const MapFile *file, const char *folder) {
    char *path = folder && file->path[0] == '/' ? relative_path(folder, file->path) : mem_string(file->path);
    buffer_printf(out, "\"checksum\":\"%016" PRIx64 "\"", file->checksum);
    add_string(out, "path", path);
    free(path);
}

static void add_symbol(Buffer *out, const MapSymbol *symbol) {
    buffer_printf(out, "\"kind\":\"%s\"", MAP_SYMBOL_KINDS[symbol->kind]);
    add_string(out, "name", symbol->name);
    add_string(out, "text", symbol->text);
    add_number(out, "address", symbol->address);
    if (symbol->size) add_number(out, "size", symbol->size);
    add_span(out, symbol->span);
}

static void add_inline(Buffer *out, const MapInline *call) {
    buffer_printf(out, "\"symbol\":%u", call->symbol);
    add_number(out, "parent", call->parent);
    add_span(out, call->span);
}

static void add_entry(Buffer *out, const MapEntry *entry) {
    buffer_printf(out, "\"address\":%u,\"size\":%u,\"kind\":\"%s\"", entry->address, entry->size,
                  MAP_ENTRY_KINDS[entry->kind]);
    add_span(out, entry->span);
    add_number(out, "symbol", entry->symbol);
    add_number(out, "inlinedAt", entry->inlined_at);
    add_number(out, "target", entry->targets[0]);
    add_number(out, "secondTarget", entry->targets[1]);
    add_flag(out, "tail", entry->is_tail);
    add_string(out, "slots", entry->slot_names);
    add_number(out, "locals", entry->locals);
}

static void add_locals(Buffer *out, const MapLocals *locals) {
    buffer_printf(out, "\"size\":%u", locals->size);
    add_number(out, "parent", locals->parent);
    add_flag(out, "named", locals->is_named);
    add_string(out, "names", locals->names);
}

static void add_block(Buffer *out, const MapBlock *block) {
    buffer_printf(out, "\"address\":%u,\"size\":%u", block->address, block->size);
    add_string(out, "name", block->name);
    add_span(out, block->span);
}

static void add_loop(Buffer *out, const MapLoop *loop) {
    buffer_printf(out, "\"address\":%u,\"size\":%u", loop->address, loop->size);
    add_number(out, "cells", loop->cells);
    add_number(out, "cellCount", loop->cell_count);
    add_flag(out, "counted", loop->is_counted);
    add_flag(out, "reentrant", loop->is_reentrant);
}

// Drives a loop over `count` records, writing the punctuation before record `index`, or after the last.
static bool next_record(Buffer *out, const char *list, uint32_t index, uint32_t count) {
    if (index == 0) buffer_printf(out, ",\n\"%s\":[", list);
    if (index > 0) buffer_add_string(out, index < count ? "}," : "}\n");
    buffer_add_string(out, index < count ? "\n{" : "]");
    return index < count;
}

char *source_map_to_json(const SourceMap *map, const char *folder) {
    Buffer json = {0}, *out = &json;
    buffer_printf(out, "{\"format\":\"" MAP_FORMAT_NAME "\",\"version\":%d", MAP_FORMAT_VERSION);
    add_string(out, "machine", map->machine);
    buffer_printf(out, ",\"checksum\":\"%016" PRIx64 "\"", map->image_checksum);
    add_flag(out, "optimized", map->is_optimized);
    add_number(out, "loopStack", map->loop_stack);
    for (uint32_t i = 0; next_record(out, "files", i, map->file_count); i++)
        add_file(out, &map->files[i], folder);
    for (uint32_t i = 0; next_record(out, "symbols", i, map->symbol_count); i++)
        add_symbol(out, &map->symbols[i]);
    for (uint32_t i = 0; next_record(out, "inlines", i, map->inline_count); i++)
        add_inline(out, &map->inlines[i]);
    for (uint32_t i = 0; next_record(out, "entries", i, map->entry_count); i++)
        add_entry(out, &map->entries[i]);
    for (uint32_t i = 0; next_record(out, "loops", i, map->loop_count); i++) add_loop(out, &map->loops[i]);
    for (uint32_t i = 0; map->locals_count > 0 && next_record(out, "locals", i, map->locals_count); i++)
        add_locals(out, &map->locals[i]);
    for (uint32_t i = 0; map->block_count > 0 && next_record(out, "blocks", i, map->block_count); i++)
        add_block(out, &map->blocks[i]);
    buffer_add_string(out, "}\n");
    return buffer_take(out);
}
