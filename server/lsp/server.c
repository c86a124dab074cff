// What every part of a session asks of its state.
#include "server/lsp/server.h"

Request server_request(Server *server, Arena *arena) {
    return (Request){.arena = arena,
                     .project = server->workspace.project,
                     .workspace = &server->workspace,
                     .capabilities = server->capabilities,
                     .unit = server->unit,
                     .documents = &server->documents,
                     .indexing = !server->index_whole};
}

bool server_client_supports(const Server *server, const char *capability) {
    return client_supports(&(Request){.capabilities = server->capabilities}, capability);
}

bool server_is_indexing(const Server *server) {
    return server->indexer || server->index_wanted;
}
