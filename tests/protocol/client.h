// client.h: the editor's side of a conversation, for tests of either server.
// Invariant: it waits on messages, never on sleeps. Every message received lives until client_free.
#pragma once

#include <stdarg.h>
#include <sys/types.h>

#include "server/rpc/connection.h"
#include "server/rpc/json.h"

typedef struct Client Client;

// Starts a program, with pipes for its standard input and output. `arguments` ends with NULL.
Client *client_start(const char *const arguments[]);
// Talks over descriptors, which it then owns; they may be the same. `process` may be 0.
Client *client_attach(int from_server, int to_server, pid_t process);
// Talks to a server in this process, which is to serve `*server_side`. Whenever a message is awaited and
// none has come, `pump` is called; it returns false if the server has nothing left to do.
Client *client_in_memory(bool (*pump)(void *context), void *context, Connection **server_side);
// Talks to the WebAssembly language server, through tests/wasm/lockstep.mjs. Like one in this process, it
// handles what is sent before the sending returns, and otherwise works only when it is pumped.
Client *client_in_lockstep(const char *socket_path);
// Gives either of those servers a turn. False if it had nothing to do.
bool client_pump(Client *client);

// JSON from a template, in which ' stands for ", %s for a C string (quoted and escaped here),
// %d for an int and %j for a cJSON value, which is deleted. Aborts if the result is not JSON.
cJSON *client_json(const char *template, ...);
cJSON *client_vjson(const char *template, va_list arguments);

void client_send_bytes(Client *client, const char *bytes, size_t size);
void client_send_body(Client *client, const char *body);
// Deletes `message`.
void client_send(Client *client, cJSON *message);
// What is sent between these two goes out as one write, as from an editor that is ahead of the server.
void client_hold(Client *client);
void client_release(Client *client);

// The oldest message not yet taken that `pattern` matches (any, if NULL), waiting for it if need be.
// NULL if the server ends or stays silent first. Both delete `pattern`.
const cJSON *client_await(Client *client, cJSON *pattern);
// The same among the messages that are already here.
const cJSON *client_take(Client *client, cJSON *pattern);

// Whether `value` has all that `pattern` has. Objects may have more members; arrays match item by item.
bool client_matches(const cJSON *value, const cJSON *pattern);

// Closes the server's input, as a killed editor does.
void client_hang_up(Client *client);
// Waits for the server to end by itself. Gives its exit status, 128 plus a signal's number, or -1 if it
// stays.
int client_wait_for_exit(Client *client);
pid_t client_process(const Client *client);
// Hangs up, and kills a server that outlives that.
void client_free(Client *client);
