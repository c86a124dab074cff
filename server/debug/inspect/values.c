#include "server/debug/inspect/values.h"

#include <errno.h>
#include <inttypes.h>

#include "base/utf8.h"
#include "server/debug/inspect/pointers.h"
#include "vm/machine/listing.h"

// Larger numbers are seldom meant as characters, and a letter from a far script would only distract.
enum { LAST_SHOWN_CHARACTER = 0xFF };

enum { SHOWN_STACK_VALUES = 32 };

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

// Leaves `out` as it was if the value points at nothing.
static bool add_meaning(const Target *target, const Machine *machine, int64_t value, const char *before,
                        Buffer *out) {
    size_t length = out->length;
    buffer_add_string(out, before);
    bool is_pointer = pointer_add_meaning(target, machine, value, out);
    if (!is_pointer) buffer_truncate(out, length);
    return is_pointer;
}

void value_add(const Target *target, const Machine *machine, MachineSlot slot, int64_t value, Buffer *out) {
    listing_add_value(&slot, value, out);
    const char *quotation = slot.kind == MACHINE_ADDRESS ? NULL : target_quotation_at(target, machine, value);
    if (quotation) {
        buffer_printf(out, " %s", quotation);
        return;
    }
    if (slot.bits == 1) return;
    buffer_printf(out, " (0x%" PRIX64, low_bits(value, slot.bits));
    const char *name = slot.kind == MACHINE_ADDRESS ? source_map_name_at(target->map, (uint32_t)value) : NULL;
    if (name) buffer_printf(out, ", in %s", name);
    if (slot.kind != MACHINE_ADDRESS && !add_meaning(target, machine, value, ", ", out))
        add_character(value, out);
    buffer_add_char(out, ')');
}

void value_add_briefly(const Target *target, const Machine *machine, MachineSlot slot, int64_t value,
                       Buffer *out) {
    listing_add_value(&slot, value, out);
    if (add_meaning(target, machine, value, " (", out)) buffer_add_char(out, ')');
}

static void add_stack_with_meanings(const Target *target, const Machine *machine, Buffer *out) {
    size_t depth = machine_stack_depth(machine, MACHINE_DATA_STACK);
    size_t first = depth > SHOWN_STACK_VALUES ? depth - SHOWN_STACK_VALUES : 0;
    if (first > 0) buffer_add_string(out, "...");
    for (size_t i = first; i < depth; i++) {
        if (i > 0) buffer_add_char(out, ' ');
        value_add_briefly(target, machine, target->type->stacks[MACHINE_DATA_STACK],
                          machine_stack_value(machine, MACHINE_DATA_STACK, i), out);
    }
}

void value_add_stack(const Target *target, const Machine *machine, Buffer *out) {
    buffer_add_char(out, '[');
    if (target->type->has_pointers)
        add_stack_with_meanings(target, machine, out);
    else
        listing_add_stack(machine, SHOWN_STACK_VALUES, out);
    buffer_add_char(out, ']');
}

char *value_describe_fault(const MachineFault *fault) {
    return fault->detail.text[0] ? mem_printf("%s: %s", fault->name, fault->detail.text)
                                 : mem_string(fault->name);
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

Text value_take_last_name(Text *names) {
    size_t start = names->length;
    while (start > 0 && names->data[start - 1] != ' ') start--;
    Text name = {names->data + start, names->length - start};
    names->length = start > 0 ? start - 1 : 0;
    return name;
}

bool value_label_cell(const Target *target, const MapSymbol *label, Cell *cell) {
    const MapEntry *entry =
        label->kind == MAP_LABEL ? source_map_entry_at(target->map, label->address) : NULL;
    *cell = (Cell){CELL_MEMORY, MACHINE_CODE_SPACE, (uint64_t)label->address * target->type->unit_bytes};
    return entry && entry->kind == MAP_DATA;
}

bool value_find(const Target *target, Text name, Cell *cell) {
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
