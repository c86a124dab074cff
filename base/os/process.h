// process.h: this process's environment and signals.
#pragma once

#include <stdbool.h>

// The value of an environment variable, or NULL if it is unset or empty.
const char *process_variable(const char *name);
long process_id(void);

// Makes a write past the user's limit on file size fail, where it would otherwise kill the process.
void process_survive_file_size_limit(void);
// Makes Ctrl-C fail the read that is waiting, with EINTR, where it would otherwise kill the process.
void process_survive_interrupt(void);

// While Ctrl-C is deferred it has no effect, but can be asked about. Returns the setting that was in force.
bool process_defer_interrupt(bool is_deferred);
bool process_has_deferred_interrupt(void);
