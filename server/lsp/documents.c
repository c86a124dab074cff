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

static bool starts_line(Text text, uint32_t offset) {
    if (offset == 0 || text.data[offset - 1] == '\n') return true;
    return text.data[offset - 1] == '\r' && (offset == text.length || text.data[offset] != '\n');
}

static uint32_t line_end(Text text, uint32_t offset) {
    while (offset < text.length && text.data[offset] != '\n' && text.data[offset] != '\r') offset++;
    return offset;
}

// Edits are near one another, so walking from the last costs far less than indexing every line again.
static void move_mark(Document *document, uint32_t line) {
    Text text = buffer_text(&document->text);
    for (; document->mark_line > line; document->mark_line--) {
        do document->mark_offset--;
        while (!starts_line(text, document->mark_offset));
    }
    for (uint32_t end;
         document->mark_line < line && (end = line_end(text, document->mark_offset)) < text.length;
         document->mark_line++)
        document->mark_offset = starts_line(text, end + 1) ? end + 1 : end + 2;
}

static uint32_t find_offset(Document *document, const cJSON *json, ColumnUnit unit) {
    Position position = position_from_json(json);
    Text text = buffer_text(&document->text);
    move_mark(document, position.line);
    if (document->mark_line < position.line) return (uint32_t)text.length;
    LineIndex line;
    line_index_build(&line,
                     text_slice(text, (Span){document->mark_offset, line_end(text, document->mark_offset)}));
    uint32_t column = line_index_offset(&line, (Position){0, position.column}, unit);
    line_index_free(&line);
    return document->mark_offset + column;
}

static void apply_change(Document *document, const cJSON *change, ColumnUnit unit) {
    size_t size;
    char *text = json_copy_text(change, "text", &size);
    if (!text) return;
    const cJSON *range = json_get(change, "range");
    size_t start = 0, end = document->text.length;
    if (range) {
        size_t from = find_offset(document, json_get(range, "start"), unit);
        size_t to = find_offset(document, json_get(range, "end"), unit);
        start = from < to ? from : to;
        end = from < to ? to : from;
    } else {
        document->mark_line = document->mark_offset = 0;
        document->unsynced = true; // the project finds what differs
    }
    // An edit at a line's very start may join a CR and an LF, so the mark must lie before it.
    while (document->mark_line > 0 && document->mark_offset >= start)
        move_mark(document, document->mark_line - 1);
    if (start < document->unedited_start) document->unedited_start = start;
    if (document->text.length - end < document->unedited_end)
        document->unedited_end = document->text.length - end;
    buffer_replace(&document->text, start, end, (Text){text, size});
    free(text);
}

static void take_version(Document *document, const cJSON *params) {
    int64_t version = json_integer(json_get(params, "textDocument"), "version", document->version);
    document->version = (int32_t)clamp(version, INT32_MIN, INT32_MAX);
    document->has_edits = document->unpublished = true;
}

void document_change(Document *document, const cJSON *params, ColumnUnit unit) {
    const cJSON *changes = json_array(params, "contentChanges"), *change;
    cJSON_ArrayForEach (change, changes) apply_change(document, change, unit);
    take_version(document, params);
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
    buffer_reserve(&document->text, size + size / 8); // so that the first keystroke need not move it all
    buffer_append(&document->text, text, size);
    free(text);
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
    if (document->kind == DOCUMENT_LUX) project_close(project, document->path);
    uint32_t kept = 0;
    VEC_EACH (other, documents) {
        if (are_twins(*other, document)) (*other)->unsynced = true;
        if (*other != document) documents->items[kept++] = *other;
    }
    documents->count = kept;
    document_free(document);
}

// All the edits since the last time go as one, which reaches from the first to the last.
static FileResult send_text(const Document *document, Project *project) {
    Text text = buffer_text(&document->text);
    if (document->unsynced || document->shadowed || document->failure.status != FILE_OK)
        return document->path[0] == '/' ? project_open(project, document->path, text, NULL)
                                        : project_open_nameless(project, document->path, text, NULL);
    size_t start = document->unedited_start, end = document->unedited_end;
    if (start + end > text.length) end = text.length - start; // a change that made no sense edits nothing
    return project_edit(project, document->path,
                        (Span){(uint32_t)start, (uint32_t)(document->synced_length - end)},
                        (Text){text.data + start, text.length - end - start});
}

void documents_sync(Documents *documents, Project *project) {
    VEC_EACH (place, documents) {
        Document *document = *place;
        if (!document->unsynced && !document->has_edits) continue;
        if (document->kind == DOCUMENT_LUX) document->failure = send_text(document, project);
        document->unsynced = document->has_edits = document->shadowed = false;
        document->unedited_start = document->unedited_end = document->synced_length = document->text.length;
        if (document->kind != DOCUMENT_LUX) continue;
        VEC_EACH (other, documents) {
            if (are_twins(*other, document)) (*other)->shadowed = true;
        }
    }
}

void documents_free(Documents *documents) {
    VEC_EACH (document, documents) document_free(*document);
    vec_free(documents);
}
