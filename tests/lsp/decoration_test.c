// Semantic tokens and code lenses.
#include <criterion/criterion.h>

#include "tests/lsp/support/fixture.h"
#include "tests/support/random.h"

static IndexList numbers_of(const cJSON *array) {
    IndexList numbers = {0};
    const cJSON *number;
    cJSON_ArrayForEach (number, array) vec_push(&numbers, number->valueint);
    return numbers;
}

static void print_tokens(Fixture *fixture, const char *method) {
    const cJSON *legend = json_find(fixture->editor->server_capabilities, "semanticTokensProvider.legend");
    IndexList data = numbers_of(json_get(fixture_request(fixture, method, "{}"), "data"));
    int line = 0, column = 0;
    for (uint32_t i = 0; i < data.count; i += 5) {
        const uint32_t *token = &data.items[i];
        cr_assert(i == 0 || token[0] > 0 || token[1] >= token[-3], "tokens overlap");
        column = (int)token[1] + (token[0] ? 0 : column);
        line += (int)token[0];
        cJSON *range = client_json("{'start':{'line':%d,'character':%d},'end':{'line':%d,'character':%d}}",
                                   line, column, line, column + (int)token[2]);
        fixture_print_range(fixture, editor_uri(fixture->editor, fixture->file->name), range);
        cJSON_Delete(range);
        buffer_printf(&fixture->output, " %s",
                      cJSON_GetArrayItem(json_get(legend, "tokenTypes"), (int)token[3])->valuestring);
        for (int bit = 0; token[4] >> bit; bit++) {
            if (token[4] >> bit & 1)
                buffer_printf(&fixture->output, " %s",
                              cJSON_GetArrayItem(json_get(legend, "tokenModifiers"), bit)->valuestring);
        }
        buffer_add_char(&fixture->output, '\n');
    }
    vec_free(&data);
}

static void check_tokens(Fixture *fixture) {
    print_tokens(fixture, "textDocument/semanticTokens/full");
}

static void check_tokens_in_range(Fixture *fixture) {
    print_tokens(fixture, "textDocument/semanticTokens/range");
}

static void check_lenses(Fixture *fixture) {
    const cJSON *lenses = fixture_request(fixture, "textDocument/codeLens", "{}"), *lens, *location;
    if (!lenses->child) buffer_add_string(&fixture->output, "none\n");
    cJSON_ArrayForEach (lens, lenses) {
        const cJSON *command = json_get(lens, "command");
        if (!command)
            command = json_find(
                editor_request(fixture->editor, "codeLens/resolve", "%j", cJSON_Duplicate(lens, true)),
                "result.command");
        const cJSON *arguments = json_get(command, "arguments");
        fixture_print_location(fixture, arguments->child->valuestring, json_get(lens, "range"));
        buffer_printf(&fixture->output, " %s (%s)\n", json_string(command, "title"),
                      json_string(command, "command"));
        cJSON_ArrayForEach (location, cJSON_GetArrayItem(arguments, 2)) {
            buffer_add_string(&fixture->output, "  ");
            fixture_print_location(fixture, json_string(location, "uri"), json_get(location, "range"));
            buffer_add_char(&fixture->output, '\n');
        }
    }
}

Test(decoration, semantic_tokens) {
    fixture_run("semantic_tokens",
                (Check[]){{"tokens", check_tokens}, {"range", check_tokens_in_range}, {0}});
}

Test(decoration, a_client_with_no_grammar_gets_comments_and_strings_line_by_line) {
    Editor *editor = editor_new();
    editor_initialize(editor,
                      "{'capabilities':{'textDocument':{'semanticTokens':{'augmentsSyntaxTokens':false}}}}");
    editor_open(editor, "a.lux", "( a\r\n\r\n é ) \"hi\" // b");
    const cJSON *response = editor_request(editor, "textDocument/semanticTokens/full",
                                           "{'textDocument':{'uri':%s}}", editor_uri(editor, "a.lux"));
    EXPECT_JSON(editor, json_find(response, "result.data"), "[0,0,3,9,0, 2,0,4,9,0, 0,5,4,10,0, 0,5,4,9,0]");
    editor_free(editor);
}

Test(decoration, code_lenses) {
    fixture_run("code_lenses", (Check[]){{"lenses", check_lenses}, {0}});
}

static const cJSON *tokens_since(Editor *editor, const char *id) {
    return json_get(editor_request(editor, "textDocument/semanticTokens/full/delta",
                                   "{'textDocument':{'uri':%s},'previousResultId':%s}",
                                   editor_uri(editor, "main.lux"), id),
                    "result");
}

static void apply_token_edit(IndexList *data, const cJSON *edit) {
    uint32_t start = json_integer(edit, "start", 0), end = start + json_integer(edit, "deleteCount", 0);
    cr_assert_leq(end, data->count);
    IndexList inserted = numbers_of(json_get(edit, "data")), result = {0};
    VEC_EACH (number, data) {
        if (number < data->items + start) vec_push(&result, *number);
    }
    VEC_EACH (number, &inserted) vec_push(&result, *number);
    VEC_EACH (number, data) {
        if (number >= data->items + end) vec_push(&result, *number);
    }
    vec_free(&inserted);
    vec_free(data);
    *data = result;
}

Test(decoration, deltas_add_up_to_the_full_answer) {
    static const char *const PIECES[] = {"dup ", "1 ", "\n", "@f ", "; ", "f ", "( é ) ", "[ ", "] ", ""};
    Editor *editor = editor_new();
    editor_initialize(editor, "{}");
    editor_open(editor, "main.lux", "@f dup * ;\n2 f .\n");
    const cJSON *full = tokens_since(editor, "unknown");
    IndexList data = numbers_of(json_get(full, "data"));
    Random random = {1};
    for (int round = 0; round < 200; round++) {
        int line = (int)random_below(&random, 6), column = (int)random_below(&random, 12);
        editor_change(
            editor, "main.lux",
            "[{'range':{'start':{'line':%d,'character':%d},'end':{'line':%d,'character':%d}},'text':%s}]",
            line, column, line, column + (int)random_below(&random, 4), RANDOM_PICK(&random, PIECES));
        const cJSON *edits = json_get(tokens_since(editor, json_string(full, "resultId")), "edits");
        cr_assert_not_null(edits);
        if (edits->child) apply_token_edit(&data, edits->child);

        full = tokens_since(editor, "unknown");
        IndexList expected = numbers_of(json_get(full, "data"));
        cr_assert_eq(data.count, expected.count, "round %d", round);
        for (uint32_t i = 0; i < data.count; i++)
            cr_assert_eq(data.items[i], expected.items[i], "round %d", round);
        vec_free(&expected);
    }
    vec_free(&data);
    editor_free(editor);
}

Test(decoration, token_lengths_are_in_the_agreed_encoding) {
    Editor *editor = editor_new();
    editor_initialize(editor, "{'capabilities':{'general':{'positionEncodings':['utf-8']}}}");
    editor_open(editor, "main.lux", "( 😀 ) @é ;");
    EXPECT_JSON(editor, tokens_since(editor, "unknown"), "{'data':[0,10,2,1,1]}");
    editor_free(editor);
}
