// adapter.h: NUXR behind the machine interface.
#pragma once

#include "vm/include/nuxr.h"
#include "vm/machine/machine.h"

extern const MachineType NUXR_MACHINE;
