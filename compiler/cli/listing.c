// listing.c: the text of `luxc -S`.
#include "base/utf8.h"
#include "compiler/cli/luxc.h"

// A source line is shown again each time that the code comes back to it, so a huge one is cut.
enum { MOST_LINE_BYTES = 120, MOST_WORD_BYTES = 40 };

typedef struct {
    const Compilation *program;
    const Machine *machine; // holds the image, to decode it
    int address_width;
    const LineIndex *lines;
    StringList paths;
    MapSpan shown; // on the last source line that was shown
    Buffer *out;
} Listing;

static void add_cut(Buffer *out, Text text, size_t most) {
    Text kept = utf8_truncate(text, most);
    report_add_printable(out, kept);
    if (kept.length < text.length) buffer_add_string(out, "…");
}

static void add_heading(Listing *listing, const MapSymbol *symbol) {
    Buffer *out = listing->out;
    if (out->length > 0) buffer_add_char(out, '\n');
    buffer_printf(out, "%s:", symbol->name);
    if (symbol->text) {
        buffer_add_string(out, "  ; ");
        report_add_printable(out, text_of(symbol->text));
    }
    buffer_add_char(out, '\n');
    listing->shown.line = 0;
}

static void add_source_line(Listing *listing, MapSpan span) {
    if (span.line == 0 || (span.line == listing->shown.line && span.file == listing->shown.file)) return;
    listing->shown = span;
    const LineIndex *lines = &listing->lines[span.file];
    buffer_add_string(listing->out, "  ; ");
    report_add_printable(listing->out, text_of(listing->paths.items[span.file]));
    buffer_printf(listing->out, ":%u: ", span.line);
    add_cut(listing->out, text_trim(text_slice(lines->text, line_index_span(lines, span.line - 1))),
            MOST_LINE_BYTES);
    buffer_add_char(listing->out, '\n');
}

// The first line of the text of an entry.
static void add_word(Listing *listing, MapSpan place) {
    const LineIndex *lines = &listing->lines[place.file];
    Span span = {place.byte_offset, place.byte_offset + place.byte_length};
    if (place.end_line > place.line) span.end = line_index_span(lines, place.line - 1).end;
    add_cut(listing->out, text_slice(lines->text, span), MOST_WORD_BYTES);
}

// The first instruction of each word is followed by that word.
static void add_instructions(Listing *listing, const MapEntry *entry) {
    MachineInstruction instruction;
    for (uint32_t at = entry->address; at < entry->address + entry->size; at += instruction.length) {
        machine_disassemble(listing->machine, at, &instruction);
        bool has_word = at == entry->address && entry->span.line != 0;
        buffer_printf(listing->out, has_word ? "  %*u  %-18s; " : "  %*u  %s", listing->address_width, at,
                      instruction.text);
        if (has_word) add_word(listing, entry->span);
        buffer_add_char(listing->out, '\n');
    }
}

static void add_data(Listing *listing, const MapEntry *entry) {
    buffer_printf(listing->out, "  %*u  ; %u byte%s", listing->address_width, entry->address, entry->size,
                  entry->size == 1 ? "" : "s");
    if (entry->span.line != 0) {
        buffer_add_string(listing->out, ": ");
        add_word(listing, entry->span);
    } else {
        bool has_loop_stack = machine_type(listing->machine)->has_locals;
        buffer_add_string(listing->out, has_loop_stack ? " of padding" : " of data for loops");
    }
    buffer_add_char(listing->out, '\n');
}

// Blocks are not part of the image, but their addresses are what the code shows.
static void add_blocks(Listing *listing) {
    const SourceMap *map = listing->program->map;
    if (map->block_count > 0) buffer_add_string(listing->out, "\n<cells>:\n");
    for (const MapBlock *block = map->blocks; block && block < map->blocks + map->block_count; block++)
        buffer_printf(listing->out, "  %u  ; %s, %u byte%s\n", block->address, block->name, block->size,
                      block->size == 1 ? "" : "s");
}

void listing_render(const Compilation *program, Buffer *out) {
    const SourceMap *map = program->map;
    Machine *machine = machine_new(compilation_machine(program), (const uint8_t *)program->image.data,
                                   program->image.length, NULL, NULL);
    if (!machine) abort(); // out of memory, which ends the process everywhere
    int width = snprintf(NULL, 0, "%u", machine_image_end(machine));
    Listing listing = {.program = program,
                       .machine = machine,
                       .address_width = width > 6 ? width : 6,
                       .lines = program->lines.items,
                       .out = out};
    vec_reserve(&listing.paths, map->file_count);
    for (uint32_t i = 0; i < map->file_count; i++)
        vec_push(&listing.paths, problems_display_path(&program->problems, map->files[i].path));

    for (uint32_t i = 0; i < map->entry_count; i++) {
        const MapEntry *entry = &map->entries[i];
        const MapSymbol *symbol = source_map_symbol_at(map, entry->address);
        if (symbol) add_heading(&listing, symbol);
        bool is_string = entry->kind == MAP_DATA && entry->span.line != 0;
        if (is_string && entry[-1].kind != MAP_DATA) add_heading(&listing, &(MapSymbol){.name = "<strings>"});
        if (!is_string) add_source_line(&listing, entry->span);
        (entry->kind == MAP_DATA ? add_data : add_instructions)(&listing, entry);
    }
    add_blocks(&listing);
    machine_free(machine);
    string_list_free(&listing.paths);
}
