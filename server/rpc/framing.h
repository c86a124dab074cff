// framing.h: cuts a stream of bytes into message bodies by their Content-Length headers.
// Invariant: whatever arrives, it holds at most one message's worth of bytes plus the latest read.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"

enum {
    // Twice the largest source file that we accept, which leaves room for its escapes.
    FRAME_MAX_BODY_BYTES = 128 * 1024 * 1024,
    // Real headers are under a hundred bytes.
    FRAME_MAX_HEADER_BYTES = 8 * 1024,
};

typedef enum { FRAME_INCOMPLETE, FRAME_BODY, FRAME_MALFORMED } FrameStatus;

// A body, valid until the next push; or for FRAME_MALFORMED, the reason.
typedef struct {
    const char *text;
    size_t size;
} MessageFrame;

// Zeroed is ready for use.
typedef struct {
    Buffer pending;
    size_t consumed;
    uint64_t bytes_to_skip; // the rest of a body that is too large
    bool seeks_header;      // after a bad header, bytes are skipped until the next Content-Length
} FrameReader;

void frame_reader_push(FrameReader *reader, const char *bytes, size_t size);
FrameStatus frame_reader_next(FrameReader *reader, MessageFrame *frame);
void frame_reader_free(FrameReader *reader);

// The header and the body in one block, to free().
char *frame_encode(const char *body, size_t size, size_t *frame_size);
