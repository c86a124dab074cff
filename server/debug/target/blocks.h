// blocks.h: a program's RESERVE blocks, by module and by name.
#pragma once

#include "base/text.h"
#include "base/vec.h"
#include "vm/map/source_map.h"

typedef struct {
    Text module;      // in the map
    IndexList blocks; // of the map, in order of address
} BlockGroup;

// The first group holds the blocks of no module, and may be empty.
typedef VEC(BlockGroup) BlockGroups;

void block_groups_add(const SourceMap *map, BlockGroups *groups);
void block_groups_free(BlockGroups *groups);

// The block of this name, else the only one that has it in some module; or NULL. Ignores case.
const MapBlock *block_named(const SourceMap *map, Text name);
