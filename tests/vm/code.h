// code.h: bytecode written by hand, for tests.
#pragma once

#include "base/buffer.h"
#include "vm/include/nux.h"
#include "vm/nux/opcodes.h"

// The address of the next byte to be added.
uint32_t code_here(const Buffer *code);
void code_emit(Buffer *code, NuxOpcode opcode, uint32_t operand);
// Adds instructions written as "PUSH 1 DUP JZ 4096". A number where no operand is due is a raw byte.
void code_add(Buffer *code, const char *text);
// A machine that runs `text`, and adds what it prints to `output` unless that is NULL.
Nux *code_load(const char *text, size_t stack_size, Buffer *output);
