#include "compiler/repl/run.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

// Ctrl-C is noticed within a few milliseconds.
enum { STEPS_BETWEEN_LOOKS = 1 << 18 };

static bool print(void *is_mid_line, const char *bytes, size_t length) {
    *(bool *)is_mid_line = bytes[length - 1] != '\n';
    return fwrite(bytes, 1, length, stdout) == length;
}

static bool print_log(void *context, const char *bytes, size_t length) {
    (void)context;
    fflush(stdout);
    return fwrite(bytes, 1, length, stderr) == length;
}

static bool is_interrupt_pending(void) {
    sigset_t pending;
    return sigpending(&pending) == 0 && sigismember(&pending, SIGINT);
}

// SIGINT is held back and looked for between slices, so no handler has to reach the machine.
MachineStop run_until_interrupted(Machine *machine) {
    sigset_t interrupt, previous;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    sigprocmask(SIG_BLOCK, &interrupt, &previous);

    bool is_mid_line = false, is_over;
    machine_set_host(machine, (MachineHost){.context = &is_mid_line, .write = print, .write_log = print_log});
    MachineStop stop;
    do {
        stop = machine_run(machine, STEPS_BETWEEN_LOOKS);
        is_over = stop == MACHINE_HALTED || stop == MACHINE_FAULTED;
        fflush(stdout);
    } while (!is_over && !is_interrupt_pending() && !ferror(stdout));
    machine_set_host(machine, (MachineHost){0});
    bool has_echoed_ctrl_c = !is_over && isatty(STDOUT_FILENO);
    if (is_mid_line || has_echoed_ctrl_c) putchar('\n');

    sigprocmask(SIG_SETMASK, &previous, NULL);
    return stop;
}
