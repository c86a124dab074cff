#include "vm/nuxr/sha256.h"

#include <string.h>

#include "vm/nuxr/opcodes.h"

enum { BLOCK_SIZE = 64, ROUNDS = 64, LENGTH_SIZE = 8 };

// The fractions of the cube roots of the first 64 primes.
static const uint32_t ROUND_CONSTANTS[ROUNDS] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2};

static uint32_t rotate(uint32_t word, int count) {
    return word >> count | word << (32 - count);
}

static void absorb_block(Sha256 *hash) {
    uint32_t schedule[ROUNDS];
    for (size_t i = 0; i < 16; i++) schedule[i] = nuxr_read_cell(hash->block + 4 * i);
    for (size_t i = 16; i < ROUNDS; i++) {
        uint32_t far = schedule[i - 15], near = schedule[i - 2];
        schedule[i] = schedule[i - 16] + (rotate(far, 7) ^ rotate(far, 18) ^ far >> 3) + schedule[i - 7] +
                      (rotate(near, 17) ^ rotate(near, 19) ^ near >> 10);
    }
    uint32_t *state = hash->state;
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
    for (size_t i = 0; i < ROUNDS; i++) {
        uint32_t choice = (e & f) ^ (~e & g), majority = (a & b) ^ (a & c) ^ (b & c);
        uint32_t sum =
            h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + choice + ROUND_CONSTANTS[i] + schedule[i];
        h = g, g = f, f = e, e = d + sum;
        d = c, c = b, b = a, a = sum + (rotate(b, 2) ^ rotate(b, 13) ^ rotate(b, 22)) + majority;
    }
    const uint32_t words[] = {a, b, c, d, e, f, g, h};
    for (size_t i = 0; i < 8; i++) state[i] += words[i];
}

Sha256 sha256_start(void) {
    // The fractions of the square roots of the first 8 primes.
    return (Sha256){.state = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c,
                              0x1f83d9ab, 0x5be0cd19}};
}

void sha256_add(Sha256 *hash, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        size_t used = hash->length % BLOCK_SIZE, room = BLOCK_SIZE - used;
        size_t taken = size - done < room ? size - done : room;
        memcpy(hash->block + used, (const uint8_t *)bytes + done, taken);
        done += taken;
        hash->length += taken;
        if (taken == room) absorb_block(hash);
    }
}

Sha256Digest sha256_finish(Sha256 *hash) {
    uint8_t bit_count[LENGTH_SIZE];
    nuxr_write_cell(bit_count, (uint32_t)(hash->length >> 29));
    nuxr_write_cell(bit_count + 4, (uint32_t)(hash->length << 3));
    sha256_add(hash, &(uint8_t){0x80}, 1);
    while (hash->length % BLOCK_SIZE != BLOCK_SIZE - LENGTH_SIZE) sha256_add(hash, &(uint8_t){0}, 1);
    sha256_add(hash, bit_count, LENGTH_SIZE);
    Sha256Digest digest;
    for (size_t i = 0; i < 8; i++) nuxr_write_cell(digest.bytes + 4 * i, hash->state[i]);
    return digest;
}

Sha256Digest sha256_of(const void *bytes, size_t size) {
    Sha256 hash = sha256_start();
    sha256_add(&hash, bytes, size);
    return sha256_finish(&hash);
}
