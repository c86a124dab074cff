// ranges.h: a set of addresses, for breakpoints and watchpoints. Memory is too large to mark byte by byte.
// Invariant: the ranges are in order, and none is empty or touches another.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t start, end; // half-open
} AddressRange;

// All zeros is the empty set. Free `items` with free().
typedef struct {
    AddressRange *items;
    size_t count, capacity;
} AddressSet;

// Adds or removes the range. False, with nothing changed, if memory runs out.
bool nuxr_ranges_change(AddressSet *set, AddressRange range, bool is_member);
// Whether the set holds any of `size` addresses from `start`.
bool nuxr_ranges_overlap(const AddressSet *set, uint32_t start, size_t size);
