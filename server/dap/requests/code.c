// code.c: the requests that show the running code: all of it as a listing, or a window of instructions.
#include <inttypes.h>

#include "base/os/path.h"
#include "server/dap/addresses.h"
#include "server/dap/requests/handlers.h"
#include "server/dap/sources.h"
#include "server/debug/target/disassembly.h"
#include "server/debug/target/listing_map.h"
#include "vm/machine/listing.h"
#include "vm/machine/source_listing.h"

// The caller frees its `files`. A listing that stands in for a source would only repeat the instructions.
static SourceListing listing_of(const Adapter *adapter) {
    const Target *target = adapter->launch.target;
    ListedFile *files = mem_zeroed(target->sources.count + 1, sizeof *files);
    for (uint32_t i = 0; i < target->sources.count; i++) {
        const TargetSource *source = &target->sources.items[i];
        files[i].path = path_name(source->path);
        if (source->kind != SOURCE_LISTING) files[i].text = buffer_text(&source->text);
    }
    return (SourceListing){debugger_machine(adapter->launch.debugger), target->map, files};
}

// ---- The listing

typedef struct {
    Adapter *adapter;
    cJSON *lines;
    size_t count;
    cJSON **sources; // the first description of each file, which later lines refer to
} ListingResponse;

static bool add_line(void *context, ListedLine line) {
    ListingResponse *lines = context;
    cJSON *described = json_add_object(lines->lines, NULL);
    if (lines->count++ == MAX_LISTING_LINES) {
        json_add_format(described, "text", "; The listing ends after %d lines.", MAX_LISTING_LINES);
        return false;
    }
    json_add_text(described, "text", line.text.data, line.text.length);
    if (line.address != MAP_NONE)
        address_add(described, "address", address_of_code(lines->adapter->launch.target->type, line.address));
    if (line.span.line == 0) return true;
    if (!sources_follow(lines->adapter, &line.span)) {
        sources_add_place(lines->adapter, described, "source", line.span);
        return true;
    }
    cJSON **source = &lines->sources[line.span.file];
    if (*source) {
        cJSON_AddItemReferenceToObject(described, "source", *source);
    } else {
        *source = sources_describe(lines->adapter, line.span.file, false);
        json_add(described, "source", *source);
    }
    sources_add_range(lines->adapter, described, line.span);
    return true;
}

void handle_listing(Adapter *adapter, DapRequest *request) {
    sources_refresh_all(adapter);
    SourceListing listing = listing_of(adapter);
    Buffer title = {0};
    source_listing_add_title(&listing, adapter->launch.target->name, &title);
    json_add_string(request->body, "title", buffer_string(&title));
    buffer_free(&title);

    ListingResponse lines = {.adapter = adapter,
                             .lines = json_add_array(request->body, "lines"),
                             .sources = (cJSON **)mem_zeroed(listing.map->file_count + 1, sizeof(cJSON *))};
    source_listing_write(&listing, add_line, &lines);
    free((void *)lines.sources);
    free((void *)listing.files);
}

// ---- Disassembly

static void add_bytes(const Machine *machine, MemoryAddress address, size_t length, cJSON *described) {
    Buffer text = {0};
    uint8_t byte;
    for (size_t i = 0;
         i < length && machine_read_memory(machine, address.space, address.offset + i, &byte, 1); i++)
        buffer_printf(&text, i ? " %02X" : "%02X", byte);
    json_add_string(described, "instructionBytes", buffer_string(&text));
    buffer_free(&text);
}

// VS Code shows a row's address, bytes and text, but never its `symbol`, so the label is in the text too.
// The protocol's addresses count bytes. Where the machine's own do not, the text starts with those.
static void add_text(const SourceListing *listing, uint32_t address, const MachineInstruction *instruction,
                     cJSON *described) {
    Buffer text = {0};
    if (machine_type(listing->machine)->unit_bytes > 1) buffer_printf(&text, "%" PRIu32 "  ", address);
    const MapSymbol *symbol = source_map_symbol_at(listing->map, address);
    if (symbol) {
        const char *mark = symbol->kind == MAP_QUOTATION ? " […]" : "";
        json_add_format(described, "symbol", "%s%s", symbol->name, mark);
        buffer_printf(&text, "%s%s: ", symbol->name, mark);
    }
    source_listing_add_instruction(listing, address, instruction, &text);
    json_add_string(described, "instruction", buffer_string(&text));
    buffer_free(&text);
}

static void add_row(Adapter *adapter, const SourceListing *listing, DisassemblyRow row, cJSON *described) {
    const Target *target = adapter->launch.target;
    MemoryAddress address = address_of_code(target->type, row.address);
    address_add(described, "address", address);
    MachineInstruction instruction;
    if (!row.is_code || !listing_decode(listing->machine, target->map, (uint32_t)row.address, &instruction)) {
        json_add_string(described, "instruction", "");
        json_add_string(described, "presentationHint", "invalid");
        return;
    }
    add_text(listing, (uint32_t)row.address, &instruction, described);
    add_bytes(listing->machine, address, (size_t)instruction.length * target->type->unit_bytes, described);

    const MapEntry *entry = source_map_entry_at(target->map, (uint32_t)row.address);
    if (!entry || entry->span.line == 0 || !listing->files[entry->span.file].text.data) return;
    sources_add_place(adapter, described, "location", entry->span);
}

void handle_disassemble(Adapter *adapter, DapRequest *request) {
    MemoryAddress address;
    if (!address_read_reference(adapter, request, &address)) return;
    int64_t count = json_integer(request->arguments, "instructionCount", 0);
    int64_t skip = json_integer(request->arguments, "instructionOffset", 0);
    if (address.space != MACHINE_CODE_SPACE) {
        dap_fail(request, "There is no code at that address.");
        return;
    }
    if (count < 0 || count > MAX_DISASSEMBLED) {
        dap_fail(request, "`instructionCount` must be from 0 to %d.", MAX_DISASSEMBLED);
        return;
    }
    const Target *target = adapter->launch.target;
    SourceListing listing = listing_of(adapter);
    DisassemblyRow *rows = disassembly_rows(target, listing.machine,
                                            address.offset / target->type->unit_bytes, skip, (size_t)count);
    cJSON *list = json_add_array(request->body, "instructions");
    for (int64_t i = 0; i < count; i++) add_row(adapter, &listing, rows[i], json_add_object(list, NULL));
    free(rows);
    free((void *)listing.files);
}
