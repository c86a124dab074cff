#include "vm/cli/session.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

// Output is flushed this often, some tens of milliseconds, so that a long computation shows what it has.
enum { STEPS_BETWEEN_FLUSHES = 1 << 23 };

static bool write_output(void *context, const char *bytes, size_t length) {
    if (length == 0) return true;
    ((Session *)context)->ends_in_newline = bytes[length - 1] == '\n';
    return fwrite(bytes, 1, length, stdout) == length;
}

bool session_print(Session *session, Buffer *text) {
    bool written = write_output(session, text->data, text->length);
    buffer_truncate(text, 0);
    return written;
}

int session_read_byte(Session *session) {
    while (session->input_at == session->input_length && !session->input_ended) {
        fflush(stdout);
        ssize_t count = read(STDIN_FILENO, session->input, sizeof session->input);
        if (count < 0 && errno == EAGAIN)
            poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, -1);
        else if (count < 0 && errno != EINTR)
            session->input_error = errno;
        session->input_ended = count == 0 || session->input_error != 0;
        session->input_at = 0;
        session->input_length = count > 0 ? (size_t)count : 0;
    }
    return session->input_ended ? MACHINE_INPUT_END : session->input[session->input_at++];
}

static int read_input(void *context) {
    return session_read_byte(context);
}

static bool read_file(void *context, const char *name, size_t limit, uint8_t **bytes, size_t *length,
                      MachineMessage *reason) {
    return sandbox_read(((Session *)context)->sandbox, name, limit, bytes, length, reason);
}

static bool write_file(void *context, const char *name, const uint8_t *bytes, size_t length,
                       MachineMessage *reason) {
    return sandbox_write(((Session *)context)->sandbox, name, bytes, length, reason);
}

MachineHost session_host(Session *session) {
    return (MachineHost){.context = session,
                         .write = write_output,
                         .read_byte = read_input,
                         .read_file = read_file,
                         .write_file = write_file};
}

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

SessionState session_advance(Session *session, uint64_t budget, bool heed_breaks) {
    Machine *machine = session->machine;
    uint64_t goal = machine_steps(machine) + least(budget, session->max_steps - machine_steps(machine));
    while (!machine_halted(machine) && machine_steps(machine) < goal && !ferror(stdout)) {
        uint64_t slice = least(goal - machine_steps(machine), STEPS_BETWEEN_FLUSHES);
        MachineStop stop = session->step_pages ? profile_run(session, slice) : machine_run(machine, slice);
        if (stop == MACHINE_FAULTED) return SESSION_FAULTED;
        if (stop == MACHINE_BREAK_OPCODE && heed_breaks) break;
        if (stop == MACHINE_BUDGET_SPENT && slice == STEPS_BETWEEN_FLUSHES) fflush(stdout);
    }
    if (ferror(stdout)) return SESSION_OUTPUT_LOST;
    if (machine_halted(machine)) return SESSION_HALTED;
    return machine_steps(machine) == session->max_steps ? SESSION_OUT_OF_STEPS : SESSION_RUNNING;
}
