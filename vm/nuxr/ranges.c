#include "vm/nuxr/ranges.h"

#include <stdlib.h>
#include <string.h>

#include "base/vec.h" // for a macro only: this library links nothing but libc

// The index of the first range that ends at `address` or later.
static size_t first_reaching(const AddressSet *set, uint64_t address) {
    return vec_search_first(range, set, range->end >= address);
}

static bool make_room_for_one(AddressSet *set) {
    if (set->count < set->capacity) return true;
    size_t capacity = 2 * set->capacity + 8;
    AddressRange *items = realloc(set->items, capacity * sizeof *items);
    if (!items) return false;
    *set = (AddressSet){items, set->count, capacity};
    return true;
}

bool nuxr_ranges_change(AddressSet *set, AddressRange range, bool is_member) {
    if (range.start == range.end) return true;
    if (!make_room_for_one(set)) return false;
    // All that the range touches is replaced, by their union or by what sticks out at either side.
    size_t first = first_reaching(set, range.start), past = first;
    AddressRange whole = range;
    for (; past < set->count && set->items[past].start <= range.end; past++) {
        if (set->items[past].start < whole.start) whole.start = set->items[past].start;
        if (set->items[past].end > whole.end) whole.end = set->items[past].end;
    }
    AddressRange pieces[2];
    size_t count = 0;
    if (is_member) pieces[count++] = whole;
    if (!is_member && whole.start < range.start) pieces[count++] = (AddressRange){whole.start, range.start};
    if (!is_member && whole.end > range.end) pieces[count++] = (AddressRange){range.end, whole.end};
    memmove(set->items + first + count, set->items + past, (set->count - past) * sizeof *pieces);
    memcpy(set->items + first, pieces, count * sizeof *pieces);
    set->count = set->count - (past - first) + count;
    return true;
}

bool nuxr_ranges_overlap(const AddressSet *set, uint32_t start, size_t size) {
    size_t index = first_reaching(set, (uint64_t)start + 1);
    return size > 0 && index < set->count && set->items[index].start < (uint64_t)start + size;
}
