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
    "FILE may be - for standard input.\n"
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
    "  --frames N         stop a graphical program at the end of its Nth frame\n"
    "  --events FILE      take its keys and mouse from FILE\n"
    "  --screenshot OUT   save its last picture as OUT, a .png file\n"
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
} Options;

static void read_argument(Cli *cli, Options *options) {
    if (cli_flag(cli, "--trace") || cli_flag(cli, "-trace"))
        options->trace = true;
    else if (cli_flag(cli, "--debug") || cli_flag(cli, "-debug"))
        options->debug = true;
    else if (cli_flag(cli, "--profile"))
        options->profile = true;
    else if (cli_flag(cli, "--disassemble"))
        options->disassemble = true;
    else if (cli_value(cli, "-o", &options->output) || cli_value(cli, "--machine", &options->machine) ||
             run_options_read(cli, &options->run) || !cli_operand(cli))
        return;
    else if (options->path)
        cli_usage_error(cli, "only one file can be run, but `%s` is a second", cli->argument);
    else
        options->path = cli->argument;
}

static void check_output(Cli *cli, Options *options) {
    MachineMessage reason;
    if (!program_kind_of_path(options->output, options->kind.type->name, &options->output_kind, &reason))
        cli_usage_error(cli, "%s", reason.text);
    else if (options->output_kind.format->is_source || path_has_extension(options->output, ".lux"))
        cli_usage_error(cli, "-o writes an image, but %s is named like a source", options->output);
    else if (path_is_same_file(options->path, options->output))
        cli_usage_error(cli, "-o would overwrite %s, which is being read", options->path);
}

static void check_options(Cli *cli, Options *options) {
    MachineMessage reason;
    bool writes = options->output != NULL, runs = options->run.shows_stack || options->profile;
    const char *screen_option = run_options_for_screen(&options->run);
    bool events_use_input = options->run.events && strcmp(options->run.events, "-") == 0;
    if (options->trace + options->debug + options->disassemble + writes > 1)
        cli_usage_error(cli, "choose one of --trace, --debug, --disassemble and -o");
    else if (runs && (options->disassemble || writes))
        cli_usage_error(cli, "--stack and --profile need a run, and %s makes none",
                        writes ? "-o" : "--disassemble");
    else if (screen_option && (options->disassemble || writes))
        cli_usage_error(cli, "%s needs a run, and %s makes none", screen_option,
                        writes ? "-o" : "--disassemble");
    else if (events_use_input && (options->debug || strcmp(options->path, "-") == 0))
        cli_usage_error(cli, "standard input is taken by %s, so the events must be a file",
                        options->debug ? "--debug" : "the program");
    else if (options->debug && strcmp(options->path, "-") == 0)
        cli_usage_error(cli, "--debug reads its commands from standard input, so the program must be a file");
    else if (!program_kind_of_path(options->path, options->machine, &options->kind, &reason))
        cli_usage_error(cli, "%s", reason.text);
    else if (writes)
        check_output(cli, options);
}

static int write_image(const Options *options, const Program *program) {
    Buffer bytes = {0};
    program_encode(program, options->output_kind.format, &bytes);
    FileResult result = {.status = FILE_OK};
    if (strcmp(options->output, "-") == 0)
        fwrite(buffer_string(&bytes), 1, bytes.length, stdout);
    else
        result = file_write(options->output, buffer_text(&bytes));
    buffer_free(&bytes);
    if (result.status == FILE_OK) return EXIT_OK;
    cli_error(PROGRAM_NAME, "cannot write %s: %s", options->output, result.reason);
    return EXIT_USAGE;
}

// A map is an extra, so one that does not fit is mentioned only to those who asked for what it adds.
static SourceMap *load_map(const Subject *subject, bool is_asked_for) {
    SourceMap *map = NULL;
    MapStatus status =
        source_map_load_beside(subject->path, subject->program->image, subject->program->image_size, &map);
    if (status != MAP_OK && status != MAP_MISSING && is_asked_for)
        cli_error(PROGRAM_NAME, "ignoring %s.map: the source map %s", subject->path,
                  source_map_status_text(status));
    return status == MAP_OK ? map : NULL;
}

static void print_profile(Session *session, const Subject *subject) {
    Buffer text = {0};
    profile_render(session->profile, session->machine, subject->map, &text);
    session_print(session, &text);
    buffer_free(&text);
    profile_free(session->profile);
    session->profile = NULL;
}

// `may_load_map` is for an image whose path the user has given.
static int run(const Options *options, Session *session, Subject subject, bool may_load_map) {
    // A large map takes longer to read than most programs to run, so a plain run reads it only to fail.
    bool needs_map = options->debug || options->profile || options->disassemble;
    SourceMap *loaded_map = NULL;
    if (may_load_map && needs_map) subject.map = loaded_map = load_map(&subject, true);
    if (options->profile) session->profile = profile_new(session->machine);

    if (options->disassemble)
        inspect_disassemble(session, &subject);
    else if (options->trace)
        inspect_trace(session);
    else if (options->debug)
        inspect_debug(session, &subject);
    else
        session_advance(session, UINT64_MAX, false);

    bool has_failed = session_has_failed(session);
    if (has_failed && may_load_map && !needs_map) subject.map = loaded_map = load_map(&subject, false);
    if (has_failed)
        inspect_failure(session, &subject);
    else if (options->run.shows_stack || options->trace || options->debug)
        inspect_final_stack(session);
    if (options->profile) print_profile(session, &subject);
    if (loaded_map) source_map_free(loaded_map);
    return has_failed ? EXIT_PROGRAM_ERROR : EXIT_OK;
}

static int run_launched(const Options *options, Session *session, const Launch *launch) {
    if (launch->is_source) {
        session_say(session, "cannot launch %s: it is a source, which needs `luxc --run` and not `nux`",
                    launch->path);
        return EXIT_USAGE;
    }
    Program *program = launch_build_image(launch);
    Subject subject = {launch->path, program, NULL};
    int status = inspect_start(session, &subject, launch->size);
    if (status == EXIT_OK) status = run(options, session, subject, false);
    program_free(program);
    return status;
}

static int use_program(const Options *options, Session *session, const Program *program) {
    if (options->output && program->error_count == 0) return write_image(options, program);
    bool is_image_file = !program->map && strcmp(options->path, "-") != 0;
    ScreenSize size = {0};
    if (is_image_file && machine_type_has_screen(program->kind.type))
        size = screen_size_of_image(options->path, program->image, program->image_size);
    Subject subject = {options->path, program, program->map};
    int status = inspect_start(session, &subject, size);
    if (status == EXIT_OK) status = run(options, session, subject, is_image_file);
    for (Launch launch = {0}; launch_next(session, &launch, &status);) {
        int next = run_launched(options, session, &launch);
        if (next != EXIT_OK) status = next;
    }
    return status;
}

int main(int argc, char **argv) {
    Options options = {.run = RUN_OPTIONS_DEFAULT};
    Cli cli = cli_start(PROGRAM_NAME, HELP, argc, argv);
    while (cli_next(&cli)) read_argument(&cli, &options);
    if (!cli.done && !options.path) return cli_usage_error(&cli, "no file to run");
    if (!cli.done) check_options(&cli, &options);
    if (cli.done) return cli_finish(cli.program, cli.status);

    Session session;
    int status = EXIT_USAGE;
    if (session_open(&session, PROGRAM_NAME, &options.run) && session_accepts_input(&session, options.path)) {
        MachineMessage reason;
        Program *program = program_load(options.kind, options.path, &reason);
        if (program)
            status = use_program(&options, &session, program);
        else
            cli_error(PROGRAM_NAME, "%s", reason.text);
        program_free(program);
    }
    return cli_finish(PROGRAM_NAME, session_close(&session, status));
}
