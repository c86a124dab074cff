#include "compiler/codegen/compile.h"

#include "base/os/path.h"
#include "compiler/codegen/generate.h"

static Project *new_project(const CompileOptions *options, bool is_for_snippets) {
    char *here = path_absolute(options->root_folder ? options->root_folder : ".");
    const char *const roots[] = {here, NULL};
    ProjectSettings settings = {options->paths, roots, options->library, options->dialect, is_for_snippets};
    Project *project = project_new(options->loader ? options->loader : &LOADER_DISK, &settings);
    free(here);
    return project;
}

Project *compile_project_new(const CompileOptions *options) {
    return new_project(options, false);
}

Project *compile_project_for_snippets(const CompileOptions *options) {
    return new_project(options, true);
}

const Analysis *compile_open(Project *project, const char *path, Text text, const TextFormat *format,
                             FileResult *failure) {
    bool is_nameless = path[0] == '<' && text_ends_with(text_of(path), ">");
    *failure = (is_nameless ? project_open_nameless : project_open)(project, path, text, format);
    return failure->status == FILE_OK ? project_analyse_as_program(project, path, failure) : NULL;
}

bool compile_is_stream(const char *path) {
    return strcmp(path, "-") == 0 || path_is_not_regular(path);
}

const Analysis *compile_load(Project *project, const char *path, FileResult *failure) {
    if (!compile_is_stream(path)) return project_analyse(project, path, failure);

    bool is_stdin = strcmp(path, "-") == 0;
    Buffer text = {0};
    TextFormat format;
    const Analysis *analysis = NULL;
    *failure = file_read_text_argument(path, &text, &format);
    if (failure->status == FILE_OK)
        analysis = compile_open(project, is_stdin ? STDIN_PATH : path, buffer_text(&text), &format, failure);
    buffer_free(&text);
    return analysis;
}

bool compile_refuse_dialect(Project *project, const Analysis *file, Dialect wanted, const char *help,
                            Problems *problems) {
    if (file->syntax->dialect == wanted) return false;
    const char *message = arena_printf(
        &problems->arena,
        "cannot compile this file: it is in the %s LUX dialect, which targets another machine (%s)",
        dialect_name(file->syntax->dialect), project_dialect_reason(project, file));
    problems_add(problems, (Report){.path = file->path,
                                    .lines = file->syntax->sign ? &file->syntax->lines : NULL,
                                    .span = file->syntax->sign_span,
                                    .severity = SEVERITY_ERROR,
                                    .message = message,
                                    .code = "unsupported-dialect",
                                    .help = help});
    return true;
}

static void report_nothing_to_run(const Analysis *root, Problems *problems) {
    bool is_module = false;
    VEC_EACH (directive, &root->syntax->directives)
        is_module |= directive->kind == DIRECTIVE_MODULE && !root->syntax->rules->joins_by_include;
    const char *message =
        arena_printf(&problems->arena, "%s has no top-level code, %s", path_name(root->path),
                     is_module ? "and no program nearby imports it" : "so there is nothing to run");
    problems_add(problems, (Report){.path = root->path,
                                    .severity = is_module ? SEVERITY_ERROR : SEVERITY_WARNING,
                                    .message = message,
                                    .code = "nothing-to-run"});
}

static void compile_root(Project *project, const Analysis *root, const CompileOptions *options,
                         Compilation *result) {
    static const char HELP[] = "a program that runs NUXR images asks for them with lux_options_allow_nuxr";
    if (options->needs_nux &&
        compile_refuse_dialect(project, root, dialect_for_machine("nux"), HELP, &result->problems))
        return;
    AnalysisList files = {0};
    analysis_loaded_files(root, &files);
    bool has_code = false;
    VEC_EACH (file, &files) {
        problems_add_file(&result->problems, *file);
        // What is included runs in its place.
        if (*file == root || root->syntax->rules->joins_by_include)
            has_code |= (*file)->syntax->has_top_level_code;
    }
    vec_free(&files);
    if (options->needs_code && !has_code) report_nothing_to_run(root, &result->problems);
    if (result->problems.counts[SEVERITY_ERROR] > 0) return;
    generate(&(CodeRequest){.root = root,
                            .optimize = options->optimize,
                            .brief_map = options->brief_map,
                            .stack_size = options->stack_size},
             result);
}

// Frees `project`. `failure` says why, if there is no `root`.
static Compilation *finish(Project *project, const Analysis *root, const char *path, FileResult failure,
                           const CompileOptions *options) {
    Compilation *result = mem_zeroed(1, sizeof *result);
    result->status = COMPILE_REJECTED;
    result->problems.colour = options->colour;
    result->problems.given_path = arena_string(&result->problems.arena, text_of(path));
    if (root) {
        compile_root(project, root, options, result);
    } else {
        problems_add_unreadable(&result->problems, path, failure);
        if (failure.status == FILE_MISSING || failure.status == FILE_FAILED)
            result->status = COMPILE_UNREADABLE;
    }
    project_free(project);
    return result;
}

Compilation *compile_file(const char *path, const CompileOptions *options) {
    Project *project = compile_project_new(options);
    FileResult failure = {0};
    bool is_stream = !options->loader && compile_is_stream(path);
    const Analysis *root = is_stream                ? compile_load(project, path, &failure)
                           : options->runs_includer ? project_analyse_includer(project, path, &failure)
                                                    : project_analyse_as_program(project, path, &failure);
    return finish(project, root, path, failure, options);
}

Compilation *compile_text(Text bytes, const char *path, const CompileOptions *options) {
    Project *project = compile_project_new(options);
    FileResult failure = {FILE_BINARY, "it is not text"};
    const Analysis *root = NULL;
    Buffer text = {0};
    TextFormat format;
    if (decode_text(bytes, &text, &format))
        root = compile_open(project, path, buffer_text(&text), &format, &failure);
    buffer_free(&text);
    return finish(project, root, path, failure, options);
}

void compilation_free(Compilation *compilation) {
    if (!compilation) return;
    problems_free(&compilation->problems);
    buffer_free(&compilation->image);
    source_map_free(compilation->map);
    VEC_EACH (lines, &compilation->lines) line_index_free(lines);
    vec_free(&compilation->lines);
    vec_free(&compilation->lines_above);
    VEC_EACH (source, &compilation->sources) buffer_free(source);
    vec_free(&compilation->sources);
    free(compilation);
}
