// state.h: the inside of a machine, shared by the stepper and the fast path.
#ifndef NUX_STATE_H
#define NUX_STATE_H

#include <stdlib.h>

#include "vm/include/nux.h"
#include "vm/nux/opcodes.h"

// What is known about a byte of memory.
enum {
    MARK_BREAKPOINT = 1,
    MARK_WATCHED = 2,
    MARK_TRANSLATED = 4, // a block of the fast path was made from it
    MARK_STORED = 8,     // the program writes to it, so no block may be made from it
};

enum { LONGEST_OUTPUT = sizeof "-2147483648" - 1 };

typedef struct NuxCache NuxCache;

struct Nux {
    uint8_t *memory;
    uint32_t memory_size;
    uint32_t pc;
    bool halted;
    uint64_t steps;

    int32_t *stack; // has a spare slot at index -1, where the fast path spills the top of an empty stack
    uint32_t *returns;
    uint32_t depth, return_depth;
    uint32_t stack_size;

    NuxOutput *output;
    void *output_context;

    uint8_t *marks; // one for each byte of memory; NULL until needed, which keeps checkpoints small
    uint32_t watched_store;
    uint32_t break_below_depth;

    NuxCache *cache; // NULL until the fast path runs
    uint32_t steps_without_cache;
};

typedef struct {
    NuxOpcode opcode;
    uint32_t operand;
    uint32_t size;
} NuxInstruction;

// Reads the instruction at the start of `size` bytes, at least one. Gives NUX_PAUSED, or the fault.
static inline NuxStatus nux_decode(const uint8_t *code, size_t size, NuxInstruction *instruction) {
    if (code[0] >= NUX_OPCODE_COUNT) return NUX_UNKNOWN_OPCODE;
    uint32_t length = nux_opcode_info(code[0])->size;
    if (length > size) return NUX_OPERAND_CUT_OFF;
    *instruction = (NuxInstruction){code[0], length > 1 ? nux_read_cell(code + 1) : 0, length};
    return NUX_PAUSED;
}

static inline bool nux_in_memory(const Nux *vm, uint32_t address, size_t size) {
    return address <= vm->memory_size && size <= vm->memory_size - address;
}

static inline bool nux_is_callable(const Nux *vm, uint32_t address) {
    return address >= NUX_IMAGE_BASE && address < vm->memory_size;
}

// The union of the marks of these bytes, which must lie in memory.
static inline unsigned nux_marks(const Nux *vm, uint32_t address, size_t size) {
    unsigned marks = 0;
    for (size_t i = 0; vm->marks && i < size; i++) marks |= vm->marks[address + i];
    return marks;
}

static inline void nux_mark(Nux *vm, uint32_t address, size_t size, unsigned mark) {
    for (size_t i = 0; i < size; i++) vm->marks[address + i] |= mark;
}

// Does nothing if they are there already. False if memory runs out.
static inline bool nux_allocate_marks(Nux *vm) {
    if (!vm->marks) vm->marks = calloc(vm->memory_size, 1);
    return vm->marks != NULL;
}

// The status that a run reports now that it has moved to the program counter. That is `status`, unless there
// is a more important reason to stop here, such as a breakpoint.
NuxStatus nux_status_at_pc(const Nux *vm, NuxStatus status);

// Writes the text of one OUT, and gives its length.
size_t nux_format_output(int32_t value, int32_t format, char text[LONGEST_OUTPUT]);
// Passes the text to the host's output callback. False if that asks to stop.
bool nux_send_output(const Nux *vm, const char *text, size_t length);

// Both drop all translated blocks, as is needed when code changes. The first keeps the memory for new ones.
void nux_forget_blocks(Nux *vm);
void nux_free_cache(Nux *vm);

#endif
