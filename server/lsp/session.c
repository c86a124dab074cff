// The order of things in a session. Messages are queued as they are read. When a batch of them is complete
// they are handled in turn, and then the work that they have made necessary is done once for all of them.
#include <limits.h>

#include "server/lsp/diagnostics.h"
#include "server/lsp/feature.h"
#include "server/lsp/server.h"

// Unlike json_get, this sees a member that is null.
static const cJSON *member(const cJSON *message, const char *key) {
    return cJSON_IsObject(message) ? cJSON_GetObjectItemCaseSensitive(message, key) : NULL;
}

static void hang_up(void *context) {
    connection_close(((Server *)context)->connection);
}

// An editor that is killed may leave its pipe open, if a child of its own has inherited that.
static LspWait *watch_client_process(Server *server, int64_t process_id) {
    if (!server->host.watch_process || process_id <= 0 || process_id > INT_MAX) return NULL;
    return server->host.watch_process(server->host.context, (int)process_id, hang_up, server);
}

static void end_wait(Server *server, LspWait **wait) {
    if (*wait) server->host.end_wait(server->host.context, *wait);
    *wait = NULL;
}

// Comes before each answer, so that the answer is about the latest text and follows its diagnostics.
static void apply_changes_and_publish(Server *server) {
    changes_apply_to_project(server);
    publish_diagnostics(server);
}

// ---- Requests

static cJSON *initialize(Server *server, const cJSON *params) {
    server->phase = SERVER_RUNNING;
    server->capabilities = cJSON_Duplicate(json_get(params, "capabilities"), true);
    const cJSON *encodings = json_find(server->capabilities, "general.positionEncodings");
    server->unit = json_has_string(encodings, "utf-8") ? COLUMN_BYTES : COLUMN_UTF16;
    server->process_watches[1] = watch_client_process(server, json_integer(params, "processId", 0));
    changes_initialize(server, params);

    Arena arena = {0};
    Request request = server_request(server, &arena);
    request.params = params;
    server->client_pulls_diagnostics = diagnostics_are_pulled(&request);
    cJSON *result = cJSON_CreateObject(), *capabilities = json_add_object(result, "capabilities");
    json_add_string(capabilities, "positionEncoding", server->unit == COLUMN_BYTES ? "utf-8" : "utf-16");
    changes_advertise(capabilities);
    features_advertise(&request, capabilities);
    cJSON *info = json_add_object(result, "serverInfo");
    json_add_string(info, "name", "lux-lsp");
    json_add_string(info, "version", LUX_VERSION);
    arena_free(&arena);
    return result;
}

static cJSON *call_handler(Request *request, const Method *method) {
    if (!(method->needs & NEEDS_FILE)) return method->handle(request);
    const char *uri = json_string(json_get(request->params, "textDocument"), "uri");
    const cJSON *position = json_get(request->params, "position"),
                *range = json_get(request->params, "range");
    if (!uri)
        return request_fail(request, ERROR_INVALID_PARAMS, "%s needs a textDocument with a uri",
                            method->name);
    if ((method->needs & NEEDS_POSITION) == NEEDS_POSITION && !cJSON_IsObject(position))
        return request_fail(request, ERROR_INVALID_PARAMS, "%s needs a position", method->name);
    if ((method->needs & NEEDS_RANGE) == NEEDS_RANGE && !cJSON_IsObject(range))
        return request_fail(request, ERROR_INVALID_PARAMS, "%s needs a range", method->name);

    request->file =
        request->document ? request_document_file(request, request->document) : request_file(request, uri);
    if (!request->file) return NULL;
    request->offset = request_offset(request, request->file, position);
    request->span = request_span(request, request->file, range);
    return method->handle(request);
}

// For a client that watches no files: a rename must not miss a file that a checkout has just brought.
static void look_for_unannounced_changes(Server *server) {
    if (server->disk_checked_in_batch) return;
    server->disk_checked_in_batch = server->disk_may_have_changed = server->needs_publishing = true;
    indexing_look_for_new_files(server);
}

// False if it has to wait for the index.
static bool answer(Server *server, const cJSON *id, const Method *method, const cJSON *params) {
    if (method->needs & NEEDS_INDEX) {
        if (!server->client_watches_files) look_for_unannounced_changes(server);
        if (server_is_indexing(server)) return false;
    }
    Document *document = documents_find_named(&server->documents, params);
    if (document && document->shadowed) document->unsynced = true;
    apply_changes_and_publish(server);

    Arena arena = {0};
    Request request = server_request(server, &arena);
    request.params = params;
    request.document = document;
    cJSON *result = call_handler(&request, method);
    if (request.error)
        server_refuse(server, id, request.error, request.error_message);
    else if (!request.retry_after_index)
        server_respond(server, id, result);
    if (request.error) cJSON_Delete(result);
    if (request.warning) server_warn_user(server, request.warning);
    arena_free(&arena);
    return !request.retry_after_index;
}

// False if it has to wait for the index or the survey.
static bool answer_workspace_pull(Server *server, const cJSON *id, const cJSON *params) {
    reports_switch_to_pulling(server);
    if (!server->client_watches_files && server->workspace.settings.checks_closed_files)
        look_for_unannounced_changes(server);
    apply_changes_and_publish(server);
    if (server->needs_publishing || server->survey.is_unfinished || server_is_indexing(server)) return false;
    server_respond(server, id, reports_pull(server, params));
    return true;
}

static void shut_down(Server *server, const cJSON *id) {
    apply_changes_and_publish(server);
    VEC_EACH (request, &server->waiting) {
        server_refuse(server, member(request->message, "id"), ERROR_CANCELLED, "the server is shutting down");
        cJSON_Delete(request->message);
    }
    server->waiting.count = 0;
    indexing_stop(server);
    server->phase = SERVER_SHUT_DOWN;
    server_respond(server, id, NULL);
}

// False if it has to wait for the index.
static bool handle_request(Server *server, const cJSON *id, const char *name, const cJSON *params) {
    bool is_initialize = strcmp(name, "initialize") == 0;
    const Method *method = features_find_method(name);
    if (server->phase == SERVER_NEW && is_initialize) {
        server_respond(server, id, initialize(server, params));
    } else if (server->phase == SERVER_NEW) {
        server_refuse(server, id, ERROR_NOT_INITIALIZED, "the first request must be initialize");
    } else if (server->phase == SERVER_SHUT_DOWN) {
        server_refuse(server, id, ERROR_INVALID_REQUEST, "the server has been shut down");
    } else if (is_initialize) {
        server_refuse(server, id, ERROR_INVALID_REQUEST, "the server is already initialized");
    } else if (strcmp(name, "shutdown") == 0) {
        shut_down(server, id);
    } else if (strcmp(name, "workspace/diagnostic") == 0) {
        return answer_workspace_pull(server, id, params);
    } else if (!method) {
        char *message = mem_printf("there is no request named %.200s", name);
        server_refuse(server, id, ERROR_METHOD_NOT_FOUND, message);
        free(message);
    } else {
        if (strcmp(name, "textDocument/diagnostic") == 0) {
            // A client that pulls although it was not invited to must not see each problem twice.
            publish_switch_to_pulling(server);
            reports_file_pulled(server, json_string(json_get(params, "textDocument"), "uri"));
        }
        return answer(server, id, method, params);
    }
    return true;
}

// ---- Other messages

// The positions in a waiting request mean nothing once its document has changed.
static void outdate_waiting_requests(Server *server, const cJSON *params) {
    const Document *changed = server->waiting.count ? documents_find_named(&server->documents, params) : NULL;
    VEC_EACH (request, &server->waiting) {
        const Document *subject =
            documents_find_named(&server->documents, json_get(request->message, "params"));
        if (changed && subject == changed && !request->refusal) request->refusal = ERROR_CONTENT_MODIFIED;
    }
}

static void handle_notification(Server *server, const char *name, const cJSON *params) {
    if (strcmp(name, "exit") == 0) {
        hang_up(server);
    } else if (server->phase == SERVER_RUNNING) {
        if (strcmp(name, "textDocument/didChange") == 0) outdate_waiting_requests(server, params);
        changes_notify(server, name, params);
    }
}

static void handle_response(Server *server, const cJSON *response) {
    uint32_t number = server_asked_number(response);
    if (number == 0 || server->phase != SERVER_RUNNING) return;
    bool granted = !json_get(response, "error");
    if (number == server->settings_request) settings_answered(server, response);
    if (number == server->watch_request) server->client_watches_files = granted;
    // A file may have changed between our reading it and the client's watching it.
    if (number == server->loaded_files.request)
        server->disk_may_have_changed = server->needs_publishing = true;
    if (number == server->progress.request) indexing_token_answered(server, granted);
}

static bool is_valid_id(const cJSON *id) {
    return cJSON_IsString(id) || cJSON_IsNumber(id) || cJSON_IsRaw(id) || cJSON_IsNull(id);
}

// Takes the message.
static void handle(Server *server, QueuedMessage queued) {
    const cJSON *message = queued.message, *id = member(message, "id"), *params = json_get(message, "params");
    const char *name = json_string(message, "method");
    if (!message) {
        server_refuse(server, NULL, ERROR_PARSE, queued.parse_error);
    } else if (id && !member(message, "method")) {
        handle_response(server, message);
    } else if (!name || (id && !is_valid_id(id))) {
        server_refuse(server, is_valid_id(id) ? id : NULL, ERROR_INVALID_REQUEST,
                      "this is no request, notification or response");
    } else if (!id) {
        handle_notification(server, name, params);
    } else if (queued.refusal) {
        server_refuse(server, id, queued.refusal,
                      queued.refusal == ERROR_CANCELLED ? "cancelled" : "the document has changed");
    } else if (!handle_request(server, id, name, params)) {
        if (server->waiting.count < MAX_WAITING_REQUESTS) {
            vec_push(&server->waiting, queued);
            return;
        }
        server_refuse(server, id, ERROR_REQUEST_FAILED,
                      "too many requests are waiting for the workspace to be indexed");
    }
    cJSON_Delete(queued.message);
}

// ---- The queue

static bool can_work(const Server *server) {
    return !connection_is_closing(server->connection) && !connection_is_full(server->connection);
}

// What cannot be handled now stays in the list, in order.
static void handle_all(Server *server, MessageQueue *list) {
    MessageQueue taken = *list;
    *list = (MessageQueue){0};
    VEC_EACH (queued, &taken) {
        if (can_work(server))
            handle(server, *queued);
        else
            vec_push(list, *queued);
    }
    vec_free(&taken);
}

static void work(void *context);

static void on_index_progress(void *server, uint32_t done, uint32_t total) {
    indexing_progressed(server, done, total);
}

static void on_index_end(void *server, ScanSummary summary) {
    indexing_ended(server, summary);
    work(server);
}

static void on_survey_timer(void *context);

static void schedule_survey(Server *server) {
    if (!survey_can_work(server)) return;
    uint64_t now = server->host.nanoseconds();
    uint64_t delay = server->typing_pause_ends > now ? server->typing_pause_ends - now : 0;
    end_wait(server, &server->survey_timer);
    server->survey_timer = server->host.start_timer(
        server->host.context, (uint32_t)(delay / NANOSECONDS_PER_MILLISECOND), on_survey_timer, server);
}

static void on_survey_timer(void *context) {
    Server *server = context;
    // Whatever the survey has to wait for ends in a call of `work`, which schedules it again.
    if (!survey_can_work(server)) return;
    survey_work(server);
    if (server->survey.is_unfinished)
        schedule_survey(server);
    else
        work(server);
}

// Handles all that is queued, and then does what has become necessary. It is called whenever there may be
// something to do: after a batch of messages, when the client catches up, and when a scan or a survey ends.
static void work(void *context) {
    Server *server = context;
    server->disk_checked_in_batch = false;
    handle_all(server, &server->inbox);
    server->disk_checked_in_batch = true; // for those that wait, it was checked when they arrived
    handle_all(server, &server->waiting);
    if (server->phase != SERVER_RUNNING || !can_work(server)) return;
    apply_changes_and_publish(server);
    indexing_start_if_wanted(server, (IndexerHandler){server, on_index_progress, on_index_end});
    if (!server->survey.is_unfinished) publish_workspace_changes(server);
    schedule_survey(server);
}

static void cancel_in(MessageQueue *list, const cJSON *id) {
    VEC_EACH (queued, list) {
        if (cJSON_Compare(json_get(queued->message, "id"), id, true)) queued->refusal = ERROR_CANCELLED;
    }
}

static void on_message(void *context, cJSON *message) {
    Server *server = context;
    const char *name = json_string(message, "method");
    if (name && strcmp(name, "$/cancelRequest") == 0) {
        cancel_in(&server->inbox, json_find(message, "params.id"));
        cancel_in(&server->waiting, json_find(message, "params.id"));
    }
    vec_push(&server->inbox, (QueuedMessage){.message = message});
}

static void on_malformed(void *context, const char *reason) {
    vec_push(&((Server *)context)->inbox, (QueuedMessage){.parse_error = reason});
}

static void free_queue(MessageQueue *list) {
    VEC_EACH (queued, list) cJSON_Delete(queued->message);
    vec_free(list);
}

static void on_closed(void *context) {
    Server *server = context;
    indexing_stop(server);
    for (size_t i = 0; i < COUNT_OF(server->process_watches); i++)
        end_wait(server, &server->process_watches[i]);
    end_wait(server, &server->survey_timer);
    survey_free(&server->survey);
    reports_free(&server->reports);
    watching_forget_loaded_files(server);
    free_queue(&server->inbox);
    free_queue(&server->waiting);
    documents_free(&server->documents);
    workspace_free(&server->workspace);
    cJSON_Delete(server->capabilities);
    if (server->options.on_end)
        server->options.on_end(server->options.context, server->phase == SERVER_SHUT_DOWN ? 0 : 1);
    free(server);
}

void lsp_session_start(LspHost host, Connection *connection, LspSessionOptions options) {
    Server *server = mem_alloc(sizeof *server);
    *server = (Server){host, connection, options,
                       .workspace = {.loader = host.loader, .library_folder = options.library_folder},
                       .reports.paths.exact_case = true};
    server->process_watches[0] = watch_client_process(server, options.client_process);
    connection_set_handler(connection,
                           (ConnectionHandler){server, on_message, on_malformed, work, work, on_closed});
}
