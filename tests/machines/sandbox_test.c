// The sandbox is `box/`, and `secret` lies beside it.
#include <criterion/criterion.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/folder.h"
#include "tests/support/scratch.h"
#include "vm/machine/sandbox.h"

static Sandbox *set_up(Scratch *scratch) {
    *scratch = scratch_new();
    scratch_write(scratch, "secret", "kept");
    scratch_write(scratch, "box/inner/note", "text");
    Sandbox *sandbox = sandbox_new(scratch_path(scratch, "box"), NULL);
    cr_assert_not_null(sandbox);
    return sandbox;
}

static void expect_refused(const Sandbox *sandbox, const char *name, const char *cause) {
    MachineMessage reason;
    uint8_t *bytes;
    size_t length;
    cr_assert_not(sandbox_read(sandbox, name, 100, &bytes, &length, &reason), "%s", name);
    cr_expect(strstr(reason.text, cause), "%s", reason.text);
    cr_assert_not(sandbox_write(sandbox, name, (const uint8_t *)"lost", 4, &reason), "%s", name);
    cr_expect(strstr(reason.text, cause), "%s", reason.text);
}

static void tear_down(Scratch *scratch, Sandbox *sandbox) {
    StringList names = {0};
    folder_list(scratch->folder, &names);
    cr_expect_eq(names.count, 2);
    cr_expect_str_eq(scratch_read(scratch, "secret").data, "kept");
    string_list_free(&names);
    sandbox_free(sandbox);
    scratch_remove(scratch);
}

Test(sandbox, reads_and_writes_below_its_folder) {
    Scratch scratch;
    Sandbox *sandbox = set_up(&scratch);
    uint8_t *bytes;
    size_t length;
    cr_expect_not(sandbox_read(sandbox, "inner/note", 3, &bytes, &length, NULL));
    cr_assert(sandbox_read(sandbox, "./inner//note", 4, &bytes, &length, NULL));
    cr_expect(length == 4 && memcmp(bytes, "text", 4) == 0);
    free(bytes);
    cr_expect(sandbox_write(sandbox, "inner/note", (const uint8_t *)"ab", 2, NULL));
    cr_expect(sandbox_write(sandbox, "..dots", (const uint8_t *)"", 0, NULL));
    cr_expect_str_eq(scratch_read(&scratch, "box/inner/note").data, "ab");
    cr_expect_str_eq(scratch_read(&scratch, "box/..dots").data, "");
    tear_down(&scratch, sandbox);
}

Test(sandbox, holds_against_names_that_lead_out) {
    Scratch scratch;
    Sandbox *sandbox = set_up(&scratch);
    cr_assert_eq(symlink("../secret", scratch_path(&scratch, "box/to-file")), 0);
    cr_assert_eq(symlink("../new", scratch_path(&scratch, "box/dangling")), 0);
    cr_assert_eq(symlink(scratch.folder, scratch_path(&scratch, "box/inner/to-folder")), 0);
    const char *const names[] = {"../secret",
                                 "inner/../../secret",
                                 "..",
                                 "../new",
                                 scratch_path(&scratch, "secret"),
                                 "to-file",
                                 "dangling",
                                 "inner/to-folder/secret",
                                 "inner/to-folder/new"};
    for (size_t i = 0; i < COUNT_OF(names); i++) expect_refused(sandbox, names[i], "--allow-files");
    expect_refused(NULL, scratch_path(&scratch, "secret"), "--allow-files");
    tear_down(&scratch, sandbox);
}

Test(sandbox, does_not_write_through_a_hard_link) {
    Scratch scratch;
    Sandbox *sandbox = set_up(&scratch);
    cr_assert_eq(link(scratch_path(&scratch, "secret"), scratch_path(&scratch, "box/twin")), 0);
    cr_expect(sandbox_write(sandbox, "twin", (const uint8_t *)"new", 3, NULL));
    tear_down(&scratch, sandbox);
}

Test(sandbox, takes_only_regular_files) {
    Scratch scratch;
    Sandbox *sandbox = set_up(&scratch);
    cr_assert_eq(mkfifo(scratch_path(&scratch, "box/pipe"), 0600), 0);
    expect_refused(sandbox, "pipe", "regular file");
    expect_refused(sandbox, "inner", "regular file");
    expect_refused(sandbox, "", "no file name");
    expect_refused(sandbox, "inner/", "no file name");
    expect_refused(sandbox, "absent/note", "No such file");
    tear_down(&scratch, sandbox);
}
