// Both servers in one process, on one thread and without libuv, as a WebAssembly host would run them.
#include <criterion/criterion.h>

#include "base/os/clock.h"
#include "compiler/codegen/compile.h"
#include "server/dap/adapter.h"
#include "server/lsp/session.h"
#include "tests/protocol/client.h"
#include "tests/protocol/plain_host.h"
#include "tests/support/memory_files.h"
#include "vm/machine/program.h"
#include "vm/map/map_json.h"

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
    MemoryFile files[] = {{"/nowhere/a.lux", text_of("6 7 * .")},
                          {"/nowhere/closed.lux", text_of("@broken oops ;")},
                          {"/nowhere/part.vml", text_of("let 1 const one oops")},
                          {"/nowhere/shapes.lux", text_of("MODULE SHAPES @square ( n -- n ) dup * ;")},
                          {0}};
    Loader loader = memory_files_loader(files);
    PlainLoop loop = {0};
    Connection *connection;
    int exit_status = -1;
    Client *editor = client_in_memory(plain_loop_run_once, &loop, &connection);
    lsp_session_start(plain_host(&loop, &loader), connection,
                      (LspSessionOptions){.on_end = keep_status, .context = &exit_status});
    Adapter *adapter;
    Client *debugger = client_in_memory(give_adapter_a_turn, (void *)&adapter, &connection);
    adapter = adapter_new(connection, (DapHost){.loader = &loader, .nanoseconds = clock_nanoseconds});

    client_send(editor, client_json("{'id':1,'method':'initialize','params':{'rootUri':'file:///nowhere'}}"));
    ask_debugger(debugger, "initialize", client_json("{'adapterID':'lux'}"));
    ask_debugger(debugger, "launch", client_json("{'program':'/nowhere/a.lux','stopOnEntry':true}"));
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
}

// Runs a program to its end, with no breakpoint but a stop on entry, which must be in the file `source`.
static void expect_run(MemoryFile *files, const char *launch, const char *source, const char *printed) {
    Loader loader = memory_files_loader(files);
    Connection *connection;
    Adapter *adapter;
    Client *debugger = client_in_memory(give_adapter_a_turn, (void *)&adapter, &connection);
    adapter = adapter_new(connection, (DapHost){.loader = &loader, .nanoseconds = clock_nanoseconds});
    ask_debugger(debugger, "initialize", client_json("{'adapterID':'lux'}"));
    ask_debugger(debugger, "launch", client_json(launch));
    ask_debugger(debugger, "configurationDone", client_json("{}"));
    expect_message(debugger, "{'event':'stopped','body':{'reason':'entry'}}");
    ask_debugger(debugger, "stackTrace", client_json("{'threadId':1}"));
    const cJSON *frames = json_find(expect_message(debugger, "{'command':'stackTrace'}"), "body.stackFrames");
    cr_expect_str_eq(json_string(json_get(frames->child, "source"), "name"), source);

    ask_debugger(debugger, "continue", client_json("{'threadId':1}"));
    expect_message(debugger, "{'event':'exited','body':{'exitCode':0}}");
    Buffer output = {0};
    for (const cJSON *event; (event = client_take(debugger, client_json("{'body':{'category':'stdout'}}")));)
        buffer_add_string(&output, json_string(json_get(event, "body"), "output"));
    cr_expect_str_eq(buffer_string(&output), printed);
    buffer_free(&output);
    client_free(debugger);
    adapter_free(adapter);
}

// Prints the key that is pressed in the first frame.
static const char KEY_PROGRAM[] =
    "@syscall { a b c command } command 0x100D4 STOREI a 0x100D8 STOREI c 0x10124 STOREI\n"
    "    b 0x100DC STOREI 0x100D0 LOADI ;\n"
    "RESERVE KEY 8 ;\n"
    "\"/dev/kbd\" 0 0 10 syscall KEY 8 26 syscall drop KEY LOADI 8 SHR EMIT";

Test(one_program, debugs_an_image_with_its_map_and_events_from_memory) {
    Compilation *compiled =
        compile_text(text_of(KEY_PROGRAM), "/nowhere/key.lux", &(CompileOptions){.loader = &LOADER_NONE});
    cr_assert_eq(compiled->status, COMPILE_OK, "%s", problems_first_error(&compiled->problems)->report);
    char *map = source_map_to_json(compiled->map, NULL);
    MemoryFile files[] = {{"/nowhere/key.lux", text_of(KEY_PROGRAM)},
                          {"/nowhere/out.bin", buffer_text(&compiled->image)},
                          {"/nowhere/out.bin.map", text_of(map)},
                          {"/nowhere/key.events", text_of("1 key down 65\n")},
                          {0}};
    expect_run(files, "{'program':'/nowhere/out.bin','stopOnEntry':true}", "key.lux", "A");
    free(map);
    compilation_free(compiled);
}

// LUX reads no input, so this image is for another machine.
Test(one_program, debugs_an_image_with_its_input_from_memory) {
    static const char ECHO[] = "method main { 0 5 syscall 0 4 syscall }";
    ProgramKind kind;
    cr_assert(program_kind_of_path("echo.vml", NULL, &kind, NULL));
    Program *built = program_build(kind, "/nowhere/echo.vml", ECHO, strlen(ECHO), &LOADER_NONE);
    char *map = source_map_to_json(built->map, NULL);
    MemoryFile files[] = {{"/nowhere/echo.vml", text_of(ECHO)},
                          {"/nowhere/out.bin", {(const char *)built->image, built->image_size}},
                          {"/nowhere/out.bin.map", text_of(map)},
                          {"/nowhere/input", text_of("hello\n")},
                          {0}};
    expect_run(
        files,
        "{'program':'/nowhere/out.bin','machine':'vml','inputFile':'/nowhere/input','stopOnEntry':true}",
        "echo.vml", "hello");
    free(map);
    program_free(built);
}
