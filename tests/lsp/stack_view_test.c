// Inlay hints and signature help.
#include <criterion/criterion.h>

#include "tests/lsp/support/fixture.h"

// The file as the editor shows it, with each hint between « and ».
static void check_hints(Fixture *fixture) {
    const cJSON *hints = fixture_request(fixture, "textDocument/inlayHint", "{}"), *hint;
    cJSON *edits = cJSON_CreateArray();
    cJSON_ArrayForEach (hint, hints) {
        const cJSON *position = json_get(hint, "position");
        char *shown = mem_printf(" «%s»", json_string(hint, "label"));
        json_add(edits, NULL,
                 client_json("{'range':{'start':%j,'end':%j},'newText':%s}", cJSON_Duplicate(position, true),
                             cJSON_Duplicate(position, true), shown));
        free(shown);
    }
    char *shown = fixture_apply_edits(fixture->file->text, edits);
    fixture_print_text(fixture, text_of(shown));
    free(shown);
    cJSON_Delete(edits);
}

// What a double click on each hint would insert, and what pointing at it says.
static void check_hint_details(Fixture *fixture) {
    const cJSON *hints = fixture_request(fixture, "textDocument/inlayHint", "{}"), *hint;
    cJSON_ArrayForEach (hint, hints) {
        if (json_get(hint, "data")) buffer_add_string(&fixture->output, "once resolved, ");
        const cJSON *whole = json_get(hint, "data")
                                 ? json_get(editor_request(fixture->editor, "inlayHint/resolve", "%j",
                                                           cJSON_Duplicate(hint, true)),
                                            "result")
                                 : hint;
        const char *insertion = json_string(cJSON_GetArrayItem(json_get(whole, "textEdits"), 0), "newText");
        buffer_printf(&fixture->output, "%s", json_string(hint, "label"));
        if (insertion) buffer_printf(&fixture->output, " inserts `%s`", insertion);
        buffer_printf(&fixture->output, "%s\n", json_get(hint, "tooltip") ? " is explained" : "");
    }
}

// The active parameter stands between « and ».
static void check_signature(Fixture *fixture) {
    const char *context = strcmp(fixture->argument, "after a space") == 0
                              ? "{'context':{'triggerKind':2,'triggerCharacter':' ','isRetrigger':false}}"
                              : "{}";
    const cJSON *help = fixture_request(fixture, "textDocument/signatureHelp", context);
    if (!help) return;
    const cJSON *signature = json_get(help, "signatures")->child;
    const cJSON *active = json_get(
        cJSON_GetArrayItem(json_get(signature, "parameters"), (int)json_integer(help, "activeParameter", -1)),
        "label");
    Text label = text_of(json_string(signature, "label"));
    if (cJSON_IsArray(active)) {
        LineIndex line;
        line_index_build(&line, label);
        int start = (int)line_index_offset(&line, (Position){0, active->child->valueint}, COLUMN_UTF16);
        int end = (int)line_index_offset(&line, (Position){0, active->child->next->valueint}, COLUMN_UTF16);
        buffer_printf(&fixture->output, "%.*s«%.*s»%s\n", start, label.data, end - start, label.data + start,
                      label.data + end);
        line_index_free(&line);
    } else {
        buffer_printf(&fixture->output, "%s%s%s\n", label.data, active ? " at " : "",
                      active ? active->valuestring : "");
    }
    const char *documentation = json_string(json_get(signature, "documentation"), "value");
    if (documentation)
        buffer_printf(&fixture->output, "  %.*s\n", (int)strcspn(documentation, "\n"), documentation);
}

Test(stack_view, inlay_hints) {
    fixture_run("inlay_hints", (Check[]){{"hints", check_hints}, {"details", check_hint_details}, {0}});
}

Test(stack_view, signature_help) {
    fixture_run("signature_help", (Check[]){{"signature", check_signature}, {0}});
}

Test(stack_view, a_space_opens_signature_help) {
    Editor *editor = editor_new();
    editor_initialize(editor, "{}");
    EXPECT_JSON(editor, editor->server_capabilities,
                "{'signatureHelpProvider':{'triggerCharacters':[' ','[']}}");
    editor_free(editor);
}
