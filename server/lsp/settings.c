// The user's settings. A client may give them in `initialize`, send them as they change, or be asked.
#include "server/lsp/server.h"
#include "server/rpc/uri.h"

// A setting that makes no sense keeps its default, and costs no other its value.
static void complain(Server *server, const char *name, const char *wanted) {
    char *message = mem_printf("The setting lux.%s is ignored: it must be %s.", name, wanted);
    server_warn_user(server, message);
    free(message);
}

// Lua has one empty table, so Neovim may send [] for {} and {} for [].
static bool is_empty(const cJSON *value) {
    return !value || ((cJSON_IsArray(value) || cJSON_IsObject(value)) && !value->child);
}

static void check_group(Server *server, const cJSON *json, const char *name) {
    const cJSON *group = json_get(json, name);
    if (!is_empty(group) && !cJSON_IsObject(group)) complain(server, name, "an object of switches");
}

static bool read_switch(Server *server, const cJSON *json, const char *name) {
    const cJSON *value = json_find(json, name);
    if (value && !cJSON_IsBool(value)) complain(server, name, "true or false");
    return !cJSON_IsFalse(value);
}

static Dialect read_dialect(Server *server, const cJSON *json) {
    const char *name = json_string(json, "dialect");
    Dialect dialect;
    if (name && dialect_from_name(text_of(name), &dialect)) return dialect;
    if (json_get(json, "dialect")) complain(server, "dialect", "\"auto\", \"300k\" or \"current\"");
    return DIALECT_AUTO;
}

static StringList read_paths(Server *server, const cJSON *json) {
    StringList paths = {0};
    const cJSON *list = json_array(json, "paths"), *path;
    bool valid = list || is_empty(json_get(json, "paths"));
    cJSON_ArrayForEach (path, list) {
        if (cJSON_IsString(path))
            vec_push(&paths, uri_read_client_path(path->valuestring));
        else
            valid = false;
    }
    if (valid) return paths;
    complain(server, "paths", "a list of folders");
    string_list_free(&paths);
    return (StringList){0};
}

static void read_settings(Server *server, const cJSON *json) {
    if (json_get(json, "lux")) json = json_get(json, "lux");
    EditorSettings *settings = &server->workspace.settings;
    string_list_free(&settings->paths);
    settings->paths = read_paths(server, json);
    settings->dialect = read_dialect(server, json);
    check_group(server, json, "inlayHints");
    settings->hint_effects = read_switch(server, json, "inlayHints.effects");
    settings->hint_stack = read_switch(server, json, "inlayHints.stack");
    check_group(server, json, "codeLens");
    settings->lens_run = read_switch(server, json, "codeLens.run");
    settings->lens_references = read_switch(server, json, "codeLens.references");
    check_group(server, json, "diagnostics");
    settings->checks_closed_files = read_switch(server, json, "diagnostics.workspace");
}

static void take_settings(Server *server, const cJSON *json) {
    read_settings(server, json);
    workspace_configure(&server->workspace);
    server->needs_publishing = server->needs_client_refresh = true;
}

void settings_initialize(Server *server, const cJSON *options) {
    server->has_settings = !is_empty(options);
    read_settings(server, options);
}

void settings_ask(Server *server) {
    if (!server_client_supports(server, "workspace.configuration")) return;
    cJSON *params = cJSON_CreateObject();
    json_add_string(json_add_object(json_add_array(params, "items"), NULL), "section", "lux");
    server->settings_request = server_ask(server, "workspace/configuration", params);
}

void settings_answered(Server *server, const cJSON *response) {
    const cJSON *sections = json_array(response, "result");
    if (sections && cJSON_IsObject(sections->child)) take_settings(server, sections->child);
}

void settings_changed(Server *server, const cJSON *params) {
    const cJSON *settings = json_find(params, "settings.lux");
    if (!settings) {
        settings_ask(server);
        return;
    }
    server->settings_request = 0; // an answer that is still on its way is older than this
    take_settings(server, settings);
}
