// check.c: the jobs that need no code, and so serve both dialects: diagnostics and effects.
#include <cJSON.h>

#include "base/os/path.h"
#include "compiler/cli/luxc.h"
#include "compiler/codegen/generate.h"
#include "compiler/pictures/trace.h"

typedef struct {
    Project *project;
    Problems problems;
    NameTable reported; // paths, kept in the arena of `problems`
    bool has_unreadable;
} CheckJob;

static bool lets_job_succeed(const LuxcRequest *request, const Problems *problems) {
    return problems->counts[SEVERITY_ERROR] == 0 &&
           !(request->is_strict && problems->counts[SEVERITY_WARNING] > 0);
}

bool show_problems(const LuxcRequest *request, const Problems *problems, Severity least) {
    Buffer text = {0};
    problems_render(problems, least, &text);
    fputs(buffer_string(&text), stderr);
    buffer_free(&text);
    return lets_job_succeed(request, problems);
}

static void add_string(cJSON *object, const char *key, const char *string) {
    Buffer repaired = {0};
    buffer_add_repaired(&repaired, text_of(string));
    cJSON_AddStringToObject(object, key, buffer_string(&repaired));
    buffer_free(&repaired);
}

// A problem with a file as a whole stands at its start.
static void add_position(cJSON *object, const char *key, uint32_t position) {
    cJSON_AddNumberToObject(object, key, position ? position : 1);
}

static void print_json(const Problems *problems) {
    putchar('[');
    VEC_EACH (problem, &problems->list) {
        cJSON *object = cJSON_CreateObject();
        add_string(object, "file", problem->display_path);
        add_position(object, "line", problem->start.line);
        add_position(object, "column", problem->start.column);
        add_position(object, "endLine", problem->end.line);
        add_position(object, "endColumn", problem->end.column);
        add_string(object, "severity", severity_name(problem->severity));
        add_string(object, "code", problem->code);
        add_string(object, "message", problem->message);
        char *text = cJSON_PrintUnformatted(object);
        if (!text) abort();
        printf("\n  %s%s", text, problem == &vec_last(&problems->list) ? "\n" : ",");
        cJSON_free(text);
        cJSON_Delete(object);
    }
    puts("]");
}

static CheckJob start_job(const LuxcRequest *request) {
    return (CheckJob){.project = compile_project_new(&request->options),
                      .problems = {.colour = request->options.colour},
                      .reported = {.exact_case = true}};
}

static int finish_job(CheckJob *job, const LuxcRequest *request, Severity least) {
    if (request->is_json) print_json(&job->problems);
    bool is_sound = request->is_json ? lets_job_succeed(request, &job->problems)
                                     : show_problems(request, &job->problems, least);
    name_table_free(&job->reported);
    problems_free(&job->problems);
    project_free(job->project);
    return job->has_unreadable ? EXIT_USAGE : is_sound ? EXIT_OK : EXIT_PROGRAM_ERROR;
}

static void refuse(CheckJob *job, const char *path, FileResult failure) {
    if (file_exit_status(failure) != EXIT_USAGE) {
        problems_add_unreadable(&job->problems, path, failure);
        return;
    }
    cli_error(PROGRAM, "cannot read %s: %s", path, failure.reason);
    job->has_unreadable = true;
}

// Gathers the problems of the file, and of each file that it loads, unless they have been already.
static const Analysis *check_file(CheckJob *job, const char *path) {
    FileResult failure = {0};
    const Analysis *analysis = compile_load(job->project, path, &failure);
    if (!analysis) {
        refuse(job, path, failure);
        return NULL;
    }
    if (name_table_find(&job->reported, text_of(analysis->path)) != NAME_ABSENT) return analysis;
    AnalysisList files = {0};
    analysis_loaded_files(analysis, &files);
    for (uint32_t i = 0; i < files.count; i++) {
        Text name = text_of(files.items[i]->path);
        if (name_table_find(&job->reported, name) != NAME_ABSENT) continue;
        name_table_add(&job->reported, text_of(arena_string(&job->problems.arena, name)));
        problems_add_file(&job->problems, files.items[i]);
    }
    vec_free(&files);
    return analysis;
}

static void find_sources(const char *operand, StringList *paths) {
    if (strcmp(operand, "-") == 0 || !path_is_folder(operand)) {
        vec_push(paths, mem_string(operand));
        return;
    }
    folder_find(operand, ".lux", paths);
    if (paths->count == 0) cli_error(PROGRAM, "there is no .lux file to check in %s", operand);
}

static void seek_includers(CheckJob *job, const char *path) {
    if (!compile_is_stream(path)) project_seek_includers(job->project, path);
}

int luxc_check(const LuxcRequest *request) {
    CheckJob job = start_job(request);
    StringList *sources = mem_zeroed(request->inputs.count, sizeof *sources);
    // All files are made known first, so that a library is checked within a program that includes it.
    for (uint32_t i = 0; i < request->inputs.count; i++) {
        find_sources(request->inputs.items[i], &sources[i]);
        VEC_EACH (path, &sources[i]) {
            if (!compile_is_stream(*path)) project_syntax(job.project, *path, NULL);
        }
    }
    for (uint32_t i = 0; i < request->inputs.count; i++) {
        VEC_EACH (path, &sources[i]) seek_includers(&job, *path);
    }
    for (uint32_t i = 0; i < request->inputs.count; i++) {
        job.problems.given_path = request->inputs.items[i];
        VEC_EACH (path, &sources[i]) check_file(&job, *path);
        string_list_free(&sources[i]);
    }
    free(sources);
    return finish_job(&job, request, SEVERITY_HINT);
}

int luxc_effects(const LuxcRequest *request) {
    CheckJob job = start_job(request);
    job.problems.given_path = request->inputs.items[0];
    seek_includers(&job, request->inputs.items[0]);
    const Analysis *analysis = check_file(&job, request->inputs.items[0]);
    for (uint32_t i = 0; analysis && i < analysis->syntax->definitions.count; i++) {
        const Word *word = &analysis->words.items[i];
        Arena arena = {0};
        if (word->name.length > 0)
            printf("%.*s %s\n", TEXT_ARG(word->name), effect_of_word(&arena, word).text);
        arena_free(&arena);
    }
    fflush(stdout);
    return finish_job(&job, request, SEVERITY_WARNING);
}
