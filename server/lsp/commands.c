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
