// map_read.c: reads a `.map` file, trusting nothing in it.
#include <cJSON.h>

#include "base/os/path.h"
#include "base/vec.h"
#include "vm/include/nuxr.h"
#include "vm/map/map_format.h"

// Well above how deep the optimiser inlines. A backtrace has this many frames for one return address.
enum { MAX_INLINE_CHAIN = 256 };

typedef struct {
    SourceMap *map;
    const char *folder;
    IndexList chain_lengths; // by inline
    bool failed;
} MapReader;

static const cJSON *field(const cJSON *record, const char *key) {
    return cJSON_GetObjectItemCaseSensitive(record, key);
}

static uint32_t fail(MapReader *reader) {
    reader->failed = true;
    return 0;
}

static uint32_t as_number(MapReader *reader, const cJSON *item, uint32_t limit) {
    if (!cJSON_IsNumber(item) || !(item->valuedouble >= 0 && item->valuedouble < limit)) return fail(reader);
    uint32_t number = (uint32_t)item->valuedouble;
    return number == item->valuedouble ? number : fail(reader);
}

static uint32_t read_number(MapReader *reader, const cJSON *record, const char *key) {
    return as_number(reader, field(record, key), MAP_NONE);
}

static uint32_t read_optional(MapReader *reader, const cJSON *record, const char *key, uint32_t limit) {
    const cJSON *item = field(record, key);
    return item ? as_number(reader, item, limit) : MAP_NONE;
}

static const char *read_string(MapReader *reader, const cJSON *record, const char *key) {
    const char *string = cJSON_GetStringValue(field(record, key));
    if (!string) fail(reader);
    return string ? string : "";
}

static uint32_t read_kind(MapReader *reader, const cJSON *record, const char *const names[], uint32_t count) {
    const char *name = read_string(reader, record, "kind");
    for (uint32_t kind = 0; kind < count; kind++)
        if (strcmp(name, names[kind]) == 0) return kind;
    return fail(reader);
}

static uint64_t read_checksum(MapReader *reader, const cJSON *record) {
    const char *digits = read_string(reader, record, "checksum");
    if (strspn(digits, "0123456789abcdef") != MAP_CHECKSUM_DIGITS || digits[MAP_CHECKSUM_DIGITS])
        return fail(reader);
    return strtoull(digits, NULL, 16);
}

static MapSpan read_span(MapReader *reader, const cJSON *record) {
    const cJSON *list = field(record, "span");
    if (!list) return (MapSpan){0};
    uint32_t fields[MAP_SPAN_FIELDS];
    for (int i = 0; i < MAP_SPAN_FIELDS; i++)
        fields[i] = as_number(reader, cJSON_GetArrayItem(list, i), i ? INT32_MAX : reader->map->file_count);
    return (MapSpan){fields[0], fields[1], fields[2], fields[3], fields[4], fields[5], fields[6]};
}

static void read_file(MapReader *reader, const cJSON *record) {
    const char *written = read_string(reader, record, "path");
    char *joined = path_join(reader->folder ? reader->folder : ".", written);
    char *path = reader->folder && written[0] != '<' ? path_absolute(joined) : mem_string(written);
    uint32_t file = source_map_add_file(reader->map, path, "", 0);
    reader->map->files[file].checksum = read_checksum(reader, record);
    free(path);
    free(joined);
}

static void read_symbol(MapReader *reader, const cJSON *record) {
    MapSymbol symbol = {
        .kind = read_kind(reader, record, MAP_SYMBOL_KINDS, COUNT_OF(MAP_SYMBOL_KINDS)),
        .name = read_string(reader, record, "name"),
        .text = cJSON_GetStringValue(field(record, "text")),
        .address = read_optional(reader, record, "address", MAP_NONE),
        .size = field(record, "size") ? read_number(reader, record, "size") : 0,
        .span = read_span(reader, record),
    };
    source_map_add_symbol(reader->map, symbol);
}

static void read_inline(MapReader *reader, const cJSON *record) {
    MapInline call = {
        .span = read_span(reader, record),
        .symbol = as_number(reader, field(record, "symbol"), reader->map->symbol_count),
        .parent = read_optional(reader, record, "parent", reader->map->inline_count),
    };
    if (reader->failed) return;
    uint32_t length = call.parent == MAP_NONE ? 1 : reader->chain_lengths.items[call.parent] + 1;
    if (length > MAX_INLINE_CHAIN) fail(reader);
    vec_push(&reader->chain_lengths, length);
    source_map_add_inline(reader->map, call);
}

static void read_entry(MapReader *reader, const cJSON *record) {
    uint32_t symbols = reader->map->symbol_count;
    MapEntry entry = {
        .address = read_number(reader, record, "address"),
        .size = read_number(reader, record, "size"),
        .kind = read_kind(reader, record, MAP_ENTRY_KINDS, COUNT_OF(MAP_ENTRY_KINDS)),
        .is_tail = cJSON_IsTrue(field(record, "tail")),
        .span = read_span(reader, record),
        .symbol = read_optional(reader, record, "symbol", symbols),
        .inlined_at = read_optional(reader, record, "inlinedAt", reader->map->inline_count),
        .targets = {read_optional(reader, record, "target", symbols),
                    read_optional(reader, record, "secondTarget", symbols)},
        .slot_names = cJSON_GetStringValue(field(record, "slots")),
        .locals = read_optional(reader, record, "locals", reader->map->locals_count),
    };
    source_map_add_entry(reader->map, entry);
}

static void read_loop(MapReader *reader, const cJSON *record) {
    MapLoop loop = {
        .address = read_number(reader, record, "address"),
        .size = read_number(reader, record, "size"),
        .cells = read_optional(reader, record, "cells", MAP_NONE),
        .cell_count = read_number(reader, record, "cellCount"),
        .is_counted = cJSON_IsTrue(field(record, "counted")),
        .is_reentrant = cJSON_IsTrue(field(record, "reentrant")),
    };
    source_map_add_loop(reader->map, loop);
}

static void read_locals(MapReader *reader, const cJSON *record) {
    MapLocals locals = {
        .size = as_number(reader, field(record, "size"), NUXR_LOCALS_SIZE),
        .parent = read_optional(reader, record, "parent", reader->map->locals_count),
        .is_named = cJSON_IsTrue(field(record, "named")),
        .names = cJSON_GetStringValue(field(record, "names")),
    };
    source_map_add_locals(reader->map, locals);
}

static void read_block(MapReader *reader, const cJSON *record) {
    MapBlock block = {
        .name = read_string(reader, record, "name"),
        .address = as_number(reader, field(record, "address"), NUXR_MEMORY_SIZE),
        .size = as_number(reader, field(record, "size"), NUXR_MEMORY_SIZE),
        .span = read_span(reader, record),
    };
    source_map_add_block(reader->map, block);
}

static void read_list(MapReader *reader, const cJSON *list, void (*read_record)(MapReader *, const cJSON *)) {
    if (!cJSON_IsArray(list)) fail(reader);
    const cJSON *record;
    cJSON_ArrayForEach (record, list) {
        if (reader->failed) return;
        read_record(reader, record);
    }
}

static MapStatus read_map(MapReader *reader, const cJSON *root) {
    bool is_ours = strcmp(read_string(reader, root, "format"), MAP_FORMAT_NAME) == 0;
    uint32_t version = read_number(reader, root, "version");
    if (!is_ours || version == 0) return MAP_MALFORMED;
    if (version > MAP_FORMAT_VERSION) return MAP_TOO_NEW;

    SourceMap *map = reader->map = source_map_new(read_string(reader, root, "machine"));
    map->is_optimized = cJSON_IsTrue(field(root, "optimized"));
    map->loop_stack = read_optional(reader, root, "loopStack", MAP_NONE);
    read_list(reader, field(root, "files"), read_file);
    read_list(reader, field(root, "symbols"), read_symbol);
    read_list(reader, field(root, "inlines"), read_inline);
    if (field(root, "locals")) read_list(reader, field(root, "locals"), read_locals);
    if (field(root, "blocks")) read_list(reader, field(root, "blocks"), read_block);
    read_list(reader, field(root, "entries"), read_entry);
    read_list(reader, field(root, "loops"), read_loop);
    source_map_finish(map, NULL, 0);
    map->image_checksum = read_checksum(reader, root);
    return reader->failed ? MAP_MALFORMED : MAP_OK;
}

MapStatus source_map_from_json(const char *json, size_t length, const char *folder, SourceMap **map) {
    cJSON *root = cJSON_ParseWithLength(json, length);
    MapReader reader = {.folder = folder};
    MapStatus status = read_map(&reader, root);
    cJSON_Delete(root);
    vec_free(&reader.chain_lengths);
    if (status != MAP_OK) source_map_free(reader.map);
    *map = status == MAP_OK ? reader.map : NULL;
    return status;
}

// We write the fields about the whole image on the first line, so an old map is known without parsing it all.
static bool starts_stale(const char *json, const void *image, size_t image_size) {
    size_t length = strcspn(json, "\n");
    if (length == 0 || json[length - 1] != ',') return false;
    char *heading = mem_copy(json, length);
    heading[length - 1] = '}';
    cJSON *root = cJSON_Parse(heading);
    MapReader reader = {0};
    bool is_stale = read_number(&reader, root, "version") == MAP_FORMAT_VERSION &&
                    read_checksum(&reader, root) != source_map_checksum(image, image_size);
    cJSON_Delete(root);
    free(heading);
    return is_stale && !reader.failed;
}

MapStatus source_map_load_beside(const Loader *loader, const char *image_path, const void *image,
                                 size_t image_size, SourceMap **map) {
    char *path = mem_printf("%s.map", image_path);
    char *real_path = loader_identity(loader, path);
    char *folder = path_folder(real_path);
    Buffer json = {0};
    FileStatus read = loader_read_bytes(loader, path, MAX_MAP_BYTES, &json).status;

    *map = NULL;
    MapStatus status = read == FILE_MISSING ? MAP_MISSING : MAP_UNREADABLE;
    if (read == FILE_OK)
        status = starts_stale(buffer_string(&json), image, image_size)
                     ? MAP_STALE
                     : source_map_from_json(buffer_string(&json), json.length, folder, map);
    if (status == MAP_OK && !source_map_fits_image(*map, image, image_size)) {
        source_map_free(*map);
        *map = NULL;
        status = MAP_STALE;
    }
    buffer_free(&json);
    free(folder);
    free(real_path);
    free(path);
    return status;
}

const char *source_map_status_text(MapStatus status) {
    switch (status) {
    case MAP_OK: return "is in order";
    case MAP_MISSING: return "does not exist";
    case MAP_UNREADABLE: return "cannot be read";
    case MAP_MALFORMED: return "is damaged";
    case MAP_TOO_NEW: return "was written by a later version of the tools";
    case MAP_STALE: return "was written for another image";
    }
    return "";
}
