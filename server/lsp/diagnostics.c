#include "server/lsp/diagnostics.h"

#include "base/os/path.h"

enum { LSP_ERROR = 1, LSP_WARNING = 2, LSP_HINT = 4, LSP_TAG_UNNECESSARY = 1 };

static cJSON *new_diagnostic(cJSON *range, Severity severity, const char *code, const char *message,
                             const char *help) {
    cJSON *json = cJSON_CreateObject();
    json_add(json, "range", range);
    json_add_integer(json, "severity",
                     severity == SEVERITY_ERROR     ? LSP_ERROR
                     : severity == SEVERITY_WARNING ? LSP_WARNING
                                                    : LSP_HINT);
    json_add_string(json, "code", code);
    json_add_string(json, "source", "lux");
    if (help)
        json_add_format(json, "message", "%s\n%s", message, help);
    else
        json_add_string(json, "message", message);
    return json;
}

static bool client_shows(const Request *request, const char *extra) {
    return client_supports(request,
                           arena_printf(request->arena, "textDocument.publishDiagnostics.%s", extra)) ||
           client_supports(request, arena_printf(request->arena, "textDocument.diagnostic.%s", extra));
}

static void add_related(const Request *request, cJSON *diagnostic, const char *path, const LineIndex *lines,
                        Span span, const char *message) {
    if (!client_shows(request, "relatedInformation")) return;
    cJSON *note = json_add_object(json_add_array(diagnostic, "relatedInformation"), NULL);
    json_add(note, "location", lines_location_json(request, path, lines, span));
    json_add_string(note, "message", message);
}

cJSON *diagnostic_json(const Request *request, const Analysis *file, const Diagnostic *diagnostic) {
    cJSON *json =
        new_diagnostic(range_json(request, file, diagnostic->span), diagnostic->severity,
                       diagnostic_code_name(diagnostic->code), diagnostic->message, diagnostic->help);
    if (diagnostic->related.message) {
        bool elsewhere = diagnostic->related.path != NULL;
        add_related(request, json, elsewhere ? diagnostic->related.path : file->path,
                    elsewhere ? diagnostic->related.lines : &file->syntax->lines, diagnostic->related.span,
                    diagnostic->related.message);
    }
    if (diagnostic_marks_unnecessary(diagnostic->code) && client_shows(request, "tagSupport"))
        json_add_integer(json_add_array(json, "tags"), NULL, LSP_TAG_UNNECESSARY);
    return json;
}

cJSON *diagnostics_of_file(const Request *request, const Analysis *file) {
    cJSON *list = cJSON_CreateArray();
    VEC_EACH (diagnostic, &file->diagnostics.list)
        json_add(list, NULL, diagnostic_json(request, file, diagnostic));
    return list;
}

static cJSON *start_of_text(const Request *request) {
    LineIndex lines;
    line_index_build(&lines, text_of(""));
    cJSON *range = lines_range_json(request, &lines, (Span){0});
    line_index_free(&lines);
    return range;
}

cJSON *diagnostics_of_config(const Config *config) {
    cJSON *list = cJSON_CreateArray(), *range = cJSON_CreateObject();
    const char *const ends[] = {"start", "end"};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        cJSON *position = json_add_object(range, ends[i]);
        json_add_integer(position, "line", config->problem_line);
        json_add_integer(position, "character", 0);
    }
    json_add(
        list, NULL,
        new_diagnostic(range, SEVERITY_ERROR, diagnostic_code_name(DIAG_BAD_CONFIG), config->problem, NULL));
    return list;
}

// ---- The other machines

// The text of a file that a source includes: the editor's if the file is open, else the loader's.
static FileResult read_included(void *context, const char *path, Buffer *text, TextFormat *format) {
    const Request *request = context;
    char *absolute = path_absolute(path);
    const Document *document = documents_find(request->documents, absolute);
    free(absolute);
    if (!document) return loader_read(request->workspace->loader, path, text, format);
    buffer_add_text(text, document_text(document, request->project));
    return (FileResult){.status = FILE_OK};
}

static char *identify_included(void *context, const char *path) {
    const Request *request = context;
    return loader_identity(request->workspace->loader, path);
}

// An error in an included file is shown at the top of this one, with a link to its place.
static cJSON *program_error_json(const Request *request, const Program *program, const ProgramError *error) {
    // A file that is only ever included needs no main.
    Severity severity = strcmp(error->code, "missing-main") == 0 ? SEVERITY_HINT : SEVERITY_ERROR;
    if (!error->is_located)
        return new_diagnostic(start_of_text(request), severity, error->code, error->message, NULL);
    const ProgramSource *source = &program->sources[error->source];
    const LineIndex *lines = &source->lines;
    Span span = {error->start, error->end};
    if (error->source == 0)
        return new_diagnostic(lines_range_json(request, lines, span), severity, error->code, error->message,
                              NULL);
    const char *message = arena_printf(request->arena, "in %s, line %u: %s", path_name(source->path),
                                       line_index_line(lines, span.start) + 1, error->message);
    cJSON *json = new_diagnostic(start_of_text(request), SEVERITY_ERROR, error->code, message, NULL);
    char *path = path_absolute(source->path);
    if (!source->is_built_in) add_related(request, json, path, lines, span, error->message);
    free(path);
    return json;
}

static void add_program_errors(const Request *request, const Document *document, cJSON *list) {
    Loader loader = LOADER_NONE;
    loader.context = (void *)request;
    loader.read_source = read_included;
    loader.identity = identify_included;
    Text text = buffer_text(&document->text);
    Program *program = program_build(document->program, document->path, text.data, text.length, &loader);
    for (size_t i = 0; i < program->error_count && i < MAX_ERRORS; i++)
        json_add(list, NULL, program_error_json(request, program, &program->errors[i]));
    program_free(program);
}

cJSON *diagnostics_of_text(const Request *request, const Document *document) {
    cJSON *list = cJSON_CreateArray();
    if (document->kind == DOCUMENT_MACHINE) add_program_errors(request, document, list);
    if (document->failure.status != FILE_OK) {
        const char *message =
            arena_printf(request->arena, "this file is not checked: %s", document->failure.reason);
        json_add(list, NULL,
                 new_diagnostic(start_of_text(request), SEVERITY_ERROR,
                                diagnostic_code_name(DIAG_LIMIT_EXCEEDED), message, NULL));
    }
    return list;
}

bool diagnostics_need_index(const Request *request, const Analysis *file) {
    return request->indexing && file->root == file && analysis_has_errors(file);
}

bool diagnostics_are_pulled(const Request *request) {
    // Neovim 0.12 has the capabilities. But told to pull again, it pulls only the workspace, and ignores what
    // that says of any buffer that it has opened, so an importer would keep its old diagnostics.
    const char *client = json_string(json_get(request->params, "clientInfo"), "name");
    if (client && strcmp(client, "Neovim") == 0) return false;
    return client_supports(request, "textDocument.diagnostic") &&
           client_supports(request, "workspace.diagnostics.refreshSupport");
}
