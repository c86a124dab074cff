// What each query captures, and the colours that come of the highlights.
#include <criterion/criterion.h>

#include "base/os/file.h"
#include "grammar/highlight/paint.h"

// As Neovim finds it. The grammar's own locals.scm is tried with `tree-sitter tags`, in the script
// `generated`.
static TSQuery *load_query(const char *file) {
    char *path = mem_printf(LUX_SOURCE_DIR "/editors/nvim/queries/lux/%s.scm", file);
    Buffer patterns = {0};
    cr_assert_eq(file_read(path, MAX_SOURCE_BYTES, &patterns).status, FILE_OK);
    uint32_t offset;
    TSQueryError error;
    TSQuery *query = ts_query_new(tree_sitter_lux(), patterns.data, patterns.length, &offset, &error);
    cr_assert_not_null(query, "%s is wrong at: %.40s", path, patterns.data + offset);
    buffer_free(&patterns);
    free(path);
    return query;
}

// The texts that `name` captures, each followed by a bar.
static void expect_captures(const char *file, const char *source, const char *name, const char *expected) {
    TSQuery *query = load_query(file);
    Buffer found = {0};
    uint32_t index, length;
    TreeParser *parser = tree_parser_new(DIALECT_AUTO);
    TSTree *tree = tree_parse(parser, text_of(source));
    TSQueryCursor *cursor = ts_query_cursor_new();
    ts_query_cursor_exec(cursor, query, ts_tree_root_node(tree));
    for (TSQueryMatch match; ts_query_cursor_next_capture(cursor, &match, &index);) {
        TSQueryCapture capture = match.captures[index];
        if (strcmp(ts_query_capture_name_for_id(query, capture.index, &length), name) != 0) continue;
        buffer_printf(&found, "%.*s|", TEXT_ARG(text_slice(text_of(source), node_span(capture.node))));
    }
    cr_expect_str_eq(buffer_string(&found), expected, "@%s of %s gives %s", name, source, found.data);

    ts_query_cursor_delete(cursor);
    ts_tree_delete(tree);
    tree_parser_free(parser);
    ts_query_delete(query);
    buffer_free(&found);
}

Test(queries, folds_and_indents) {
    expect_captures("folds", "@a [ 1 ] ; ( c )", "fold", "@a [ 1 ] ;|[ 1 ]|( c )|");
    expect_captures("indents", "@a [ 1\n@b ;", "indent.begin", "@a [ 1|[ 1|@b ;|");
    expect_captures("indents", "@a [ 1 ] ;", "indent.branch", "]|;|");
}

Test(queries, locals_and_tags) {
    expect_captures("locals", "@a { x y -- z } GIRD max max ;", "local.definition.parameter", "x|y|max|");
    expect_captures("locals", "@a { x max } x max ;", "local.reference", "a|x|max|");
    expect_captures("tags", "MODULE M @a b ; @N::c ;", "definition.function", "@a b ;|@N::c ;|");
    expect_captures("tags", "@a b M::c dup ;", "reference.call", "b|M::c|");
}

Test(queries, text_objects) {
    expect_captures("textobjects", "@a ( n -- ) 1 + ; @b dup drop ;", "function.inner", "1 +|dup drop|");
    expect_captures("textobjects", "[ 1 + ]", "block.inner", "1 +|");
    expect_captures("textobjects", "@a ( w h -- n ) ;", "parameter.inner", "w|h|n|");
}

static void expect_colour(const char *source, const char *text, const char *class_name) {
    TreeParser *parser = tree_parser_new(DIALECT_AUTO);
    TSTree *tree = tree_parse(parser, text_of(source));
    Buffer html = {0};
    paint(tree, text_of(source), PAINT_HTML, &html);
    char *span = mem_printf("<span class=\"%s\">%s</span>", class_name, text);
    cr_expect_not_null(strstr(html.data, span), "no %s in %s", span, html.data);
    free(span);
    buffer_free(&html);
    ts_tree_delete(tree);
    tree_parser_free(parser);
}

Test(highlights, of_300k) {
    const char *source =
        "import GEO as G @area ( w h -- n ) * DUP dup-all over G::side [ exit ] ? \"\\n\" ; ( x -- )";
    static const char *const COLOURS[][2] = {
        {"import", "keyword-import"},
        {"GEO", "module"},
        {"G", "module"},
        {"area", "function"},
        {"w", "variable-parameter"},
        {"--", "comment-documentation"},
        {"*", "operator"},
        {"DUP", "function-builtin"},
        {"dup-all", "function-call"},
        {"over", "function-call"},
        {"side", "function-call"},
        {"exit", "keyword-return"},
        {"?", "keyword-conditional"},
        {"\\n", "string-escape"},
        {"( x -- )", "comment"},
    };
    for (size_t i = 0; i < COUNT_OF(COLOURS); i++) expect_colour(source, COLOURS[i][0], COLOURS[i][1]);
}

Test(highlights, of_the_current_dialect) {
    const char *source = "RESERVE hp 4 ; FIELDS P x ; @hp@ { n } over version @LIMIT $tick ;";
    static const char *const COLOURS[][2] = {
        {"hp", "constant"},
        {"P", "type"},
        {"x", "property"},
        {"hp@", "function"},
        {"n", "variable-parameter"},
        {"over", "function-builtin"},
        {"version", "function-call"},
        {"LIMIT", "function-call"},
        {"$", "punctuation-special"},
    };
    for (size_t i = 0; i < COUNT_OF(COLOURS); i++) expect_colour(source, COLOURS[i][0], COLOURS[i][1]);
}

Test(highlights, survive_a_half_typed_definition_above) {
    static const char *const HALVES[] = {"@",         "@a",         "@a 1 +",       "@a [ [ 1",
                                         "@a ( n --", "@a \"text",  "@a M::",       "IMPORT",
                                         "@a ] )",    "@a { x } [", "LOADI @a { x", "LOADI @a 1"};
    for (size_t i = 0; i < COUNT_OF(HALVES); i++) {
        char *source = mem_printf("%s\n@next ( v -- ) dup \"s\" ;\n", HALVES[i]);
        expect_colour(source, "next", "function");
        expect_colour(source, "v", "variable-parameter");
        expect_colour(source, "dup", "function-builtin");
        free(source);
    }
}

// The C library leaves predicates to its caller, and paint() evaluates none.
Test(highlights, need_no_predicate) {
    TSQuery *query = load_query("highlights");
    for (uint32_t pattern = 0; pattern < ts_query_pattern_count(query); pattern++) {
        uint32_t steps;
        ts_query_predicates_for_pattern(query, pattern, &steps);
        cr_expect_eq(steps, 0, "pattern %u has a predicate", pattern);
    }
    ts_query_delete(query);
}

Test(highlights, of_keywords_in_any_case) {
    expect_captures("highlights", "mOdUlE M iMpOrT G aS H", "keyword.import", "mOdUlE|iMpOrT|aS|");
    const char *source = "INCLUDE \"a\" rEsErVe c 4 ; fIeLdS P x ; @f 1 gIrD n uNgIrD ;";
    expect_captures("highlights", source, "keyword.type", "rEsErVe|fIeLdS|");
    expect_captures("highlights", source, "keyword", "gIrD|uNgIrD|");
}

Test(highlights, take_the_specific_of_two_patterns) {
    const char *source = "@M::f ( a -- ) ;";
    expect_colour(source, "@", "keyword-function");
    expect_colour(source, "f", "function");
    expect_colour(source, "--", "comment-documentation");
    expect_colour(source, ";", "keyword-function");
}
