#include "grammar/highlight/check.h"

// The nodes that end in a closer, which may be the part that is missing.
static const struct {
    const char *type;
    DiagnosticCode code;
    const char *message;
} BLOCKS[] = {
    {"definition", DIAG_UNCLOSED_DEFINITION, "this definition has no closing `;`"},
    {"quotation", DIAG_UNCLOSED_QUOTATION, "this quotation has no closing `]`"},
    {"string", DIAG_UNCLOSED_STRING, "this string has no closing `\"`"},
    {"locals", DIAG_BAD_FRAME, "this list of locals has no closing `}`"},
};

static void report_missing(TSNode parent, bool is_last, Text text, Diagnostics *diagnostics) {
    Span opener = node_span(ts_node_child(parent, 0));
    for (size_t i = 0; i < COUNT_OF(BLOCKS) && is_last; i++) {
        if (!node_is(parent, BLOCKS[i].type)) continue;
        diag_add(diagnostics, BLOCKS[i].code, opener, "%s", BLOCKS[i].message);
        return;
    }
    diag_add(diagnostics, DIAG_BAD_NAME, opener, "a name or value is missing after `%s`",
             diag_quote(diagnostics, text_slice(text, opener)));
}

static void check_node(TSTreeCursor *cursor, Text text, Diagnostics *diagnostics) {
    TSNode node = ts_tree_cursor_current_node(cursor);
    Span span = node_span(node);
    if (node_is(node, "missing")) {
        TSTreeCursor around = ts_tree_cursor_copy(cursor);
        bool is_last = !ts_tree_cursor_goto_next_sibling(&around);
        ts_tree_cursor_goto_parent(&around);
        report_missing(ts_tree_cursor_current_node(&around), is_last, text, diagnostics);
        ts_tree_cursor_delete(&around);
    } else if (node_is(node, "unclosed_comment")) {
        diag_add(diagnostics, DIAG_UNCLOSED_COMMENT, (Span){span.start, span.start + 1},
                 "this comment has no closing `)`");
    } else if (node_is(node, "unexpected")) {
        diag_add(diagnostics, DIAG_UNEXPECTED_TOKEN, span, "`%s` cannot stand here",
                 diag_quote(diagnostics, text_slice(text, span)));
    }
}

void tree_check(const TSTree *tree, Text text, Diagnostics *diagnostics) {
    TSTreeCursor cursor = ts_tree_cursor_new(ts_tree_root_node(tree));
    while (diagnostics->counts[SEVERITY_ERROR] <= MAX_ERRORS && tree_cursor_advance(&cursor, true)) {
        check_node(&cursor, text, diagnostics);
    }
    ts_tree_cursor_delete(&cursor);
    diagnostics_finish(diagnostics);
}
