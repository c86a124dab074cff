// formatting.c: textDocument/formatting, rangeFormatting and onTypeFormatting.
#include "server/ide/refactor/gate.h"
#include "server/ide/typing.h"
#include "server/lsp/feature.h"

static FormatOptions options_of(const Request *request) {
    const cJSON *options = json_get(request->params, "options");
    int64_t width = json_integer(options, "tabSize", 0);
    return (FormatOptions){.indent_width = width < 0                  ? 0
                                           : width > MAX_INDENT_WIDTH ? MAX_INDENT_WIDTH
                                                                      : (uint32_t)width,
                           .use_tabs = !json_bool(options, "insertSpaces", true)};
}

// Frees the edits. If the gate refuses them there are none, and the user is told why.
static cJSON *edits_json(Request *request, FormatEdits *edits) {
    Change change = {.aim = AIM_LAYOUT};
    VEC_EACH (edit, &edits->list) change_replace(&change, request->file, edit->span, edit->text);
    change_finish(&change);
    Gate gate = {.arena = request->arena, .workspace = request->workspace, .origin = request->file};
    const char *refusal = gate_check(&gate, &change).refusal;
    if (refusal) {
        request->warning = arena_printf(request->arena, "Nothing was formatted. %s", refusal);
        change_free(&change);
    }
    cJSON *result = cJSON_CreateArray();
    VEC_EACH (edit, &change.edits)
        json_add(result, NULL, text_edit_json(request, request->file, edit->span, text_of(edit->text)));
    change_free(&change);
    format_edits_free(edits);
    return result;
}

// A file with a syntax error gets no edits and no complaint, since editors format on every save.
static cJSON *format_selection(Request *request) {
    FormatEdits edits = {0};
    format_range(request->file->syntax, request->span, options_of(request), &edits);
    return edits_json(request, &edits);
}

static cJSON *format_file(Request *request) {
    request->span = (Span){0, request->file->syntax->text.length};
    return format_selection(request);
}

static cJSON *format_on_type(Request *request) {
    FormatEdits edits = {0};
    format_after_typing(request->file->syntax, request->offset, options_of(request), &edits);
    return edits_json(request, &edits);
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    static const char *const MORE_TRIGGERS[] = {"]", "\n"};
    json_add_bool(capabilities, "documentFormattingProvider", true);
    json_add_bool(capabilities, "documentRangeFormattingProvider", true);
    cJSON *on_type = json_add_object(capabilities, "documentOnTypeFormattingProvider");
    json_add_string(on_type, "firstTriggerCharacter", ";");
    json_add(on_type, "moreTriggerCharacter",
             cJSON_CreateStringArray(MORE_TRIGGERS, COUNT_OF(MORE_TRIGGERS)));
}

static const Method METHODS[] = {{"textDocument/formatting", format_file, NEEDS_FILE},
                                 {"textDocument/rangeFormatting", format_selection, NEEDS_RANGE},
                                 {"textDocument/onTypeFormatting", format_on_type, NEEDS_POSITION},
                                 {0}};
const Feature formatting_feature = {METHODS, advertise};
