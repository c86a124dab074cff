// luxfmt: formats LUX files in place.
#include "base/cli.h"
#include "base/os/path.h"
#include "compiler/codegen/generate.h"
#include "compiler/format/format.h"

static const char PROGRAM[] = "luxfmt";
static const char HELP[] =
    "Usage: luxfmt [OPTION]... PATH...\n"
    "Formats LUX files in place. A folder stands for the .lux files below it, and - filters\n"
    "standard input. Line breaks, line endings and the encoding are kept, and a file with a\n"
    "syntax error is left untouched.\n"
    "\n"
    "  --check          Change nothing; list the files that are not formatted\n"
    "  --indent N       Columns in a level of indentation, from 1 to 16 (default 4)\n"
    "  --tabs           Indent with tabs\n"
    "  --dialect auto|300k|current  For files whose lux.json names no dialect\n"
    "  -h, --help       Show this help\n"
    "  --version        Show the version\n"
    "\n"
    "Exit status: 0 on success; 1 for a syntax error or, with --check, an unformatted file;\n"
    "2 for wrong usage or a file that cannot be read or written.\n";

typedef struct {
    FormatOptions options;
    Dialect dialect;
    bool check_only;
    Project *project; // settles each file's dialect
    int status;       // the worst so far
} FormatJob;

// One file that is being formatted.
typedef struct {
    const char *path;
    const char *name; // for messages
    bool is_filtered; // from standard input to standard output
    Buffer bytes;
    TextFormat format;
} FormatInput;

static void note_status(FormatJob *job, int status) {
    if (status > job->status) job->status = status;
}

static bool fail(FormatJob *job, int status, const char *action, const FormatInput *input,
                 const char *reason) {
    cli_error(PROGRAM, "cannot %s %s: %s", action, input->name, reason);
    note_status(job, status);
    return false;
}

static void report_syntax_errors(Project *project, const Syntax *syntax, const char *name) {
    Buffer report = {0};
    // They may come of reading the file in the wrong dialect, because its lux.json is broken.
    const Analysis *analysis = project_analyse(project, name, NULL);
    VEC_EACH (diagnostic, &analysis->diagnostics.list) {
        if (diagnostic->code == DIAG_BAD_CONFIG) cli_error(PROGRAM, "%s", diagnostic->message);
    }
    VEC_EACH (diagnostic, &syntax->diagnostics.list) {
        if (diagnostic->severity != SEVERITY_ERROR) continue;
        diagnostic_render(diagnostic, name, &syntax->lines, cli_wants_colour(stderr), &report);
    }
    fputs(buffer_string(&report), stderr);
    buffer_free(&report);
}

// Adds the formatted file to `bytes`, in the encoding that it came in.
static bool format_syntax(FormatJob *job, const FormatInput *input, const Syntax *syntax, Buffer *bytes) {
    Buffer text = {0};
    if (!format_text(syntax, job->options, &text)) {
        report_syntax_errors(job->project, syntax, input->name);
        return fail(job, EXIT_PROGRAM_ERROR, "format", input, "it has syntax errors");
    }
    bool encoded = true;
    if (text_equal(buffer_text(&text), syntax->text)) {
        buffer_add_text(bytes, buffer_text(&input->bytes));
    } else {
        encoded = input->format.exact && encode_text(buffer_text(&text), input->format, bytes);
    }
    buffer_free(&text);
    return encoded || fail(job, EXIT_PROGRAM_ERROR, "format", input,
                           "its encoding is mixed or damaged, and could not be kept; save it as UTF-8 first");
}

static bool format_input(FormatJob *job, FormatInput *input, Buffer *bytes) {
    Buffer text = {0};
    if (!decode_text(buffer_text(&input->bytes), &text, &input->format)) {
        buffer_free(&text);
        return fail(job, EXIT_PROGRAM_ERROR, "format", input, "it is a binary file, not text");
    }
    Project *project = job->project;
    FileResult result = input->is_filtered
                            ? project_open_nameless(project, input->name, buffer_text(&text), NULL)
                            : project_open(project, input->path, buffer_text(&text), NULL);
    const Syntax *syntax = result.status == FILE_OK ? project_syntax(project, input->name, &result) : NULL;
    bool formatted = syntax ? format_syntax(job, input, syntax, bytes)
                            : fail(job, file_exit_status(result), "read", input, result.reason);
    buffer_free(&text);
    return formatted;
}

static void deliver(FormatJob *job, const FormatInput *input, Text bytes) {
    if (input->is_filtered && !job->check_only) {
        fwrite(bytes.data, 1, bytes.length, stdout);
    } else if (text_equal(bytes, buffer_text(&input->bytes))) {
        return;
    } else if (job->check_only) {
        printf("Not formatted: %s\n", input->name);
        note_status(job, EXIT_PROGRAM_ERROR);
    } else {
        FileResult result = file_rewrite(input->path, bytes);
        if (result.status != FILE_OK) fail(job, EXIT_USAGE, "write", input, result.reason);
    }
}

static void format_file(FormatJob *job, const char *path) {
    bool is_filtered = strcmp(path, "-") == 0;
    FormatInput input = {.path = path, .name = is_filtered ? "<stdin>" : path, .is_filtered = is_filtered};
    // Only a regular file can be written back.
    FileResult result = is_filtered || job->check_only
                            ? file_read_argument(path, MAX_SOURCE_BYTES, &input.bytes)
                            : file_read(path, MAX_SOURCE_BYTES, &input.bytes);
    Buffer formatted = {0};
    if (result.status != FILE_OK) {
        fail(job, file_exit_status(result), "read", &input, result.reason);
    } else if (format_input(job, &input, &formatted)) {
        deliver(job, &input, buffer_text(&formatted));
    } else {
        // An editor replaces its text with a filter's output, so that must never come back empty.
        deliver(job, &input, buffer_text(&input.bytes));
    }
    buffer_free(&formatted);
    buffer_free(&input.bytes);
}

static void find_files(const char *path, StringList *files) {
    uint32_t known = files->count;
    if (strcmp(path, "-") == 0 || !path_is_folder(path)) {
        vec_push(files, mem_string(path));
    } else {
        folder_find(path, ".lux", files);
        if (files->count == known) cli_error(PROGRAM, "there is no .lux file to format in %s", path);
    }
}

static void format_paths(FormatJob *job, const PathList *paths) {
    StringList files = {0};
    VEC_EACH (path, paths) find_files(*path, &files);
    job->project = compile_project_new(&(CompileOptions){.dialect = job->dialect});
    // All are made known first, since a file takes the dialect of one that includes it.
    VEC_EACH (file, &files) {
        if (!compile_is_stream(*file)) project_syntax(job->project, *file, NULL);
    }
    VEC_EACH (file, &files) {
        const Syntax *syntax = compile_is_stream(*file) ? NULL : project_syntax(job->project, *file, NULL);
        if (syntax && !syntax->has_top_level_code) project_seek_includers(job->project, *file);
    }
    VEC_EACH (file, &files) format_file(job, *file);
    project_free(job->project);
    string_list_free(&files);
}

static void read_arguments(Cli *cli, FormatJob *job, PathList *paths) {
    uint64_t width = DEFAULT_INDENT_WIDTH;
    const char *dialect = NULL;
    while (cli_next(cli)) {
        if (cli_number(cli, "--indent", 1, MAX_INDENT_WIDTH, &width) ||
            cli_value(cli, "--dialect", &dialect)) {
            continue;
        }
        if (cli_flag(cli, "--check")) {
            job->check_only = true;
        } else if (cli_flag(cli, "--tabs")) {
            job->options.use_tabs = true;
        } else if (cli_operand(cli)) {
            vec_push(paths, cli->argument);
        }
    }
    job->options.indent_width = (uint32_t)width;
    if (cli->done) return;
    if (dialect && !dialect_from_name(text_of(dialect), &job->dialect)) {
        cli_usage_error(cli, "unknown dialect `%s`: choose auto, 300k or current", dialect);
    } else if (paths->count == 0) {
        cli_usage_error(cli, "name a file or folder to format, or - for standard input");
    }
}

int main(int argc, char **argv) {
    FormatJob job = {0};
    PathList paths = {0};
    Cli cli = cli_start(PROGRAM, HELP, argc, argv);
    read_arguments(&cli, &job, &paths);
    if (!cli.done) format_paths(&job, &paths);
    vec_free(&paths);
    return cli_finish(PROGRAM, cli.done ? cli.status : job.status);
}
