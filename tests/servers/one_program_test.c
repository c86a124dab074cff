// Both servers in one process, on one thread and without libuv, as a WebAssembly host would run them.
#include <criterion/criterion.h>

#include "base/os/path.h"
#include "server/dap/adapter.h"
#include "server/lsp/session.h"
#include "tests/protocol/client.h"
#include "tests/protocol/plain_host.h"
#include "tests/support/scratch.h"

// ---- A folder that is only in memory

typedef struct {
    const char *path, *text;
} MemoryFile;

// The context is an array that ends with a NULL path.
static const MemoryFile *find_file(void *context, const char *path) {
    for (const MemoryFile *file = context; file->path; file++)
        if (strcmp(file->path, path) == 0) return file;
    return NULL;
}

static FileResult read_text(void *context, const char *path, Buffer *text, TextFormat *format) {
    const MemoryFile *file = find_file(context, path);
    if (!file) return loader_read(&LOADER_NONE, path, text, format);
    *format = (TextFormat){0};
    buffer_add_string(text, file->text);
    return (FileResult){0};
}

static FileMetadata metadata(void *context, const char *path) {
    const MemoryFile *file = find_file(context, path);
    return file ? (FileMetadata){.stamp = 1, .size = strlen(file->text)} : (FileMetadata){0};
}

static bool list(void *context, const char *folder, StringList *names) {
    for (const MemoryFile *file = context; file->path; file++)
        if (path_below(folder, file->path)) vec_push(names, mem_string(path_name(file->path)));
    return true;
}

static bool walk(void *context, const char *root, const FolderWalk *visitor) {
    for (const MemoryFile *file = context; file->path; file++)
        if (path_below(root, file->path) && path_has_extension(file->path, visitor->extension))
            visitor->found(visitor->context, file->path);
    return true;
}

// ---- The two conversations

static const cJSON *expect_message(Client *client, const char *pattern) {
    const cJSON *message = client_await(client, client_json(pattern));
    cr_assert_not_null(message, "nothing came that is like %s", pattern);
    return message;
}

static bool give_adapter_a_turn(void *adapter) {
    return adapter_work(*(Adapter **)adapter) != ADAPTER_IDLE;
}

static void ask_debugger(Client *client, const char *command, cJSON *arguments) {
    client_send(client,
                client_json("{'seq':1,'type':'request','command':%s,'arguments':%j}", command, arguments));
}

static void open_document(Client *editor, const char *uri, const char *language, const char *text) {
    client_send(editor, client_json("{'method':'textDocument/didOpen','params':{'textDocument':"
                                    "{'uri':%s,'languageId':%s,'version':1,'text':%s}}}",
                                    uri, language, text));
}

static void keep_status(void *kept, int exit_status) {
    *(int *)kept = exit_status;
}

Test(one_program, runs_a_session_of_each_server_side_by_side) {
    MemoryFile files[] = {{"/nowhere/closed.lux", "@broken oops ;"},
                          {"/nowhere/part.vml", "let 1 const one oops"},
                          {"/nowhere/shapes.lux", "MODULE SHAPES @square ( n -- n ) dup * ;"},
                          {0}};
    Loader loader = {files, read_text, metadata, list, walk, LOADER_NONE.identity, NULL};
    PlainLoop loop = {0};
    Connection *connection;
    int exit_status = -1;
    Client *editor = client_in_memory(plain_loop_run_once, &loop, &connection);
    lsp_session_start(plain_host(&loop, &loader), connection,
                      (LspSessionOptions){.on_end = keep_status, .context = &exit_status});
    Adapter *adapter;
    Client *debugger = client_in_memory(give_adapter_a_turn, (void *)&adapter, &connection);
    adapter = adapter_new(connection, &LOADER_DISK);
    Scratch scratch = scratch_new();

    client_send(editor, client_json("{'id':1,'method':'initialize','params':{'rootUri':'file:///nowhere'}}"));
    ask_debugger(debugger, "initialize", client_json("{'adapterID':'lux'}"));
    ask_debugger(
        debugger, "launch",
        client_json("{'program':%s,'stopOnEntry':true}", scratch_write(&scratch, "a.lux", "6 7 * .")));
    ask_debugger(debugger, "configurationDone", client_json("{}"));
    expect_message(debugger, "{'event':'stopped','body':{'reason':'entry'}}");

    // An import, the index, the check of closed files and a VML include each read through the loader.
    open_document(editor, "file:///nowhere/main.lux", "lux", "IMPORT SHAPES 3 SHAPES::square .");
    expect_message(editor, "{'params':{'uri':'file:///nowhere/main.lux','diagnostics':[]}}");
    client_send(editor, client_json("{'id':2,'method':'workspace/symbol','params':{'query':'broken'}}"));
    expect_message(editor, "{'id':2,'result':[{'location':{'uri':'file:///nowhere/closed.lux'}}]}");
    expect_message(editor,
                   "{'params':{'uri':'file:///nowhere/closed.lux','diagnostics':[{'code':'unknown-word'}]}}");
    open_document(editor, "file:///nowhere/main.vml", "vml", "include \"part.vml\"");
    const cJSON *published = expect_message(editor, "{'params':{'uri':'file:///nowhere/main.vml'}}");
    size_t size;
    char *text = json_print(published, &size);
    cr_expect(strstr(text, "in part.vml, line 1"), "%s", text);
    free(text);

    ask_debugger(debugger, "continue", client_json("{'threadId':1}"));
    const cJSON *output = expect_message(debugger, "{'event':'output','body':{'category':'stdout'}}");
    cr_expect(strstr(json_string(json_get(output, "body"), "output"), "42"));
    expect_message(debugger, "{'event':'exited','body':{'exitCode':0}}");
    client_send(editor, client_json("{'id':3,'method':'shutdown'}"));
    expect_message(editor, "{'id':3,'result':null}");

    client_free(editor);
    client_free(debugger);
    cr_expect(plain_loop_finish(&loop));
    cr_expect_eq(exit_status, 0);
    cr_expect(adapter_is_closed(adapter));
    adapter_free(adapter);
    scratch_remove(&scratch);
}
