// The `nux` command, as a user sees it.
#include <sys/stat.h>
#include <unistd.h>

#include "base/decode.h"
#include "tests/machines/rig.h"
#include "tests/support/process.h"
#include "vm/map/map_json.h"

#define BYTES(literal) ((Text){literal, sizeof(literal) - 1})

static const char NUX_PATH[] = LUX_BIN_DIR "/nux";
// PUSH 5, PUSH 10, HALT
static const char TWO_VALUES[] = "\0\0\0\0\5\0\0\0\0\12\37";
// CALL 4102, HALT, then PUSH 1, PUSH 0, DIV
static const char BAD_DIVISION[] = "\32\0\0\20\6\37\0\0\0\0\1\0\0\0\0\0\11";

static Scratch with_image(Text image) {
    Scratch scratch = scratch_new();
    scratch_write_bytes(&scratch, "a.bin", image);
    return scratch;
}

static void expect_output(Outcome run, const char *output) {
    cr_expect_eq(run.status, 0, "%s", run.err);
    cr_expect_str_eq(run.out, output, "printed:\n%s", run.out);
}

static void expect_failure(Outcome run, int status, const char *cause) {
    cr_expect_eq(run.status, status, "status %d: %s", run.status, run.err);
    cr_expect(strstr(run.err, cause), "no `%s` in:\n%s", cause, run.err);
}

Test(command, stack_trace_and_listing) {
    Scratch s = with_image(BYTES(TWO_VALUES));
    const char *trace =
        "=== Execution Trace ===\n\nPC=4096 Stack=[]\nPC=4101 Stack=[5]\nPC=4106 Stack=[5 10]\n"
        "\nFinal stack: [5 10]\n";
    expect_output(RUN(&s, NULL, "nux", "a.bin"), "");
    expect_output(RUN(&s, NULL, "nux", "a.bin", "--stack"), "\nFinal stack: [5 10]\n");
    expect_output(RUN(&s, NULL, "nux", "--trace", "a.bin"), trace);
    expect_output(RUN(&s, NULL, "nux", "-trace", "--stack", "a.bin"), trace);
    expect_output(RUN(&s, NULL, "nux", "--disassemble", "a.bin"),
                  "  4096  PUSH 5\n  4101  PUSH 10\n  4106  HALT\n");
    expect_output(RUN(&s, NULL, "sh", "-c", "\"$0\" --stack - < a.bin", NUX_PATH), "\nFinal stack: [5 10]\n");
    scratch_remove(&s);
}

Test(command, debug_prompt) {
    Scratch s = with_image(BYTES(TWO_VALUES));
    expect_output(RUN(&s, "\nq\n", "nux", "-debug", "a.bin"),
                  "=== NUX Debugger ===\nPress Enter to step, 'q' to quit, 'c' to continue\n\n"
                  "PC: 4096, Stack: []\n  Next: PUSH 5\n> PC: 4101, Stack: [5]\n  Next: PUSH 10\n> \nFinal "
                  "stack: [5]\n");
    cr_expect(strstr(RUN(&s, "c\r\n", "nux", "--debug", "a.bin").out, "Final stack: [5 10]"));
    cr_expect(strstr(RUN(&s, "", "nux", "--debug", "a.bin").out, "Final stack: []"));

    scratch_write(&s, "a.nb", "<. 1\n(/)\n<. 2 // here\n");
    cr_expect(strstr(RUN(&s, "c\nq\n", "nux", "--debug", "a.nb").out, "3 | <. 2 // here"));
    scratch_write(&s, "echo.mux", "top: in 9\nout 9\nsubleq 9, 9, top");
    cr_expect(strstr(RUN(&s, "c\ntyped", "nux", "--debug", "echo.mux").out, "> typed"));
    scratch_remove(&s);
}

Test(command, limits) {
    Scratch s = with_image(BYTES(TWO_VALUES));
    expect_output(RUN(&s, NULL, "nux", "--max-steps", "3", "--stack-size=2", "a.bin"), "");
    expect_failure(RUN(&s, NULL, "nux", "--max-steps", "2", "a.bin"), 1, "step limit");
    expect_failure(RUN(&s, NULL, "nux", "--max-steps", "2", "--trace", "a.bin"), 1, "PC: 4106");
    expect_failure(RUN(&s, NULL, "nux", "--stack-size", "1", "a.bin"), 1, "stack overflow");
    scratch_write(&s, "a.mux", "subleq 3, 3, 0");
    expect_failure(RUN(&s, NULL, "nux", "--max-steps", "100000", "a.mux"), 1, "step limit");
    scratch_remove(&s);
}

// The map that a compiler would write for BAD_DIVISION.
static void write_map(Scratch *s) {
    const char *text = "@bad 1 0 / ;\nbad\n";
    SourceMap *map = source_map_new("nux");
    source_map_add_file(map, scratch_write(s, "a.lux", text), text, strlen(text));
    source_map_add_symbol(map, (MapSymbol){MAP_MAIN, "<main>", NULL, 4096, 6, source_map_span(0, 13, 3)});
    source_map_add_symbol(map, (MapSymbol){MAP_WORD, "BAD", NULL, 4102, 11, source_map_span(0, 1, 3)});
    static const uint32_t ENTRIES[][4] = {
        {4096, 5, 13, 0}, {4102, 5, 5, 1}, {4107, 5, 7, 1}, {4112, 1, 9, 1}};
    for (size_t i = 0; i < COUNT_OF(ENTRIES); i++) {
        MapEntry entry =
            source_map_entry(MAP_STEP, ENTRIES[i][0], ENTRIES[i][1], source_map_span(0, ENTRIES[i][2], 1));
        entry.symbol = ENTRIES[i][3];
        source_map_add_entry(map, entry);
    }
    source_map_finish(map, BAD_DIVISION, sizeof BAD_DIVISION - 1);
    char *json = source_map_to_json(map, s->folder);
    scratch_write(s, "a.bin.map", json);
    free(json);
    source_map_free(map);
}

Test(command, a_map_adds_source_and_words) {
    Scratch s = with_image(BYTES(BAD_DIVISION));
    expect_failure(RUN(&s, NULL, "nux", "a.bin"), 1,
                   "a.bin: error: division by zero\n  PC: 4112, Stack: [1 0]\n  Instruction: DIV\n");
    cr_expect(strstr(RUN(&s, NULL, "nux", "--profile", "a.bin").out, "1   33.3%  4102: PUSH 1\n"));

    write_map(&s);
    expect_failure(RUN(&s, NULL, "nux", "a.bin"), 1, "a.lux:1:10: error: division by zero");
    Outcome run = RUN(&s, NULL, "nux", "--profile", "a.bin");
    expect_failure(run, 1, "a.lux:1:10: error: division by zero\n    1 | @bad 1 0 / ;\n");
    expect_failure(run, 1, "  in BAD at a.lux:1\n  in <main> at a.lux:2\n");
    cr_expect(strstr(run.out, "2   66.7%  BAD\n") && strstr(run.out, "3 steps in all"), "%s", run.out);
    cr_expect(strstr(RUN(&s, NULL, "nux", "--disassemble", "a.bin").out, "BAD:\n  4102  PUSH 1\n"));

    scratch_write(&s, "a.lux", "changed");
    expect_failure(RUN(&s, NULL, "nux", "a.bin"), 1, "a.bin: error: division by zero");
    scratch_write_bytes(&s, "a.bin", BYTES(TWO_VALUES));
    expect_failure(RUN(&s, NULL, "nux", "--profile", "a.bin"), 0, "ignoring a.bin.map");
    scratch_remove(&s);
}

Test(command, each_way_of_running_serves_nuxr) {
    // At the headless base: JMP 69637, PUSH 7, YIELD, HALT
    Scratch s = with_image(BYTES("\x21\0\1\x10\5\0\0\0\0\7\x36\x35"));
    expect_output(RUN(&s, NULL, "nux", "a.bin", "-o", "a.hex"), "");
    expect_output(RUN(&s, NULL, "nux", "--stack", "a.hex"), "\nFinal stack: [7]\n");
    expect_output(RUN(&s, NULL, "nux", "--disassemble", "a.bin"),
                  " 69632  JMP 69637\n 69637  PUSH 7\n 69642  YIELD\n 69643  HALT\n");
    cr_expect(strstr(RUN(&s, NULL, "nux", "--trace", "a.bin").out, "PC=69643 Stack=[7]\n"));
    cr_expect(strstr(RUN(&s, "\n\nc\n", "nux", "--debug", "a.bin").out, "Next: YIELD\n"));
    cr_expect(strstr(RUN(&s, NULL, "nux", "--profile", "a.bin").out, "25.0%  69642: YIELD\n"));
    expect_failure(RUN(&s, NULL, "nux", "--max-steps", "3", "a.bin"), 1, "PC: 69643");
    scratch_write(&s, "b.hex", "21 00 60 00 05 00 00 00 00 01 02 02");
    expect_failure(RUN(&s, NULL, "nux", "--stack-size", "2", "b.hex"), 1,
                   "stack overflow: it has room for 2");
    scratch_remove(&s);
}

Test(command, names_what_is_no_image) {
    Scratch s = with_image(BYTES("NUXR\0\0\0\1"));
    expect_failure(RUN(&s, NULL, "nux", "a.bin"), 1, "NUXR header");
    expect_failure(RUN(&s, NULL, "nux", scratch_write(&s, "a.LUX", "5")), 1, "LUX source");
    expect_failure(RUN(&s, NULL, "nux", scratch_write(&s, "b.bin", "5 .\n")), 1, "source text");
    expect_failure(RUN(&s, NULL, "nux", scratch_write(&s, "b.bin", "\"Hello\"")), 1, "source text");
    expect_failure(RUN(&s, NULL, "nux",
                       scratch_write_bytes(&s, "c.bin",
                                           BYTES("\xff\xfe"
                                                 "5\0 \0.\0"))),
                   1, "source text");
    expect_failure(RUN(&s, NULL, "nux", scratch_write(&s, "a.chb", "push 1\nhal\n")), 1, "*.cha");
    expect_failure(RUN(&s, NULL, "nux", scratch_write_bytes(&s, "a.cha", BYTES(BAD_DIVISION))), 1, "binary");
    expect_failure(RUN(&s, NULL, "nux", scratch_write(&s, "a.dec", "")), 1, "empty");
    expect_failure(RUN(&s, NULL, "nux", scratch_write(&s, "d.bin", " ")), 1, "unknown opcode");
    expect_output(RUN(&s, NULL, "nux", "--stack", scratch_write(&s, "a.n", "99 A")), "01\n");
    scratch_remove(&s);
}

Test(command, wrong_usage_and_unreadable_files) {
    Scratch s = with_image(BYTES(TWO_VALUES));
    cr_assert_eq(mkfifo(scratch_path(&s, "pipe.vml"), 0600), 0);
    scratch_write(&s, "includer.vml", "include \"pipe.vml\"");
    expect_failure(RUN(&s, NULL, "nux"), 2, "no file");
    expect_failure(RUN(&s, NULL, "nux", "a.bin", "a.bin"), 2, "one file");
    expect_failure(RUN(&s, NULL, "nux", "--fast", "a.bin"), 2, "--fast");
    expect_failure(RUN(&s, NULL, "nux", "--max-steps", "-1", "a.bin"), 2, "--max-steps");
    expect_failure(RUN(&s, NULL, "nux", "--trace", "--debug", "a.bin"), 2, "choose one");
    expect_failure(RUN(&s, NULL, "nux", "--machine", "z80", "a.bin"), 2, "chaneque");
    expect_failure(RUN(&s, NULL, "nux", scratch_write(&s, "a.hex", "1f")), 2, "--machine");
    expect_failure(RUN(&s, NULL, "nux", "absent.bin"), 2, "absent.bin");
    expect_failure(RUN(&s, NULL, "nux", "."), 2, "folder");
    expect_failure(RUN(&s, NULL, "nux", "pipe.vml"), 2, "pipe");
    expect_failure(RUN(&s, NULL, "nux", "includer.vml"), 1, "pipe");
    expect_failure(RUN(&s, NULL, "nux", "--allow-files", "absent", "a.bin"), 2, "absent");
    scratch_remove(&s);
}

Test(command, writing_an_image_loses_nothing) {
    Scratch s = scratch_new();
    scratch_write(&s, "a.cha", "push 0x1234\n");
    scratch_write(&s, "bad.cha", "push 1\n  jmp away\n");
    expect_output(RUN(&s, NULL, "nux", "a.cha", "-o", "a.hex"), "");
    expect_failure(RUN(&s, NULL, "nux", "bad.cha", "-o", "a.hex"), 1,
                   "bad.cha:2:7: error: `away` is not defined [undefined-label]\n    2 |   jmp away\n      | "
                   "      ^^^^\n");
    cr_expect_str_eq(scratch_read(&s, "a.hex").data, "34 12 00 04\n");
    cr_assert_eq(symlink("a.cha", scratch_path(&s, "link.chb")), 0);
    expect_failure(RUN(&s, NULL, "nux", "a.cha", "-o", "link.chb"), 2, "overwrite");
    expect_failure(RUN(&s, NULL, "nux", "a.cha", "-o", "bad.cha"), 2, "source");
    expect_failure(RUN(&s, NULL, "nux", "a.cha", "-o", "a.dec"), 2, "MUXLEQ");
    expect_failure(RUN(&s, NULL, "nux", "a.cha", "-o", "absent/a.chb"), 2, "cannot write");
    scratch_remove(&s);
}

Test(command, files_need_permission) {
    Scratch s = scratch_new();
    scratch_write(&s, "box/in", "content");
    scratch_write(&s, "a.vml",
                  "include \"std.vml\" method main { 0 \"in\" std-file-read 0 \"out\" std-file-write }");
    expect_failure(RUN(&s, NULL, "nux", "a.vml"), 1,
                   "file error: files are off limits unless a folder is given with --allow-files");
    expect_output(RUN(&s, NULL, "nux", "--allow-files", "box", "a.vml"), "");
    cr_expect_str_eq(scratch_read(&s, "box/out").data, "content");
    scratch_remove(&s);
}

Test(command, an_endless_program_ends_with_its_reader) {
    Scratch s = scratch_new();
    scratch_write(&s, "a.mux", "top: out x\nsubleq 9, 9, top\nx: .word 'x'");
    Outcome run = RUN(&s, NULL, "sh", "-c", "trap '' PIPE; { \"$0\" a.mux; echo status $? >&2; } | head -c 3",
                      NUX_PATH);
    cr_expect_str_eq(run.out, "xxx");
    cr_expect(strstr(run.err, "status 2"), "%s", run.err);
    scratch_remove(&s);
}

Test(command, input_that_cannot_be_read_is_not_taken_for_empty) {
    Scratch s = scratch_new();
    scratch_write(&s, "a.mux", "in 9\nhalt");
    expect_failure(RUN(&s, NULL, "sh", "-c", "\"$0\" a.mux < .", NUX_PATH), 2, "cannot read the input");
    scratch_remove(&s);
}

// A limit on the size of files stands in for the disk's.
Test(command, a_full_disk_is_named_and_spoils_no_file) {
    Scratch s = scratch_new();
    const char *script =
        "trap '' XFSZ; { ulimit -f 0; \"$0\" \"$@\" 2>&1 >printed; echo status $?; ls -A . box; } | cat";
    scratch_write(&s, "a.vml", "include \"std.vml\" method main { 0 65 !8 0 \"kept\" std-file-write }");
    scratch_write(&s, "box/kept", "old");
    scratch_write(&s, "a.bin", "old");
    static const char *const CASES[][4] = {{"-o", "a.bin", "cannot write a.bin", "status 2"},
                                           {"--allow-files", "box", "file error", "status 1"},
                                           {"-o", "-", "cannot write the output", "status 2"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const char *out = RUN(&s, NULL, "sh", "-c", script, NUX_PATH, "a.vml", CASES[i][0], CASES[i][1]).out;
        cr_expect(strstr(out, CASES[i][2]) && strstr(out, CASES[i][3]) && !strstr(out, ".tmp"), "%s", out);
    }
    cr_expect_str_eq(scratch_read(&s, "a.bin").data, "old");
    cr_expect_str_eq(scratch_read(&s, "box/kept").data, "old");
    scratch_remove(&s);
}

Test(command, sources_as_people_save_them) {
    Scratch s = scratch_new();
    Text text = text_of("; café\r\npush\u00a0'é'\rhal");
    static const Encoding ENCODINGS[] = {ENCODING_UTF8, ENCODING_UTF16_LE, ENCODING_UTF16_BE,
                                         ENCODING_WINDOWS_1252};
    for (size_t i = 0; i < COUNT_OF(ENCODINGS); i++) {
        Buffer bytes = {0};
        cr_assert(encode_text(
            text, (TextFormat){ENCODINGS[i], ENCODINGS[i] != ENCODING_WINDOWS_1252, true, 0}, &bytes));
        expect_output(
            RUN(&s, NULL, "nux", "--stack", scratch_write_bytes(&s, "mon été.CHA", buffer_text(&bytes))),
            "\nFinal stack: [233]\n");
        buffer_free(&bytes);
    }
    scratch_remove(&s);
}
