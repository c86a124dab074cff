// Runs the programs in cases/MACHINE/ through `nux`. Beside a source NAME.EXT there may be:
// NAME.in (its input), .out (its output), .stack (what --stack prints), .err (its fault), .hex and .dec (its
// image).
#include "base/os/folder.h"
#include "base/os/path.h"
#include "tests/machines/rig.h"
#include "tests/support/process.h"

typedef struct {
    Scratch scratch;
    const char *machine, *source;
} Case;

static const char *companion(Case *test, const char *extension) {
    char *path = path_with_extension(test->source, extension);
    const char *text = scratch_read(&test->scratch, path).data;
    free(path);
    return text;
}

static void expect_run(Case *test, const char *file) {
    const char *stack = companion(test, ".stack"), *fault = companion(test, ".err");
    const char *expected = stack ? stack : companion(test, ".out");
    Outcome run = RUN(&test->scratch, companion(test, ".in"), "nux", "--machine", test->machine,
                      "--allow-files", ".", file, stack ? "--stack" : NULL);
    cr_expect_str_eq(run.out, expected ? expected : "", "%s as %s printed %s", test->source, file, run.out);
    cr_expect_eq(run.status, fault ? 1 : 0, "%s: %s", test->source, run.err);
    if (fault)
        cr_expect(strstr(run.err, arena_string(&test->scratch.arena, text_trim(text_of(fault)))), "%s",
                  run.err);
}

static void expect_image(Case *test, const char *file, const Program *built) {
    ProgramKind kind;
    cr_assert(program_kind_of_path(file, test->machine, &kind, NULL));
    Program *read = program_load(&LOADER_DISK, kind, file, NULL);
    cr_assert_not_null(read);
    cr_expect(read->image_size == built->image_size &&
                  memcmp(read->image, built->image, built->image_size) == 0,
              "%s differs from %s", file, test->source);
    program_free(read);
}

static void check_case(Case *test, ProgramKind kind) {
    Scratch *scratch = &test->scratch;
    Program *built = program_load(&LOADER_DISK, kind, test->source, NULL);
    expect_run(test, test->source);
    static const char *const IMAGES[] = {".hex", ".dec"};
    for (size_t i = 0; i < COUNT_OF(IMAGES); i++) {
        char *path = path_with_extension(test->source, IMAGES[i]);
        if (companion(test, IMAGES[i])) expect_image(test, path, built);
        free(path);
    }
    cr_expect_eq(RUN(scratch, NULL, "nux", test->source, "-o", "image.bin").status, 0);
    expect_run(test, "image.bin");
    if (companion(test, ".dec"))
        cr_expect_str_eq(scratch_read(scratch, "image.bin").data, companion(test, ".dec"));
    Outcome listing = RUN(scratch, NULL, "nux", "--disassemble", test->source);
    expect_image(test, scratch_write(scratch, "listing.s", listing.out), built);
    program_free(built);
}

static size_t check_cases(const char *machine) {
    Case test = {scratch_new(), machine, NULL};
    const char *folder =
        arena_printf(&test.scratch.arena, "%s/tests/machines/cases/%s", LUX_SOURCE_DIR, machine);
    StringList names = {0};
    cr_assert(folder_list(folder, &names));
    size_t count = 0;
    VEC_EACH (name, &names) {
        ProgramKind kind;
        test.source = arena_printf(&test.scratch.arena, "%s/%s", folder, *name);
        if (!program_kind_of_path(test.source, NULL, &kind, NULL) || !kind.format->is_source) continue;
        check_case(&test, kind);
        count++;
    }
    string_list_free(&names);
    scratch_remove(&test.scratch);
    return count;
}

Test(cases, muxleq) {
    cr_expect_geq(check_cases("muxleq"), 9);
}

Test(cases, neu) {
    cr_expect_geq(check_cases("neu"), 12);
}

Test(cases, vml) {
    cr_expect_geq(check_cases("vml"), 12);
}

Test(cases, chaneque) {
    cr_expect_geq(check_cases("chaneque"), 11);
}
