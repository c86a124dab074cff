#include "vm/guests/assembler.h"

#include <inttypes.h>

#include "base/utf8.h"

static const char ESCAPES[] = "ntr0\\'\"";

static void read_text(Assembler *assembler, void (*statement)(Assembler *assembler)) {
    Build *build = assembler->build;
    Scanner *scanner = &assembler->scanner;
    *scanner = scanner_start(build, 0, build->program.kind.type->ops->comment);
    buffer_truncate(&build->image, 0);
    build->image_is_full = false;
    while (scanner_next_line(scanner) && build->errors.count <= MAX_BUILD_ERRORS) {
        if (scanner_at_end(scanner)) continue;
        uint32_t address = build_address(build);
        assembler->line_failed = false;
        assembler->statement_start = scanner->at;
        assembler->kind = MAP_STEP;
        statement(assembler);
        if (!scanner_at_end(scanner)) assembler_expected(assembler, "the end of the line");
        if (!assembler->is_second_reading) continue;
        SourcePlace place = scanner_since(scanner, assembler->statement_start);
        if (!build_check_room(build, place)) return;
        source_map_add_entry(build->program.map, build_entry(build, assembler->kind, address, place));
    }
}

void assemble(Build *build, void (*statement)(Assembler *assembler)) {
    Assembler assembler = {.build = build, .names = {.exact_case = true}};
    read_text(&assembler, statement);
    assembler.is_second_reading = true;
    read_text(&assembler, statement);
    name_table_free(&assembler.names);
    vec_free(&assembler.labels);
}

// ---- Errors

static bool reports_errors(const Assembler *assembler) {
    return assembler->is_second_reading && !assembler->line_failed;
}

bool assembler_error(Assembler *assembler, SourcePlace place, const char *code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (reports_errors(assembler)) build_verror(assembler->build, place, code, format, arguments);
    va_end(arguments);
    assembler->line_failed = true;
    return false;
}

const char *assembler_quote(Assembler *assembler, SourcePlace place) {
    return reports_errors(assembler) ? build_quote(assembler->build, place) : "";
}

bool assembler_expected(Assembler *assembler, const char *what) {
    Scanner ahead = assembler->scanner;
    if (!reports_errors(assembler)) return false;
    if (scanner_at_end(&ahead)) {
        SourcePlace statement = scanner_since(&ahead, assembler->statement_start);
        return assembler_error(assembler, statement, "wrong-operands", "expected %s after %s", what,
                               assembler_quote(assembler, statement));
    }
    SourcePlace found = scanner_word(&ahead, scanner_peek(&ahead) == ',' ? "" : ",");
    return assembler_error(assembler, found, "wrong-operands", "expected %s, but found %s", what,
                           assembler_quote(assembler, found));
}

bool assembler_expect_comma(Assembler *assembler) {
    return scanner_take(&assembler->scanner, ",") ||
           assembler_expected(assembler, "a comma and another operand");
}

void assembler_unknown_mnemonic(Assembler *assembler, SourcePlace mnemonic) {
    assembler_error(assembler, mnemonic, "unknown-mnemonic", "unknown mnemonic %s",
                    assembler_quote(assembler, mnemonic));
}

// ---- Labels and literals

void assembler_define(Assembler *assembler, SourcePlace name, SourcePlace value) {
    Build *build = assembler->build;
    uint32_t number = name_table_add(&assembler->names, build_text(build, name));
    if (number == assembler->labels.count)
        vec_push(&assembler->labels, (Label){name, build_address(build), value});
    if (assembler->labels.items[number].name.span.start != name.span.start) {
        assembler_error(assembler, name, "repeated-label", "%s is already defined",
                        assembler_quote(assembler, name));
    } else if (assembler->is_second_reading && place_is_empty(value)) {
        source_map_add_symbol(build->program.map,
                              (MapSymbol){.kind = MAP_LABEL,
                                          .name = arena_string(&build->arena, build_text(build, name)),
                                          .address = build_address(build),
                                          .span = place_to_map(name)});
    }
    if (!scanner_at_end(&assembler->scanner)) assembler->statement_start = assembler->scanner.at;
}

const Label *assembler_look_up(const Assembler *assembler, SourcePlace name) {
    uint32_t number = name_table_find(&assembler->names, build_text(assembler->build, name));
    return number != NAME_ABSENT ? &assembler->labels.items[number] : NULL;
}

const Label *assembler_find(Assembler *assembler, SourcePlace name) {
    const Label *label = assembler_look_up(assembler, name);
    if (label) return label;
    assembler_error(assembler, name, "undefined-label", "%s is not defined",
                    assembler_quote(assembler, name));
    return NULL;
}

uint32_t assembler_label_address(Assembler *assembler, SourcePlace name) {
    const Label *label = assembler_find(assembler, name);
    return label ? label->address : 0;
}

uint64_t assembler_number(Assembler *assembler, SourcePlace place, uint64_t most) {
    uint64_t value;
    NumberStatus status = parse_number(build_text(assembler->build, place), &value);
    if (status == NUMBER_OK && value <= most) return value;
    if (status == NUMBER_MALFORMED)
        assembler_error(assembler, place, "bad-literal", "%s is not a number",
                        assembler_quote(assembler, place));
    else
        assembler_error(assembler, place, "out-of-range", "%s is too large: the most that fits is %" PRIu64,
                        assembler_quote(assembler, place), most);
    return 0;
}

static void read_quoted(Assembler *assembler, const char *escapes, Buffer *bytes) {
    QuoteError error = scanner_quoted(&assembler->scanner, escapes, bytes);
    if (error.message)
        assembler_error(assembler, error.place, "bad-literal", "%s %s", error.message,
                        assembler_quote(assembler, error.place));
}

void assembler_string(Assembler *assembler, const char *escapes) {
    assembler->kind = MAP_DATA;
    if (scanner_peek(&assembler->scanner) != '"') {
        assembler_expected(assembler, "a string");
        return;
    }
    Buffer bytes = {0};
    read_quoted(assembler, escapes, &bytes);
    for (size_t i = 0; i < bytes.length; i++)
        build_emit(assembler->build, (uint8_t)bytes.data[i], assembler->build->program.kind.type->unit_bytes);
    buffer_free(&bytes);
}

void assembler_bytes(Assembler *assembler) {
    assembler->kind = MAP_DATA;
    do {
        SourcePlace number = scanner_word(&assembler->scanner, ",");
        if (place_is_empty(number)) assembler_expected(assembler, "a number");
        build_emit(assembler->build, assembler_number(assembler, number, UINT8_MAX), 1);
    } while (scanner_take(&assembler->scanner, ","));
}

// ---- Sums

SourcePlace assembler_mnemonic(Assembler *assembler) {
    Scanner *scanner = &assembler->scanner, before = *scanner;
    SourcePlace name = scanner_name(scanner);
    if (place_is_empty(name) || !scanner_take(scanner, ":")) {
        *scanner = before;
    } else if (ascii_is_digit(build_text(assembler->build, name).data[0])) {
        assembler_error(assembler, name, "bad-name", "a label cannot begin with a digit");
    } else {
        assembler_define(assembler, name, (SourcePlace){0});
    }
    SourcePlace mnemonic = scanner_word(scanner, "\"'");
    if (place_is_empty(mnemonic) && !scanner_at_end(scanner)) assembler_expected(assembler, "a mnemonic");
    return mnemonic;
}

static uint32_t read_character(Assembler *assembler) {
    uint32_t start = assembler->scanner.at, code_point = 0;
    Buffer bytes = {0};
    read_quoted(assembler, ESCAPES, &bytes);
    if (bytes.length == 0 || utf8_decode(buffer_text(&bytes), 0, &code_point) != bytes.length)
        assembler_error(assembler, scanner_since(&assembler->scanner, start), "bad-literal",
                        "single quotes must hold exactly one character");
    buffer_free(&bytes);
    return code_point;
}

static uint64_t read_term(Assembler *assembler, Sum *sum) {
    char first = scanner_peek(&assembler->scanner);
    if (first == '\'') return read_character(assembler);
    SourcePlace term = scanner_name(&assembler->scanner);
    if (place_is_empty(term)) {
        assembler_expected(assembler, "a number, a character or a label");
        return 0;
    }
    if (ascii_is_digit(first)) return assembler_number(assembler, term, UINT64_MAX);
    sum->has_label = true;
    return assembler_label_address(assembler, term);
}

Sum assembler_sum(Assembler *assembler) {
    Scanner *scanner = &assembler->scanner;
    scanner_at_end(scanner);
    uint32_t start = scanner->at;
    Sum sum = {0};
    bool subtracts = scanner_take(scanner, "-");
    do {
        uint64_t term = read_term(assembler, &sum);
        sum.high += subtracts ? -(term > sum.low) : term > UINT64_MAX - sum.low;
        sum.low += subtracts ? -term : term;
        subtracts = scanner_take(scanner, "-");
    } while (subtracts || scanner_take(scanner, "+"));
    sum.place = scanner_since(scanner, start);
    return sum;
}

bool sum_is_within(Sum sum, int64_t least, int64_t most) {
    int64_t value = (int64_t)sum.low;
    return sum.high == -(value < 0) && value >= least && value <= most;
}

uint64_t assembler_check_range(Assembler *assembler, Sum sum, int64_t least, int64_t most) {
    if (!sum_is_within(sum, least, most))
        assembler_error(assembler, sum.place, "out-of-range",
                        "%s is out of range: it must be from %" PRId64 " to %" PRId64,
                        assembler_quote(assembler, sum.place), least, most);
    return sum.low;
}

bool assembler_data(Assembler *assembler, SourcePlace mnemonic, const char *unit_directive) {
    Text name = build_text(assembler->build, mnemonic);
    if (text_is(name, ".ascii")) {
        assembler_string(assembler, ESCAPES);
        return true;
    }
    if (!text_is(name, unit_directive)) return false;
    unsigned unit_bytes = assembler->build->program.kind.type->unit_bytes;
    int64_t values = (int64_t)1 << (8 * unit_bytes);
    assembler->kind = MAP_DATA;
    do {
        uint64_t unit = assembler_check_range(assembler, assembler_sum(assembler), -values / 2, values - 1);
        build_emit(assembler->build, unit, unit_bytes);
    } while (scanner_take(&assembler->scanner, ","));
    return true;
}
