// main.c: the `nux` command.
#include "base/cli.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "vm/cli/inspect.h"
#include "vm/cli/launch.h"
#include "vm/cli/profile.h"
#include "vm/map/map_json.h"

#define PROGRAM_NAME "nux"

static const char HELP[] =
    "Usage: nux [OPTION]... FILE\n"
    "Runs a compiled LUX program, or a source or image for one of four other small machines.\n"
    "FILE may be - for standard input. A program that draws is played in a window.\n"
    "\n"
    "  --stack            print the stack when the program ends\n"
    "  --trace            print the program counter and stack before each instruction\n"
    "  --debug            step through the program at a prompt\n"
    "  --profile          count the steps by word, or by instruction if there is no map\n"
    "  --disassemble      list the instructions instead of running them\n"
    "  -o OUT             write the image instead of running it\n"
    "  --max-steps N      fail if the program has not ended after N instructions\n"
    "  --stack-size N     let each stack hold N entries (NUX: 8192)\n"
    "  --machine nux|nuxr|muxleq|neu|vml|chaneque  say which machine a .bin, .s or .hex is for\n"
    "  --allow-files DIR  let the program read and write files below DIR (NUXR and VML)\n"
    "  --record FILE      save a graphical program's keys, mouse and clock in FILE, for --events\n"
    "  --frames N         stop it at the end of its Nth frame\n"
    "  --events FILE      take its keys and mouse from FILE\n"
    "  --screenshot OUT   save its last picture as OUT, a .png file\n"
    "  --window           open its window even with --frames, --events or --screenshot\n"
    "  --no-window        open no window, and run at full speed\n"
    "  --width N          make its window N pixels wide, whatever its source says\n"
    "  --height N         make its window N pixels high, whatever its source says\n"
    "  -h, --help         show this help\n"
    "  --version          show the version\n"
    "\n"
    "The extension picks the machine:\n"
    "  NUX, NUXR .bin   MUXLEQ .mux .dec   Neu .nb .n   VML .vml .s   ChanequeVM .cha .chb\n"
    "\n"
    "Exit status: 0 success, 1 an error or fault in the program, 2 wrong usage or a file\n"
    "that cannot be read or written.\n";

typedef struct {
    const char *path, *machine, *output;
    bool trace, debug, profile, disassemble;
    RunOptions run;
    ProgramKind kind, output_kind;
} NuxRequest;

static void read_argument(Cli *cli, NuxRequest *request) {
    if (cli_flag(cli, "--trace") || cli_flag(cli, "-trace"))
        request->trace = true;
    else if (cli_flag(cli, "--debug") || cli_flag(cli, "-debug"))
        request->debug = true;
    else if (cli_flag(cli, "--profile"))
        request->profile = true;
    else if (cli_flag(cli, "--disassemble"))
        request->disassemble = true;
    else if (cli_value(cli, "-o", &request->output) || cli_value(cli, "--machine", &request->machine) ||
             run_options_read(cli, &request->run) || !cli_operand(cli))
        return;
    else if (request->path)
        cli_usage_error(cli, "only one file can be run, but `%s` is a second", cli->argument);
    else
        request->path = cli->argument;
}

static void check_output(Cli *cli, NuxRequest *request) {
    MachineMessage reason;
    if (!program_kind_of_path(request->output, request->kind.type->name, &request->output_kind, &reason))
        cli_usage_error(cli, "%s", reason.text);
    else if (request->output_kind.format->is_source || path_has_extension(request->output, ".lux"))
        cli_usage_error(cli, "-o writes an image, but %s is named like a source", request->output);
    else if (path_is_same_file(request->path, request->output))
        cli_usage_error(cli, "-o would overwrite %s, which is being read", request->path);
}

static void check_options(Cli *cli, NuxRequest *request) {
    MachineMessage reason;
    bool writes = request->output != NULL, runs = request->run.shows_stack || request->profile;
    const char *screen_option = run_options_for_screen(&request->run);
    bool events_use_input = request->run.events && strcmp(request->run.events, "-") == 0;
    request->run.stepping_option = request->trace ? "--trace" : request->debug ? "--debug" : NULL;
    if (request->trace + request->debug + request->disassemble + writes > 1)
        cli_usage_error(cli, "choose one of --trace, --debug, --disassemble and -o");
    else if (runs && (request->disassemble || writes))
        cli_usage_error(cli, "--stack and --profile need a run, and %s makes none",
                        writes ? "-o" : "--disassemble");
    else if (screen_option && (request->disassemble || writes))
        cli_usage_error(cli, "%s needs a run, and %s makes none", screen_option,
                        writes ? "-o" : "--disassemble");
    else if (request->run.stepping_option && (request->run.asks_for_window || request->run.record))
        cli_usage_error(cli, "%s cannot be used with %s, which goes one instruction at a time",
                        request->run.record ? "--record" : "--window", request->run.stepping_option);
    else if (events_use_input && (request->debug || strcmp(request->path, "-") == 0))
        cli_usage_error(cli, "standard input is taken by %s, so the events must be a file",
                        request->debug ? "--debug" : "the program");
    else if (request->debug && strcmp(request->path, "-") == 0)
        cli_usage_error(cli, "--debug reads its commands from standard input, so the program must be a file");
    else if (!program_kind_of_path(request->path, request->machine, &request->kind, &reason))
        cli_usage_error(cli, "%s", reason.text);
    else if (writes)
        check_output(cli, request);
}

static int write_image(const NuxRequest *request, const Program *program) {
    Buffer bytes = {0};
    program_encode(program, request->output_kind.format, &bytes);
    FileResult result = {.status = FILE_OK};
    if (strcmp(request->output, "-") == 0)
        fwrite(buffer_string(&bytes), 1, bytes.length, stdout);
    else
        result = file_write(request->output, buffer_text(&bytes));
    buffer_free(&bytes);
    if (result.status == FILE_OK) return EXIT_OK;
    cli_error(PROGRAM_NAME, "cannot write %s: %s", request->output, result.reason);
    return EXIT_USAGE;
}

// A map is an extra, so one that does not fit is mentioned only to those who asked for what it adds.
static SourceMap *load_map(const InspectedProgram *inspected, bool is_asked_for) {
    SourceMap *map = NULL;
    MapStatus status = source_map_load_beside(&LOADER_DISK, inspected->path, inspected->program->image,
                                              inspected->program->image_size, &map);
    if (status != MAP_OK && status != MAP_MISSING && is_asked_for)
        cli_error(PROGRAM_NAME, "ignoring %s.map: the source map %s", inspected->path,
                  source_map_status_text(status));
    return status == MAP_OK ? map : NULL;
}

static void print_profile(Runner *runner, const InspectedProgram *inspected) {
    Buffer text = {0};
    profile_render(runner->profile, runner->machine, inspected->map, &text);
    runner_print(runner, &text);
    buffer_free(&text);
    profile_free(runner->profile);
    runner->profile = NULL;
}

// `may_load_map` is for an image whose path the user has given.
static int run(const NuxRequest *request, Runner *runner, InspectedProgram inspected, bool may_load_map) {
    // A large map takes longer to read than most programs to run, so a plain run reads it only to fail.
    bool needs_map = request->debug || request->profile || request->disassemble;
    SourceMap *loaded_map = NULL;
    if (may_load_map && needs_map) inspected.map = loaded_map = load_map(&inspected, true);
    if (request->profile) runner->profile = profile_new(runner->machine);

    if (request->disassemble)
        inspect_disassemble(runner, &inspected);
    else if (request->trace)
        inspect_trace(runner);
    else if (request->debug)
        inspect_debug(runner, &inspected);
    else
        runner_advance(runner, UINT64_MAX, false);

    bool has_failed = runner_has_failed(runner);
    if (has_failed && may_load_map && !needs_map) inspected.map = loaded_map = load_map(&inspected, false);
    if (has_failed)
        inspect_failure(runner, &inspected);
    else if (request->run.shows_stack || request->trace || request->debug)
        inspect_final_stack(runner);
    if (request->profile) print_profile(runner, &inspected);
    source_map_free(loaded_map);
    return has_failed ? EXIT_PROGRAM_ERROR : EXIT_OK;
}

static int run_launched(const NuxRequest *request, Runner *runner, const NextProgram *launch) {
    if (launch->is_source) {
        runner_report(runner, "cannot launch %s: it is a source, which needs `luxc --run` and not `nux`",
                      launch->path);
        return EXIT_USAGE;
    }
    Program *program = launch_build_image(launch);
    InspectedProgram inspected = {launch->path, program, NULL};
    int status = inspect_start(runner, &inspected, launch->size);
    if (status == EXIT_OK) status = run(request, runner, inspected, false);
    program_free(program);
    return status;
}

static int use_program(const NuxRequest *request, Runner *runner, const Program *program) {
    if (request->output && program->error_count == 0) return write_image(request, program);
    bool is_image_file = !program->map && strcmp(request->path, "-") != 0;
    ScreenSize size = {0};
    if (is_image_file && machine_type_has_screen(program->kind.type))
        size = screen_size_of_image(&LOADER_DISK, request->path, program->image, program->image_size);
    InspectedProgram inspected = {request->path, program, program->map};
    int status = inspect_start(runner, &inspected, size);
    if (status == EXIT_OK) status = run(request, runner, inspected, is_image_file);
    for (NextProgram launch = {0}; launch_next(runner, &launch, &status);) {
        int next = run_launched(request, runner, &launch);
        if (next != EXIT_OK) status = next;
    }
    return status;
}

int main(int argc, char **argv) {
    NuxRequest request = {.run = RUN_OPTIONS_DEFAULT};
    Cli cli = cli_start(PROGRAM_NAME, HELP, argc, argv);
    while (cli_next(&cli)) read_argument(&cli, &request);
    if (!cli.done && !request.path) return cli_usage_error(&cli, "no file to run");
    if (!cli.done) check_options(&cli, &request);
    if (cli.done) return cli_finish(cli.program, cli.status);

    Runner runner;
    int status = EXIT_USAGE;
    if (runner_open(&runner, PROGRAM_NAME, &request.run) && runner_accepts_input(&runner, request.path)) {
        MachineMessage reason;
        Program *program = program_load_argument(request.kind, request.path, &reason);
        if (program)
            status = use_program(&request, &runner, program);
        else
            cli_error(PROGRAM_NAME, "%s", reason.text);
        program_free(program);
    }
    return cli_finish(PROGRAM_NAME, runner_close(&runner, status));
}
