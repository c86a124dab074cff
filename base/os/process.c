#include "base/os/process.h"

#include <stdlib.h>
#include <unistd.h>
#ifndef __wasi__
#include <signal.h>
#endif

#include "base/os/wasi.h"

const char *process_variable(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

long process_id(void) {
    return (long)getpid();
}

#ifdef __wasi__

// WebAssembly has no signals. Its owner stops a program by ending the worker that runs it.

void process_survive_file_size_limit(void) {
}

void process_survive_interrupt(void) {
}

bool process_defer_interrupt(bool is_deferred) {
    (void)is_deferred;
    return false;
}

bool process_has_deferred_interrupt(void) {
    return false;
}

#else

void process_survive_file_size_limit(void) {
    signal(SIGXFSZ, SIG_IGN);
}

// A signal that is ignored does not interrupt a read. One that is caught does.
static void do_nothing(int signal_number) {
    (void)signal_number;
}

void process_survive_interrupt(void) {
    sigaction(SIGINT, &(struct sigaction){.sa_handler = do_nothing}, NULL);
}

bool process_defer_interrupt(bool is_deferred) {
    sigset_t interrupt, previous;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    sigprocmask(is_deferred ? SIG_BLOCK : SIG_UNBLOCK, &interrupt, &previous);
    return sigismember(&previous, SIGINT);
}

bool process_has_deferred_interrupt(void) {
    sigset_t pending;
    return sigpending(&pending) == 0 && sigismember(&pending, SIGINT);
}

#endif
