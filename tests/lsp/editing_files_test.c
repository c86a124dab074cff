// Edits that reach files which are linked, in other folders, or changed behind the server's back.
#include <criterion/criterion.h>
#include <unistd.h>

#include "tests/lsp/support/editor.h"

static const char GEO[] = "MODULE GEO\n@square dup * ;\n", USER[] = "IMPORT GEO\n3 GEO::square .\n";

// Renames `square` from its definition, and lists the edits as NAME:LINE:COLUMN, counting from 0.
static const char *rename_square(Editor *editor, const char *name) {
    const cJSON *response =
        editor_request(editor, "textDocument/rename",
                       "{'textDocument':{'uri':%s},'position':{'line':1,'character':1},'newName':'sq'}",
                       editor_uri(editor, name));
    const cJSON *steps = json_find(response, "result.documentChanges"), *step, *edit;
    const char *places = "";
    cJSON_ArrayForEach (step, steps) {
        cJSON_ArrayForEach (edit, json_get(step, "edits")) {
            const cJSON *start = json_find(edit, "range.start");
            places =
                arena_printf(&editor->scratch.arena, "%s%s%s:%d:%d", places, *places ? " " : "",
                             editor_name(editor, json_string(json_get(step, "textDocument"), "uri")),
                             (int)json_integer(start, "line", -1), (int)json_integer(start, "character", -1));
        }
    }
    return places;
}

Test(editing_files, a_file_with_two_names_is_edited_once_under_the_one_that_is_open) {
    Editor *editor = editor_new();
    scratch_write(&editor->scratch, "geo.lux", GEO);
    scratch_write(&editor->scratch, "real.lux", USER);
    cr_assert_eq(symlink("real.lux", scratch_path(&editor->scratch, "the-link.lux")), 0);
    cr_assert_eq(symlink(".", scratch_path(&editor->scratch, "loop")), 0);
    editor_initialize(editor, "{}");
    editor_open(editor, "the-link.lux", USER);
    cr_expect_str_eq(rename_square(editor, "geo.lux"), "geo.lux:1:1 the-link.lux:1:7");
    editor_free(editor);
}

Test(editing_files, a_rename_follows_the_folders_as_they_come_and_go) {
    Editor *editor = editor_new();
    scratch_write(&editor->scratch, "lux.json", "{\"paths\": [\"lib\"]}");
    scratch_write(&editor->scratch, "lib/geo.lux", GEO);
    scratch_write(&editor->scratch, "one/a.lux", USER);
    scratch_write(&editor->scratch, "two/b.lux", USER);
    editor_initialize(editor, "{'workspaceFolders':[{'uri':%s,'name':'lib'},{'uri':%s,'name':'one'}]}",
                      editor_uri(editor, "lib"), editor_uri(editor, "one"));
    cr_expect_str_eq(rename_square(editor, "lib/geo.lux"), "lib/geo.lux:1:1 one/a.lux:1:7");
    editor_notify(editor, "workspace/didChangeWorkspaceFolders",
                  "{'event':{'added':[{'uri':%s,'name':'two'}],'removed':[{'uri':%s,'name':'one'}]}}",
                  editor_uri(editor, "two"), editor_uri(editor, "one"));
    cr_expect_str_eq(rename_square(editor, "lib/geo.lux"), "lib/geo.lux:1:1 two/b.lux:1:7");
    editor_free(editor);
}

Test(editing_files, without_watchers_a_rename_reads_what_is_on_disk_now) {
    Editor *editor = editor_new();
    scratch_write(&editor->scratch, "geo.lux", GEO);
    scratch_write(&editor->scratch, "main.lux", USER);
    editor_initialize(editor, "{}");
    editor_open(editor, "geo.lux", GEO);
    cr_expect_str_eq(rename_square(editor, "geo.lux"), "geo.lux:1:1 main.lux:1:7");
    scratch_write(&editor->scratch, "main.lux", "// Moved down.\nIMPORT GEO AS G\n3 G::square .\n");
    cr_expect_str_eq(rename_square(editor, "geo.lux"), "geo.lux:1:1 main.lux:2:5");
    editor_free(editor);
}

Test(editing_files, columns_in_closed_files_are_those_that_an_editor_shows) {
    Editor *editor = editor_new();
    scratch_write(&editor->scratch, "geo.lux", GEO);
    scratch_write(&editor->scratch, "mark.lux", "\xEF\xBB\xBFIMPORT GEO GEO::square");
    scratch_write(&editor->scratch, "windows.lux", "IMPORT GEO\r( \xE9 ) GEO::square");
    editor_initialize(editor, "{}");
    cr_expect_str_eq(rename_square(editor, "geo.lux"), "geo.lux:1:1 mark.lux:0:16 windows.lux:1:11");
    editor_free(editor);
}

Test(editing_files, an_edit_names_the_version_of_an_open_file_and_none_for_a_closed_one) {
    Editor *editor = editor_new();
    scratch_write(&editor->scratch, "main.lux", USER);
    editor_initialize(editor, "{}");
    editor_open(editor, "geo.lux", GEO);
    EXPECT_JSON(
        editor,
        editor_request(editor, "textDocument/rename",
                       "{'textDocument':{'uri':%s},'position':{'line':1,'character':1},'newName':'sq'}",
                       editor_uri(editor, "geo.lux")),
        "{'result':{'documentChanges':[{'textDocument':{'version':%d}},{'textDocument':{'version':null}}]}}",
        editor->last_version);
    editor_free(editor);
}

Test(editing_files, a_rename_names_a_file_that_it_could_not_read) {
    Editor *editor = editor_new();
    scratch_write(&editor->scratch, "geo.lux", GEO);
    scratch_write_bytes(&editor->scratch, "damaged.lux", (Text){"GEO::square\0\0\0\1\2", 16});
    editor_initialize(editor, "{}");
    cr_expect_str_eq(rename_square(editor, "geo.lux"), "geo.lux:1:1");
    editor_settle(editor);
    const cJSON *warning = client_take(editor->client, client_json("{'method':'window/showMessage'}"));
    cr_expect(warning && strstr(editor_print(editor, warning), "in damaged.lux, which cannot be read"));
    editor_free(editor);
}

Test(editing_files, a_rename_does_not_warn_of_a_folder_that_a_half_typed_include_names) {
    Editor *editor = editor_new();
    scratch_write(&editor->scratch, "geo.lux", GEO);
    scratch_write(&editor->scratch, "lib/cells.lux", "RESERVE count 4 ;\n");
    editor_initialize(editor, "{}");
    editor_open(editor, "game.lux", "INCLUDE \"lib/\"\n");
    cr_expect_str_eq(editor_codes(editor, "game.lux"), "missing-include");
    cr_expect_str_eq(rename_square(editor, "geo.lux"), "geo.lux:1:1");
    editor_settle(editor);
    cr_expect_null(client_take(editor->client, client_json("{'method':'window/showMessage'}")));
    editor_free(editor);
}

static Editor *editor_with_a_library_outside(void) {
    Editor *editor = editor_new();
    scratch_write(&editor->scratch, "app/lux.json", "{\"paths\": [\"../common\"]}");
    scratch_write(&editor->scratch, "app/main.lux", USER);
    scratch_write(&editor->scratch, "common/geo.lux", GEO);
    scratch_write(&editor->scratch, "common/demo.lux", USER);
    editor_initialize(editor, "{'workspaceFolders':[{'uri':%s,'name':'app'}]}", editor_uri(editor, "app"));
    return editor;
}

Test(editing_files, a_rename_does_not_reach_into_a_library_outside_the_workspace) {
    Editor *editor = editor_with_a_library_outside();
    const cJSON *response =
        editor_request(editor, "textDocument/rename",
                       "{'textDocument':{'uri':%s},'position':{'line':1,'character':8},'newName':'sq'}",
                       editor_uri(editor, "app/main.lux"));
    const char *reason = json_string(json_get(response, "error"), "message");
    cr_expect(reason && strstr(reason, "common/geo.lux is outside the workspace"), "%s",
              editor_print(editor, response));
    editor_free(editor);
}

Test(editing_files, a_rename_in_a_file_outside_the_workspace_finds_the_users_beside_it) {
    Editor *editor = editor_with_a_library_outside();
    scratch_write(&editor->scratch, "other/lux.json", "{\"paths\": [\"../common\"]}");
    scratch_write(&editor->scratch, "other/main.lux", USER);
    editor_open(editor, "common/geo.lux", GEO);
    cr_expect_str_eq(rename_square(editor, "common/geo.lux"),
                     "app/main.lux:1:7 common/demo.lux:1:7 common/geo.lux:1:1 other/main.lux:1:7");
    editor_free(editor);
}

Test(editing_files, a_rename_in_a_folder_of_libraries_reaches_the_program_beside_it) {
    static const char LIBRARY[] = "MODULE GEO\n@square { n } n n * ;";
    Editor *editor = editor_new();
    scratch_write(&editor->scratch, "lib/geo.lux", LIBRARY);
    scratch_write(&editor->scratch, "main.lux", "INCLUDE \"lib/geo.lux\"\n3 GEO::square .");
    editor_initialize(editor, "{'workspaceFolders':[{'uri':%s,'name':'lib'}]}", editor_uri(editor, "lib"));
    editor_open(editor, "lib/geo.lux", LIBRARY);
    cr_expect_str_eq(rename_square(editor, "lib/geo.lux"), "lib/geo.lux:1:1 main.lux:1:7");
    editor_free(editor);
}
