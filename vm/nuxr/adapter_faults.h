// adapter_faults.h: writes the message for a fault, with the address or index that caused it.
#pragma once

#include "vm/include/nuxr.h"
#include "vm/machine/machine.h"

// `vm` is the machine's own, and has just stopped with the fault `status`.
void nuxr_report_fault(Machine *machine, const Nuxr *vm, NuxrStatus status);
