#include "compiler/repl/run.h"

#include "base/os/process.h"
#include "base/os/terminal.h"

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

// Ctrl-C is deferred and looked for between slices, so that no signal handler has to reach the machine.
MachineStop run_until_interrupted(Machine *machine) {
    bool was_deferred = process_defer_interrupt(true);

    bool is_mid_line = false, is_over;
    machine_set_host(machine, (MachineHost){.context = &is_mid_line, .write = print, .write_log = print_log});
    MachineStop stop;
    do {
        stop = machine_run(machine, STEPS_BETWEEN_LOOKS);
        is_over = stop == MACHINE_HALTED || stop == MACHINE_FAULTED;
        fflush(stdout);
    } while (!is_over && !process_has_deferred_interrupt() && !ferror(stdout));
    machine_set_host(machine, (MachineHost){0});
    bool has_echoed_ctrl_c = !is_over && terminal_is_attached(stdout);
    if (is_mid_line || has_echoed_ctrl_c) putchar('\n');

    process_defer_interrupt(was_deferred);
    return stop;
}
