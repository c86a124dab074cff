// header.h: the 80 bytes that start a NUXR file, and where the image after them belongs.
#pragma once

#include "vm/include/nuxr.h"
#include "vm/nuxr/sha256.h"

// `file` is room for the header, and then the image. `sources` is the digest of the sources' digests.
void nuxr_write_header(uint8_t *file, size_t file_size, int32_t version, const Sha256Digest *sources);

typedef struct {
    const uint8_t *bytes; // within the file
    size_t size;
    uint32_t base;
} NuxrImage;

// Whether the file starts with the header's magic, or with the JMP that starts every compiled image.
bool nuxr_recognise_file(const uint8_t *file, size_t size);
// Gives NULL and sets `image`, or else the reason for nuxr_check_file.
const char *nuxr_find_image(const uint8_t *file, size_t size, NuxrImage *image);
