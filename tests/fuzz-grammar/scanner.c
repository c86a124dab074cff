// Any bytes must parse, and any UTF-8 must split into the compiler's tokens, in both dialects.
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "tests/grammar/agreement.h"

static void fail_if(const char *fault) {
    if (!fault) return;
    fprintf(stderr, "the grammar and the compiler differ on %s\n", fault);
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Text text = {(const char *)data, size};
    TreeParser *parser = tree_parser_new(DIALECT_AUTO);
    TSTree *tree = tree_parse(parser, text);
    if (ts_node_has_error(ts_tree_root_node(tree))) fail_if("whether the text parses at all");
    ts_tree_delete(tree);
    tree_parser_free(parser);

    text.length = utf8_valid_prefix(text);
    fail_if(grammar_disagreement(text, DIALECT_300K));
    fail_if(grammar_disagreement(text, DIALECT_CURRENT));
    return 0;
}
