// Sends the diagnostics of each open document that was edited, or that an edit elsewhere has affected.
#include <assert.h>

#include "base/os/path.h"
#include "server/lsp/diagnostics.h"
#include "server/lsp/server.h"

void publish_switch_to_pulling(Server *server) {
    if (server->client_pulls_diagnostics) return;
    server->client_pulls_diagnostics = true;
    VEC_EACH (document, &server->documents) {
        if ((*document)->kind != DOCUMENT_OTHER)
            server_publish(server, (*document)->uri, NULL, cJSON_CreateArray());
    }
}

static void ask_to_pull_again(Server *server) {
    if (server_client_supports(server, "workspace.diagnostics.refreshSupport"))
        server_ask(server, "workspace/diagnostic/refresh", NULL);
}

void publish_workspace_changes(Server *server) {
    if (server->reports.have_unpulled_changes) ask_to_pull_again(server);
    server->reports.have_unpulled_changes = false;
}

// The program that includes a file may lie outside the workspace's folders, where no scan will find it: when
// the file is outside them too, or when the editor was opened on the program's `lib` folder.
static void seek_programs_outside(const Server *server, Project *project, const char *path) {
    char *folder = path_folder(path);
    bool is_library_folder = strcmp(path_name(folder), "lib") == 0;
    if (!workspace_contains(&server->workspace, is_library_folder ? folder : path)) {
        project_seek_includers(project, path);
        const Syntax *syntax = project_syntax(project, path, NULL);
        if (syntax && dialect_rules(syntax->dialect)->joins_by_include)
            project_analyse_includer(project, path, NULL);
    }
    free(folder);
}

static void publish_document(Server *server, Request *request, Document *document) {
    if (document->kind == DOCUMENT_OTHER || document->shadowed) return;
    bool edited = document->unpublished;
    if (!document->published_serial && document->kind == DOCUMENT_LUX)
        seek_programs_outside(server, request->project, document->path);
    const Analysis *file = request_document_file(request, document);
    bool affected = file ? file->serial != document->published_serial
                         : document->kind == DOCUMENT_MACHINE && server->machine_sources_changed;
    if ((!edited && !affected) || (file && diagnostics_need_index(request, file))) return;

    // After an edit, the client asks again about that document by itself.
    if (!edited) server->needs_client_refresh = true;
    document->unpublished = false;
    document->published_serial = file ? file->serial : 0;
    if (server->client_pulls_diagnostics) return;
    server_publish(server, document->uri, &document->version,
                   file ? diagnostics_of_file(request, file) : diagnostics_of_text(request, document));
}

static void send_refresh_requests(Server *server) {
    static const char *const REFRESHES[][2] = {
        {"workspace.inlayHint.refreshSupport", "workspace/inlayHint/refresh"},
        {"workspace.semanticTokens.refreshSupport", "workspace/semanticTokens/refresh"},
        {"workspace.codeLens.refreshSupport", "workspace/codeLens/refresh"},
    };
    if (server->client_pulls_diagnostics) ask_to_pull_again(server);
    for (size_t i = 0; i < COUNT_OF(REFRESHES); i++)
        if (server_client_supports(server, REFRESHES[i][0])) server_ask(server, REFRESHES[i][1], NULL);
}

void publish_diagnostics(Server *server) {
    assert(!server->disk_may_have_changed); // changes_apply_to_project has come first
    // A client that is behind gets the diagnostics of its latest text when it catches up, and no others.
    if (!server->needs_publishing || connection_is_congested(server->connection)) return;

    watching_cover_loaded_files(server);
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

    if (server->needs_client_refresh && server->documents.count) send_refresh_requests(server);
    server->needs_publishing = server->needs_client_refresh = server->machine_sources_changed = false;
    survey_start_over(&server->survey);
}
