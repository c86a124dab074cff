#include "vm/map/source_map.h"

#include "base/arena.h"
#include "base/checksum.h"
#include "base/line_index.h"
#include "base/name_table.h"

struct MapStorage {
    Arena arena;
    NameTable strings;
    VEC(MapFile) files;
    VEC(Text) texts; // owned, one a file, until the map is finished
    VEC(MapSymbol) symbols;
    VEC(MapEntry) entries;
    VEC(MapInline) inlines;
    VEC(MapLoop) loops;
    VEC(MapLocals) locals;
    VEC(MapBlock) blocks;
    VEC(const MapSymbol *) symbols_by_address;
    VEC(const MapEntry *) stops_by_position;
};

uint64_t source_map_checksum(const void *bytes, size_t size) {
    return checksum_add(CHECKSUM_START, bytes, size);
}

// ---- Building

static const char *intern(struct MapStorage *storage, const char *string) {
    if (!string) return NULL;
    uint32_t number = name_table_find(&storage->strings, text_of(string));
    if (number != NAME_ABSENT) return name_table_text(&storage->strings, number).data;
    const char *copy = arena_string(&storage->arena, text_of(string));
    name_table_add(&storage->strings, text_of(copy));
    return copy;
}

static void publish(SourceMap *map) {
    struct MapStorage *storage = map->storage;
    map->files = storage->files.items, map->file_count = storage->files.count;
    map->symbols = storage->symbols.items, map->symbol_count = storage->symbols.count;
    map->entries = storage->entries.items, map->entry_count = storage->entries.count;
    map->inlines = storage->inlines.items, map->inline_count = storage->inlines.count;
    map->loops = storage->loops.items, map->loop_count = storage->loops.count;
    map->locals = storage->locals.items, map->locals_count = storage->locals.count;
    map->blocks = storage->blocks.items, map->block_count = storage->blocks.count;
}

SourceMap *source_map_new(const char *machine) {
    SourceMap *map = mem_zeroed(1, sizeof *map);
    map->storage = mem_zeroed(1, sizeof *map->storage);
    map->storage->strings.exact_case = true;
    map->machine = intern(map->storage, machine);
    map->loop_stack = MAP_NONE;
    return map;
}

static void free_texts(struct MapStorage *storage) {
    VEC_EACH (text, &storage->texts) free((void *)text->data);
    vec_free(&storage->texts);
}

void source_map_free(SourceMap *map) {
    if (!map) return;
    struct MapStorage *storage = map->storage;
    free_texts(storage);
    vec_free(&storage->files);
    vec_free(&storage->symbols);
    vec_free(&storage->entries);
    vec_free(&storage->inlines);
    vec_free(&storage->loops);
    vec_free(&storage->locals);
    vec_free(&storage->blocks);
    vec_free(&storage->symbols_by_address);
    vec_free(&storage->stops_by_position);
    name_table_free(&storage->strings);
    arena_free(&storage->arena);
    free(storage);
    free(map);
}

uint32_t source_map_add_file(SourceMap *map, const char *path, const char *text, size_t length) {
    struct MapStorage *storage = map->storage;
    vec_push(&storage->files, (MapFile){intern(storage, path), source_map_checksum(text, length)});
    vec_push(&storage->texts, (Text){mem_copy(length ? text : "", length), length});
    publish(map);
    return map->file_count - 1;
}

uint32_t source_map_add_symbol(SourceMap *map, MapSymbol symbol) {
    symbol.name = intern(map->storage, symbol.name);
    symbol.text = intern(map->storage, symbol.text);
    vec_push(&map->storage->symbols, symbol);
    publish(map);
    return map->symbol_count - 1;
}

uint32_t source_map_add_inline(SourceMap *map, MapInline call) {
    vec_push(&map->storage->inlines, call);
    publish(map);
    return map->inline_count - 1;
}

uint32_t source_map_add_locals(SourceMap *map, MapLocals locals) {
    locals.names = intern(map->storage, locals.names);
    vec_push(&map->storage->locals, locals);
    publish(map);
    return map->locals_count - 1;
}

void source_map_add_block(SourceMap *map, MapBlock block) {
    block.name = intern(map->storage, block.name);
    vec_push(&map->storage->blocks, block);
    publish(map);
}

void source_map_add_loop(SourceMap *map, MapLoop loop) {
    vec_push(&map->storage->loops, loop);
    publish(map);
}

void source_map_add_entry(SourceMap *map, MapEntry entry) {
    if (entry.size == 0) return;
    entry.slot_names = intern(map->storage, entry.slot_names);
    vec_push(&map->storage->entries, entry);
    publish(map);
}

MapEntry source_map_entry(MapEntryKind kind, uint32_t address, uint32_t size, MapSpan span) {
    return (MapEntry){.address = address,
                      .size = size,
                      .kind = kind,
                      .span = span,
                      .symbol = MAP_NONE,
                      .inlined_at = MAP_NONE,
                      .targets = {MAP_NONE, MAP_NONE},
                      .locals = MAP_NONE};
}

// Stands for a line until source_map_finish has worked it out.
#define LINE_PENDING UINT32_MAX

MapSpan source_map_span(uint32_t file, size_t byte_offset, size_t byte_length) {
    return (MapSpan){.file = file,
                     .byte_offset = (uint32_t)byte_offset,
                     .byte_length = (uint32_t)byte_length,
                     .line = LINE_PENDING};
}

static void locate(const LineIndex *lines_by_file, MapSpan *span) {
    if (span->line != LINE_PENDING) return;
    const LineIndex *lines = &lines_by_file[span->file];
    Position start = line_index_position(lines, span->byte_offset, COLUMN_UTF16);
    Position end = line_index_position(lines, span->byte_offset + span->byte_length, COLUMN_UTF16);
    span->line = start.line + 1, span->utf16_column = start.column + 1;
    span->end_line = end.line + 1, span->end_utf16_column = end.column + 1;
}

static void locate_spans(struct MapStorage *storage) {
    LineIndex *lines = mem_zeroed(storage->texts.count + 1, sizeof *lines);
    for (uint32_t i = 0; i < storage->texts.count; i++) line_index_build(&lines[i], storage->texts.items[i]);
    VEC_EACH (symbol, &storage->symbols) locate(lines, &symbol->span);
    VEC_EACH (entry, &storage->entries) locate(lines, &entry->span);
    VEC_EACH (call, &storage->inlines) locate(lines, &call->span);
    VEC_EACH (block, &storage->blocks) locate(lines, &block->span);
    for (uint32_t i = 0; i < storage->texts.count; i++) line_index_free(&lines[i]);
    free(lines);
    free_texts(storage);
}

static int compare(uint64_t a, uint64_t b) {
    return (a > b) - (a < b);
}

static uint64_t pair(uint32_t high, uint32_t low) {
    return (uint64_t)high << 32 | low;
}

static int compare_entries(const void *left, const void *right) {
    const MapEntry *a = left, *b = right;
    return compare(pair(a->address, a->span.byte_offset), pair(b->address, b->span.byte_offset));
}

static int compare_loops(const void *a, const void *b) {
    return compare(((const MapLoop *)a)->address, ((const MapLoop *)b)->address);
}

static int compare_blocks(const void *a, const void *b) {
    return compare(((const MapBlock *)a)->address, ((const MapBlock *)b)->address);
}

static int compare_symbols(const void *left, const void *right) {
    const MapSymbol *a = *(const MapSymbol *const *)left, *b = *(const MapSymbol *const *)right;
    return a->address != b->address ? compare(a->address, b->address) : (a > b) - (a < b);
}

static int compare_stops(const void *left, const void *right) {
    const MapEntry *a = *(const MapEntry *const *)left, *b = *(const MapEntry *const *)right;
    int order = compare(pair(a->span.file, a->span.line), pair(b->span.file, b->span.line));
    if (order != 0) return order;
    return compare(pair(a->span.utf16_column, a->address), pair(b->span.utf16_column, b->address));
}

// For entries in order of address. `covered_to` is the end of the last one that was not overlapped.
static bool is_clear_of_earlier(const MapEntry *entry, uint64_t *covered_to) {
    if (entry->address < *covered_to) return false;
    *covered_to = (uint64_t)entry->address + entry->size;
    return true;
}

static void order_entries(struct MapStorage *storage) {
    bool is_sorted = true;
    for (uint32_t i = 1; i < storage->entries.count; i++)
        is_sorted &= storage->entries.items[i - 1].address < storage->entries.items[i].address;
    if (!is_sorted) vec_sort(&storage->entries, compare_entries);

    uint64_t covered_to = 0;
    vec_keep_if(entry, &storage->entries, is_clear_of_earlier(entry, &covered_to));
}

static bool is_stop(const MapEntry *entry) {
    return entry->kind != MAP_GLUE && entry->kind != MAP_DATA && entry->span.line != 0;
}

void source_map_finish(SourceMap *map, const void *image, size_t image_size) {
    struct MapStorage *storage = map->storage;
    map->image_checksum = source_map_checksum(image, image_size);
    locate_spans(storage);
    order_entries(storage);
    vec_sort(&storage->loops, compare_loops);
    vec_sort(&storage->blocks, compare_blocks);

    VEC_EACH (symbol, &storage->symbols) {
        if (symbol->address != MAP_NONE) vec_push(&storage->symbols_by_address, symbol);
    }
    vec_sort(&storage->symbols_by_address, compare_symbols);
    VEC_EACH (entry, &storage->entries) {
        if (is_stop(entry)) vec_push(&storage->stops_by_position, entry);
    }
    vec_sort(&storage->stops_by_position, compare_stops);
    publish(map);
}

// ---- Look-ups

bool source_map_fits_image(const SourceMap *map, const void *image, size_t size) {
    return map->image_checksum == source_map_checksum(image, size);
}

bool source_map_fits_source(const SourceMap *map, uint32_t file, const char *text, size_t length) {
    return file < map->file_count && map->files[file].checksum == source_map_checksum(text, length);
}

const MapEntry *source_map_entry_at(const SourceMap *map, uint32_t address) {
    uint32_t count = vec_search_first(each, &map->storage->entries, each->address > address);
    const MapEntry *entry = count ? &map->entries[count - 1] : NULL;
    return entry && address - entry->address < entry->size ? entry : NULL;
}

const MapEntry *source_map_stop_at(const SourceMap *map, uint32_t address) {
    const MapEntry *entry = source_map_entry_at(map, address);
    return entry && entry->address == address && is_stop(entry) ? entry : NULL;
}

const MapLoop *source_map_loop_at(const SourceMap *map, uint32_t address) {
    uint32_t count = vec_search_first(each, &map->storage->loops, each->address > address);
    const MapLoop *loop = count ? &map->loops[count - 1] : NULL;
    return loop && address - loop->address < loop->size ? loop : NULL;
}

const MapBlock *source_map_block_at(const SourceMap *map, uint32_t address) {
    uint32_t count = vec_search_first(each, &map->storage->blocks, each->address > address);
    const MapBlock *block = count ? &map->blocks[count - 1] : NULL;
    return block && address - block->address < block->size ? block : NULL;
}

static const MapSymbol *symbol_at_or_before(const SourceMap *map, uint32_t address) {
    uint32_t count = vec_search_first(each, &map->storage->symbols_by_address, (*each)->address > address);
    return count ? map->storage->symbols_by_address.items[count - 1] : NULL;
}

const MapSymbol *source_map_symbol_at(const SourceMap *map, uint32_t address) {
    const MapSymbol *symbol = symbol_at_or_before(map, address);
    return symbol && symbol->address == address ? symbol : NULL;
}

const char *source_map_name_at(const SourceMap *map, uint32_t address) {
    const MapEntry *entry = source_map_entry_at(map, address);
    if (entry && entry->symbol != MAP_NONE) return map->symbols[entry->symbol].name;
    const MapSymbol *symbol = symbol_at_or_before(map, address);
    return symbol && symbol->kind == MAP_LABEL ? symbol->name : NULL;
}

bool source_map_has_words(const SourceMap *map) {
    for (uint32_t i = 0; i < map->symbol_count; i++)
        if (map->symbols[i].kind == MAP_MAIN || map->symbols[i].kind == MAP_WORD) return true;
    return false;
}

const MapSymbol *source_map_symbol_named(const SourceMap *map, const char *name) {
    for (uint32_t i = map->symbol_count; i-- > 0;) {
        const MapSymbol *symbol = &map->symbols[i];
        bool is_named = symbol->kind == MAP_WORD || symbol->kind == MAP_LABEL;
        if (is_named && text_is_fold(text_of(symbol->name), name)) return symbol;
    }
    return NULL;
}

static uint32_t first_stop_after_line(const SourceMap *map, uint32_t file, uint32_t line) {
    return vec_search_first(stop, &map->storage->stops_by_position,
                            pair((*stop)->span.file, (*stop)->span.line) > pair(file, line));
}

const MapEntry *const *source_map_stops_on_lines(const SourceMap *map, uint32_t file, uint32_t first_line,
                                                 uint32_t last_line, size_t *count) {
    uint32_t start = first_stop_after_line(map, file, first_line ? first_line - 1 : 0);
    uint32_t end = first_stop_after_line(map, file, last_line);
    *count = end > start ? end - start : 0;
    return *count ? map->storage->stops_by_position.items + start : NULL;
}
