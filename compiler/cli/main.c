// main.c: luxc's command line.
#include "base/os/path.h"
#include "base/os/terminal.h"
#include "compiler/cli/luxc.h"
#include "compiler/codegen/generate.h"
#include "vm/machine/program.h"

static const char HELP[] =
    "Usage: luxc [OPTIONS] FILE\n"
    "       luxc --run [OPTIONS] FILE\n"
    "       luxc --check [OPTIONS] PATH...\n"
    "       luxc --effects [OPTIONS] FILE\n"
    "\n"
    "Compiles a LUX program to an image for nux, or runs or checks it. A FILE of - is standard input.\n"
    "With --run, a program that draws is played in a window.\n"
    "\n"
    "Options:\n"
    "  -o OUT                       Write the image or listing to OUT (default: FILE with .bin)\n"
    "  -I DIR                       Also look for imported modules in DIR\n"
    "  -O0                          Do not optimise: every word keeps its own code\n"
    "  -O1                          Optimise (the default)\n"
    "  -g                           Also write the source map OUT.map\n"
    "  -S                           Print a listing with source lines instead of writing an image\n"
    "  --run                        Run the program instead of writing an image\n"
    "  --includer                   With --run or -S: if FILE is a library or module, take a program that "
    "uses it\n"
    "  --stack                      With --run: print the final stack\n"
    "  --max-steps N                With --run: fail after N instructions\n"
    "  --stack-size N               Run with, or compile for, stacks of N entries (default: 8192)\n"
    "  --allow-files DIR            With --run: let the program read and write files below DIR\n"
    "  --record FILE                With --run: save a graphical program's keys, mouse and clock in FILE\n"
    "  --frames N                   With --run: stop it at the end of its Nth frame\n"
    "  --events FILE                With --run: take its keys and mouse from FILE\n"
    "  --own-events                 With --run: take them from NAME.events beside NAME.lux, if it is there\n"
    "  --fallback-events            With --run: the same, but only where no window can open\n"
    "  --screenshot OUT             With --run: save its last picture as OUT, a .png file\n"
    "  --window                     With --run: open its window even with --frames, --events or "
    "--screenshot\n"
    "  --no-window                  With --run: open no window, and run at full speed\n"
    "  --width N                    With --run: make its window N pixels wide, whatever its source says\n"
    "  --height N                   With --run: make its window N pixels high, whatever its source says\n"
    "  --check                      Only report problems, in files and in the .lux files below folders\n"
    "  --json                       Like --check, but print the problems as a JSON array\n"
    "  --strict                     Fail on warnings too\n"
    "  --effects                    Print each word's stack effect\n"
    "  --dialect auto|300k|current  The dialect of files whose lux.json names none (default: auto)\n"
    "  -h, --help                   Print this help\n"
    "  --version                    Print the version\n";

static const char *const MODE_FLAGS[] = {
    [MODE_LIST] = "-S", [MODE_RUN] = "--run", [MODE_CHECK] = "--check", [MODE_EFFECTS] = "--effects"};

typedef VEC(const char *) Paths;

static void set_mode(Cli *cli, LuxcRequest *request, LuxcMode mode) {
    if (request->mode != MODE_BUILD && request->mode != mode)
        cli_usage_error(cli, "%s cannot be used with %s", cli->argument, MODE_FLAGS[request->mode]);
    request->mode = mode;
}

static bool read_flag(Cli *cli, LuxcRequest *request) {
    for (LuxcMode mode = MODE_LIST; mode <= MODE_EFFECTS; mode++) {
        if (!cli_flag(cli, MODE_FLAGS[mode])) continue;
        set_mode(cli, request, mode);
        return true;
    }
    if (cli_flag(cli, "--json")) {
        set_mode(cli, request, MODE_CHECK);
        request->is_json = true;
    } else if (cli_flag(cli, "-O0") || cli_flag(cli, "-O1")) {
        request->options.optimize = cli_flag(cli, "-O1");
    } else if (cli_flag(cli, "-g")) {
        request->writes_map = true;
    } else if (cli_flag(cli, "--includer")) {
        request->options.runs_includer = true;
    } else if (cli_flag(cli, "--own-events")) {
        request->plays_own_events = true;
    } else if (cli_flag(cli, "--fallback-events")) {
        request->falls_back_to_own_events = true;
    } else if (cli_flag(cli, "--strict")) {
        request->is_strict = true;
    } else {
        return false;
    }
    return true;
}

static void read_argument(Cli *cli, LuxcRequest *request, Paths *paths) {
    const char *value = NULL;
    if (read_flag(cli, request) || cli_value(cli, "-o", &request->output) ||
        run_options_read(cli, &request->run))
        return;
    if (cli_value(cli, "-I", &value)) {
        vec_push(paths, value);
    } else if (cli_value(cli, "--dialect", &value)) {
        if (!cli->done && !dialect_from_name(text_of(value), &request->options.dialect))
            cli_usage_error(cli, "--dialect must be auto, 300k or current, not '%s'", value);
    } else if (cli_operand(cli)) {
        vec_push(&request->inputs, cli->argument);
    }
}

static const char *find_conflict(const LuxcRequest *request) {
    LuxcMode mode = request->mode;
    bool has_run_option = request->run.shows_stack || request->run.max_steps != UINT64_MAX;
    if (request->inputs.count == 0) return "no source file was given";
    if (request->inputs.count > 1 && mode != MODE_CHECK)
        return "give one source file; the modules that it imports are found by name";
    if (request->output && mode != MODE_BUILD && mode != MODE_LIST) return "-o has nothing to write here";
    if (has_run_option && mode != MODE_RUN) return "--stack and --max-steps need --run";
    if (request->options.runs_includer && mode != MODE_RUN && mode != MODE_LIST)
        return "--includer needs --run or -S";
    if (request->plays_own_events && mode != MODE_RUN) return "--own-events needs --run";
    if (request->falls_back_to_own_events && mode != MODE_RUN) return "--fallback-events needs --run";
    if (request->output && !request->output[0]) return "-o needs a file name";
    if (request->output && path_has_extension(request->output, ".lux"))
        return "the file after -o would be overwritten, and is named like a source";
    if (mode != MODE_BUILD) return NULL;
    if (!request->output && strcmp(request->inputs.items[0], "-") == 0)
        return "name the image with -o when the source is standard input";
    if (!request->output) return NULL;
    if (request->writes_map && compile_is_stream(request->output) && !path_is_folder(request->output))
        return "-g needs an image file to write the map beside";
    bool shows_image = strcmp(request->output, "-") == 0 && terminal_is_attached(stdout);
    return shows_image ? "an image is not for a terminal; -S prints a listing" : NULL;
}

static void check_run_options(Cli *cli, const LuxcRequest *request) {
    const RunOptions *run = &request->run;
    const char *option = run->allowed_folder   ? "--allow-files"
                         : run->refuses_window ? "--no-window"
                                               : run_options_for_screen(run);
    if (option && request->mode != MODE_RUN)
        cli_usage_error(cli, "%s needs --run", option);
    else if (run->events && strcmp(run->events, "-") == 0 && strcmp(request->inputs.items[0], "-") == 0)
        cli_usage_error(cli, "standard input is taken by the program, so the events must be a file");
}

static int answer(const LuxcRequest *request) {
    if (request->mode == MODE_CHECK) return luxc_check(request);
    return request->mode == MODE_EFFECTS ? luxc_effects(request) : luxc_build(request);
}

static void refuse_other_machines(Cli *cli, const LuxcRequest *request) {
    VEC_EACH (input, &request->inputs) {
        ProgramKind kind;
        MachineMessage reason;
        if (!cli->done && !path_is_folder(*input) && program_kind_of_path(*input, NULL, &kind, &reason) &&
            kind.format->is_source && !kind.format->is_common)
            cli_usage_error(cli, "%s is source for the %s machine, not LUX: run it with `nux`", *input,
                            kind.type->name);
    }
}

int main(int argc, char **argv) {
    LuxcRequest request = {.options = {.optimize = true, .colour = cli_wants_colour(stderr)},
                           .run = RUN_OPTIONS_DEFAULT};
    Paths paths = {0};
    Cli cli = cli_start(PROGRAM, HELP, argc, argv);
    while (cli_next(&cli)) read_argument(&cli, &request, &paths);
    if (!cli.done && find_conflict(&request)) cli_usage_error(&cli, "%s", find_conflict(&request));
    if (!cli.done) check_run_options(&cli, &request);
    refuse_other_machines(&cli, &request);

    vec_push(&paths, NULL);
    request.options.stack_size = request.run.stack_size;
    request.options.paths = paths.items;
    request.options.brief_map = !request.writes_map && request.mode != MODE_LIST;
    int status = cli.done ? cli.status : answer(&request);
    vec_free(&paths);
    vec_free(&request.inputs);
    return cli_finish(PROGRAM, status);
}
