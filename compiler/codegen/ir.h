// ir.h: the intermediate representation: instructions for either machine, before they have addresses. The
// passes over them are declared in the order that they run.
// A routine is the code of one word or quotation, or the top-level code. An origin is the entry of the source
// map that an instruction will belong to.
// Invariant: every instruction has an origin, so no pass can lose track of the source.
// Invariant: each pass takes time in proportion to the code.
// Invariant: a pass adds only instructions that both machines have, or that the code already used.
#pragma once

#include "base/buffer.h"
#include "base/vec.h"
#include "vm/map/source_map.h"
#include "vm/nuxr/opcodes.h"

#define IR_NONE MAP_NONE

// NUXR has every instruction that NUX has, so its list serves both.
#define AS_IR_OP(name, ...) IR_##name,
typedef enum {
    NUXR_OPCODES(AS_IR_OP) IR_LABEL, // from here on they are no instructions of a machine
    IR_ENTER_LOOP,                   // the state of this loop is live from here
    IR_LEAVE_LOOP,                   // up to here
    IR_SPACE,                        // so many zero bytes
} IrOp;
#undef AS_IR_OP

enum { IR_MACHINE_OP_COUNT = IR_LABEL, CELL_BYTES = 4 };

typedef enum {
    OPERAND_NONE,
    OPERAND_NUMBER,
    OPERAND_LABEL,
    OPERAND_PATCH,   // the address of the operand of the instruction at this label
    OPERAND_ROUTINE, // on a CALLSTACK: the routine that it is known to call
    OPERAND_STRING,
    OPERAND_CELL, // see ir_cell
    OPERAND_END,  // the first address past the code and its data
} OperandKind;

typedef struct {
    uint8_t op;   // an IrOp
    uint8_t kind; // an OperandKind
    bool is_tail; // a call in tail position
    uint32_t operand;
    uint32_t origin;
} IrInstruction;

typedef VEC(IrInstruction) IrCode;

typedef struct {
    IrCode code;
    uint32_t symbol;
    uint32_t linked_address; // where the machine already holds it, in which case it has no code; else 0
    bool is_address_taken;   // as a value, so any computed call may lead to it
} IrRoutine;

enum { MOST_LOOP_CELLS = 3 };

// NUXR keeps a loop's count and quotations on its loop stack. NUX has none, and keeps them in memory.
typedef struct {
    uint32_t cell_count;
    bool is_in_memory, is_counted, is_reentrant;
} IrLoop;

// A literal whose bytes lie after the code.
typedef struct {
    Text bytes; // without the zero that ends them
    MapSpan span;
} IrString;

// All that goes into one image.
typedef struct {
    VEC(IrRoutine) routines; // the top-level code first
    VEC(IrLoop) loops;
    VEC(IrString) strings;
    VEC(MapEntry) origins; // each still without its address and size
    uint32_t label_count;
    uint32_t loop_stack; // the label of the one that NUX is given in memory, or IR_NONE
    SourceMap *map;
} IrUnit;

// The operand that stands for one of the memory cells of a loop, which get their addresses in layout.c.
static inline uint32_t ir_cell(uint32_t loop, uint32_t index) {
    return loop * MOST_LOOP_CELLS + index;
}

static inline bool ir_is_machine_op(IrInstruction instruction) {
    return instruction.op < IR_MACHINE_OP_COUNT;
}

static inline bool ir_is_call(IrInstruction instruction) {
    return instruction.op == IR_CALL || instruction.op == IR_CALLSTACK;
}

static inline const NuxrOpcodeInfo *ir_op_info(IrInstruction instruction) {
    return nuxr_opcode_info((NuxrOpcode)instruction.op);
}

// How many values are sure to be on the stack after `instruction`, if `depth` were before it.
static inline uint32_t ir_depth_after(IrInstruction instruction, uint32_t depth) {
    if (instruction.op == IR_LABEL || instruction.op == IR_FRAME || ir_is_call(instruction)) return 0;
    if (!ir_is_machine_op(instruction)) return depth;
    const NuxrOpcodeInfo *info = ir_op_info(instruction);
    return (depth > info->in ? depth - info->in : 0) + info->out;
}

// Turns recursive tail calls into jumps, and finds the loops that can be entered while they run.
void recursion_resolve(IrUnit *unit);
// In its place, for a machine whose loops need no such care: turns every tail call into a jump.
void recursion_jump_at_every_tail_call(IrUnit *unit);

// Shortens runs of instructions. Keeps every fault, and the word that is blamed for it.
void peephole_optimize(IrUnit *unit);

typedef struct {
    uint8_t (*opcode_of)(IrOp op);
    uint32_t base;
    uint32_t scratch_bytes; // the memory from address 0 that loops may use
    uint32_t alignment;     // the image's size is made a multiple of this
} LayoutOptions;

// Adds the code and its data to `image`, and their entries to the map.
void layout_write(IrUnit *unit, LayoutOptions options, Buffer *image);
