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
// NOLINTEND(bugprone-macro-parentheses)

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
