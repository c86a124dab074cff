// muxleq.h: MUXLEQ, a 16-bit machine whose instructions are three cells, `a b c`:
//
//     a is -1          in       m[b] = the next byte of input
//     b is -1          out      write the low byte of m[a]
//     c is below -1    mux      m[b] takes the bits of m[a] where m[c - 0x8000] has zeros
//     otherwise        subleq   m[b] -= m[a], and go to c unless that is positive; -1 halts
#pragma once

#include "vm/machine/build.h"

enum {
    MUXLEQ_CELLS = 0x8000,
    MUXLEQ_SIGN = 0x8000,
    MUXLEQ_MINUS_ONE = 0xFFFF,
    MUXLEQ_LAST_PC = MUXLEQ_CELLS - 3,
};

extern const MachineType MUXLEQ_MACHINE;
extern const FormatOps MUXLEQ_ASSEMBLY, MUXLEQ_DECIMAL_IMAGE;

// `count` cells are left at `address`.
void muxleq_disassemble(const uint16_t *cells, uint32_t address, uint32_t count,
                        MachineInstruction *instruction);

static inline bool muxleq_is_mux(uint16_t c) {
    return c >= MUXLEQ_SIGN && c != MUXLEQ_MINUS_ONE;
}

static inline uint16_t muxleq_select(uint16_t source, uint16_t target, uint16_t mask) {
    return (uint16_t)((source & ~mask) | (target & mask));
}

static inline bool muxleq_branches(uint16_t difference) {
    return (int16_t)difference <= 0;
}
