#include <criterion/criterion.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/file.h"
#include "base/os/folder.h"
#include "base/os/path.h"
#include "tests/support/scratch.h"

static Scratch scratch;

static void set_up(void) {
    scratch = scratch_new();
}

static void tear_down(void) {
    scratch_remove(&scratch);
}

TestSuite(file, .init = set_up, .fini = tear_down);

Test(file, writing_keeps_permissions_and_symlinks) {
    const char *real = scratch_write(&scratch, "real", "old"), *link = scratch_path(&scratch, "link");
    cr_assert(chmod(real, 0750) == 0 && symlink("real", link) == 0);
    cr_expect_eq(file_write(link, text_of("new")).status, FILE_OK);
    struct stat info;
    cr_expect(lstat(link, &info) == 0 && S_ISLNK(info.st_mode));
    cr_expect(stat(real, &info) == 0 && (info.st_mode & 0777) == 0750);
    cr_expect(text_is(scratch_read(&scratch, "real"), "new"));
}

Test(file, a_write_that_fails_leaves_the_old_file_and_nothing_else) {
    const char *path = scratch_write(&scratch, "a", "old");
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max});
    FileResult result = file_write(path, text_of("longer than the quota"));
    setrlimit(RLIMIT_FSIZE, &before);
    cr_expect_eq(result.status, FILE_FAILED);
    cr_expect(text_is(scratch_read(&scratch, "a"), "old"));
    StringList names = {0};
    folder_list(scratch.folder, &names);
    cr_expect_eq(names.count, 1);
    string_list_free(&names);
}

static bool add_name(void *names, const char *path) {
    buffer_printf(names, "%s;", path_below(scratch.folder, path));
    return true;
}

Test(file, a_walk_skips_hidden_folders_build_output_and_loops) {
    const char *const files[] = {"a b.LUX",     "src/é.lux", "src/notes.txt",     ".git/x.lux",
                                 "build/x.lux", "out/x.lux", "out/CMakeCache.txt"};
    for (size_t i = 0; i < COUNT_OF(files); i++) scratch_write(&scratch, files[i], "");
    cr_assert_eq(symlink("..", scratch_path(&scratch, "src/up")), 0);
    Buffer names = {0};
    cr_expect(folder_walk(scratch.folder, &(FolderWalk){".lux", 0, add_name, &names}));
    cr_expect_str_eq(buffer_string(&names), "a b.LUX;src/é.lux;");
    cr_expect_not(folder_walk(scratch.folder, &(FolderWalk){".lux", 2, add_name, &names}));
    buffer_free(&names);
}

Test(file, paths_are_compared_by_whole_components) {
    cr_expect_str_eq(path_below("/a/b", "/a/b/c"), "c");
    cr_expect_null(path_below("/a/b", "/a/bc"));
    char *absolute = path_absolute("/a//b/./../../../c");
    cr_expect_str_eq(absolute, "/c");
    free(absolute);
}

Test(file, a_walk_reports_a_folder_that_it_may_not_read) {
    scratch_write(&scratch, "closed/x.lux", "");
    const char *closed = scratch_path(&scratch, "closed");
    cr_assert(chmod(scratch.folder, 0755) == 0 && chmod(closed, 0) == 0);
    uid_t user = geteuid();
    if (user == 0 && seteuid(65534) != 0) cr_skip_test("root may read anything");
    Buffer names = {0};
    folder_walk(scratch.folder, &(FolderWalk){".lux", 0, add_name, &names});
    FileResult reading = file_read(closed, 1, &names),
               writing = file_write(scratch_path(&scratch, "closed/y"), text_of(""));
    cr_assert(seteuid(user) == 0 && chmod(closed, 0700) == 0);
    cr_expect_str_eq(buffer_string(&names), "closed;");
    cr_expect_str_eq(reading.reason, "permission denied");
    cr_expect_eq(writing.status, FILE_FAILED);
    buffer_free(&names);
}
