// JSON-RPC and the order of a conversation.
#include <criterion/criterion.h>

#include "tests/lsp/support/editor.h"

static Editor *editor;

static void set_up(void) {
    editor = editor_new();
    editor_connect(editor);
}

static void tear_down(void) {
    editor_free(editor);
}

TestSuite(lifecycle, .init = set_up, .fini = tear_down);

static const cJSON *reply_to(const char *body) {
    client_send_body(editor->client, body);
    return client_take(editor->client, NULL);
}

static void initialize_quietly(void) {
    editor_initialize(editor, "{'capabilities':{},'rootUri':null}");
    editor_settle(editor);
}

Test(lifecycle, nothing_works_before_initialize) {
    editor_open(editor, "a.lux", "oops");
    EXPECT_JSON(editor, editor_request(editor, "textDocument/hover", "{}"), "{'error':{'code':-32002}}");
    cr_expect_null(client_take(editor->client, NULL));
    initialize_quietly();
    cr_expect_null(editor_diagnostics(editor, "a.lux"));
    EXPECT_JSON(editor, editor_request(editor, "initialize", "{}"), "{'error':{'code':-32600}}");
}

Test(lifecycle, shutdown_answers_null_and_refuses_the_rest) {
    initialize_quietly();
    cr_expect_str_eq(editor_print(editor, reply_to("{\"id\":7,\"method\":\"shutdown\"}")),
                     "{\"jsonrpc\":\"2.0\",\"id\":7,\"result\":null}");
    editor_open(editor, "a.lux", "oops");
    EXPECT_JSON(editor, editor_request(editor, "textDocument/hover", "{}"), "{'error':{'code':-32600}}");
    cr_expect_null(editor_diagnostics(editor, "a.lux"));
}

Test(lifecycle, broken_messages_get_errors_and_the_next_is_served) {
    initialize_quietly();
    const char *const unparsable[] = {"{nope", "{} junk", "{\"1\":1,", "{\"id\":1,\"method\":\"\\uZZZZ\"}"};
    for (size_t i = 0; i < COUNT_OF(unparsable); i++)
        EXPECT_JSON(editor, reply_to(unparsable[i]), "{'id':null,'error':{'code':-32700}}");
    const char *const invalid[] = {"[]", "7", "{}", "{\"id\":{},\"method\":\"shutdown\"}",
                                   "{\"METHOD\":\"exit\"}"};
    for (size_t i = 0; i < COUNT_OF(invalid); i++)
        EXPECT_JSON(editor, reply_to(invalid[i]), "{'id':null,'error':{'code':-32600}}");
    EXPECT_JSON(editor, reply_to("{\"id\":4,\"method\":5}"), "{'id':4,'error':{'code':-32600}}");
    EXPECT_JSON(editor, editor_request(editor, "textDocument/hover", "{'textDocument':5}"),
                "{'error':{'code':-32602}}");
    editor_open(editor, "a.lux", "1 .");
    EXPECT_JSON(editor,
                editor_request(editor, "textDocument/hover", "{'textDocument':{'uri':%s}}",
                               editor_uri(editor, "a.lux")),
                "{'error':{'code':-32602}}");
}

Test(lifecycle, ids_come_back_as_they_were) {
    initialize_quietly();
    const char *const ids[] = {"0", "\"1\"", "\"6f1c-é\"", "-3", "4294967296", "null"};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        const cJSON *reply =
            reply_to(arena_printf(&editor->scratch.arena, "{\"id\":%s,\"method\":\"$/what\"}", ids[i]));
        cr_expect_str_eq(editor_print(editor, cJSON_GetObjectItem(reply, "id")), ids[i]);
        EXPECT_JSON(editor, reply, "{'error':{'code':-32601}}");
        cr_expect_not(cJSON_HasObjectItem(reply, "result"));
    }
}

Test(lifecycle, notifications_and_responses_get_no_reply) {
    initialize_quietly();
    cr_expect_null(reply_to("{\"method\":\"what\"}"));
    cr_expect_null(reply_to("{\"method\":\"textDocument/hover\"}"));
    cr_expect_null(reply_to("{\"method\":\"textDocument/didChange\",\"params\":7}"));
    cr_expect_null(reply_to("{\"id\":1,\"result\":null}"));
    cr_expect_null(reply_to("{\"id\":null,\"error\":{\"code\":1,\"message\":\"no\"}}"));
}

Test(lifecycle, a_cancelled_request_is_answered_once) {
    initialize_quietly();
    client_hold(editor->client);
    int cancelled = editor_ask(editor, "workspace/symbol", "{'query':''}");
    int kept = editor_ask(editor, "workspace/symbol", "{'query':''}");
    editor_notify(editor, "$/cancelRequest", "{'id':%d}", cancelled);
    editor_notify(editor, "$/cancelRequest", "{'id':%d}", cancelled);
    editor_notify(editor, "$/cancelRequest", "{'id':'%d'}", kept);
    client_release(editor->client);
    EXPECT_JSON(editor, editor_response(editor, cancelled), "{'error':{'code':-32800}}");
    EXPECT_JSON(editor, editor_response(editor, kept), "{'result':[]}");
    editor_notify(editor, "$/cancelRequest", "{'id':%d}", kept);
    editor_notify(editor, "$/cancelRequest", "{'id':999}");
    cr_expect_null(client_take(editor->client, NULL));
}

Test(lifecycle, a_client_without_capabilities_gets_the_plainest_forms) {
    initialize_quietly();
    editor_open(editor, "a.lux", "@a 1 ; @a 2 ; @b ; a .");
    EXPECT_JSON(editor, editor_at(editor, "textDocument/hover", "a.lux", 0, 19),
                "{'contents':{'kind':'plaintext'}}");
    EXPECT_JSON(editor, editor_at(editor, "textDocument/definition", "a.lux", 0, 19), "[{'uri':%s}]",
                editor_uri(editor, "a.lux"));
    const cJSON *diagnostics = editor_diagnostics(editor, "a.lux");
    const char *printed = editor_print(editor, diagnostics);
    cr_expect(strstr(printed, "redefined") && !strstr(printed, "relatedInformation") &&
                  !strstr(printed, "tags"),
              "%s", printed);
    editor_notify(editor, "workspace/didChangeConfiguration",
                  "{'settings':{'lux':{'inlayHints':{'stack':false}}}}");
    editor_diagnostics(editor, "a.lux");
    cr_expect_null(client_take(editor->client, NULL));
}
