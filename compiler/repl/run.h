// run.h: runs one line's code on the terminal, until it ends or the user presses Ctrl-C.
#pragma once

#include "vm/machine/machine.h"

// Ends a line that the program has left open. Gives MACHINE_HALTED, MACHINE_FAULTED, or else any other stop.
MachineStop run_until_interrupted(Machine *machine);
