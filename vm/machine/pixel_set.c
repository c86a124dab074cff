#include "vm/machine/pixel_set.h"

enum { BITS_IN_WORD = 64 };

static size_t words_in_row(const PixelSet *set) {
    return (set->width + BITS_IN_WORD - 1) / BITS_IN_WORD;
}

static size_t word_count(const PixelSet *set) {
    return words_in_row(set) * set->height;
}

static uint64_t word_at(const PixelSet *set, size_t index) {
    uint64_t word = 0;
    if (set->bits) memcpy(&word, set->bits->bytes + index * sizeof word, sizeof word);
    return word;
}

static void write_word(PixelSet *set, size_t index, uint64_t word) {
    SharedBytes *old = set->bits;
    if (!old || old->holders > 1) {
        set->bits = shared_new(old ? old->bytes : NULL, word_count(set) * sizeof word);
        shared_release(old);
    }
    memcpy(set->bits->bytes + index * sizeof word, &word, sizeof word);
}

// Writes only what changes, so that copies go on sharing a set that is added to again and again.
static inline bool add_to_word(PixelSet *set, size_t index, uint64_t added) {
    uint64_t word = word_at(set, index);
    if ((word & added) == added) return false;
    write_word(set, index, word | added);
    return true;
}

bool pixel_set_has(const PixelSet *set, uint32_t x, uint32_t y) {
    return word_at(set, y * words_in_row(set) + x / BITS_IN_WORD) >> x % BITS_IN_WORD & 1;
}

bool pixel_set_add_box(PixelSet *set, PixelBox box, uint64_t columns) {
    size_t first = box.left / BITS_IN_WORD, last = (box.right - 1) / BITS_IN_WORD, stride = words_in_row(set);
    bool has_grown = false;
    for (size_t i = first; i <= last; i++) {
        uint64_t added = columns;
        if (i == first) added &= UINT64_MAX << box.left % BITS_IN_WORD;
        if (i == last) added &= UINT64_MAX >> (BITS_IN_WORD - 1 - (box.right - 1) % BITS_IN_WORD);
        for (size_t y = box.top; y < box.bottom; y++) has_grown |= add_to_word(set, y * stride + i, added);
    }
    return has_grown;
}

void pixel_set_add_all(PixelSet *set, const PixelSet *other) {
    if (!set->bits) pixel_set_assign(set, other);
    if (set->bits == other->bits) return;
    for (size_t i = 0; i < word_count(set); i++) add_to_word(set, i, word_at(other, i));
}

void pixel_set_assign(PixelSet *set, const PixelSet *other) {
    shared_retain(other->bits);
    shared_release(set->bits);
    *set = *other;
}

void pixel_set_share_if_equal(PixelSet *set, const PixelSet *other) {
    if (set->bits && other->bits && memcmp(set->bits->bytes, other->bits->bytes, set->bits->size) == 0)
        pixel_set_assign(set, other);
}

void pixel_set_clear(PixelSet *set) {
    shared_release(set->bits);
    set->bits = NULL;
}
