// sha256.h: SHA-256 (FIPS 180-4). Written here because the embeddable machine may depend on libc alone.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t bytes[32];
} Sha256Digest;

Sha256Digest sha256_of(const void *bytes, size_t size);

// For a message that comes in pieces: start, add each, finish.
typedef struct {
    uint32_t state[8];
    uint64_t length;
    uint8_t block[64];
} Sha256;

Sha256 sha256_start(void);
void sha256_add(Sha256 *hash, const void *bytes, size_t size);
Sha256Digest sha256_finish(Sha256 *hash);
