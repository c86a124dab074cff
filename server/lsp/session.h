// session.h: one editor's conversation with the language server.
// Invariant: every request gets exactly one response, and sees the text as of the moment it was sent.
// Invariant: sessions share nothing, so each editor has its own unsaved buffers.
#pragma once

#include "server/lsp/host.h"
#include "server/rpc/connection.h"

// Requests that may wait for the index. An editor has a handful out at a time.
enum { MAX_WAITING_REQUESTS = 1000 };

// Longer than most gaps between two keys, and too short to wait for.
enum { TYPING_PAUSE_MILLISECONDS = 200 };

typedef struct {
    int client_process;                 // the session ends when this process is gone; 0 for none
    const char *library_folder;         // the bundled modules; NULL for those beside the program
    uint32_t typing_pause_milliseconds; // after an edit, files that are not open wait this long to be checked
    // Optional. The status is 0 if the client asked for a shutdown first, else 1.
    void (*on_end)(void *context, int exit_status);
    void *context;
} LspSessionOptions;

// Serves `connection` until it closes, and then frees itself, leaving no wait with the host.
void lsp_session_start(LspHost host, Connection *connection, LspSessionOptions options);
