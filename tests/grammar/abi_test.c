// A grammar that is too new for the library. Its language_for takes the place of the real one.
#include <criterion/criterion.h>

#include "base/memory.h"
#include "grammar/highlight/tree.h"

// Every ABI starts with its version.
TSLanguage *language_for(Dialect dialect) {
    (void)dialect;
    uint32_t *language = mem_zeroed(256, sizeof *language);
    language[0] = TREE_SITTER_LANGUAGE_VERSION + 1000;
    return (TSLanguage *)language;
}

Test(abi, a_grammar_that_the_library_refuses_gives_no_parser) {
    cr_expect_null(tree_parser_new(DIALECT_AUTO));
}
