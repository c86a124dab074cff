#include "tests/support/process.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SECONDS_ALLOWED = 120 };

static void redirect(int descriptor, const char *path, int flags) {
    int opened = open(path, flags, 0600);
    if (opened < 0 || dup2(opened, descriptor) < 0) _exit(126);
    close(opened);
}

static Text keep(Scratch *scratch, Text text) {
    return (Text){arena_string(&scratch->arena, text), text.length};
}

Outcome process_run(Scratch *scratch, const char *input, const char *const arguments[]) {
    // The streams have a folder of their own, so that a test can check what a program left in `scratch`.
    Scratch streams = scratch_new();
    const char *in = scratch_write(&streams, "in", input ? input : "");
    const char *out = scratch_path(&streams, "out"), *err = scratch_path(&streams, "err");
    const char *inherited = getenv("PATH");
    const char *path = arena_printf(&streams.arena, "%s:%s", LUX_BIN_DIR, inherited ? inherited : "");

    pid_t child = fork();
    if (child < 0) abort();
    if (child == 0) {
        redirect(STDIN_FILENO, in, O_RDONLY);
        redirect(STDOUT_FILENO, out, O_WRONLY | O_CREAT);
        redirect(STDERR_FILENO, err, O_WRONLY | O_CREAT);
        // A graphical program must not open a window on the desktop of whoever runs the tests.
        unsetenv("DISPLAY");
        unsetenv("WAYLAND_DISPLAY");
        unsetenv("SDL_VIDEODRIVER");
        alarm(SECONDS_ALLOWED);
        if (chdir(scratch->folder) == 0 && setenv("PATH", path, 1) == 0)
            execvp(arguments[0], (char *const *)arguments);
        _exit(127);
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR) abort();

    Text printed = keep(scratch, scratch_read(&streams, "out"));
    Outcome outcome = {.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                       .out = printed.data,
                       .err = keep(scratch, scratch_read(&streams, "err")).data,
                       .out_length = printed.length};
    scratch_remove(&streams);
    return outcome;
}
