#include "vm/cli/run_screen.h"

#include "base/os/clock.h"
#include "base/os/path.h"

#define WITHOUT_WINDOW "--frames N stops it after N frames, and --screenshot OUT.png saves its picture"

// A run that is asked to stop finishes its frame first, since a recording can end only where a frame does.
// A frame that needs more than this, some tenths of a second, may never end.
enum { MOST_EFFORT_BEFORE_STOPPING = 1 << 26 };

PRINTF_LIKE(2) static void tell(RunScreen *screen, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vec_push(&screen->messages, mem_vprintf(format, arguments));
    va_end(arguments);
}

static void check_recording(RunScreen *screen, FileResult result) {
    if (result.status == FILE_OK) return;
    tell(screen, "cannot write %s: %s", screen->options->record, result.reason);
    screen->has_failed = true;
}

// ---- Whether there is a window

// The option because of which no window is tried, or NULL.
static const char *option_against_window(const RunOptions *options) {
    if (options->asks_for_window) return NULL;
    if (options->refuses_window) return "--no-window";
    if (options->stepping_option) return options->stepping_option;
    if (options->events) return "--events";
    if (options->record) return NULL;
    return options->frames ? "--frames" : options->screenshot ? "--screenshot" : NULL;
}

// Without a window, a recording that nothing ends would be of a program that gets no input and runs for ever.
static bool needs_window(const RunOptions *options) {
    return options->asks_for_window ||
           (options->record && !options->frames && !option_against_window(options));
}

static void go_without_window(RunScreen *screen, const char *reason) {
    if (!needs_window(screen->options)) {
        tell(screen, "note: this program draws, but there is no window: %s; " WITHOUT_WINDOW, reason);
        return;
    }
    tell(screen,
         "%s needs a window, but %s; without one, --events FILE gives a program its input, " WITHOUT_WINDOW,
         screen->options->asks_for_window ? "--window" : "--record", reason);
    screen->is_stopped = screen->has_failed = true;
}

static void open_window(RunScreen *screen, const Machine *machine) {
    MachineMessage reason;
    if (!player_open(&screen->player, machine, screen->program_name, screen->milliseconds, &reason))
        go_without_window(screen, reason.text);
}

static void decide_on_window(RunScreen *screen, const Machine *machine) {
    const RunOptions *options = screen->options;
    const char *against = option_against_window(options);
    screen->has_decided_on_window = true;
    MachineMessage reason;
    if (!against)
        open_window(screen, machine);
    else if (options->refuses_window || options->frames || screen->events.last_frame)
        return;
    else if (!window_is_available(&reason))
        go_without_window(screen, reason.text);
    else
        tell(screen, "note: this program draws, but with %s there is no window%s; " WITHOUT_WINDOW, against,
             options->stepping_option ? "" : " unless --window is given");
}

// ---- Opening and closing

static bool read_events(RunScreen *screen, const char *path) {
    Buffer bytes = {0};
    MachineMessage reason;
    FileResult read = file_read_argument(path, MAX_SOURCE_BYTES, &bytes);
    bool is_good =
        read.status == FILE_OK && events_parse(path, buffer_text(&bytes), &screen->events, &reason);
    if (read.status != FILE_OK)
        tell(screen, "cannot read %s: %s", path, read.reason);
    else if (!is_good)
        tell(screen, "%s", reason.text);
    buffer_free(&bytes);
    return is_good;
}

bool run_screen_open(RunScreen *screen, const RunOptions *options) {
    *screen = (RunScreen){.options = options};
    if (options->events && !read_events(screen, options->events)) return false;
    MachineMessage reason;
    bool may_have_window = !option_against_window(options) && window_is_available(&reason);
    if (!may_have_window && needs_window(options)) go_without_window(screen, reason.text);
    if (may_have_window) {
        int32_t minutes_east;
        int64_t unix_seconds = clock_unix_seconds(&minutes_east);
        screen->live_date = pacer_date(unix_seconds, minutes_east);
    }
    if (options->record && !screen->has_failed)
        check_recording(screen, recorder_open(&screen->recorder, options->record));
    return !screen->has_failed;
}

void run_screen_close(RunScreen *screen) {
    bool has_run = screen->recorder.frame > 0 && (screen->recorder.has_saved || !screen->has_failed);
    check_recording(screen, recorder_close(&screen->recorder, has_run));
    player_close(&screen->player);
    events_free(&screen->events);
    free(screen->program_name);
}

// ---- Programs

static uint64_t frames_until_after(const RunScreen *screen, const Machine *last) {
    return screen->earlier_frames + (last ? machine_screen(last)->frame : 0);
}

ScreenSize run_screen_next_size(const RunScreen *screen, const Machine *last, ScreenSize wanted) {
    const RunOptions *options = screen->options;
    ScreenSize recorded = events_size_at(&screen->events, frames_until_after(screen, last) + 1);
    ScreenSize size = recorded.width ? recorded : wanted;
    if (options->width) size.width = (uint32_t)options->width;
    if (options->height) size.height = (uint32_t)options->height;
    size.lacks_source &= !options->width && !options->height;
    return size;
}

void run_screen_change_machine(RunScreen *screen, const Machine *last, const Machine *next,
                               const char *path) {
    screen->earlier_frames = frames_until_after(screen, last);
    screen->frame = 0;
    free(screen->program_name);
    screen->program_name = mem_string(path_name(path));
    const MachineScreen *shown = machine_screen(next);
    if (!shown) {
        player_close(&screen->player);
        return;
    }
    recorder_add_size(&screen->recorder, screen->earlier_frames + 1,
                      (ScreenSize){.width = shown->width, .height = shown->height});
    if (screen->player.window) open_window(screen, next);
}

// ---- Frames

// Until it is known that the run can go on as it was asked to, an older recording stays.
static void save_recording(RunScreen *screen) {
    bool is_certain = screen->has_decided_on_window || !needs_window(screen->options);
    if (is_certain && !screen->is_stopped) check_recording(screen, recorder_save(&screen->recorder));
}

FrameInput run_screen_start_frame(RunScreen *screen, uint64_t frame) {
    uint64_t frame_of_run = screen->earlier_frames + frame, standard = frame_standard_milliseconds(frame);
    FrameInput input = events_of_frame(&screen->events, frame_of_run);
    if (!events_set_clock_of(&screen->events, frame_of_run)) input.milliseconds = standard;
    // A window that shows an events file keeps its pace, but what the user does there is dropped.
    FrameInput live = screen->player.window ? player_start_frame(&screen->player) : input;
    if (!screen->options->events) {
        input = live;
        input.date = screen->live_date;
    }
    screen->frame = frame;
    screen->milliseconds = input.milliseconds;
    recorder_add_frame(&screen->recorder, frame_of_run, input, standard);
    save_recording(screen);
    return input;
}

void run_screen_update(RunScreen *screen, const Machine *machine, bool is_interrupted) {
    const MachineScreen *shown = machine_screen(machine);
    if (shown && shown->is_open && !screen->has_decided_on_window) {
        decide_on_window(screen, machine);
        save_recording(screen);
    }
    bool has_ended_frame = shown && shown->frame > screen->frame;
    if (screen->player.window)
        (has_ended_frame ? player_end_frame : player_stay_responsive)(&screen->player, machine);

    if (!screen->is_asked_to_stop) screen->effort_when_asked = machine_effort(machine);
    screen->is_asked_to_stop |= is_interrupted || screen->player.is_close_asked;
    bool has_waited_enough =
        machine_effort(machine) - screen->effort_when_asked > MOST_EFFORT_BEFORE_STOPPING;
    screen->is_stopped |= screen->is_asked_to_stop && (has_ended_frame || has_waited_enough);
}

bool run_screen_has_reached_end(const RunScreen *screen, const Machine *machine) {
    const MachineScreen *shown = machine_screen(machine);
    if (!shown) return false;
    if (screen->options->frames) return shown->frame > screen->options->frames;
    return screen->events.last_frame && screen->earlier_frames + shown->frame > screen->events.last_frame;
}
