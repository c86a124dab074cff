#include "tests/lsp/support/editor.h"

#include <criterion/criterion.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/os/path.h"
#include "server/daemon/loop_host.h"
#include "server/lsp/session.h"
#include "server/rpc/uri.h"

const char FULL_CAPABILITIES[] =
    "{'workspace':{'workspaceFolders':true,"
    "  'workspaceEdit':{'documentChanges':true,'resourceOperations':['create','rename','delete']},"
    "  'semanticTokens':{'refreshSupport':true},'inlayHint':{'refreshSupport':true},"
    "  'codeLens':{'refreshSupport':true}},"
    " 'textDocument':{'hover':{'contentFormat':['markdown','plaintext']},'definition':{'linkSupport':true},"
    "  'publishDiagnostics':{'relatedInformation':true,'versionSupport':true,"
    "   'tagSupport':{'valueSet':[1,2]}},"
    "  'documentSymbol':{'hierarchicalDocumentSymbolSupport':true},'documentLink':{'tooltipSupport':true},"
    "  'foldingRange':{'lineFoldingOnly':true},'rename':{'prepareSupport':true},'inlayHint':{},"
    "  'completion':{'contextSupport':true,'completionItem':{'snippetSupport':true,"
    "   'labelDetailsSupport':true,'documentationFormat':['markdown','plaintext']}},"
    "  'signatureHelp':{'signatureInformation':{'documentationFormat':['markdown','plaintext'],"
    "   'activeParameterSupport':true,'parameterInformation':{'labelOffsetSupport':true}}},"
    "  'codeAction':{'isPreferredSupport':true,'disabledSupport':true,"
    "   'codeActionLiteralSupport':{'codeActionKind':{'valueSet':['quickfix','refactor','source']}}},"
    "  'semanticTokens':{'requests':{'range':true,'full':{'delta':true}},'formats':['relative'],"
    "   'tokenTypes':[],'tokenModifiers':[]}},"
    " 'experimental':{'commands':['lux.run','lux.debug','lux.showReferences']}}";

#define READ_TEMPLATE(result, template) \
    va_list arguments; \
    va_start(arguments, template); \
    cJSON *const result = client_vjson(template, arguments); /* NOLINT(bugprone-macro-parentheses) */ \
    va_end(arguments)

Editor *editor_new(void) {
    Editor *editor = mem_alloc(sizeof *editor);
    *editor = (Editor){.scratch = scratch_new(), .published = cJSON_CreateObject()};
    return editor;
}

static bool run_loop_once(void *loop) {
    return uv_run(loop, UV_RUN_ONCE) != 0;
}

void editor_connect(Editor *editor) {
    const char *wasm_host = getenv("LUX_WASM_SOCKET");
    if (wasm_host) {
        editor->client = client_in_lockstep(wasm_host);
        editor->is_wasm = true;
        return;
    }
    editor->loop = mem_alloc(sizeof *editor->loop);
    uv_loop_init(editor->loop);
    editor->client = client_in_memory(run_loop_once, editor->loop, &editor->server_side);
    traffic_log_open(NULL, "lux-lsp", &editor->log);
    traffic_log_attach(editor->log, editor->server_side);
    lsp_session_start(loop_host(editor->loop), editor->server_side,
                      (LspSessionOptions){.library_folder = LUX_SOURCE_DIR "/compiler/std"});
}

void editor_initialize(Editor *editor, const char *overrides, ...) {
    if (!editor->client) editor_connect(editor);
    READ_TEMPLATE(params, overrides);
    if (!cJSON_HasObjectItem(params, "processId")) json_add_string(params, "processId", NULL);
    if (!cJSON_HasObjectItem(params, "rootUri")) json_add_string(params, "rootUri", editor_uri(editor, ""));
    if (!cJSON_HasObjectItem(params, "capabilities"))
        json_add(params, "capabilities", client_json(FULL_CAPABILITIES));
    editor->server_capabilities =
        json_find(editor_request(editor, "initialize", "%j", params), "result.capabilities");
    cr_assert_not_null(editor->server_capabilities);
    editor_notify(editor, "initialized", "{}");
}

void editor_free(Editor *editor) {
    if (editor->client) client_free(editor->client);
    if (editor->loop) {
        uv_run(editor->loop, UV_RUN_DEFAULT);
        cr_expect_eq(uv_loop_close(editor->loop), 0, "the session left a handle open");
        free(editor->loop);
    }
    traffic_log_close(editor->log);
    cJSON_Delete(editor->published);
    scratch_remove(&editor->scratch);
    free(editor);
}

static const char *keep(Editor *editor, char *string) {
    const char *kept = arena_string(&editor->scratch.arena, text_of(string));
    free(string);
    return kept;
}

const char *editor_uri(Editor *editor, const char *name) {
    if (strchr(name, ':')) return name;
    return keep(editor, uri_from_path(*name ? scratch_path(&editor->scratch, name) : editor->scratch.folder));
}

const char *editor_name(Editor *editor, const char *uri) {
    const char *path = keep(editor, uri_to_path(uri));
    const char *inside = path_below(editor->scratch.folder, path);
    return inside ? inside : path_name(path);
}

const char *editor_print(Editor *editor, const cJSON *value) {
    size_t size;
    return keep(editor, json_print(value, &size));
}

static void send_message(Editor *editor, int id, const char *method, cJSON *params) {
    cJSON *message = client_json("{'jsonrpc':'2.0','method':%s}", method);
    if (id) json_add_integer(message, "id", id);
    json_add(message, "params", params);
    client_send(editor->client, message);
}

void editor_notify(Editor *editor, const char *method, const char *params, ...) {
    READ_TEMPLATE(json, params);
    send_message(editor, 0, method, json);
}

int editor_ask(Editor *editor, const char *method, const char *params, ...) {
    READ_TEMPLATE(json, params);
    send_message(editor, ++editor->last_id, method, json);
    return editor->last_id;
}

const cJSON *editor_response(Editor *editor, int id) {
    const cJSON *response = client_await(editor->client, client_json("{'id':%d}", id));
    cr_assert_not_null(response, "request %d got no response", id);
    return response;
}

const cJSON *editor_request(Editor *editor, const char *method, const char *params, ...) {
    READ_TEMPLATE(json, params);
    send_message(editor, ++editor->last_id, method, json);
    return editor_response(editor, editor->last_id);
}

const cJSON *editor_at(Editor *editor, const char *method, const char *name, int line, int character) {
    const char *params = "{'textDocument':{'uri':%s},'position':{'line':%d,'character':%d}}";
    return json_get(editor_request(editor, method, params, editor_uri(editor, name), line, character),
                    "result");
}

void editor_open(Editor *editor, const char *name, const char *text) {
    const char *language = path_has_extension(name, ".lux") || strchr(name, ':') ? "lux" : "";
    editor_notify(editor, "textDocument/didOpen",
                  "{'textDocument':{'uri':%s,'languageId':%s,'version':%d,'text':%s}}",
                  editor_uri(editor, name), language, ++editor->last_version, text);
}

void editor_change(Editor *editor, const char *name, const char *changes, ...) {
    READ_TEMPLATE(json, changes);
    editor_notify(editor, "textDocument/didChange",
                  "{'textDocument':{'uri':%s,'version':%d},'contentChanges':%j}", editor_uri(editor, name),
                  ++editor->last_version, json);
}

void editor_close(Editor *editor, const char *name) {
    editor_notify(editor, "textDocument/didClose", "{'textDocument':{'uri':%s}}", editor_uri(editor, name));
}

const char *editor_write(Editor *editor, const char *name, const char *text) {
    return scratch_write(&editor->scratch, name, text);
}

void editor_change_on_disk(Editor *editor, const char *name, const char *text) {
    enum { CREATED = 1, CHANGED = 2, DELETED = 3 };
    const char *path = scratch_path(&editor->scratch, name);
    int event = !text ? DELETED : access(path, F_OK) == 0 ? CHANGED : CREATED;
    if (text)
        editor_write(editor, name, text);
    else
        unlink(path);
    editor_notify(editor, "workspace/didChangeWatchedFiles", "{'changes':[{'uri':%s,'type':%d}]}",
                  editor_uri(editor, name), event);
}

void editor_settle(Editor *editor) {
    if (editor->loop)
        uv_run(editor->loop, UV_RUN_DEFAULT);
    else if (editor->is_wasm)
        while (client_pump(editor->client)) continue;
    else // a search of the workspace waits for the index
        editor_request(editor, "workspace/symbol", "{'query':'nothing has this name'}");
}

const cJSON *editor_take(Editor *editor, const char *method) {
    editor_settle(editor);
    return client_take(editor->client, client_json("{'method':%s}", method));
}

const cJSON *editor_diagnostics(Editor *editor, const char *name) {
    editor_settle(editor);
    for (const cJSON *message;
         (message =
              client_take(editor->client, client_json("{'method':'textDocument/publishDiagnostics'}")));) {
        const cJSON *params = json_get(message, "params");
        cJSON_DeleteItemFromObjectCaseSensitive(editor->published, json_string(params, "uri"));
        cJSON_AddItemReferenceToObject(editor->published, json_string(params, "uri"), (cJSON *)params);
    }
    return json_get(json_get(editor->published, editor_uri(editor, name)), "diagnostics");
}

const char *editor_codes(Editor *editor, const char *name) {
    const cJSON *diagnostics = editor_diagnostics(editor, name), *diagnostic;
    if (!diagnostics) return "(never published)";
    Buffer codes = {0};
    cJSON_ArrayForEach (diagnostic, diagnostics) {
        buffer_printf(&codes, "%s%s", codes.length ? " " : "", json_string(diagnostic, "code"));
    }
    return keep(editor, buffer_take(&codes));
}
