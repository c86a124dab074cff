// Documents, positions and URIs.
#include <criterion/criterion.h>
#include <stdio.h>

#include "server/rpc/uri.h"
#include "tests/lsp/support/editor.h"

static Editor *editor;

static void set_up(void) {
    editor = editor_new();
}

static void tear_down(void) {
    editor_free(editor);
}

TestSuite(sync, .init = set_up, .fini = tear_down);

static cJSON *range(int line, int character, int end_line, int end_character) {
    return client_json("{'start':{'line':%d,'character':%d},'end':{'line':%d,'character':%d}}", line,
                       character, end_line, end_character);
}

static void expect_error_at(const char *name, int line, int start, int end) {
    EXPECT_JSON(editor, editor_diagnostics(editor, name), "[{'code':'unknown-word','range':%j}]",
                range(line, start, line, end));
}

static void expect_columns(int column) {
    editor_open(editor, "a.lux", "( 😀 ) oops");
    expect_error_at("a.lux", 0, column, column + 4);
    editor_change(editor, "a.lux", "[{'range':%j,'text':'1 dup . .'}]", range(0, column, 0, column + 4));
    EXPECT_JSON(editor, editor_at(editor, "textDocument/hover", "a.lux", 0, column + 2), "{'range':%j}",
                range(0, column + 2, 0, column + 5));
}

Test(sync, columns_are_utf16_by_default) {
    editor_initialize(editor, "{'capabilities':{'general':{'positionEncodings':['latin-1']}}}");
    EXPECT_JSON(editor, editor->server_capabilities, "{'positionEncoding':'utf-16'}");
    expect_columns(7);
}

Test(sync, columns_are_bytes_where_that_is_offered) {
    editor_initialize(editor, "{'capabilities':{'general':{'positionEncodings':['utf-16','utf-8']}}}");
    EXPECT_JSON(editor, editor->server_capabilities, "{'positionEncoding':'utf-8'}");
    expect_columns(9);
}

Test(sync, each_line_ending_counts_once_even_when_an_edit_joins_two) {
    editor_initialize(editor, "{}");
    editor_open(editor, "a.lux", "1\r\n2\r3\noops");
    expect_error_at("a.lux", 3, 0, 4);
    editor_change(editor, "a.lux", "[{'range':%j,'text':''}]", range(2, 0, 2, 1));
    expect_error_at("a.lux", 2, 0, 4);
    editor_change(editor, "a.lux", "[{'range':%j,'text':' no'},{'range':%j,'text':''}]", range(1, 99, 1, 99),
                  range(2, 0, 2, 4));
    expect_error_at("a.lux", 1, 2, 4);
}

Test(sync, positions_outside_the_text_are_clamped) {
    editor_initialize(editor, "{}");
    editor_open(editor, "a.lux", "1 .\n");
    editor_change(editor, "a.lux", "[{'range':%j,'text':'oops'}]", range(70, 3, 2147483647, 9));
    expect_error_at("a.lux", 1, 0, 4);
    editor_change(editor, "a.lux", "[{'range':%j,'text':''}]", range(1, 2, -1, -1));
    expect_error_at("a.lux", 0, 0, 2);
    EXPECT_JSON(editor,
                editor_request(editor, "textDocument/definition",
                               "{'textDocument':{'uri':%s},'position':{'line':1e300,'character':1e300}}",
                               editor_uri(editor, "a.lux")),
                "{'result':null}");
}

Test(sync, changes_apply_in_order_and_may_replace_everything) {
    editor_initialize(editor, "{}");
    editor_open(editor, "a.lux", "gone");
    editor_change(editor, "a.lux",
                  "[{'text':'1 .'},{'range':%j,'rangeLength':3,'text':'\\n\\n'},{'range':%j,'text':' no'}]",
                  range(0, 0, 0, 0), range(2, 3, 2, 3));
    expect_error_at("a.lux", 2, 4, 6);
}

Test(sync, a_nul_or_half_a_surrogate_pair_loses_no_text) {
    editor_initialize(editor, "{}");
    editor_open(editor, "a.lux", "");
    client_send_body(editor->client,
                     arena_printf(&editor->scratch.arena,
                                  "{\"method\":\"textDocument/"
                                  "didChange\",\"params\":{\"textDocument\":{\"uri\":\"%s\",\"version\":9},"
                                  "\"contentChanges\":[{\"text\":\"( \\u0000\\ud83d ) oops\"}]}}",
                                  editor_uri(editor, "a.lux")));
    expect_error_at("a.lux", 0, 7, 11);
}

Test(sync, queued_edits_are_analysed_once_and_tagged_with_the_last_version) {
    editor_initialize(editor, "{}");
    client_hold(editor->client);
    editor_open(editor, "a.lux", "");
    for (int i = 0; i < 50; i++)
        editor_change(editor, "a.lux", "[{'range':%j,'text':'x'}]", range(0, i, 0, i));
    client_release(editor->client);
    editor_settle(editor);
    const char *publish = "{'method':'textDocument/publishDiagnostics'}";
    EXPECT_JSON(editor, client_take(editor->client, client_json(publish)),
                "{'params':{'version':51,'diagnostics':[{'range':%j}]}}", range(0, 0, 0, 50));
    cr_expect_null(client_take(editor->client, client_json(publish)));
}

Test(sync, each_publish_is_the_whole_list_and_closing_clears_it) {
    editor_initialize(editor, "{}");
    editor_open(editor, "a.lux", "oops ]");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "unknown-word unexpected-token");
    editor_change(editor, "a.lux", "[{'text':'1 .'}]");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "");
    editor_change(editor, "a.lux", "[{'text':'oops'}]");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "unknown-word");
    editor_close(editor, "a.lux");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "");
}

Test(sync, an_unsaved_module_rules_its_importers_until_it_is_closed) {
    scratch_write(&editor->scratch, "geo.lux", "MODULE GEO @area * ;");
    editor_initialize(editor, "{}");
    editor_open(editor, "main.lux", "IMPORT GEO 2 3 GEO::area .");
    cr_expect_str_eq(editor_codes(editor, "main.lux"), "");
    editor_open(editor, "geo.lux", "MODULE GEO @area * * ;");
    cr_expect_str_eq(editor_codes(editor, "main.lux"), "stack-underflow");
    editor_change(editor, "geo.lux", "[{'text':'MODULE GEO @size * ;'}]");
    cr_expect_str_eq(editor_codes(editor, "main.lux"), "unknown-word");
    editor_close(editor, "geo.lux");
    cr_expect_str_eq(editor_codes(editor, "main.lux"), "");
}

Test(sync, a_module_that_was_never_saved_can_be_imported) {
    editor_initialize(editor, "{'rootUri':null}");
    editor_open(editor, "main.lux", "IMPORT GEO GEO::one .");
    cr_expect(strstr(editor_codes(editor, "main.lux"), "unknown-module"));
    editor_open(editor, "Geo.lux", "MODULE GEO @one 1 ;");
    cr_expect_str_eq(editor_codes(editor, "main.lux"), "");
    editor_close(editor, "Geo.lux");
    cr_expect(strstr(editor_codes(editor, "main.lux"), "unknown-module"));
}

Test(sync, a_document_that_is_not_open_is_read_from_disk_or_is_null) {
    scratch_write(&editor->scratch, "disk.lux", "@one 1 ; one .");
    editor_initialize(editor, "{}");
    cr_expect_not_null(editor_at(editor, "textDocument/hover", "disk.lux", 0, 10));
    editor_open(editor, "gone.lux", "1 .");
    editor_close(editor, "gone.lux");
    EXPECT_JSON(editor,
                editor_request(editor, "textDocument/hover",
                               "{'textDocument':{'uri':%s},'position':{'line':0,'character':0}}",
                               editor_uri(editor, "gone.lux")),
                "{'result':null}");
}

Test(sync, positions_in_files_from_disk_are_those_that_an_editor_shows) {
    const Text forms[] = {text_of("\xEF\xBB\xBFMODULE M (é) @x ;"),
                          text_of("MODULE M (\xE9) @x ;"),
                          {"\xFF\xFEM\0O\0D\0U\0L\0E\0 \0M\0 \0(\0\xE9\0)\0 \0@\0x\0 \0;\0", 36}};
    editor_initialize(editor, "{}");
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        scratch_write_bytes(&editor->scratch, "M.LUX", forms[i]);
        editor_open(editor, "a.lux", "IMPORT M M::x");
        EXPECT_JSON(editor, editor_at(editor, "textDocument/definition", "a.lux", 0, 12),
                    "[{'targetSelectionRange':%j}]", range(0, 14, 0, 15));
        editor_close(editor, "a.lux");
    }
}

Test(sync, line_endings_and_odd_spaces_on_disk_keep_positions_and_comments) {
    const char *const forms[] = {"MODULE M\r\n// Doc.\r\n @x ;\r\n", "MODULE M\r// Doc.\r @x ;",
                                 "MODULE\u00A0M\n// Doc.\n\u00A0@x\u00A0;"};
    editor_initialize(editor, "{}");
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        scratch_write(&editor->scratch, "m.lux", forms[i]);
        editor_open(editor, "a.lux", "IMPORT M M::x");
        EXPECT_JSON(editor, editor_at(editor, "textDocument/definition", "a.lux", 0, 12),
                    "[{'targetSelectionRange':%j}]", range(2, 2, 2, 3));
        cr_expect(strstr(editor_print(editor, editor_at(editor, "textDocument/hover", "a.lux", 0, 12)),
                         "\\nDoc.\\n"));
        editor_close(editor, "a.lux");
    }
}

Test(sync, a_byte_order_mark_that_the_editor_sends_is_a_column_and_no_error) {
    editor_initialize(editor, "{}");
    editor_open(editor, "a.lux", "\uFEFF1 . oops");
    expect_error_at("a.lux", 0, 5, 9);
}

Test(sync, a_file_name_that_is_not_utf8_goes_out_escaped) {
    if (getenv("LUX_WASM_SOCKET")) cr_skip_test("JavaScript cannot name such a file");
    FILE *file = fopen(scratch_path(&editor->scratch, "caf\xE9.lux"), "w");
    if (!file) cr_skip_test("this file system wants UTF-8");
    fputs("@one 1 ; one .", file);
    fclose(file);
    editor_initialize(editor, "{}");
    const char *uri = arena_printf(&editor->scratch.arena, "%s/caf%%E9.lux", editor_uri(editor, ""));
    const cJSON *items = editor_at(editor, "textDocument/prepareCallHierarchy", uri, 0, 1);
    EXPECT_JSON(editor,
                editor_request(editor, "callHierarchy/incomingCalls", "{'item':%j}",
                               cJSON_Duplicate(items->child, true)),
                "{'result':[{'from':{'uri':%s,'name':'caf\uFFFD.lux'}}]}", uri);
}

Test(sync, an_open_document_keeps_the_clients_spelling_of_its_uri) {
    editor_initialize(editor, "{}");
    const char *spelled =
        arena_printf(&editor->scratch.arena, "%s/a%%20b+%%c3%%a9%%23.lux", editor_uri(editor, ""));
    editor_open(editor, spelled, "@one 1 ; one oops");
    cr_expect_str_eq(editor_codes(editor, spelled), "unknown-word");
    EXPECT_JSON(editor, editor_at(editor, "textDocument/definition", "a b+é#.lux", 0, 10),
                "[{'targetUri':%s}]", spelled);
    editor_open(editor, "file:///c%3A/x.lux", "1 .");
    cr_expect_not_null(editor_at(editor, "textDocument/hover", "file:///C:/x.lux", 0, 0));
}

Test(sync, an_untitled_buffer_works_without_any_folder) {
    editor_initialize(editor, "{'rootUri':null,'workspaceFolders':null}");
    editor_open(editor, "untitled:Untitled-1", "IMPORT MATH @one -1 MATH::abs ; one oops");
    cr_expect_str_eq(editor_codes(editor, "untitled:Untitled-1"), "unknown-word");
    EXPECT_JSON(editor, editor_at(editor, "textDocument/definition", "untitled:Untitled-1", 0, 33),
                "[{'targetUri':'untitled:Untitled-1'}]");
}

Test(uri, paths_and_uris_convert_both_ways) {
    const char *const cases[][3] = {
        {"file:///a%20b+%c3%a9%23.lux", "/a b+é#.lux", "file:///a%20b%2B%C3%A9%23.lux"},
        {"FILE://localhost/a/../b//c", "/b/c", "file:///b/c"},
        {"file:/100%25%2541%", "/100%%41%", "file:///100%25%2541%25"},
        {"file:///C%3A/x", "/c:/x", "file:///c%3A/x"},
        {"file://host/x", "file://host/x", "file://host/x"},
        {"untitled:a%20b", "untitled:a%20b", "untitled:a%20b"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *path = uri_to_path(cases[i][0]), *uri = uri_from_path(path);
        cr_expect_str_eq(path, cases[i][1]);
        cr_expect_str_eq(uri, cases[i][2]);
        free(path);
        free(uri);
    }
}
