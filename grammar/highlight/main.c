// lux-highlight: prints LUX files coloured by the tree-sitter grammar, or checks their syntax with it.
#include "base/cli.h"
#include "base/os/process.h"
#include "compiler/codegen/generate.h"
#include "grammar/highlight/check.h"
#include "grammar/highlight/paint.h"

static const char PROGRAM[] = "lux-highlight";
static const char HELP[] =
    "Usage: lux-highlight [OPTION]... FILE...\n"
    "Prints LUX source in colour, by the tree-sitter grammar. A FILE of - is standard input.\n"
    "Colour is kept in a pipe, as for less -R, unless NO_COLOR is set.\n"
    "\n"
    "  --html           Print HTML, with a class on each token\n"
    "  --css            Print a style sheet for those classes; needs no FILE\n"
    "  --check          Print only the syntax errors\n"
    "  --dialect auto|300k|current  For files whose lux.json names no dialect\n"
    "  -h, --help       Show this help\n"
    "  --version        Show the version\n"
    "\n"
    "Exit status: 0 on success; 1 for a binary file or, with --check, a syntax error;\n"
    "2 for wrong usage or a file that cannot be read.\n";

typedef struct {
    PathList paths;
    PaintMedium medium;
    Dialect dialect;
    bool check_only, style_sheet;
} HighlightRequest;

static int check_tree(const TSTree *tree, const Syntax *syntax, const char *name) {
    Diagnostics diagnostics = {0};
    tree_check(tree, syntax->text, &diagnostics);
    Buffer report = {0};
    VEC_EACH (diagnostic, &diagnostics.list) {
        diagnostic_render(diagnostic, name, &syntax->lines, cli_wants_colour(stderr), &report);
    }
    fputs(buffer_string(&report), stderr);
    int status = diagnostics.list.count > 0 ? EXIT_PROGRAM_ERROR : EXIT_OK;
    buffer_free(&report);
    diagnostics_free(&diagnostics);
    return status;
}

static int print_tree(const TSTree *tree, Text text, PaintMedium medium) {
    Buffer out = {0};
    paint(tree, text, medium, &out);
    fputs(buffer_string(&out), stdout);
    buffer_free(&out);
    return EXIT_OK;
}

static int show_source(const HighlightRequest *request, const Syntax *syntax, const char *name) {
    TreeParser *parser = tree_parser_new(syntax->dialect);
    if (!parser) {
        cli_error(PROGRAM, "the installed tree-sitter library cannot load this grammar");
        return EXIT_USAGE;
    }
    TSTree *tree = tree_parse(parser, syntax->text);
    int status = request->check_only ? check_tree(tree, syntax, name)
                                     : print_tree(tree, syntax->text, request->medium);
    ts_tree_delete(tree);
    tree_parser_free(parser);
    return status;
}

// A syntax error may come of reading the file in the wrong dialect.
static void mention_broken_config(const Analysis *analysis) {
    VEC_EACH (diagnostic, &analysis->diagnostics.list) {
        if (diagnostic->code == DIAG_BAD_CONFIG) cli_error(PROGRAM, "%s", diagnostic->message);
    }
}

static int show_file(const HighlightRequest *request, Project *project, const char *path) {
    bool is_piped = strcmp(path, "-") == 0;
    const char *name = is_piped ? "<stdin>" : path;
    Buffer text = {0};
    TextFormat format;
    FileResult result = file_read_text_argument(path, &text, &format);
    if (result.status == FILE_OK) {
        result = (is_piped ? project_open_nameless : project_open)(project, name, buffer_text(&text), NULL);
    }
    const Syntax *syntax = result.status == FILE_OK ? project_syntax(project, name, &result) : NULL;
    if (!syntax) cli_error(PROGRAM, "cannot read %s: %s", name, result.reason);
    int status = syntax ? show_source(request, syntax, name) : file_exit_status(result);
    if (syntax && status == EXIT_PROGRAM_ERROR) mention_broken_config(project_analyse(project, name, NULL));
    buffer_free(&text);
    return status;
}

static void read_arguments(Cli *cli, HighlightRequest *request) {
    const char *dialect = NULL;
    while (cli_next(cli)) {
        if (cli_value(cli, "--dialect", &dialect)) continue;
        if (cli_flag(cli, "--html")) {
            request->medium = PAINT_HTML;
        } else if (cli_flag(cli, "--css")) {
            request->style_sheet = true;
        } else if (cli_flag(cli, "--check")) {
            request->check_only = true;
        } else if (cli_operand(cli)) {
            vec_push(&request->paths, cli->argument);
        }
    }
    if (cli->done) return;
    if (dialect && !dialect_from_name(text_of(dialect), &request->dialect)) {
        cli_usage_error(cli, "unknown dialect `%s`: choose auto, 300k or current", dialect);
    } else if (request->style_sheet && request->paths.count > 0) {
        cli_usage_error(cli, "--css takes no file");
    } else if (!request->style_sheet && request->paths.count == 0) {
        cli_usage_error(cli, "name a file to print, or - for standard input");
    }
}

static int serve(const HighlightRequest *request) {
    if (request->style_sheet) {
        Buffer css = {0};
        paint_style_sheet(&css);
        fputs(buffer_string(&css), stdout);
        buffer_free(&css);
    }
    // A file's dialect may come from a lux.json, or from another of the files that includes it.
    Project *project = compile_project_new(&(CompileOptions){.dialect = request->dialect});
    VEC_EACH (path, &request->paths) {
        if (!compile_is_stream(*path)) project_syntax(project, *path, NULL);
    }
    VEC_EACH (path, &request->paths) {
        if (!compile_is_stream(*path)) project_seek_includers(project, *path);
    }
    int worst = EXIT_OK;
    VEC_EACH (path, &request->paths) {
        int status = show_file(request, project, *path);
        if (status > worst) worst = status;
    }
    project_free(project);
    return worst;
}

int main(int argc, char **argv) {
    HighlightRequest request = {.medium = process_variable("NO_COLOR") ? PAINT_PLAIN : PAINT_TERMINAL};
    Cli cli = cli_start(PROGRAM, HELP, argc, argv);
    read_arguments(&cli, &request);
    int status = cli.done ? cli.status : serve(&request);
    vec_free(&request.paths);
    return cli_finish(PROGRAM, status);
}
