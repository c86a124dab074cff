// structure.c: textDocument/foldingRange and textDocument/selectionRange.
#include "server/ide/structure.h"
#include "server/lsp/feature.h"

static cJSON *folding_ranges(Request *request) {
    FoldList folds = {0};
    structure_folds(request->file->syntax, &folds);
    int64_t limit =
        json_integer(json_find(request->capabilities, "textDocument.foldingRange"), "rangeLimit", INT64_MAX);
    JsonList result = {0};
    for (uint32_t i = 0; i < folds.count && i < limit; i++) {
        cJSON *range = cJSON_CreateObject();
        json_add_integer(range, "startLine", folds.items[i].first_line);
        json_add_integer(range, "endLine", folds.items[i].last_line);
        if (folds.items[i].kind != FOLD_CODE)
            json_add_string(range, "kind", folds.items[i].kind == FOLD_COMMENT ? "comment" : "imports");
        json_list_add(&result, range);
    }
    vec_free(&folds);
    return json_list_finish(&result);
}

static cJSON *selection_ranges(Request *request) {
    Outline outline = {0};
    outline_of(request->file->syntax, &outline);
    cJSON *result = cJSON_CreateArray();
    const cJSON *positions = json_array(request->params, "positions"), *position;
    cJSON_ArrayForEach (position, positions) {
        SpanList spans = {0};
        structure_around(request->file->syntax, &outline, request_offset(request, request->file, position),
                         &spans);
        cJSON *inner = result;
        VEC_EACH (span, &spans) {
            inner = json_add_object(inner, inner == result ? NULL : "parent");
            json_add(inner, "range", range_json(request, request->file, *span));
        }
        vec_free(&spans);
    }
    vec_free(&outline);
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    json_add_bool(capabilities, "foldingRangeProvider", true);
    json_add_bool(capabilities, "selectionRangeProvider", true);
}

static const Method METHODS[] = {
    {"textDocument/foldingRange", folding_ranges, NEEDS_FILE},
    {"textDocument/selectionRange", selection_ranges, NEEDS_FILE},
    {0},
};
const Feature structure_feature = {METHODS, advertise};
