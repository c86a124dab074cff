// Rename, code actions and formatting: the requests that answer with edits.
#include <criterion/criterion.h>
#include <stdio.h>

#include "tests/lsp/support/fixture.h"

static void check_prepare(Fixture *fixture) {
    const cJSON *result = fixture_request(fixture, "textDocument/prepareRename", "{}");
    if (!result) return;
    fixture_print_range(fixture, editor_uri(fixture->editor, fixture->file->name), json_get(result, "range"));
    buffer_add_char(&fixture->output, '\n');
}

static void print_warning(Fixture *fixture) {
    editor_settle(fixture->editor);
    const cJSON *warning =
        client_take(fixture->editor->client, client_json("{'method':'window/showMessage'}"));
    if (warning)
        buffer_printf(&fixture->output, "warning: %s\n", json_string(json_get(warning, "params"), "message"));
}

static void check_rename(Fixture *fixture) {
    const cJSON *edit = fixture_request(fixture, "textDocument/rename", "{'newName':%s}", fixture->argument);
    if (json_get(edit, "changes")) buffer_add_string(&fixture->output, "as plain changes:\n");
    fixture_print_workspace_edit(fixture, edit);
    print_warning(fixture);
}

// The argument is the old name and the new one of each file or folder.
static void check_move(Fixture *fixture) {
    cJSON *files = cJSON_CreateArray();
    char from[100], to[100];
    int length;
    for (const char *at = fixture->argument; sscanf(at, "%99s %99s%n", from, to, &length) == 2; at += length)
        json_add(files, NULL,
                 client_json("{'oldUri':%s,'newUri':%s}", editor_uri(fixture->editor, from),
                             editor_uri(fixture->editor, to)));
    fixture_print_workspace_edit(
        fixture, fixture_request(fixture, "workspace/willRenameFiles", "{'files':%j}", files));
    print_warning(fixture);
}

static void check_capability(Fixture *fixture) {
    const cJSON *value = json_get(fixture->editor->server_capabilities, fixture->argument);
    buffer_printf(&fixture->output, "%s\n", value ? editor_print(fixture->editor, value) : "absent");
}

// An argument is the one kind to ask for.
static void check_actions(Fixture *fixture) {
    const char *context =
        *fixture->argument ? "{'context':{'diagnostics':[],'only':[%s]}}" : "{'context':{'diagnostics':[]}}";
    const cJSON *actions = fixture_request(fixture, "textDocument/codeAction", context, fixture->argument),
                *action;
    if (actions && !actions->child) buffer_add_string(&fixture->output, "none\n");
    cJSON_ArrayForEach (action, actions) {
        const char *reason = json_string(json_get(action, "disabled"), "reason");
        buffer_printf(&fixture->output, "%s%s: %s%s%s\n", json_string(action, "kind"),
                      json_bool(action, "isPreferred", false) ? ", preferred" : "",
                      json_string(action, "title"), reason ? "; refused: " : "", reason ? reason : "");
    }
}

// Applies the first action whose title starts with the argument.
static void check_apply(Fixture *fixture) {
    const cJSON *actions =
                    fixture_request(fixture, "textDocument/codeAction", "{'context':{'diagnostics':[]}}"),
                *action;
    cJSON_ArrayForEach (action, actions) {
        if (!text_starts_with(text_of(json_string(action, "title")), fixture->argument)) continue;
        const char *reason = json_string(json_get(action, "disabled"), "reason");
        if (reason) buffer_printf(&fixture->output, "refused: %s\n", reason);
        fixture_print_workspace_edit(fixture, json_get(action, "edit"));
        if (json_get(action, "command"))
            buffer_printf(&fixture->output, "then %s\n", json_string(json_get(action, "command"), "command"));
        return;
    }
    buffer_add_string(&fixture->output, "not offered\n");
}

// Asks as an editor does for its light bulb, and then takes the first action.
static void check_resolve(Fixture *fixture) {
    const cJSON *actions =
        fixture_request(fixture, "textDocument/codeAction", "{'context':{'diagnostics':[],'triggerKind':2}}");
    cr_assert_not_null(actions->child);
    buffer_printf(&fixture->output, "%s, %s\n", json_string(actions->child, "title"),
                  json_get(actions->child, "edit") ? "with its edit" : "to be resolved");
    if (strcmp(fixture->argument, "after an edit") == 0)
        editor_change(fixture->editor, fixture->file->name, "[{'text':%s}]", fixture->file->text.data);
    const cJSON *response =
        editor_request(fixture->editor, "codeAction/resolve", "%j", cJSON_Duplicate(actions->child, true));
    const char *error = json_string(json_get(response, "error"), "message");
    if (error) buffer_printf(&fixture->output, "error: %s\n", error);
    fixture_print_workspace_edit(fixture, json_find(response, "result.edit"));
    print_warning(fixture);
}

static void format_by(Fixture *fixture, const char *method) {
    bool tabs = strcmp(fixture->argument, "tabs") == 0;
    int width = strcmp(fixture->argument, "narrow") == 0 ? 2 : 4;
    char typed[] = {fixture->span.start ? fixture->file->text.data[fixture->span.start - 1] : '\n', '\0'};
    const cJSON *edits =
        fixture_request(fixture, method, "{'ch':%s,'options':{'tabSize':%d,'insertSpaces':%j}}", typed, width,
                        cJSON_CreateBool(!tabs));
    print_warning(fixture);
    if (!edits->child) {
        buffer_add_string(&fixture->output, "no edits\n");
        return;
    }
    char *text = fixture_apply_edits(fixture->file->text, edits);
    fixture_print_text(fixture, text_of(text));
    free(text);
}

static void check_format(Fixture *fixture) {
    format_by(fixture, "textDocument/formatting");
}

static void check_format_range(Fixture *fixture) {
    format_by(fixture, "textDocument/rangeFormatting");
}

static void check_typed(Fixture *fixture) {
    format_by(fixture, "textDocument/onTypeFormatting");
}

static const Check CHECKS[] = {{"prepare", check_prepare},
                               {"rename", check_rename},
                               {"capability", check_capability},
                               {"actions", check_actions},
                               {"apply", check_apply},
                               {"resolve", check_resolve},
                               {"format", check_format},
                               {"format-range", check_format_range},
                               {"typed", check_typed},
                               {"move", check_move},
                               {0}};

Test(editing, rename) {
    fixture_run("rename", CHECKS);
}

Test(editing, quick_fixes) {
    fixture_run("quick_fixes", CHECKS);
}

Test(editing, extract) {
    fixture_run("extract", CHECKS);
}

Test(editing, inline_word) {
    fixture_run("inline", CHECKS);
}

Test(editing, gate) {
    fixture_run("gate", CHECKS);
}

Test(editing, closers) {
    fixture_run("closers", CHECKS);
}

Test(editing, move_files) {
    fixture_run("move_files", CHECKS);
}

Test(editing, formatting) {
    fixture_run("formatting", CHECKS);
}
