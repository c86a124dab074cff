#include "server/debug/inspect/pointers.h"

#include <inttypes.h>

#include "base/utf8.h"
#include "server/debug/inspect/cell.h"

enum { SHOWN_STRING_BYTES = 80, SHOWN_BLOCK_CELLS = 8 };

// One byte more than is shown, to tell whether the string goes on.
typedef struct {
    char bytes[SHOWN_STRING_BYTES + 1];
    size_t length;
} StringStart;

static StringStart read_string(const Machine *machine, uint32_t address, uint32_t end) {
    StringStart start;
    size_t wanted = end - address < sizeof start.bytes ? end - address : sizeof start.bytes;
    size_t length = machine_read_memory(machine, machine_type(machine)->data_space, address,
                                        (uint8_t *)start.bytes, wanted);
    start.length = strnlen(start.bytes, length);
    return start;
}

// The length of the character at `offset` if it can be shown as it is, else 0.
static size_t printable_length(Text text, size_t offset) {
    uint32_t code;
    size_t length = utf8_decode(text, offset, &code);
    bool is_control = code < ' ' || (code > '~' && code < 0xA0);
    // These end the line, or turn the direction of the text around them.
    bool moves_text = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return is_control || moves_text || (code > '~' && length == 1) ? 0 : length;
}

// The string ends at a zero, or before `end`.
static void add_string(const Machine *machine, uint32_t address, uint32_t end, Buffer *out) {
    StringStart start = read_string(machine, address, end);
    Text text = {start.bytes, start.length};
    bool is_cut = text.length > SHOWN_STRING_BYTES;
    text = utf8_truncate(text, SHOWN_STRING_BYTES);
    buffer_add_char(out, '"');
    for (size_t offset = 0, length; offset < text.length; offset += length ? length : 1) {
        char byte = text.data[offset];
        length = printable_length(text, offset);
        if (byte == '"' || byte == '\\') buffer_add_char(out, '\\');
        if (length > 0)
            buffer_append(out, text.data + offset, length);
        else if (byte == '\n' || byte == '\t')
            buffer_add_string(out, byte == '\n' ? "\\n" : "\\t");
        else
            buffer_printf(out, "\\x%02X", (unsigned char)byte);
    }
    buffer_add_string(out, is_cut ? "\"…" : "\"");
}

// Cells are big-endian, so a small number starts with a zero byte and never passes for text.
static bool looks_like_text(const Machine *machine, uint32_t address, uint32_t end) {
    StringStart start = read_string(machine, address, end);
    Text text = {start.bytes, start.length};
    size_t offset = 0, whole = text.length > SHOWN_STRING_BYTES ? text.length - UTF8_LONGEST : text.length;
    while (offset < whole) {
        size_t length = ascii_is_space(text.data[offset]) ? 1 : printable_length(text, offset);
        if (length == 0) return false;
        offset += length;
    }
    return text.length > 0;
}

static int64_t read_cell(const Machine *machine, uint32_t address) {
    return cell_read(machine, (Cell){CELL_MEMORY, machine_type(machine)->data_space, address});
}

void pointer_add_block(const Machine *machine, const MapBlock *block, Buffer *out) {
    uint32_t end = block->address + block->size, cell_bytes = machine_type(machine)->cell_bytes;
    buffer_printf(out, "%" PRIu32 " bytes: ", block->size);
    if (looks_like_text(machine, block->address, end)) {
        add_string(machine, block->address, end, out);
        return;
    }
    uint32_t address = block->address;
    for (int i = 0; i < SHOWN_BLOCK_CELLS && address < end; i++, address += cell_bytes)
        buffer_printf(out, "%s%" PRId64, i ? " " : "", read_cell(machine, address));
    if (address < end) buffer_add_string(out, " …");
}

static void add_place_in_block(const Machine *machine, const MapBlock *block, uint32_t address, Buffer *out) {
    uint32_t end = block->address + block->size, cell_bytes = machine_type(machine)->cell_bytes;
    buffer_add_string(out, block->name);
    if (address > block->address) buffer_printf(out, "+%" PRIu32, address - block->address);
    bool is_aligned = address % cell_bytes == 0;
    // A text that is reached in the middle of a cell has begun in that cell.
    if (block->size > cell_bytes && looks_like_text(machine, address - address % cell_bytes, end)) {
        buffer_add_string(out, " holds ");
        add_string(machine, address, end, out);
    } else if (is_aligned) {
        buffer_printf(out, " holds %" PRId64, read_cell(machine, address));
    }
}

bool pointer_add_meaning(const Target *target, const Machine *machine, int64_t value, Buffer *out) {
    if (!target->type->has_pointers || value <= 0 || value >= MAP_NONE) return false;
    uint32_t address = (uint32_t)value;
    const MapBlock *block = source_map_block_at(target->map, address);
    const MapSymbol *symbol = source_map_symbol_at(target->map, address);
    const char *quotation = target_quotation_at(target, machine, address);
    if (target_has_string_at(target, machine, address))
        add_string(machine, address, machine_image_end(machine), out);
    else if (block)
        add_place_in_block(machine, block, address, out);
    else if (quotation)
        buffer_add_string(out, quotation);
    else if (symbol && symbol->kind == MAP_WORD)
        buffer_printf(out, "$%s", symbol->name);
    else
        return false;
    return true;
}

bool pointer_is_known(const Target *target, const Machine *machine, int64_t value) {
    Buffer meaning = {0};
    bool is_known = pointer_add_meaning(target, machine, value, &meaning);
    buffer_free(&meaning);
    return is_known;
}
