#include "vm/nuxr/header.h"

#include <string.h>

#include "vm/nuxr/opcodes.h"

// Where each field starts. Numbers are big-endian.
enum { VERSION_AT = 4, DIGEST_AT = 8, LENGTH_AT = 40, RESERVED_AT = 44, SOURCES_AT = 48 };

static const uint8_t MAGIC[] = {'N', 'U', 'X', 'R'};

static bool has_magic(const uint8_t *file, size_t size) {
    return size >= sizeof MAGIC && memcmp(file, MAGIC, sizeof MAGIC) == 0;
}

// Of the whole file, as if the digest's own field were zero.
static Sha256Digest digest_of_file(const uint8_t *file, size_t size) {
    Sha256 hash = sha256_start();
    sha256_add(&hash, file, DIGEST_AT);
    sha256_add(&hash, &(Sha256Digest){{0}}, sizeof(Sha256Digest));
    sha256_add(&hash, file + LENGTH_AT, size - LENGTH_AT);
    return sha256_finish(&hash);
}

void nuxr_write_header(uint8_t *file, size_t file_size, int32_t version, const Sha256Digest *sources) {
    memcpy(file, MAGIC, sizeof MAGIC);
    nuxr_write_cell(file + VERSION_AT, (uint32_t)version);
    nuxr_write_cell(file + LENGTH_AT, (uint32_t)(file_size - NUXR_HEADER_SIZE));
    nuxr_write_cell(file + RESERVED_AT, 0);
    memcpy(file + SOURCES_AT, sources->bytes, sizeof sources->bytes);
    Sha256Digest digest = digest_of_file(file, file_size);
    memcpy(file + DIGEST_AT, digest.bytes, sizeof digest.bytes);
}

static const char *check_fields(const uint8_t *file, size_t size) {
    if (size < NUXR_HEADER_SIZE) return "the file ends inside its NUXR header, which takes 80 bytes";
    if ((int32_t)nuxr_read_cell(file + VERSION_AT) < NUXR_LEAST_VERSION)
        return "the version in the NUXR header is below 399000";
    if (nuxr_read_cell(file + LENGTH_AT) != size - NUXR_HEADER_SIZE)
        return "the length in the NUXR header is not that of the image, so the file was cut short or added "
               "to";
    if (nuxr_read_cell(file + RESERVED_AT) != 0) return "the reserved field in the NUXR header is not zero";
    return NULL;
}

// No field records the base, but a compiled image starts with a jump to somewhere within itself.
static uint32_t infer_base(const uint8_t *image, size_t size) {
    if (size < 1 + NUXR_CELL_SIZE || image[0] != NUXR_OP_JMP) return NUXR_GRAPHICAL_BASE;
    uint32_t target = nuxr_read_cell(image + 1);
    bool fits_headless = target - NUXR_HEADLESS_BASE < size,
         fits_graphical = target - NUXR_GRAPHICAL_BASE < size;
    return fits_headless && !fits_graphical ? NUXR_HEADLESS_BASE : NUXR_GRAPHICAL_BASE;
}

bool nuxr_recognise_file(const uint8_t *file, size_t size) {
    return has_magic(file, size) || (size > 0 && file[0] == NUXR_OP_JMP);
}

const char *nuxr_find_image(const uint8_t *file, size_t size, NuxrImage *image) {
    bool has_header = has_magic(file, size);
    const char *problem = has_header ? check_fields(file, size) : NULL;
    if (problem) return problem;
    *image = has_header ? (NuxrImage){file + NUXR_HEADER_SIZE, size - NUXR_HEADER_SIZE, 0}
                        : (NuxrImage){file, size, 0};
    image->base = infer_base(image->bytes, image->size);
    if (image->size > NUXR_MEMORY_SIZE - image->base)
        return "the image does not fit between its base and the end of the 16 MiB of memory";
    if (has_header && memcmp(digest_of_file(file, size).bytes, file + DIGEST_AT, sizeof(Sha256Digest)) != 0)
        return "the digest in the NUXR header does not match, so the file is damaged or was edited";
    return NULL;
}
