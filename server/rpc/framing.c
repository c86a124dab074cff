#include "server/rpc/framing.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

static const char LENGTH_FIELD[] = "Content-Length:";
enum { LENGTH_FIELD_SIZE = sizeof LENGTH_FIELD - 1, MAX_LENGTH_DIGITS = 18 };

typedef struct {
    size_t size; // through the empty line; 0 if that has not arrived
    bool has_length;
    uint64_t body_size;
} FrameHeader;

static bool starts_with_length_field(const char *at, const char *end) {
    return end - at >= LENGTH_FIELD_SIZE && strncasecmp(at, LENGTH_FIELD, LENGTH_FIELD_SIZE) == 0;
}

static const char *skip_blanks(const char *at, const char *end) {
    while (at < end && (*at == ' ' || *at == '\t' || *at == '\r')) at++;
    return at;
}

static bool parse_length(const char *at, const char *end, uint64_t *length) {
    const char *digits = at = skip_blanks(at, end);
    *length = 0;
    while (at < end && *at >= '0' && *at <= '9' && at - digits < MAX_LENGTH_DIGITS)
        *length = *length * 10 + (uint64_t)(*at++ - '0');
    return at > digits && skip_blanks(at, end) == end;
}

static FrameHeader parse_header(const char *start, size_t available) {
    FrameHeader header = {0};
    const char *end = start + (available < FRAME_MAX_HEADER_BYTES ? available : FRAME_MAX_HEADER_BYTES);
    for (const char *line = start, *newline; (newline = memchr(line, '\n', end - line)); line = newline + 1) {
        if (skip_blanks(line, newline) == newline) {
            header.size = newline + 1 - start;
            break;
        }
        if (starts_with_length_field(line, newline))
            header.has_length = parse_length(line + LENGTH_FIELD_SIZE, newline, &header.body_size);
    }
    return header;
}

// Passes over whatever cannot start a header. False if more input is needed first.
static bool find_header(FrameReader *reader) {
    size_t available = reader->pending.length - reader->consumed;
    size_t skipped = reader->bytes_to_skip < available ? reader->bytes_to_skip : available;
    reader->consumed += skipped;
    reader->bytes_to_skip -= skipped;
    if (skipped == available) return false;

    const char *at = reader->pending.data + reader->consumed;
    const char *end = reader->pending.data + reader->pending.length;
    while (at < end && (*at == '\r' || *at == '\n')) at++;
    while (reader->seeks_header && end - at >= LENGTH_FIELD_SIZE) {
        if (starts_with_length_field(at, end))
            reader->seeks_header = false;
        else
            at++;
    }
    reader->consumed = at - reader->pending.data;
    return at < end && !reader->seeks_header;
}

static FrameStatus malformed(MessageFrame *frame, const char *reason) {
    *frame = (MessageFrame){reason, strlen(reason)};
    return FRAME_MALFORMED;
}

FrameStatus frame_reader_next(FrameReader *reader, MessageFrame *frame) {
    if (!find_header(reader)) return FRAME_INCOMPLETE;
    const char *start = reader->pending.data + reader->consumed;
    size_t available = reader->pending.length - reader->consumed;
    FrameHeader header = parse_header(start, available);
    if (header.size == 0 && available < FRAME_MAX_HEADER_BYTES) return FRAME_INCOMPLETE;

    if (header.size == 0) {
        reader->consumed += FRAME_MAX_HEADER_BYTES;
        reader->seeks_header = true;
        return malformed(frame, "the message's header is longer than the limit of 8 KiB");
    }
    if (!header.has_length) {
        // The next real header may be inside this one, after the tail of a body whose length was wrong.
        reader->consumed += 1;
        reader->seeks_header = true;
        return malformed(frame, "the message's header has no valid Content-Length");
    }
    if (header.body_size > FRAME_MAX_BODY_BYTES) {
        reader->bytes_to_skip = header.size + header.body_size;
        return malformed(frame, "the message is larger than the limit of 128 MiB");
    }
    if (available - header.size < header.body_size) return FRAME_INCOMPLETE;
    *frame = (MessageFrame){start + header.size, header.body_size};
    reader->consumed += header.size + header.body_size;
    return FRAME_BODY;
}

void frame_reader_push(FrameReader *reader, const char *bytes, size_t size) {
    if (reader->consumed > 0) {
        // A fresh buffer, so that one large message does not hold its memory for good.
        Buffer rest = {0};
        buffer_append(&rest, reader->pending.data + reader->consumed,
                      reader->pending.length - reader->consumed);
        buffer_free(&reader->pending);
        reader->pending = rest;
        reader->consumed = 0;
    }
    buffer_append(&reader->pending, bytes, size);
}

void frame_reader_free(FrameReader *reader) {
    buffer_free(&reader->pending);
}

char *frame_encode(const char *body, size_t size, size_t *frame_size) {
    char header[64];
    size_t header_size = snprintf(header, sizeof header, "%s %zu\r\n\r\n", LENGTH_FIELD, size);
    *frame_size = header_size + size;
    char *frame = mem_alloc(*frame_size);
    memcpy(frame, header, header_size);
    memcpy(frame + header_size, body, size);
    return frame;
}
