// checksum.h: 64-bit FNV-1a, to notice that some bytes have changed. It is no defence against forgery.
// Invariant: source maps store these numbers, so the function never changes.
#pragma once

#include <stddef.h>
#include <stdint.h>

// The checksum of no bytes.
#define CHECKSUM_START UINT64_C(0xCBF29CE484222325)

// The checksum of the bytes that gave `checksum`, followed by these.
static inline uint64_t checksum_add(uint64_t checksum, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) checksum = (checksum ^ ((const uint8_t *)bytes)[i]) * 0x100000001B3U;
    return checksum;
}
