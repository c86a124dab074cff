// arithmetic.h: what NUX's operators compute, for both interpreters and for whoever folds constants.
// Invariant: values wrap, so no operand leads to undefined behaviour.
#ifndef NUX_ARITHMETIC_H
#define NUX_ARITHMETIC_H

#include "vm/nux/opcodes.h"

// The result of an opcode that takes two values, or takes `a` alone, and leaves one.
// A zero divisor gives 0 here; it is for the caller to fault.
static inline int32_t nux_compute(NuxOpcode opcode, int32_t a, int32_t b) {
    uint32_t x = (uint32_t)a, y = (uint32_t)b;
    switch (opcode) {
    case NUX_OP_ADD: return (int32_t)(x + y);
    case NUX_OP_SUB: return (int32_t)(x - y);
    case NUX_OP_MUL: return (int32_t)(x * y);
    case NUX_OP_DIV: return b == 0 || b == -1 ? (int32_t)(x * y) : a / b;
    case NUX_OP_MOD: return b == 0 || b == -1 ? 0 : a % b;
    case NUX_OP_INC: return (int32_t)(x + 1);
    case NUX_OP_DEC: return (int32_t)(x - 1);
    case NUX_OP_NEG: return (int32_t)(0 - x);
    case NUX_OP_AND: return a & b;
    case NUX_OP_OR: return a | b;
    case NUX_OP_XOR: return a ^ b;
    case NUX_OP_NOT: return ~a;
    case NUX_OP_SHL: return b % 32 < 0 ? 0 : (int32_t)(x << b % 32);
    case NUX_OP_EQ: return a == b;
    case NUX_OP_LT: return a < b;
    case NUX_OP_GT: return a > b;
    default: return 0;
    }
}

#endif
