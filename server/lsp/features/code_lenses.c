// code_lenses.c: textDocument/codeLens and codeLens/resolve.
// References are counted on resolving, which editors do for the lenses in view.
#include "server/ide/code_lenses.h"
#include "server/lsp/commands.h"
#include "server/lsp/feature.h"

static cJSON *lens_json(const Request *request, Span span) {
    cJSON *lens = cJSON_CreateObject();
    json_add(lens, "range", range_json(request, request->file, span));
    return lens;
}

static void add_run_lens(const Request *request, JsonList *lenses, Span span, const char *title,
                         const char *command) {
    if (!client_runs(request, command)) return;
    cJSON *lens = lens_json(request, span);
    command_add_on_file(request, lens, title, command, request->file->path);
    json_list_add(lenses, lens);
}

static cJSON *lenses_of_file(Request *request) {
    const Analysis *file = request->file;
    const EditorSettings *settings = &request->workspace->settings;
    JsonList lenses = {0};
    Span start;
    if (settings->lens_run && lens_program_start(file, &start)) {
        add_run_lens(request, &lenses, start, "▶ Run", "lux.run");
        add_run_lens(request, &lenses, start, "Debug", "lux.debug");
    }
    if (settings->lens_references) {
        const char *uri = request_uri(request, file->path);
        SymbolList names = {0};
        lens_definitions(file, &names);
        VEC_EACH (name, &names) {
            cJSON *lens = lens_json(request, name->span);
            json_add_string(lens, "data", uri);
            json_list_add(&lenses, lens);
        }
        vec_free(&names);
    }
    return json_list_finish(&lenses);
}

static cJSON *resolve(Request *request) {
    const Analysis *file = request_file(request, json_string(request->params, "data"));
    if (!file) return request_fail(request, ERROR_CONTENT_MODIFIED, "The file of this lens is gone.");
    Span name = request_span(request, file, json_get(request->params, "range"));
    SymbolList uses = {0};
    lens_uses(request->project, file, name.start, &uses);

    cJSON *lens = cJSON_CreateObject();
    json_add(lens, "range", range_json(request, file, name));
    const char *title =
        arena_printf(request->arena, "%u reference%s", uses.count, uses.count == 1 ? "" : "s");
    bool clickable = client_runs(request, "lux.showReferences");
    cJSON *arguments =
        command_add_on_file(request, lens, title, clickable ? "lux.showReferences" : "", file->path);
    if (clickable) {
        json_add(arguments, NULL, position_json(request, file, name.start));
        cJSON *locations = json_add_array(arguments, NULL);
        VEC_EACH (use, &uses) json_add(locations, NULL, location_json(request, use->file, use->span));
    }
    vec_free(&uses);
    return lens;
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    json_add_bool(json_add_object(capabilities, "codeLensProvider"), "resolveProvider", true);
}

static const Method METHODS[] = {
    {"textDocument/codeLens", lenses_of_file, NEEDS_FILE}, {"codeLens/resolve", resolve, NEEDS_INDEX}, {0}};
const Feature code_lenses_feature = {METHODS, advertise};
