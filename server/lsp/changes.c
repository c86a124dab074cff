// Notifications from the client: documents that open, change and close, files on disk, and workspace folders.
#include "base/os/path.h"
#include "server/lsp/server.h"
#include "server/rpc/uri.h"

enum { SYNC_INCREMENTAL = 2, FILE_EVENT_CHANGED = 2 };

// ---- Folders

static bool remove_folder(Server *server, const char *uri) {
    if (!uri) return false;
    char *path = uri_to_path(uri);
    StringList *folders = &server->workspace.folders;
    uint32_t before = folders->count;
    char *found = NULL; // there is at most one, since add_folder removes any that is there already
    VEC_EACH (folder, folders) {
        if (strcmp(*folder, path) == 0) found = *folder;
    }
    vec_keep_if(folder, folders, *folder != found);
    free(found);
    free(path);
    return folders->count < before;
}

static void add_folder(Server *server, const char *uri) {
    if (!uri) return;
    remove_folder(server, uri);
    char *path = uri_to_path(uri);
    if (path[0] == '/')
        vec_push(&server->workspace.folders, path);
    else
        free(path);
}

static void add_folders(Server *server, const cJSON *folders) {
    const cJSON *folder;
    cJSON_ArrayForEach (folder, folders) add_folder(server, json_string(folder, "uri"));
}

static void use_new_folders(Server *server) {
    workspace_configure(&server->workspace);
    watching_forget_loaded_files(server);
    indexing_stop(server);
    server->scan_wanted = server->workspace.folders.count > 0;
    server->first_scan_done = !server->scan_wanted;
    server->last_scan = (ScanSummary){0};
}

static void did_change_workspace_folders(Server *server, const cJSON *params) {
    const cJSON *event = json_get(params, "event"), *removed = json_array(event, "removed"), *folder;
    bool shrank = false;
    cJSON_ArrayForEach (folder, removed) shrank |= remove_folder(server, json_string(folder, "uri"));
    add_folders(server, json_array(event, "added"));
    if (shrank) {
        VEC_EACH (document, &server->documents) {
            document_take_text_back(*document, server->workspace.project);
            (*document)->published_serial = UINT64_MAX;
        }
        workspace_forget_files(&server->workspace);
    }
    use_new_folders(server);
    server->needs_client_refresh = true;
}

void changes_initialize(Server *server, const cJSON *params) {
    settings_initialize(server, json_get(params, "initializationOptions"));
    StringList *folders = &server->workspace.folders;
    add_folders(server, json_array(params, "workspaceFolders"));
    if (!folders->count) add_folder(server, json_string(params, "rootUri"));
    const char *root_path = json_string(params, "rootPath");
    if (!folders->count && root_path && root_path[0] == '/') vec_push(folders, path_absolute(root_path));
    use_new_folders(server);
}

// ---- Files on disk

static void want_scan(Server *server) {
    if (server->workspace.folders.count) server->scan_wanted = true;
}

// Watchers do not reach outside the folders, and without them nothing tells us of new files.
static void note_possible_disk_changes(Server *server) {
    server->disk_may_have_changed = server->machine_sources_changed = true;
    if (!server->client_watches_files) want_scan(server);
}

static void initialized(Server *server, const cJSON *params) {
    (void)params;
    if (!server->has_settings) settings_ask(server);
    watching_start(server);
}

static void did_change_watched_files(Server *server, const cJSON *params) {
    const cJSON *changes = json_array(params, "changes"), *change;
    cJSON_ArrayForEach (change, changes) {
        const char *uri = json_string(change, "uri");
        char *path = uri_to_path(uri ? uri : "");
        bool is_source = path_has_extension(path, ".lux");
        // Every file's coming and going is watched, but changes only to those that we read.
        bool is_change = json_integer(change, "type", 0) == FILE_EVENT_CHANGED;
        if (path[0] == '/' && (is_change || is_source || strcmp(path_name(path), "lux.json") == 0)) {
            project_file_changed(server->workspace.project, path);
            server->needs_client_refresh = true;
        }
        if (!is_change) {
            server->disk_may_have_changed = true;
            if (is_source || loader_metadata(server->host.loader, path).is_folder) want_scan(server);
        }
        free(path);
    }
    server->machine_sources_changed = true;
}

// ---- Documents

static void did_open(Server *server, const cJSON *params) {
    documents_open(&server->documents, server->workspace.project, params);
    const Document *document = documents_find_named(&server->documents, params);
    if (document) reports_document_opened(server, document);
    note_possible_disk_changes(server);
}

static void did_change(Server *server, const cJSON *params) {
    Document *document = documents_find_named(&server->documents, params);
    if (!document) return;
    document_change(document, server->workspace.project, params, server->unit);
    server->typing_pause_ends =
        server->host.nanoseconds() +
        (uint64_t)server->options.typing_pause_milliseconds * NANOSECONDS_PER_MILLISECOND;
    if (document->kind == DOCUMENT_MACHINE) server->machine_sources_changed = true;
}

static void did_save(Server *server, const cJSON *params) {
    (void)params;
    note_possible_disk_changes(server);
    server->needs_client_refresh = true; // the counts of references in other files
}

static void did_close(Server *server, const cJSON *params) {
    Document *document = documents_find_named(&server->documents, params);
    if (!document) return;
    reports_document_closing(server, document);
    documents_close(&server->documents, server->workspace.project, document);
    if (server->host.release_freed_memory) server->host.release_freed_memory();
    server->machine_sources_changed = true;
}

void changes_notify(Server *server, const char *method, const cJSON *params) {
    static const struct {
        const char *method;
        void (*handle)(Server *server, const cJSON *params);
    } NOTIFICATIONS[] = {
        {"textDocument/didChange", did_change},
        {"textDocument/didOpen", did_open},
        {"textDocument/didSave", did_save},
        {"textDocument/didClose", did_close},
        {"initialized", initialized},
        {"workspace/didChangeConfiguration", settings_changed},
        {"workspace/didChangeWatchedFiles", did_change_watched_files},
        {"workspace/didChangeWorkspaceFolders", did_change_workspace_folders},
    };
    for (size_t i = 0; i < COUNT_OF(NOTIFICATIONS); i++) {
        if (strcmp(method, NOTIFICATIONS[i].method) != 0) continue;
        NOTIFICATIONS[i].handle(server, params);
        server->needs_publishing = true;
    }
}

void changes_apply_to_project(Server *server) {
    if (server->disk_may_have_changed) project_refresh(server->workspace.project);
    server->disk_may_have_changed = false;
    documents_sync(&server->documents, server->workspace.project);
}

void changes_advertise(cJSON *capabilities) {
    cJSON *sync = json_add_object(capabilities, "textDocumentSync");
    json_add_bool(sync, "openClose", true);
    json_add_integer(sync, "change", SYNC_INCREMENTAL);
    json_add_bool(json_add_object(sync, "save"), "includeText", false);
    cJSON *folders = json_add_object(json_add_object(capabilities, "workspace"), "workspaceFolders");
    json_add_bool(folders, "supported", true);
    json_add_bool(folders, "changeNotifications", true);
}
