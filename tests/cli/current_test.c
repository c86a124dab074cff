// luxc on programs in the current dialect.
#include "tests/cli/outcome.h"

Test(luxc_current, writes_an_image_and_a_map_for_nux) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "a.lux", "VERSION 399000\n@half { n } n 0 / ;\n@go half ;\n1 . 8 go\n");
    expect(LUXC("-g", "a.lux"), 0, "Compiled: a.bin\n", "[division-by-zero]");
    cr_expect(text_starts_with(scratch_read(&scratch, "a.bin"), "NUXR"));
    expect(RUN(&scratch, NULL, "nux", "a.bin"), 1, "1", "a.lux:2:17: error: division by zero");
    const char *backtrace = "    half at a.lux:2:17\n    go at a.lux:3:5\n    <main> at a.lux:4:7\n";
    expect(LUXC("--run", "-O0", "a.lux"), 1, "1", backtrace);
    expect(LUXC("--run", "-O1", "a.lux"), 1, "1", backtrace);
    scratch_remove(&scratch);
}

Test(luxc_current, lists_strings_and_cells) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "a.lux", "RESERVE NAME 4 ;\n\"abc\" NAME STOREI\n");
    expect(LUXC("-S", "a.lux"), 0,
           "  ; a.lux, -O1\n"
           "<main>:\n"
           "  6291456  JMP 6291461\n"
           "  ; a.lux:2: \"abc\" NAME STOREI\n"
           "  6291461  PUSH 6291473      ; \"abc\"\n"
           "  6291466  PUSH 10485760     ; NAME\n"
           "  6291471  STOREI            ; STOREI\n"
           "  6291472  HALT\n"
           "\n"
           "<strings>:\n"
           "  6291473  ; 4 bytes: \"abc\"\n"
           "  6291477  ; 3 bytes of padding\n"
           "\n"
           "<cells>:\n"
           "  10485760  ; NAME, 4 bytes\n",
           NULL);
    scratch_remove(&scratch);
}

Test(luxc_current, a_library_is_its_own_program_unless_its_includer_is_asked_for) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "lib/numbers.lux", "@one 1 ;");
    scratch_write(&scratch, "lib/show.lux", "INCLUDE \"lib/numbers.lux\" @show one . ; 7 .");
    scratch_write(&scratch, "apps/main.lux", "VERSION 399000 INCLUDE \"lib/show.lux\" show");
    expect(LUXC("--run", "lib/show.lux"), 0, "7", NULL);
    expect(LUXC("--run", "--includer", "lib/show.lux"), 0, "71", "this is apps/main.lux");
    expect(LUXC("--run", "--includer", "lib/numbers.lux"), 0, "71", "this is apps/main.lux");
    expect(LUXC("--run", "--includer", "apps/main.lux"), 0, "71", NULL);
    expect(LUXC("--includer", "lib/show.lux"), 2, "", "needs --run or -S");
    scratch_remove(&scratch);
}
