// Drives luxrepl on a pseudo-terminal, always waiting for what it shows and never for the clock.
#include <criterion/criterion.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "base/buffer.h"
#include "tests/support/scratch.h"

enum { PATIENCE_MS = 60 * 1000 };

typedef struct {
    int master;
    pid_t child;
    Buffer unread;
} Terminal;

static bool read_more(Terminal *terminal, int wait_ms) {
    if (poll(&(struct pollfd){terminal->master, POLLIN, 0}, 1, wait_ms) != 1) return false;
    char bytes[4096];
    ssize_t count = read(terminal->master, bytes, sizeof bytes);
    if (count > 0) buffer_append(&terminal->unread, bytes, (size_t)count);
    return count > 0;
}

static void await(Terminal *terminal, const char *text) {
    const char *found;
    while (!(found = strstr(buffer_string(&terminal->unread), text)))
        cr_assert(read_more(terminal, PATIENCE_MS), "wanted %s in: %s", text,
                  buffer_string(&terminal->unread));
    buffer_replace(&terminal->unread, 0, (size_t)(found - terminal->unread.data) + strlen(text), text_of(""));
}

// libedit takes the terminal over only after it has shown the prompt.
static void await_prompt(Terminal *terminal, const char *prompt) {
    await(terminal, prompt);
    struct termios modes;
    while (tcgetattr(terminal->master, &modes) == 0 && modes.c_lflag & ICANON) poll(NULL, 0, 1);
}

static void press(Terminal *terminal, const char *keys) {
    cr_assert_eq(write(terminal->master, keys, strlen(keys)), (ssize_t)strlen(keys));
}

static void enter(Terminal *terminal, const char *keys, const char *answer) {
    press(terminal, keys);
    await(terminal, answer);
    await_prompt(terminal, "lux> ");
}

static Terminal start(Scratch *scratch) {
    // libedit never frees its copy of an added function's name. Nothing of ours calls wcsdup.
    scratch_write(scratch, "known-leaks", "leak:wcsdup\n");
    const char *leak_options =
        arena_printf(&scratch->arena, "suppressions='%s/known-leaks'", scratch->folder);
    Terminal terminal = {.master = posix_openpt(O_RDWR | O_NOCTTY)};
    cr_assert(terminal.master >= 0 && grantpt(terminal.master) == 0 && unlockpt(terminal.master) == 0);
    ioctl(terminal.master, TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = 80});
    terminal.child = fork();
    if (terminal.child == 0) {
        setsid();
        int side = open(ptsname(terminal.master), O_RDWR);
        close(terminal.master);
        ioctl(side, TIOCSCTTY, 0);
        for (int stream = 0; stream < 3; stream++) dup2(side, stream);
        setenv("HOME", scratch->folder, 1);
        setenv("TERM", "xterm", 1);
        setenv("LC_ALL", "C", 1);
        setenv("LSAN_OPTIONS", leak_options, 1);
        unsetenv("XDG_STATE_HOME");
        execl(LUX_BIN_DIR "/luxrepl", "luxrepl", (char *)NULL);
        _exit(127);
    }
    await_prompt(&terminal, "lux> ");
    return terminal;
}

static void leave(Terminal *terminal) {
    press(terminal, "\x04");
    while (read_more(terminal, PATIENCE_MS)) continue;
    close(terminal->master);
    int status;
    waitpid(terminal->child, &status, 0);
    cr_expect(WIFEXITED(status) && WEXITSTATUS(status) == 0, "%s", buffer_string(&terminal->unread));
    buffer_free(&terminal->unread);
}

Test(terminal, edits_completes_and_remembers) {
    Scratch scratch = scratch_new();
    Terminal terminal = start(&scratch);
    enter(&terminal,
          "2 9\x7F"
          "3\x01"
          "1 \r",
          "Stack: [1 2 3]");
    press(&terminal, "@größe\r");
    await_prompt(&terminal, "...> ");
    enter(&terminal, "+ ;\r", "Defined word 'GRößE'");
    enter(&terminal, "import mat\t\r", "Stack: [1 2 3]");
    enter(&terminal,
          "math::gc\t\x01"
          "9 \r",
          "Stack: [1 2 3]");
    enter(&terminal, "grö\t\r", "Stack: [1 5]");
    press(&terminal, "d\t");
    await(&terminal, "dec  dip  drop  dup");
    enter(&terminal, "u\t100\r", "Stack: [1 5 5 100]");
    leave(&terminal);

    terminal = start(&scratch);
    enter(&terminal, "7\r", "Stack: [7]");
    enter(&terminal, "\x1B[A\x1B[A\r", "Stack: [7 7 100]");
    leave(&terminal);
    scratch_remove(&scratch);
}

Test(terminal, ctrl_c_loses_only_the_line) {
    Scratch scratch = scratch_new();
    Terminal terminal = start(&scratch);
    enter(&terminal, "1 2\r", "Stack: [1 2]");
    press(&terminal, "@lost ; drop 6 7 * . 10 emit [ ] [ ] |:\r");
    await(&terminal, "42\r\n");
    enter(&terminal, "\x03", "Interrupted");
    enter(&terminal, "words\r", "No words defined");

    press(&terminal, "@half-typed\r");
    await_prompt(&terminal, "...> ");
    press(&terminal, "oops\x03");
    await_prompt(&terminal, "lux> ");
    enter(&terminal, "3\r", "Stack: [1 2 3]");
    leave(&terminal);
    scratch_remove(&scratch);
}
