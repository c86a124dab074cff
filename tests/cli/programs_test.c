// Which files luxc takes to make a program, and by which names.
#include "tests/cli/outcome.h"

Test(luxc_programs, a_library_with_no_sign_takes_the_dialect_of_a_program_nearby) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "lib/pair.lux", "@both OVER OVER ;");
    scratch_write(&scratch, "lib/setup.lux", "1 2 OVER . . .");
    scratch_write(&scratch, "lib/text.lux", "@text \"abc\" ;");
    expect(LUXC("--check", "lib/pair.lux"), 1, "", "unknown-word");
    scratch_write(&scratch, "main.lux",
                  "INCLUDE \"lib/pair.lux\" INCLUDE \"lib/setup.lux\" INCLUDE \"lib/text.lux\" text both");
    expect(LUXC("--check", "lib"), 0, "", NULL);
    expect(LUXC("--check", "lib/pair.lux"), 0, "", NULL);
    expect(LUXC("--check", "lib/setup.lux"), 0, "", NULL);
    // As 300K it has no error either, but leaves three characters in place of an address.
    expect(LUXC("--effects", "lib/text.lux"), 0, "text ( -- n )\n", NULL);
    scratch_remove(&scratch);
}

Test(luxc_programs, a_module_goes_by_the_path_that_it_is_imported_by) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "main.lux", "IMPORT GEO 3 GEO::square .");
    scratch_write(&scratch, "geo.lux", "MODULE GEO @square dup * ;");
    scratch_write(&scratch, "attic/lux.json", "{\"dialect\": \"current\"}");
    SHELL("ln -s ../geo.lux attic/old.lux");
    expect(LUXC("--check", "."), 0, "", NULL);
    SHELL("rm attic/old.lux && mv geo.lux attic/old.lux && ln -s attic/old.lux geo.lux && echo > lux.json");
    expect(LUXC("--check", "."), 0, "", NULL);
    scratch_remove(&scratch);
}

Test(luxc_programs, a_broken_lux_json_is_reported_once_and_alone) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "lux.json", "{\"paths\": [\"lib\"");
    scratch_write(&scratch, "main.lux", "IMPORT FAR IMPORT NEAR FAR::one NEAR::one . .");
    scratch_write(&scratch, "near.lux", "MODULE NEAR @one oops ;");
    scratch_write(&scratch, "lib/far.lux", "MODULE FAR @one 1 ;");
    const Outcome outcomes[] = {LUXC("--check", "."), LUXC("main.lux")};
    for (size_t i = 0; i < COUNT_OF(outcomes); i++) {
        expect(outcomes[i], 1, "", "bad-config");
        cr_expect_null(strstr(strstr(outcomes[i].err, "error:") + 1, "error:"), "%s", outcomes[i].err);
    }
    scratch_remove(&scratch);
}
