#include "server/lsp/documents.h"

#include "base/os/path.h"
#include "server/rpc/json.h"
#include "server/rpc/uri.h"

DocumentKind document_kind_of(const char *path, const char *language, ProgramKind *program) {
    ProgramKind ignored;
    MachineMessage reason;
    if (!program) program = &ignored;
    if (language && strcmp(language, "lux") == 0) return DOCUMENT_LUX;
    if (language && program_kind_of_language(language, program)) return DOCUMENT_MACHINE;
    if (path_has_extension(path, ".json")) return DOCUMENT_OTHER;
    bool is_machine_source = program_kind_of_path(path, NULL, program, &reason) && program->format->is_source;
    if (!is_machine_source) return DOCUMENT_LUX;
    return program->format->is_common ? DOCUMENT_OTHER : DOCUMENT_MACHINE;
}

static int64_t clamp(int64_t value, int64_t least, int64_t most) {
    return value < least ? least : value > most ? most : value;
}

Position position_from_json(const cJSON *position) {
    return (Position){(uint32_t)clamp(json_integer(position, "line", 0), 0, UINT32_MAX),
                      (uint32_t)clamp(json_integer(position, "character", 0), 0, UINT32_MAX)};
}

Document *documents_find(const Documents *documents, const char *path) {
    VEC_EACH (document, documents) {
        if (strcmp((*document)->path, path) == 0) return *document;
    }
    return NULL;
}

Document *documents_find_named(const Documents *documents, const cJSON *params) {
    const char *uri = json_string(json_get(params, "textDocument"), "uri");
    if (!uri) return NULL;
    char *path = uri_to_path(uri);
    Document *document = documents_find(documents, path);
    free(path);
    return document;
}

// ---- Editing

// All of the text, for a change that has no range.
static Span span_of_change(const cJSON *change, const LineIndex *lines, ColumnUnit unit) {
    const cJSON *range = json_get(change, "range");
    if (!range) return (Span){0, (uint32_t)lines->text.length};
    uint32_t from = line_index_offset(lines, position_from_json(json_get(range, "start")), unit);
    uint32_t to = line_index_offset(lines, position_from_json(json_get(range, "end")), unit);
    return from < to ? (Span){from, to} : (Span){to, from};
}

// Returns false, having done nothing, if the change is no edit that the project can take.
static bool edit_in_project(const Document *document, Project *project, const cJSON *change,
                            ColumnUnit unit) {
    size_t size;
    char *text = json_get(change, "range") ? json_copy_text(change, "text", &size) : NULL;
    if (!text) return false;
    Span span = span_of_change(change, project_lines(project, document->path), unit);
    bool is_taken = project_edit(project, document->path, span, (Text){text, size});
    free(text);
    return is_taken;
}

static void edit_own_text(Document *document, const cJSON *changes, ColumnUnit unit) {
    LineIndex lines;
    line_index_build(&lines, buffer_text(&document->text));
    const cJSON *change;
    cJSON_ArrayForEach (change, changes) {
        size_t size;
        char *text = json_copy_text(change, "text", &size);
        if (!text) continue;
        Span span = span_of_change(change, &lines, unit);
        buffer_replace(&document->text, span.start, span.end, (Text){text, size});
        line_index_replace(&lines, buffer_text(&document->text), span, (uint32_t)size);
        free(text);
    }
    line_index_free(&lines);
}

Text document_text(const Document *document, Project *project) {
    return document->is_in_project ? project_lines(project, document->path)->text
                                   : buffer_text(&document->text);
}

void document_take_text_back(Document *document, Project *project) {
    if (document->is_in_project) buffer_add_text(&document->text, document_text(document, project));
    document->is_in_project = false;
    document->unsynced = true;
}

static void take_version(Document *document, const cJSON *params) {
    int64_t version = json_integer(json_get(params, "textDocument"), "version", document->version);
    document->version = (int32_t)clamp(version, INT32_MIN, INT32_MAX);
    document->unpublished = true;
}

void document_change(Document *document, Project *project, const cJSON *params, ColumnUnit unit) {
    const cJSON *changes = json_array(params, "contentChanges");
    take_version(document, params);
    bool is_one_change = changes && changes->child && !changes->child->next;
    if (document->is_in_project && is_one_change && edit_in_project(document, project, changes->child, unit))
        return;
    // Formatting can bring thousands of changes at once, which are better parsed as one.
    document_take_text_back(document, project);
    edit_own_text(document, changes, unit);
}

// ---- Opening and closing

void documents_open(Documents *documents, Project *project, const cJSON *params) {
    const cJSON *item = json_get(params, "textDocument");
    const char *uri = json_string(item, "uri");
    if (!uri || !*uri || !json_string(item, "text")) return;
    Document *earlier = documents_find_named(documents, params);
    if (earlier) documents_close(documents, project, earlier);

    Document *document = mem_zeroed(1, sizeof *document);
    document->uri = mem_string(uri);
    document->path = uri_to_path(uri);
    document->identity =
        document->path[0] == '/' ? loader_identity(project_loader(project), document->path) : mem_string(uri);
    document->kind = document_kind_of(document->path, json_string(item, "languageId"), &document->program);
    size_t size;
    char *text = json_copy_text(item, "text", &size);
    document->text = (Buffer){text, size, size + 1};
    take_version(document, params);
    document->unsynced = true;
    vec_push(documents, document);
}

static void document_free(Document *document) {
    free(document->uri);
    free(document->path);
    free(document->identity);
    buffer_free(&document->text);
    vec_free(&document->sent_tokens);
    free(document);
}

static bool are_twins(const Document *a, const Document *b) {
    return a != b && strcmp(a->identity, b->identity) == 0;
}

void documents_close(Documents *documents, Project *project, Document *document) {
    VEC_EACH (other, documents) {
        if (are_twins(*other, document)) document_take_text_back(*other, project);
    }
    if (document->kind == DOCUMENT_LUX) project_close(project, document->path);
    vec_keep_if(other, documents, *other != document);
    document_free(document);
}

static void give_text_to_project(Documents *documents, Document *document, Project *project) {
    VEC_EACH (other, documents) {
        if (!are_twins(*other, document)) continue;
        bool is_waiting = (*other)->unsynced;
        document_take_text_back(*other, project);
        (*other)->unsynced = is_waiting;
        (*other)->shadowed = true;
    }
    Text text = buffer_text(&document->text);
    document->failure = document->path[0] == '/' ? project_open(project, document->path, text, NULL)
                                                 : project_open_nameless(project, document->path, text, NULL);
    document->is_in_project = document->failure.status == FILE_OK;
    if (document->is_in_project) buffer_free(&document->text);
}

void documents_sync(Documents *documents, Project *project) {
    VEC_EACH (place, documents) {
        Document *document = *place;
        if (!document->unsynced) continue;
        document->unsynced = document->shadowed = false;
        if (document->kind == DOCUMENT_LUX) give_text_to_project(documents, document, project);
    }
}

void documents_free(Documents *documents) {
    VEC_EACH (document, documents) document_free(*document);
    vec_free(documents);
}
