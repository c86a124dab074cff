// run.c: runs a compiled program, and then each one that it launches.
#include "base/os/path.h"
#include "compiler/cli/luxc.h"
#include "compiler/codegen/fault.h"
#include "vm/cli/inspect.h"
#include "vm/cli/launch.h"

static bool accepts(const Session *session, const Compilation *program) {
    for (uint32_t i = 0; i < program->map->file_count; i++)
        if (!session_accepts_input(session, program->map->files[i].path)) return false;
    return session_accepts_machine(session, program->problems.given_path, compilation_machine(program));
}

static int run_to_end(Session *session) {
    if (session_advance(session, UINT64_MAX, false) == SESSION_OUTPUT_LOST || session_has_failed(session))
        return EXIT_PROGRAM_ERROR;
    if (session->options->shows_stack) inspect_final_stack(session);
    return EXIT_OK;
}

static int run_compiled(Session *session, const Compilation *program) {
    if (!accepts(session, program)) return EXIT_USAGE;
    ScreenSize size = screen_size_of_source(buffer_text(&program->sources.items[0]));
    if (!session_start(session, compilation_machine(program), buffer_text(&program->image), size, NULL)) {
        cli_error(PROGRAM, "there is not enough memory for the machine");
        return EXIT_USAGE;
    }
    int status = run_to_end(session);
    if (session_has_failed(session)) {
        Buffer text = {0};
        fault_render(program, session->machine, &text);
        session_print_error(session, text.data);
        buffer_free(&text);
    }
    return status;
}

static FileResult read_inside_folder(void *session, const char *path, Buffer *text, TextFormat *format) {
    return launch_read_text(session, path, text, format);
}

static int run_launched_source(const Request *request, Session *session, const Launch *launch) {
    Loader loader = LOADER_DISK;
    loader.read_source = read_inside_folder;
    loader.context = session;
    CompileOptions options = request->options;
    options.loader = &loader;
    options.runs_includer = false;
    options.root_folder = session->options->allowed_folder;

    Compilation *program = compile_text(buffer_text(&launch->bytes), launch->path, &options);
    fflush(stdout);
    bool is_good = show_problems(request, &program->problems, SEVERITY_WARNING);
    int status = is_good ? run_compiled(session, program) : EXIT_PROGRAM_ERROR;
    compilation_free(program);
    return status;
}

static int run_launched_image(Session *session, const Launch *launch) {
    Program *program = launch_build_image(launch);
    Subject subject = {launch->path, program, NULL};
    int status = inspect_start(session, &subject, launch->size);
    if (status == EXIT_OK) status = run_to_end(session);
    if (session_has_failed(session)) inspect_failure(session, &subject);
    program_free(program);
    return status;
}

// NULL unless the request leaves the choice of events to the program, and the program has some.
static char *find_own_events(const Request *request, const Compilation *program) {
    bool is_wanted = request->plays_own_events && !request->run.events;
    if (!is_wanted || !machine_type_has_screen(compilation_machine(program))) return NULL;
    char *path = events_path_beside(program->map->files[0].path);
    char *shown = path ? path_for_display(path) : NULL;
    free(path);
    return shown;
}

int luxc_run(const Request *request, const Compilation *program) {
    RunOptions options = request->run;
    char *own_events = find_own_events(request, program);
    if (own_events) {
        cli_error(PROGRAM, "playing the keys and mouse of %s", own_events);
        options.events = own_events;
    }
    Session session;
    int status = session_open(&session, PROGRAM, &options) ? run_compiled(&session, program) : EXIT_USAGE;
    for (Launch launch = {0}; launch_next(&session, &launch, &status);) {
        int next = launch.is_source ? run_launched_source(request, &session, &launch)
                                    : run_launched_image(&session, &launch);
        if (next != EXIT_OK) status = next;
    }
    status = session_close(&session, status);
    free(own_events);
    return status;
}
