#include "server/lsp/commands.h"

bool client_runs(const Request *request, const char *command) {
    return client_lists(request, "experimental.commands", command);
}

cJSON *command_add(cJSON *owner, const char *title, const char *command) {
    cJSON *json = json_add_object(owner, "command");
    json_add_string(json, "title", title);
    json_add_string(json, "command", command);
    return json;
}

cJSON *command_add_on_file(const Request *request, cJSON *owner, const char *title, const char *command,
                           const char *path) {
    cJSON *arguments = json_add_array(command_add(owner, title, command), "arguments");
    json_add_string(arguments, NULL, request_uri(request, path));
    return arguments;
}
