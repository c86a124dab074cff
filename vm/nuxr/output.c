// output.c: the text that OUT writes.
#include <string.h>

#include "vm/nuxr/state.h"

static size_t format_decimal(int32_t value, char text[LONGEST_OUTPUT]) {
    char digits[LONGEST_OUTPUT], *first = digits + sizeof digits;
    uint32_t rest = value < 0 ? 0 - (uint32_t)value : (uint32_t)value;
    do *--first = (char)('0' + rest % 10);
    while (rest /= 10);
    if (value < 0) *--first = '-';
    size_t length = (size_t)(digits + sizeof digits - first);
    memcpy(text, first, length);
    return length;
}

size_t nuxr_format_output(int32_t value, int32_t format, char text[LONGEST_OUTPUT]) {
    if (format == NUXR_FORMAT_DECIMAL) return format_decimal(value, text);
    text[0] = (char)(uint8_t)value;
    return format == NUXR_FORMAT_BYTE;
}

bool nuxr_send_output(const Nuxr *vm, const char *text, size_t length) {
    return !vm->output || length == 0 || vm->output(vm->output_context, text, length);
}
