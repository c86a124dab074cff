#include "server/lsp/reports.h"

#include <inttypes.h>

#include "server/lsp/server.h"
#include "server/rpc/uri.h"

FileReport *reports_get(Reports *reports, const char *path) {
    uint32_t number = name_table_find(&reports->paths, text_of(path));
    if (number != NAME_ABSENT) return reports->files.items[number];
    FileReport *report = mem_alloc(sizeof *report);
    *report = (FileReport){.path = mem_string(path)};
    name_table_add(&reports->paths, text_of(report->path));
    vec_push(&reports->files, report);
    return report;
}

static void give_new_result_id(Reports *reports, FileReport *report) {
    report->result_id = ++reports->last_result_id;
    report->is_unsent = true;
}

// NULL too for an open lux.json, on which only the survey has something to say.
static const Document *open_document(const Server *server, const FileReport *report) {
    const Document *document = documents_find(&server->documents, report->path);
    return document && document->kind != DOCUMENT_OTHER ? document : NULL;
}

static cJSON *items_json(const char *items) {
    return items ? cJSON_CreateRaw(items) : cJSON_CreateArray();
}

// ---- Pushing

static void push(Server *server, FileReport *report, const char *items) {
    if (!items && !report->may_be_shown) return;
    char *uri = uri_from_path(report->path);
    server_publish(server, uri, NULL, items_json(items));
    free(uri);
    report->may_be_shown = items != NULL;
}

void reports_update(Server *server, FileReport *report, cJSON *items) {
    Reports *reports = &server->reports;
    size_t size;
    char *text = items && items->child ? json_print(items, &size) : NULL;
    cJSON_Delete(items);
    if (strcmp(text ? text : "", report->items ? report->items : "") != 0)
        give_new_result_id(reports, report);
    free(report->items);
    report->items = text;

    if (!report->is_unsent || open_document(server, report)) return;
    report->is_unsent = false;
    if (reports->are_pulled)
        reports->have_unpulled_changes |= text || report->may_be_shown;
    else
        push(server, report, text);
}

// If so, what is pushed for the document and what is pushed from here replace one another.
static bool is_pushed_under_our_uri(const Server *server, const Document *document) {
    if (server->client_pulls_diagnostics || server->reports.are_pulled) return false;
    char *uri = uri_from_path(document->path);
    bool is_same = strcmp(uri, document->uri) == 0;
    free(uri);
    return is_same;
}

void reports_document_opened(Server *server, const Document *document) {
    if (document->kind == DOCUMENT_OTHER || server->reports.are_pulled) return;
    FileReport *report = reports_get(&server->reports, document->path);
    if (!is_pushed_under_our_uri(server, document)) push(server, report, NULL);
    report->may_be_shown = false;
}

static void forget_what_client_has(Reports *reports, FileReport *report) {
    give_new_result_id(reports, report);
    report->serial = 0;
    report->may_be_shown = reports->are_pulled;
}

void reports_document_closing(Server *server, const Document *document) {
    if (document->kind == DOCUMENT_OTHER) return;
    FileReport *report = reports_get(&server->reports, document->path);
    forget_what_client_has(&server->reports, report);
    // Problems that the survey will find again are left in place, so that they do not blink.
    if (report->items && is_pushed_under_our_uri(server, document))
        report->may_be_shown = true;
    else if (!server->client_pulls_diagnostics)
        server_publish(server, document->uri, NULL, cJSON_CreateArray());
}

// ---- Pulling

static FileReport *report_at_uri(Reports *reports, const char *uri) {
    char *path = uri_to_path(uri);
    FileReport *report = reports_get(reports, path);
    free(path);
    return report;
}

void reports_file_pulled(Server *server, const char *uri) {
    if (!uri || !server->reports.are_pulled) return;
    FileReport *report = report_at_uri(&server->reports, uri);
    if (!open_document(server, report)) forget_what_client_has(&server->reports, report);
    // A client stops pulling a document whose tab is closed, though it may still change, as by being
    // reverted.
    report->may_be_shown = true;
}

void reports_switch_to_pulling(Server *server) {
    if (server->reports.are_pulled) return;
    server->reports.are_pulled = true;
    VEC_EACH (report, &server->reports.files) push(server, *report, NULL);
}

// A file without problems gets no id, so the client stops naming it, and it drops out of the answers.
static void add_report(const Server *server, cJSON *list, const FileReport *report, bool is_unchanged) {
    const Document *document = open_document(server, report);
    cJSON *json = json_add_object(list, NULL);
    char *uri = uri_from_path(report->path);
    json_add_string(json, "uri", document ? document->uri : uri);
    free(uri);
    if (document)
        json_add_integer(json, "version", document->version);
    else
        json_add_string(json, "version", NULL);
    json_add_string(json, "kind", is_unchanged ? "unchanged" : "full");
    if (report->items) json_add_format(json, "resultId", "w%" PRIu64, report->result_id);
    if (!is_unchanged) json_add(json, "items", items_json(report->items));
}

// By the number of a report, the result id that the client has for it, or 0. The caller frees them.
static uint64_t *read_previous_ids(Reports *reports, const cJSON *params) {
    uint64_t *ids = mem_zeroed(reports->files.count, sizeof *ids);
    const cJSON *list = json_array(params, "previousResultIds"), *previous;
    cJSON_ArrayForEach (previous, list) {
        const char *uri = json_string(previous, "uri"), *value = json_string(previous, "value");
        if (!uri || !value || value[0] != 'w') continue;
        char *path = uri_to_path(uri);
        uint32_t number = name_table_find(&reports->paths, text_of(path));
        if (number != NAME_ABSENT) ids[number] = strtoull(value + 1, NULL, 10);
        free(path);
    }
    return ids;
}

cJSON *reports_pull(Server *server, const cJSON *params) {
    Reports *reports = &server->reports;
    uint64_t *previous_ids = read_previous_ids(reports, params);
    cJSON *result = cJSON_CreateObject(), *list = json_add_array(result, "items");
    for (uint32_t i = 0; i < reports->files.count; i++) {
        FileReport *report = reports->files.items[i];
        if (!report->items && !report->may_be_shown && !previous_ids[i]) continue;
        // A client may pull only the documents that it shows, so the open ones are listed too. The protocol
        // has it prefer what it pulls for a document to what it gets here.
        if (open_document(server, report) && !server->client_pulls_diagnostics) continue;
        add_report(server, list, report, report->items && previous_ids[i] == report->result_id);
        report->may_be_shown = report->items != NULL;
    }
    free(previous_ids);
    reports->have_unpulled_changes = false;
    return result;
}

void reports_free(Reports *reports) {
    VEC_EACH (report, &reports->files) {
        free((*report)->path);
        free((*report)->items);
        free(*report);
    }
    vec_free(&reports->files);
    name_table_free(&reports->paths);
}
