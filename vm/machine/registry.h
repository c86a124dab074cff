// registry.h: what loading a program asks of the list of machines. Private to this folder.
#pragma once

#include "vm/machine/program.h"

// False, with the reason, for a hex image whose machine neither the user nor its own bytes have named.
bool registry_check_settled(ProgramKind kind, const char *path, MachineMessage *reason);
