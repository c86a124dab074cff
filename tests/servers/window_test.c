// The debug adapter with a window and a clock that are both the test's, so that its pace can be held exactly.
#include <criterion/criterion.h>
#include <stdio.h>

#include "server/dap/adapter.h"
#include "tests/protocol/client.h"
#include "tests/support/memory_files.h"

enum { MILLISECOND = 1000 * 1000, LEFT_KEY = 19, RIGHT_KEY = 20 };

// Frame n draws the first pixel in colour n. It also keeps the clock's low two bytes in the second.
static const char GAME[] =
    "@WIN_W 100 ; @WIN_H 100 ; RESERVE C 32 ; RESERVE NOW 16 ;\n"
    "@sys 0x100D4 STOREI 0x100D8 STOREI 0x10124 STOREI 0x100DC STOREI ;\n"
    "@dot { x ink } 0 C STOREI x C 4 + STOREI 1 C 12 + STOREI 1 C 16 + STOREI ink C 20 + STOREI\n"
    "  7 C 24 + STOREI C 28 100 13 sys ;\n"
    "0 0 \"/dev/draw\" 10 sys 0 0 \"/dev/time\" 10 sys 0 0 \"Game\" 22 sys\n"
    "0 [ inc 0 over dot NOW 16 101 26 sys 1 NOW 12 + LOADI 8 SHR dot YIELD ] 250 #:";

static uint64_t nanoseconds; // a host's clock takes no argument

static uint64_t read_clock(void) {
    return nanoseconds;
}

typedef struct {
    Adapter *adapter;
    Client *client;
    MemoryFile files[2];
    Loader loader;

    bool refuses_to_open, is_open;
    unsigned frame, milliseconds; // as the latest picture has them
    char title[16];
    DapWindowNews news;
    InputEvent event;
} Desk;

static bool is_available(void *context, MachineMessage *reason) {
    (void)context, (void)reason;
    return true;
}

static bool open_window(void *context, uint32_t width, uint32_t height, MachineMessage *reason) {
    Desk *desk = context;
    cr_assert(!desk->is_open && width == 100 && height == 100);
    *reason = (MachineMessage){"it is broken"};
    desk->is_open = !desk->refuses_to_open;
    return desk->is_open;
}

static void close_window(void *context) {
    ((Desk *)context)->is_open = false;
}

static void show(void *context, const uint8_t *rgb) {
    Desk *desk = context;
    desk->frame = rgb[2];
    desk->milliseconds = rgb[3] | (unsigned)rgb[4] << 8;
}

static void set_title(void *context, const char *utf8) {
    Desk *desk = context;
    (void)snprintf(desk->title, sizeof desk->title, "%s", utf8);
}

static DapWindowNews poll_window(void *context, InputEvent *event) {
    Desk *desk = context;
    cr_assert(desk->is_open);
    DapWindowNews news = desk->news;
    desk->news = DAP_WINDOW_QUIET;
    *event = desk->event;
    return news;
}

static bool take_turn(void *context) {
    int wait = adapter_work(((Desk *)context)->adapter);
    if (wait > 0) nanoseconds += (uint64_t)wait * MILLISECOND;
    return wait != ADAPTER_IDLE;
}

static void pass_time(Desk *desk, unsigned milliseconds) {
    for (uint64_t end = nanoseconds + (uint64_t)milliseconds * MILLISECOND; nanoseconds < end;)
        cr_assert(take_turn(desk));
}

static void ask(Desk *desk, const char *command, cJSON *arguments) {
    client_send(desk->client, client_json("{'seq':1,'command':%s,'arguments':%j}", command, arguments));
}

static void expect_event(Desk *desk, const char *name) {
    cr_assert_not_null(client_await(desk->client, client_json("{'event':%s}", name)));
}

static void use(Desk *desk, InputEvent event) {
    desk->news = DAP_WINDOW_INPUT;
    desk->event = event;
    pass_time(desk, 1);
}

static void launch(Desk *desk) {
    desk->files[0] = (MemoryFile){"/game.lux", text_of(GAME)};
    desk->loader = memory_files_loader(desk->files);
    Connection *connection;
    desk->client = client_in_memory(take_turn, desk, &connection);
    DapWindow window = {desk, is_available, open_window, close_window, show, set_title, NULL, poll_window};
    desk->adapter = adapter_new(connection, (DapHost){&desk->loader, read_clock, NULL, window});
    ask(desk, "launch", client_json("{'program':'/game.lux'}"));
    ask(desk, "configurationDone", client_json("{}"));
}

static void finish(Desk *desk) {
    client_free(desk->client);
    adapter_free(desk->adapter);
    cr_expect_not(desk->is_open);
}

Test(window, shows_sixty_frames_a_second_and_its_clock_stands_still_in_a_stop) {
    Desk desk = {0};
    launch(&desk);
    pass_time(&desk, 1000);
    // The frame that opens the screen is over before the pace is set, and has the standard 16 ms.
    cr_expect_eq(desk.frame, 1 + 60);
    cr_expect_eq(desk.milliseconds, 16 + 59 * 1000 / 60);
    cr_expect_str_eq(desk.title, "Game");

    ask(&desk, "pause", client_json("{}"));
    expect_event(&desk, "stopped");
    pass_time(&desk, 5000);
    ask(&desk, "continue", client_json("{}"));
    pass_time(&desk, 100);
    cr_expect_eq(desk.milliseconds, 16 + (desk.frame - 2) * 1000 / 60);

    // Time that the run loses passes on its clock, and a replay, which is paced too, sees that again.
    nanoseconds += (uint64_t)500 * MILLISECOND;
    pass_time(&desk, 100);
    unsigned frame = desk.frame, milliseconds = desk.milliseconds;
    cr_expect_gt(milliseconds, 490 + (frame - 1) * 1000 / 60);
    ask(&desk, "lux/gotoFrame", client_json("{'frame':10}"));
    expect_event(&desk, "stopped");
    ask(&desk, "continue", client_json("{}"));
    pass_time(&desk, 500);
    cr_expect_eq(desk.frame, 10 + 29);
    while (desk.frame < frame) take_turn(&desk);
    cr_expect_eq(desk.milliseconds, milliseconds);
    finish(&desk);
}

Test(window, in_a_stop_arrows_go_by_frames_and_a_click_goes_to_the_pixel) {
    Desk desk = {0};
    launch(&desk);
    pass_time(&desk, 100);
    use(&desk, (InputEvent){INPUT_KEY_DOWN, .code = LEFT_KEY});
    ask(&desk, "lux/gotoFrame", client_json("{'frame':20}"));
    expect_event(&desk, "stopped");
    use(&desk, (InputEvent){INPUT_KEY_DOWN, .code = LEFT_KEY});
    cr_expect_eq(desk.frame, 20, "a key that is still held from play has left the stop");
    use(&desk, (InputEvent){INPUT_KEY_UP, .code = LEFT_KEY});
    use(&desk, (InputEvent){INPUT_KEY_DOWN, .code = LEFT_KEY});
    cr_expect_eq(desk.frame, 19);
    use(&desk, (InputEvent){INPUT_KEY_DOWN, .code = RIGHT_KEY});
    cr_expect_eq(desk.frame, 20);
    use(&desk, (InputEvent){INPUT_MOUSE_DOWN, .button = 1});
    cr_expect_eq(desk.frame, 19, "the store comes before frame 20 is presented");

    desk.news = DAP_WINDOW_CLOSE_ASKED;
    expect_event(&desk, "terminated");
    cr_expect_not(desk.is_open);
    finish(&desk);
}

Test(window, one_that_fails_to_open_leaves_the_run_unseen_and_unpaced) {
    Desk desk = {.refuses_to_open = true};
    uint64_t start = nanoseconds;
    launch(&desk);
    expect_event(&desk, "terminated");
    const cJSON *note = client_take(desk.client, client_json("{'event':'output'}"));
    cr_expect(strstr(json_string(json_get(note, "body"), "output"), "no window: it is broken"));
    cr_expect_eq(nanoseconds, start);
    finish(&desk);
}
