// Live errors in the sources of the other machines.
#include <criterion/criterion.h>

#include "tests/lsp/support/editor.h"

static Editor *editor;

static void set_up(void) {
    editor = editor_new();
    editor_initialize(editor, "{}");
}

static void tear_down(void) {
    editor_free(editor);
}

TestSuite(machines, .init = set_up, .fini = tear_down);

static void open_as(const char *name, const char *language, const char *text) {
    editor_notify(editor, "textDocument/didOpen",
                  "{'textDocument':{'uri':%s,'languageId':%s,'version':0,'text':%s}}",
                  editor_uri(editor, name), language, text);
}

Test(machines, an_error_comes_and_goes_whether_the_language_or_the_extension_names_the_machine) {
    const struct {
        const char *name, *language, *good, *bad;
    } cases[] = {
        {"a.mux", "", "halt", "\r\noops"},
        {"untitled:1", "muxleq", "halt", "\noops"},
        {"b.NB", "", "< 1", "\noops"},
        {"c.cha", "text", "hal", "\noops"},
        {"d.vml", "", "method main { }", "method main {\noops }"},
        {"e.s", "vml-asm", ".start:", "\noops"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        open_as(cases[i].name, cases[i].language, cases[i].good);
        cr_expect_str_eq(editor_codes(editor, cases[i].name), "", "%s", cases[i].name);
        editor_change(editor, cases[i].name, "[{'text':%s}]", cases[i].bad);
        EXPECT_JSON(
            editor, editor_diagnostics(editor, cases[i].name),
            "[{'severity':1,'range':{'start':{'line':1,'character':0},'end':{'line':1,'character':4}}}]");
        editor_change(editor, cases[i].name, "[{'text':%s}]", cases[i].good);
        cr_expect_str_eq(editor_codes(editor, cases[i].name), "", "%s", cases[i].name);
    }
}

Test(machines, columns_count_as_the_client_does) {
    open_as("a.vml", "vml", "method main { \"😀\" oops }");
    EXPECT_JSON(editor, editor_diagnostics(editor, "a.vml"), "[{'range':{'start':{'character':19}}}]");
}

Test(machines, another_tools_file_is_left_alone) {
    open_as("start.s", "asm", "movq %rax, %rbx");
    open_as("lux.json", "json", "{}");
    cr_expect_null(editor_diagnostics(editor, "start.s"));
    cr_expect_null(editor_diagnostics(editor, "lux.json"));
}

Test(machines, an_included_file_is_read_from_its_buffer_and_its_error_is_linked) {
    scratch_write(&editor->scratch, "lib.vml", "method one { 1 }");
    open_as("main.vml", "vml", "include \"lib.vml\"\nmethod main { one }");
    cr_expect_str_eq(editor_codes(editor, "main.vml"), "");
    open_as("lib.vml", "vml", "method one {\n  oops }");
    EXPECT_JSON(
        editor, editor_diagnostics(editor, "main.vml"),
        "[{'relatedInformation':[{'location':{'uri':%s,'range':{'start':{'line':1,'character':2}}}}]}]",
        editor_uri(editor, "lib.vml"));
    editor_change(editor, "lib.vml", "[{'text':'method one { 1 }'}]");
    cr_expect_str_eq(editor_codes(editor, "main.vml"), "");
    EXPECT_JSON(editor, editor_diagnostics(editor, "lib.vml"), "[{'code':'missing-main','severity':4}]");
}

Test(machines, errors_can_be_pulled) {
    open_as("a.mux", "muxleq", "oops");
    EXPECT_JSON(editor,
                editor_request(editor, "textDocument/diagnostic", "{'textDocument':{'uri':%s}}",
                               editor_uri(editor, "a.mux")),
                "{'result':{'kind':'full','items':[{'code':'unknown-mnemonic'}]}}");
}
