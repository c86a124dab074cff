// image.c: the image formats that machines share: plain bytes, and hex.
#include <inttypes.h>

#include "base/decode.h"
#include "base/os/path.h"
#include "vm/machine/build.h"
#include "vm/machine/scanner.h"

enum { HEX_BYTES_IN_LINE = 16 };

// Any bytes are a valid image, so this is only said of text that could never run to its end: it has no
// control character, holds something which is no opcode, and either starts with that or is several words.
static bool is_source_text(Text bytes, uint8_t last_opcode) {
    if (bytes.length == 0 || ((uint8_t)bytes.data[0] < ' ' && !ascii_is_space(bytes.data[0]))) return false;
    Buffer text = {0};
    TextFormat encoding;
    bool is_text = decode_text(bytes, &text, &encoding), has_space = false;
    size_t strays = 0;
    for (size_t i = 0; is_text && i < text.length; i++) {
        uint8_t byte = (uint8_t)text.data[i];
        if (ascii_is_space(text.data[i]))
            has_space = true;
        else if (byte < ' ')
            is_text = false;
        else if (byte > last_opcode && byte <= '~')
            strays++;
    }
    bool starts_with_stray = text.length > 0 && (uint8_t)text.data[0] > last_opcode;
    buffer_free(&text);
    return is_text && (has_space || starts_with_stray) && strays >= 2;
}

static bool is_recognised_by(const MachineType *type, Text bytes) {
    return type && type->ops->recognise_image &&
           type->ops->recognise_image((const uint8_t *)bytes.data, bytes.length);
}

// Gives the file to the kind's candidate, if its bytes start like an image of that machine's.
static void settle_kind(ProgramKind *kind, Text bytes) {
    if (!is_recognised_by(kind->candidate, bytes)) return;
    const MachineType *type = kind->candidate;
    const MachineOps *ops = type->ops;
    for (const MachineFormat *format = ops->formats; format < ops->formats + ops->format_count; format++)
        if (format->ops == kind->format->ops) *kind = (ProgramKind){type, format, NULL};
}

static void check_image(Build *build) {
    const MachineOps *ops = build->program.kind.type->ops;
    if (!ops->check_image || build->errors.count > 0) return;
    const char *problem = ops->check_image((const uint8_t *)build->image.data, build->image.length);
    if (problem) build_file_error(build, "bad-image", "%s", problem);
}

static void read_raw(Build *build) {
    ProgramKind *kind = &build->program.kind;
    Text bytes = build->input;
    // Text may start like an image by chance. But such an image has zeros, by which it could pass for UTF-16.
    bool is_image = (is_recognised_by(kind->type, bytes) || is_recognised_by(kind->candidate, bytes)) &&
                    memchr(bytes.data, 0, bytes.length);
    bool is_text = !is_image && is_source_text(bytes, kind->type->ops->last_opcode);
    if (!is_text) settle_kind(kind, bytes);
    const MachineType *type = kind->type;
    if (!is_text && text_starts_with(bytes, "NUXR") && !is_recognised_by(type, bytes)) {
        build_file_error(build, "later-image", "this is a NUXR image, not an image for %s", type->title);
    } else if (path_has_extension(build->path, ".lux")) {
        build_file_error(
            build, "not-an-image",
            "this is LUX source, not an image; compile it with `luxc`, or run it with `luxc --run`");
    } else if (is_text) {
        if (type->ops->comment)
            build_file_error(build, "not-an-image",
                             "this is source text, not an image for %s; name it *%s to have it assembled",
                             type->title, type->ops->formats[1].extension);
        else
            build_file_error(build, "not-an-image",
                             "this is source text, not an image for %s; if it is LUX, compile it with `luxc`",
                             type->title);
    } else if (bytes.length > type->ops->most_image_bytes) {
        build_file_error(build, "image-too-large", "the image has %zu bytes, and %s takes at most %zu",
                         bytes.length, type->title, type->ops->most_image_bytes);
    } else {
        buffer_add_text(&build->image, bytes);
        check_image(build);
    }
}

static void write_raw(const Program *program, Buffer *out) {
    buffer_append(out, program->image, program->image_size);
}

const FormatOps RAW_IMAGE = {false, read_raw, write_raw};

void image_read_units(Build *build, bool (*parse)(Text word, unsigned unit_bytes, uint64_t *unit),
                      const char *expected) {
    unsigned unit_bytes = build->program.kind.type->unit_bytes;
    Scanner scanner = scanner_start(build, 0, NULL);
    while (scanner_next_line(&scanner)) {
        while (!scanner_at_end(&scanner)) {
            if (scanner_take(&scanner, ",")) continue;
            SourcePlace word = scanner_word(&scanner, ",");
            uint64_t unit;
            if (!parse(build_text(build, word), unit_bytes, &unit)) {
                build_error(build, word, "bad-image", "expected %s, but found %s", expected,
                            build_quote(build, word));
                return;
            }
            build_emit(build, unit, unit_bytes);
            if (!build_check_room(build, word)) return;
        }
    }
}

static bool parse_hex(Text word, unsigned unit_bytes, uint64_t *unit) {
    return word.length == 2 * (size_t)unit_bytes && parse_digits(word, 16, unit) == NUMBER_OK;
}

static void read_hex(Build *build) {
    bool is_bytes = build->program.kind.type->unit_bytes == 1;
    image_read_units(build, parse_hex, is_bytes ? "a byte of 2 hex digits" : "a cell of 4 hex digits");
    settle_kind(&build->program.kind, buffer_text(&build->image));
    check_image(build);
}

static void write_hex(const Program *program, Buffer *out) {
    unsigned unit_bytes = program->kind.type->unit_bytes;
    for (size_t at = 0; at < program->image_size; at += unit_bytes) {
        size_t next = at + unit_bytes;
        buffer_printf(out, "%0*" PRIx64 "%c", 2 * (int)unit_bytes,
                      little_endian_read(program->image + at, unit_bytes),
                      next % HEX_BYTES_IN_LINE == 0 || next == program->image_size ? '\n' : ' ');
    }
}

const FormatOps HEX_IMAGE = {true, read_hex, write_hex};
