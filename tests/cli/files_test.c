// Files as people save them, and surroundings that fail.
#include <sys/stat.h>
#include <unistd.h>

#include "base/decode.h"
#include "base/os/folder.h"
#include "tests/cli/outcome.h"

static void save(Scratch *scratch, const char *name, const char *text, const char *newline,
                 TextFormat format) {
    Buffer lines = {0}, bytes = {0};
    for (; *text; text++) buffer_add_text(&lines, *text == '\n' ? text_of(newline) : (Text){text, 1});
    cr_assert(encode_text(buffer_text(&lines), format, &bytes));
    scratch_write_bytes(scratch, name, buffer_text(&bytes));
    buffer_free(&lines);
    buffer_free(&bytes);
}

Test(files, give_the_same_output_and_places_however_they_were_saved) {
    static const TextFormat FORMATS[] = {
        {.encoding = ENCODING_UTF8},         {.encoding = ENCODING_UTF8, .has_mark = true},
        {.encoding = ENCODING_UTF16_LE},     {.encoding = ENCODING_UTF16_LE, .has_mark = true},
        {.encoding = ENCODING_UTF16_BE},     {.encoding = ENCODING_UTF16_BE, .has_mark = true},
        {.encoding = ENCODING_WINDOWS_1252},
    };
    static const char *const NEWLINES[] = {"\n", "\r\n", "\r"};
    Scratch scratch = scratch_new();
    for (size_t i = 0; i < COUNT_OF(FORMATS) * COUNT_OF(NEWLINES); i++) {
        TextFormat format = FORMATS[i / COUNT_OF(NEWLINES)];
        const char *newline = NEWLINES[i % COUNT_OF(NEWLINES)];
        save(&scratch, "Part.LUX", "MODULE PART // of a whole\n@größe\u00A010 swap / ;", newline, format);
        save(&scratch, "a.lux", "IMPORT PART\n\"€\né\" 0 PART::größe", newline, format);
        expect(LUXC("--run", "a.lux"), 1, "€\né", "PART::größe at Part.LUX:2:16\n    <main> at a.lux:3:6\n");
    }
    scratch_remove(&scratch);
}

Test(files, are_reached_through_links) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "real/a.lux", "7 .");
    scratch_write(&scratch, "real/a.bin", "old");
    cr_assert_eq(symlink("real/a.lux", scratch_path(&scratch, "link.lux")), 0);
    cr_assert_eq(symlink("real/a.bin", scratch_path(&scratch, "link.bin")), 0);
    cr_assert_eq(symlink("real/a.lux", scratch_path(&scratch, "source")), 0);
    expect(LUXC("link.lux"), 0, "Compiled: link.bin\n", NULL);
    expect(RUN(&scratch, NULL, "nux", "real/a.bin"), 0, "7", NULL);
    expect(LUXC("link.lux", "-o", "source"), 2, "", "it is a source");
    expect(LUXC("link.lux", "-o", "other.LUX"), 2, "", "named like a source");
    scratch_remove(&scratch);
}

static void expect_files(Scratch *scratch, const char *wanted) {
    StringList names = {0};
    Buffer joined = {0};
    cr_assert(folder_list(scratch_path(scratch, "out"), &names));
    VEC_EACH (name, &names) buffer_printf(&joined, joined.length ? " %s" : "%s", *name);
    cr_expect_str_eq(buffer_string(&joined), wanted, "found %s", buffer_string(&joined));
    buffer_free(&joined);
    string_list_free(&names);
}

// A string makes a large image with a small map, and many words do the reverse.
Test(files, stay_as_they_were_when_the_disk_fills) {
    Scratch scratch = scratch_new();
    Buffer words = {0};
    for (int i = 0; i < 500; i++) buffer_add_string(&words, "1 drop\n");
    scratch_write(&scratch, "words.lux", words.data);
    scratch_write(&scratch, "string.lux", arena_printf(&scratch.arena, "\"%s\"", words.data));
    scratch_write(&scratch, "out/a.bin", "old image");
    buffer_free(&words);

    expect(SHELL("ulimit -f 8; luxc -g string.lux -o out/a.bin"), 2, "", "cannot write out/a.bin: ");
    expect_files(&scratch, "a.bin");
    scratch_write(&scratch, "out/a.bin.map", "old map");
    expect(SHELL("ulimit -f 8; luxc -g string.lux -o out/a.bin"), 2, "", "cannot write out/a.bin: ");
    expect(SHELL("ulimit -f 8; luxc -g -O0 words.lux -o out/a.bin"), 2, "", "cannot write out/a.bin.map: ");
    expect_files(&scratch, "a.bin a.bin.map");
    cr_expect_str_eq(scratch_read(&scratch, "out/a.bin").data, "old image");
    cr_expect_str_eq(scratch_read(&scratch, "out/a.bin.map").data, "old map");
    scratch_remove(&scratch);
}

Test(files, that_cannot_be_written_are_named) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "out/a.lux", "1");
    expect(LUXC("-g", "out/a.lux", "-o", "out"), 2, "", "cannot write out: it is a folder");
    cr_expect_null(scratch_read(&scratch, "out.map").data);
    if (geteuid() != 0) { // root may write anywhere
        chmod(scratch_path(&scratch, "out"), S_IRUSR | S_IXUSR);
        expect(LUXC("out/a.lux"), 2, "", "cannot write out/a.bin: permission denied");
        chmod(scratch_path(&scratch, "out"), S_IRWXU);
    }
    expect_files(&scratch, "a.lux");
    scratch_remove(&scratch);
}

Test(files, a_closed_pipe_ends_an_endless_program) {
    Scratch scratch = scratch_new();
    scratch_write(&scratch, "a.lux", "1 [ ] [ \"y\\n\" ] |:");
    cr_expect_str_eq(SHELL("luxc --run a.lux | head -n 1").out, "y\n");
    expect(SHELL("trap '' PIPE; luxc --run a.lux | head -n 1"), 0, "y\n", "luxc: cannot write the output");
    scratch_remove(&scratch);
}
