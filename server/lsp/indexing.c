// Decides when indexer.c scans the workspace's folders, and shows the user how far it has come.
#include "server/lsp/server.h"

enum { PERCENT_STEP = 10 };

static cJSON *progress_params(uint32_t request) {
    cJSON *params = cJSON_CreateObject();
    json_add_format(params, "token", "lux-index-%u", request);
    return params;
}

static void send_progress(Server *server, const char *kind, cJSON *value) {
    cJSON *params = progress_params(server->progress.request);
    json_add_string(json_add(params, "value", value), "kind", kind);
    server_notify(server, "$/progress", params);
}

static void end_progress(Server *server) {
    if (!server->progress.begun) return;
    send_progress(server, "end", cJSON_CreateObject());
    server->progress.begun = false;
    server->progress.request = 0;
}

// A token may be used only once the client has agreed to it, by which time a small index is done.
void indexing_token_answered(Server *server, bool granted) {
    if (server->progress.begun) return;
    if (!granted) {
        server->progress.request = 0;
        return;
    }
    cJSON *value = cJSON_CreateObject();
    json_add_string(value, "title", "Indexing LUX files");
    json_add_integer(value, "percentage", server->progress.percentage = 0);
    send_progress(server, "begin", value);
    server->progress.begun = true;
    if (server->first_scan_done) end_progress(server);
}

void indexing_progressed(Server *server, uint32_t done, uint32_t total) {
    server->scan_found_new_files = true;
    uint32_t percentage = (uint32_t)((uint64_t)done * 100 / total);
    if (!server->progress.begun || percentage < server->progress.percentage + PERCENT_STEP) return;
    cJSON *value = cJSON_CreateObject();
    json_add_format(value, "message", "%u of %u", done, total);
    json_add_integer(value, "percentage", server->progress.percentage = percentage);
    send_progress(server, "report", value);
}

static void warn_of_limit(Server *server) {
    char *message = mem_printf(
        "This workspace is too large to index in full (over %d files and folders, or %d MiB of LUX), so "
        "references and rename may miss files that are not open. Open a smaller folder.",
        MAX_INDEX_ENTRIES, MAX_INDEX_BYTES >> 20);
    server_warn_user(server, message);
    free(message);
    server->warned_of_index_limit = true;
}

void indexing_ended(Server *server, ScanSummary summary) {
    server->indexer = NULL;
    server->last_scan = summary;
    server->first_scan_done = server->needs_publishing = true;
    server->needs_client_refresh |= server->scan_found_new_files;
    server->scan_found_new_files = false;
    end_progress(server);
    if (!summary.complete && !server->warned_of_index_limit) warn_of_limit(server);
}

void indexing_look_for_new_files(Server *server) {
    if (server_is_indexing(server) || !server->last_scan.complete) return;
    ScanSummary now = indexer_list_now(&server->workspace);
    server->scan_wanted = now.complete && now.checksum != server->last_scan.checksum;
    server->last_scan.complete = now.complete;
}

void indexing_start_if_wanted(Server *server, IndexerHandler handler) {
    if (!server->scan_wanted || server->indexer) return;
    server->scan_wanted = false;
    server->indexer = indexer_start(server->host, &server->workspace, MAX_INDEX_ENTRIES, handler);
    // Later scans only look for new files, and are not worth the user's attention.
    if (!server->first_scan_done && !server->progress.request &&
        server_client_supports(server, "window.workDoneProgress"))
        server->progress.request =
            server_ask(server, "window/workDoneProgress/create", progress_params(server->requests_sent + 1));
}

void indexing_stop(Server *server) {
    if (server->indexer) indexer_cancel(server->indexer);
    server->indexer = NULL;
    end_progress(server);
}
