#include "server/dap/sources.h"

#include "base/os/path.h"
#include "server/rpc/uri.h"

// nvim-dap names a served source "dap-src://SESSION/REFERENCE/PATH", and sends that name with no reference.
#define SERVED_BUFFER_SCHEME "dap-src://"

// ---- Positions

static uint32_t read_number(const cJSON *object, const char *key, bool starts_at_1, uint32_t fallback) {
    if (!cJSON_IsNumber(json_get(object, key))) return fallback;
    int64_t number = json_integer(object, key, 0) + !starts_at_1;
    return number < 1 ? 1 : number > INT32_MAX ? INT32_MAX : (uint32_t)number;
}

uint32_t sources_read_line(const Adapter *adapter, const cJSON *object, const char *key, uint32_t fallback) {
    return read_number(object, key, adapter->client.lines_start_at_1, fallback);
}

uint32_t sources_read_column(const Adapter *adapter, const cJSON *object, const char *key,
                             uint32_t fallback) {
    return read_number(object, key, adapter->client.columns_start_at_1, fallback);
}

void sources_add_position(const Adapter *adapter, cJSON *object, uint32_t line, uint32_t utf16_column) {
    json_add_integer(object, "line", line - !adapter->client.lines_start_at_1);
    if (utf16_column > 0)
        json_add_integer(object, "column", utf16_column - !adapter->client.columns_start_at_1);
}

void sources_add_range(const Adapter *adapter, cJSON *object, MapSpan span) {
    json_add_integer(object, "line", (int64_t)span.line - !adapter->client.lines_start_at_1);
    json_add_integer(object, "column", (int64_t)span.utf16_column - !adapter->client.columns_start_at_1);
    json_add_integer(object, "endLine", (int64_t)span.end_line - !adapter->client.lines_start_at_1);
    json_add_integer(object, "endColumn",
                     (int64_t)span.end_utf16_column - !adapter->client.columns_start_at_1);
}

// ---- Sources

cJSON *sources_describe_file(const Adapter *adapter, const char *path) {
    cJSON *described = cJSON_CreateObject();
    char *written = adapter->client.uses_uris ? uri_from_path(path) : uri_write_client_path(path);
    json_add_string(described, "name", path_name(path));
    json_add_string(described, "path", written);
    free(written);
    return described;
}

static const char *origin_of(SourceKind kind) {
    switch (kind) {
    case SOURCE_FILE:
    case SOURCE_CHANGED: break;
    case SOURCE_BUILT_IN: return "built in";
    case SOURCE_LISTING: return "disassembled";
    }
    return "as it was launched";
}

cJSON *sources_describe(const Adapter *adapter, uint32_t file, bool as_copy) {
    const TargetSource *source = &adapter->launch.target->sources.items[file];
    bool has_file = source->kind == SOURCE_FILE || source->kind == SOURCE_CHANGED;
    // Editors take a copy's title and language from its path, and its text from its reference.
    cJSON *described = has_file ? sources_describe_file(adapter, source->path) : cJSON_CreateObject();
    if (has_file && !as_copy) return described;
    cJSON_DeleteItemFromObject(described, "name");
    json_add_format(described, "name", "%s%s", path_name(source->path), has_file ? " (as launched)" : "");
    json_add_integer(described, "sourceReference", adapter->first_source_reference + file);
    json_add_string(described, "origin", origin_of(source->kind));
    return described;
}

bool sources_follow(const Adapter *adapter, MapSpan *span) {
    const Revision *revision = adapter->launch.target->sources.items[span->file].revision;
    return revision_move_span(revision, span);
}

void sources_add_place(const Adapter *adapter, cJSON *object, const char *key, MapSpan span) {
    bool is_in_file = sources_follow(adapter, &span);
    json_add(object, key, sources_describe(adapter, span.file, !is_in_file));
    sources_add_range(adapter, object, span);
}

uint32_t sources_file_of_reference(const Adapter *adapter, int64_t reference) {
    const Target *target = adapter->launch.target;
    if (!target || reference < adapter->first_source_reference) return MAP_NONE;
    int64_t file = reference - adapter->first_source_reference;
    return file < target->sources.count ? (uint32_t)file : MAP_NONE;
}

static int64_t reference_of(const cJSON *source) {
    const char *path = json_string(source, "path");
    const char *slash = path && text_starts_with(text_of(path), SERVED_BUFFER_SCHEME)
                            ? strchr(path + strlen(SERVED_BUFFER_SCHEME), '/')
                            : NULL;
    return slash ? strtoll(slash + 1, NULL, 10) : json_integer(source, "sourceReference", 0);
}

NamedSource sources_find(Adapter *adapter, const cJSON *source) {
    const Target *target = adapter->launch.target;
    int64_t reference = reference_of(source);
    uint32_t file = sources_file_of_reference(adapter, reference);
    if (file != MAP_NONE) return (NamedSource){mem_string(target->sources.items[file].identity), file, true};

    const char *given = json_string(source, "path");
    // The copy of an earlier launch has the path of a file, but is not that file.
    if (!given || (reference > 0 && reference < adapter->first_source_reference))
        return (NamedSource){.file = MAP_NONE};
    char *path = uri_read_client_path(given);
    NamedSource found = {.path = loader_identity(adapter->host.loader, path),
                         .file = target ? target_find_source(target, path) : MAP_NONE};
    free(path);
    if (found.file != MAP_NONE) sources_refresh(adapter, found.file);
    return found;
}

void sources_refresh(Adapter *adapter, uint32_t file) {
    Target *target = adapter->launch.target;
    const TargetSource *source = &target->sources.items[file];
    if (!target_refresh_source(target, file) || source->kind != SOURCE_CHANGED) return;
    char *shown = uri_write_client_path(source->path);
    output_note(adapter,
                "%s was changed or deleted. The code that was launched runs on, until you restart.\n", shown);
    free(shown);
}

void sources_refresh_all(Adapter *adapter) {
    const Target *target = adapter->launch.target;
    for (uint32_t file = 0; target && file < target->sources.count; file++) sources_refresh(adapter, file);
}
