#include "compiler/format/tables.h"

#include "base/utf8.h"

// A wider gap no longer reads as part of a table, and the cap keeps the output in proportion to the input.
enum { MAX_PADDING = 100 };

// The place of a comment that ends its line, however many tokens come before it.
#define LAST_PLACE UINT32_MAX

// A token that follows a space within a line, and so may belong to a column.
typedef struct {
    uint32_t token, line;
    uint32_t place; // 1 for the line's first cell
    uint32_t row;   // the token that starts the line
    uint32_t width;
    uint32_t old_column, even_column; // as written, and with single spaces
} Cell;

typedef struct {
    const Syntax *syntax;
    Gap *gaps;
    VEC(Cell) cells;
    uint32_t *padding; // by line: the spaces added so far
} Table;

// The column on the screen that `text` reaches if it starts at `column`.
static uint32_t column_after(Text text, uint32_t column, uint32_t tab_width) {
    for (size_t i = 0; i < text.length;) {
        uint32_t c;
        i += utf8_decode(text, i, &c);
        if (c == '\n' || c == '\r') {
            column = 0;
        } else {
            column += c == '\t' ? tab_width - column % tab_width : unicode_width(c);
        }
    }
    return column;
}

static bool has_fixed_width(Text text) {
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '\t' || text.data[i] == '\n' || text.data[i] == '\r') return false;
    }
    return true;
}

static bool is_remark(const Table *table, uint32_t token) {
    const Token *comment = syntax_token(table->syntax, token);
    bool ends_line = token + 1 == table->syntax->tokens.count || table->gaps[token + 1].starts_line;
    return ends_line && token_is_comment(comment) && comment->role != ROLE_STACK_COMMENT;
}

static void add_row(Table *table, uint32_t row, uint32_t tab_width) {
    const Syntax *syntax = table->syntax;
    uint32_t line = line_index_line(&syntax->lines, syntax_token(syntax, row)->start);
    uint32_t old_column = 0, even_column = 0, place = 0;
    for (uint32_t i = row; i == row || (i < syntax->tokens.count && !table->gaps[i].starts_line); i++) {
        Text text = syntax_token_text(syntax, i);
        uint32_t width = column_after(text, 0, tab_width), gap = table->gaps[i].size;
        old_column = column_after(layout_space_before(syntax, i), old_column, tab_width);
        even_column += i == row ? gap * tab_width : gap;
        if (i > row && gap > 0) {
            place = is_remark(table, i) ? LAST_PLACE : place + 1;
            vec_push(&table->cells, (Cell){i, line, place, row, width, old_column, even_column});
        }
        if (!has_fixed_width(text)) return;
        old_column += width;
        even_column += width;
    }
}

static int compare_cells(const void *left, const void *right) {
    const Cell *a = left, *b = right;
    if (a->place != b->place) return a->place < b->place ? -1 : 1;
    return a->line < b->line ? -1 : a->line > b->line;
}

static bool is_number(const Table *table, const Cell *cell) {
    return syntax_token(table->syntax, cell->token)->kind == TOKEN_NUMBER;
}

// Code lines up by chance all the time, so its rows must also start alike and be equally deep.
static bool continues_column(const Table *table, const Cell *above, const Cell *cell) {
    if (cell->place != above->place || cell->line != above->line + 1) return false;
    bool start_alike =
        syntax_token(table->syntax, cell->row)->kind == syntax_token(table->syntax, above->row)->kind &&
        table->gaps[cell->row].size == table->gaps[above->row].size;
    if (cell->place != LAST_PLACE && !start_alike) return false;
    bool end_together = cell->old_column + cell->width == above->old_column + above->width;
    return cell->old_column == above->old_column ||
           (end_together && is_number(table, cell) && is_number(table, above));
}

// How far right of where it was written a cell lands, if only one space goes before it.
static int64_t least_shift(const Table *table, const Cell *cell) {
    return (int64_t)cell->even_column + table->padding[cell->line] - cell->old_column;
}

// Moves the cells as one, as far left as the longest of their lines allows.
static void align_column(Table *table, const Cell *first, const Cell *end) {
    int64_t most = INT64_MIN, least = INT64_MAX;
    bool was_padded = false;
    for (const Cell *cell = first; cell < end; cell++) {
        int64_t shift = least_shift(table, cell);
        if (shift > most) most = shift;
        if (shift < least) least = shift;
        was_padded |= !text_is(layout_space_before(table->syntax, cell->token), " ");
    }
    if (!was_padded || most - least > MAX_PADDING) return;
    for (const Cell *cell = first; cell < end; cell++) {
        uint32_t spaces = (uint32_t)(most - least_shift(table, cell));
        table->gaps[cell->token].size += spaces;
        table->padding[cell->line] += spaces;
    }
}

static bool is_blank(const Syntax *syntax, uint32_t line) {
    return text_trim(text_slice(syntax->text, line_index_span(&syntax->lines, line))).length == 0;
}

// No table goes past a blank line.
static Span widen_to_blank_lines(const Syntax *syntax, Span range) {
    uint32_t first = line_index_line(&syntax->lines, range.start),
             last = line_index_line(&syntax->lines, range.end);
    while (first > 0 && !is_blank(syntax, first)) first--;
    while (last + 1 < syntax->lines.starts.count && !is_blank(syntax, last)) last++;
    return (Span){line_index_span(&syntax->lines, first).start, line_index_span(&syntax->lines, last).end};
}

void tables_align(const Syntax *syntax, Span range, uint32_t tab_width, Gap *gaps) {
    Table table = {syntax, gaps, .padding = mem_zeroed(syntax->lines.starts.count, sizeof *table.padding)};
    range = widen_to_blank_lines(syntax, range);
    for (uint32_t i = syntax_token_from(syntax, range.start), end = syntax_token_from(syntax, range.end);
         i < end; i++) {
        if (gaps[i].starts_line) add_row(&table, i, tab_width);
    }
    // From left to right, since each column pushes the ones after it.
    vec_sort(&table.cells, compare_cells);
    const Cell *cells = table.cells.items;
    for (uint32_t first = 0, end; first < table.cells.count; first = end) {
        end = first + 1;
        while (end < table.cells.count && continues_column(&table, &cells[end - 1], &cells[end])) end++;
        align_column(&table, cells + first, cells + end);
    }
    vec_free(&table.cells);
    free(table.padding);
}
