// random.h: seeded numbers for property tests (SplitMix64), the same on every machine.
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_next(Random *random) {
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

// From 0 up to, but not including, `bound`; 0 if that is 0.
static inline uint32_t random_below(Random *random, uint32_t bound) {
    return bound ? (uint32_t)(random_next(random) % bound) : 0;
}

#define RANDOM_PICK(random, array) ((array)[random_below(random, sizeof(array) / sizeof((array)[0]))])
