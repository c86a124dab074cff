#include "server/debug/target.h"

#include "base/os/path.h"
#include "compiler/project/loader.h"
#include "server/debug/listing_map.h"
#include "vm/machine/screen_size.h"
#include "vm/map/map_json.h"

typedef struct {
    const TargetOptions *options;
    CompileOptions compile;
    Problems *problems;
    Target *target;
    Machine *machine;
} Loading;

static void report(Loading *loading, Severity severity, const char *format, ...) PRINTF_LIKE(3);

static void report(Loading *loading, Severity severity, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = mem_vprintf(format, arguments);
    va_end(arguments);
    problems_add(loading->problems,
                 (Report){.path = loading->options->program, .severity = severity, .message = message});
    free(message);
}

static void add_source(Target *target, SourceKind kind, const char *path, Text text) {
    Source source = {.kind = kind, .path = mem_string(path), .identity = path_identity(path)};
    buffer_add_text(&source.text, text);
    vec_push(&target->sources, source);
}

static void free_sources(Target *target) {
    VEC_EACH (source, &target->sources) {
        free(source->path);
        free(source->identity);
        revision_free(source->revision);
        buffer_free(&source->text);
    }
    vec_free(&target->sources);
    source_map_free(target->map);
    target->map = NULL;
}

static bool start_machine(Loading *loading, const MachineType *type, const void *image, size_t size,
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

static void load_lux(Loading *loading) {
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

static void map_to_listing(Loading *loading) {
    char *path = mem_printf("%s.listing", loading->options->program);
    Buffer listing = {0};
    loading->target->map = listing_map_new(loading->machine, path, &listing);
    add_source(loading->target, SOURCE_LISTING, path, buffer_text(&listing));
    free(path);
    buffer_free(&listing);
}

// Lines from a stale map would point at the wrong words, which is worse than no source at all.
static bool read_mapped_sources(Loading *loading) {
    Target *target = loading->target;
    bool fits = true;
    for (uint32_t i = 0; fits && i < target->map->file_count; i++) {
        const char *path = target->map->files[i].path;
        Buffer text = {0};
        TextFormat format;
        bool is_read = file_read_text(path, &text, &format).status == FILE_OK;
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

static void map_image(Loading *loading, const Program *program) {
    Target *target = loading->target;
    MapStatus status =
        source_map_load_beside(loading->options->program, program->image, program->image_size, &target->map);
    if (status == MAP_OK && read_mapped_sources(loading)) {
        if (target->map->is_optimized)
            report(loading, SEVERITY_WARNING,
                   "it is optimised, so steps skip words; launch the source, or compile with -O0");
        return;
    }
    if (status != MAP_OK && status != MAP_MISSING)
        report(loading, SEVERITY_WARNING, "the source map %s, so the listing is shown instead",
               source_map_status_text(status));
    free_sources(target);
    map_to_listing(loading);
}

// ---- The other machines' sources

static void add_program_errors(Loading *loading, const Program *program) {
    LineIndex *lines = mem_zeroed(program->source_count + 1, sizeof *lines);
    for (size_t i = 0; i < program->source_count; i++)
        line_index_build(&lines[i], (Text){program->sources[i].text, program->sources[i].length});
    for (size_t i = 0; i < program->error_count; i++) {
        const ProgramError *error = &program->errors[i];
        Report found = {.path = loading->options->program, .message = error->message, .code = error->code};
        if (error->is_located) {
            found.path = program->sources[error->source].path;
            found.lines = &lines[error->source];
            found.span = (Span){error->start, error->end};
        }
        problems_add(loading->problems, found);
    }
    for (size_t i = 0; i < program->source_count; i++) line_index_free(&lines[i]);
    free(lines);
}

static void take_program_sources(Target *target, Program *program) {
    target->map = program->map;
    program->map = NULL;
    for (size_t i = 0; i < program->source_count; i++) {
        const ProgramSource *source = &program->sources[i];
        add_source(target, source->is_built_in ? SOURCE_BUILT_IN : SOURCE_FILE, source->path,
                   (Text){source->text, source->length});
    }
}

static void load_program(Loading *loading) {
    const char *path = loading->options->program;
    ProgramKind kind;
    MachineMessage reason;
    Program *program = NULL;
    if (program_kind_of_path(path, loading->options->machine, &kind, &reason))
        program = program_load(kind, path, &reason);
    if (!program) {
        report(loading, SEVERITY_ERROR, "%s", reason.text);
        return;
    }
    if (program->error_count > 0) {
        add_program_errors(loading, program);
    } else if (start_machine(loading, program->kind.type, program->image, program->image_size,
                             screen_size_of_image(path, program->image, program->image_size))) {
        if (program->map)
            take_program_sources(loading->target, program);
        else
            map_image(loading, program);
    }
    program_free(program);
}

// ---- The whole

static bool map_has_words(const SourceMap *map) {
    for (uint32_t i = 0; i < map->symbol_count; i++)
        if (map->symbols[i].kind == MAP_MAIN || map->symbols[i].kind == MAP_WORD) return true;
    return false;
}

static bool is_lux(const TargetOptions *options) {
    if (!path_has_extension(options->program, ".lux")) return false;
    const MachineType *named = options->machine ? machine_type_named(options->machine) : NULL;
    return !options->machine || (named && named->runs_lux);
}

// The loaders would read a pipe, as a command may, and so could wait for ever.
static bool is_readable(const char *path, Problems *problems) {
    Buffer nothing = {0};
    FileResult probe = file_read(path, 0, &nothing);
    buffer_free(&nothing);
    if (probe.status != FILE_MISSING && probe.status != FILE_FAILED) return true;
    problems_add_unreadable(problems, path, probe);
    return false;
}

Target *target_load(const TargetOptions *options, Problems *problems, Machine **machine) {
    Target *target = mem_zeroed(1, sizeof *target);
    Loading loading = {.options = options, .problems = problems, .target = target};
    loading.compile = (CompileOptions){.paths = options->module_paths,
                                       .root_folder = options->root_folder,
                                       .dialect = options->dialect,
                                       .runs_includer = true,
                                       .needs_code = true};
    if (is_readable(options->program, problems)) (is_lux(options) ? load_lux : load_program)(&loading);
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
    target->has_words = map_has_words(target->map);
    block_groups_add(target->map, &target->block_groups);
    loading.compile.dialect = dialect_for_machine(target->type->name);
    target->snippets =
        session_new(target->has_words && target->type->runs_lux ? target->map : NULL, &loading.compile);
    return target;
}

void target_free(Target *target) {
    if (!target) return;
    session_free(target->snippets);
    VEC_EACH (typed, &target->typed_literals) free(typed->quotation);
    vec_free(&target->typed_literals);
    vec_free(&target->pinned_depths);
    block_groups_free(&target->block_groups);
    free_sources(target);
    free(target->name);
    free(target);
}

uint32_t target_find_source(const Target *target, const char *path) {
    char *identity = path_identity(path);
    uint32_t found = MAP_NONE;
    for (uint32_t i = 0; i < target->sources.count && found == MAP_NONE; i++) {
        const Source *source = &target->sources.items[i];
        if (strcmp(source->path, path) == 0 || strcmp(source->identity, identity) == 0) found = i;
    }
    free(identity);
    return found;
}

bool target_refresh_source(Target *target, uint32_t index) {
    Source *source = &target->sources.items[index];
    if (source->kind != SOURCE_FILE && source->kind != SOURCE_CHANGED) return false;
    uint64_t stamp = file_metadata(source->path).stamp;
    if (stamp != 0 && stamp == source->stamp) return false;
    source->stamp = stamp;

    Buffer text = {0};
    TextFormat format;
    bool is_read = file_read_text(source->path, &text, &format).status == FILE_OK;
    bool is_same = is_read && text_equal(buffer_text(&text), buffer_text(&source->text));
    revision_free(source->revision);
    source->revision =
        is_same ? NULL : revision_new(buffer_text(&source->text), is_read ? buffer_text(&text) : text_of(""));
    buffer_free(&text);
    SourceKind before = source->kind;
    source->kind = is_same ? SOURCE_FILE : SOURCE_CHANGED;
    return source->kind != before;
}

// Before it was typed, or in a future that has been discarded, the machine does not hold it.
static const TypedLiteral *typed_literal_at(const Target *target, const Machine *machine, uint32_t address) {
    VEC_EACH (typed, &target->typed_literals) {
        if (address - typed->address < typed->size && address < machine_image_end(machine)) return typed;
    }
    return NULL;
}

const char *target_quotation_at(const Target *target, const Machine *machine, int64_t address) {
    if (address < 0 || address >= MAP_NONE) return NULL;
    const MapSymbol *symbol = source_map_symbol_at(target->map, (uint32_t)address);
    if (symbol) return symbol->kind == MAP_QUOTATION ? symbol->text : NULL;
    const TypedLiteral *typed = typed_literal_at(target, machine, (uint32_t)address);
    return typed ? typed->quotation : NULL;
}

static bool is_string(const MapEntry *entry) {
    return entry && entry->kind == MAP_DATA && entry->span.line != 0;
}

bool target_has_string_at(const Target *target, const Machine *machine, uint32_t address) {
    const TypedLiteral *typed = typed_literal_at(target, machine, address);
    return typed ? !typed->quotation : is_string(source_map_entry_at(target->map, address));
}

void target_note_typed_code(Target *target, const Compilation *snippet) {
    // Those at its addresses were typed in a future that has since been discarded.
    while (target->typed_literals.count > 0 && vec_last(&target->typed_literals).address >= snippet->base)
        free(vec_pop(&target->typed_literals).quotation);
    const SourceMap *map = snippet->map;
    for (uint32_t i = 0; i < map->symbol_count; i++) {
        const MapSymbol *symbol = &map->symbols[i];
        if (symbol->kind == MAP_QUOTATION && symbol->text && symbol->address != MAP_NONE &&
            symbol->address >= snippet->base)
            vec_push(&target->typed_literals, (TypedLiteral){symbol->address, 1, mem_string(symbol->text)});
    }
    for (uint32_t i = 0; target->type->has_pointers && i < map->entry_count; i++) {
        const MapEntry *entry = &map->entries[i];
        if (is_string(entry))
            vec_push(&target->typed_literals, (TypedLiteral){entry->address, entry->size, NULL});
    }
}

bool target_is_closer(const Target *target, const MapEntry *entry) {
    return target->has_words && entry->kind == MAP_RETURN && entry->span.byte_length == 1;
}

const MapEntry *target_running_combinator(const Target *target, uint32_t address) {
    const MapEntry *entry = target->map->is_optimized ? NULL : source_map_entry_at(target->map, address);
    bool is_running = entry && entry->kind == MAP_COMBINATOR && !entry->is_tail && entry->address != address;
    return is_running ? entry : NULL;
}
