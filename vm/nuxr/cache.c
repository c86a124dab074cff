// cache.c: what the fast path remembers: blocks by their address, and where the pages of memory lie.
#include <stdlib.h>
#include <string.h>

#include "vm/nuxr/fast.h"

enum {
    // 16 MiB. A program that fills that starts afresh, so blocks stop growing well before.
    MAX_OP_COUNT = 1 << 19,
    MAX_OP_COUNT_TO_GROW = MAX_OP_COUNT / 4,
    // Each branch doubles the ways through a block, and only the first few are common.
    MAX_PATHS_IN_BLOCK = 24,
};

// Gives the array with room for `count` items. If memory runs out, it frees the array and gives NULL.
static void *with_room(void *items, uint32_t *capacity, size_t count, size_t item_size) {
    if (items && count <= *capacity) return items;
    *capacity = 2 * count + 16;
    void *grown = realloc(items, *capacity * item_size);
    if (!grown) free(items);
    return grown;
}

static size_t address_count(const Nuxr *vm) {
    return (size_t)(vm->image_end - vm->image_base) + 1;
}

bool nuxr_make_cache(Nuxr *vm) {
    NuxrCache *cache = vm->cache = calloc(1, sizeof *cache);
    if (!cache) return false;
    cache->blocks = calloc(address_count(vm), sizeof *cache->blocks);
    cache->marks = calloc(address_count(vm), sizeof *cache->marks);
    cache->ops = with_room(NULL, &cache->op_capacity, 1, sizeof(PathOp));
    if (!cache->blocks || !cache->marks || !cache->ops) {
        nuxr_free_cache(vm);
        return false;
    }
    cache->ops[cache->op_count++] = (PathOp){.header.entries_needed = depths_of(INT16_MAX, 0, 0, 0)};
    return true;
}

void nuxr_free_cache(Nuxr *vm) {
    vm->steps_without_cache = 0;
    if (!vm->cache) return;
    free(vm->cache->blocks);
    free(vm->cache->marks);
    free(vm->cache->ops);
    free(vm->cache->forks);
    free(vm->cache->step_addresses);
    free(vm->cache->draft);
    free(vm->cache);
    vm->cache = NULL;
}

size_t nuxr_cache_bytes_held(const Nuxr *vm) {
    const NuxrCache *cache = vm->cache;
    if (!cache) return 0;
    return sizeof *cache + address_count(vm) * (sizeof *cache->blocks + sizeof(AddressMark)) +
           cache->op_count * sizeof(PathOp) + cache->fork_count * sizeof(Fork) +
           cache->step_address_count * sizeof *cache->step_addresses;
}

// ---- Blocks

static bool make_room(NuxrCache *cache, const Path *path) {
    size_t op_count = (size_t)cache->op_count + 1 + path->op_count + path->exit_count;
    if (op_count > MAX_OP_COUNT) return false;
    cache->ops = with_room(cache->ops, &cache->op_capacity, op_count, sizeof(PathOp));
    cache->forks =
        with_room(cache->forks, &cache->fork_capacity, cache->fork_count + path->body_count, sizeof(Fork));
    cache->step_addresses =
        with_room(cache->step_addresses, &cache->step_address_capacity,
                  cache->step_address_count + path->header.steps, sizeof *cache->step_addresses);
    return cache->ops && cache->forks && cache->step_addresses;
}

static Depths larger_of_each(Depths a, Depths b) {
    Depths larger = 0;
    for (Depths mask = UINT16_MAX; mask; mask <<= 16) larger |= (a & mask) > (b & mask) ? a & mask : b & mask;
    return larger;
}

static void widen_header(PathOp *header, const PathOp *path) {
    header->right++;
    if (path->steps > header->steps) header->steps = path->steps;
    header->header.entries_needed =
        larger_of_each(header->header.entries_needed, path->header.entries_needed);
    header->header.room_needed = larger_of_each(header->header.room_needed, path->header.room_needed);
}

// Until an ending has gone anywhere, the block that it knows is its own.
static void link_to_own_block(NuxrCache *cache, uint32_t ending, uint32_t header, uint32_t start) {
    cache->ops[ending].end.known_address = start;
    cache->ops[ending].end.known_distance = -(int32_t)((ending - header) * sizeof(PathOp));
}

static void note_fork(NuxrCache *cache, uint32_t header, uint32_t branch) {
    uint32_t ending = branch + cache->ops[branch].exit;
    while (!is_ending(&cache->ops[ending])) ending++;
    if (!is_fork(&cache->ops[ending])) return;
    cache->ops[ending].end.fork = cache->fork_count;
    cache->forks[cache->fork_count++] = (Fork){header, branch, ending, cache->step_address_count, 0};
}

void nuxr_add_path(Nuxr *vm, const Path *path, const Fork *fork) {
    NuxrCache *cache = vm->cache;
    if (!make_room(cache, path)) {
        nuxr_free_cache(vm);
        return;
    }
    uint32_t header = fork ? fork->header : cache->op_count++, first = cache->op_count;
    if (fork) {
        cache->ops[fork->branch].exit = (int32_t)(first - fork->branch);
    } else {
        cache->ops[header] = (PathOp){0};
        cache->blocks[path->step_addresses[0] - vm->image_base] = header;
    }
    widen_header(&cache->ops[header], &path->header);

    PathOp *ops = cache->ops + first;
    memcpy(ops, path->ops, path->op_count * sizeof(PathOp));
    memcpy(ops + path->op_count, path->exits + 1, (path->exit_count - 1) * sizeof(PathOp));
    cache->op_count += path->op_count + path->exit_count - 1;
    for (uint32_t i = first; i < cache->op_count; i++)
        if (is_ending(&cache->ops[i])) link_to_own_block(cache, i, header, path->step_addresses[0]);
    for (uint32_t i = 0; i < path->body_count; i++) {
        if (ops[i].exit == 0) continue;
        ops[i].exit += (int32_t)(path->op_count - 1 - i);
        note_fork(cache, header, first + i);
    }
    memcpy(cache->step_addresses + cache->step_address_count, path->step_addresses,
           path->header.steps * sizeof *path->step_addresses);
    cache->step_address_count += path->header.steps;
}

bool nuxr_may_grow(NuxrCache *cache, const Fork *fork) {
    if (cache->ops[fork->header].right < MAX_PATHS_IN_BLOCK && cache->op_count < MAX_OP_COUNT_TO_GROW)
        return true;
    cache->ops[fork->ending].kind -= ACTION_fork - ACTION_jump;
    link_to_own_block(cache, fork->ending, fork->header, cache->step_addresses[fork->first_step]);
    return false;
}

void nuxr_forget_blocks_through(Nuxr *vm, uint32_t address) {
    if (vm->cache && nuxr_in_image(vm, address) && vm->cache->marks[address - vm->image_base].is_translated)
        nuxr_free_cache(vm);
}

// ---- Pages

static bool is_plain_cell(uint32_t address) {
    return address % NUXR_CELL_SIZE == 0 && address < NUXR_MEMORY_SIZE && !nuxr_is_device(address);
}

static bool is_free_to_write(const Nuxr *vm, uint32_t address, size_t size) {
    return !nuxr_overlaps_image(vm, address, size) && !nuxr_ranges_overlap(&vm->watched, address, size);
}

const uint8_t *nuxr_find_readable(Nuxr *vm, uint32_t address) {
    if (!is_plain_cell(address)) return NULL;
    const uint8_t *cell = nuxr_memory_at(&vm->memory, address);
    vm->cache->readable[address / PAGE_BYTES] = cell - address % PAGE_BYTES;
    return cell;
}

uint8_t *nuxr_find_writable(Nuxr *vm, uint32_t address) {
    if (!is_plain_cell(address) || !is_free_to_write(vm, address, NUXR_CELL_SIZE)) return NULL;
    uint8_t *cell = nuxr_memory_writable_at(&vm->memory, address);
    if (!cell) return NULL;
    uint32_t offset = address % PAGE_BYTES;
    vm->cache->readable[address / PAGE_BYTES] = cell - offset;
    if (is_free_to_write(vm, address - offset, PAGE_BYTES))
        vm->cache->writable[address / PAGE_BYTES] = cell - offset;
    return cell;
}

void nuxr_forget_pages(Nuxr *vm, uint32_t address, size_t size) {
    if (!vm->cache || size == 0) return;
    for (size_t page = address / PAGE_BYTES; page <= (address + size - 1) / PAGE_BYTES; page++)
        vm->cache->readable[page] = vm->cache->writable[page] = NULL;
}

void nuxr_forget_writable_pages(Nuxr *vm) {
    if (vm->cache) memset((void *)vm->cache->writable, 0, sizeof vm->cache->writable);
}
