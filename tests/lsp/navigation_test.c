// The checks behind the fixtures of hovers, diagnostics and navigation.
#include <criterion/criterion.h>

#include "tests/lsp/support/fixture.h"

static const char *own_uri(Fixture *fixture) {
    return editor_uri(fixture->editor, fixture->file->name);
}

static void end_line(Fixture *fixture) {
    buffer_add_char(&fixture->output, '\n');
}

static void hover(Fixture *fixture) {
    const cJSON *result = fixture_request(fixture, "textDocument/hover", "{}");
    if (!result) return;
    fixture_print_range(fixture, own_uri(fixture), json_get(result, "range"));
    buffer_printf(&fixture->output, "\n%s\n", json_string(json_get(result, "contents"), "value"));
}

static void print_locations(Fixture *fixture, const cJSON *locations) {
    const cJSON *location;
    cJSON_ArrayForEach (location, locations) {
        if (json_get(location, "targetUri"))
            fixture_print_location(fixture, json_string(location, "targetUri"),
                                   json_get(location, "targetSelectionRange"));
        else
            fixture_print_location(fixture, json_string(location, "uri"), json_get(location, "range"));
        end_line(fixture);
    }
}

static void definition(Fixture *fixture) {
    print_locations(fixture, fixture_request(fixture, "textDocument/definition", "{}"));
}

static void declaration(Fixture *fixture) {
    print_locations(fixture, fixture_request(fixture, "textDocument/declaration", "{}"));
}

static void references(Fixture *fixture) {
    cJSON *with_declaration = cJSON_CreateBool(strcmp(fixture->argument, "uses only") != 0);
    print_locations(fixture, fixture_request(fixture, "textDocument/references",
                                             "{'context':{'includeDeclaration':%j}}", with_declaration));
}

static void highlights(Fixture *fixture) {
    const cJSON *result = fixture_request(fixture, "textDocument/documentHighlight", "{}"), *highlight;
    cJSON_ArrayForEach (highlight, result) {
        fixture_print_range(fixture, own_uri(fixture), json_get(highlight, "range"));
        buffer_add_string(&fixture->output, json_integer(highlight, "kind", 0) == 3 ? " write\n" : " read\n");
    }
}

static void links(Fixture *fixture) {
    const cJSON *result = fixture_request(fixture, "textDocument/documentLink", "{}"), *link;
    cJSON_ArrayForEach (link, result) {
        fixture_print_range(fixture, own_uri(fixture), json_get(link, "range"));
        buffer_printf(&fixture->output, " opens %s\n",
                      editor_name(fixture->editor, json_string(link, "target")));
    }
}

static Span span_in_file(Fixture *fixture, const cJSON *range) {
    return (Span){fixture_offset(fixture->file->text, json_get(range, "start")),
                  fixture_offset(fixture->file->text, json_get(range, "end"))};
}

static bool holds(Span outer, Span inner) {
    return outer.start <= inner.start && inner.end <= outer.end;
}

static void print_symbols(Fixture *fixture, const cJSON *symbols, int depth, Span parent) {
    static const char *const KINDS[] = {
        [2] = "module", [5] = "record", [8] = "field", [12] = "word", [13] = "storage", [14] = "constant"};
    const cJSON *symbol;
    cJSON_ArrayForEach (symbol, symbols) {
        const char *detail = json_string(symbol, "detail"), *container = json_string(symbol, "containerName");
        buffer_printf(&fixture->output, "%*s%s %s", 2 * depth, "", KINDS[json_integer(symbol, "kind", 0)],
                      json_string(symbol, "name"));
        if (detail) buffer_printf(&fixture->output, " %s", detail);
        if (container) buffer_printf(&fixture->output, " in %s", container);
        const cJSON *location = json_get(symbol, "location");
        if (location) {
            buffer_add_string(&fixture->output, " at ");
            fixture_print_location(fixture, json_string(location, "uri"), json_get(location, "range"));
        }
        end_line(fixture);
        if (location) continue;
        Span span = span_in_file(fixture, json_get(symbol, "range"));
        cr_expect(holds(parent, span) &&
                  holds(span, span_in_file(fixture, json_get(symbol, "selectionRange"))));
        print_symbols(fixture, json_get(symbol, "children"), depth + 1, span);
    }
}

static void outline(Fixture *fixture) {
    print_symbols(fixture, fixture_request(fixture, "textDocument/documentSymbol", "{}"), 0,
                  (Span){0, UINT32_MAX});
}

static void search(Fixture *fixture) {
    print_symbols(fixture, fixture_request(fixture, "workspace/symbol", "{'query':%s}", fixture->argument), 0,
                  (Span){0});
}

static void print_calls(Fixture *fixture, const char *method, const char *side) {
    const cJSON *items = fixture_request(fixture, "textDocument/prepareCallHierarchy", "{}"), *call, *range;
    if (!items) return;
    const cJSON *calls = fixture_request(fixture, method, "{'item':%j}", cJSON_Duplicate(items->child, true));
    cJSON_ArrayForEach (call, calls) {
        const cJSON *other = json_get(call, side), *ranges = json_get(call, "fromRanges");
        const cJSON *caller = strcmp(side, "from") == 0 ? other : items->child;
        buffer_printf(&fixture->output, "%s %s %s\n", side, json_string(other, "name"),
                      json_string(other, "detail"));
        cJSON_ArrayForEach (range, ranges) {
            buffer_add_string(&fixture->output, "  ");
            fixture_print_location(fixture, json_string(caller, "uri"), range);
            end_line(fixture);
        }
    }
}

static void callers(Fixture *fixture) {
    print_calls(fixture, "callHierarchy/incomingCalls", "from");
}

static void callees(Fixture *fixture) {
    print_calls(fixture, "callHierarchy/outgoingCalls", "to");
}

static void folds(Fixture *fixture) {
    const cJSON *result = fixture_request(fixture, "textDocument/foldingRange", "{}"), *fold;
    cJSON_ArrayForEach (fold, result) {
        const char *kind = json_string(fold, "kind");
        buffer_printf(&fixture->output, "%d-%d %s\n", (int)json_integer(fold, "startLine", 0) + 1,
                      (int)json_integer(fold, "endLine", 0) + 1, kind ? kind : "code");
    }
}

static void selections(Fixture *fixture) {
    cJSON *position = fixture_position(fixture->file->text, fixture->span.start);
    const cJSON *result =
        fixture_request(fixture, "textDocument/selectionRange", "{'positions':[%j]}", position);
    for (const cJSON *selection = result->child; selection; selection = json_get(selection, "parent")) {
        fixture_print_range(fixture, own_uri(fixture), json_get(selection, "range"));
        end_line(fixture);
    }
}

static const Check CHECKS[] = {
    {"hover", hover},
    {"definition", definition},
    {"declaration", declaration},
    {"references", references},
    {"highlights", highlights},
    {"links", links},
    {"outline", outline},
    {"search", search},
    {"callers", callers},
    {"callees", callees},
    {"folds", folds},
    {"selections", selections},
    {0},
};

Test(fixtures, hover) {
    fixture_run("hover", CHECKS);
}

Test(fixtures, diagnostics) {
    fixture_run("diagnostics", CHECKS);
}

Test(fixtures, navigation) {
    fixture_run("navigation", CHECKS);
}

Test(fixtures, structure) {
    fixture_run("structure", CHECKS);
}

Test(fixtures, current_dialect) {
    fixture_run("current_dialect", CHECKS);
}

Test(call_hierarchy, an_item_finds_its_word_after_another_has_taken_its_place) {
    Editor *editor = editor_new();
    editor_initialize(editor, "{}");
    editor_open(editor, "a.lux", "@old ;\n@user old ;");
    const cJSON *items = editor_at(editor, "textDocument/prepareCallHierarchy", "a.lux", 0, 1);
    editor_change(editor, "a.lux", "[{'text':%s}]", "@new ;\n@old ;\n@user old ;");
    EXPECT_JSON(editor,
                editor_request(editor, "callHierarchy/incomingCalls", "{'item':%j}",
                               cJSON_Duplicate(items->child, true)),
                "{'result':[{'from':{'name':'user'}}]}");
    editor_free(editor);
}
