// header.h: writes the 80 bytes that start a NUXR file. nuxr_check_file reads them.
#pragma once

#include "vm/include/nuxr.h"
#include "vm/nuxr/sha256.h"

// `file` is room for the header, and then the image. `sources` is the digest of the sources' digests.
void nuxr_write_header(uint8_t *file, size_t file_size, int32_t version, const Sha256Digest *sources);
