#include "server/debug/target/blocks.h"

#include "compiler/syntax/syntax.h"

// Blocks nearly always follow others of their module, so the latest group is tried first.
static BlockGroup *group_of(BlockGroups *groups, Text module) {
    for (uint32_t i = groups->count; i-- > 0;)
        if (text_equal_fold(groups->items[i].module, module)) return &groups->items[i];
    vec_push(groups, (BlockGroup){.module = module});
    return &vec_last(groups);
}

void block_groups_add(const SourceMap *map, BlockGroups *groups) {
    group_of(groups, text_of(""));
    for (uint32_t i = 0; i < map->block_count; i++) {
        BlockGroup *group = group_of(groups, name_split(text_of(map->blocks[i].name)).module);
        vec_push(&group->blocks, i);
    }
}

void block_groups_free(BlockGroups *groups) {
    VEC_EACH (group, groups) vec_free(&group->blocks);
    vec_free(groups);
}

const MapBlock *block_named(const SourceMap *map, Text name) {
    const MapBlock *found = NULL;
    uint32_t count = 0;
    for (uint32_t i = 0; i < map->block_count; i++) {
        const MapBlock *block = &map->blocks[i];
        if (text_is_fold(name, block->name)) return block;
        if (text_equal_fold(name, name_split(text_of(block->name)).word)) found = block, count++;
    }
    return count == 1 ? found : NULL;
}
