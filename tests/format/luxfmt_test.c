// The luxfmt command.
#include <criterion/criterion.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/folder.h"
#include "tests/generator/evaluator.h"
#include "tests/support/process.h"

#define BYTES(literal) ((Text){literal, sizeof(literal) - 1})

static Scratch scratch;

static void set_up(void) {
    scratch = scratch_new();
}

static void tear_down(void) {
    scratch_remove(&scratch);
}

TestSuite(luxfmt, .init = set_up, .fini = tear_down);

static void expect_file(const char *name, const char *content) {
    cr_expect_str_eq(scratch_read(&scratch, name).data, content);
}

// No temporary file is left beside them.
static void expect_files(size_t count) {
    StringList names = {0};
    cr_expect(folder_list(scratch.folder, &names) && names.count == count);
    string_list_free(&names);
}

Test(luxfmt, formats_files_and_folders_in_place) {
    scratch_write(&scratch, "a b.txt", "1  2");
    scratch_write(&scratch, "src/deep/É.LUX", "@a\n1 ;");
    scratch_write(&scratch, "src/notes.txt", "1  2");
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "--indent", "2", "a b.txt", "src").status, 0);
    expect_file("a b.txt", "1 2\n");
    expect_file("src/deep/É.LUX", "@a\n  1 ;\n");
    expect_file("src/notes.txt", "1  2");
}

Test(luxfmt, check_only_reports) {
    scratch_write(&scratch, "tidy.lux", "1 2\n");
    scratch_write(&scratch, "untidy.lux", "1  2\n");
    Outcome run = RUN(&scratch, NULL, "luxfmt", "--check", "tidy.lux", "untidy.lux");
    cr_expect_eq(run.status, 1);
    cr_expect_str_eq(run.out, "Not formatted: untidy.lux\n");
    expect_file("untidy.lux", "1  2\n");
    cr_expect_eq(RUN(&scratch, "1 2\n", "luxfmt", "--check", "-").status, 0);
}

Test(luxfmt, as_a_filter_never_loses_the_text) {
    cr_expect_str_eq(RUN(&scratch, "@a\n1;", "luxfmt", "--tabs", "-").out, "@a\n\t1 ;\n");
    Outcome broken = RUN(&scratch, "@a  [", "luxfmt", "-");
    cr_expect_eq(broken.status, 1);
    cr_expect_str_eq(broken.out, "@a  [");
}

Test(luxfmt, leaves_a_broken_file_and_goes_on) {
    scratch_write(&scratch, "a.lux", "@a  [ ;");
    scratch_write(&scratch, "b.lux", "1  2");
    Outcome run = RUN(&scratch, NULL, "luxfmt", "a.lux", "b.lux");
    cr_expect_eq(run.status, 1);
    cr_expect_not_null(strstr(run.err, "a.lux:1:5: error:"), "%s", run.err);
    expect_file("a.lux", "@a  [ ;");
    expect_file("b.lux", "1 2\n");
}

Test(luxfmt, keeps_the_encoding) {
    const Text cases[][2] = {
        {BYTES("\xEF\xBB\xBF é  b"), BYTES("\xEF\xBB\xBFé b\n")},
        {BYTES("\"caf\xE9 \x80\"  .\r\n"), BYTES("\"caf\xE9 \x80\" .\r\n")},
        {BYTES("\xFF\xFE \0\xE9\0"), BYTES("\xFF\xFE\xE9\0\n\0")},
        {BYTES("\0 \0d\0u\0p"), BYTES("\0d\0u\0p\0\n")},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_write_bytes(&scratch, "a.lux", cases[i][0]);
        cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "a.lux").status, 0);
        cr_expect(text_equal(scratch_read(&scratch, "a.lux"), cases[i][1]), "case %zu", i);
    }
}

Test(luxfmt, refuses_an_encoding_that_it_cannot_keep) {
    scratch_write(&scratch, "a.lux", "\"é \xE9\"  .");
    Outcome run = RUN(&scratch, NULL, "luxfmt", "a.lux");
    cr_expect_eq(run.status, 1);
    cr_expect_not_null(strstr(run.err, "encoding"), "%s", run.err);
    expect_file("a.lux", "\"é \xE9\"  .");
}

Test(luxfmt, writes_through_a_symlink_and_only_on_change) {
    const char *target = scratch_write(&scratch, "a.lux", "1  2");
    cr_assert_eq(symlink(target, scratch_path(&scratch, "link.lux")), 0);
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "link.lux").status, 0);
    expect_file("a.lux", "1 2\n");
    struct stat before, after;
    cr_assert_eq(stat(target, &before), 0);
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "a.lux").status, 0);
    cr_assert_eq(stat(target, &after), 0);
    cr_expect_eq(before.st_ino, after.st_ino);
}

Test(luxfmt, obeys_lux_json) {
    scratch_write(&scratch, "lux.json", "{\"dialect\": \"current\"}");
    scratch_write(&scratch, "a.lux", "pos@  a@b");
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "a.lux").status, 0);
    expect_file("a.lux", "pos@ a@b\n");
    scratch_write(&scratch, "lux.json", "{\"dialect\": current}");
    cr_expect_not_null(strstr(RUN(&scratch, NULL, "luxfmt", "a.lux").err, "lux.json: it is not valid JSON"));
}

Test(luxfmt, gives_a_file_the_dialect_of_its_includer) {
    scratch_write(&scratch, "lib/a.lux", "@pos@  1 ;");
    scratch_write(&scratch, "main.lux", "INCLUDE \"lib/a.lux\"\n");
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", ".").status, 0);
    expect_file("lib/a.lux", "@pos@ 1 ;\n");
}

Test(luxfmt, names_what_it_cannot_use) {
    cr_assert_eq(mkfifo(scratch_path(&scratch, "pipe.lux"), 0600), 0);
    scratch_write_bytes(&scratch, "image.lux", BYTES("\0\0\0\0\5\x1F\1\0\0"));
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "pipe.lux").status, 2);
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "none.lux").status, 2);
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "image.lux").status, 1);
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "--dialect", "forth", "-").status, 2);
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt").status, 2);
}

Test(luxfmt, leaves_the_old_file_when_a_write_fails) {
    Buffer source = {0};
    for (int line = 0; line < 1000; line++) buffer_add_string(&source, "1 drop \n");
    scratch_write(&scratch, "a.lux", source.data);
    // A limit on the size of files stands in for a full disk.
    Outcome run = RUN(&scratch, NULL, "sh", "-c", "trap '' XFSZ; ulimit -f 1; luxfmt a.lux");
    cr_expect_eq(run.status, 2);
    cr_expect_not_null(strstr(run.err, "cannot write a.lux"), "%s", run.err);
    expect_file("a.lux", source.data);
    expect_files(1);
    buffer_free(&source);
}

Test(luxfmt, formats_a_file_under_all_its_hard_links) {
    const char *path = scratch_write(&scratch, "a.lux", "@sq   dup * ;\n");
    cr_assert_eq(link(path, scratch_path(&scratch, "b.lux")), 0);
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "a.lux").status, 0);
    expect_file("a.lux", "@sq dup * ;\n");
    expect_file("b.lux", "@sq dup * ;\n");
    expect_files(2);
}

Test(luxfmt, restores_a_linked_file_when_a_write_fails) {
    // The old text fits in the 512 bytes that the limit allows, and the indented text does not.
    Buffer source = {0};
    buffer_add_string(&source, "@many\n");
    for (int line = 0; line < 200; line++) buffer_add_string(&source, "1\n");
    buffer_add_string(&source, ";\n");
    const char *path = scratch_write(&scratch, "a.lux", source.data);
    cr_assert_eq(link(path, scratch_path(&scratch, "b.lux")), 0);
    Outcome run = RUN(&scratch, NULL, "sh", "-c", "trap '' XFSZ; ulimit -f 1; luxfmt a.lux");
    cr_expect_eq(run.status, 2);
    cr_expect_not_null(strstr(run.err, "cannot write a.lux"), "%s", run.err);
    expect_file("b.lux", source.data);
    expect_files(2);
    buffer_free(&source);
}

Test(luxfmt, keeps_the_owner_and_the_group) {
    const char *path = scratch_write(&scratch, "a.lux", "1  .");
    // Only root can give a file away. For anyone else, the file stays their own.
    bool is_given_away = chown(path, 4321, 8765) == 0;
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "a.lux").status, 0);
    expect_file("a.lux", "1 .\n");
    struct stat info;
    cr_assert_eq(stat(path, &info), 0);
    cr_expect_eq(info.st_uid, is_given_away ? 4321 : geteuid());
    if (is_given_away) cr_expect_eq(info.st_gid, 8765);
}

Test(luxfmt, keeps_permissions) {
    const char *path = scratch_write(&scratch, "a.lux", "#!/usr/bin/env luxc\n1  .");
    cr_assert_eq(chmod(path, 0750), 0);
    cr_expect_eq(RUN(&scratch, NULL, "luxfmt", "a.lux").status, 0);
    expect_file("a.lux", "#!/usr/bin/env luxc\n1 .\n");
    struct stat info;
    cr_assert_eq(stat(path, &info), 0);
    cr_expect_eq(info.st_mode & 0777, 0750);
}

Test(luxfmt, never_changes_what_a_program_does) {
    GeneratorOptions options = {.modules = true, .stack_comments = true, .untidy = true};
    for (uint64_t seed = 1; seed <= 100; seed++) {
        Generated *program = generate_program(seed, options);
        Evaluation expected = evaluate_program(program);
        Outcome formatted = RUN(&scratch, program->text, "luxfmt", "-");
        cr_assert_eq(formatted.status, 0, "%s", formatted.err);
        Outcome run = RUN(&scratch, formatted.out, "luxc", "--run", "-");
        cr_assert_eq(run.status, 0, "%s", run.err);
        cr_assert(text_equal((Text){run.out, run.out_length}, buffer_text(&expected.output)), "%s",
                  program->text);
        evaluation_free(&expected);
        generated_free(program);
    }
}

Test(luxfmt, finds_the_projects_own_sources_formatted) {
    const char *examples = LUX_SOURCE_DIR "/examples", *library = LUX_SOURCE_DIR "/compiler/std";
    Outcome run = RUN(&scratch, NULL, "luxfmt", "--check", examples, library);
    cr_expect_eq(run.status, 0, "%s%s", run.out, run.err);
}
