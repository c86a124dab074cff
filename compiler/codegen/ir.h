// ir.h: NUX instructions before they have addresses, and the passes over them, in the order that they run.
// Invariant: every instruction has an origin, so no pass can lose track of the source.
// Invariant: each pass takes time in proportion to the code.
#pragma once

#include "base/buffer.h"
#include "base/vec.h"
#include "vm/map/source_map.h"
#include "vm/nux/opcodes.h"

#define IR_NONE MAP_NONE

// What an instruction can be besides a NuxOpcode.
enum {
    IR_LABEL = NUX_OPCODE_COUNT,
    IR_ENTER_LOOP, // the cells of this loop are live from here
    IR_LEAVE_LOOP, // up to here
    IR_SPACE,      // so many zero bytes
};

typedef enum {
    OPERAND_NONE,
    OPERAND_NUMBER,
    OPERAND_LABEL,
    OPERAND_PATCH,   // the address of the operand of the instruction at this label
    OPERAND_ROUTINE, // on a CALLSTACK: the routine that it is known to call
    OPERAND_CELL,    // see ir_cell
    OPERAND_END,     // the first address past the code and its data
} OperandKind;

typedef struct {
    uint8_t op;
    uint8_t kind; // an OperandKind
    bool is_tail; // a call in tail position
    uint32_t operand;
    uint32_t origin;
} Instruction;

typedef VEC(Instruction) Code;

typedef struct {
    Code code;
    uint32_t symbol;
    bool escapes; // its address is used as a value, so any computed call may lead to it
} Routine;

enum { MOST_LOOP_CELLS = 3 };

// NUX cannot put a value on its return stack, so a loop keeps its count and its quotations in memory.
typedef struct {
    uint32_t cell_count;
    bool is_counted, is_reentrant;
} Loop;

typedef struct {
    VEC(Routine) routines; // the top-level code first
    VEC(Loop) loops;
    VEC(MapEntry) origins; // each still without its address and size
    uint32_t label_count;
    uint32_t loop_stack; // its label, or IR_NONE
    SourceMap *map;
} Unit;

static inline uint32_t ir_cell(uint32_t loop, uint32_t index) {
    return loop * MOST_LOOP_CELLS + index;
}

static inline bool ir_is_machine_op(Instruction instruction) {
    return instruction.op < NUX_OPCODE_COUNT;
}

static inline bool ir_is_call(Instruction instruction) {
    return instruction.op == NUX_OP_CALL || instruction.op == NUX_OP_CALLSTACK;
}

// How many values are sure to be on the stack after `instruction`, if `depth` were before it.
static inline uint32_t ir_depth_after(Instruction instruction, uint32_t depth) {
    if (instruction.op == IR_LABEL || ir_is_call(instruction)) return 0;
    if (!ir_is_machine_op(instruction)) return depth;
    const NuxOpcodeInfo *info = nux_opcode_info(instruction.op);
    return (depth > info->in ? depth - info->in : 0) + info->out;
}

// Turns recursive tail calls into jumps, and finds the loops that can be entered while they run.
void recursion_resolve(Unit *unit);

// Shortens runs of instructions. Keeps every fault, and the word that is blamed for it.
void peephole_optimize(Unit *unit);

// Adds the code that saves and restores the cells of re-entrant loops, if there are any.
void runtime_add_loop_stack(Unit *unit, size_t stack_size);
// Adds a routine ( value -- flag ) that tells whether CALLSTACK would accept the value, and gives its index.
uint32_t runtime_add_address_check(Unit *unit);
// Where that routine keeps the end of memory in the image that `map` describes, or IR_NONE.
uint32_t runtime_end_of_memory_cell(const SourceMap *map);

// Writes the code for the address `base`, and finishes the map. Only a whole image may use scratch memory.
void layout_write(Unit *unit, uint32_t base, bool use_scratch, Buffer *image);
