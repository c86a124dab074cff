// sandbox.h: the file calls of a running program, which may reach only the folder given with --allow-files.
// base/os/confined.h enforces that. This file fits it to the host interface, and writes the messages.
#pragma once

#include "vm/machine/machine.h"

typedef struct Sandbox Sandbox;

// NULL, with the reason, if `folder` cannot be opened.
Sandbox *sandbox_new(const char *folder, MachineMessage *reason);
void sandbox_free(Sandbox *sandbox);

// As the file calls of MachineHost. Names are relative to the folder. A NULL sandbox refuses every call, with
// a reason that names the option which allows files.
bool sandbox_read(const Sandbox *sandbox, const char *name, size_t limit, uint8_t **bytes, size_t *length,
                  MachineMessage *reason);
bool sandbox_write(const Sandbox *sandbox, const char *name, const uint8_t *bytes, size_t length,
                   MachineMessage *reason);

// As MachineHost.use_disk. A file with several hard links is refused, as another of its names may lie
// outside. `refusal` says why the sandbox forbade the request. It is empty after success, and after a failure
// that the program would meet anywhere, such as a missing file.
int64_t sandbox_use_disk(const Sandbox *sandbox, const DiskRequest *request, Buffer *answer,
                         MachineMessage *refusal);
