#include <cJSON.h>
#include <sys/stat.h>

#include "tests/cli/outcome.h"
#include "vm/map/map_json.h"

Test(luxc, writes_an_image_that_nux_runs) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "my café.LUX", "\xEF\xBB\xBFIMPORT TWO\r\n\"hi\" TWO::get");
    scratch_write(&scratch, "lib/two.lux", "MODULE TWO @get 2 ; \"never\"");
    expect(LUXC("my café.LUX", "-I", "lib"), 0, "Compiled: my café.bin\n", NULL);
    expect(RUN(&scratch, NULL, "nux", "--stack", "my café.bin"), 0, "hi\nFinal stack: [2]\n", NULL);
    expect(LUXC("--run", "my café.bin"), 1, "", "run it with `nux`");
    cr_expect_null(scratch_read(&scratch, "my café.bin.map").data);

    expect(LUXC("-Ilib", "-O0", "-g", "-o", "lib/out", "my café.LUX"), 0, "Compiled: lib/out\n", NULL);
    Text image = scratch_read(&scratch, "lib/out");
    SourceMap *map;
    cr_assert_eq(source_map_load_beside(&LOADER_DISK, scratch_path(&scratch, "lib/out"), image.data,
                                        image.length, &map),
                 MAP_OK);
    cr_expect_str_eq(map->files[1].path, scratch_path(&scratch, "lib/two.lux"));
    source_map_free(map);
    scratch_remove(&scratch);
}

Test(luxc, loses_nothing_when_it_fails) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "a.bin", "1");
    scratch_write(&scratch, "a.lux", "1 dupp");
    scratch_write(&scratch, "b.lux", "drop");
    expect(LUXC("a.lux"), 1, "", "a.lux:1:3: error: unknown word `dupp`");
    expect(LUXC("--strict", "b.lux", "-o", "a.bin"), 1, "", "[stack-underflow]");
    expect(LUXC("a.bin"), 2, "", "cannot write a.bin: it is a source");
    expect(LUXC("a.bin", "-o", "missing/x.bin"), 2, "", "cannot write missing/x.bin");
    cr_expect_str_eq(scratch_read(&scratch, "a.bin").data, "1");
    expect(LUXC("b.lux"), 0, "Compiled: b.bin\n", "[stack-underflow]");
    scratch_remove(&scratch);
}

Test(luxc, names_the_cause_of_bad_input) {
    Scratch scratch = scratch_new();
    scratch_write_bytes(&scratch, "image.lux", (Text){"\0\0\0\0\5\x1F\0\1", 8});
    scratch_write(&scratch, "new.lux", "1\nINCLUDE \"missing.lux\" nope");
    mkfifo(scratch_path(&scratch, "pipe.lux"), S_IRWXU);
    mkfifo(scratch_path(&scratch, "pipe"), S_IRWXU);
    expect(LUXC("missing.lux"), 2, "", "missing.lux");
    expect(LUXC("--check", "missing.lux"), 2, "", "cannot read missing.lux");
    expect(LUXC("--run", "."), 2, "", "folder");
    expect(LUXC("--run", "pipe.lux"), 2, "", "pipe");
    expect(LUXC("image.lux"), 1, "", "[binary-file]");
    expect(LUXC("--check", "image.lux"), 1, "", "[binary-file]");

    Outcome refusal = LUXC("--run", "new.lux");
    expect(refusal, 1, "", "new.lux:2:9: error: cannot include");
    cr_expect_null(strstr(refusal.err, "unknown"), "%s", refusal.err);

    expect(LUXC("-O0"), 2, "", "no source file");
    expect(LUXC("-O2", "a.lux"), 2, "", "-O2");
    expect(LUXC("a.lux", "b.lux"), 2, "", "one source file");
    expect(LUXC("--run", "--check", "a.lux"), 2, "", "cannot be used with");
    expect(LUXC("--dialect", "old", "a.lux"), 2, "", "auto, 300k or current");
    expect(LUXC("-"), 2, "", "-o");
    expect(LUXC("-g", "a.lux", "-o", "pipe"), 2, "", "-g needs an image file");
    scratch_remove(&scratch);
}

Test(luxc, runs_from_standard_input) {
    Scratch scratch = scratch_new();
    expect(RUN(&scratch, "6 7 * dup .", "luxc", "--run", "--stack", "-"), 0, "42\nFinal stack: [42]\n", NULL);
    expect(RUN(&scratch, "1 [ ] [ ] |:", "luxc", "--run", "--max-steps", "99", "-"), 1, "", "after 99 steps");
    expect(SHELL("echo 1 | luxc --run --stack - >&-"), 2, "", "luxc: ");
    scratch_remove(&scratch);
}

Test(luxc, larger_stacks_let_loops_recurse_deeper) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "a.lux", "@f dup [ dec dup 0 > [ f ] swap #: ] ? ; 20000 f .");
    expect(LUXC("--run", "a.lux"), 1, "", "return stack overflow");
    expect(LUXC("--run", "--stack-size", "30000", "a.lux"), 0, "0", NULL);
    expect(LUXC("-O0", "--stack-size", "90000", "a.lux"), 0, "Compiled: a.bin\n", NULL);
    expect(RUN(&scratch, NULL, "nux", "--stack-size", "90000", "a.bin"), 0, "0", NULL);
    scratch_remove(&scratch);
}

Test(luxc, shows_the_same_backtrace_at_both_levels) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "a.lux",
                  "@ratio 10 swap / ;\n"
                  "@down dup [ dec down inc ] [ ratio ] ?: ;\n"
                  "\"before\" [ 3 down ] 2 #:\n");
    const char *backtrace = "backtrace:\n"
                            "    ratio at a.lux:1:16\n"
                            "    down at a.lux:2:30\n"
                            "    down at a.lux:2:17 (3 times)\n"
                            "    <main> at a.lux:3:14\n";
    expect(LUXC("--run", "-O0", "a.lux"), 1, "before", backtrace);
    expect(LUXC("--run", "-O1", "a.lux"), 1, "before", backtrace);
    expect(LUXC("--run", "a.lux"), 1, "before", "a.lux:1:16: error: division by zero in `/`\n");
    expect(RUN(&scratch, "1 +", "luxc", "--run", "-"), 1, "", "^ needs 2 values, but the stack has only 1");
    expect(RUN(&scratch, ".", "luxc", "--run", "-"), 1, "", "^ needs 1 value, but the stack is empty");
    expect(RUN(&scratch, "5 call", "luxc", "--run", "-"), 1, "", "^ 5 is not a quotation");
    expect(RUN(&scratch, "1 [ drop 1 ] [ 1 ] |:", "luxc", "--run", "-"), 1, "",
           "^ the stack holds 8192 values");
    expect(RUN(&scratch, "@f f 1 ; f", "luxc", "--run", "-"), 1, "", "^ the recursion is too deep");
    expect(RUN(&scratch, "VERSION 399000 1 LOADI", "luxc", "--run", "-"), 1, "",
           "^ address 1 (0x1) is not a multiple of 4");
    expect(RUN(&scratch, "@a b 1 ; @b a 1 ; a", "luxc", "--run", "-"), 1, "", " more\n");
    scratch_remove(&scratch);
}

Test(luxc, lists_instructions_under_their_lines) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "a.lux", "@twice ( n -- m ) dup + ;\n3 twice\n");
    expect(LUXC("-S", "-O0", "a.lux"), 0,
           "  ; a.lux, -O0\n"
           "<main>:\n"
           "  ; a.lux:2: 3 twice\n"
           "    4096  PUSH 3            ; 3\n"
           "    4101  CALL 4107         ; twice\n"
           "    4106  HALT\n"
           "\n"
           "twice:  ; ( n -- m )\n"
           "  ; a.lux:1: @twice ( n -- m ) dup + ;\n"
           "    4107  DUP               ; dup\n"
           "    4108  ADD               ; +\n"
           "    4109  RET               ; ;\n",
           NULL);
    cr_expect_null(scratch_read(&scratch, "a.bin").data);
    scratch_remove(&scratch);
}

Test(luxc, checks_folders_and_reports_a_shared_module_once) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "src/a.lux", "IMPORT M M::f");
    scratch_write(&scratch, "src/b.lux", "IMPORT M M::f");
    scratch_write(&scratch, "src/m.lux", "MODULE M\n@f \"😀\" nope ;");
    scratch_write(&scratch, "empty/notes.txt", "nope");
    scratch_write(&scratch, "src/.hidden/c.lux", "nope");
    expect(LUXC("--check", "src"), 1, "", "src/m.lux:2:8: error: unknown word `nope`");

    Outcome outcome = LUXC("--check", "--json", "src", "src/m.lux");
    cJSON *list = cJSON_Parse(outcome.out), *first = cJSON_GetArrayItem(list, 0);
    cr_assert_eq(cJSON_GetArraySize(list), 1, "%s", outcome.out);
    cJSON_DeleteItemFromObject(first, "message");
    char *text = cJSON_PrintUnformatted(first);
    cr_expect_str_eq(text, "{\"file\":\"src/m.lux\",\"line\":2,\"column\":8,\"endLine\":2,\"endColumn\":12,"
                           "\"severity\":\"error\",\"code\":\"unknown-word\"}");
    cJSON_free(text);
    cJSON_Delete(list);

    expect(LUXC("--check", "empty"), 0, "", "no .lux file to check in empty");
    expect(RUN(&scratch, "1", "luxc", "--json", "-"), 0, "[]\n", NULL);
    expect(RUN(&scratch, "drop", "luxc", "--check", "-"), 0, "", "<stdin>:1:1: warning");
    expect(RUN(&scratch, "drop", "luxc", "--check", "--strict", "-"), 1, "", "warning");
    expect(RUN(&scratch, "@unused ; 1", "luxc", "--check", "--strict", "-"), 0, "", "hint");
    scratch_remove(&scratch);
}

Test(luxc, prints_effects_in_both_dialects) {
    Scratch scratch = scratch_new();
    expect(RUN(&scratch, "MODULE Geo @area ( w h -- n ) * ; @flip swap ;", "luxc", "--effects", "-"), 0,
           "Geo::area ( w h -- n )\nGeo::flip ( a b -- b a )\n", NULL);
    expect(RUN(&scratch, "@f ( a b -- a b a ) OVER ;", "luxc", "--effects", "--dialect", "current", "-"), 0,
           "f ( a b -- a b a )\n", NULL);
    scratch_remove(&scratch);
}

Test(luxc, points_to_nux_for_the_source_of_another_machine) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "sum.cha", "hal\n");
    expect(LUXC("--check", "sum.cha"), 2, "", "not LUX: run it with `nux`");
    scratch_remove(&scratch);
}
