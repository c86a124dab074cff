// output.c: the text that OUT writes.
#include "vm/nux/state.h"

static size_t write_decimal(int32_t value, char *text) {
    uint32_t digits = value < 0 ? 0 - (uint32_t)value : (uint32_t)value;
    size_t sign = value < 0, length = sign + 1;
    for (uint64_t limit = 10; limit <= digits; limit *= 10) length++;
    text[0] = '-';
    for (size_t i = length; i > sign; digits /= 10) text[--i] = (char)('0' + digits % 10);
    return length;
}

static size_t write_character(uint32_t code_point, char *text) {
    static const uint8_t lead_bits[] = {0x00, 0xC0, 0xE0, 0xF0};
    if (code_point > 0x10FFFF || (code_point >= 0xD800 && code_point <= 0xDFFF)) code_point = 0xFFFD;
    size_t last = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    for (size_t i = last; i > 0; i--, code_point >>= 6) text[i] = (char)(0x80 | (code_point & 0x3F));
    text[0] = (char)(lead_bits[last] | code_point);
    return last + 1;
}

size_t nux_format_output(int32_t value, int32_t format, char text[LONGEST_OUTPUT]) {
    return format == NUX_FORMAT_CHARACTER ? write_character(value, text) : write_decimal(value, text);
}

bool nux_send_output(const Nux *vm, const char *text, size_t length) {
    return !vm->output || length == 0 || vm->output(vm->output_context, text, length);
}
