#include "compiler/format/tables.h"

#include "base/utf8.h"

enum {
    // A wider gap no longer reads as part of a table, and the cap keeps the output in proportion to the
    // input.
    MAX_PADDING = 100,
    // A table goes on past a few rows that have nothing in one of its columns.
    ROWS_LOOKED_BACK = 4,
    // Moving one column can spoil another, so the result is looked at again. Real text settles at once.
    MOST_ROUNDS = 8,
    // So many rows make a column even if they are otherwise unlike.
    ROWS_BEYOND_CHANCE = 3,
};

// A token that follows a space within a line, and so may belong to a column.
typedef struct {
    uint32_t token, row;
    uint32_t width;
    uint32_t column, unpadded_column; // where it is, and where single spaces would put it
    bool is_padded;                   // more than one space stands before it
    bool is_end_comment;              // a comment that ends its line
    bool has_two_spaces;              // an end comment after exactly two, which is a style and may stay so
    uint32_t linked_cell; // a cell of the same column, or itself; following these leads to the same one
} TableCell;

// A line that has code on it.
typedef struct {
    uint32_t token; // its first
    uint32_t first_cell, end_cell;
    bool follows_blank_line;
    bool ends_in_bracket;  // its last code is a `[`
    int64_t shift;         // how far its indentation moves it to the right
    uint32_t end_of_first; // the column at which its first token ends, as written
    uint32_t padding;      // the spaces added so far
    bool has_stray_gap;    // so far: a wide one that stands before no column, and is closed
} TableRow;

typedef struct {
    const Syntax *syntax;
    Gap *gaps;
    VEC(TableRow) rows;
    VEC(TableCell) cells; // by row, and from left to right
} Table;

// ---- Reading the text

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

static bool is_end_comment(const Table *table, uint32_t token) {
    Token comment = syntax_token(table->syntax, token);
    bool ends_line = token + 1 == table->syntax->tokens.count || table->gaps[token + 1].starts_line;
    return ends_line && token_is_comment(comment) && !comment.malformed && comment.role != ROLE_STACK_COMMENT;
}

static bool is_number(const Table *table, uint32_t token) {
    return syntax_token(table->syntax, token).kind == TOKEN_NUMBER;
}

static void add_row(Table *table, uint32_t first, bool follows_blank_line, uint32_t tab_width) {
    const Syntax *syntax = table->syntax;
    TableRow row = {
        .token = first, .first_cell = table->cells.count, .follows_blank_line = follows_blank_line};
    uint32_t column = 0, unpadded_column = table->gaps[first].size * tab_width;
    for (uint32_t i = first; i == first || (i < syntax->tokens.count && !table->gaps[i].starts_line); i++) {
        Text text = syntax_token_text(syntax, i), space = gap_as_written(syntax, i);
        uint32_t width = column_after(text, 0, tab_width), gap = i == first ? 0 : table->gaps[i].size;
        column = column_after(space, column, tab_width);
        unpadded_column += gap;
        if (i == first) row.shift = (int64_t)unpadded_column - column, row.end_of_first = column + width;
        Token token = syntax_token(syntax, i);
        if (!token_is_comment(token)) row.ends_in_bracket = token.role == ROLE_QUOTATION;
        if (gap > 0) {
            bool is_padded = space.length > 0 && !text_is(space, " ");
            vec_push(&table->cells,
                     (TableCell){i, table->rows.count, width, column, unpadded_column, is_padded,
                                 is_end_comment(table, i),
                                 .has_two_spaces = is_end_comment(table, i) && text_is(space, "  ")});
        }
        if (!has_fixed_width(text)) break;
        column += width;
        unpadded_column += width;
    }
    row.end_cell = table->cells.count;
    vec_push(&table->rows, row);
}

static bool follows_blank_line(const Syntax *syntax, uint32_t token) {
    Token at = syntax_token(syntax, token);
    return token > 0 && line_index_line(&syntax->lines, at.start) >
                            line_index_line(&syntax->lines, syntax_token(syntax, token - 1).end) + 1;
}

static void read_rows(Table *table, uint32_t tab_width) {
    bool is_after_blank = false;
    for (uint32_t i = 0; i < table->syntax->tokens.count; i++) {
        if (!table->gaps[i].starts_line) continue;
        is_after_blank |= follows_blank_line(table->syntax, i);
        if (is_end_comment(table, i)) continue;
        add_row(table, i, is_after_blank, tab_width);
        is_after_blank = false;
    }
}

// ---- The first column, whose padding stands before its line

static uint32_t first_width(const Table *table, const TableRow *row) {
    return (uint32_t)syntax_token_text(table->syntax, row->token).length;
}

// Whether a chain is flat is read from how its `[` and the next line are indented, so those get no padding.
static bool may_start_with_padding(const Table *table, const TableRow *row) {
    bool starts_flat_arm = row > table->rows.items && row[-1].ends_in_bracket &&
                           table->gaps[row[-1].token].size == table->gaps[row->token].size;
    return is_number(table, row->token) && !row->ends_in_bracket && !starts_flat_arm;
}

static bool continues_first_column(const Table *table, const TableRow *above, const TableRow *row) {
    return may_start_with_padding(table, above) && may_start_with_padding(table, row) &&
           !row->follows_blank_line && above->end_of_first == row->end_of_first &&
           table->gaps[above->token].size == table->gaps[row->token].size;
}

static void align_first_numbers(Table *table) {
    TableRow *rows = table->rows.items;
    for (uint32_t first = 0, end; first < table->rows.count; first = end) {
        uint32_t widest = first_width(table, &rows[first]);
        for (end = first + 1;
             end < table->rows.count && continues_first_column(table, &rows[end - 1], &rows[end]); end++)
            if (first_width(table, &rows[end]) > widest) widest = first_width(table, &rows[end]);
        for (TableRow *row = rows + first; row < rows + end && end > first + 1 && widest <= MAX_PADDING;
             row++) {
            uint32_t spaces = widest - first_width(table, row);
            table->gaps[row->token].alignment = (uint8_t)spaces;
            row->shift += spaces;
            for (uint32_t i = row->first_cell; i < row->end_cell; i++)
                table->cells.items[i].unpadded_column += spaces;
        }
    }
}

// ---- Finding the other columns

static uint32_t leader_of(Table *table, uint32_t cell) {
    TableCell *cells = table->cells.items;
    while (cells[cell].linked_cell != cell)
        cell = cells[cell].linked_cell = cells[cells[cell].linked_cell].linked_cell;
    return cell;
}

static void join_cells(Table *table, uint32_t a, uint32_t b) {
    uint32_t first = leader_of(table, a), second = leader_of(table, b);
    table->cells.items[first < second ? second : first].linked_cell = first < second ? first : second;
}

static bool starts_with_declaration(const Table *table, const TableRow *row) {
    Token first = syntax_token(table->syntax, row->token);
    return first.role == ROLE_DEFINITION || first.role == ROLE_KEYWORD;
}

static bool rows_are_alike(const Table *table, const TableRow *a, const TableRow *b) {
    return starts_with_declaration(table, a) == starts_with_declaration(table, b) &&
           table->gaps[a->token].size == table->gaps[b->token].size;
}

static bool is_same_word(const Table *table, const TableCell *a, const TableCell *b) {
    return text_equal(syntax_token_text(table->syntax, a->token), syntax_token_text(table->syntax, b->token));
}

// Whether two cells may belong to one column, which is_deliberate later judges as a whole. A cell with a
// single space before it must also have the same place or word as the other, in a like row nearby.
static bool share_column(const Table *table, const TableCell *above, const TableCell *cell, bool is_near) {
    const TableRow *upper = &table->rows.items[above->row], *lower = &table->rows.items[cell->row];
    bool end_together = above->column + above->width == cell->column + cell->width &&
                        is_number(table, above->token) && is_number(table, cell->token);
    if (above->column != cell->column && !end_together) return false;
    if (above->is_end_comment && cell->is_end_comment)
        return is_near || (above->is_padded && cell->is_padded);
    if (!rows_are_alike(table, upper, lower)) return false;
    if (above->is_padded && cell->is_padded) return true;
    const TableCell *cells = table->cells.items;
    bool has_same_place = above - cells - upper->first_cell == cell - cells - lower->first_cell;
    return is_near &&
           (has_same_place || (is_same_word(table, above, cell) && above->is_padded != cell->is_padded));
}

// Both rows go from left to right, so one sweep meets every two cells that overlap.
static void join_rows(Table *table, const TableRow *upper, const TableRow *lower, bool is_near) {
    TableCell *cells = table->cells.items;
    for (uint32_t a = upper->first_cell, b = lower->first_cell; a < upper->end_cell && b < lower->end_cell;) {
        if (share_column(table, &cells[a], &cells[b], is_near)) join_cells(table, a, b);
        if (cells[a].column + cells[a].width < cells[b].column + cells[b].width)
            a++;
        else
            b++;
    }
}

// Some authors start every end comment of a file in one column, however far apart they are.
static void join_distant_end_comments(Table *table) {
    const TableCell *cells = table->cells.items, *previous = NULL;
    VEC_EACH (cell, &table->cells) {
        if (!cell->is_end_comment || !cell->is_padded) continue;
        if (previous && previous->column == cell->column) join_cells(table, previous - cells, cell - cells);
        previous = cell;
    }
}

static void find_columns(Table *table) {
    for (uint32_t i = 0; i < table->cells.count; i++) table->cells.items[i].linked_cell = i;
    const TableRow *rows = table->rows.items;
    for (uint32_t row = 1; row < table->rows.count; row++) {
        bool is_near = true;
        for (uint32_t back = 1; back <= ROWS_LOOKED_BACK && back <= row; back++) {
            is_near &= !rows[row - back + 1].follows_blank_line;
            join_rows(table, &rows[row - back], &rows[row], is_near);
        }
    }
    join_distant_end_comments(table);
}

// ---- Placing them

typedef struct {
    uint32_t column, leader; // of the first cell of its column
    TableCell *cell;
} ColumnMember;

static int compare_members(const void *left, const void *right) {
    const ColumnMember *a = left, *b = right;
    if (a->column != b->column) return a->column < b->column ? -1 : 1;
    return a->leader != b->leader ? (a->leader < b->leader ? -1 : 1)
                                  : (a->cell > b->cell) - (a->cell < b->cell);
}

// How far to the right of where it is a cell lands, if only one space goes before it.
static int64_t least_shift(const Table *table, const TableCell *cell) {
    return (int64_t)cell->unpadded_column + table->rows.items[cell->row].padding - cell->column;
}

static bool have_same_kind(const Table *table, const TableCell *a, const TableCell *b) {
    return syntax_token(table->syntax, a->token).kind == syntax_token(table->syntax, b->token).kind;
}

static const TableCell *end_of_code(const Table *table, uint32_t row) {
    const TableCell *end = table->cells.items + table->rows.items[row].end_cell;
    return end - end[-1].is_end_comment;
}

// Whether the two rows have the same kinds of token from these cells on, as the rows of a table do.
// Declarations make a table whatever their bodies are.
static bool go_on_alike(const Table *table, const TableCell *a, const TableCell *b) {
    if (starts_with_declaration(table, &table->rows.items[a->row])) return true;
    const TableCell *a_end = end_of_code(table, a->row), *b_end = end_of_code(table, b->row);
    while (a < a_end && b < b_end && have_same_kind(table, a, b)) a++, b++;
    return a == a_end && b == b_end;
}

// Any two lines may have tokens that start in one column, so it takes more than that to show that the author
// meant it. A row with a stray wide gap further left shows nothing, since that gap put its cell here.
static bool is_deliberate(const Table *table, const ColumnMember *first, const ColumnMember *end) {
    uint32_t padded_cells = 0, repeats = 0;
    const TableCell *above = NULL;
    for (const ColumnMember *member = first; member < end; member++) {
        const TableCell *cell = member->cell;
        if (cell->is_end_comment && cell->is_padded) return true;
        if (table->rows.items[cell->row].has_stray_gap) continue;
        padded_cells += cell->is_padded;
        if (above) {
            bool is_next_row = above->row + 1 == cell->row;
            bool is_lined_up =
                is_next_row ? above->is_padded || cell->is_padded : above->is_padded && cell->is_padded;
            if (is_lined_up && go_on_alike(table, above, cell)) return true;
            repeats = is_next_row && is_same_word(table, above, cell) ? repeats + 1 : 0;
            if (cell->is_padded && repeats + 1 >= ROWS_BEYOND_CHANCE) return true;
        }
        above = cell;
    }
    return padded_cells >= ROWS_BEYOND_CHANCE;
}

// Closing a stray gap moves the rest of its row. Code that stood after a single space just moves along.
static bool stays_in_column(const Table *table, const TableCell *cell) {
    return cell->is_padded || cell->is_end_comment || !table->rows.items[cell->row].has_stray_gap;
}

static void place_column(Table *table, const ColumnMember *first, const ColumnMember *end) {
    if (!is_deliberate(table, first, end)) {
        for (const ColumnMember *member = first; member < end; member++)
            table->rows.items[member->cell->row].has_stray_gap |= member->cell->is_padded;
        return;
    }
    int64_t wanted = INT64_MAX, needed = INT64_MIN, least = INT64_MAX;
    for (const ColumnMember *member = first; member < end; member++) {
        if (!stays_in_column(table, member->cell)) continue;
        int64_t shift = least_shift(table, member->cell),
                indented = table->rows.items[member->cell->row].shift;
        if (indented < wanted) wanted = indented;
        if (shift > needed) needed = shift;
        if (shift < least) least = shift;
    }
    int64_t shift = wanted > needed ? wanted : needed;
    if (shift - least > MAX_PADDING) return;
    if (end == first + 1) shift = least + first->cell->has_two_spaces;
    for (const ColumnMember *member = first; member < end; member++) {
        if (!stays_in_column(table, member->cell)) continue;
        int64_t spaces = shift - least_shift(table, member->cell);
        if (spaces < 0) continue; // an earlier cell of its row is in this column too
        table->gaps[member->cell->token].size += spaces;
        table->rows.items[member->cell->row].padding += spaces;
    }
}

static void clear_padding(Table *table) {
    VEC_EACH (row, &table->rows) {
        row->padding = 0;
        row->has_stray_gap = false;
    }
    VEC_EACH (cell, &table->cells) table->gaps[cell->token].size = 1;
}

// From left to right, since each column pushes the ones after it.
static void place_columns(Table *table) {
    VEC(ColumnMember) members = {0};
    for (uint32_t i = 0; i < table->cells.count; i++) {
        uint32_t leader = leader_of(table, i);
        vec_push(&members, (ColumnMember){table->cells.items[leader].column, leader, &table->cells.items[i]});
    }
    vec_sort(&members, compare_members);
    clear_padding(table);
    for (uint32_t first = 0, end; first < members.count; first = end) {
        for (end = first + 1;
             end < members.count && members.items[end].leader == members.items[first].leader;)
            end++;
        place_column(table, members.items + first, members.items + end);
    }
    vec_free(&members);
}

// Makes the cells what a second pass would read. False if that is what they were.
static bool reread_cells(Table *table) {
    bool has_changed = false;
    VEC_EACH (row, &table->rows) {
        has_changed |= row->shift != 0;
        row->shift = 0;
        uint32_t padding = 0;
        for (TableCell *cell = table->cells.items + row->first_cell;
             cell < table->cells.items + row->end_cell; cell++) {
            uint32_t spaces = table->gaps[cell->token].size - 1;
            padding += spaces;
            has_changed |= cell->column != cell->unpadded_column + padding || cell->is_padded != (spaces > 0);
            cell->column = cell->unpadded_column + padding;
            cell->is_padded = spaces > 0;
            cell->has_two_spaces = cell->is_end_comment && spaces == 1;
        }
    }
    return has_changed;
}

void tables_align(const Syntax *syntax, uint32_t tab_width, Gap *gaps) {
    Table table = {.syntax = syntax, .gaps = gaps};
    read_rows(&table, tab_width);
    align_first_numbers(&table);
    bool has_changed = table.cells.count > 0;
    for (int round = 0; round < MOST_ROUNDS && has_changed; round++) {
        find_columns(&table);
        place_columns(&table);
        has_changed = reread_cells(&table);
    }
    if (has_changed) clear_padding(&table);
    vec_free(&table.rows);
    vec_free(&table.cells);
}
