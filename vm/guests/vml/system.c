// system.c: VML's RAM, its strings and its system calls.
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "vm/guests/vml/vml.h"

enum {
    PRINT_UNSIGNED,
    PRINT_IMAGE_STRING,
    PRINT_BINARY,
    PRINT_HEX,
    PRINT_RAM_STRING,
    READ_LINE,
    PRINT_DOUBLE,
    PRINT_SIGNED,
    READ_FILE,
    WRITE_FILE,
};

enum { LEAST_BINARY_DIGITS = 62 }; // as upstream prints them

static bool is_in_range(Vml *vml, uint64_t address, uint64_t length) {
    return range_fits(address, length, VML_RAM_BYTES) ||
           machine_fail_with(&vml->machine, "address out of range", "0x%" PRIx64 ", where RAM ends at 0x%x",
                             address, VML_RAM_BYTES);
}

bool vml_read_ram(Vml *vml, uint64_t address, uint8_t *bytes, size_t length) {
    if (!is_in_range(vml, address, length)) return false;
    pages_read(&vml->ram, address, bytes, length);
    return true;
}

bool vml_write_ram(Vml *vml, uint64_t address, const void *bytes, size_t length) {
    if (!is_in_range(vml, address, length)) return false;
    pages_write(&vml->ram, address, bytes, length);
    machine_note_store(&vml->machine, address, length);
    return true;
}

bool vml_read_string(Vml *vml, bool is_in_ram, uint64_t address, Buffer *out) {
    uint8_t chunk[256];
    size_t space = is_in_ram ? vml->machine.type->data_space : MACHINE_CODE_SPACE, length;
    for (uint64_t at = address; (length = machine_read_memory(&vml->machine, space, at, chunk, sizeof chunk));
         at += length) {
        const uint8_t *end = memchr(chunk, 0, length);
        buffer_append(out, chunk, end ? (size_t)(end - chunk) : length);
        machine_note_work(&vml->machine, out->length);
        if (end) return true;
    }
    return machine_fail_with(&vml->machine, "address out of range",
                             "no string at 0x%" PRIx64 " ends within %s", address,
                             is_in_ram ? "RAM" : "the image");
}

// `digits` times ten to the `exponent`.
typedef struct {
    uint64_t digits;
    int exponent;
} Decimal;

static bool reads_back(Decimal decimal, double value) {
    char text[40];
    snprintf(text, sizeof text, "%" PRIu64 "e%d", decimal.digits, decimal.exponent);
    return strtod(text, NULL) == value;
}

static Decimal shortest_decimal(double value) {
    for (int decimals = 0;; decimals++) {
        char text[40], *c = text;
        snprintf(text, sizeof text, "%.*e", decimals, value);
        Decimal decimal = {0};
        for (; *c != 'e'; c++)
            if (ascii_is_digit(*c)) decimal.digits = decimal.digits * 10 + (unsigned)(*c - '0');
        decimal.exponent = (int)strtol(c + 1, NULL, 10) - decimals;
        if (reads_back(decimal, value)) return decimal;
        // Doubles lie twice as far apart above a power of two, so rounding up may do where the nearest won't.
        decimal.digits++;
        if (reads_back(decimal, value)) return decimal;
    }
}

static void add_double(Buffer *out, double value) {
    if (signbit(value) && !isnan(value)) buffer_add_char(out, '-');
    if (!isfinite(value)) {
        buffer_add_string(out, isnan(value) ? "NaN" : "inf");
        return;
    }
    Decimal decimal = shortest_decimal(fabs(value));
    size_t decimals = decimal.exponent < 0 ? (size_t)-decimal.exponent : 0;
    buffer_printf(out, "%0*" PRIu64, (int)decimals + 1, decimal.digits);
    if (decimals > 0)
        buffer_replace(out, out->length - decimals, out->length - decimals, text_of("."));
    else
        buffer_add_repeated(out, '0', (size_t)decimal.exponent);
}

static void add_binary(Buffer *out, uint64_t value) {
    buffer_add_string(out, "0b");
    for (int bit = 63; bit >= 0; bit--)
        if (bit < LEAST_BINARY_DIGITS || value >> bit != 0)
            buffer_add_char(out, value >> bit & 1 ? '1' : '0');
}

static bool print(Vml *vml, uint64_t number, uint64_t value, Buffer *text) {
    if (number == PRINT_UNSIGNED)
        buffer_printf(text, "%" PRIu64, value);
    else if (number == PRINT_SIGNED)
        buffer_printf(text, "%" PRId64, (int64_t)value);
    else if (number == PRINT_HEX)
        buffer_printf(text, "0x%016" PRIx64, value);
    else if (number == PRINT_BINARY)
        add_binary(text, value);
    else if (number == PRINT_DOUBLE)
        add_double(text, vml_double(value));
    else if (!vml_read_string(vml, number == PRINT_RAM_STRING, value, text))
        return false;
    machine_output(&vml->machine, text->data, text->length);
    return true;
}

static bool read_line(Vml *vml, uint64_t address, Buffer *line) {
    if (!machine_can_read(&vml->machine, true)) return false;
    while (is_in_range(vml, address, line->length + 1)) {
        int byte = machine_input(&vml->machine);
        if (byte == MACHINE_INPUT_END || byte == '\n')
            return vml_write_ram(vml, address, buffer_string(line), line->length + 1);
        buffer_add_char(line, (char)byte);
    }
    return false;
}

static bool file_error(Vml *vml, const char *detail) {
    return machine_fail_with(&vml->machine, "file error", "%s", detail);
}

static bool read_file(Vml *vml, const char *name, uint64_t address) {
    const MachineHost *host = &vml->machine.host;
    MachineMessage reason = {"files cannot be read here"};
    uint8_t *bytes;
    size_t length;
    if (!is_in_range(vml, address, 0)) return false;
    if (!host->read_file ||
        !host->read_file(host->context, name, VML_RAM_BYTES - address, &bytes, &length, &reason))
        return file_error(vml, reason.text);
    bool stored = vml_write_ram(vml, address, bytes, length);
    free(bytes);
    return stored;
}

static bool write_file(Vml *vml, const char *name, uint64_t address) {
    const MachineHost *host = &vml->machine.host;
    MachineMessage reason = {"files cannot be written here"};
    Buffer content = {0};
    bool written = vml_read_string(vml, true, address, &content);
    if (written &&
        !(host->write_file && host->write_file(host->context, name, (const uint8_t *)buffer_string(&content),
                                               content.length, &reason)))
        written = file_error(vml, reason.text);
    buffer_free(&content);
    return written;
}

static bool use_file(Vml *vml, uint64_t number, const uint64_t arguments[3], Buffer *name) {
    uint64_t space = arguments[0], address = arguments[1];
    if (space > 1) return file_error(vml, "the space of a name must be 0 (the image) or 1 (RAM)");
    return vml_read_string(vml, space == 1, arguments[2], name) &&
           (number == READ_FILE ? read_file : write_file)(vml, buffer_string(name), address);
}

bool vml_system_call(Vml *vml, uint64_t number) {
    if (number > WRITE_FILE)
        return machine_fail_with(&vml->machine, "unknown syscall", "there is no call %" PRIu64, number);
    CellStack *stack = &vml->stacks[MACHINE_DATA_STACK];
    size_t count = number >= READ_FILE ? 3 : 1;
    if (!cell_stack_holds(stack, count, &vml->machine)) return false;

    const uint64_t *arguments = cell_stack_top(stack, count - 1);
    Buffer text = {0};
    bool done = number >= READ_FILE   ? use_file(vml, number, arguments, &text)
                : number == READ_LINE ? read_line(vml, arguments[0], &text)
                                      : print(vml, number, arguments[0], &text);
    buffer_free(&text);
    if (done) stack->cells.count -= count;
    return done;
}
