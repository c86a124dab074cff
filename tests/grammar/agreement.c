#include "tests/grammar/agreement.h"

#include <stdio.h>

#include "compiler/dialect/builtins.h"
#include "compiler/syntax/syntax.h"
#include "grammar/highlight/check.h"

static bool is_one_of(TSNode node, const char *types) {
    char padded[64];
    snprintf(padded, sizeof padded, " %s ", ts_node_type(node));
    return strstr(types, padded) != NULL;
}

#define BUILTIN_NODES " builtin operator combinator conditional loop exit "

static const char *nodes_for(TokenKind kind) {
    switch (kind) {
    case TOKEN_NAME:
        return BUILTIN_NODES
            "word qualified_name module_name alias path record_name field_name local -- MODULE "
            "IMPORT AS INCLUDE VERSION RESERVE FIELDS GIRD UNGIRD ungird ";
    case TOKEN_NUMBER: return " number ";
    case TOKEN_STRING: return " string ";
    case TOKEN_AT: return " @ ";
    case TOKEN_SEMICOLON: return " ; ";
    case TOKEN_OPEN_BRACKET: return " [ ";
    case TOKEN_CLOSE_BRACKET: return " ] ";
    case TOKEN_COMMENT: return " comment stack_effect ";
    case TOKEN_LINE_COMMENT: return " line_comment ";
    case TOKEN_DOLLAR: return " $ ";
    case TOKEN_OPEN_BRACE: return " { ";
    case TOKEN_CLOSE_BRACE: return " } ";
    case TOKEN_STRAY: return "";
    }
    return "";
}

// The grammar shows the parts of these; the compiler has one token for each.
static bool has_parts(TSNode node) {
    return is_one_of(node, " string stack_effect qualified_name ");
}

// Moves to the next node that stands for one of the compiler's tokens.
static bool next_token_node(TSTreeCursor *cursor) {
    while (tree_cursor_advance(cursor, !has_parts(ts_tree_cursor_current_node(cursor)))) {
        TSNode node = ts_tree_cursor_current_node(cursor);
        if (has_parts(node) || (ts_node_child_count(node) == 0 && !node_is(node, "missing"))) return true;
    }
    return false;
}

static const char *compare_token(const Syntax *syntax, uint32_t index, TSNode node) {
    Token token = syntax_token(syntax, index);
    if (ts_node_start_byte(node) != token.start || ts_node_end_byte(node) != token.end)
        return "a token's place";
    if (is_one_of(node, " unexpected output ")) return NULL; // any token can be one of these
    if (!is_one_of(node, nodes_for(token.kind))) return "a token's kind";
    // Only the compiler can tell whether an `@` that starts a line in a body is meant to define the name.
    if (syntax_has_errors(syntax) || syntax_token_before(syntax, index).kind == TOKEN_AT) return NULL;

    bool is_builtin = builtin_find(syntax->dialect, syntax_token_text(syntax, index)) != NULL;
    if (token.role == ROLE_CALL && is_builtin != is_one_of(node, BUILTIN_NODES)) return "what is built in";
    return NULL;
}

static const char *compare_tokens(const Syntax *syntax, const TSTree *tree) {
    const char *difference = NULL;
    TSTreeCursor cursor = ts_tree_cursor_new(ts_tree_root_node(tree));
    for (uint32_t i = 0; i < syntax->tokens.count && !difference; i++) {
        if (syntax_token(syntax, i).kind == TOKEN_STRAY) continue;
        difference = next_token_node(&cursor) ? compare_token(syntax, i, ts_tree_cursor_current_node(&cursor))
                                              : "a token that the grammar lacks";
    }
    if (!difference && next_token_node(&cursor)) difference = "a token that the compiler lacks";
    ts_tree_cursor_delete(&cursor);
    return difference;
}

// Each guesses in its own way where a bad character, or an unclosed string or comment, was meant to end.
static bool has_bad_token(const Syntax *syntax) {
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        if (syntax->dialect == DIALECT_300K && (token.malformed || token.kind == TOKEN_STRAY)) return true;
    }
    return false;
}

// A local may be named like a directive, and no grammar knows which locals are in scope.
static bool hides_a_directive(const Syntax *syntax) {
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Text name = syntax_token_text(syntax, i);
        if (syntax_token(syntax, i).role == ROLE_LOCAL_READ &&
            (text_is(name, "MODULE") || text_is(name, "IMPORT") || text_is(name, "VERSION")))
            return true;
    }
    return false;
}

static const char *compare_verdicts(const Syntax *syntax, const TSTree *tree) {
    Diagnostics found = {0};
    tree_check(tree, syntax->text, &found);
    bool grammar_objects = found.list.count > 0;
    diagnostics_free(&found);
    // The compiler asks for no closer that an unclosed string or comment may have swallowed.
    bool ends_open = syntax_token_before(syntax, syntax->tokens.count).malformed;
    if (grammar_objects)
        return syntax_has_errors(syntax) || ends_open || hides_a_directive(syntax)
                   ? NULL
                   : "an error that only the grammar sees";

    // The current dialect has rules that no grammar can hold, such as how many frames may be open.
    VEC_EACH (diagnostic, &syntax->diagnostics.list) {
        if (syntax->dialect == DIALECT_300K && diagnostic->severity == SEVERITY_ERROR &&
            diagnostic->code != DIAG_LIMIT_EXCEEDED) {
            return "an error that only the compiler sees";
        }
    }
    return NULL;
}

const char *grammar_disagreement(Text text, Dialect dialect) {
    Syntax *syntax = syntax_parse(text, dialect);
    TreeParser *parser = tree_parser_new(dialect);
    TSTree *tree = tree_parse(parser, syntax->text);

    const char *difference =
        ts_node_has_error(ts_tree_root_node(tree)) ? "whether the text parses at all" : NULL;
    if (!difference) difference = compare_verdicts(syntax, tree);
    if (!difference && !has_bad_token(syntax)) difference = compare_tokens(syntax, tree);

    ts_tree_delete(tree);
    tree_parser_free(parser);
    syntax_free(syntax);
    return difference;
}

bool trees_match(const TSTree *a, const TSTree *b) {
    TSTreeCursor left = ts_tree_cursor_new(ts_tree_root_node(a)),
                 right = ts_tree_cursor_new(ts_tree_root_node(b));
    bool match = true;
    for (bool more = true; match && more;) {
        TSNode x = ts_tree_cursor_current_node(&left), y = ts_tree_cursor_current_node(&right);
        more = tree_cursor_advance(&left, true);
        match = more == tree_cursor_advance(&right, true) && ts_node_symbol(x) == ts_node_symbol(y) &&
                ts_node_start_byte(x) == ts_node_start_byte(y) && ts_node_end_byte(x) == ts_node_end_byte(y);
    }
    ts_tree_cursor_delete(&left);
    ts_tree_cursor_delete(&right);
    return match;
}
