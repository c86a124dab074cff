// Wraps responses, notifications and our own requests in JSON-RPC, and sends them.
#include "server/lsp/server.h"

// Our ids are strings, so that nobody reading a log takes them for the client's.
static const char ID_PREFIX[] = "lux-";

static cJSON *envelope(void) {
    cJSON *message = cJSON_CreateObject();
    json_add_string(message, "jsonrpc", "2.0");
    return message;
}

static cJSON *response_to(const cJSON *id) {
    cJSON *message = envelope();
    json_add(message, "id", id ? cJSON_Duplicate(id, false) : cJSON_CreateNull());
    return message;
}

void server_respond(Server *server, const cJSON *id, cJSON *result) {
    cJSON *message = response_to(id);
    json_add(message, "result", result ? result : cJSON_CreateNull());
    connection_send(server->connection, message);
}

void server_refuse(Server *server, const cJSON *id, ErrorCode code, const char *message) {
    cJSON *response = response_to(id), *error = json_add_object(response, "error");
    json_add_integer(error, "code", code);
    json_add_string(error, "message", message);
    connection_send(server->connection, response);
}

void server_notify(Server *server, const char *method, cJSON *params) {
    cJSON *message = envelope();
    json_add_string(message, "method", method);
    json_add(message, "params", params);
    connection_send(server->connection, message);
}

void server_publish(Server *server, const char *uri, const int32_t *version, cJSON *diagnostics) {
    cJSON *params = cJSON_CreateObject();
    json_add_string(params, "uri", uri);
    if (version) json_add_integer(params, "version", *version);
    json_add(params, "diagnostics", diagnostics);
    server_notify(server, "textDocument/publishDiagnostics", params);
}

void server_warn_user(Server *server, const char *message) {
    enum { MESSAGE_WARNING = 2 };
    cJSON *params = cJSON_CreateObject();
    json_add_integer(params, "type", MESSAGE_WARNING);
    json_add_string(params, "message", message);
    server_notify(server, "window/showMessage", params);
}

uint32_t server_ask(Server *server, const char *method, cJSON *params) {
    cJSON *message = envelope();
    json_add_format(message, "id", "%s%u", ID_PREFIX, ++server->requests_sent);
    json_add_string(message, "method", method);
    if (params) json_add(message, "params", params);
    connection_send(server->connection, message);
    return server->requests_sent;
}

uint32_t server_asked_number(const cJSON *response) {
    const char *id = json_string(response, "id");
    if (!id || !text_starts_with(text_of(id), ID_PREFIX)) return 0;
    return (uint32_t)strtoul(id + strlen(ID_PREFIX), NULL, 10);
}
