#include "vm/cli/player.h"

#include "base/os/clock.h"

// Two frames, so that a program that keeps up is shown only at the end of each.
enum { MOST_NANOSECONDS_UNSHOWN = 2 * (1000 * 1000 * 1000 / FRAMES_PER_SECOND) };

bool player_open(Player *player, const Machine *machine, const char *name, uint64_t milliseconds,
                 MachineMessage *reason) {
    const MachineScreen *screen = machine_screen(machine);
    if (player->width != screen->width || player->height != screen->height) {
        player_close(player);
        Window *window = window_open(screen->width, screen->height, reason);
        if (!window) return false;
        *player = (Player){.window = window,
                           .width = screen->width,
                           .height = screen->height,
                           .rgb = mem_alloc((size_t)3 * screen->width * screen->height)};
    }
    player->name = name;
    player->played_tones = 0;
    // The time that opening has taken does not pass on the program's clock.
    uint64_t now = clock_nanoseconds();
    player->pacer = pacer_start(now, milliseconds);
    pacer_start_frame(&player->pacer, now);
    return true;
}

void player_close(Player *player) {
    window_close(player->window);
    free(player->rgb);
    *player = (Player){0};
}

static void show(Player *player, const Machine *machine) {
    const MachineScreen *screen = machine_screen(machine);
    machine_read_picture(machine, player->rgb);
    window_show(player->window, player->rgb);
    window_set_title(player->window, screen->title[0] ? screen->title : player->name);
    if (screen->tone_count != player->played_tones) window_play_tone(player->window, screen->tone_hertz);
    player->played_tones = screen->tone_count;
    player->shown_at = clock_nanoseconds();
}

static void take_input(Player *player) {
    InputEvent event;
    for (WindowNews news; (news = window_poll(player->window, &event)) != WINDOW_QUIET;) {
        if (news == WINDOW_CLOSE_ASKED)
            player->is_close_asked = true;
        else if (player->event_count < PLAYER_MOST_EVENTS)
            player->events[player->event_count++] = event;
    }
}

void player_end_frame(Player *player, const Machine *machine) {
    show(player, machine);
    clock_sleep_until(pacer_next_due(&player->pacer));
    take_input(player);
}

void player_stay_responsive(Player *player, const Machine *machine) {
    if (clock_nanoseconds() - player->shown_at < MOST_NANOSECONDS_UNSHOWN) return;
    show(player, machine);
    take_input(player);
}

FrameInput player_start_frame(Player *player) {
    FrameInput input = {.events = player->events,
                        .event_count = player->event_count,
                        .milliseconds = pacer_start_frame(&player->pacer, clock_nanoseconds())};
    player->event_count = 0;
    return input;
}
