// main.c: luxrepl's command line, and its loop.
#include "base/cli.h"
#include "base/os/process.h"
#include "compiler/repl/editor.h"

static const char HELP[] =
    "Usage: luxrepl [OPTIONS]\n"
    "\n"
    "Runs LUX a line at a time, keeping the stack and the words. Type help for its commands.\n"
    "\n"
    "Options:\n"
    "  -I DIR                       Also look for imported modules in DIR\n"
    "  --dialect auto|300k|current  The dialect, unless lux.json names one (default: auto)\n"
    "  -h, --help                   Print this help\n"
    "  --version                    Print the version\n";

// Returns false once the user has asked to leave.
static bool take_line(Repl *repl, Buffer *input, bool continues) {
    Text text = buffer_text(input);
    CommandResult command = continues ? COMMAND_NONE : repl_command(repl, text);
    if (command == COMMAND_NONE && text.length <= MAX_SOURCE_BYTES && repl_wants_more(repl, text))
        return true;
    if (command == COMMAND_NONE && text_trim(text).length > 0) repl_evaluate(repl, text);
    buffer_truncate(input, 0);
    return command != COMMAND_QUIT;
}

static ReadResult read_line(Editor *editor, Script *script, const char *prompt, Buffer *input) {
    if (editor) return editor_read(editor, prompt, input);
    fputs(prompt, stdout);
    fflush(stdout);
    return script_read(script, input);
}

static int converse(const CompileOptions *options) {
    process_survive_interrupt();
    Repl repl = repl_new(options);
    Editor *editor = editor_new(&repl);
    Script script = {0};
    if (editor) puts("LUX " LUX_VERSION ". Type help for commands, exit to leave.");

    Buffer input = {0};
    for (bool goes_on = true; goes_on && !ferror(stdout);) {
        bool continues = input.length > 0;
        ReadResult result = read_line(editor, &script, continues ? "...> " : "lux> ", &input);
        if (result == READ_LINE) {
            goes_on = take_line(&repl, &input, continues);
            continue;
        }
        putchar('\n');
        goes_on = result == READ_INTERRUPTED;
        if (result == READ_END && continues)
            repl_evaluate(&repl, buffer_text(&input)); // says what is unclosed
        buffer_truncate(&input, 0);
    }
    buffer_free(&input);
    editor_free(editor);
    script_free(&script);
    repl_free(&repl);
    if (script.failure.status != FILE_OK)
        cli_error(PROGRAM, "cannot read the input: %s", script.failure.reason);
    return file_exit_status(script.failure);
}

int main(int argc, char **argv) {
    VEC(const char *) paths = {0};
    CompileOptions options = {.colour = cli_wants_colour(stderr)};
    Cli cli = cli_start(PROGRAM, HELP, argc, argv);
    while (cli_next(&cli)) {
        const char *value = NULL;
        if (cli_value(&cli, "-I", &value)) {
            vec_push(&paths, value);
        } else if (cli_value(&cli, "--dialect", &value)) {
            if (!cli.done && !dialect_from_name(text_of(value), &options.dialect))
                cli_usage_error(&cli, "--dialect must be auto, 300k or current, not '%s'", value);
        } else if (cli_operand(&cli)) {
            cli_usage_error(&cli, "unexpected argument '%s'; to run a file, use luxc --run", cli.argument);
        }
    }
    vec_push(&paths, NULL);
    options.paths = paths.items;
    int status = cli.done ? cli.status : converse(&options);
    vec_free(&paths);
    return cli_finish(PROGRAM, status);
}
