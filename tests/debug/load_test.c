// A target gets its sources from the loader that it is given, so they need not be on a disk.
#include <criterion/criterion.h>

#include "server/debug/target/load.h"
#include "tests/support/memory_files.h"
#include "tests/support/scratch.h"

// The first file is the program, which includes the second.
static void check_loading(MemoryFile *files) {
    Loader loader = memory_files_loader(files);
    Problems problems = {0};
    Machine *machine;
    TargetOptions options = {.loader = &loader, .program = files[0].path, .root_folder = "/held"};
    Target *target = target_load(&options, &problems, &machine);
    cr_assert_not_null(target, "%s", problems_first_error(&problems)->message);

    uint32_t included = target_find_source(target, files[1].path);
    cr_assert_eq(included, 1);
    cr_assert(text_equal(buffer_text(&target->sources.items[included].text), files[1].bytes));
    cr_assert_not(target_refresh_source(target, included));
    files[1].bytes = text_of("changed");
    cr_assert(target_refresh_source(target, included));
    cr_assert(text_is(revision_text(target->sources.items[included].revision), "changed"));

    machine_free(machine);
    target_free(target);
    problems_free(&problems);
}

Test(load, lux_comes_from_the_loader) {
    check_loading((MemoryFile[]){{"/held/main.lux", text_of("INCLUDE \"more.lux\"\nseven .")},
                                 {"/held/more.lux", text_of("@seven 7 ;")},
                                 {0}});
}

Test(load, assembly_comes_from_the_loader) {
    check_loading((MemoryFile[]){{"/held/main.vml", text_of("include \"more.vml\"\n")},
                                 {"/held/more.vml", text_of("method main { 7 }")},
                                 {0}});
}

Test(load, an_include_that_the_loader_lacks_is_not_taken_from_the_disk) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "more.vml", "method main { 7 }");
    MemoryFile files[] = {{scratch_path(&scratch, "main.vml"), text_of("include \"more.vml\"\n")}, {0}};
    Loader loader = memory_files_loader(files);
    Problems problems = {0};
    Machine *machine;
    cr_assert_null(
        target_load(&(TargetOptions){.loader = &loader, .program = files[0].path}, &problems, &machine));
    cr_expect_str_eq(problems_first_error(&problems)->code, "missing-include");
    problems_free(&problems);
    scratch_remove(&scratch);
}
