// Asks the client to watch files on disk for us. changes.c takes the events.
#include "base/os/path.h"
#include "server/lsp/server.h"
#include "server/rpc/uri.h"

// Takes `watchers`, and gives the number of the request.
static uint32_t register_watchers(Server *server, const char *id, cJSON *watchers) {
    cJSON *request = cJSON_CreateObject();
    cJSON *registration = json_add_object(json_add_array(request, "registrations"), NULL);
    json_add_string(registration, "id", id);
    json_add_string(registration, "method", "workspace/didChangeWatchedFiles");
    json_add(json_add_object(registration, "registerOptions"), "watchers", watchers);
    return server_ask(server, "client/registerCapability", request);
}

void watching_start(Server *server) {
    if (server->client_watches_files ||
        !server_client_supports(server, "workspace.didChangeWatchedFiles.dynamicRegistration"))
        return;
    enum { WATCH_CREATE_AND_DELETE = 5 };
    cJSON *watchers = cJSON_CreateArray();
    json_add_string(json_add_object(watchers, NULL), "globPattern", "**/*.{lux,LUX,Lux,vml}");
    json_add_string(json_add_object(watchers, NULL), "globPattern", "**/lux.json");
    // A folder that is moved or deleted comes as one event, with its own name. Changes to all files are not
    // asked for: one of them may be our own log.
    cJSON *folders = json_add_object(watchers, NULL);
    json_add_string(folders, "globPattern", "**/*");
    json_add_integer(folders, "kind", WATCH_CREATE_AND_DELETE);
    server->watch_request = register_watchers(server, "lux-files", watchers);
    server->client_watches_files = true;
}

// The protocol's patterns have no escapes, so any one character is let stand for a special one.
static void add_pattern(cJSON *parent, const char *key, const char *prefix, const char *literal) {
    char *pattern = mem_printf("%s%s", prefix, literal);
    for (char *at = pattern + strlen(prefix); (at = strpbrk(at, "*[]{}\\"));) *at = '?';
    json_add_string(parent, key, pattern);
    free(pattern);
}

static void add_watcher(const Server *server, cJSON *watchers, const char *path) {
    if (workspace_contains(&server->workspace, path)) {
        if (!path_has_extension(path, ".lux"))
            add_pattern(json_add_object(watchers, NULL), "globPattern", "**/", path_name(path));
    } else if (server_client_supports(server, "workspace.didChangeWatchedFiles.relativePatternSupport")) {
        cJSON *relative = json_add_object(json_add_object(watchers, NULL), "globPattern");
        char *folder = path_folder(path), *uri = uri_from_path(folder);
        json_add_string(relative, "baseUri", uri);
        add_pattern(relative, "pattern", "", path_name(path));
        free(uri);
        free(folder);
    } else {
        add_pattern(json_add_object(watchers, NULL), "globPattern", "", path);
    }
}

void watching_cover_loaded_files(Server *server) {
    if (!server->client_watches_files) return;
    LoadedFileWatch *watch = &server->loaded_files;
    uint64_t link_changes = project_link_changes(server->workspace.project);
    if (link_changes == watch->link_changes) return;
    watch->link_changes = link_changes;

    PathList paths = {0};
    project_loaded_paths(server->workspace.project, &paths);
    cJSON *watchers = cJSON_CreateArray();
    VEC_EACH (path, &paths) {
        if (name_table_find(&watch->watched_paths, text_of(*path)) != NAME_ABSENT) continue;
        name_table_add(&watch->watched_paths, text_of(arena_string(&watch->arena, text_of(*path))));
        add_watcher(server, watchers, *path);
    }
    vec_free(&paths);
    if (watchers->child)
        watch->request = register_watchers(
            server, arena_printf(&watch->arena, "lux-loaded-files-%u", server->requests_sent + 1), watchers);
    else
        cJSON_Delete(watchers);
}

void watching_forget_loaded_files(Server *server) {
    name_table_free(&server->loaded_files.watched_paths);
    arena_free(&server->loaded_files.arena);
    server->loaded_files = (LoadedFileWatch){.watched_paths.exact_case = true};
}
