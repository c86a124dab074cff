// map_json.h: the `.map` file, which is a source map as JSON. docs/luxc.md describes the format.
// Invariant: a reader ignores keys that it does not know, so only a change of meaning needs a new version.
#pragma once

#include "base/loader.h"
#include "vm/map/source_map.h"

#define MAP_FORMAT_VERSION 1

// The map of about two million words. Its tree takes ten times as much memory while it is read.
enum { MAX_MAP_BYTES = 256 * 1024 * 1024 };

typedef enum {
    MAP_OK,
    MAP_MISSING,    // there is no such file, which is usually no error
    MAP_UNREADABLE, // it could not be read
    MAP_MALFORMED,
    MAP_TOO_NEW, // a later version of the format
    MAP_STALE,   // it describes another image
} MapStatus;

// Completes "the source map ...", as in "was written for another image".
const char *source_map_status_text(MapStatus status);

// The JSON text, for the caller to free. Source paths are written relative to `folder`, where the map
// will lie, so that a project can be moved; with NULL they are written as they are.
char *source_map_to_json(const SourceMap *map, const char *folder);

// On MAP_OK, `*map` is finished and the caller's. Relative paths are taken from `folder`, unless NULL.
MapStatus source_map_from_json(const char *json, size_t length, const char *folder, SourceMap **map);

// Reads `IMAGE_PATH.map`, and accepts it only if it describes `image`.
MapStatus source_map_load_beside(const Loader *loader, const char *image_path, const void *image,
                                 size_t image_size, SourceMap **map);
