#include "grammar/highlight/tree.h"

#include "base/memory.h"

struct TreeParser {
    TSLanguage *language;
    TSParser *parser;
};

TreeParser *tree_parser_new(Dialect dialect) {
    TreeParser *parser = mem_alloc(sizeof *parser);
    *parser = (TreeParser){language_for(dialect), ts_parser_new()};
    if (ts_parser_set_language(parser->parser, parser->language)) return parser;
    tree_parser_free(parser);
    return NULL;
}

TSTree *tree_parse(TreeParser *parser, Text text) {
    return ts_parser_parse_string(parser->parser, NULL, text.data, (uint32_t)text.length);
}

void tree_parser_free(TreeParser *parser) {
    ts_parser_delete(parser->parser);
    free(parser->language);
    free(parser);
}

bool tree_cursor_advance(TSTreeCursor *cursor, bool enter) {
    if (enter && ts_tree_cursor_goto_first_child(cursor)) return true;
    while (!ts_tree_cursor_goto_next_sibling(cursor)) {
        if (!ts_tree_cursor_goto_parent(cursor)) return false;
    }
    return true;
}
