#include "server/debug/values.h"

#include <errno.h>
#include <inttypes.h>

#include "base/utf8.h"
#include "vm/machine/listing.h"

// Larger numbers are seldom meant as characters, and a letter from a far script would only distract.
enum { LAST_SHOWN_CHARACTER = 0xFF };

enum { SHOWN_STACK_VALUES = 32 };

// ---- Cells

MachineSlot cell_slot(const MachineType *type, Cell cell) {
    switch (cell.kind) {
    case CELL_STACK: return type->stacks[cell.which];
    case CELL_REGISTER: return type->registers[cell.which];
    case CELL_MEMORY: break;
    }
    MachineValueKind kind = type->stack_count ? type->stacks[MACHINE_DATA_STACK].kind : MACHINE_SIGNED;
    if (type->cell_bytes == 1) kind = MACHINE_UNSIGNED;
    return (MachineSlot){type->spaces[cell.which].name, type->cell_bytes * 8, kind};
}

static uint64_t low_bits(int64_t value, unsigned bits) {
    return bits < 64 ? (uint64_t)value & ((UINT64_C(1) << bits) - 1) : (uint64_t)value;
}

static unsigned shift_of_byte(const MachineType *type, unsigned index) {
    return 8 * (type->big_endian ? type->cell_bytes - 1 - index : index);
}

static int64_t read_memory_cell(const Machine *machine, Cell cell) {
    const MachineType *type = machine_type(machine);
    uint8_t bytes[sizeof(uint64_t)] = {0};
    machine_read_memory(machine, cell.which, cell.offset, bytes, type->cell_bytes);
    uint64_t bits = 0;
    for (unsigned i = 0; i < type->cell_bytes; i++) bits |= (uint64_t)bytes[i] << shift_of_byte(type, i);
    MachineSlot slot = cell_slot(type, cell);
    uint64_t sign = slot.kind == MACHINE_SIGNED ? low_bits(-1, slot.bits) / 2 + 1 : 0;
    return (int64_t)((bits ^ sign) - sign);
}

int64_t cell_read(const Machine *machine, Cell cell) {
    switch (cell.kind) {
    case CELL_STACK: return machine_stack_value(machine, cell.which, cell.offset);
    case CELL_REGISTER: return machine_register(machine, cell.which);
    case CELL_MEMORY: break;
    }
    return read_memory_cell(machine, cell);
}

static bool write_memory_cell(Machine *machine, Cell cell, int64_t value) {
    const MachineType *type = machine_type(machine);
    if (cell.offset + type->cell_bytes > machine_memory_size(machine, cell.which)) return false;
    uint8_t bytes[sizeof(uint64_t)];
    for (unsigned i = 0; i < type->cell_bytes; i++) bytes[i] = (uint64_t)value >> shift_of_byte(type, i);
    return machine_write_memory(machine, cell.which, cell.offset, bytes, type->cell_bytes) > 0;
}

// As a signed number or as an unsigned one.
static bool fits(int64_t value, unsigned bits) {
    return bits >= 64 || (value < 0 ? ~value >> (bits - 1) : value >> bits) == 0;
}

bool cell_write(Machine *machine, Cell cell, int64_t value) {
    unsigned bits = cell_slot(machine_type(machine), cell).bits;
    if (!fits(value, bits)) return false;
    switch (cell.kind) {
    case CELL_STACK: machine_set_stack_value(machine, cell.which, cell.offset, value); return true;
    case CELL_REGISTER: return machine_set_register(machine, cell.which, (int64_t)low_bits(value, bits));
    case CELL_MEMORY: break;
    }
    return write_memory_cell(machine, cell, value);
}

// ---- Text

static void add_character(int64_t value, Buffer *out) {
    bool is_control = value < ' ' || (value > '~' && value <= 0xA0);
    if (value == '\n' || value == '\t') {
        buffer_printf(out, ", '\\%c'", value == '\n' ? 'n' : 't');
    } else if (!is_control && value <= LAST_SHOWN_CHARACTER) {
        buffer_add_string(out, ", '");
        buffer_add_code_point(out, (uint32_t)value);
        buffer_add_char(out, '\'');
    }
}

void value_add(const Target *target, MachineSlot slot, int64_t value, Buffer *out) {
    listing_add_value(&slot, value, out);
    const char *quotation = slot.kind == MACHINE_ADDRESS ? NULL : target_quotation_at(target, value);
    if (quotation) {
        buffer_printf(out, " %s", quotation);
        return;
    }
    if (slot.bits == 1) return;
    buffer_printf(out, " (0x%" PRIX64, low_bits(value, slot.bits));
    const char *name = slot.kind == MACHINE_ADDRESS ? source_map_name_at(target->map, (uint32_t)value) : NULL;
    if (name) buffer_printf(out, ", in %s", name);
    if (slot.kind != MACHINE_ADDRESS) add_character(value, out);
    buffer_add_char(out, ')');
}

void value_add_stack(const Machine *machine, Buffer *out) {
    buffer_add_char(out, '[');
    listing_add_stack(machine, SHOWN_STACK_VALUES, out);
    buffer_add_char(out, ']');
}

static bool parse_character(Text text, int64_t *value) {
    if (text.length < 3 || text.data[0] != '\'' || text.data[text.length - 1] != '\'') return false;
    uint32_t code_point;
    if (utf8_decode(text, 1, &code_point) != text.length - 2) return false;
    *value = code_point;
    return true;
}

bool value_parse(const char *text, int64_t *value) {
    Text trimmed = text_trim(text_of(text));
    if (parse_character(trimmed, value)) return true;
    bool is_negative = trimmed.data[0] == '-';
    const char *digits = trimmed.data + is_negative;
    if (!ascii_is_digit(digits[0])) return false;
    char *end;
    errno = 0;
    uint64_t size = strtoull(digits, &end, ascii_lower(digits[1]) == 'x' ? 16 : 10);
    if (errno != 0 || (is_negative && size > (uint64_t)INT64_MAX + 1)) return false;
    *value = (int64_t)(is_negative ? 0 - size : size);
    Text rest = text_trim(text_of(end));
    return rest.length == 0 || (text_starts_with(rest, "(") && text_ends_with(rest, ")"));
}

// ---- Names

// Takes the last of the names, which stand between single spaces.
static Text take_last_name(Text *names) {
    size_t start = names->length;
    while (start > 0 && names->data[start - 1] != ' ') start--;
    Text name = {names->data + start, names->length - start};
    names->length = start > 0 ? start - 1 : 0;
    return name;
}

static Text slot_names_now(const Target *target, const Machine *machine) {
    const MapEntry *entry = source_map_stop_at(target->map, machine_pc(machine));
    return text_of(entry && entry->slot_names ? entry->slot_names : "");
}

Text value_slot_name(const Target *target, const Machine *machine, size_t distance) {
    Text names = slot_names_now(target, machine);
    for (size_t i = 0; i < distance && names.length > 0; i++) take_last_name(&names);
    Text name = take_last_name(&names);
    return text_is(name, "?") ? text_of("") : name;
}

bool value_label_cell(const Target *target, const MapSymbol *label, Cell *cell) {
    const MapEntry *entry =
        label->kind == MAP_LABEL ? source_map_entry_at(target->map, label->address) : NULL;
    *cell = (Cell){CELL_MEMORY, MACHINE_CODE_SPACE, (uint64_t)label->address * target->type->unit_bytes};
    return entry && entry->kind == MAP_DATA;
}

bool value_find(const Target *target, const Machine *machine, Text name, Cell *cell) {
    Text names = slot_names_now(target, machine);
    for (size_t above = machine_stack_depth(machine, MACHINE_DATA_STACK); above > 0 && names.length;
         above--) {
        *cell = (Cell){CELL_STACK, MACHINE_DATA_STACK, above - 1};
        if (text_equal_fold(take_last_name(&names), name) && !text_is(name, "?")) return true;
    }
    for (size_t i = 0; i < target->type->register_count; i++) {
        *cell = (Cell){CELL_REGISTER, i, 0};
        if (text_is_fold(name, target->type->registers[i].name)) return true;
    }
    for (uint32_t i = 0; i < target->map->symbol_count; i++) {
        const MapSymbol *symbol = &target->map->symbols[i];
        if (text_is(name, symbol->name) && value_label_cell(target, symbol, cell)) return true;
    }
    return false;
}
