// screen.c: the requests about a graphical program's pictures, frames and input. A frame here is a screen
// frame.
#include "server/dap/base64.h"
#include "server/dap/requests/handlers.h"
#include "server/dap/screen/display.h"
#include "server/dap/screen/live_input.h"
#include "server/dap/screen/moves.h"
#include "server/dap/screen/png.h"

// A timeline cannot show more marks than this. In a run that has more, near ones are joined.
enum { MAX_INPUT_RANGES = 4096 };

static bool check_has_screen(const Adapter *adapter, DapRequest *request) {
    const MachineType *type = adapter->launch.target->type;
    if (!machine_type_has_screen(type))
        dap_fail(request,
                 "This program has no screen: it runs on %s, and only programs of the current dialect draw.",
                 type->title);
    return !request->error;
}

static bool read_whole_number(DapRequest *request, const cJSON *object, const char *key, int64_t *number) {
    const cJSON *value = json_get(object, key);
    *number = json_integer(object, key, 0);
    if (!cJSON_IsNumber(value) || cJSON_GetNumberValue(value) != (double)*number)
        dap_fail(request, "`%s` must be a whole number.", key);
    return !request->error;
}

static ScreenBuffer read_buffer(const DapRequest *request) {
    return json_bool(request->arguments, "drawing", false) ? BACK_BUFFER : FRONT_BUFFER;
}

static void fail_if_refused(DapRequest *request, char *refusal) {
    if (refusal) dap_fail(request, "%s", refusal);
    free(refusal);
}

// ---- For any client

void handle_screen(Adapter *adapter, DapRequest *request) {
    if (!check_has_screen(adapter, request)) return;
    const Machine *machine = debugger_machine(adapter->launch.debugger);
    const MachineScreen *screen = machine_screen(machine);
    uint8_t *rgb = mem_alloc((size_t)3 * screen->width * screen->height);
    machine_read_buffer(machine, read_buffer(request), rgb);
    Buffer png = {0}, encoded = {0};
    png_encode(rgb, screen->width, screen->height, &png);
    base64_encode(buffer_text(&png), &encoded);
    json_add_integer(request->body, "frame", (int64_t)screen->frame);
    json_add_integer(request->body, "width", screen->width);
    json_add_integer(request->body, "height", screen->height);
    json_add_string(request->body, "png", buffer_string(&encoded));
    buffer_free(&encoded);
    buffer_free(&png);
    free(rgb);
}

void handle_goto_frame(Adapter *adapter, DapRequest *request) {
    int64_t frame;
    if (check_has_screen(adapter, request) && read_whole_number(request, request->arguments, "frame", &frame))
        fail_if_refused(request, moves_go_to_frame(adapter, frame));
}

void handle_pixel_origin(Adapter *adapter, DapRequest *request) {
    int64_t x, y;
    if (check_has_screen(adapter, request) && read_whole_number(request, request->arguments, "x", &x) &&
        read_whole_number(request, request->arguments, "y", &y))
        fail_if_refused(request, moves_go_to_pixel(adapter, read_buffer(request), x, y));
}

typedef struct {
    uint64_t first, last;
} FrameRange;
typedef VEC(FrameRange) FrameRanges;

// Frames that lie at most `reach` apart are in one range.
static void find_input_frames(const InputLog *log, uint64_t reach, FrameRanges *ranges) {
    ranges->count = 0;
    VEC_EACH (answer, &log->answers) {
        LoggedFrame frame = logged_frame_of(answer);
        if (frame.event_count == 0) continue;
        if (ranges->count > 0 && frame.number - vec_last(ranges).last <= reach)
            vec_last(ranges).last = frame.number;
        else
            vec_push(ranges, (FrameRange){frame.number, frame.number});
    }
}

void handle_timeline(Adapter *adapter, DapRequest *request) {
    if (!check_has_screen(adapter, request)) return;
    const History *history = adapter->launch.debugger->history;
    Timeline timeline = history_timeline(history);
    display_add_timeline(request->body, timeline);
    FrameRanges ranges = {0};
    find_input_frames(history_log(history), 1, &ranges);
    if (ranges.count > MAX_INPUT_RANGES)
        find_input_frames(history_log(history),
                          (timeline.last_frame - timeline.first_frame) / MAX_INPUT_RANGES + 1, &ranges);
    cJSON *described = json_add_array(request->body, "inputFrames");
    VEC_EACH (range, &ranges) {
        cJSON *pair = json_add_array(described, NULL);
        json_add_integer(pair, NULL, (int64_t)range->first);
        json_add_integer(pair, NULL, (int64_t)range->last);
    }
    vec_free(&ranges);
}

void handle_screen_view(Adapter *adapter, DapRequest *request) {
    if (!check_has_screen(adapter, request)) return;
    if (cJSON_IsBool(json_get(request->arguments, "drawing")))
        adapter->launch.display.buffer_while_stopped = read_buffer(request);
    if (json_bool(request->arguments, "reset", false)) display_reset(adapter);
    if (adapter->run == RUN_STOPPED) display_show(adapter);
}

// ---- For a client that shows the screen

void handle_picture_shown(Adapter *adapter, DapRequest *request) {
    int64_t id;
    if (!read_whole_number(request, request->arguments, "id", &id)) return;
    if (id < 1 || id > adapter->last_picture_id)
        dap_fail(request, "No picture with that `id` has been sent.");
    else if (id > adapter->acknowledged_picture_id)
        adapter->acknowledged_picture_id = id;
}

// A field that has a default may be left out.
typedef struct {
    const char *key;
    uint32_t least, most;
    bool has_default; // which is the least
} InputField;

static uint32_t read_field(DapRequest *request, const cJSON *event, InputField field) {
    int64_t number = field.least;
    if (request->error || (field.has_default && !json_get(event, field.key))) return field.least;
    if (read_whole_number(request, event, field.key, &number) &&
        (number < field.least || number > field.most))
        dap_fail(request, "`%s` must be from %u to %u.", field.key, (unsigned)field.least,
                 (unsigned)field.most);
    return (uint32_t)number;
}

static InputEvent read_input_event(DapRequest *request, const cJSON *given) {
    static const char *const KINDS[] = {[INPUT_KEY_DOWN] = "keyDown",
                                        [INPUT_KEY_UP] = "keyUp",
                                        [INPUT_MOUSE_MOVE] = "mouseMove",
                                        [INPUT_MOUSE_DOWN] = "mouseDown",
                                        [INPUT_MOUSE_UP] = "mouseUp"};
    const char *name = json_string(given, "kind");
    size_t kind = 0;
    while (kind < COUNT_OF(KINDS) && !(name && strcmp(name, KINDS[kind]) == 0)) kind++;
    if (kind == COUNT_OF(KINDS)) {
        dap_fail(request, "An event's `kind` must be keyDown, keyUp, mouseMove, mouseDown or mouseUp.");
        return (InputEvent){0};
    }
    InputEvent event = {.kind = (InputKind)kind};
    if (event.kind == INPUT_KEY_DOWN || event.kind == INPUT_KEY_UP) {
        event.code = read_field(request, given, (InputField){"code", 0, UINT16_MAX, false});
        event.modifiers = read_field(request, given, (InputField){"modifiers", 0, 15, true});
        return event;
    }
    event.x = read_field(request, given, (InputField){"x", 0, UINT16_MAX, false});
    event.y = read_field(request, given, (InputField){"y", 0, UINT16_MAX, false});
    if (event.kind != INPUT_MOUSE_MOVE)
        event.button = read_field(request, given, (InputField){"button", 1, 3, true});
    return event;
}

// If one event is wrong, none is taken.
void handle_screen_input(Adapter *adapter, DapRequest *request) {
    if (!check_has_screen(adapter, request)) return;
    const cJSON *each, *given = json_array(request->arguments, "events");
    if (!given) dap_fail(request, "`events` must be a list.");
    InputEvents events = {0};
    cJSON_ArrayForEach (each, given) {
        if (!request->error) vec_push(&events, read_input_event(request, each));
    }
    for (uint32_t i = 0; i < events.count && !request->error; i++) live_input_add(adapter, events.items[i]);
    vec_free(&events);
}
