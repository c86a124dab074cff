#include "vm/cli/runner.h"

#include "base/os/path.h"
#include "base/os/process.h"
#include "base/os/terminal.h"
#include "base/report.h"
#include "vm/cli/profile.h"
#include "vm/cli/screenshot.h"

// Output is flushed this often, some tens of milliseconds, so that a long computation shows what it has.
// A slice that stops early has drawn a frame or copied many bytes. That takes time which its steps do not
// show, so it counts as this many more.
enum { STEPS_BETWEEN_FLUSHES = 1 << 23, STEPS_FOR_EARLY_STOP = STEPS_BETWEEN_FLUSHES / 64 };

// ---- The terminal, and the rest of what a machine asks of its host

static bool write_output(void *context, const char *bytes, size_t length) {
    if (length == 0) return true;
    ((Runner *)context)->ends_in_newline = bytes[length - 1] == '\n';
    return fwrite(bytes, 1, length, stdout) == length;
}

bool runner_print(Runner *runner, Buffer *text) {
    bool written = write_output(runner, text->data, text->length);
    buffer_truncate(text, 0);
    return written;
}

void runner_print_error(Runner *runner, const char *text) {
    fflush(stdout);
    if (!runner->ends_in_newline && terminal_is_attached(stdout) && terminal_is_attached(stderr)) {
        fputc('\n', stderr);
        runner->ends_in_newline = true;
    }
    fputs(text, stderr);
}

void runner_report(Runner *runner, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = mem_vprintf(format, arguments);
    va_end(arguments);
    Buffer line = {0};
    buffer_printf(&line, "%s: ", runner->command);
    report_add_printable(&line, text_of(message));
    buffer_add_char(&line, '\n');
    runner_print_error(runner, line.data);
    buffer_free(&line);
    free(message);
}

int runner_read_byte(Runner *runner) {
    if (runner->input_at == runner->input_length && !runner->input_ended) {
        fflush(stdout);
        runner->input_error = terminal_read(runner->input, sizeof runner->input, &runner->input_length);
        runner->input_ended = runner->input_length == 0;
        runner->input_at = 0;
    }
    return runner->input_ended ? MACHINE_INPUT_END : runner->input[runner->input_at++];
}

static int read_input(void *context) {
    return runner_read_byte(context);
}

static bool read_file(void *context, const char *name, size_t limit, uint8_t **bytes, size_t *length,
                      MachineMessage *reason) {
    return sandbox_read(((Runner *)context)->sandbox, name, limit, bytes, length, reason);
}

static bool write_file(void *context, const char *name, const uint8_t *bytes, size_t length,
                       MachineMessage *reason) {
    return sandbox_write(((Runner *)context)->sandbox, name, bytes, length, reason);
}

static bool write_log(void *context, const char *bytes, size_t length) {
    (void)context;
    fflush(stdout);
    fwrite(bytes, 1, length, stderr);
    return true;
}

static FrameInput start_frame(void *context, uint64_t frame) {
    return run_screen_start_frame(&((Runner *)context)->screen, frame);
}

// A program learns only that its call failed, so the user is told why. Once is enough: the program may well
// try again in every frame.
static int64_t use_disk(void *context, const DiskRequest *request, Buffer *answer) {
    Runner *runner = context;
    MachineMessage refusal;
    int64_t result = sandbox_use_disk(runner->sandbox, request, answer, &refusal);
    if (refusal.text[0] && !runner->has_reported_refusal) {
        runner->has_reported_refusal = true;
        runner_report(runner, "note: %s", refusal.text);
    }
    return result;
}

// ---- Opening and closing

static void report_screen_messages(Runner *runner) {
    StringList *messages = &runner->screen.messages;
    VEC_EACH (message, messages) runner_report(runner, "%s", *message);
    string_list_free(messages);
}

// Ctrl-C is a usual way to end a game. It then waits until the files that were asked for are complete.
static bool defers_interrupt(const RunOptions *options) {
    return options->record || (options->asks_for_window && options->screenshot);
}

static bool is_interrupted(const Runner *runner) {
    return defers_interrupt(runner->options) && process_has_deferred_interrupt();
}

bool runner_open(Runner *runner, const char *command, const RunOptions *options) {
    *runner = (Runner){.command = command, .options = options, .ends_in_newline = true};
    MachineMessage reason;
    if (options->allowed_folder) runner->sandbox = sandbox_new(options->allowed_folder, &reason);
    if (options->allowed_folder && !runner->sandbox) {
        runner_report(runner, "%s", reason.text);
        return false;
    }
    const char *problem = options->screenshot ? screenshot_check_path(options->screenshot) : NULL;
    if (problem) runner_report(runner, "cannot write %s: %s", options->screenshot, problem);
    if (problem || (options->events && !runner_accepts_input(runner, options->events))) return false;
    // This comes before the window opens, so that it holds for SDL's threads too.
    if (defers_interrupt(options)) process_defer_interrupt(true);
    bool is_open = run_screen_open(&runner->screen, options);
    report_screen_messages(runner);
    return is_open;
}

int runner_close(Runner *runner, int status) {
    run_screen_close(&runner->screen);
    report_screen_messages(runner);
    const char *path = runner->options->screenshot;
    bool is_black = false;
    FileResult written =
        path && runner->machine ? screenshot_write(runner->machine, path, &is_black) : (FileResult){0};
    if (written.status != FILE_OK)
        runner_report(runner, "cannot write %s: %s", path, written.reason);
    else if (is_black)
        runner_report(runner, "note: %s is all black: %s", path,
                      machine_screen(runner->machine)->is_open
                          ? "what a program draws shows only once it has been presented"
                          : "the program did not open /dev/draw");
    if (runner->input_error)
        runner_report(runner, "cannot read the input: %s", strerror(runner->input_error));
    machine_free(runner->machine);
    sandbox_free(runner->sandbox);
    if (is_interrupted(runner)) {
        fflush(stdout);
        process_defer_interrupt(false);
    }
    return written.status == FILE_OK && !runner->input_error && !runner->screen.has_failed ? status
                                                                                           : EXIT_USAGE;
}

bool runner_accepts_input(const Runner *runner, const char *path) {
    const char *screenshot = runner->options->screenshot, *record = runner->options->record;
    const char *option = screenshot && path_is_same_file(path, screenshot) ? "--screenshot"
                         : record && path_is_same_file(path, record)       ? "--record"
                                                                           : NULL;
    if (!option) return true;
    cli_error(runner->command, "%s would overwrite %s, which is being read", option, path);
    return false;
}

bool runner_accepts_machine(const Runner *runner, const char *path, const MachineType *type) {
    const char *option = run_options_for_screen(runner->options);
    if (!option || machine_type_has_screen(type)) return true;
    cli_error(runner->command,
              "%s needs a program in the current dialect, but %s is for %s, which has no screen", option,
              path, type->title);
    return false;
}

// ---- Running

static void report_guessed_size(Runner *runner) {
    if (!runner->is_size_a_guess) return;
    runner->is_size_a_guess = false;
    runner_report(runner, "note: no source or map is beside the image to give the size of its window, so it "
                          "has the default; --width and --height set another");
}

bool runner_start(Runner *runner, const char *path, const MachineType *type, Text image, ScreenSize size,
                  MachineMessage *reason) {
    const RunOptions *options = runner->options;
    size = run_screen_next_size(&runner->screen, runner->machine, size);
    MachineOptions settings = {.host = {.context = runner,
                                        .write = write_output,
                                        .read_byte = read_input,
                                        .read_file = read_file,
                                        .write_file = write_file,
                                        .write_log = write_log,
                                        .start_frame = start_frame,
                                        .use_disk = use_disk},
                               .stack_size = options->stack_size,
                               .screen_width = size.width,
                               .screen_height = size.height};
    Machine *machine = machine_new(type, (const uint8_t *)image.data, image.length, &settings, reason);
    if (!machine) return false;
    run_screen_change_machine(&runner->screen, runner->machine, machine, path);
    report_screen_messages(runner);
    if (runner->machine) {
        runner->earlier_steps += machine_steps(runner->machine);
        machine_free(runner->machine);
    }
    runner->is_size_a_guess = size.lacks_source;
    if (options->events || options->screenshot) report_guessed_size(runner);
    runner->machine = machine;
    runner->state = RUNNER_RUNNING;
    return true;
}

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static uint64_t steps_left(const Runner *runner) {
    return runner->options->max_steps - runner->earlier_steps - machine_steps(runner->machine);
}

static RunnerState state_after(const Runner *runner, MachineStop stop) {
    if (ferror(stdout)) return RUNNER_OUTPUT_LOST;
    if (stop == MACHINE_FAULTED) return RUNNER_FAULTED;
    if (machine_halted(runner->machine)) return RUNNER_HALTED;
    if (run_screen_has_reached_end(&runner->screen, runner->machine)) return RUNNER_FRAMES_DONE;
    if (runner->screen.is_stopped) return RUNNER_STOPPED;
    return steps_left(runner) == 0 ? RUNNER_OUT_OF_STEPS : RUNNER_RUNNING;
}

static void update_screen(Runner *runner) {
    if (runner->screen.player.window) {
        report_guessed_size(runner);
        fflush(stdout); // the update may wait for the next frame
    }
    run_screen_update(&runner->screen, runner->machine, is_interrupted(runner));
    report_screen_messages(runner);
}

RunnerState runner_advance(Runner *runner, uint64_t budget, bool heed_breaks) {
    Machine *machine = runner->machine;
    MachineStop stop = MACHINE_BUDGET_SPENT;
    while ((runner->state = state_after(runner, stop)) == RUNNER_RUNNING && budget > 0 &&
           !(stop == MACHINE_BREAK_OPCODE && heed_breaks)) {
        uint64_t slice = least(least(budget, steps_left(runner)), STEPS_BETWEEN_FLUSHES);
        uint64_t steps_before = machine_steps(machine);
        stop = runner->profile ? profile_run(runner->profile, machine, slice) : machine_run(machine, slice);
        uint64_t steps = machine_steps(machine) - steps_before;
        budget -= steps;
        update_screen(runner);
        runner->steps_since_flush += steps < slice ? steps + STEPS_FOR_EARLY_STOP : steps;
        if (runner->steps_since_flush < STEPS_BETWEEN_FLUSHES) continue;
        runner->steps_since_flush = 0;
        fflush(stdout);
    }
    return runner->state;
}
