// embedding.c: the public interface of lux.h, over compile.h.
#include "compiler/codegen/compile.h"
#include "compiler/include/lux.h"

struct LuxOptions {
    VEC(char *) paths; // ends with NULL
    char *library;
    bool optimize, allows_nuxr;
};

struct LuxProgram {
    Compilation *compilation;
    VEC(LuxDiagnostic) diagnostics;
    Buffer report;
};

const char *lux_version(void) {
    return LUX_VERSION;
}

LuxOptions *lux_options_new(void) {
    LuxOptions *options = mem_zeroed(1, sizeof *options);
    options->optimize = true;
    vec_push(&options->paths, NULL);
    return options;
}

void lux_options_free(LuxOptions *options) {
    if (!options) return;
    VEC_EACH (path, &options->paths) free(*path);
    vec_free(&options->paths);
    free(options->library);
    free(options);
}

void lux_options_set_optimize(LuxOptions *options, bool optimize) {
    options->optimize = optimize;
}

void lux_options_allow_nuxr(LuxOptions *options, bool allow) {
    options->allows_nuxr = allow;
}

void lux_options_add_path(LuxOptions *options, const char *folder) {
    vec_last(&options->paths) = mem_string(folder);
    vec_push(&options->paths, NULL);
}

void lux_options_set_library(LuxOptions *options, const char *folder) {
    free(options->library);
    options->library = folder ? mem_string(folder) : NULL;
}

static CompileOptions translate(const LuxOptions *options) {
    if (!options) return (CompileOptions){.needs_nux = true, .optimize = true, .brief_map = true};
    return (CompileOptions){.paths = (const char *const *)options->paths.items,
                            .library = options->library,
                            .needs_nux = !options->allows_nuxr,
                            .optimize = options->optimize,
                            .brief_map = true};
}

static LuxRange range_between(ProblemPlace start, ProblemPlace end) {
    return (LuxRange){start.line, start.column, end.line, end.column};
}

static LuxProgram *wrap(Compilation *compilation) {
    static const LuxSeverity severities[] = {
        [SEVERITY_ERROR] = LUX_ERROR, [SEVERITY_WARNING] = LUX_WARNING, [SEVERITY_HINT] = LUX_HINT};
    LuxProgram *program = mem_zeroed(1, sizeof *program);
    program->compilation = compilation;
    VEC_EACH (problem, &compilation->problems.list) {
        vec_push(&program->diagnostics,
                 (LuxDiagnostic){severities[problem->severity], problem->code, problem->message,
                                 problem->path, range_between(problem->start, problem->end)});
    }
    problems_render(&compilation->problems, SEVERITY_WARNING, &program->report);
    return program;
}

LuxProgram *lux_compile(const char *source, size_t length, const char *path, const LuxOptions *options) {
    CompileOptions settings = translate(options);
    return wrap(compile_text((Text){length ? source : "", length}, path ? path : "<string>", &settings));
}

LuxProgram *lux_compile_file(const char *path, const LuxOptions *options) {
    CompileOptions settings = translate(options);
    return wrap(compile_file(path, &settings));
}

void lux_program_free(LuxProgram *program) {
    if (!program) return;
    vec_free(&program->diagnostics);
    buffer_free(&program->report);
    compilation_free(program->compilation);
    free(program);
}

const uint8_t *lux_image(const LuxProgram *program, size_t *size) {
    if (size) *size = program->compilation->image.length;
    return (const uint8_t *)program->compilation->image.data;
}

bool lux_image_is_nuxr(const LuxProgram *program) {
    return program->compilation->status == COMPILE_OK &&
           strcmp(program->compilation->map->machine, "nuxr") == 0;
}

size_t lux_diagnostic_count(const LuxProgram *program) {
    return program->diagnostics.count;
}

const LuxDiagnostic *lux_diagnostic(const LuxProgram *program, size_t index) {
    return index < program->diagnostics.count ? &program->diagnostics.items[index] : NULL;
}

const char *lux_report(const LuxProgram *program) {
    return buffer_string(&program->report);
}

bool lux_locate(const LuxProgram *program, uint32_t address, const char **path, LuxRange *range,
                const char **word) {
    const SourceMap *map = program->compilation->map;
    const MapEntry *entry = map ? source_map_entry_at(map, address) : NULL;
    if (!entry || entry->span.line == 0 || entry->kind == MAP_DATA) return false;
    MapSpan span = entry->span;
    const LineIndex *lines = &program->compilation->lines.items[span.file];
    if (path) *path = map->files[span.file].path;
    if (word) *word = map->symbols[entry->symbol].name;
    if (range)
        *range = range_between(problem_place(lines, span.byte_offset),
                               problem_place(lines, span.byte_offset + span.byte_length));
    return true;
}
