#include "base/vec.h"

void *vec_grow(void *items, uint32_t *capacity, size_t wanted, size_t item_size) {
    if (wanted > UINT32_MAX / 2) abort(); // the limits on input keep every array far below this
    size_t grown = *capacity ? (size_t)*capacity * 2 : 8;
    // An array that is made at its full size may still gain a few items, and should not have to move for
    // them.
    if (grown < wanted) grown = wanted + wanted / 32;
    *capacity = (uint32_t)grown;
    return mem_resize(items, grown * item_size);
}

void string_list_free(StringList *list) {
    VEC_EACH (string, list) free(*string);
    vec_free(list);
}

int string_order(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}
