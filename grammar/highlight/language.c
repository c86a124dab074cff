// tree-sitter cannot pass a setting to a scanner, so each dialect gets its own way of creating one.
// This stands apart from tree.c because the generator's parser.h clashes with an older library's api.h.
#include "grammar/highlight/language.h"

#include "base/memory.h"
#include "grammar/src/tokens.h"
#include "grammar/src/tree_sitter/parser.h"

static void *create_scanner(LuxDialect dialect) {
    ExternalScanner *scanner = tree_sitter_lux()->external_scanner.create();
    scanner->forced_dialect = dialect;
    return scanner;
}

static void *create_300k_scanner(void) {
    return create_scanner(LUX_300K);
}

static void *create_current_scanner(void) {
    return create_scanner(LUX_CURRENT);
}

static void *(*const CREATE_SCANNER[DIALECT_COUNT])(void) = {
    [DIALECT_300K] = create_300k_scanner,
    [DIALECT_CURRENT] = create_current_scanner,
};

TSLanguage *language_for(Dialect dialect) {
    TSLanguage *language = mem_alloc(sizeof *language);
    *language = *tree_sitter_lux();
    if (CREATE_SCANNER[dialect]) language->external_scanner.create = CREATE_SCANNER[dialect];
    return language;
}
