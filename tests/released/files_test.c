// The files in files/ were written with release 0.1.0, and must open in every later one. Never make them
// again.
#include "tests/cli/outcome.h"

#define FILES LUX_SOURCE_DIR "/tests/released/files/"
#define REPORT "42\n3 2 1 ****é\n"

static Scratch scratch;

static void set_up(void) {
    scratch = scratch_new();
}

static void tear_down(void) {
    scratch_remove(&scratch);
}

TestSuite(released, .init = set_up, .fini = tear_down);

static Outcome nux(const char *option, const char *file) {
    return RUN(&scratch, NULL, "nux", option, arena_printf(&scratch.arena, FILES "%s", file));
}

Test(released, a_source_finds_its_modules_through_lux_json) {
    const char *source = FILES "report.lux";
    expect(LUXC("--run", "--strict", source), 0, REPORT, NULL);
}

Test(released, a_source_finds_a_bundled_module) {
    const char *source = FILES "bundled.lux";
    expect(LUXC("--run", "--strict", source), 0, "6\n", NULL);
}

Test(released, an_image_runs) {
    expect(nux("--", "report.bin"), 0, REPORT, NULL);
}

Test(released, a_map_names_words_and_lines) {
    Outcome profile = nux("--profile", "report.bin");
    cr_expect(strstr(profile.out, "109   49.5%  tree"), "%s", profile.out);
    expect(nux("--", "fault.bin"), 1, "", "shapes.lux:3:21: error: division by zero");
}

Test(released, the_other_machines_files_run) {
    static const char *const CASES[][3] = {
        {"--", "letters.mux", "OK\n"},
        {"--", "letters.dec", "OK\n"},
        {"--stack", "sum.nb", "ba 13\n"},
        {"--stack", "sum.n", "ba 13\n"},
        {"--", "recursion.vml", "120\n2432902008176640000\n"},
        {"--machine=vml", "recursion.hex", "120\n2432902008176640000\n"},
        {"--", "factorial.cha", "pc=56 mem=1 stack=[2432902008176640000]\n"},
        {"--", "factorial.chb", "pc=56 mem=1 stack=[2432902008176640000]\n"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect(nux(CASES[i][0], arena_printf(&scratch.arena, "machines/%s", CASES[i][1])), 0, CASES[i][2],
               NULL);
}
