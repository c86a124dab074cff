// The sandbox as NUXR's disk. It is `box/`, and `secret` lies beside it.
#include <criterion/criterion.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/scratch.h"
#include "vm/machine/sandbox.h"

typedef struct {
    Scratch scratch;
    Sandbox *sandbox;
    Buffer answer;
    MachineMessage refusal;
} Disk;

static Disk set_up(void) {
    Disk disk = {.scratch = scratch_new()};
    scratch_write(&disk.scratch, "secret", "kept");
    scratch_write(&disk.scratch, "box/inner/note", "text");
    disk.sandbox = sandbox_new(scratch_path(&disk.scratch, "box"), NULL);
    return disk;
}

static void tear_down(Disk *disk) {
    cr_expect_str_eq(scratch_read(&disk->scratch, "secret").data, "kept");
    buffer_free(&disk->answer);
    sandbox_free(disk->sandbox);
    scratch_remove(&disk->scratch);
}

static int64_t use(Disk *disk, DiskOperation operation, const char *path, uint64_t offset) {
    buffer_truncate(&disk->answer, 0);
    DiskRequest request = {operation, path, offset, 3, (const uint8_t *)"abc"};
    return sandbox_use_disk(disk->sandbox, &request, &disk->answer, &disk->refusal);
}

static void expect_refused(Disk *disk, const char *path, const char *cause) {
    for (DiskOperation operation = DISK_OPEN_TO_READ; operation <= DISK_LIST; operation++) {
        cr_expect_eq(use(disk, operation, path, 0), DISK_FAILED, "%d %s", operation, path);
        cr_expect_eq(disk->answer.length, 0);
        if (operation != DISK_LIST) cr_expect(strstr(disk->refusal.text, cause), "%s", disk->refusal.text);
    }
}

Test(disk, changes_files_in_place) {
    Disk disk = set_up();
    cr_expect_eq(use(&disk, DISK_OPEN_TO_WRITE, "inner/note", 0), 0);
    cr_expect_eq(use(&disk, DISK_WRITE, "inner/note", 2), 3);
    cr_expect_eq(use(&disk, DISK_SIZE, "inner/note", 0), 5);
    cr_expect_eq(use(&disk, DISK_READ, "inner/note", 1), 3);
    cr_expect_str_eq(disk.answer.data, "eab");
    cr_expect_eq(use(&disk, DISK_READ, "inner/note", 4), 1);
    cr_expect_eq(use(&disk, DISK_READ, "inner/note", 9), 0);
    cr_expect_eq(use(&disk, DISK_CREATE, "inner/note", 0), 0);
    cr_expect_eq(use(&disk, DISK_SIZE, "inner/note", 0), 0);
    tear_down(&disk);
}

Test(disk, lists_names_and_marks_folders) {
    Disk disk = set_up();
    for (int again = 0; again < 2; again++) {
        cr_expect_eq(use(&disk, DISK_LIST, "", 0), 0);
        cr_expect(text_equal(buffer_text(&disk.answer), (Text){"inner/", 7}));
    }
    cr_expect_eq(use(&disk, DISK_LIST, "inner/", 0), 0);
    cr_expect(text_equal(buffer_text(&disk.answer), (Text){"note", 5}));
    cr_expect_eq(use(&disk, DISK_LIST, "inner/note", 0), DISK_FAILED);
    tear_down(&disk);
}

Test(disk, an_ordinary_failure_is_no_refusal) {
    Disk disk = set_up();
    cr_assert_eq(mkfifo(scratch_path(&disk.scratch, "box/pipe"), 0600), 0);
    const char *paths[] = {"missing", "missing/file", "inner", "pipe", ""};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        cr_expect_eq(use(&disk, DISK_OPEN_TO_READ, paths[i], 0), DISK_FAILED);
        cr_expect_eq(use(&disk, DISK_WRITE, paths[i], 0), DISK_FAILED);
        cr_expect_str_empty(disk.refusal.text);
    }
    tear_down(&disk);
}

Test(disk, nothing_leads_out_of_the_folder) {
    Disk disk = set_up();
    const char *secret = scratch_path(&disk.scratch, "secret");
    cr_assert_eq(symlink("../secret", scratch_path(&disk.scratch, "box/soft")), 0);
    cr_assert_eq(symlink("../new", scratch_path(&disk.scratch, "box/dangling")), 0);
    cr_assert_eq(symlink("..", scratch_path(&disk.scratch, "box/up")), 0);
    cr_assert_eq(link(secret, scratch_path(&disk.scratch, "box/hard")), 0);
    expect_refused(&disk, secret, "relative");
    expect_refused(&disk, "..", "`..`");
    expect_refused(&disk, "inner/../../secret", "`..`");
    expect_refused(&disk, "soft", "symbolic link");
    expect_refused(&disk, "dangling", "symbolic link");
    expect_refused(&disk, "up", "symbolic link");
    expect_refused(&disk, "up/secret", "symbolic link");
    expect_refused(&disk, "hard", "hard link");
    sandbox_free(disk.sandbox);
    disk.sandbox = NULL;
    expect_refused(&disk, "inner/note", "unless a folder is given with --allow-files");
    tear_down(&disk);
}
