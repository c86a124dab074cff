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
    if (server->index_whole) end_progress(server);
}

static void on_progress(void *context, uint32_t done, uint32_t total) {
    Server *server = context;
    server->refresh_after_index = true;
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
    server->warned_of_limit = true;
}

static void on_end(void *context, Listing listing) {
    Server *server = context;
    server->indexer = NULL;
    server->listing = listing;
    server->index_whole = server->publish_due = true;
    server->refresh_due |= server->refresh_after_index;
    server->refresh_after_index = false;
    end_progress(server);
    if (!listing.complete && !server->warned_of_limit) warn_of_limit(server);
    server_work(server);
}

void indexing_look_for_new_files(Server *server) {
    if (server_is_indexing(server) || !server->listing.complete) return;
    Listing now = indexer_glance(&server->workspace);
    server->index_wanted = now.complete && now.checksum != server->listing.checksum;
    server->listing.complete = now.complete;
}

void indexing_start_if_wanted(Server *server) {
    if (!server->index_wanted || server->indexer) return;
    server->index_wanted = false;
    server->indexer = indexer_start(server->loop, &server->workspace, MAX_INDEX_ENTRIES,
                                    (IndexerHandler){server, on_progress, on_end});
    // Later scans only look for new files, and are not worth the user's attention.
    if (!server->index_whole && !server->progress.request &&
        server_client_supports(server, "window.workDoneProgress"))
        server->progress.request =
            server_ask(server, "window/workDoneProgress/create", progress_params(server->requests_sent + 1));
}

void indexing_stop(Server *server) {
    if (server->indexer) indexer_cancel(server->indexer);
    server->indexer = NULL;
    end_progress(server);
}
