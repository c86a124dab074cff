// adapter.h: NUXR behind the machine interface.
#pragma once

#include "vm/cloister/canvas.h"
#include "vm/machine/machine.h"

extern const MachineType NUXR_MACHINE;

// The parts of a machine of that type that hold its pictures.
Canvas *nuxr_adapter_canvas(const Machine *machine);
Nuxr *nuxr_adapter_vm(const Machine *machine);
