// memory.c: the requests that read and write memory, as bytes and as instructions.
#include "server/dap/addresses.h"
#include "server/dap/base64.h"
#include "server/dap/handlers.h"
#include "server/dap/sources.h"
#include "server/debug/disassembly.h"
#include "vm/machine/listing.h"

// Hex editors ask for 128 KB at a time.
enum { MAX_READ_BYTES = 4 * 1024 * 1024 };

static bool read_reference(const Adapter *adapter, Request *request, Address *address) {
    bool is_valid = address_read(request->arguments, "memoryReference", address) &&
                    address->space < adapter->launch.target->type->space_count;
    if (!is_valid) request_fail(request, "That is not an address of this machine.");
    return is_valid;
}

void handle_read_memory(Adapter *adapter, Request *request) {
    Address address;
    if (!read_reference(adapter, request, &address)) return;
    int64_t count = json_integer(request->arguments, "count", 0);
    if (count > UINT32_MAX) count = UINT32_MAX; // no memory is larger
    if (address.offset < 0) count += address.offset, address.offset = 0;
    size_t wanted = count < 0 ? 0 : count < MAX_READ_BYTES ? (size_t)count : MAX_READ_BYTES;

    uint8_t *bytes = mem_alloc(wanted + 1);
    size_t length = machine_read_memory(debugger_machine(adapter->launch.debugger), address.space,
                                        address.offset, bytes, wanted);
    Buffer data = {0};
    base64_encode((Text){(const char *)bytes, length}, &data);
    address_add(request->body, "address", address);
    json_add_string(request->body, "data", buffer_string(&data));
    // Without this, VS Code shows zeros past the end.
    if (length < wanted) json_add_integer(request->body, "unreadableBytes", count - (int64_t)length);
    buffer_free(&data);
    free(bytes);
}

static void write_bytes(Adapter *adapter, Request *request, Address address, Text bytes) {
    Machine *machine = debugger_machine(adapter->launch.debugger);
    const MachineSpace *space = &machine_type(machine)->spaces[address.space];
    int64_t room = (int64_t)machine_memory_size(machine, address.space) - address.offset;
    bool may_be_partial = json_bool(request->arguments, "allowPartial", false);
    if (!space->writable) {
        request_fail(request, "%s is read-only.", space->name);
    } else if (address.offset < 0 || ((int64_t)bytes.length > room && !may_be_partial)) {
        request_fail(request, "That reaches outside %s.", space->name);
    } else {
        size_t written = machine_write_memory(machine, address.space, address.offset,
                                              (const uint8_t *)bytes.data, bytes.length);
        if (written == 0 && bytes.length > 0 && room > 0) request_fail(request, "The image is read-only.");
        json_add_integer(request->body, "bytesWritten", (int64_t)written);
        if (written > 0) adapter_note_edit(adapter);
    }
}

void handle_write_memory(Adapter *adapter, Request *request) {
    Address address;
    if (!read_reference(adapter, request, &address)) return;
    const char *data = json_string(request->arguments, "data");
    Buffer bytes = {0};
    if (data && base64_decode(text_of(data), &bytes))
        write_bytes(adapter, request, address, buffer_text(&bytes));
    else
        request_fail(request, "`data` is not base64.");
    buffer_free(&bytes);
}

// ---- Disassembly

static void add_bytes(const Machine *machine, Address address, size_t length, cJSON *described) {
    Buffer text = {0};
    uint8_t byte;
    for (size_t i = 0;
         i < length && machine_read_memory(machine, address.space, address.offset + i, &byte, 1); i++)
        buffer_printf(&text, i ? " %02X" : "%02X", byte);
    json_add_string(described, "instructionBytes", buffer_string(&text));
    buffer_free(&text);
}

// The word that an instruction's last operand is the address of, or NULL.
static const MapSymbol *find_operand_symbol(const Target *target, const MachineInstruction *instruction) {
    const char *operand = strrchr(instruction->text, ' ');
    int64_t value;
    if (!target->has_words || !operand || !value_parse(operand, &value) || value <= 0 || value >= MAP_NONE)
        return NULL;
    return source_map_symbol_at(target->map, (uint32_t)value);
}

static void add_instruction(Adapter *adapter, Row row, cJSON *described) {
    const Target *target = adapter->launch.target;
    const Machine *machine = debugger_machine(adapter->launch.debugger);
    Address address = address_of_code(target->type, row.address);
    address_add(described, "address", address);
    MachineInstruction instruction;
    if (!row.is_code || !listing_decode(machine, target->map, (uint32_t)row.address, &instruction)) {
        json_add_string(described, "instruction", "");
        json_add_string(described, "presentationHint", "invalid");
        return;
    }
    const MapEntry *entry = source_map_entry_at(target->map, (uint32_t)row.address);
    const MapSymbol *callee =
        entry && entry->kind == MAP_CALL ? find_operand_symbol(target, &instruction) : NULL;
    if (callee)
        json_add_format(described, "instruction", "%s  ; %s", instruction.text, callee->name);
    else
        json_add_string(described, "instruction", instruction.text);
    add_bytes(machine, address, (size_t)instruction.length * target->type->unit_bytes, described);

    const MapSymbol *symbol = source_map_symbol_at(target->map, (uint32_t)row.address);
    if (symbol)
        json_add_format(described, "symbol", "%s%s", symbol->name,
                        symbol->kind == MAP_QUOTATION ? " […]" : "");
    // A listing's line would only repeat the instruction.
    if (!entry || entry->span.line == 0 || target->sources.items[entry->span.file].kind == SOURCE_LISTING)
        return;
    json_add(described, "location", sources_describe(adapter, entry->span.file));
    sources_add_range(adapter, described, entry->span);
}

void handle_disassemble(Adapter *adapter, Request *request) {
    Address address;
    if (!read_reference(adapter, request, &address)) return;
    int64_t count = json_integer(request->arguments, "instructionCount", 0);
    int64_t skip = json_integer(request->arguments, "instructionOffset", 0);
    if (address.space != MACHINE_CODE_SPACE) {
        request_fail(request, "There is no code at that address.");
        return;
    }
    if (count < 0 || count > MAX_DISASSEMBLED) {
        request_fail(request, "`instructionCount` must be from 0 to %d.", MAX_DISASSEMBLED);
        return;
    }
    const Target *target = adapter->launch.target;
    Row *rows = disassembly_rows(target, debugger_machine(adapter->launch.debugger),
                                 address.offset / target->type->unit_bytes, skip, (size_t)count);
    cJSON *list = json_add_array(request->body, "instructions");
    for (int64_t i = 0; i < count; i++) add_instruction(adapter, rows[i], json_add_object(list, NULL));
    free(rows);
}
