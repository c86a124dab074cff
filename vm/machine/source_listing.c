#include "vm/machine/source_listing.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/report.h"
#include "base/utf8.h"
#include "vm/machine/listing.h"

// A source line is shown again each time that the code comes back to it, so a huge one is cut.
enum { MOST_LINE_BYTES = 120, MOST_WORD_BYTES = 40 };
enum { LEAST_ADDRESS_WIDTH = 6, INSTRUCTION_WIDTH = 18 };

static void add_cut(Buffer *out, Text text, size_t most) {
    Text kept = utf8_truncate(text, most);
    report_add_printable(out, kept);
    if (kept.length < text.length) buffer_add_string(out, "…");
}

// A map that was read from a file may point past the end of its source.
static bool has_source(const SourceListing *listing, const MapEntry *entry) {
    if (!entry || entry->span.line == 0) return false;
    Text text = listing->files[entry->span.file].text;
    return text.data && (uint64_t)entry->span.byte_offset + entry->span.byte_length <= text.length;
}

// The first line of the text of an entry.
static void add_word(const SourceListing *listing, MapSpan span, Buffer *out) {
    Text word = {listing->files[span.file].text.data + span.byte_offset, 0};
    while (word.length < span.byte_length && word.data[word.length] != '\n' && word.data[word.length] != '\r')
        word.length++;
    add_cut(out, word, MOST_WORD_BYTES);
}

// ---- Comments on the operands of LUX's two machines

static bool is_spelled(const Machine *machine, uint32_t *address, const char *text) {
    MachineInstruction instruction;
    if (!machine_disassemble(machine, *address, &instruction)) return false;
    *address += instruction.length;
    return strcmp(instruction.text, text) == 0;
}

static void add_character(uint32_t code, Buffer *out) {
    if (code == '\n' || code == '\t')
        buffer_add_string(out, code == '\n' ? "'\\n'" : "'\\t'");
    else if (code >= ' ' && code <= '~')
        buffer_printf(out, "'%c'", (char)code);
}

// Adds the first characters of the string that starts at `address`, if one does.
static void add_string(const SourceListing *listing, uint32_t address, Buffer *out) {
    const MapEntry *entry = source_map_entry_at(listing->map, address);
    MachineInstruction data;
    if (!entry || entry->kind != MAP_DATA || entry->address != address) return;
    if (listing_decode(listing->machine, listing->map, address, &data) && strchr(data.text, '"'))
        add_cut(out, text_of(strchr(data.text, '"')), MOST_WORD_BYTES);
}

static void add_operand(const SourceListing *listing, uint32_t address, const MachineInstruction *instruction,
                        Buffer *out) {
    const char *space = strchr(instruction->text, ' ');
    if (!space || instruction->is_data || listing_has_assembler(listing->machine)) return;
    uint32_t operand = (uint32_t)strtoll(space, NULL, 10), next = address + instruction->length;
    const MapSymbol *symbol = source_map_symbol_at(listing->map, operand);
    const MapLoop *loop = source_map_loop_at(listing->map, address);
    bool is_push = text_starts_with(text_of(instruction->text), "PUSH ");
    if (is_push && is_spelled(listing->machine, &next, "PUSH 1") &&
        is_spelled(listing->machine, &next, "OUT"))
        add_character(operand, out);
    else if (symbol)
        add_cut(out, text_of(symbol->kind == MAP_QUOTATION && symbol->text ? symbol->text : symbol->name),
                MOST_WORD_BYTES);
    else if (loop && loop->is_counted && loop->cells != MAP_NONE && operand - loop->cells <= sizeof(int32_t))
        buffer_add_string(out, operand == loop->cells ? "rounds left" : "all rounds");
    else if (is_push && listing->map->symbol_count == 0) // the map was made from the image alone
        add_string(listing, operand, out);
}

// The first instruction of each word is followed by that word, which says what its operand is. A
// combinator does not, and of a quotation that spans lines it would show only the start.
void source_listing_add_instruction(const SourceListing *listing, uint32_t address,
                                    const MachineInstruction *instruction, Buffer *out) {
    const MapEntry *entry = source_map_entry_at(listing->map, address);
    bool starts_word = has_source(listing, entry) && entry->address == address && entry->kind != MAP_DATA;
    Buffer operand = {0};
    bool spans_lines = starts_word && entry->span.end_line > entry->span.line;
    if (!starts_word || spans_lines || entry->kind == MAP_COMBINATOR)
        add_operand(listing, address, instruction, &operand);
    if (spans_lines && operand.data && operand.data[0] == '[') starts_word = false;
    buffer_add_string(out, instruction->text);
    if (starts_word || operand.length > 0) {
        int room = INSTRUCTION_WIDTH - (int)strlen(instruction->text);
        buffer_printf(out, "%*s; ", room > 0 ? room : 1, "");
    }
    if (starts_word) add_word(listing, entry->span, out);
    if (starts_word && operand.length > 0) buffer_add_string(out, " → ");
    buffer_add_string(out, buffer_string(&operand));
    buffer_free(&operand);
}

void source_listing_add_title(const SourceListing *listing, const char *name, Buffer *out) {
    report_add_printable(out, text_of(name));
    if (source_map_has_words(listing->map) && !listing_has_assembler(listing->machine))
        buffer_add_string(out, listing->map->is_optimized ? ", -O1" : ", -O0");
}

// ---- Lines

typedef struct {
    const SourceListing *listing;
    bool (*take)(void *context, ListedLine line);
    void *context;
    LineIndex *lines;  // of each file
    bool quotes_lines; // an assembler's line would only repeat its instruction
    int address_width;
    MapSpan shown; // on the last source line that was shown
    Buffer line;
    bool has_begun, is_stopped;
} ListingWriter;

static void end_line_of(ListingWriter *writer, uint32_t address, MapSpan span) {
    ListedLine line = {{buffer_string(&writer->line), writer->line.length}, address, span};
    if (!writer->is_stopped) writer->is_stopped = !writer->take(writer->context, line);
    buffer_truncate(&writer->line, 0);
    writer->has_begun = true;
}

static void end_line(ListingWriter *writer) {
    end_line_of(writer, MAP_NONE, (MapSpan){0});
}

static void write_heading(ListingWriter *writer, const char *name, const char *comment) {
    if (writer->has_begun) end_line(writer);
    report_add_printable(&writer->line, text_of(name));
    buffer_add_string(&writer->line, comment ? ":  ; " : ":");
    if (comment) report_add_printable(&writer->line, text_of(comment));
    end_line(writer);
    writer->shown.line = 0;
}

static void write_source_line(ListingWriter *writer, MapSpan span) {
    const LineIndex *lines = &writer->lines[span.file];
    bool is_shown = span.line == writer->shown.line && span.file == writer->shown.file;
    if (is_shown || !writer->quotes_lines) return;
    writer->shown = span;
    buffer_add_string(&writer->line, "  ; ");
    report_add_printable(&writer->line, text_of(writer->listing->files[span.file].path));
    buffer_printf(&writer->line, ":%u: ", span.line);
    add_cut(&writer->line, text_trim(text_slice(lines->text, line_index_span(lines, span.line - 1))),
            MOST_LINE_BYTES);
    end_line(writer);
}

static void add_address(ListingWriter *writer, uint32_t address) {
    if (listing_writes_hex(machine_type(writer->listing->machine)))
        buffer_printf(&writer->line, "  0x%0*" PRIx32 "  ", writer->address_width - 2, address);
    else
        buffer_printf(&writer->line, "  %*" PRIu32 "  ", writer->address_width, address);
}

static uint32_t write_data(ListingWriter *writer, const MapEntry *entry) {
    const SourceListing *listing = writer->listing;
    bool is_string = entry->span.line != 0;
    if (is_string && (entry == listing->map->entries || entry[-1].kind != MAP_DATA))
        write_heading(writer, "<strings>", NULL);
    add_address(writer, entry->address);
    buffer_printf(&writer->line, "; %u byte%s", entry->size, entry->size == 1 ? "" : "s");
    if (has_source(listing, entry)) {
        buffer_add_string(&writer->line, ": ");
        add_word(listing, entry->span, &writer->line);
    } else if (!is_string) {
        bool has_loop_stack = machine_type(listing->machine)->has_locals;
        buffer_add_string(&writer->line, has_loop_stack ? " of padding" : " of data for loops");
    }
    end_line(writer);
    return entry->address + entry->size;
}

static uint32_t write_instruction(ListingWriter *writer, const MapEntry *entry, uint32_t address) {
    const SourceListing *listing = writer->listing;
    MachineInstruction instruction;
    if (!listing_decode(listing->machine, listing->map, address, &instruction))
        return machine_image_end(listing->machine);
    MapSpan span = has_source(listing, entry) ? entry->span : (MapSpan){0};
    if (span.line != 0) write_source_line(writer, span);
    add_address(writer, address);
    source_listing_add_instruction(listing, address, &instruction, &writer->line);
    end_line_of(writer, address, span);
    return listing_next_address(listing->machine, listing->map, address, instruction.length);
}

static void write_code(ListingWriter *writer) {
    const Machine *machine = writer->listing->machine;
    const SourceMap *map = writer->listing->map;
    // An assembly program may well run its data.
    bool sums_up_data = writer->quotes_lines && !listing_has_assembler(machine);
    for (uint32_t at = machine_image_start(machine);
         at < machine_image_end(machine) && !writer->is_stopped;) {
        const MapEntry *entry = source_map_entry_at(map, at);
        const MapSymbol *symbol = source_map_symbol_at(map, at);
        if (symbol) write_heading(writer, symbol->name, symbol->text);
        bool is_summed_up = sums_up_data && entry && entry->kind == MAP_DATA && entry->address == at &&
                            entry->size <= machine_image_end(machine) - at;
        at = is_summed_up ? write_data(writer, entry) : write_instruction(writer, entry, at);
    }
}

// Blocks are not part of the image, but their addresses are what the code shows.
static void write_blocks(ListingWriter *writer) {
    const SourceMap *map = writer->listing->map;
    if (map->block_count > 0) write_heading(writer, "<cells>", NULL);
    for (uint32_t i = 0; i < map->block_count; i++) {
        const MapBlock *block = &map->blocks[i];
        buffer_printf(&writer->line, "  %u  ; ", block->address);
        report_add_printable(&writer->line, text_of(block->name));
        buffer_printf(&writer->line, ", %u byte%s", block->size, block->size == 1 ? "" : "s");
        end_line(writer);
    }
}

void source_listing_write(const SourceListing *listing, bool (*take)(void *context, ListedLine line),
                          void *context) {
    uint32_t file_count = listing->map->file_count;
    int width = snprintf(NULL, 0, "%" PRIu32, machine_image_end(listing->machine));
    ListingWriter writer = {.listing = listing,
                            .take = take,
                            .context = context,
                            .lines = mem_zeroed(file_count + 1, sizeof *writer.lines),
                            .quotes_lines = source_map_has_words(listing->map),
                            .address_width = width > LEAST_ADDRESS_WIDTH ? width : LEAST_ADDRESS_WIDTH};
    for (uint32_t i = 0; i < file_count; i++)
        if (listing->files[i].text.data) line_index_build(&writer.lines[i], listing->files[i].text);
    write_code(&writer);
    write_blocks(&writer);
    for (uint32_t i = 0; i < file_count; i++) line_index_free(&writer.lines[i]);
    free(writer.lines);
    buffer_free(&writer.line);
}
