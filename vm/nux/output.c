// output.c: the text that OUT writes.
#include "vm/nux/state.h"

enum { LONGEST_TEXT = sizeof "-2147483648" - 1 };

// Both writers fill the buffer backwards from `end`, and give the start.

static char *write_decimal(char *end, int32_t value) {
    uint32_t digits = value < 0 ? 0 - (uint32_t)value : (uint32_t)value;
    do {
        *--end = (char)('0' + digits % 10);
        digits /= 10;
    } while (digits);
    if (value < 0) *--end = '-';
    return end;
}

static char *write_character(char *end, uint32_t code_point) {
    static const uint8_t lead_bits[] = {0x00, 0xC0, 0xE0, 0xF0};
    if (code_point > 0x10FFFF || (code_point >= 0xD800 && code_point <= 0xDFFF)) code_point = 0xFFFD;
    int trailing = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    for (int i = 0; i < trailing; i++, code_point >>= 6) *--end = (char)(0x80 | (code_point & 0x3F));
    *--end = (char)(lead_bits[trailing] | code_point);
    return end;
}

bool nux_print(const Nux *vm, int32_t value, int32_t format) {
    if (!vm->output) return true;
    char text[LONGEST_TEXT];
    char *end = text + sizeof text;
    char *start = format == NUX_FORMAT_CHARACTER ? write_character(end, value) : write_decimal(end, value);
    return vm->output(vm->output_context, start, end - start);
}
