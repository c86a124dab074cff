#include "server/lsp/diagnostics.h"
#include "server/lsp/server.h"

static void send_diagnostics(Server *server, const Document *document, cJSON *diagnostics,
                             bool with_version) {
    cJSON *params = cJSON_CreateObject();
    json_add_string(params, "uri", document->uri);
    if (with_version) json_add_integer(params, "version", document->version);
    json_add(params, "diagnostics", diagnostics);
    server_notify(server, "textDocument/publishDiagnostics", params);
}

void publish_nothing(Server *server, const Document *document) {
    if (!server->pulls_diagnostics && document->kind != DOCUMENT_OTHER)
        send_diagnostics(server, document, cJSON_CreateArray(), false);
}

static void publish_document(Server *server, Request *request, Document *document) {
    if (document->kind == DOCUMENT_OTHER || document->shadowed) return;
    bool edited = document->unpublished;
    const Analysis *file = request_document_file(request, document);
    bool affected = file ? file->serial != document->published_serial
                         : document->kind == DOCUMENT_MACHINE && server->machines_due;
    if ((!edited && !affected) || (file && diagnostics_need_index(request, file))) return;

    // After an edit, the client asks again about that document by itself.
    if (!edited) server->refresh_due = true;
    document->unpublished = false;
    document->published_serial = file ? file->serial : 0;
    if (server->pulls_diagnostics) return;
    send_diagnostics(server, document,
                     file ? diagnostics_of_file(request, file) : diagnostics_of_text(request, document),
                     true);
}

static void send_refresh_requests(Server *server) {
    static const char *const REFRESHES[][2] = {
        {"workspace.inlayHint.refreshSupport", "workspace/inlayHint/refresh"},
        {"workspace.semanticTokens.refreshSupport", "workspace/semanticTokens/refresh"},
        {"workspace.codeLens.refreshSupport", "workspace/codeLens/refresh"},
    };
    if (server->pulls_diagnostics && server_client_supports(server, "workspace.diagnostics.refreshSupport"))
        server_ask(server, "workspace/diagnostic/refresh", NULL);
    for (size_t i = 0; i < COUNT_OF(REFRESHES); i++)
        if (server_client_supports(server, REFRESHES[i][0])) server_ask(server, REFRESHES[i][1], NULL);
}

void publish_due(Server *server) {
    changes_apply(server);
    // A client that is behind gets the diagnostics of its latest text when it catches up, and no others.
    if (!server->publish_due || connection_is_congested(server->connection)) return;

    Arena arena = {0};
    Request request = server_request(server, &arena);
    // The document being typed in goes first, ahead of those that import it.
    Documents others = {0};
    VEC_EACH (document, &server->documents) {
        if ((*document)->unpublished)
            publish_document(server, &request, *document);
        else
            vec_push(&others, *document);
    }
    VEC_EACH (document, &others) publish_document(server, &request, *document);
    vec_free(&others);
    arena_free(&arena);

    if (server->refresh_due && server->documents.count) send_refresh_requests(server);
    server->publish_due = server->refresh_due = server->machines_due = false;
}
