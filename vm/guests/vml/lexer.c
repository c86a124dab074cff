#include "vm/guests/vml/lexer.h"

#include <math.h>

#include "base/os/path.h"
#include "base/utf8.h"
#include "vm/guests/vml/vml.h"

static const char LIBRARY_NAME[] = "std.vml";

static const char LIBRARY[] = "// VML's standard library.\n"
                              "\n"
                              "let 8 const Sizeof(i64)\n"
                              "let 4 const Sizeof(i32)\n"
                              "let 2 const Sizeof(i16)\n"
                              "let 1 const Sizeof(i8)\n"
                              "let 1 const Sizeof(char)\n"
                              "let 8 const Sizeof(float)\n"
                              "let 8 const Sizeof(ptr)\n"
                              "\n"
                              "method std-printu { 0 syscall } // value --, unsigned\n"
                              "method std-prints { 1 syscall } // string --, in the image\n"
                              "method std-printf { 2 syscall } // value --, in binary\n"
                              "method std-printh { 3 syscall } // value --, in hex\n"
                              "method std-printb { 4 syscall } // buffer --, a string in RAM\n"
                              "method std-input { 5 syscall } // buffer --, reads a line\n"
                              "method std-printd { 6 syscall } // double --\n"
                              "method std-printi { 7 syscall } // value --, signed\n"
                              "method std-file-read { 0 rot rot 8 syscall } // buffer name --\n"
                              "method std-file-write { 0 rot rot 9 syscall } // buffer name --\n";

static bool was_included(const VmlLexer *lexer, const char *identity) {
    return name_table_find(&lexer->included, text_of(identity)) != NAME_ABSENT;
}

static void open_source(VmlLexer *lexer, const char *identity, uint32_t source) {
    name_table_add(&lexer->included, text_of(arena_string(&lexer->build->arena, text_of(identity))));
    vec_push(&lexer->open, scanner_start(lexer->build, source, "//"));
}

VmlLexer vml_lexer_start(Build *build) {
    VmlLexer lexer = {.build = build, .included = {.exact_case = true}};
    char *identity = loader_identity(build->loader, build->path);
    open_source(&lexer, identity, 0);
    free(identity);
    return lexer;
}

void vml_lexer_free(VmlLexer *lexer) {
    vec_free(&lexer->open);
    name_table_free(&lexer->included);
}

static void include_file(VmlLexer *lexer, VmlToken name, const char *path, const char *identity) {
    Build *build = lexer->build;
    Buffer text = {0};
    FileResult read = loader_read_source(build->loader, path, &text, &(TextFormat){0});
    if (read.status == FILE_OK) {
        open_source(lexer, identity, build_add_source(build, path, buffer_text(&text), false));
    } else if (read.status != FILE_MISSING || !text_is(name.text, LIBRARY_NAME)) {
        build_error(build, name.place, "missing-include", "cannot include %s: %s",
                    build_quote(build, name.place), read.reason);
        lexer->missed_include = true;
    } else if (!was_included(lexer, LIBRARY_NAME)) {
        open_source(lexer, LIBRARY_NAME, build_add_source(build, LIBRARY_NAME, text_of(LIBRARY), true));
    }
    buffer_free(&text);
}

void vml_lexer_include(VmlLexer *lexer, VmlToken name) {
    char *folder = path_folder(lexer->build->sources.items[name.place.source].path);
    char *path = path_join(folder, name.text.data), *identity = loader_identity(lexer->build->loader, path);
    if (!was_included(lexer, identity)) include_file(lexer, name, path, identity);
    free(identity);
    free(path);
    free(folder);
}

static VmlToken read_string(Scanner *scanner) {
    Build *build = scanner->build;
    uint32_t start = scanner->at;
    Buffer bytes = {0};
    QuoteError error = scanner_quoted(scanner, VML_ESCAPES, &bytes);
    if (error.message)
        build_error(build, error.place, "bad-literal", "%s %s", error.message,
                    build_quote(build, error.place));
    Text text = {arena_string(&build->arena, buffer_text(&bytes)), bytes.length};
    buffer_free(&bytes);
    return (VmlToken){VML_TOKEN_STRING, scanner_since(scanner, start), text, 0};
}

// Reads one character between single quotes. It may be a space or a brace, so it is not read as a word.
static bool take_character(Scanner *scanner, uint64_t *code) {
    uint32_t inside = scanner->at + 1, code_point;
    if (scanner_peek(scanner) != '\'' || inside >= scanner->line_end) return false;
    uint32_t closing = inside + (uint32_t)utf8_decode(scanner->text, inside, &code_point);
    if (closing >= scanner->line_end || scanner->text.data[closing] != '\'') return false;
    scanner->at = closing;
    *code = code_point;
    return scanner_take(scanner, "'");
}

// Returns what is wrong with the number, or NULL.
static const char *read_number(VmlToken *token) {
    Text text = token->text;
    if (memchr(text.data, '.', text.length)) {
        char *digits = mem_copy(text.data, text.length), *end;
        double value = strtod(digits, &end);
        bool is_number = end == digits + text.length && strspn(digits, "0123456789.eE+-") == text.length;
        free(digits);
        token->kind = VML_TOKEN_DOUBLE;
        token->value = vml_bits(value);
        return !is_number ? "is not a number" : isinf(value) ? "is too large for a double" : NULL;
    }
    bool is_negative = text.data[0] == '-';
    uint64_t size;
    NumberStatus status = parse_digits((Text){text.data + is_negative, text.length - is_negative}, 10, &size);
    token->kind = VML_TOKEN_INTEGER;
    token->value = is_negative ? -size : size;
    if (status == NUMBER_MALFORMED)
        return "is not a number: integers are decimal, and a double needs a point";
    return status == NUMBER_TOO_LARGE || (is_negative && size > (uint64_t)INT64_MAX + 1)
               ? "does not fit in 64 bits"
               : NULL;
}

static VmlToken read_token(Scanner *scanner) {
    Build *build = scanner->build;
    if (scanner_peek(scanner) == '"') return read_string(scanner);
    uint32_t start = scanner->at;
    VmlToken token = {.kind = VML_TOKEN_WORD};
    if (take_character(scanner, &token.value))
        token.kind = VML_TOKEN_INTEGER;
    else if (!scanner_take(scanner, "{") && !scanner_take(scanner, "}"))
        scanner_word(scanner, "{}");
    token.place = scanner_since(scanner, start);
    token.text = build_text(build, token.place);
    if (token.kind != VML_TOKEN_WORD) return token;

    const char *text = token.text.data, *mistake = NULL;
    if (ascii_is_digit(text[text[0] == '-' && token.text.length > 1]))
        mistake = read_number(&token);
    else if (text[0] == '\'' && token.text.length > 1 && text_ends_with(token.text, "'"))
        mistake = "must hold one character, with no escape";
    if (!mistake) return token;
    build_error(build, token.place, "bad-literal", "%s %s", build_quote(build, token.place), mistake);
    return (VmlToken){VML_TOKEN_INTEGER, token.place, token.text, 0};
}

VmlToken vml_lexer_next(VmlLexer *lexer) {
    while (lexer->open.count > 0) {
        Scanner *scanner = &vec_last(&lexer->open);
        if (!scanner_at_end(scanner)) return read_token(scanner);
        if (!scanner_next_line(scanner)) lexer->open.count--;
    }
    return (VmlToken){.kind = VML_TOKEN_END, .text = text_of("")};
}
