// server.h: the state of one session, and the functions of the files that share it. Each of those files calls
// only the ones that are listed after it:
//   session.c    queues the messages, answers requests, and decides when the rest do their work
//   changes.c    takes notifications about documents, files and folders, and applies them to the project
//   publish.c    sends the diagnostics of open documents, and asks the client to refresh what it shows
//   survey.c     checks the whole workspace in idle time
//   reports.c    keeps what the survey found, for the client to be sent or to pull
//   indexing.c   decides when to scan the folders, and tells the user how far that has come
//   watching.c   asks the client to tell us of changes on disk
//   settings.c   reads the user's settings, however the client hands them over
//   outgoing.c   wraps all that is sent in JSON-RPC
#pragma once

#include "server/lsp/indexer.h"
#include "server/lsp/request.h"
#include "server/lsp/session.h"
#include "server/lsp/survey.h"

typedef enum { SERVER_NEW, SERVER_RUNNING, SERVER_SHUT_DOWN } ServerPhase;

typedef struct {
    cJSON *message;
    const char *parse_error; // in place of a message: why it could not be read
    ErrorCode refusal;       // if set, the request is to get this error, and no work is done for it
} QueuedMessage;

typedef VEC(QueuedMessage) MessageQueue;

// Imported and included files may have any name and lie anywhere, so they need watchers of their own.
typedef struct {
    NameTable watched_paths;
    Arena arena;
    uint64_t link_changes; // the project's count when the files were last listed
    uint32_t request;      // our latest request for more watchers
} LoadedFileWatch;

struct Server {
    LspHost host;
    Connection *connection;
    LspSessionOptions options;
    ServerPhase phase;
    LspWait *process_watches[2]; // of the process that the command line names, and of the one in `initialize`
    MessageQueue inbox;
    MessageQueue waiting; // requests that need the index, or the end of a survey
    uint32_t requests_sent;

    cJSON *capabilities; // the client's
    ColumnUnit unit;
    Workspace workspace;
    Documents documents;
    bool has_settings;         // the client has given some
    uint32_t settings_request; // our latest request for them

    bool client_watches_files;
    uint32_t watch_request;
    LoadedFileWatch loaded_files;
    bool disk_may_have_changed;
    bool disk_checked_in_batch; // one look serves all the requests that arrived together

    Indexer *indexer; // while a scan of the folders is running
    ScanSummary last_scan;
    bool scan_wanted;          // it starts once any that is running has ended
    bool first_scan_done;      // of the present folders
    bool scan_found_new_files; // the one that is running
    bool warned_of_index_limit;
    struct {
        uint32_t request, percentage; // `request` asked for the token, and names it; 0 if there is none
        bool begun;
    } progress;

    bool client_pulls_diagnostics;
    bool needs_publishing;
    bool needs_client_refresh; // hints, lenses or colours may have changed without an edit to their document
    bool machine_sources_changed; // a file that the other machines' sources may include has changed
    Survey survey;
    LspWait *survey_timer;
    uint64_t typing_pause_ends; // in the host's nanoseconds; the survey waits until then
    Reports reports;
};

// What a handler needs of the session. The caller frees `arena` afterwards.
static inline Request server_request(Server *server, Arena *arena) {
    return (Request){.arena = arena,
                     .project = server->workspace.project,
                     .workspace = &server->workspace,
                     .capabilities = server->capabilities,
                     .unit = server->unit,
                     .documents = &server->documents,
                     .indexing = !server->first_scan_done};
}

static inline bool server_client_supports(const Server *server, const char *capability) {
    return client_supports(&(Request){.capabilities = server->capabilities}, capability);
}

static inline bool server_is_indexing(const Server *server) {
    return server->indexer || server->scan_wanted;
}

// changes.c
void changes_initialize(Server *server, const cJSON *params);
void changes_advertise(cJSON *capabilities);
// Takes a notification. Edits pile up in their documents, so that a burst of keys is analysed once.
void changes_notify(Server *server, const char *method, const cJSON *params);
// The one step that gives the project those edits, and any changes on disk. It must come between a
// notification and anything that reads the project.
void changes_apply_to_project(Server *server);

// publish.c
// Does nothing unless `needs_publishing` is set. It only reads the project.
void publish_diagnostics(Server *server);
// Takes back what was pushed for the open documents, and pushes no more for any.
void publish_switch_to_pulling(Server *server);
// Tells a client that pulls the workspace to ask again, if a file that is not open has other diagnostics now.
void publish_workspace_changes(Server *server);

// indexing.c
// Asks for a scan if sources have come or gone since the last. A large workspace is left to the next save.
void indexing_look_for_new_files(Server *server);
// `handler` is to pass its calls on to the two functions that follow.
void indexing_start_if_wanted(Server *server, IndexerHandler handler);
void indexing_progressed(Server *server, uint32_t done, uint32_t total);
void indexing_ended(Server *server, ScanSummary summary);
void indexing_stop(Server *server);
// The client has answered our request for a token with which to show progress.
void indexing_token_answered(Server *server, bool granted);

// watching.c
void watching_start(Server *server);
// Adds watchers for the imported and included files that those of watching_start miss.
void watching_cover_loaded_files(Server *server);
void watching_forget_loaded_files(Server *server);

// settings.c
void settings_initialize(Server *server, const cJSON *options);
void settings_ask(Server *server);
void settings_answered(Server *server, const cJSON *response);
void settings_changed(Server *server, const cJSON *params);

// outgoing.c. Each deletes the JSON that it is given.
void server_respond(Server *server, const cJSON *id, cJSON *result);
void server_refuse(Server *server, const cJSON *id, ErrorCode code, const char *message);
void server_notify(Server *server, const char *method, cJSON *params);
// `version` may be NULL.
void server_publish(Server *server, const char *uri, const int32_t *version, cJSON *diagnostics);
void server_warn_user(Server *server, const char *message);
// Sends a request to the client, and gives its number. `params` may be NULL.
uint32_t server_ask(Server *server, const char *method, cJSON *params);
// The number of the request that a response answers, or 0.
uint32_t server_asked_number(const cJSON *response);
