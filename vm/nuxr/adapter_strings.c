#include "vm/nuxr/adapter_strings.h"

#include "base/memory.h"
#include "vm/include/nuxr.h"
#include "vm/nuxr/opcodes.h"

static bool *find_pushed_offsets(const uint8_t *image, uint32_t size, uint32_t base) {
    bool *is_pushed = mem_zeroed(size + 1, sizeof *is_pushed);
    char text[NUXR_TEXT_SIZE];
    for (size_t at = 0, length; at < size; at += length) {
        length = nuxr_disassemble(image + at, size - at, text);
        if (image[at] != NUXR_OP_PUSH || length == 1) continue;
        uint32_t operand = 0;
        for (size_t i = 1; i < length; i++) operand = operand << 8 | image[at + i];
        if (operand - base < size) is_pushed[operand - base] = true;
    }
    return is_pushed;
}

// The start of the string whose zero is the byte before `end`, or `end` if there is none.
static uint32_t start_of_string(const uint8_t *image, const bool *is_pushed, uint32_t end) {
    uint32_t start = end - 1;
    while (!is_pushed[start]) {
        if (start == 0 || (image[start - 1] < ' ' && !ascii_is_space((char)image[start - 1]))) return end;
        start--;
    }
    return start;
}

void nuxr_guess_strings(const Machine *machine, SourceMap *strings) {
    uint32_t base = machine_image_start(machine), size = machine_image_end(machine) - base;
    uint8_t *image = mem_alloc(size + 1);
    machine_read_memory(machine, MACHINE_CODE_SPACE, base, image, size);
    bool *is_pushed = find_pushed_offsets(image, size, base);
    // `taken` lags behind `end` over the zeros that pad an image to whole cells.
    for (uint32_t end = size, taken = size; end > 0 && image[end - 1] == 0;) {
        uint32_t start = start_of_string(image, is_pushed, end);
        if (start < end) {
            source_map_add_entry(strings,
                                 source_map_entry(MAP_DATA, base + start, taken - start, (MapSpan){0}));
            end = taken = start;
        } else if (taken < size || size - --end >= NUXR_CELL_SIZE) {
            break;
        }
    }
    free(is_pushed);
    free(image);
}
