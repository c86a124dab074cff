#include "vm/machine/program.h"

#include "vm/machine/build.h"
#include "vm/machine/registry.h"

static Build *start_build(ProgramKind kind, const char *path, const Loader *loader) {
    Build *build = mem_zeroed(1, sizeof *build);
    build->program.kind = kind;
    build->path = path;
    build->loader = loader;
    if (kind.format->is_source) build->program.map = source_map_new(kind.type->name);
    return build;
}

static int compare_errors(const void *left, const void *right) {
    const ProgramError *a = left, *b = right;
    if (a->source != b->source) return a->source < b->source ? -1 : 1;
    return a->start != b->start ? (a->start < b->start ? -1 : 1) : strcmp(a->code, b->code);
}

static Program *finish_build(Build *build) {
    Program *program = &build->program;
    vec_sort(&build->errors, compare_errors);
    program->sources = build->sources.items;
    program->source_count = build->sources.count;
    program->errors = build->errors.items;
    program->error_count = build->errors.count;
    program->image = (const uint8_t *)buffer_string(&build->image);
    program->image_size = program->error_count == 0 ? build->image.length : 0;
    if (program->error_count > 0) {
        VEC_EACH (source, &build->sources)
            line_index_build(&source->lines, (Text){source->text, source->length});
        source_map_free(program->map);
        program->map = NULL;
    }
    if (program->map) source_map_finish(program->map, program->image, program->image_size);
    return program;
}

Program *program_build(ProgramKind kind, const char *path, const char *text, size_t length,
                       const Loader *loader) {
    Build *build = start_build(kind, path, loader);
    if (length > MAX_SOURCE_BYTES) {
        build_file_error(build, "file-too-large", "it is larger than %d MiB", MAX_SOURCE_BYTES >> 20);
        return finish_build(build);
    }
    build->input = (Text){text ? text : "", length};
    if (kind.format->ops->is_text) {
        build_add_source(build, path, build->input, false);
        build->input = (Text){build->sources.items[0].text, build->sources.items[0].length};
    }
    kind.format->ops->read(build);
    return finish_build(build);
}

// `read` is the outcome of reading `bytes`, which this frees.
static Program *build_file(const Loader *loader, ProgramKind kind, const char *path, FileResult read,
                           Buffer *bytes, MachineMessage *reason) {
    Buffer text = {0}, *content = kind.format->ops->is_text ? &text : bytes;
    if (content == &text) read = file_decode(read, bytes, &text, &(TextFormat){0});
    Program *program = NULL;
    if (read.status == FILE_OK) {
        program = program_build(kind, path, content->data, content->length, loader);
    } else if (read.status == FILE_BINARY || read.status == FILE_TOO_LARGE) {
        Build *build = start_build(kind, path, loader);
        build_file_error(build, read.status == FILE_BINARY ? "binary-file" : "file-too-large", "%s",
                         read.reason);
        program = finish_build(build);
    } else {
        machine_refuse(reason, "cannot read %s: %s", path, read.reason);
    }
    buffer_free(content);
    if (!program || registry_check_settled(program->kind, path, reason)) return program;
    program_free(program);
    return NULL;
}

Program *program_load(const Loader *loader, ProgramKind kind, const char *path, MachineMessage *reason) {
    Buffer bytes = {0};
    FileResult read = loader_read_bytes(loader, path, MAX_SOURCE_BYTES, &bytes);
    return build_file(loader, kind, path, read, &bytes, reason);
}

Program *program_load_argument(ProgramKind kind, const char *path, MachineMessage *reason) {
    Buffer bytes = {0};
    FileResult read = file_read_argument(path, MAX_SOURCE_BYTES, &bytes);
    return build_file(&LOADER_DISK, kind, path, read, &bytes, reason);
}

void program_free(Program *program) {
    if (!program) return;
    Build *build = (Build *)program;
    source_map_free(program->map);
    buffer_free(&build->image);
    VEC_EACH (source, &build->sources) line_index_free(&source->lines);
    vec_free(&build->sources);
    vec_free(&build->errors);
    arena_free(&build->arena);
    free(build);
}

Report program_error_report(const Program *program, const ProgramError *error, const char *path) {
    Report report = {
        .path = path, .severity = SEVERITY_ERROR, .message = error->message, .code = error->code};
    if (!error->is_located) return report;
    const ProgramSource *source = &program->sources[error->source];
    if (error->source > 0) report.path = source->path;
    report.lines = &source->lines;
    report.span = (Span){error->start, error->end};
    return report;
}

void program_render_errors(const Program *program, const char *path, bool colour, Buffer *out) {
    for (size_t i = 0; i < program->error_count; i++) {
        Report report = program_error_report(program, &program->errors[i], path);
        report_render(&report, colour, out);
    }
}

void program_encode(const Program *program, const MachineFormat *format, Buffer *out) {
    format->ops->write(program, out);
}
