// sources.h: sources and places in them, in the client's terms: its paths, and its first line and column.
// A file may be edited while its program runs. A place is then shown where the file now has it. If it is
// gone, it is shown in the "copy": the text as it was launched, which the client fetches from us by a
// reference.
#pragma once

#include "server/dap/state.h"

// From the client's numbers to ours, which count from 1. A missing member gives `fallback`.
uint32_t sources_read_line(const Adapter *adapter, const cJSON *object, const char *key, uint32_t fallback);
uint32_t sources_read_column(const Adapter *adapter, const cJSON *object, const char *key, uint32_t fallback);
// Adds `line`, and `column` unless it is 0.
void sources_add_position(const Adapter *adapter, cJSON *object, uint32_t line, uint32_t utf16_column);
// Adds `line`, `column`, `endLine` and `endColumn`.
void sources_add_range(const Adapter *adapter, cJSON *object, MapSpan span);

cJSON *sources_describe_file(const Adapter *adapter, const char *path);
// One of the target's sources, as its file if it has one, or else as the adapter's copy of the launched text.
cJSON *sources_describe(const Adapter *adapter, uint32_t file, bool as_copy);
// Moves a span of the launched text to where its file now has it. False if only the copy can show it.
bool sources_follow(const Adapter *adapter, MapSpan *span);
// Adds the source under `key`, and the range in it: in the file where it can be followed, else in the copy.
void sources_add_place(const Adapter *adapter, cJSON *object, const char *key, MapSpan span);

typedef struct {
    char *path;    // one name for it however it is reached, for the caller to free; NULL if there is none
    uint32_t file; // among the target's, or MAP_NONE
    bool is_copy;  // it was named by a reference
} NamedSource;

// The target's source that has this `sourceReference`, or MAP_NONE.
uint32_t sources_file_of_reference(const Adapter *adapter, int64_t reference);
// Reads one of the protocol's Source objects.
NamedSource sources_find(Adapter *adapter, const cJSON *source);
// Looks whether a file still holds the text that was launched, and tells the user when it no longer does.
void sources_refresh(Adapter *adapter, uint32_t file);
void sources_refresh_all(Adapter *adapter);
