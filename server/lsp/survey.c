#include "server/lsp/survey.h"

#include <assert.h>

#include "server/lsp/diagnostics.h"
#include "server/lsp/server.h"

// A slice ends with the first file that finishes after this long.
enum { SLICE_NANOSECONDS = NANOSECONDS_PER_MILLISECOND };

// False if this round has been to the file already.
static bool is_first_visit(const Survey *survey, FileReport *report) {
    bool is_first = report->round != survey->round;
    report->round = survey->round;
    return is_first;
}

static bool governs_an_open_document(const Request *request, const Config *config) {
    VEC_EACH (document, request->documents) {
        const Config *its =
            (*document)->kind == DOCUMENT_LUX ? project_config(request->project, (*document)->path) : NULL;
        if (its == config) return true;
    }
    return false;
}

// Its one error stands in the lux.json, unless an open file shows it already.
static void visit_broken_config(Server *server, const Request *request, const Config *config) {
    FileReport *report = reports_get(&server->reports, config->path);
    if (!is_first_visit(&server->survey, report)) return;
    reports_update(server, report,
                   governs_an_open_document(request, config) ? NULL : diagnostics_of_config(config));
}

// The index has only .lux files, and skips some folders. A program may load others.
static void queue_loaded_files(Server *server, const Analysis *file) {
    for (uint32_t i = 0; i < file->syntax->directives.count; i++) {
        const Analysis *loaded = file->links[i].file;
        if (loaded && !project_is_bundled(server->workspace.project, loaded->path))
            vec_push(&server->survey.loaded_files, mem_string(loaded->path));
    }
}

static void visit(Server *server, const Request *request, const char *path) {
    if (!workspace_contains(&server->workspace, path) ||
        reports_get(&server->reports, path)->round == server->survey.round)
        return;
    const Analysis *file = project_analyse(request->project, path, NULL);
    FileReport *report = file ? reports_get(&server->reports, file->path) : NULL;
    if (!report || !is_first_visit(&server->survey, report)) return;
    queue_loaded_files(server, file);

    const Config *config = project_config(request->project, file->path);
    if (config->problem) visit_broken_config(server, request, config);
    if (report->serial == file->serial && report->generation == server->workspace.generation &&
        !config->problem)
        return;
    report->serial = file->serial;
    report->generation = server->workspace.generation;
    bool is_silent = config->problem && !documents_find(&server->documents, file->path);
    reports_update(server, report, is_silent ? NULL : diagnostics_of_file(request, file));
}

// False if no file is left. What the open documents load comes first, as the user is likeliest to look there.
static bool visit_next(Server *server, const Request *request) {
    Survey *survey = &server->survey;
    if (survey->loaded_files.count) {
        char *path = vec_pop(&survey->loaded_files);
        visit(server, request, path);
        free(path);
    } else if (survey->next_document < server->documents.count) {
        const Document *document = server->documents.items[survey->next_document++];
        if (document->kind == DOCUMENT_LUX) visit(server, request, document->path);
    } else if (survey->next_source < server->workspace.sources.count) {
        visit(server, request, server->workspace.sources.items[survey->next_source++]);
    } else {
        return false;
    }
    return true;
}

// A file that the round did not come to is gone, or no longer part of the workspace. False if none is left.
static bool clear_next(Server *server) {
    Survey *survey = &server->survey;
    if (survey->next_report == server->reports.files.count) return false;
    FileReport *report = server->reports.files.items[survey->next_report++];
    if (report->round != survey->round) {
        report->serial = 0;
        reports_update(server, report, NULL);
    }
    return true;
}

bool survey_can_work(const Server *server) {
    return server->survey.is_unfinished && server->phase == SERVER_RUNNING && !server_is_indexing(server) &&
           !server->needs_publishing && !connection_is_congested(server->connection) &&
           !connection_is_closing(server->connection);
}

void survey_work(Server *server) {
    assert(survey_can_work(server));
    Survey *survey = &server->survey;
    Arena arena = {0};
    Request request = server_request(server, &arena);
    uint64_t deadline = server->host.nanoseconds() + SLICE_NANOSECONDS;
    do
        survey->is_unfinished =
            (server->workspace.settings.checks_closed_files && visit_next(server, &request)) ||
            clear_next(server);
    while (survey->is_unfinished && server->host.nanoseconds() < deadline);
    arena_free(&arena);
}

void survey_start_over(Survey *survey) {
    survey_free(survey);
    *survey = (Survey){.is_unfinished = true, .round = survey->round + 1};
}

void survey_free(Survey *survey) {
    string_list_free(&survey->loaded_files);
}
