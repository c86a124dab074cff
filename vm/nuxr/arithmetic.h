// arithmetic.h: what NUXR's operators compute, for both interpreters and for whoever folds constants.
// Invariant: values wrap, so no operand leads to undefined behaviour.
#pragma once

#include "vm/nuxr/opcodes.h"

// The result of an opcode that takes two values, or takes `a` alone, and leaves one.
// A zero divisor gives 0 here; it is for the caller to fault.
static inline int32_t nuxr_compute(NuxrOpcode opcode, int32_t a, int32_t b) {
    uint32_t x = (uint32_t)a, y = (uint32_t)b, count = y & 31;
    switch (opcode) {
    case NUXR_OP_NEG: return (int32_t)(0 - x);
    case NUXR_OP_ABS: return (int32_t)(a < 0 ? 0 - x : x);
    case NUXR_OP_INC: return (int32_t)(x + 1);
    case NUXR_OP_DEC: return (int32_t)(x - 1);
    case NUXR_OP_NOT: return ~a;
    case NUXR_OP_ADD: return (int32_t)(x + y);
    case NUXR_OP_SUB: return (int32_t)(x - y);
    case NUXR_OP_MUL: return (int32_t)(x * y);
    case NUXR_OP_DIV: return b == 0 || b == -1 ? (int32_t)(x * y) : a / b;
    case NUXR_OP_MOD: return b == 0 || b == -1 ? 0 : a % b;
    case NUXR_OP_MIN: return a < b ? a : b;
    case NUXR_OP_MAX: return a > b ? a : b;
    case NUXR_OP_AND: return a & b;
    case NUXR_OP_OR: return a | b;
    case NUXR_OP_XOR: return a ^ b;
    case NUXR_OP_SHL: return (int32_t)(x << count);
    case NUXR_OP_SHR: return (int32_t)(x >> count);
    case NUXR_OP_SAR: return a < 0 ? ~(~a >> count) : a >> count;
    case NUXR_OP_EQ: return a == b;
    case NUXR_OP_NEQ: return a != b;
    case NUXR_OP_LT: return a < b;
    case NUXR_OP_LTE: return a <= b;
    case NUXR_OP_GT: return a > b;
    case NUXR_OP_GTE: return a >= b;
    default: return 0;
    }
}
