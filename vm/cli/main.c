// main.c: the `nux` command.
#include "base/cli.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "vm/cli/session.h"
#include "vm/include/nux.h"
#include "vm/map/map_json.h"

static const char HELP[] =
    "Usage: nux [OPTION]... FILE\n"
    "Runs a NUX image, or a source or image for one of four other small machines.\n"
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
    "  --allow-files DIR  let a VML program read and write files below DIR\n"
    "  -h, --help         show this help\n"
    "  --version          show the version\n"
    "\n"
    "The extension picks the machine:\n"
    "  NUX .bin    MUXLEQ .mux .dec    Neu .nb .n    VML .vml .s    ChanequeVM .cha .chb\n"
    "\n"
    "Exit status: 0 success, 1 an error or fault in the program, 2 wrong usage or a file\n"
    "that cannot be read or written.\n";

typedef struct {
    const char *path, *machine, *output, *allowed_folder;
    bool stack, trace, debug, profile, disassemble;
    uint64_t max_steps, stack_size;
    ProgramKind kind, output_kind;
} Options;

static void read_argument(Cli *cli, Options *options) {
    if (cli_flag(cli, "--stack"))
        options->stack = true;
    else if (cli_flag(cli, "--trace") || cli_flag(cli, "-trace"))
        options->trace = true;
    else if (cli_flag(cli, "--debug") || cli_flag(cli, "-debug"))
        options->debug = true;
    else if (cli_flag(cli, "--profile"))
        options->profile = true;
    else if (cli_flag(cli, "--disassemble"))
        options->disassemble = true;
    else if (cli_value(cli, "-o", &options->output) || cli_value(cli, "--machine", &options->machine) ||
             cli_value(cli, "--allow-files", &options->allowed_folder) ||
             cli_number(cli, "--max-steps", 0, UINT64_MAX, &options->max_steps) ||
             cli_number(cli, "--stack-size", 1, NUX_MAX_STACK_SIZE, &options->stack_size) ||
             !cli_operand(cli))
        return;
    else if (options->path)
        cli_usage_error(cli, "only one file can be run, but `%s` is a second", cli->argument);
    else
        options->path = cli->argument;
}

static bool is_same_file(const char *a, const char *b) {
    char *first = path_identity(a), *second = path_identity(b);
    bool is_same = strcmp(a, "-") != 0 && strcmp(first, second) == 0;
    free(first);
    free(second);
    return is_same;
}

static void check_output(Cli *cli, Options *options) {
    MachineMessage reason;
    if (!program_kind_of_path(options->output, options->kind.type->name, &options->output_kind, &reason))
        cli_usage_error(cli, "%s", reason.text);
    else if (options->output_kind.format->is_source || path_has_extension(options->output, ".lux"))
        cli_usage_error(cli, "-o writes an image, but %s is named like a source", options->output);
    else if (is_same_file(options->path, options->output))
        cli_usage_error(cli, "-o would overwrite %s, which is being read", options->path);
}

static void check_options(Cli *cli, Options *options) {
    MachineMessage reason;
    bool writes = options->output != NULL, runs = options->stack || options->profile;
    if (options->trace + options->debug + options->disassemble + writes > 1)
        cli_usage_error(cli, "choose one of --trace, --debug, --disassemble and -o");
    else if (runs && (options->disassemble || writes))
        cli_usage_error(cli, "--stack and --profile need a run, and %s makes none",
                        writes ? "-o" : "--disassemble");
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
static void load_map(Session *session, bool is_asked_for) {
    if (session->map || strcmp(session->path, "-") == 0) return;
    const Program *program = session->program;
    SourceMap *map = NULL;
    MapStatus status = source_map_load_beside(session->path, program->image, program->image_size, &map);
    if (status == MAP_OK)
        session->map = session->loaded_map = map;
    else if (status != MAP_MISSING && is_asked_for)
        cli_error(PROGRAM_NAME, "ignoring %s.map: the source map %s", session->path,
                  source_map_status_text(status));
}

static int run(const Options *options, Session *session) {
    // A large map takes longer to read than most programs to run, so a plain run reads it only to fail.
    bool needs_map = options->debug || options->profile || options->disassemble;
    if (needs_map) load_map(session, true);
    if (options->disassemble) {
        inspect_disassemble(session);
        return EXIT_OK;
    }
    if (options->profile) profile_start(session);
    SessionState state = options->trace   ? inspect_trace(session)
                         : options->debug ? inspect_debug(session)
                                          : session_advance(session, UINT64_MAX, false);
    bool failed = state == SESSION_FAULTED || state == SESSION_OUT_OF_STEPS;
    if (failed && !needs_map) load_map(session, false);
    if (failed)
        inspect_failure(session, state);
    else if (options->stack || options->trace || options->debug)
        inspect_final_stack(session);
    if (options->profile) profile_print(session);
    if (session->input_error == 0) return failed ? EXIT_PROGRAM_ERROR : EXIT_OK;
    cli_error(PROGRAM_NAME, "cannot read the input: %s", strerror(session->input_error));
    return EXIT_USAGE;
}

static int start(const Options *options, const Program *program, const Sandbox *sandbox) {
    Session session = {.path = options->path,
                       .program = program,
                       .map = program->map,
                       .sandbox = sandbox,
                       .max_steps = options->max_steps,
                       .ends_in_newline = true};
    MachineMessage reason;
    session.machine = machine_new(
        program->kind.type, program->image, program->image_size,
        &(MachineOptions){.host = session_host(&session), .stack_size = options->stack_size}, &reason);
    int status = session.machine ? run(options, &session) : EXIT_PROGRAM_ERROR;
    if (!session.machine) cli_error(PROGRAM_NAME, "%s: %s", options->path, reason.text);
    profile_free(&session);
    machine_free(session.machine);
    if (session.loaded_map) source_map_free(session.loaded_map);
    return status;
}

static int print_errors(const Options *options, const Program *program) {
    Buffer text = {0};
    program_render_errors(program, options->path, cli_wants_colour(stderr), &text);
    fputs(buffer_string(&text), stderr);
    buffer_free(&text);
    return EXIT_PROGRAM_ERROR;
}

int main(int argc, char **argv) {
    Options options = {.max_steps = UINT64_MAX};
    Cli cli = cli_start(PROGRAM_NAME, HELP, argc, argv);
    while (cli_next(&cli)) read_argument(&cli, &options);
    if (!cli.done && !options.path) return cli_usage_error(&cli, "no file to run");
    if (!cli.done) check_options(&cli, &options);
    if (cli.done) return cli_finish(cli.program, cli.status);

    MachineMessage reason;
    Sandbox *sandbox = options.allowed_folder ? sandbox_new(options.allowed_folder, &reason) : NULL;
    Program *program =
        sandbox || !options.allowed_folder ? program_load(options.kind, options.path, &reason) : NULL;
    int status = EXIT_USAGE;
    if (!program)
        cli_error(PROGRAM_NAME, "%s", reason.text);
    else if (program->error_count > 0)
        status = print_errors(&options, program);
    else
        status = options.output ? write_image(&options, program) : start(&options, program, sandbox);
    program_free(program);
    sandbox_free(sandbox);
    return cli_finish(PROGRAM_NAME, status);
}
