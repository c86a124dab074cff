// listing_map.h: for an image that has no source, writes a listing that takes the place of one.
#pragma once

#include "base/buffer.h"
#include "vm/machine/machine.h"
#include "vm/map/source_map.h"

// Megabytes of code, and still a text that an editor can open. What lies beyond has no source.
enum { MAX_LISTING_LINES = 500000 };

// Adds the listing to `listing`, and returns a map with an entry for each line and `path` for its file.
SourceMap *listing_map_new(const Machine *machine, const char *path, Buffer *listing);
