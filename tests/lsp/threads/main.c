// Keeps the loop of a real lux-lsp busy while its workers index, so that ThreadSanitizer sees them overlap.
// This is no Criterion suite, because Criterion maps its memory at random addresses that the sanitizer
// forbids.
#include <stdio.h>

#include "server/rpc/uri.h"
#include "tests/protocol/client.h"
#include "tests/support/scratch.h"

enum { FILES = 300, ROUNDS = 8 };

typedef struct {
    Scratch scratch;
    char *root, *document;
} Folder;

static void require(bool holds, const char *expectation) {
    if (holds) return;
    fprintf(stderr, "expected that %s\n", expectation);
    exit(EXIT_FAILURE);
}

static void notify(Client *client, const char *method, cJSON *params) {
    client_send(client, client_json("{'method':%s,'params':%j}", method, params));
}

static const cJSON *ask(Client *client, const char *method, cJSON *params) {
    client_send(client, client_json("{'id':1,'method':%s,'params':%j}", method, params));
    return json_get(client_await(client, client_json("{'id':1}")), "result");
}

static cJSON *on_the_word(const Folder *folder) {
    return client_json("{'textDocument':{'uri':%s},'position':{'line':0,'character':13}}", folder->document);
}

static Client *start_server(const Folder *folder) {
    Client *client = client_start((const char *const[]){LUX_BIN_DIR "/lux-lsp", NULL});
    require(ask(client, "initialize", client_json("{'rootUri':%s}", folder->root)), "the server starts");
    notify(client, "textDocument/didOpen",
           client_json("{'textDocument':{'uri':%s,'text':''}}", folder->document));
    return client;
}

// Each round also takes the folder away and back, which drops the project under the running workers.
static void edit_while_indexing(const Folder *folder, Client *client) {
    for (int round = 0; round < ROUNDS; round++) {
        notify(client, "workspace/didChangeWorkspaceFolders",
               client_json("{'event':{'removed':[{'uri':%s}],'added':[{'uri':%s}]}}", folder->root,
                           folder->root));
        for (int edit = 0; edit <= 3 * round; edit++) {
            notify(
                client, "textDocument/didChange",
                client_json("{'textDocument':{'uri':%s},'contentChanges':[{'text':'MODULE BASE @one %d ;'}]}",
                            folder->document, edit));
            require(ask(client, "textDocument/hover", on_the_word(folder)), "hovers come meanwhile");
        }
    }
}

int main(void) {
    Folder folder = {scratch_new(), NULL, NULL};
    folder.root = uri_from_path(folder.scratch.folder);
    folder.document = uri_from_path(scratch_path(&folder.scratch, "base.lux"));
    for (int i = 0; i < FILES; i++) {
        Arena *arena = &folder.scratch.arena;
        scratch_write(&folder.scratch, arena_printf(arena, "user%d.lux", i),
                      "IMPORT BASE ( \xE9 ) BASE::one . ]");
        scratch_write(&folder.scratch, arena_printf(arena, "lib/%d.lux", i),
                      "FIELDS t x ; @f { p -- n } p t.x@ ;");
    }

    Client *client = start_server(&folder);
    edit_while_indexing(&folder, client);
    require(cJSON_GetArraySize(ask(client, "textDocument/references", on_the_word(&folder))) == FILES + 1,
            "every file is indexed");
    edit_while_indexing(&folder, client);
    ask(client, "shutdown", cJSON_CreateNull());
    notify(client, "exit", cJSON_CreateNull());
    require(client_wait_for_exit(client) == 0, "it ends cleanly in the middle of indexing");

    client_free(client);
    free(folder.root);
    free(folder.document);
    scratch_remove(&folder.scratch);
    return EXIT_SUCCESS;
}
