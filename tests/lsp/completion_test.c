#include <criterion/criterion.h>

#include "tests/lsp/support/fixture.h"

// The label's details are the two halves of `detail`: the effect, and a note.
static void expect_label_details(const cJSON *item) {
    const cJSON *halves = json_get(item, "labelDetails");
    if (!halves) return;
    const char *effect = json_string(halves, "detail"), *note = json_string(halves, "description");
    char *joined = mem_printf("%s%s%s", effect ? effect + strlen(" ") : "", effect && note ? "  " : "",
                              note ? note : "");
    cr_expect_str_eq(joined, json_string(item, "detail"));
    free(joined);
}

// Holds every list to what the protocol and the editors ask of it.
static const cJSON *ask(Fixture *fixture, const char *extra) {
    const cJSON *list = fixture_request(fixture, "textDocument/completion", extra), *item;
    cr_assert(json_bool(list, "isIncomplete", false));
    const char *last_key = "";
    cJSON_ArrayForEach (item, json_get(list, "items")) {
        const cJSON *edit = json_get(item, "textEdit");
        const cJSON *range = json_get(edit, json_get(edit, "range") ? "range" : "insert");
        cr_assert_eq(fixture_offset(fixture->file->text, json_get(range, "end")), fixture->span.start);
        cr_assert_eq(json_integer(json_get(range, "start"), "line", -1),
                     json_integer(json_get(range, "end"), "line", -2));
        cr_assert_lt(strcmp(last_key, json_string(item, "sortText")), 0);
        last_key = json_string(item, "sortText");
        expect_label_details(item);
    }
    return json_get(list, "items");
}

static void print_items(Fixture *fixture, const cJSON *items) {
    long most = *fixture->argument ? strtol(fixture->argument, NULL, 10) : 1000;
    if (!items->child) buffer_add_string(&fixture->output, "nothing\n");
    for (const cJSON *item = items->child; item && most-- > 0; item = item->next) {
        const char *label = json_string(item, "label"), *detail = json_string(item, "detail"),
                   *filter = json_string(item, "filterText");
        buffer_add_string(&fixture->output, label);
        if (detail) buffer_printf(&fixture->output, "  %s", detail);
        if (strcmp(filter, label) != 0) buffer_printf(&fixture->output, "  found as `%s`", filter);
        buffer_add_char(&fixture->output, '\n');
    }
}

// The items in order; an argument says how many.
static void check_list(Fixture *fixture) {
    print_items(fixture, ask(fixture, "{}"));
}

static void check_unasked(Fixture *fixture) {
    print_items(fixture, ask(fixture, "{'context':{'triggerKind':2}}"));
}

static const cJSON *item_labelled(Fixture *fixture) {
    const cJSON *items = ask(fixture, "{}"), *item;
    cJSON_ArrayForEach (item, items) {
        if (strcmp(json_string(item, "label"), fixture->argument) == 0) return item;
    }
    buffer_add_string(&fixture->output, "not offered\n");
    return NULL;
}

static void check_kind(Fixture *fixture) {
    buffer_printf(&fixture->output, "%d\n", (int)json_integer(item_labelled(fixture), "kind", 0));
}

static void check_accept(Fixture *fixture) {
    const cJSON *item = item_labelled(fixture);
    if (!item) return;
    if (json_get(item, "data")) {
        buffer_add_string(&fixture->output, "once resolved:\n");
        item = json_get(
            editor_request(fixture->editor, "completionItem/resolve", "%j", cJSON_Duplicate(item, true)),
            "result");
    }
    if (json_string(item, "documentation"))
        buffer_printf(&fixture->output, "%s\n", json_string(item, "documentation"));
    const cJSON *more = json_get(item, "additionalTextEdits"), *edit = json_get(item, "textEdit");
    cJSON *edits = more ? cJSON_Duplicate(more, true) : cJSON_CreateArray();
    const cJSON *range = json_get(edit, json_get(edit, "range") ? "range" : "replace");
    json_add(
        edits, NULL,
        client_json("{'range':%j,'newText':%s}", cJSON_Duplicate(range, true), json_string(edit, "newText")));
    if (json_get(item, "command"))
        buffer_printf(&fixture->output, "with %s:\n", json_string(json_get(item, "command"), "command"));
    if (json_integer(item, "insertTextFormat", 1) == 2)
        buffer_add_string(&fixture->output, "as a snippet:\n");
    char *text = fixture_apply_edits(fixture->file->text, edits);
    fixture_print_text(fixture, text_of(text));
    free(text);
    cJSON_Delete(edits);
}

static void check_documentation(Fixture *fixture) {
    const cJSON *documentation = json_get(item_labelled(fixture), "documentation");
    buffer_printf(&fixture->output, "%s:\n%s\n", json_string(documentation, "kind"),
                  json_string(documentation, "value"));
}

Test(completion, fixtures) {
    fixture_run("completion", (Check[]){{"list", check_list},
                                        {"unasked", check_unasked},
                                        {"accept", check_accept},
                                        {"kind", check_kind},
                                        {"documentation", check_documentation},
                                        {0}});
}

Test(completion, the_best_of_thousands_of_words_survives_the_cut) {
    Buffer text = {0};
    buffer_add_string(&text, "7 word\n");
    for (int i = 0; i < 3000; i++) buffer_printf(&text, "@word-%d %s ;\n", i, i == 2500 ? "inc" : "+");
    Editor *editor = editor_new();
    editor_initialize(editor, "{}");
    editor_open(editor, "main.lux", text.data);
    const cJSON *items = json_get(editor_at(editor, "textDocument/completion", "main.lux", 0, 6), "items");
    cr_expect_eq(cJSON_GetArraySize(items), 100);
    cr_expect_str_eq(json_string(items->child, "label"), "word-2500");
    editor_free(editor);
    buffer_free(&text);
}
