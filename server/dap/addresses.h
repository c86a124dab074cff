// addresses.h: the protocol's memory references. One is a byte offset, with the number of its space in the
// bits above the 32nd. So a reference to code is its address times the machine's unit.
#pragma once

#include "server/dap/messages.h"

typedef struct {
    size_t space;
    int64_t offset;  // may lie outside the space, on either side
    bool is_decimal; // how it is written
} MemoryAddress;

// The address of an instruction. It is written in the base of the machine's operands, so that a jump can be
// followed by eye.
MemoryAddress address_of_code(const MachineType *type, int64_t address);
// Reads decimal or 0x hex.
bool address_parse(const char *text, MemoryAddress *address);
// Reads the member `key`, and adds the member "offset" to it.
bool address_read(const cJSON *object, const char *key, MemoryAddress *address);
// The request's `memoryReference`, likewise. Fails the request if it is not of this machine.
bool address_read_reference(const Adapter *adapter, DapRequest *request, MemoryAddress *address);
void address_add(cJSON *object, const char *key, MemoryAddress address);
// Adds `memoryReference`, for a client that takes them.
void address_add_reference(const Adapter *adapter, cJSON *described, MemoryAddress address);
