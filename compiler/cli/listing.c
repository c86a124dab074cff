// listing.c: the text of `luxc -S`.
#include "base/utf8.h"
#include "compiler/cli/luxc.h"
#include "vm/include/nux.h"

// A source line is shown again each time that the code comes back to it, so a huge one is cut.
enum { MOST_LINE_BYTES = 120, MOST_WORD_BYTES = 40 };

typedef struct {
    const Compilation *program;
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

// The first instruction of each word is followed by that word.
static void add_instructions(Listing *listing, const MapEntry *entry) {
    const Compilation *program = listing->program;
    const uint8_t *code = (const uint8_t *)program->image.data + (entry->address - program->base);
    for (uint32_t at = 0; at < entry->size;) {
        char text[NUX_TEXT_SIZE];
        uint32_t size = (uint32_t)nux_disassemble(code + at, entry->size - at, text);
        bool has_word = at == 0 && entry->span.line != 0;
        buffer_printf(listing->out, has_word ? "  %6u  %-18s; " : "  %6u  %s", entry->address + at, text);
        if (has_word) {
            Span span = {entry->span.byte_offset, entry->span.byte_offset + entry->span.byte_length};
            const LineIndex *lines = &listing->lines[entry->span.file];
            if (entry->span.end_line > entry->span.line)
                span.end = line_index_span(lines, entry->span.line - 1).end;
            add_cut(listing->out, text_slice(lines->text, span), MOST_WORD_BYTES);
        }
        buffer_add_char(listing->out, '\n');
        at += size;
    }
}

void listing_render(const Compilation *program, Buffer *out) {
    const SourceMap *map = program->map;
    Listing listing = {.program = program, .lines = program->lines.items, .out = out};
    vec_reserve(&listing.paths, map->file_count);
    for (uint32_t i = 0; i < map->file_count; i++)
        vec_push(&listing.paths, problems_display_path(&program->problems, map->files[i].path));

    for (uint32_t i = 0; i < map->entry_count; i++) {
        const MapEntry *entry = &map->entries[i];
        const MapSymbol *symbol = source_map_symbol_at(map, entry->address);
        if (symbol) add_heading(&listing, symbol);
        add_source_line(&listing, entry->span);
        if (entry->kind == MAP_DATA)
            buffer_printf(out, "  %6u  ; %u bytes of data for loops\n", entry->address, entry->size);
        else
            add_instructions(&listing, entry);
    }
    string_list_free(&listing.paths);
}
