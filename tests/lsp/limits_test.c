// Input of an extreme size or shape: every request is still answered, and the server lives on.
#include <criterion/criterion.h>

#include "base/buffer.h"
#include "compiler/syntax/syntax.h"
#include "server/ide/outline.h"
#include "server/lsp/session.h"
#include "tests/lsp/support/editor.h"

// No pop-up has room for more.
enum { LONGEST_HOVER = 16 * 1024 };

static Editor *editor;
static Buffer text;

static void set_up(void) {
    editor = editor_new();
    editor_connect(editor);
    traffic_log_attach(NULL, editor->server_side);
    editor_initialize(editor, "{}");
}

static void tear_down(void) {
    editor_free(editor);
    buffer_free(&text);
}

TestSuite(limits, .init = set_up, .fini = tear_down);

static void repeat(const char *piece, int times) {
    while (times--) buffer_add_string(&text, piece);
}

// Opens the text, and navigates from a place on its first line.
static void open_and_navigate(int character) {
    static const char *const METHODS[] = {
        "textDocument/definition",     "textDocument/references",   "textDocument/documentHighlight",
        "textDocument/documentSymbol", "textDocument/foldingRange", "textDocument/selectionRange",
        "textDocument/documentLink",   "workspace/symbol",          "textDocument/prepareCallHierarchy",
    };
    editor_open(editor, "a.lux", text.data);
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        const cJSON *response = editor_request(editor, METHODS[i],
                                               "{'textDocument':{'uri':%s},'position':{'character':%d},'"
                                               "positions':[{'character':%d}],'query':''}",
                                               editor_uri(editor, "a.lux"), character, character);
        cr_expect(cJSON_HasObjectItem(response, "result"), "%s failed", METHODS[i]);
    }
}

static const char *hover(int character) {
    const cJSON *result = editor_at(editor, "textDocument/hover", "a.lux", 0, character);
    const char *value = json_string(json_get(result, "contents"), "value");
    cr_assert_not_null(value);
    cr_expect_lt(strlen(value), LONGEST_HOVER);
    return value;
}

static int count_of(const char *method, int character) {
    return cJSON_GetArraySize(editor_at(editor, method, "a.lux", 0, character));
}

Test(limits, one_huge_line_keeps_its_columns) {
    repeat("@é ; ", 1);
    repeat("é (😀) ", 10000);
    repeat("oops", 1);
    open_and_navigate(1);
    cr_expect_eq(count_of("textDocument/references", 1), 10001);
    EXPECT_JSON(editor, editor_diagnostics(editor, "a.lux"), "[{'range':{'start':{'character':70005}}}]");
}

Test(limits, a_long_chain_of_calls_is_followed_to_its_end) {
    for (int i = 0; i < 10000; i++) buffer_printf(&text, "@w%d w%d ;\n", i, i + 1);
    repeat("@w10000 ( a b -- n ) + ;", 1);
    open_and_navigate(1);
    cr_expect(strstr(hover(1), "w0 ( a b -- n )"), "%s", hover(1));
    const cJSON *found = json_get(editor_request(editor, "workspace/symbol", "{'query':'w'}"), "result");
    cr_expect_eq(cJSON_GetArraySize(found), MAX_OUTLINE_MATCHES);
}

Test(limits, thousands_of_errors_are_cut_short_with_a_note) {
    repeat("oops\n", 5 * MAX_ERRORS);
    open_and_navigate(1);
    cr_expect_eq(cJSON_GetArraySize(editor_diagnostics(editor, "a.lux")), MAX_ERRORS + 1);
    cr_expect(strstr(editor_codes(editor, "a.lux"), "limit-exceeded"));
}

Test(limits, nesting_past_the_limit_is_one_error) {
    repeat("[\n", 20 * MAX_NESTING);
    repeat("] call\n", 20 * MAX_NESTING);
    open_and_navigate(0);
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "limit-exceeded");
}

// Clients parse JSON by recursion, and give up at some depth: Neovim at 1000, and serde_json at 128.
Test(limits, a_selection_in_deep_nesting_stays_shallow) {
    repeat("[ 1 ", MAX_NESTING);
    repeat("] ", MAX_NESTING);
    editor_open(editor, "a.lux", text.data);
    const cJSON *response = editor_request(editor, "textDocument/selectionRange",
                                           "{'textDocument':{'uri':%s},'positions':[{'character':%d}]}",
                                           editor_uri(editor, "a.lux"), 4 * MAX_NESTING - 2);
    const cJSON *selection = json_get(response, "result")->child;
    int depth = 1;
    for (; json_get(selection, "parent"); selection = json_get(selection, "parent")) depth++;
    cr_expect_lt(depth, 120);
    EXPECT_JSON(editor, selection, "{'range':{'start':{'character':0},'end':{'character':%d}}}",
                (int)text.length);
}

Test(limits, combinators_that_double_at_each_level_end_without_a_warning) {
    repeat("1 [ inc ] t60 . @t0 call ;\n", 1);
    for (int i = 1; i <= 60; i++) buffer_printf(&text, "@t%d dup rot swap t%d swap t%d ;\n", i, i - 1, i - 1);
    open_and_navigate(10);
    cr_expect(strstr(hover(10), "t60 ( "));
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "");
}

Test(limits, huge_names_comments_and_effects_fit_a_hover) {
    repeat("MODULE M @", 1);
    repeat("né", 20000);
    repeat(" (", 1);
    repeat(" a", 20000);
    repeat(" -- ", 1);
    repeat("b", 20000);
    repeat(" ) ( ", 1);
    repeat("prose ", 20000);
    repeat(") ;", 1);
    for (int i = 0; i < 1000; i++) buffer_printf(&text, "\n@w%d ;", i);
    open_and_navigate(10);
    cr_expect(strstr(hover(7), "// and 961 more"));
    cr_expect(strstr(hover(10), "M::néné"));
}

Test(limits, one_notification_may_hold_fifty_thousand_changes) {
    editor_open(editor, "a.lux", "oops");
    cJSON *changes = cJSON_CreateArray();
    for (int i = 0; i < 50000; i++)
        json_add(changes, NULL,
                 client_json("{'range':{'start':{'line':%d},'end':{'line':%d}},'text':'\\n'}", i, i));
    editor_change(editor, "a.lux", "%j", changes);
    EXPECT_JSON(editor, editor_diagnostics(editor, "a.lux"), "[{'range':{'start':{'line':50000}}}]");
}

Test(limits, only_so_many_requests_wait_for_the_index) {
    int first = editor->last_id + 1;
    client_hold(editor->client);
    for (int i = 0; i <= MAX_WAITING_REQUESTS; i++) editor_ask(editor, "workspace/symbol", "{'query':''}");
    client_release(editor->client);
    EXPECT_JSON(editor, editor_response(editor, editor->last_id), "{'error':{'code':-32803}}");
    for (int id = first; id < editor->last_id; id++)
        EXPECT_JSON(editor, editor_response(editor, id), "{'result':[]}");
}
