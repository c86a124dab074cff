// adapter.h: NUX behind the machine interface.
#pragma once

#include "vm/include/nux.h"
#include "vm/machine/machine.h"

extern const MachineType NUX_MACHINE;

// The machine's own NUX, for what only LUX needs, such as adding code to it; NULL for any other machine.
// Edit and run it freely, but leave its output callback and its stops to the interface.
Nux *nux_adapter_vm(Machine *machine);
