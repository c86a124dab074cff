// Folders, files that are not open, settings and pulled diagnostics.
#include <criterion/criterion.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/file.h"
#include "server/daemon/loop_host.h"
#include "server/lsp/indexer.h"
#include "tests/lsp/support/editor.h"

static const char WATCHING[] =
    "{'capabilities':{'workspace':{'didChangeWatchedFiles':{'dynamicRegistration':true}}}}";
static const char PULLING[] =
    "{'capabilities':{'textDocument':{'diagnostic':{}},'workspace':{'diagnostics':{'refreshSupport':true}}}}";
enum { CREATED = 1, CHANGED = 2, DELETED = 3 };

static Editor *editor;

static void set_up(void) {
    editor = editor_new();
}

static void tear_down(void) {
    editor_free(editor);
}

TestSuite(workspace, .init = set_up, .fini = tear_down);

static const char *write_file(const char *name, const char *text) {
    return scratch_write(&editor->scratch, name, text);
}

static void link_file(const char *target, const char *name) {
    cr_assert_eq(symlink(target, scratch_path(&editor->scratch, name)), 0);
}

static void announce(const char *name, int type) {
    editor_notify(editor, "workspace/didChangeWatchedFiles", "{'changes':[{'uri':%s,'type':%d}]}",
                  editor_uri(editor, name), type);
}

static const cJSON *take(const char *method) {
    return editor_take(editor, method);
}

static void answer(const cJSON *request, const char *result) {
    cr_assert_not_null(request);
    client_send(editor->client,
                client_json("{'id':%s,'result':%j}", json_string(request, "id"), client_json(result)));
}

static const char *all_symbols(void) {
    const cJSON *symbols = json_get(editor_request(editor, "workspace/symbol", "{'query':''}"), "result"),
                *symbol;
    const char *names = "";
    cJSON_ArrayForEach (symbol, symbols) {
        names = arena_printf(&editor->scratch.arena, "%s%s%s", names, *names ? " " : "",
                             json_string(symbol, "name"));
    }
    return names;
}

static const cJSON *pull(const char *name, const char *previous) {
    const char *params = "{'textDocument':{'uri':%s},'previousResultId':%s}";
    return json_get(
        editor_request(editor, "textDocument/diagnostic", params, editor_uri(editor, name), previous),
        "result");
}

Test(workspace, an_edit_within_a_definition_outdates_the_diagnostics_that_were_pulled) {
    editor_initialize(editor, "{'capabilities':{'textDocument':{'diagnostic':{}}}}");
    editor_open(editor, "a.lux", "@f 1 ;\nf .");
    editor_settle(editor);
    const char *id = json_string(pull("a.lux", ""), "resultId");
    EXPECT_JSON(editor, pull("a.lux", id), "{'kind':'unchanged'}");
    editor_change(editor, "a.lux", "[{'text':%s}]", "@f nope ;\nf .");
    EXPECT_JSON(editor, pull("a.lux", id), "{'kind':'full','items':[{'code':'unknown-word'}]}");
}

Test(workspace, a_file_with_two_names_counts_once_under_the_one_that_is_open) {
    write_file("geo.lux", "MODULE GEO @one 1 ;");
    write_file("a.lux", "IMPORT GEO GEO::one .");
    link_file("a.lux", "b.lux");
    link_file(".", "loop");
    link_file("nowhere", "dangling.lux");
    editor_initialize(editor, "{}");
    editor_settle(editor);
    editor_open(editor, "b.lux", "IMPORT GEO GEO::one .");
    EXPECT_JSON(editor, editor_at(editor, "textDocument/references", "b.lux", 0, 17),
                "[{'uri':%s},{'uri':%s}]", editor_uri(editor, "b.lux"), editor_uri(editor, "geo.lux"));
}

Test(workspace, two_buffers_of_one_file_each_get_their_own_answers) {
    write_file("a.lux", "");
    link_file("a.lux", "b.lux");
    editor_initialize(editor, "{}");
    editor_open(editor, "a.lux", "1 .");
    editor_open(editor, "b.lux", "  oops");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "");
    cr_expect_str_eq(editor_codes(editor, "b.lux"), "unknown-word");
    cr_expect_not_null(editor_at(editor, "textDocument/hover", "a.lux", 0, 0));
    editor_close(editor, "a.lux");
    cr_expect_str_eq(editor_codes(editor, "b.lux"), "unknown-word");
}

Test(workspace, things_that_are_no_sources_are_passed_over) {
    write_file("good.lux", "@good ;");
    write_file("folder.lux/inner.LUX", "@inner ;");
    scratch_write_bytes(&editor->scratch, "binary.lux",
                        (Text){"\x7F"
                               "ELF\0\1\2\0\0\0\0\3",
                               12});
    cr_assert_eq(mkfifo(scratch_path(&editor->scratch, "fifo.lux"), 0600), 0);
    editor_initialize(editor, "{}");
    cr_expect_str_eq(all_symbols(), "inner good");
    cr_expect_null(editor_at(editor, "textDocument/hover", "fifo.lux", 0, 0));
    editor_open(editor, "a.lux", "IMPORT FIFO");
    cr_expect(strstr(editor_codes(editor, "a.lux"), "unknown-module"));
}

Test(workspace, requests_are_answered_while_it_is_indexed) {
    // With this many, each share that is reported falls just short of a whole percentage.
    for (int i = 0; i < 201; i++)
        write_file(arena_printf(&editor->scratch.arena, "%d.lux", i), "IMPORT A A::one .");
    editor_initialize(editor, "{'capabilities':{'window':{'workDoneProgress':true}}}");
    const cJSON *create =
        client_take(editor->client, client_json("{'method':'window/workDoneProgress/create'}"));
    cr_expect_null(client_take(editor->client, client_json("{'method':'$/progress'}")));
    answer(create, "null");

    editor_open(editor, "a.lux", "MODULE A @one 1 ;");
    const char *place = "{'textDocument':{'uri':%s},'position':{'line':0,'character':10}}";
    int outdated = editor_ask(editor, "textDocument/references", place, editor_uri(editor, "a.lux"));
    editor_change(editor, "a.lux", "[{'text':'MODULE A @one 2 ;'}]");
    int cancelled = editor_ask(editor, "workspace/symbol", "{'query':''}");
    editor_notify(editor, "$/cancelRequest", "{'id':%d}", cancelled);
    int waiting = editor_ask(editor, "textDocument/references", place, editor_uri(editor, "a.lux"));
    cr_expect_not_null(editor_at(editor, "textDocument/hover", "a.lux", 0, 10));
    cr_expect_null(client_take(editor->client, client_json("{'id':%d}", waiting)));

    cr_expect_eq(cJSON_GetArraySize(json_get(editor_response(editor, waiting), "result")), 202);
    EXPECT_JSON(editor, editor_response(editor, outdated), "{'error':{'code':-32801}}");
    EXPECT_JSON(editor, editor_response(editor, cancelled), "{'error':{'code':-32800}}");
    const char *token = json_string(json_get(create, "params"), "token");
    EXPECT_JSON(editor, take("$/progress"), "{'params':{'token':%s,'value':{'kind':'begin'}}}", token);
    const cJSON *progress = take("$/progress");
    EXPECT_JSON(editor, progress, "{'params':{'value':{'kind':'report'}}}");
    for (; json_find(progress, "params.value.percentage"); progress = take("$/progress")) {
        char *rest;
        long done = strtol(json_string(json_find(progress, "params.value"), "message"), &rest, 10);
        cr_expect_str_eq(rest, " of 201");
        EXPECT_JSON(editor, progress, "{'params':{'value':{'percentage':%d}}}", (int)done * 100 / 201);
    }
    EXPECT_JSON(editor, progress, "{'params':{'token':%s,'value':{'kind':'end'}}}", token);
}

Test(workspace, an_editor_may_vanish_in_the_middle_of_indexing) {
    for (int i = 0; i < 100; i++) write_file(arena_printf(&editor->scratch.arena, "%d.lux", i), "@a ;");
    editor_initialize(editor, "{}");
    editor_ask(editor, "workspace/symbol", "{'query':''}");
    client_pump(editor->client);
    client_hang_up(editor->client);
    if (editor->loop) cr_expect_eq(uv_run(editor->loop, UV_RUN_DEFAULT), 0);
}

Test(workspace, too_much_source_is_cut_short_with_a_warning) {
    write_file("a.lux", "@found ;");
    for (int i = 0; i <= MAX_INDEX_BYTES / MAX_SOURCE_BYTES; i++) {
        const char *sparse = write_file(arena_printf(&editor->scratch.arena, "huge%d.lux", i), "");
        cr_assert_eq(truncate(sparse, MAX_SOURCE_BYTES), 0);
    }
    editor_initialize(editor, "{}");
    cr_expect_str_eq(all_symbols(), "found");
    cr_expect(strstr(editor_print(editor, take("window/showMessage")), "too large"));
}

static void ignore_progress(void *context, uint32_t done, uint32_t total) {
    (void)context, (void)done, (void)total;
}

static void keep_summary(void *kept, ScanSummary summary) {
    *(ScanSummary *)kept = summary;
}

static void expect_index(size_t most_entries, uint32_t files, bool complete) {
    Workspace workspace = {.loader = &LOADER_DISK};
    vec_push(&workspace.folders, mem_string(editor->scratch.folder));
    workspace_configure(&workspace);
    uv_loop_t loop;
    uv_loop_init(&loop);
    ScanSummary summary = {.complete = !complete};
    indexer_start(loop_host(&loop), &workspace, most_entries,
                  (IndexerHandler){&summary, ignore_progress, keep_summary});
    uv_run(&loop, UV_RUN_DEFAULT);
    PathList known = {0};
    project_files(workspace.project, &known);
    cr_expect_eq(known.count, files);
    cr_expect_eq(summary.complete, complete);
    vec_free(&known);
    uv_loop_close(&loop);
    workspace_free(&workspace);
}

Test(workspace, too_many_names_of_any_kind_cut_the_index_short) {
    write_file("a.lux", "");
    write_file("photos/1.jpg", "");
    write_file("z.lux", "");
    expect_index(4, 2, true);
    expect_index(3, 1, false);
}

Test(workspace, without_watchers_a_large_folder_shows_new_files_on_saving) {
    const char *photo = write_file("photo.jpg", "");
    for (int i = 0; i < MAX_ENTRIES_LISTED_AT_ONCE; i++) {
        const char *name = arena_printf(&editor->scratch.arena, "%d.jpg", i);
        cr_assert_eq(link(photo, scratch_path(&editor->scratch, name)), 0);
    }
    editor_initialize(editor, "{}");
    editor_open(editor, "main.lux", "@old ;");
    cr_expect_str_eq(all_symbols(), "old");
    write_file("new.lux", "@new ;");
    cr_expect_str_eq(all_symbols(), "old");
    editor_notify(editor, "textDocument/didSave", "{'textDocument':{'uri':%s}}",
                  editor_uri(editor, "main.lux"));
    cr_expect_str_eq(all_symbols(), "old new");
}

Test(workspace, a_buffer_past_the_limit_says_so_and_recovers) {
    Buffer huge = {0};
    buffer_add_repeated(&huge, ' ', MAX_SOURCE_BYTES / 2 + 1);
    editor_connect(editor);
    traffic_log_attach(NULL, editor->server_side);
    editor_initialize(editor, "{}");
    client_hold(editor->client);
    editor_open(editor, "a.lux", huge.data);
    editor_change(editor, "a.lux", "[{'range':{'start':{},'end':{}},'text':%s}]", huge.data);
    client_release(editor->client);
    buffer_free(&huge);
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "limit-exceeded");
    cr_expect_null(editor_at(editor, "textDocument/hover", "a.lux", 0, 0));
    editor_change(editor, "a.lux", "[{'text':'1 .'}]");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "");
}

Test(workspace, folders_win_over_the_root_and_can_change) {
    write_file("one/a.lux", "@one ;");
    write_file("two/a.lux", "@two ;");
    write_file("three/a.lux", "@three ;");
    editor_initialize(editor, "{'workspaceFolders':[{'uri':%s},{'uri':%s}]}", editor_uri(editor, "one"),
                      editor_uri(editor, "two"));
    editor_open(editor, "untitled:1", "@unsaved ;");
    cr_expect_str_eq(all_symbols(), "one two unsaved");
    editor_notify(editor, "workspace/didChangeWorkspaceFolders",
                  "{'event':{'added':[{'uri':%s}],'removed':[{'uri':%s}]}}", editor_uri(editor, "three"),
                  editor_uri(editor, "one"));
    cr_expect_str_eq(all_symbols(), "three two unsaved");
}

Test(workspace, a_folder_that_is_missing_or_is_a_file_costs_the_others_nothing) {
    write_file("good/a.lux", "@found ;");
    write_file("file", "");
    editor_initialize(editor,
                      "{'workspaceFolders':[{'uri':%s},{'uri':%s},{'uri':'remote:/x'},{},{'uri':%s}]}",
                      editor_uri(editor, "missing"), editor_uri(editor, "file"), editor_uri(editor, "good"));
    cr_expect_str_eq(all_symbols(), "found");
}

Test(workspace, a_folder_that_is_moved_takes_its_files_along) {
    write_file("old/a.lux", "@moved ;");
    editor_initialize(editor, WATCHING);
    cr_expect_str_eq(all_symbols(), "moved");
    cr_assert_eq(rename(scratch_path(&editor->scratch, "old"), scratch_path(&editor->scratch, "new")), 0);
    announce("old", DELETED);
    announce("new", CREATED);
    EXPECT_JSON(editor, editor_request(editor, "workspace/symbol", "{'query':''}"),
                "{'result':[{'location':{'uri':%s}}]}", editor_uri(editor, "new/a.lux"));
}

Test(workspace, the_root_path_is_the_last_resort) {
    write_file("a.lux", "@found ;");
    editor_initialize(editor, "{'rootUri':null,'rootPath':%s}", editor->scratch.folder);
    cr_expect_str_eq(all_symbols(), "found");
}

Test(workspace, watched_files_come_change_and_go) {
    editor_initialize(editor, WATCHING);
    EXPECT_JSON(editor, take("client/registerCapability"),
                "{'params':{'registrations':[{'method':'workspace/didChangeWatchedFiles'}]}}");
    editor_open(editor, "main.lux", "IMPORT GEO GEO::one .");
    const char *missing = editor_codes(editor, "main.lux");
    cr_expect(strstr(missing, "unknown-module"));

    write_file("lib/geo.lux", "MODULE GEO @one 1 ;");
    announce("lib", CREATED);
    cr_expect_str_eq(all_symbols(), "GEO one");
    write_file("lux.json", "{\"paths\": [\"lib\"]}");
    announce("lux.json", CREATED);
    cr_expect_str_eq(editor_codes(editor, "main.lux"), "");
    const char *path = write_file("lib/geo.lux", "MODULE GEO @two 2 ;");
    announce("lib/geo.lux", CHANGED);
    cr_expect_str_eq(editor_codes(editor, "main.lux"), "unknown-word");
    unlink(path);
    announce("lib/geo.lux", DELETED);
    cr_expect_str_eq(editor_codes(editor, "main.lux"), missing);
    cr_expect_str_eq(all_symbols(), "");
}

Test(workspace, an_open_file_that_is_deleted_keeps_its_text) {
    const char *path = write_file("geo.lux", "MODULE GEO @one 1 ;");
    editor_initialize(editor, WATCHING);
    editor_open(editor, "geo.lux", "MODULE GEO @one 1 ; oops");
    editor_open(editor, "main.lux", "IMPORT GEO GEO::one .");
    editor_settle(editor);
    unlink(path);
    announce("geo.lux", DELETED);
    cr_expect_str_eq(editor_codes(editor, "main.lux"), "");
    editor_close(editor, "geo.lux");
    cr_expect_str_eq(editor_codes(editor, "geo.lux"), "");
    cr_expect(strstr(editor_codes(editor, "main.lux"), "unknown-module"));
}

Test(workspace, without_watchers_saving_looks_at_the_disk) {
    write_file("geo.lux", "MODULE GEO");
    editor_initialize(
        editor, "{'capabilities':{'workspace':{'didChangeWatchedFiles':{'dynamicRegistration':false}}}}");
    editor_open(editor, "main.lux", "IMPORT GEO GEO::one .");
    cr_expect_str_eq(editor_codes(editor, "main.lux"), "unknown-word");
    cr_expect_null(take("client/registerCapability"));
    write_file("geo.lux", "MODULE GEO @one 1 ;");
    write_file("new/new.lux", "@new ;");
    editor_notify(editor, "textDocument/didSave", "{'textDocument':{'uri':%s}}",
                  editor_uri(editor, "main.lux"));
    cr_expect_str_eq(editor_codes(editor, "main.lux"), "");
    cr_expect_str_eq(all_symbols(), "GEO one new");
}

Test(workspace, without_watchers_a_search_sees_files_that_came_changed_and_went_unannounced) {
    write_file("changed.lux", "@before ;");
    const char *gone = write_file("gone.lux", "@gone ;");
    editor_initialize(editor, "{}");
    cr_expect_str_eq(all_symbols(), "before gone");
    write_file("changed.lux", "@after ;");
    cr_expect_str_eq(all_symbols(), "after gone");
    write_file("new/new.lux", "@new ;");
    cr_expect_str_eq(all_symbols(), "after gone new");
    unlink(gone);
    cr_expect_str_eq(all_symbols(), "after new");
}

Test(workspace, settings_are_sent_or_asked_for) {
    editor_initialize(editor, "{'initializationOptions':{'dialect':'auto'},'capabilities':"
                              "{'workspace':{'configuration':true,'inlayHint':{'refreshSupport':true}}}}");
    cr_expect_null(take("workspace/configuration"));
    editor_open(editor, "a.lux", "1 2 OVER . . .");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "unknown-word");
    cr_expect_null(take("workspace/inlayHint/refresh"));
    editor_notify(editor, "workspace/didChangeConfiguration", "{'settings':{'lux':{'dialect':'current'}}}");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "");
    cr_expect_not_null(take("workspace/inlayHint/refresh"));
    editor_notify(editor, "workspace/didChangeConfiguration", "{'settings':null}");
    answer(take("workspace/configuration"), "[{'dialect':'300k'}]");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "unknown-word");
}

Test(workspace, settings_are_asked_for_if_none_came_with_initialize) {
    editor_initialize(editor, "{'capabilities':{'workspace':{'configuration':true}}}");
    editor_open(editor, "a.lux", "1 2 OVER . . .");
    answer(take("workspace/configuration"), "[{'dialect':'current'}]");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "");
}

Test(workspace, a_request_may_have_the_id_of_one_that_the_server_awaits) {
    editor_initialize(editor, "{'capabilities':{'workspace':{'configuration':true}}}");
    editor_open(editor, "a.lux", "1 2 OVER . . .");
    const cJSON *awaited = take("workspace/configuration");
    const char *id = json_string(awaited, "id");
    client_send(editor->client,
                client_json("{'id':%s,'method':'workspace/symbol','params':{'query':''}}", id));
    EXPECT_JSON(editor, client_await(editor->client, client_json("{'id':%s}", id)), "{'result':[]}");
    answer(awaited, "[{'dialect':'current'}]");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "");
    cr_expect_null(client_take(editor->client, client_json("{'id':%s}", id)));
}

Test(workspace, a_bad_setting_is_named_and_costs_no_other) {
    const char *const cases[][2] = {
        {"'dialect':'400k'", "lux.dialect"},
        {"'dialect':300", "lux.dialect"},
        {"'inlayHints':{'stack':'no'}", "lux.inlayHints.stack"},
        {"'codeLens':false", "lux.codeLens"},
    };
    write_file("lib/one.lux", "MODULE ONE @one 1 ;");
    editor_initialize(editor, "{'initializationOptions':{'paths':'lib'}}");
    cr_expect(strstr(editor_print(editor, take("window/showMessage")), "lux.paths"));
    editor_open(editor, "a.lux", "IMPORT ONE ONE::one .");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        editor_notify(
            editor, "workspace/didChangeConfiguration",
            arena_printf(&editor->scratch.arena, "{'settings':{'lux':{%s,'paths':['lib']}}}", cases[i][0]));
        cr_expect(strstr(editor_print(editor, take("window/showMessage")), cases[i][1]), "%s", cases[i][0]);
        cr_expect_str_eq(editor_codes(editor, "a.lux"), "");
    }
}

Test(workspace, a_client_that_refuses_to_watch_is_treated_as_one_that_cannot) {
    editor_initialize(editor, WATCHING);
    client_send(editor->client, client_json("{'id':%s,'error':{'code':-32601,'message':'no'}}",
                                            json_string(take("client/registerCapability"), "id")));
    write_file("new.lux", "@new ;");
    editor_open(editor, "a.lux", "");
    cr_expect_str_eq(all_symbols(), "new");
}

Test(workspace, a_library_shows_no_false_error_before_the_index_is_ready) {
    write_file("app.lux", "@helper ; INCLUDE \"lib.lux\" work");
    write_file("lib.lux", "");
    editor_initialize(editor, "{}");
    editor_open(editor, "lib.lux", "RESERVE cell 4 ; @work helper ;");
    EXPECT_JSON(editor, take("textDocument/publishDiagnostics"), "{'params':{'diagnostics':[]}}");
}

Test(workspace, pulled_diagnostics_are_never_pushed) {
    editor_initialize(editor, PULLING);
    EXPECT_JSON(editor, editor->server_capabilities, "{'diagnosticProvider':{'interFileDependencies':true}}");
    editor_open(editor, "geo.lux", "MODULE GEO");
    editor_open(editor, "main.lux", "IMPORT GEO GEO::one .");
    while (take("workspace/diagnostic/refresh")) continue;
    const cJSON *first = pull("main.lux", "");
    EXPECT_JSON(editor, first, "{'kind':'full','items':[{'code':'unknown-word'}]}");
    EXPECT_JSON(editor, pull("main.lux", json_string(first, "resultId")), "{'kind':'unchanged'}");

    editor_change(editor, "geo.lux", "[{'text':'MODULE GEO @one 1 ;'}]");
    cr_expect_not_null(take("workspace/diagnostic/refresh"));
    EXPECT_JSON(editor, pull("main.lux", json_string(first, "resultId")), "{'kind':'full','items':[]}");
    EXPECT_JSON(editor, pull("missing.lux", ""), "{'kind':'full','items':[]}");
    editor_close(editor, "main.lux");
    cr_expect_null(take("textDocument/publishDiagnostics"));
}

Test(workspace, a_client_that_cannot_refresh_gets_pushes_until_it_pulls) {
    editor_initialize(editor, "{'capabilities':{'textDocument':{'diagnostic':{}}}}");
    cr_expect_null(json_get(editor->server_capabilities, "diagnosticProvider"));
    editor_open(editor, "a.lux", "oops");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "unknown-word");
    EXPECT_JSON(editor, pull("a.lux", ""), "{'items':[{'code':'unknown-word'}]}");
    editor_change(editor, "a.lux", "[{'text':'oops again'}]");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "");
}
