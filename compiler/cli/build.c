// build.c: compiles one program, then writes, lists or runs it.
#include "base/os/path.h"
#include "compiler/cli/luxc.h"
#include "vm/map/map_json.h"

static bool is_a_source(const Compilation *program, const char *path) {
    char *output = path_identity(path);
    bool is_same = false;
    for (uint32_t i = 0; i < program->map->file_count && !is_same; i++) {
        char *source = path_identity(program->map->files[i].path);
        is_same = strcmp(source, output) == 0;
        free(source);
    }
    free(output);
    return is_same;
}

static bool write_output(const Compilation *program, const char *path, Text bytes) {
    if (strcmp(path, "-") == 0) return fwrite(bytes.data, 1, bytes.length, stdout) == bytes.length;
    FileResult result = {FILE_FAILED, "it is a source of the program"};
    if (!is_a_source(program, path)) result = file_write(path, bytes);
    if (result.status != FILE_OK) cli_error(PROGRAM, "cannot write %s: %s", path, result.reason);
    return result.status == FILE_OK;
}

static bool write_map(const Compilation *program, const char *path) {
    char *real_path = path_identity(path);
    char *folder = path_folder(real_path);
    char *json = source_map_to_json(program->map, folder);
    bool is_written = write_output(program, path, text_of(json));
    free(json);
    free(folder);
    free(real_path);
    return is_written;
}

// The map goes first, since it is the larger, and is put back as it was if the image cannot follow it.
static bool write_map_and_image(const Compilation *program, const char *image_path) {
    char *map_path = mem_printf("%s.map", image_path);
    Buffer old_map = {0};
    FileStatus old_status = file_read(map_path, MAX_MAP_BYTES, &old_map).status;
    bool is_written = write_map(program, map_path);
    if (is_written && !write_output(program, image_path, buffer_text(&program->image))) {
        is_written = false;
        if (old_status == FILE_OK) file_write(map_path, buffer_text(&old_map));
        if (old_status == FILE_MISSING) file_remove(map_path);
    }
    buffer_free(&old_map);
    free(map_path);
    return is_written;
}

static int write_image(const LuxcRequest *request, const Compilation *program) {
    char *path =
        request->output ? mem_string(request->output) : path_with_extension(request->inputs.items[0], ".bin");
    bool is_written = request->writes_map ? write_map_and_image(program, path)
                                          : write_output(program, path, buffer_text(&program->image));
    if (is_written && strcmp(path, "-") != 0) printf("Compiled: %s\n", path);
    free(path);
    return is_written ? EXIT_OK : EXIT_USAGE;
}

static int write_listing(const LuxcRequest *request, const Compilation *program) {
    Buffer listing = {0};
    listing_render(program, &listing);
    bool is_written = write_output(program, request->output ? request->output : "-", buffer_text(&listing));
    buffer_free(&listing);
    return is_written ? EXIT_OK : EXIT_USAGE;
}

static void name_includer(const char *given, const Compilation *program) {
    char *library = path_identity(given), *root = path_identity(program->map->files[0].path);
    if (program->map->files[0].path[0] == '/' && strcmp(library, root) != 0) {
        char *shown = path_for_display(program->map->files[0].path);
        bool imports = !dialect_rules(program->dialect)->joins_by_include;
        cli_error(PROGRAM, "%s is a %s, so this is %s, which %s it", given, imports ? "module" : "library",
                  shown, imports ? "imports" : "includes");
        free(shown);
    }
    free(library);
    free(root);
}

int luxc_build(const LuxcRequest *request) {
    CompileOptions options = request->options;
    options.needs_code = options.runs_includer && request->mode == MODE_RUN;
    Compilation *program = compile_file(request->inputs.items[0], &options);
    int status = program->status == COMPILE_UNREADABLE ? EXIT_USAGE : EXIT_PROGRAM_ERROR;
    if (show_problems(request, &program->problems, SEVERITY_WARNING)) {
        if (request->options.runs_includer) name_includer(request->inputs.items[0], program);
        status = request->mode == MODE_RUN    ? luxc_run(request, program)
                 : request->mode == MODE_LIST ? write_listing(request, program)
                                              : write_image(request, program);
    }
    compilation_free(program);
    return status;
}
