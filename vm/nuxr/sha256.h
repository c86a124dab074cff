// sha256.h: SHA-256 (FIPS 180-4). Written here because the embeddable machine may depend on libc alone.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t bytes[32];
} Sha256Digest;

Sha256Digest sha256_of(const void *bytes, size_t size);
