// A target gets its sources from the loader that it is given, so they need not be on a disk.
#include <criterion/criterion.h>

#include "server/debug/target/load.h"

typedef struct {
    const char *path, *text;
} HeldFile;

// The context is an array that ends with a NULL path.
static const HeldFile *find(void *context, const char *path) {
    const HeldFile *file = context;
    while (file->path && strcmp(file->path, path) != 0) file++;
    return file->path ? file : NULL;
}

static FileResult read_held(void *context, const char *path, Buffer *text, TextFormat *format) {
    const HeldFile *file = find(context, path);
    if (!file) return (FileResult){FILE_MISSING, "no such file or directory"};
    cr_assert(decode_text(text_of(file->text), text, format));
    return (FileResult){.status = FILE_OK};
}

static FileMetadata held_metadata(void *context, const char *path) {
    const HeldFile *file = find(context, path);
    return file ? (FileMetadata){.stamp = (uintptr_t)file->text, .size = strlen(file->text)}
                : (FileMetadata){0};
}

// The first file is the program, which includes the second.
static void check_loading(HeldFile *files) {
    Loader loader = LOADER_NONE;
    loader.context = files;
    loader.read_text = read_held;
    loader.metadata = held_metadata;
    Problems problems = {0};
    Machine *machine;
    TargetOptions options = {.loader = &loader, .program = files[0].path, .root_folder = "/held"};
    Target *target = target_load(&options, &problems, &machine);
    cr_assert_not_null(target, "%s", problems_first_error(&problems)->message);

    uint32_t included = target_find_source(target, files[1].path);
    cr_assert_eq(included, 1);
    cr_assert_str_eq(buffer_string(&target->sources.items[included].text), files[1].text);
    cr_assert_not(target_refresh_source(target, included));
    files[1].text = "changed";
    cr_assert(target_refresh_source(target, included));
    cr_assert(text_is(revision_text(target->sources.items[included].revision), "changed"));

    machine_free(machine);
    target_free(target);
    problems_free(&problems);
}

Test(load, lux_comes_from_the_loader) {
    check_loading((HeldFile[]){
        {"/held/main.lux", "INCLUDE \"more.lux\"\nseven ."}, {"/held/more.lux", "@seven 7 ;"}, {0}});
}

Test(load, assembly_comes_from_the_loader) {
    check_loading((HeldFile[]){
        {"/held/main.vml", "include \"more.vml\"\n"}, {"/held/more.vml", "method main { 7 }"}, {0}});
}
