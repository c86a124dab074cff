// addresses.h: the protocol's memory references. One is a byte offset, with the number of its space in the
// bits above the 32nd. So a reference to code is its address times the machine's unit.
#pragma once

#include "server/dap/state.h"

typedef struct {
    size_t space;
    int64_t offset; // may lie outside the space, on either side
} Address;

Address address_of_code(const MachineType *type, int64_t address);
// Reads decimal or 0x hex.
bool address_parse(const char *text, Address *address);
// The member `key`, moved by the member "offset".
bool address_read(const cJSON *object, const char *key, Address *address);
void address_add(cJSON *object, const char *key, Address address);
