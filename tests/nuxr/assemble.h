// assemble.h: NUXR bytecode written by hand, for tests. All of it is for the graphical base.
#pragma once

#include "base/buffer.h"
#include "vm/include/nuxr.h"
#include "vm/nuxr/opcodes.h"

// The address of the next byte to be added.
uint32_t assemble_here(const Buffer *code);
void assemble_op(Buffer *code, NuxrOpcode opcode, uint32_t operand);
// Sets the operand of the instruction at `address` to the address of the next byte.
void assemble_land(Buffer *code, uint32_t address);
// Adds instructions such as "again: 1 JZ again". A number where no operand is due is a PUSH, and `=N` is a
// raw byte. A label is `name:`, in lower case, and is then a number.
void assemble_text(Buffer *code, const char *text);
// A machine that runs `text`, and adds what it prints to `output` unless that is NULL.
Nuxr *assemble_machine(const char *text, size_t stack_size, Buffer *output);
// An output callback whose context is a Buffer.
bool append_output(void *buffer, const char *bytes, size_t length);
