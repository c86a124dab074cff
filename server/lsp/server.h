// server.h: the state of one session, shared by the files that make it up:
//   session.c    the queue of messages, the lifecycle, and calling handlers
//   changes.c    notifications about documents, files and folders
//   watching.c   asking the client to tell us of changes on disk
//   settings.c   the user's settings, however the client hands them over
//   indexing.c   when to scan the folders, and telling the user how far that is
//   publish.c    diagnostics and refresh requests that those changes make due
//   survey.c     checking the whole workspace in idle time
//   reports.c    what that found, pushed or pulled
//   outgoing.c   the envelopes of all that is sent
#pragma once

#include "server/lsp/indexer.h"
#include "server/lsp/process_watch.h"
#include "server/lsp/request.h"
#include "server/lsp/session.h"
#include "server/lsp/survey.h"

typedef enum { PHASE_NEW, PHASE_RUNNING, PHASE_SHUT_DOWN } Phase;

typedef struct {
    cJSON *message;
    const char *malformed; // in place of a message: why it could not be read
    ErrorCode refusal;     // a request that is to get this error, and no work
} Pending;

typedef VEC(Pending) PendingList;

// The files that programs load, which may have any name and lie anywhere.
typedef struct {
    NameTable covered; // paths that a watcher covers
    Arena arena;
    uint64_t link_changes; // the project's count when they were last listed
    uint32_t request;      // the latest that we sent
} LoadedFileWatch;

struct Server {
    uv_loop_t *loop;
    Connection *connection;
    SessionOptions options;
    Phase phase;
    ProcessWatch *watches[2]; // from the command line, and from initialize
    PendingList inbox;
    PendingList waiting; // requests that need the index, or the end of a survey
    uint32_t requests_sent;

    cJSON *capabilities;
    ColumnUnit unit;
    Workspace workspace;
    Documents documents;
    bool watches_files;
    LoadedFileWatch loaded_files;
    bool disk_suspect;                        // files may have changed unannounced
    bool disk_seen;                           // it was looked at for an earlier request of this batch
    bool has_settings;                        // the client has given some
    uint32_t watch_request, settings_request; // the latest of each that we sent

    Indexer *indexer;
    Listing listing;          // of the last scan
    bool index_wanted;        // a scan is due, once any that is running ends
    bool index_whole;         // the present folders have been scanned at least once
    bool refresh_after_index; // the running scan has found new files
    bool warned_of_limit;
    struct {
        uint32_t request, percentage; // `request` asked for the token, and names it; 0 if there is none
        bool begun;
    } progress;

    bool pulls_diagnostics;
    bool publish_due, refresh_due;
    bool machines_due; // a file that the other machines' sources may include has changed
    Survey survey;
    Reports reports;
};

// outgoing.c. Each deletes the JSON that it is given.
void server_respond(Server *server, const cJSON *id, cJSON *result);
void server_refuse(Server *server, const cJSON *id, ErrorCode code, const char *message);
void server_notify(Server *server, const char *method, cJSON *params);
// `version` may be NULL.
void server_publish(Server *server, const char *uri, const int32_t *version, cJSON *diagnostics);
void server_warn_user(Server *server, const char *message);
// Gives the request's number. `params` may be NULL.
uint32_t server_ask(Server *server, const char *method, cJSON *params);
// The number of the request that a response answers, or 0.
uint32_t server_asked_number(const cJSON *response);

// server.c
Request server_request(Server *server, Arena *arena);
bool server_client_supports(const Server *server, const char *capability);
// Whether a scan of the folders is running or due.
bool server_is_indexing(const Server *server);

// session.c
// Handles all that is queued, then does the work that has piled up.
void server_work(Server *server);

// changes.c
void changes_initialize(Server *server, const cJSON *params);
void changes_advertise(cJSON *capabilities);
void changes_notify(Server *server, const char *method, const cJSON *params);
// Brings the project up to date with the documents and the disk.
void changes_apply(Server *server);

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

// indexing.c
// Makes a scan due if sources have come or gone since the last. A large workspace is left to the next save.
void indexing_look_for_new_files(Server *server);
void indexing_start_if_wanted(Server *server);
void indexing_stop(Server *server);
void indexing_token_answered(Server *server, bool granted);

// publish.c
void publish_due(Server *server);
// Takes back what was pushed for the open documents, and pushes no more for any.
void publish_switch_to_pulling(Server *server);
// Tells a client that pulls the workspace to ask again, if a file that is not open has news.
void publish_news_of_workspace(Server *server);
