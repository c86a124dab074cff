// reports.h: the latest diagnostics of each file of the workspace, and what the client has been told of them.
// Diagnostics are "pushed" when we send them unasked, and "pulled" when the client asks for them.
// Invariant: a file's diagnostics reach the client in only one way at a time, so that none shows twice. Those
// of an open document are pushed by publish.c, or pulled. The rest are pushed from here, until the client
// first pulls the workspace.
#pragma once

#include "base/name_table.h"
#include "server/lsp/request.h"

typedef struct {
    char *path;
    char *items;        // the diagnostics as JSON text; NULL if there are none
    uint64_t result_id; // a new one whenever the client's copy may differ from `items`
    bool is_unsent;     // not pushed since it got that id
    bool may_be_shown;  // the client may have some for this file, so it must be told if there are none

    // For survey.c: the round that visited the file last, and the analysis that `items` came from.
    uint64_t round, generation, serial;
} FileReport;

typedef struct {
    VEC(FileReport *) files;
    NameTable paths; // numbered as `files`
    uint64_t last_result_id;
    bool are_pulled;
    bool have_unpulled_changes; // the client pulls, and has yet to be told to ask again
} Reports;

typedef struct Server Server;

// Makes an empty one if there is none. It lasts as long as the session.
FileReport *reports_get(Reports *reports, const char *path);
// Takes `items`, an array or NULL, and pushes them if the client lacks them.
void reports_update(Server *server, FileReport *report, cJSON *items);

// The way by which a file's diagnostics go changes with these two. Each clears what the other way has left.
void reports_document_opened(Server *server, const Document *document);
void reports_document_closing(Server *server, const Document *document);
// The client has pulled a file by itself, which VS Code does as a tab closes. It heeds no report of the
// workspace about that file meanwhile, so the next one must be in full.
void reports_file_pulled(Server *server, const char *uri);

// Takes back all that was pushed for files that are not open.
void reports_switch_to_pulling(Server *server);
// The result of workspace/diagnostic.
cJSON *reports_pull(Server *server, const cJSON *params);
void reports_free(Reports *reports);
