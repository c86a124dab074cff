#include "server/debug/target/load.h"

#include "base/os/path.h"
#include "server/debug/target/listing_map.h"
#include "vm/machine/screen_size.h"
#include "vm/map/map_json.h"

typedef struct {
    const TargetOptions *options;
    CompileOptions compile;
    Problems *problems;
    Target *target;
    Machine *machine;
} TargetLoading;

static void report(TargetLoading *loading, Severity severity, const char *format, ...) PRINTF_LIKE(3);

static void report(TargetLoading *loading, Severity severity, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = mem_vprintf(format, arguments);
    va_end(arguments);
    problems_add(loading->problems,
                 (Report){.path = loading->options->program, .severity = severity, .message = message});
    free(message);
}

static void add_source(Target *target, SourceKind kind, const char *path, Text text) {
    TargetSource source = {
        .kind = kind, .path = mem_string(path), .identity = loader_identity(target->loader, path)};
    buffer_add_text(&source.text, text);
    vec_push(&target->sources, source);
}

static bool start_machine(TargetLoading *loading, const MachineType *type, const void *image, size_t size,
                          ScreenSize screen) {
    MachineMessage reason;
    MachineOptions options = {.stack_size = loading->options->stack_size,
                              .screen_width = screen.width,
                              .screen_height = screen.height};
    loading->target->type = type;
    loading->machine = machine_new(type, image, size, &options, &reason);
    if (!loading->machine) report(loading, SEVERITY_ERROR, "%s", reason.text);
    return loading->machine != NULL;
}

// ---- LUX

static void load_lux(TargetLoading *loading) {
    Compilation *compiled = compile_file(loading->options->program, &loading->compile);
    problems_free(loading->problems);
    *loading->problems = compiled->problems;
    compiled->problems = (Problems){0};
    if (compiled->status == COMPILE_OK &&
        start_machine(loading, compilation_machine(compiled), compiled->image.data, compiled->image.length,
                      screen_size_of_source(buffer_text(&compiled->sources.items[0])))) {
        Target *target = loading->target;
        target->map = compiled->map;
        compiled->map = NULL;
        for (uint32_t i = 0; i < target->map->file_count; i++)
            add_source(target, SOURCE_FILE, target->map->files[i].path,
                       buffer_text(&compiled->sources.items[i]));
    }
    compilation_free(compiled);
}

// ---- Images

static void map_to_listing(TargetLoading *loading) {
    char *path = mem_printf("%s.listing", loading->options->program);
    Buffer listing = {0};
    loading->target->map = listing_map_new(loading->machine, path, &listing);
    add_source(loading->target, SOURCE_LISTING, path, buffer_text(&listing));
    free(path);
    buffer_free(&listing);
}

// Lines from a stale map would point at the wrong words, which is worse than no source at all.
static bool read_mapped_sources(TargetLoading *loading) {
    Target *target = loading->target;
    bool fits = true;
    for (uint32_t i = 0; fits && i < target->map->file_count; i++) {
        const char *path = target->map->files[i].path;
        Buffer text = {0};
        TextFormat format;
        bool is_read = loader_read(target->loader, path, &text, &format).status == FILE_OK;
        fits = is_read && source_map_fits_source(target->map, i, buffer_string(&text), text.length);
        if (fits)
            add_source(target, SOURCE_FILE, path, buffer_text(&text));
        else
            report(loading, SEVERITY_WARNING, "its source %s %s, so the listing is shown instead", path,
                   is_read ? "has changed since it was compiled" : "cannot be read");
        buffer_free(&text);
    }
    return fits;
}

static void map_image(TargetLoading *loading, const Program *program) {
    Target *target = loading->target;
    MapStatus status = source_map_load_beside(target->loader, loading->options->program, program->image,
                                              program->image_size, &target->map);
    if (status == MAP_OK && read_mapped_sources(loading)) {
        if (target->map->is_optimized)
            report(loading, SEVERITY_WARNING,
                   "it is optimised, so steps skip words; launch the source, or compile with -O0");
        return;
    }
    if (status != MAP_OK && status != MAP_MISSING)
        report(loading, SEVERITY_WARNING, "the source map %s, so the listing is shown instead",
               source_map_status_text(status));
    target_forget_sources(target);
    map_to_listing(loading);
}

// ---- The other machines' sources

static void take_program_sources(Target *target, Program *program) {
    target->map = program->map;
    program->map = NULL;
    for (size_t i = 0; i < program->source_count; i++) {
        const ProgramSource *source = &program->sources[i];
        add_source(target, source->is_built_in ? SOURCE_BUILT_IN : SOURCE_FILE, source->path,
                   (Text){source->text, source->length});
    }
}

static void load_image_or_assembly(TargetLoading *loading) {
    const Loader *loader = loading->options->loader;
    const char *path = loading->options->program;
    MachineMessage reason;
    ProgramKind kind;
    bool has_kind = program_kind_of_path(path, loading->options->machine, &kind, &reason);
    Program *program = has_kind ? program_load(loader, kind, path, &reason) : NULL;
    if (!program) {
        report(loading, SEVERITY_ERROR, "%s", reason.text);
        return;
    }
    if (program->error_count > 0) {
        for (size_t i = 0; i < program->error_count; i++)
            problems_add(loading->problems, program_error_report(program, &program->errors[i], path));
    } else if (start_machine(loading, program->kind.type, program->image, program->image_size,
                             screen_size_of_image(loader, path, program->image, program->image_size))) {
        if (program->map)
            take_program_sources(loading->target, program);
        else
            map_image(loading, program);
    }
    program_free(program);
}

// ---- Any file

static bool is_lux(const TargetOptions *options) {
    if (!path_has_extension(options->program, ".lux")) return false;
    const MachineType *named = options->machine ? machine_type_named(options->machine) : NULL;
    return !options->machine || (named && named->runs_lux);
}

// A read of no bytes tells whether the file can be opened, so that every kind of file fails in the same
// words.
static void load_file(TargetLoading *loading) {
    const TargetOptions *options = loading->options;
    Buffer nothing = {0};
    FileResult read = loader_read_bytes(options->loader, options->program, 0, &nothing);
    buffer_free(&nothing);
    if (read.status == FILE_MISSING || read.status == FILE_FAILED)
        problems_add_unreadable(loading->problems, options->program, read);
    else if (is_lux(options))
        load_lux(loading);
    else
        load_image_or_assembly(loading);
}

Target *target_load(const TargetOptions *options, Problems *problems, Machine **machine) {
    Target *target = mem_zeroed(1, sizeof *target);
    target->loader = options->loader;
    TargetLoading loading = {.options = options, .problems = problems, .target = target};
    loading.compile = (CompileOptions){.loader = options->loader,
                                       .paths = options->module_paths,
                                       .root_folder = options->root_folder,
                                       .dialect = options->dialect,
                                       .runs_includer = true,
                                       .needs_code = true};
    load_file(&loading);
    *machine = loading.machine;
    if (!loading.machine) {
        target_free(target);
        return NULL;
    }
    bool runs_image_only = target->type->is_image_read_only;
    target->code_start = runs_image_only ? machine_image_start(loading.machine) : 0;
    target->code_end = runs_image_only ? machine_image_end(loading.machine)
                                       : machine_memory_size(loading.machine, MACHINE_CODE_SPACE);
    target->name = mem_string(path_name(is_lux(options) ? target->sources.items[0].path : options->program));
    target->has_words = source_map_has_words(target->map);
    block_groups_add(target->map, &target->block_groups);
    loading.compile.dialect = dialect_for_machine(target->type->name);
    target->snippets =
        session_new(target->has_words && target->type->runs_lux ? target->map : NULL, &loading.compile);
    return target;
}
