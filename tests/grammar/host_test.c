// What a tree-sitter library may ask of the grammar. This stands apart because parser.h clashes with api.h.
#include <criterion/criterion.h>

#include "grammar/highlight/language.h"
#include "grammar/src/tokens.h"
#include "grammar/src/tree_sitter/parser.h"

Test(host, the_abi_is_one_that_old_libraries_load) {
    cr_expect_eq(tree_sitter_lux()->abi_version, 14);
}

static void advance(TSLexer *lexer, bool skip) {
    (void)skip;
    lexer->lookahead = 0;
}

static void mark_end(TSLexer *lexer) {
    (void)lexer;
}

static bool at_end(const TSLexer *lexer) {
    return lexer->lookahead == 0;
}

// An empty token here would be asked for again without end.
Test(host, error_recovery_gets_no_token) {
    bool valid[END_OF_FILE];
    for (int token = 0; token < END_OF_FILE; token++) valid[token] = true;
    const TSLanguage *language = tree_sitter_lux();
    void *scanner = language->external_scanner.create();
    const char firsts[] = "a(\"#";
    for (size_t i = 0; i < sizeof firsts; i++) {
        TSLexer lexer = {.lookahead = firsts[i], .advance = advance, .mark_end = mark_end, .eof = at_end};
        cr_expect_not(language->external_scanner.scan(scanner, &lexer, valid));
    }
    language->external_scanner.destroy(scanner);
}
