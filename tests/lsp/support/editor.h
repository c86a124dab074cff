// editor.h: a pretend editor, with a scratch folder for its workspace and a language server to talk to.
// Everything that it returns lives until editor_free. Templates are those of client_json.
#pragma once

#include <uv.h>

#include "server/daemon/traffic_log.h"
#include "tests/protocol/client.h"
#include "tests/support/scratch.h"

// What a modern editor such as VS Code can do, but for pulling diagnostics and watching files.
extern const char FULL_CAPABILITIES[];

typedef struct {
    Scratch scratch;
    Client *client;
    const cJSON *server_capabilities;
    int last_id, last_version;
    cJSON *published; // the latest publishDiagnostics parameters, by URI
    uv_loop_t *loop;  // of a server in this process
    Connection *server_side;
    TrafficLog *log;
    bool is_wasm;
} Editor;

// With an empty folder, and no server yet.
Editor *editor_new(void);
// Starts a server in this process, or under tests/wasm/run, one in WebAssembly.
void editor_connect(Editor *editor);
// The handshake, after editor_connect if there is no client yet. `overrides` replaces members of the usual
// parameters, which are the scratch folder and FULL_CAPABILITIES.
void editor_initialize(Editor *editor, const char *overrides, ...);
void editor_free(Editor *editor);

// `name` is a path within the folder, or a whole URI.
const char *editor_uri(Editor *editor, const char *name);
// The reverse; other files go by their last component.
const char *editor_name(Editor *editor, const char *uri);

void editor_notify(Editor *editor, const char *method, const char *params, ...);
// Sends a request and gives its id, without waiting.
int editor_ask(Editor *editor, const char *method, const char *params, ...);
const cJSON *editor_response(Editor *editor, int id);
// The whole response, with its "result" or "error".
const cJSON *editor_request(Editor *editor, const char *method, const char *params, ...);
// The result of a request about a position; NULL for null.
const cJSON *editor_at(Editor *editor, const char *method, const char *name, int line, int character);

void editor_open(Editor *editor, const char *name, const char *text);
// `changes` is the array of content changes.
void editor_change(Editor *editor, const char *name, const char *changes, ...);
void editor_close(Editor *editor, const char *name);

// Writes a file, and gives its path. The server is not told.
const char *editor_write(Editor *editor, const char *name, const char *text);
// Writes the file, or deletes it if `text` is NULL, as another program would, and says so as a watcher would.
void editor_change_on_disk(Editor *editor, const char *name, const char *text);

// Waits until the server has indexed the folder and said all that it has to say.
void editor_settle(Editor *editor);
// Settles, then gives the oldest message with that method that was not yet taken, or NULL.
const cJSON *editor_take(Editor *editor, const char *method);
// Settles, then gives the diagnostics now shown for the file; NULL if none were ever published.
const cJSON *editor_diagnostics(Editor *editor, const char *name);
// Their codes, in order, with spaces between.
const char *editor_codes(Editor *editor, const char *name);

const char *editor_print(Editor *editor, const cJSON *value);
// Fails the test unless client_matches(value, pattern).
#define EXPECT_JSON(editor, value, ...) \
    do { \
        const cJSON *actual_ = (value); \
        cJSON *pattern_ = client_json(__VA_ARGS__); \
        cr_expect(client_matches(actual_, pattern_), "got %s\nfor %s", editor_print(editor, actual_), \
                  editor_print(editor, pattern_)); \
        cJSON_Delete(pattern_); \
    } while (0)
