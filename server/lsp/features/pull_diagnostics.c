// pull_diagnostics.c: textDocument/diagnostic, for a client that asks for diagnostics and is not sent them.
#include <inttypes.h>

#include "server/lsp/diagnostics.h"
#include "server/lsp/feature.h"

static cJSON *report(const char *kind, const char *result_id, cJSON *items) {
    cJSON *result = cJSON_CreateObject();
    json_add_string(result, "kind", kind);
    if (result_id) json_add_string(result, "resultId", result_id);
    if (items) json_add(result, "items", items);
    return result;
}

static cJSON *pull(Request *request) {
    const Analysis *file =
        request_file(request, json_string(json_get(request->params, "textDocument"), "uri"));
    if (!file) {
        const Document *document = documents_find_named(request->documents, request->params);
        return report("full", NULL, document ? diagnostics_of_text(request, document) : cJSON_CreateArray());
    }
    request->retry_after_index = diagnostics_need_index(request, file);
    if (request->retry_after_index) return NULL;

    const char *result_id =
        arena_printf(request->arena, "%" PRIu64 ".%" PRIu64, request->workspace->generation, file->serial);
    const char *previous = json_string(request->params, "previousResultId");
    if (previous && strcmp(previous, result_id) == 0) return report("unchanged", result_id, NULL);
    return report("full", result_id, diagnostics_of_file(request, file));
}

static void advertise(const Request *request, cJSON *capabilities) {
    if (!diagnostics_are_pulled(request)) return;
    cJSON *options = json_add_object(capabilities, "diagnosticProvider");
    json_add_string(options, "identifier", "lux");
    json_add_bool(options, "interFileDependencies", true);
    json_add_bool(options, "workspaceDiagnostics", true); // session.c answers that request
}

static const Method METHODS[] = {{"textDocument/diagnostic", pull, 0}, {0}};
const Feature pull_diagnostics_feature = {METHODS, advertise};
