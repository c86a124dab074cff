// vec.h: growable arrays. A zeroed one is empty; growing moves the items.
#pragma once

#include <stdint.h>
#include <string.h>

#include "base/memory.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and declared names
#define VEC(Type) \
    struct { \
        Type *items; \
        uint32_t count, capacity; \
    }

// Declares `item` as a pointer to each item in turn. `vec` is evaluated many times, and the body must not
// grow it.
#define VEC_EACH(item, vec) \
    for (__typeof__(*(vec)->items) *item = (vec)->items; item && item < (vec)->items + (vec)->count; item++)

// Binary search: the first `index` below `count` for which `condition` holds, or `count` if there is none.
// Once the condition holds for an index, it must hold for all later ones.
//     uint32_t line = binary_search_first(i, line_count, starts[i] > offset) - 1;
#define binary_search_first(index, count, condition) \
    __extension__({ \
        __typeof__((count) + 0) low_ = 0, high_ = (count); \
        while (low_ < high_) { \
            __typeof__(low_) index = low_ + (high_ - low_) / 2; \
            if (condition) \
                high_ = index; \
            else \
                low_ = index + 1; \
        } \
        low_; \
    })

// The same over a sorted array, with `item` as a pointer to the item in question. The result is an index.
//     uint32_t first = vec_search_first(site, &sites, site->address >= address);
#define vec_search_first(item, vec, condition) \
    binary_search_first(middle_, (vec)->count, __extension__({ \
                            __typeof__(*(vec)->items) *item = &(vec)->items[middle_]; \
                            (condition); \
                        }))

// Removes the items for which `condition` is false, and keeps the order of the rest. The condition is
// evaluated once for each item, from first to last, with `item` as a pointer to it.
//     vec_keep_if(mention, &mentions, !mention->is_declaration);
#define vec_keep_if(item, vec, condition) \
    do { \
        uint32_t kept_ = 0; \
        VEC_EACH (item, vec) { \
            if (condition) (vec)->items[kept_++] = *item; \
        } \
        (vec)->count = kept_; \
    } while (0)
// NOLINTEND(bugprone-macro-parentheses)

// Keeps only the first of each run of neighbours that are equal by `compare`, a function as for vec_sort.
#define vec_remove_repeats(vec, compare) \
    vec_keep_if(each_, vec, kept_ == 0 || compare(&(vec)->items[kept_ - 1], each_) != 0)

// Makes room for `wanted` items in all.
#define vec_reserve(vec, wanted) \
    ((vec)->items && (wanted) <= (vec)->capacity \
         ? (void)0 \
         : (void)((vec)->items = vec_grow((vec)->items, &(vec)->capacity, (wanted), sizeof *(vec)->items)))

// The new item is worked out before the array grows, so it may be read from the array itself.
#define vec_push(vec, ...) \
    do { \
        __typeof__(*(vec)->items) pushed_ = (__VA_ARGS__); \
        vec_reserve(vec, (vec)->count + 1); \
        (vec)->items[(vec)->count++] = pushed_; \
    } while (0)

// Puts `zeros` zeroed items in place of those from `start` up to `end`.
#define vec_splice_zeros(vec, start, end, zeros) \
    do { \
        size_t from_ = (end), to_ = (start) + (zeros), kept_ = (vec)->count - from_, \
               size_ = sizeof *(vec)->items; \
        vec_reserve(vec, to_ + kept_); \
        if (to_ != from_) memmove((vec)->items + to_, (vec)->items + from_, kept_ * size_); \
        memset((vec)->items + (start), 0, size_ * (zeros)); \
        (vec)->count = to_ + kept_; \
    } while (0)

// Puts the items of `other` in place of those from `start` up to `end`.
#define vec_replace(vec, start, end, other) \
    do { \
        size_t kept_ = (vec)->count - (end), size_ = sizeof *(vec)->items; \
        vec_reserve(vec, (start) + (other)->count + kept_); \
        memmove((vec)->items + (start) + (other)->count, (vec)->items + (end), kept_ * size_); \
        if ((other)->count) memcpy((vec)->items + (start), (other)->items, (other)->count * size_); \
        (vec)->count = (start) + (other)->count + kept_; \
    } while (0)

#define vec_last(vec) ((vec)->items[(vec)->count - 1])
#define vec_pop(vec) ((vec)->items[--(vec)->count])
#define vec_free(vec) (free((void *)(vec)->items), (vec)->items = NULL, (vec)->count = (vec)->capacity = 0)
#define vec_sort(vec, compare) \
    ((vec)->count > 1 ? qsort((void *)(vec)->items, (vec)->count, sizeof *(vec)->items, compare) : (void)0)

NEVER_NULL void *vec_grow(void *items, uint32_t *capacity, size_t wanted, size_t item_size);

typedef VEC(uint32_t) IndexList;

// Owns its strings.
typedef VEC(char *) StringList;
void string_list_free(StringList *list);
// For vec_sort, on a list of strings: by their bytes.
int string_order(const void *a, const void *b);
