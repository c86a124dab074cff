#include "tests/support/scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/file.h"
#include "base/os/path.h"

static const char *keep(Scratch *scratch, char *string) {
    const char *kept = arena_string(&scratch->arena, text_of(string));
    free(string);
    return kept;
}

Scratch scratch_new(void) {
    Scratch scratch = {0};
    const char *parent = getenv("TMPDIR");
    char *pattern = arena_printf(&scratch.arena, "%s/lux-test-XXXXXX", parent && *parent ? parent : "/tmp");
    if (!mkdtemp(pattern)) abort();
    scratch.folder = keep(&scratch, path_identity(pattern));
    return scratch;
}

const char *scratch_path(Scratch *scratch, const char *name) {
    return keep(scratch, path_join(scratch->folder, name));
}

const char *scratch_write(Scratch *scratch, const char *name, const char *content) {
    return scratch_write_bytes(scratch, name, text_of(content));
}

const char *scratch_write_bytes(Scratch *scratch, const char *name, Text bytes) {
    for (const char *slash = name; (slash = strchr(slash, '/')); slash++)
        mkdir(arena_printf(&scratch->arena, "%s/%.*s", scratch->folder, (int)(slash - name), name), 0777);
    const char *path = scratch_path(scratch, name);
    if (file_write(path, bytes).status != FILE_OK) abort();
    return path;
}

Text scratch_read(Scratch *scratch, const char *name) {
    Buffer bytes = {0};
    Text text = {0};
    if (file_read(scratch_path(scratch, name), MAX_SOURCE_BYTES, &bytes).status == FILE_OK)
        text = (Text){arena_string(&scratch->arena, buffer_text(&bytes)), bytes.length};
    buffer_free(&bytes);
    return text;
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place) {
    (void)info, (void)kind, (void)place;
    return remove(path);
}

void scratch_remove(Scratch *scratch) {
    nftw(scratch->folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    arena_free(&scratch->arena);
}
