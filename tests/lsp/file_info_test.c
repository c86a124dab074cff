// lux/fileInfo: a file's dialect and the reason for it, and the programs that load it.
#include <criterion/criterion.h>

#include "tests/lsp/support/editor.h"

static Editor *editor;

static void start(void) {
    editor = editor_new();
    const char *const files[][2] = {
        {"app.lux", "\nINCLUDE \"lib/all.lux\" 1 2 both . . . ."},
        {"lib/all.lux", "INCLUDE \"lib/pair.lux\" 0 DROP"},
        {"lib/pair.lux", "@both OVER OVER ;"},
        {"one.lux", "IMPORT GEO 3 GEO::area ."},
        {"two.lux", "IMPORT UNITS UNITS::inch ."},
        {"geo.lux", "MODULE GEO IMPORT UNITS @area UNITS::inch * ;"},
        {"units.lux", "MODULE UNITS IMPORT GEO @inch 25 ;"},
        {"old/lux.json", "{\"dialect\": \"300k\"}"},
        {"old/main.lux", "1 LOADI"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) scratch_write(&editor->scratch, files[i][0], files[i][1]);
    editor_initialize(editor, "{}");
}

static void stop(void) {
    editor_free(editor);
}

TestSuite(file_info, .init = start, .fini = stop);

static const cJSON *info(const char *name) {
    return editor_at(editor, "lux/fileInfo", name, 0, 0);
}

static void expect_reason(const char *name, const char *ending) {
    const char *reason = json_string(info(name), "reason");
    cr_expect(text_ends_with(text_of(reason), ending), "%s: %s", name, reason);
}

Test(file_info, each_cause_of_a_dialect_is_named) {
    expect_reason("lib/pair.lux", "\"current\" because app.lux includes it.");
    expect_reason("app.lux", "\"current\" because it uses `INCLUDE` on line 2.");
    expect_reason("one.lux", "\"300k\" because it uses nothing that only the current dialect has.");
    expect_reason("old/main.lux", "\"300k\" because lux.json says so.");
    editor_notify(editor, "workspace/didChangeConfiguration", "{'settings':{'lux':{'dialect':'300k'}}}");
    expect_reason("app.lux", "\"300k\" because the dialect setting says so.");
}

Test(file_info, programs_are_found_through_other_libraries) {
    EXPECT_JSON(editor, info("lib/pair.lux"), "{'dialect':'current','hasTopLevelCode':false,'programs':[%s]}",
                editor_uri(editor, "app.lux"));
    EXPECT_JSON(editor, info("units.lux"), "{'dialect':'300k','programs':[%s,%s]}",
                editor_uri(editor, "one.lux"), editor_uri(editor, "two.lux"));
    EXPECT_JSON(editor, info("app.lux"), "{'hasTopLevelCode':true,'programs':[]}");
    cr_expect_null(info("missing.lux"));
}
