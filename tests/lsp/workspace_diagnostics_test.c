// Diagnostics of files that are not open, pushed and pulled, and the watchers that keep them current.
#include <criterion/criterion.h>
#include <unistd.h>

#include "tests/lsp/support/editor.h"

static const char WATCHING[] = "{'capabilities':{'workspace':{'didChangeWatchedFiles':"
                               "{'dynamicRegistration':true,'relativePatternSupport':true}}}}";
#define PULLING_CAPABILITIES \
    "'capabilities':{'textDocument':{'diagnostic':{}},'workspace':{'diagnostics':{'refreshSupport':true}}}"
static const char NEVER[] = "(never published)";

static Editor *editor;

static void make_workspace(void) {
    editor = editor_new();
    editor_write(editor, "geo.lux", "MODULE GEO @one 1 ;");
    editor_write(editor, "main.lux", "IMPORT GEO GEO::one .");
    editor_write(editor, "bad.lux", "oops");
}

static void free_workspace(void) {
    editor_free(editor);
}

TestSuite(workspace_diagnostics, .init = make_workspace, .fini = free_workspace);

#define EXPECT_CODES(name, codes) \
    do { \
        const char *shown = editor_codes(editor, name); \
        cr_expect_str_eq(shown, codes, "%s shows \"%s\"", name, shown); \
    } while (0)

static void set_switch(bool on) {
    editor_notify(editor, "workspace/didChangeConfiguration",
                  "{'settings':{'lux':{'diagnostics':{'workspace':%j}}}}", cJSON_CreateBool(on));
}

// `last` is the answer whose ids the client has, or NULL.
static const cJSON *pull_workspace(const cJSON *last) {
    cJSON *ids = cJSON_CreateArray();
    const cJSON *item;
    cJSON_ArrayForEach (item, last) {
        const char *id = json_string(item, "resultId");
        if (id) json_add(ids, NULL, client_json("{'uri':%s,'value':%s}", json_string(item, "uri"), id));
    }
    return json_find(editor_request(editor, "workspace/diagnostic", "{'previousResultIds':%j}", ids),
                     "result.items");
}

Test(workspace_diagnostics, closed_files_follow_edits_to_what_they_import) {
    editor_initialize(editor, "{}");
    EXPECT_CODES("bad.lux", "unknown-word");
    EXPECT_CODES("main.lux", NEVER);
    editor_open(editor, "geo.lux", "MODULE GEO");
    EXPECT_CODES("main.lux", "unknown-word");

    editor_change(editor, "geo.lux", "[{'text':'MODULE GEO '}]");
    EXPECT_JSON(editor, editor_take(editor, "textDocument/publishDiagnostics"), "{'params':{'uri':%s}}",
                editor_uri(editor, "geo.lux"));
    cr_expect_null(editor_take(editor, "textDocument/publishDiagnostics"), "no other file has news");
    editor_close(editor, "geo.lux");
    EXPECT_CODES("main.lux", "");
}

Test(workspace_diagnostics, files_come_change_and_go_on_disk) {
    editor_initialize(editor, WATCHING);
    EXPECT_CODES("bad.lux", "unknown-word");
    editor_change_on_disk(editor, "new/new.lux", "drop");
    EXPECT_CODES("new/new.lux", "stack-underflow");
    editor_change_on_disk(editor, "new/new.lux", "1 .");
    EXPECT_CODES("new/new.lux", "");
    editor_change_on_disk(editor, "bad.lux", NULL);
    EXPECT_CODES("bad.lux", "");
    editor_change_on_disk(editor, "geo.lux", NULL);
    cr_expect(strstr(editor_codes(editor, "main.lux"), "unknown-module"));
}

Test(workspace_diagnostics, closing_leaves_what_holds_for_the_disk_without_a_blink) {
    editor_initialize(editor, "{}");
    editor_open(editor, "bad.lux", "oops");
    EXPECT_CODES("bad.lux", "unknown-word");
    editor_close(editor, "bad.lux");
    EXPECT_JSON(editor, editor_take(editor, "textDocument/publishDiagnostics"),
                "{'params':{'diagnostics':[{'code':'unknown-word'}]}}");

    const char *const cases[][3] = {{"bad.lux", "1 .", "unknown-word"},
                                    {"main.lux", "oops", ""},
                                    {"unsaved.lux", "oops", ""},
                                    {".hidden/a.lux", "oops", ""}};
    editor_write(editor, ".hidden/a.lux", "oops");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        editor_open(editor, cases[i][0], cases[i][1]);
        editor_settle(editor);
        editor_close(editor, cases[i][0]);
        EXPECT_CODES(cases[i][0], cases[i][2]);
    }
}

Test(workspace_diagnostics, a_file_with_two_names_shows_its_problems_under_one) {
    cr_assert_eq(symlink("bad.lux", scratch_path(&editor->scratch, "alias.lux")), 0);
    editor_initialize(editor, "{}");
    EXPECT_CODES("bad.lux", "unknown-word");
    EXPECT_CODES("alias.lux", NEVER);
    editor_open(editor, "alias.lux", "oops");
    EXPECT_CODES("bad.lux", "");
    EXPECT_CODES("alias.lux", "unknown-word");
    editor_close(editor, "alias.lux");
    EXPECT_CODES("bad.lux", "unknown-word");
    EXPECT_CODES("alias.lux", "");
}

Test(workspace_diagnostics, the_setting_and_the_folders_decide_what_is_covered) {
    editor_initialize(editor, "{'initializationOptions':{'diagnostics':{'workspace':false}}}");
    editor_open(editor, "main.lux", "oops");
    EXPECT_CODES("bad.lux", NEVER);
    set_switch(true);
    EXPECT_CODES("bad.lux", "unknown-word");
    set_switch(false);
    EXPECT_CODES("bad.lux", "");
    EXPECT_CODES("main.lux", "unknown-word");
    set_switch(true);
    EXPECT_CODES("bad.lux", "unknown-word");
    editor_notify(editor, "workspace/didChangeWorkspaceFolders", "{'event':{'removed':[{'uri':%s}]}}",
                  editor_uri(editor, ""));
    EXPECT_CODES("bad.lux", "");
}

Test(workspace_diagnostics, an_edit_and_a_request_are_answered_before_other_files_are_checked) {
    editor_initialize(editor, WATCHING);
    editor_open(editor, "geo.lux", "MODULE GEO @one 1 ;");
    EXPECT_CODES("main.lux", NEVER);
    editor_change(editor, "geo.lux", "[{'text':'MODULE GEO'}]");
    editor_at(editor, "textDocument/hover", "geo.lux", 0, 8);
    cr_expect_not_null(client_take(editor->client, client_json("{'params':{'version':2}}")));
    cr_expect_null(
        client_take(editor->client, client_json("{'params':{'uri':%s}}", editor_uri(editor, "main.lux"))));
    EXPECT_CODES("main.lux", "unknown-word");
}

Test(workspace_diagnostics, a_broken_lux_json_gives_one_error_in_all) {
    editor_write(editor, "lux.json", "{\n\"paths\" []}");
    editor_initialize(editor, WATCHING);
    EXPECT_JSON(editor, editor_diagnostics(editor, "lux.json"),
                "[{'code':'bad-config','range':{'start':{'line':1}}}]");
    EXPECT_CODES("bad.lux", NEVER);
    editor_open(editor, "bad.lux", "oops");
    EXPECT_CODES("bad.lux", "bad-config");
    EXPECT_CODES("lux.json", "");
    editor_close(editor, "bad.lux");
    EXPECT_CODES("bad.lux", "");
    EXPECT_CODES("lux.json", "bad-config");
    editor_change_on_disk(editor, "lux.json", "");
    EXPECT_CODES("lux.json", "");
    EXPECT_CODES("bad.lux", "unknown-word");
}

Test(workspace_diagnostics, a_pull_gives_what_has_changed_and_clears_what_has_gone) {
    editor_initialize(editor, "{" PULLING_CAPABILITIES "}");
    EXPECT_JSON(editor, editor->server_capabilities, "{'diagnosticProvider':{'workspaceDiagnostics':true}}");
    const char *bad = editor_uri(editor, "bad.lux"), *importer = editor_uri(editor, "main.lux");
    const cJSON *last = pull_workspace(NULL);
    EXPECT_JSON(editor, last, "[{'uri':%s,'version':null,'kind':'full','items':[{'code':'unknown-word'}]}]",
                bad);
    EXPECT_JSON(editor, last = pull_workspace(last), "[{'uri':%s,'kind':'unchanged'}]", bad);
    cr_expect_null(editor_take(editor, "workspace/diagnostic/refresh"));

    editor_open(editor, "geo.lux", "MODULE GEO");
    cr_expect_not_null(editor_take(editor, "workspace/diagnostic/refresh"));
    EXPECT_JSON(editor, last = pull_workspace(last), "[{'kind':'unchanged'},{'uri':%s,'items':[{}]}]",
                importer);
    unlink(scratch_path(&editor->scratch, "bad.lux"));
    EXPECT_JSON(editor, last = pull_workspace(last), "[{'uri':%s,'items':[]},{'kind':'unchanged'}]", bad);
    set_switch(false);
    EXPECT_JSON(editor, last = pull_workspace(last), "[{'uri':%s,'items':[]}]", importer);
    EXPECT_JSON(editor, pull_workspace(last), "[]");
    cr_expect_null(editor_take(editor, "textDocument/publishDiagnostics"));
}

// VS Code keeps a closed document's diagnostics until a pull of the workspace replaces them.
Test(workspace_diagnostics, a_pull_replaces_those_of_each_document_that_was_closed) {
    editor_initialize(editor, "{" PULLING_CAPABILITIES "}");
    const cJSON *last = pull_workspace(NULL);
    editor_open(editor, "bad.lux", "drop");
    editor_open(editor, "untitled:1", "oops");
    editor_close(editor, "bad.lux");
    editor_close(editor, "untitled:1");
    EXPECT_JSON(editor, last = pull_workspace(last),
                "[{'items':[{'code':'unknown-word'}]},{'uri':'untitled:1','items':[]}]");
    editor_request(editor, "textDocument/diagnostic", "{'textDocument':{'uri':%s}}",
                   editor_uri(editor, "bad.lux"));
    EXPECT_JSON(editor, pull_workspace(last), "[{'kind':'full'}]");
}

// VS Code stops pulling a document when its tab closes, and reverts it without closing it.
Test(workspace_diagnostics, a_pull_clears_what_was_pulled_for_a_document_that_is_still_open) {
    editor_initialize(editor, "{" PULLING_CAPABILITIES "}");
    const cJSON *last = pull_workspace(NULL);
    const char *uri = editor_uri(editor, "main.lux");
    editor_open(editor, "main.lux", "oops");
    editor_request(editor, "textDocument/diagnostic", "{'textDocument':{'uri':%s}}", uri);
    editor_change(editor, "main.lux", "[{'text':'1 .'}]");
    EXPECT_JSON(editor, pull_workspace(last), "[{'kind':'unchanged'},{'uri':%s,'items':[]}]", uri);
}

Test(workspace_diagnostics, what_was_pushed_is_taken_back_when_it_comes_to_be_pulled) {
    editor_write(editor, "worse.lux", "oops");
    editor_initialize(editor, "{" PULLING_CAPABILITIES "}");
    EXPECT_CODES("bad.lux", "unknown-word");
    editor_open(editor, "bad.lux", "oops");
    EXPECT_CODES("bad.lux", "");
    EXPECT_CODES("worse.lux", "unknown-word");
    EXPECT_JSON(editor, pull_workspace(NULL), "[{'version':1,'items':[{}]},{'version':null,'items':[{}]}]");
    EXPECT_CODES("worse.lux", "");
    // An open document may have no tab, and so get no pull of its own.
    set_switch(false);
    EXPECT_JSON(editor, pull_workspace(NULL), "[{'items':[]},{'items':[]}]");
}

Test(workspace_diagnostics, neovim_is_not_invited_to_pull) {
    editor_initialize(editor, "{'clientInfo':{'name':'Neovim'}," PULLING_CAPABILITIES "}");
    cr_expect_null(json_get(editor->server_capabilities, "diagnosticProvider"));
    editor_open(editor, "main.lux", "oops");
    EXPECT_CODES("main.lux", "unknown-word");
}

Test(workspace_diagnostics, included_files_are_watched_whatever_their_name_and_place) {
    static const char PROGRAM[] = "INCLUDE \"defs[1].inc\" INCLUDE \"../far.lux\" limit .";
    editor_write(editor, "app/main.lux", PROGRAM);
    editor_write(editor, "app/defs[1].inc", "@limit 7 ;");
    editor_write(editor, "far.lux", "oops");
    editor_initialize(editor, "{'rootUri':%s,'capabilities':%j}", editor_uri(editor, "app"),
                      client_json("{'workspace':{'didChangeWatchedFiles':"
                                  "{'dynamicRegistration':true,'relativePatternSupport':true}}}"));
    editor_take(editor, "client/registerCapability");
    const cJSON *more = json_find(editor_take(editor, "client/registerCapability"), "params.registrations");
    const char *watchers = editor_print(editor, more);
    cr_expect(strstr(watchers, "\"**/defs?1?.inc\"") && strstr(watchers, "\"pattern\":\"far.lux\""), "%s",
              watchers);

    editor_change_on_disk(editor, "app/defs[1].inc", "@maximum oops ;");
    EXPECT_CODES("app/main.lux", "unknown-word");
    EXPECT_CODES("app/defs[1].inc", "unknown-word");
    EXPECT_CODES("far.lux", NEVER);
    editor_change_on_disk(editor, "app/main.lux", "1 .");
    EXPECT_CODES("app/defs[1].inc", "");
    cr_expect_null(editor_take(editor, "client/registerCapability"));
}

Test(workspace_diagnostics, a_symlink_that_nothing_imports_gives_a_module_neither_its_name_nor_its_dialect) {
    editor_write(editor, "attic/lux.json", "{\"dialect\": \"current\"}");
    cr_assert_eq(symlink("../geo.lux", scratch_path(&editor->scratch, "attic/old.lux")), 0);
    editor_initialize(editor, "{'capabilities':{}}");
    editor_settle(editor);
    editor_open(editor, "main.lux", "IMPORT GEO GEO::one .");
    EXPECT_CODES("main.lux", "");
    const char *target =
        editor_print(editor, editor_at(editor, "textDocument/definition", "main.lux", 0, 17));
    cr_expect(strstr(target, editor_uri(editor, "geo.lux")), "%s", target);
}

Test(workspace_diagnostics, a_library_outside_the_folders_takes_the_dialect_of_a_program_nearby) {
    editor_write(editor, "app.lux", "INCLUDE \"lib/pair.lux\" 1 2 both . . . .");
    editor_write(editor, "lib/pair.lux", "");
    editor_initialize(editor, "{'rootUri':null}");
    editor_open(editor, "lib/pair.lux", "@both OVER OVER ;");
    EXPECT_CODES("lib/pair.lux", "");
}
