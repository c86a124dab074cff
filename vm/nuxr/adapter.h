// adapter.h: NUXR behind the machine interface.
#pragma once

#include "vm/include/nuxr.h"
#include "vm/machine/machine.h"

extern const MachineType NUXR_MACHINE;

// The machine's own NUXR, for what the interface lacks, such as locals above the frame pointer; NULL for any
// other machine. Leave its callbacks and its stops to the interface, and add code with machine_add_code.
Nuxr *nuxr_adapter_vm(Machine *machine);
