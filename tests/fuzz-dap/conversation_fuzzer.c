// A whole conversation: each request gets exactly one response, and nothing crashes.
// A launch's `program` is the program's text, `extension` its kind, and `events` the text of that file.
// No path of the input is ever opened.
#include "server/dap/state.h"
#include "server/rpc/framing.h"
#include "tests/fuzz-dap/input.h"
#include "tests/support/scratch.h"

enum { SLICES_PER_MESSAGE = 2, NANOSECONDS_PER_LOOK = 400 * 1000 };

typedef struct {
    Connection *connection;
    Adapter *adapter;
    const char *program;
    unsigned responses;
} Conversation;

static Scratch scratch;

static uint64_t nanoseconds;

// Each look at the clock moves it on, as does each wait. So a run depends only on its input, and paced frames
// come without a wait.
static uint64_t next_nanoseconds(void) {
    return nanoseconds += NANOSECONDS_PER_LOOK;
}

static void remove_scratch(void) {
    scratch_remove(&scratch);
}

static void on_write(void *context, char *frame, size_t size) {
    const char *body = memchr(frame, '{', size);
    cJSON *message = json_parse(body, size - (size_t)(body - frame));
    if (!message) abort();
    ((Conversation *)context)->responses += strcmp(json_string(message, "type"), "response") == 0;
    cJSON_Delete(message);
    free(frame);
}

static void remove_member(cJSON *object, const char *key) {
    while (cJSON_GetObjectItemCaseSensitive(object, key))
        cJSON_DeleteItemFromObjectCaseSensitive(object, key);
}

static void set_path(cJSON *object, const char *key, const char *path) {
    remove_member(object, key);
    json_add_string(object, key, path);
}

// An INCLUDE could name any file, in a program or in an expression.
static void spoil_includes(char *text, size_t size) {
    static const char WORD[] = "INCLUDE";
    for (size_t i = 0; i + strlen(WORD) <= size; i++)
        if (memcmp(text + i, WORD, strlen(WORD)) == 0) text[i] = 'i';
}

static void confine_events(cJSON *options) {
    size_t size;
    char *text = json_copy_text(options, "events", &size);
    remove_member(options, "events");
    if (text) set_path(options, "events", scratch_write_bytes(&scratch, "events", (Text){text, size}));
    free(text);
}

static void confine_launch(Conversation *conversation, cJSON *options) {
    static const char *const NAMES[] = {"p.lux", "p.bin", "p.hex", "p.mux", "p.nb", "p.vml", "p.s", "p.cha"};
    static const char *const PATH_OPTIONS[] = {"cwd", "paths", "inputFile", "allowFiles"};
    if (!cJSON_IsObject(options)) return;
    for (size_t i = 0; i < COUNT_OF(PATH_OPTIONS); i++) remove_member(options, PATH_OPTIONS[i]);
    confine_events(options);
    size_t size;
    char *text = json_copy_text(options, "program", &size);
    remove_member(options, "program");
    if (!text) return;
    const char *extension = json_string(options, "extension"), *name = NAMES[0];
    for (size_t i = 0; extension && i < COUNT_OF(NAMES); i++)
        if (strcmp(NAMES[i] + 2, extension) == 0) name = NAMES[i];
    // An `include` could name any file.
    for (char *slash = text; name == NAMES[5] && (slash = memchr(slash, '/', size - (slash - text)));)
        *slash = '-';
    spoil_includes(text, size);
    set_path(options, "cwd", scratch.folder);
    conversation->program = scratch_write_bytes(&scratch, name, (Text){text, size});
    set_path(options, "program", conversation->program);
    free(text);
}

static void count_from_first_handle(const Conversation *conversation, cJSON *arguments, const char *key) {
    cJSON *handle = (cJSON *)json_get(arguments, key);
    if (handle && cJSON_IsNumber(handle))
        cJSON_SetNumberValue(handle, handle->valuedouble + (double)conversation->adapter->first_handle);
}

// Paths and references change from run to run, so the input gives them in a form that does not.
static void translate(Conversation *conversation, cJSON *arguments) {
    confine_launch(conversation, arguments);
    confine_launch(conversation, (cJSON *)json_get(arguments, "arguments"));
    cJSON *source = (cJSON *)json_get(arguments, "source");
    if (json_string(source, "path")) set_path(source, "path", conversation->program);
    count_from_first_handle(conversation, arguments, "variablesReference");
    count_from_first_handle(conversation, arguments, "frameId");
}

static void deliver(Conversation *conversation, cJSON *message) {
    translate(conversation, (cJSON *)json_get(message, "arguments"));
    size_t size, frame_size;
    char *body = json_print(message, &size);
    spoil_includes(body, size);
    char *frame = frame_encode(body, size, &frame_size);
    const char *type = json_string(message, "type");
    bool is_request = type ? strcmp(type, "request") == 0 : json_string(message, "command") != NULL;
    conversation->responses = 0;
    connection_feed(conversation->connection, frame, frame_size);
    for (int i = 0; i < SLICES_PER_MESSAGE; i++) {
        int wait = adapter_work(conversation->adapter);
        if (wait > 0) nanoseconds += (uint64_t)wait * 1000 * 1000;
    }
    if (conversation->responses != is_request) abort();
    free(frame);
    free(body);
    cJSON_Delete(message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!scratch.folder) {
        scratch = scratch_new();
        atexit(remove_scratch);
    }
    Conversation conversation = {.program = scratch.folder};
    conversation.connection = connection_new((Transport){.context = &conversation, .write = on_write});
    conversation.adapter = adapter_new(conversation.connection,
                                       (DapHost){.loader = &LOADER_DISK, .nanoseconds = next_nanoseconds});
    for (Text rest = {(const char *)data, size};
         rest.length > 0 && !connection_is_closing(conversation.connection);) {
        cJSON *message = take_message(&rest);
        if (message) deliver(&conversation, message);
    }
    connection_report_closed(conversation.connection);
    adapter_free(conversation.adapter);
    return 0;
}
