#include "vm/cli/launch.h"

#include "base/os/path.h"

static FileResult read_inside(const Runner *runner, const char *name, Buffer *bytes) {
    MachineMessage refusal;
    DiskRequest request = {.operation = DISK_READ, .path = name, .length = (size_t)MAX_SOURCE_BYTES + 1};
    int64_t length = sandbox_use_disk(runner->sandbox, &request, bytes, &refusal);
    if (length > MAX_SOURCE_BYTES) return file_too_large(MAX_SOURCE_BYTES);
    if (length != DISK_FAILED) return (FileResult){.status = FILE_OK};
    if (!refusal.text[0]) return (FileResult){FILE_MISSING, "it is missing, or is no file that can be read"};
    // The caller names the file, so the brackets in which the refusal does so are left out.
    FileResult result = {.status = FILE_FAILED};
    snprintf(result.reason, sizeof result.reason, "%.*s", (int)strcspn(refusal.text, "(") - 1, refusal.text);
    return result;
}

static FileResult read_text_inside(const Runner *runner, const char *name, Buffer *text, TextFormat *format) {
    Buffer bytes = {0};
    FileResult result = read_inside(runner, name, &bytes);
    if (result.status == FILE_OK && !decode_text(buffer_text(&bytes), text, format))
        result = (FileResult){FILE_BINARY, "it is not text"};
    buffer_free(&bytes);
    return result;
}

FileResult launch_read_text(const Runner *runner, const char *path, Buffer *text, TextFormat *format) {
    char *folder = path_identity(runner->options->allowed_folder);
    const char *name = path_below(folder, path);
    free(folder);
    if (!name) return (FileResult){FILE_FAILED, "it lies outside the folder given with --allow-files"};
    return read_text_inside(runner, name, text, format);
}

// An image's map could name any file, so only the source beside it is asked.
static ScreenSize size_of(const Runner *runner, const char *name) {
    Buffer text = {0};
    TextFormat format;
    char *source = path_has_extension(name, ".lux") ? mem_string(name) : path_with_extension(name, ".lux");
    read_text_inside(runner, source, &text, &format);
    ScreenSize size = screen_size_of_source(buffer_text(&text));
    free(source);
    buffer_free(&text);
    return size;
}

static const char *name_asked_for(const Runner *runner) {
    bool has_ended = runner->state == RUNNER_HALTED || runner->state == RUNNER_FAULTED;
    if (!has_ended || runner->options->frames || runner->screen.is_asked_to_stop || runner->screen.is_stopped)
        return NULL;
    const MachineScreen *screen = machine_screen(runner->machine);
    return screen && screen->launch_path[0] ? screen->launch_path : NULL;
}

bool launch_next(Runner *runner, NextProgram *launch, int *status) {
    free(launch->path);
    buffer_free(&launch->bytes);
    *launch = (NextProgram){0};
    const char *name = name_asked_for(runner);
    if (!name) return false;
    // Should the new program not start, the old one must not be asked again.
    runner->state = RUNNER_RUNNING;

    launch->is_source = path_has_extension(name, ".lux");
    FileResult read = {FILE_FAILED, "it is neither a .lux nor a .bin"};
    if (launch->is_source || path_has_extension(name, ".bin"))
        read = read_inside(runner, name, &launch->bytes);
    if (read.status != FILE_OK) {
        runner_report(runner, "cannot launch %s: %s", name, read.reason);
        buffer_free(&launch->bytes);
        *status = EXIT_USAGE;
        return false;
    }
    launch->path = path_join(runner->options->allowed_folder, name);
    launch->size = size_of(runner, name);
    return true;
}

Program *launch_build_image(const NextProgram *launch) {
    ProgramKind kind;
    MachineMessage reason;
    program_kind_of_path(launch->path, NULL, &kind, &reason);
    return program_build(kind, launch->path, launch->bytes.data, launch->bytes.length, &LOADER_NONE);
}
