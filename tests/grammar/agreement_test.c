#include <criterion/criterion.h>

#include "compiler/dialect/builtins.h"
#include "compiler/syntax/syntax.h"
#include "grammar/highlight/tree.h"
#include "tests/grammar/agreement.h"
#include "tests/grammar/samples.h"

enum { ROUNDS = 3000 };

static const Dialect DIALECTS[] = {DIALECT_300K, DIALECT_CURRENT};

static void assert_agreement(const char *text, Dialect dialect) {
    const char *difference = grammar_disagreement(text_of(text), dialect);
    cr_assert_null(difference, "in %s, they differ on %s:\n%s", dialect_name(dialect), difference, text);
}

Test(agreement, on_generated_and_mutated_text) {
    Random random = {1};
    Buffer text = {0};
    for (int round = 0; round < ROUNDS; round++) {
        sample_mutated_text(&random, &text);
        for (size_t d = 0; d < COUNT_OF(DIALECTS); d++) assert_agreement(buffer_string(&text), DIALECTS[d]);
    }
    buffer_free(&text);
}

static void assert_whole_words_only(const char *name, Dialect dialect) {
    char *text = mem_printf("@w %s-all a%s %s::x M::%s %s2 ; %s a 1 ;", name, name, name, name, name, name);
    assert_agreement(text, dialect);
    for (char *c = text; *c; c++) *c = *c == ascii_lower(*c) ? ascii_upper(*c) : ascii_lower(*c);
    assert_agreement(text, dialect);
    free(text);
}

Test(agreement, on_each_known_word_in_any_case_and_within_longer_words) {
    for (size_t d = 0; d < COUNT_OF(DIALECTS); d++) {
        BuiltinList all = builtins_of(DIALECT_CURRENT);
        for (uint32_t i = 0; i < all.count; i++) assert_whole_words_only(all.items[i].name, DIALECTS[d]);
        all = builtins_of(DIALECT_300K);
        for (uint32_t i = 0; i < all.count; i++) assert_whole_words_only(all.items[i].name, DIALECTS[d]);
        for (const char *const *keyword = dialect_rules(DIALECT_CURRENT)->keywords; *keyword; keyword++) {
            assert_whole_words_only(*keyword, DIALECTS[d]);
        }
    }
}

Test(agreement, wherever_the_text_is_cut_off) {
    const char *whole =
        "#!x\nIMPORT M AS N @a ( n -- ( m ) ) { x -- \"y\" } [ \"s\\n\n@t\" M::b ] ( c ( d )\n@e ) $a ; // f";
    for (size_t length = 0; length <= strlen(whole); length++) {
        char *text = mem_printf("%.*s", (int)length, whole);
        for (size_t d = 0; d < COUNT_OF(DIALECTS); d++) assert_agreement(text, DIALECTS[d]);
        free(text);
    }
}

static bool parses_as(Text text, Dialect dialect) {
    TreeParser *alone = tree_parser_new(DIALECT_AUTO), *told = tree_parser_new(dialect);
    TSTree *a = tree_parse(alone, text), *b = tree_parse(told, text);
    bool match = trees_match(a, b);
    ts_tree_delete(a);
    ts_tree_delete(b);
    tree_parser_free(alone);
    tree_parser_free(told);
    return match;
}

Test(agreement, on_each_sign_of_the_dialect) {
    static const char *const TEXTS[] = {
        "INCLUDE \"a\"", "include \"a\"", "VERSION 1",   "VERSION",      "reserve a 4",
        "FIELDS T a",    "gird a",        "LOADI",       "storei",       "@loadi ; LOADI",
        "1 frame!",      "0 local@",      "local @a ;",  "T\"a\"",       "T \"a\"",
        "@T ; T\"a\"",   "{ a }",         "{ a -- a' }", "{ }",          "{ 1 }",
        "{ dup * }",     "{ a -- + }",    "{",           "$a @a ;",      "$a",
        "( LOADI )",     "\"LOADI\"",     "// LOADI\n",  "MODULE LOADI", "",
    };
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        // `over` is built into one dialect only, so the two trees always differ.
        char *text = mem_printf("over %s", TEXTS[i]);
        Syntax *syntax = syntax_parse(text_of(text), DIALECT_AUTO);
        cr_expect(parses_as(syntax->text, syntax->dialect), "%s is %s", text, dialect_name(syntax->dialect));
        syntax_free(syntax);
        free(text);
    }
}

Test(agreement, on_the_dialect_of_sound_text) {
    Random random = {2};
    Buffer text = {0};
    for (int round = 0; round < ROUNDS; round++) {
        sample_text(&random, &text);
        Syntax *syntax = syntax_parse(buffer_text(&text), DIALECT_AUTO);
        if (!syntax_has_errors(syntax)) cr_assert(parses_as(syntax->text, syntax->dialect), "%s", text.data);
        syntax_free(syntax);
    }
    buffer_free(&text);
}

// Only \n starts a row for tree-sitter, and its columns are bytes.
static TSPoint point_at(Text text, uint32_t offset) {
    TSPoint point = {0, 0};
    for (uint32_t i = 0; i < offset; i++) {
        point = text.data[i] == '\n' ? (TSPoint){point.row + 1, 0} : (TSPoint){point.row, point.column + 1};
    }
    return point;
}

static void edit_both(Mutation mutation, Buffer *text, TSTree *tree) {
    TSInputEdit edit = {.start_byte = mutation.span.start,
                        .old_end_byte = mutation.span.end,
                        .new_end_byte = mutation.span.start + strlen(mutation.replacement),
                        .start_point = point_at(buffer_text(text), mutation.span.start),
                        .old_end_point = point_at(buffer_text(text), mutation.span.end)};
    mutation_apply(mutation, text);
    edit.new_end_point = point_at(buffer_text(text), edit.new_end_byte);
    ts_tree_edit(tree, &edit);
}

Test(agreement, of_an_edited_tree_with_a_fresh_one) {
    Random random = {3};
    Buffer text = {0};
    TSParser *parser = ts_parser_new();
    cr_assert(ts_parser_set_language(parser, tree_sitter_lux()));
    for (int round = 0; round < ROUNDS / 5; round++) {
        sample_text(&random, &text);
        TSTree *tree = ts_parser_parse_string(parser, NULL, buffer_string(&text), text.length);
        for (int edits = 0; edits < 5; edits++) {
            edit_both(sample_mutation(&random, buffer_text(&text)), &text, tree);
            TSTree *edited = ts_parser_parse_string(parser, tree, buffer_string(&text), text.length);
            TSTree *fresh = ts_parser_parse_string(parser, NULL, buffer_string(&text), text.length);
            cr_assert(trees_match(edited, fresh), "%s", text.data);
            ts_tree_delete(fresh);
            ts_tree_delete(tree);
            tree = edited;
        }
        ts_tree_delete(tree);
    }
    ts_parser_delete(parser);
    buffer_free(&text);
}

Test(agreement, on_deep_nesting) {
    Buffer text = {0};
    buffer_add_repeated(&text, '(', 200000);
    buffer_add_repeated(&text, ')', 200000);
    buffer_add_repeated(&text, '[', MAX_NESTING);
    buffer_add_repeated(&text, ']', MAX_NESTING);
    for (size_t d = 0; d < COUNT_OF(DIALECTS); d++) assert_agreement(text.data, DIALECTS[d]);
    buffer_free(&text);
}

Test(agreement, on_the_limit_of_nesting) {
    Buffer text = {0};
    for (int i = 0; i < 2 * MAX_NESTING; i++) buffer_add_string(&text, "@a [ [ ] ; @b [\n");
    buffer_add_string(&text, "@c ");
    size_t deepest = text.length + MAX_NESTING - 1;
    buffer_add_repeated(&text, '[', MAX_NESTING + 1);
    TreeParser *parser = tree_parser_new(DIALECT_300K);
    TSTree *tree = tree_parse(parser, buffer_text(&text));
    TSNode root = ts_tree_root_node(tree);
    cr_expect(node_is(ts_node_descendant_for_byte_range(root, deepest, deepest + 1), "["));
    cr_expect(node_is(ts_node_descendant_for_byte_range(root, deepest + 1, deepest + 2), "unexpected"));
    ts_tree_delete(tree);
    tree_parser_free(parser);
    buffer_free(&text);
}
