// run.c: runs a compiled program, and then each one that it launches.
#include "base/os/path.h"
#include "compiler/cli/luxc.h"
#include "compiler/codegen/fault.h"
#include "vm/cli/inspect.h"
#include "vm/cli/launch.h"
#include "vm/window/window.h"

static bool accepts(const Runner *runner, const Compilation *program) {
    for (uint32_t i = 0; i < program->map->file_count; i++)
        if (!runner_accepts_input(runner, program->map->files[i].path)) return false;
    return runner_accepts_machine(runner, program->problems.given_path, compilation_machine(program));
}

static int run_to_end(Runner *runner) {
    if (runner_advance(runner, UINT64_MAX, false) == RUNNER_OUTPUT_LOST || runner_has_failed(runner))
        return EXIT_PROGRAM_ERROR;
    if (runner->options->shows_stack) inspect_final_stack(runner);
    return EXIT_OK;
}

static int run_compiled(Runner *runner, const Compilation *program) {
    if (!accepts(runner, program)) return EXIT_USAGE;
    ScreenSize size = screen_size_of_source(buffer_text(&program->sources.items[0]));
    if (!runner_start(runner, program->map->files[0].path, compilation_machine(program),
                      buffer_text(&program->image), size, NULL)) {
        cli_error(PROGRAM, "there is not enough memory for the machine");
        return EXIT_USAGE;
    }
    int status = run_to_end(runner);
    if (runner_has_failed(runner)) {
        Buffer text = {0};
        fault_render(program, runner->machine, &text);
        runner_print_error(runner, text.data);
        buffer_free(&text);
    }
    return status;
}

static FileResult read_inside_folder(void *runner, const char *path, Buffer *text, TextFormat *format) {
    return launch_read_text(runner, path, text, format);
}

static int run_launched_source(const LuxcRequest *request, Runner *runner, const NextProgram *launch) {
    Loader loader = LOADER_DISK;
    loader.read_source = read_inside_folder;
    loader.context = runner;
    CompileOptions options = request->options;
    options.loader = &loader;
    options.runs_includer = false;
    options.root_folder = runner->options->allowed_folder;

    Compilation *program = compile_text(buffer_text(&launch->bytes), launch->path, &options);
    fflush(stdout);
    bool is_good = show_problems(request, &program->problems, SEVERITY_WARNING);
    int status = is_good ? run_compiled(runner, program) : EXIT_PROGRAM_ERROR;
    compilation_free(program);
    return status;
}

static int run_launched_image(Runner *runner, const NextProgram *launch) {
    Program *program = launch_build_image(launch);
    InspectedProgram inspected = {launch->path, program, NULL};
    int status = inspect_start(runner, &inspected, launch->size);
    if (status == EXIT_OK) status = run_to_end(runner);
    if (runner_has_failed(runner)) inspect_failure(runner, &inspected);
    program_free(program);
    return status;
}

// NULL unless the request leaves the choice of events to the program, and the program has some.
static char *find_own_events(const LuxcRequest *request, const Compilation *program) {
    MachineMessage reason;
    bool is_wanted =
        request->plays_own_events || (request->falls_back_to_own_events && !window_is_available(&reason));
    if (!is_wanted || request->run.events || !machine_type_has_screen(compilation_machine(program)))
        return NULL;
    char *path = events_path_beside(&LOADER_DISK, program->map->files[0].path);
    char *shown = path ? path_for_display(path) : NULL;
    free(path);
    return shown;
}

int luxc_run(const LuxcRequest *request, const Compilation *program) {
    RunOptions options = request->run;
    char *own_events = find_own_events(request, program);
    if (own_events) {
        cli_error(PROGRAM, "playing the keys and mouse of %s", own_events);
        options.events = own_events;
    }
    Runner runner;
    int status = runner_open(&runner, PROGRAM, &options) ? run_compiled(&runner, program) : EXIT_USAGE;
    for (NextProgram launch = {0}; launch_next(&runner, &launch, &status);) {
        int next = launch.is_source ? run_launched_source(request, &runner, &launch)
                                    : run_launched_image(&runner, &launch);
        if (next != EXIT_OK) status = next;
    }
    status = runner_close(&runner, status);
    free(own_events);
    return status;
}
