#include "vm/cli/session.h"

#include "base/os/path.h"
#include "base/os/terminal.h"
#include "base/report.h"
#include "vm/cli/profile.h"
#include "vm/cli/screenshot.h"

// Output is flushed this often, some tens of milliseconds, so that a long computation shows what it has.
// A run that stops early has drawn a frame or moved much, which takes time that its steps do not show.
enum { STEPS_BETWEEN_FLUSHES = 1 << 23, STEPS_FOR_EARLY_STOP = STEPS_BETWEEN_FLUSHES / 64 };

// ---- The terminal, and the rest of what a machine asks of its host

static bool write_output(void *context, const char *bytes, size_t length) {
    if (length == 0) return true;
    ((Session *)context)->ends_in_newline = bytes[length - 1] == '\n';
    return fwrite(bytes, 1, length, stdout) == length;
}

bool session_print(Session *session, Buffer *text) {
    bool written = write_output(session, text->data, text->length);
    buffer_truncate(text, 0);
    return written;
}

void session_print_error(Session *session, const char *text) {
    fflush(stdout);
    if (!session->ends_in_newline && terminal_is_attached(stdout) && terminal_is_attached(stderr)) {
        fputc('\n', stderr);
        session->ends_in_newline = true;
    }
    fputs(text, stderr);
}

void session_say(Session *session, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = mem_vprintf(format, arguments);
    va_end(arguments);
    Buffer line = {0};
    buffer_printf(&line, "%s: ", session->command);
    report_add_printable(&line, text_of(message));
    buffer_add_char(&line, '\n');
    session_print_error(session, line.data);
    buffer_free(&line);
    free(message);
}

int session_read_byte(Session *session) {
    if (session->input_at == session->input_length && !session->input_ended) {
        fflush(stdout);
        session->input_error = terminal_read(session->input, sizeof session->input, &session->input_length);
        session->input_ended = session->input_length == 0;
        session->input_at = 0;
    }
    return session->input_ended ? MACHINE_INPUT_END : session->input[session->input_at++];
}

static int read_input(void *context) {
    return session_read_byte(context);
}

static bool read_file(void *context, const char *name, size_t limit, uint8_t **bytes, size_t *length,
                      MachineMessage *reason) {
    return sandbox_read(((Session *)context)->sandbox, name, limit, bytes, length, reason);
}

static bool write_file(void *context, const char *name, const uint8_t *bytes, size_t length,
                       MachineMessage *reason) {
    return sandbox_write(((Session *)context)->sandbox, name, bytes, length, reason);
}

static bool write_log(void *context, const char *bytes, size_t length) {
    (void)context;
    fflush(stdout);
    fwrite(bytes, 1, length, stderr);
    return true;
}

static FrameInput start_frame(void *context, uint64_t frame) {
    const Session *session = context;
    FrameInput input = events_of_frame(&session->events, session->earlier_frames + frame);
    input.milliseconds = frame_standard_milliseconds(frame);
    return input;
}

// A program hears only that its call failed, and may well try again in every frame.
static int64_t use_disk(void *context, const DiskRequest *request, Buffer *answer) {
    Session *session = context;
    MachineMessage refusal;
    int64_t result = sandbox_use_disk(session->sandbox, request, answer, &refusal);
    if (refusal.text[0] && !session->has_noted_refusal) {
        session->has_noted_refusal = true;
        session_say(session, "note: %s", refusal.text);
    }
    return result;
}

// ---- Opening and closing

static bool read_events(Session *session, const char *path) {
    Buffer bytes = {0};
    MachineMessage reason;
    FileResult read = file_read_argument(path, MAX_SOURCE_BYTES, &bytes);
    bool is_good =
        read.status == FILE_OK && events_parse(path, buffer_text(&bytes), &session->events, &reason);
    if (read.status != FILE_OK)
        session_say(session, "cannot read %s: %s", path, read.reason);
    else if (!is_good)
        session_say(session, "%s", reason.text);
    buffer_free(&bytes);
    return is_good;
}

bool session_open(Session *session, const char *command, const RunOptions *options) {
    *session = (Session){.command = command, .options = options, .ends_in_newline = true};
    MachineMessage reason;
    if (options->allowed_folder) session->sandbox = sandbox_new(options->allowed_folder, &reason);
    if (options->allowed_folder && !session->sandbox) {
        session_say(session, "%s", reason.text);
        return false;
    }
    const char *problem = options->screenshot ? screenshot_check_path(options->screenshot) : NULL;
    if (problem) session_say(session, "cannot write %s: %s", options->screenshot, problem);
    if (problem || !options->events) return !problem;
    return session_accepts_input(session, options->events) && read_events(session, options->events);
}

int session_close(Session *session, int status) {
    const char *path = session->options->screenshot;
    bool is_black = false;
    FileResult written =
        path && session->machine ? screenshot_write(session->machine, path, &is_black) : (FileResult){0};
    if (written.status != FILE_OK)
        session_say(session, "cannot write %s: %s", path, written.reason);
    else if (is_black)
        session_say(session, "note: %s is all black: %s", path,
                    machine_screen(session->machine)->is_open
                        ? "what a program draws shows only once it has been presented"
                        : "the program did not open /dev/draw");
    if (session->input_error)
        session_say(session, "cannot read the input: %s", strerror(session->input_error));
    machine_free(session->machine);
    events_free(&session->events);
    sandbox_free(session->sandbox);
    return written.status == FILE_OK && !session->input_error ? status : EXIT_USAGE;
}

bool session_accepts_input(const Session *session, const char *path) {
    const char *screenshot = session->options->screenshot;
    if (!screenshot || !path_is_same_file(path, screenshot)) return true;
    cli_error(session->command, "--screenshot would overwrite %s, which is being read", path);
    return false;
}

bool session_accepts_machine(const Session *session, const char *path, const MachineType *type) {
    const char *option = run_options_for_screen(session->options);
    if (!option || machine_type_has_screen(type)) return true;
    cli_error(session->command,
              "%s needs a program in the current dialect, but %s is for %s, which has no screen", option,
              path, type->title);
    return false;
}

// ---- Running

bool session_start(Session *session, const MachineType *type, Text image, ScreenSize size,
                   MachineMessage *reason) {
    const RunOptions *options = session->options;
    MachineOptions settings = {.host = {.context = session,
                                        .write = write_output,
                                        .read_byte = read_input,
                                        .read_file = read_file,
                                        .write_file = write_file,
                                        .write_log = write_log,
                                        .start_frame = start_frame,
                                        .use_disk = use_disk},
                               .stack_size = options->stack_size,
                               .screen_width = options->width ? (uint32_t)options->width : size.width,
                               .screen_height = options->height ? (uint32_t)options->height : size.height};
    Machine *machine = machine_new(type, (const uint8_t *)image.data, image.length, &settings, reason);
    if (!machine) return false;
    if (session->machine) {
        session->earlier_steps += machine_steps(session->machine);
        session->earlier_frames += machine_screen(session->machine)->frame;
        machine_free(session->machine);
    }
    bool has_chosen_size = options->width || options->height;
    if (size.lacks_source && !has_chosen_size && (options->events || options->screenshot))
        session_say(session, "note: no source or map is beside the image to give the size of its window, so "
                             "it has the default; --width and --height set another");
    session->machine = machine;
    session->state = SESSION_RUNNING;
    return true;
}

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static uint64_t steps_left(const Session *session) {
    return session->options->max_steps - session->earlier_steps - machine_steps(session->machine);
}

static SessionState state_after(const Session *session, MachineStop stop) {
    if (ferror(stdout)) return SESSION_OUTPUT_LOST;
    if (stop == MACHINE_FAULTED) return SESSION_FAULTED;
    if (machine_halted(session->machine)) return SESSION_HALTED;
    uint64_t frames = session->options->frames;
    if (frames && machine_screen(session->machine)->frame > frames) return SESSION_FRAMES_DONE;
    return steps_left(session) == 0 ? SESSION_OUT_OF_STEPS : SESSION_RUNNING;
}

static void note_no_window(Session *session) {
    const MachineScreen *screen = machine_screen(session->machine);
    if (!screen || !screen->is_open || session->options->frames || session->has_noted_no_window) return;
    session->has_noted_no_window = true;
    session_say(session,
                "note: this program draws, but there is no window; --frames N stops it after N frames, and "
                "--screenshot OUT.png saves its picture");
}

SessionState session_advance(Session *session, uint64_t budget, bool heed_breaks) {
    Machine *machine = session->machine;
    MachineStop stop = MACHINE_BUDGET_SPENT;
    while ((session->state = state_after(session, stop)) == SESSION_RUNNING && budget > 0 &&
           !(stop == MACHINE_BREAK_OPCODE && heed_breaks)) {
        uint64_t slice = least(least(budget, steps_left(session)), STEPS_BETWEEN_FLUSHES);
        uint64_t steps_before = machine_steps(machine);
        stop = session->profile ? profile_run(session->profile, machine, slice) : machine_run(machine, slice);
        uint64_t steps = machine_steps(machine) - steps_before;
        budget -= steps;
        note_no_window(session);
        session->steps_since_flush += steps < slice ? steps + STEPS_FOR_EARLY_STOP : steps;
        if (session->steps_since_flush < STEPS_BETWEEN_FLUSHES) continue;
        session->steps_since_flush = 0;
        fflush(stdout);
    }
    return session->state;
}
