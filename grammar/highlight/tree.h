// tree.h: parses LUX with the tree-sitter grammar, and walks the result.
#pragma once

#include <tree_sitter/api.h>

#include "grammar/highlight/language.h"

typedef struct TreeParser TreeParser;

// With DIALECT_AUTO the grammar recognises the dialect itself, as it does in an editor.
// NULL if the tree-sitter library is too old or too new for the grammar.
TreeParser *tree_parser_new(Dialect dialect);
// The caller deletes the tree, before freeing the parser.
TSTree *tree_parse(TreeParser *parser, Text text);
void tree_parser_free(TreeParser *parser);

// Moves to the next node in source order, first entering the present one if `enter`. False after the last.
bool tree_cursor_advance(TSTreeCursor *cursor, bool enter);

static inline Span node_span(TSNode node) {
    return (Span){ts_node_start_byte(node), ts_node_end_byte(node)};
}

static inline bool node_is(TSNode node, const char *type) {
    return strcmp(ts_node_type(node), type) == 0;
}
