// state.h: the inside of a machine, shared by the stepper and the fast path.
#pragma once

#include "vm/nuxr/memory.h"
#include "vm/nuxr/opcodes.h"
#include "vm/nuxr/ranges.h"

enum { LONGEST_INSTRUCTION = 1 + NUXR_CELL_SIZE, LONGEST_OUTPUT = sizeof "-2147483648" - 1 };

// The fast path keeps temporary values behind the locals, and reaches both from the frame pointer. Without
// the gap, their addresses would have the same low bits as the newest frame's, which can stall a processor.
enum {
    FIRST_TEMPORARY_CELL = NUXR_LOCALS_SIZE + 512,
    TEMPORARY_CELL_COUNT = 2048,
    LOCALS_ROOM = NUXR_LOCALS_SIZE + FIRST_TEMPORARY_CELL + TEMPORARY_CELL_COUNT,
};

typedef struct NuxrCache NuxrCache;

typedef struct {
    int32_t *values;
    uint32_t depth, capacity;
} ValueStack;

struct Nuxr {
    Memory memory;
    uint32_t image_base, image_end;
    uint32_t pc;
    bool halted, has_yielded;
    uint64_t steps;

    NuxrCall *calls; // starts the one allocation that holds all four stacks
    uint32_t call_depth, call_capacity;
    ValueStack data, loop;
    int32_t *locals;
    int32_t frame_pointer;

    NuxrOutput *output;
    void *output_context;
    NuxrDevices devices;

    AddressSet breakpoints, watched;
    uint32_t break_below_depth;
    bool is_storing, has_stored_to_watched; // by the running instruction, or by the device that it calls
    AddressRange watched_store;

    NuxrCache *cache; // NULL until the machine has run long enough for one to pay
    uint32_t steps_without_cache;
};

typedef struct {
    NuxrOpcode opcode;
    uint32_t operand;
    uint32_t size;
} NuxrInstruction;

// Reads the instruction at the start of `size` bytes, at least one. Gives NUXR_PAUSED, or the fault.
// The opcode is set even if its operand is cut off.
static inline NuxrStatus nuxr_decode(const uint8_t *code, size_t size, NuxrInstruction *instruction) {
    if (code[0] >= NUXR_OPCODE_COUNT) return NUXR_UNKNOWN_OPCODE;
    *instruction = (NuxrInstruction){code[0], 0, nuxr_opcode_info(code[0])->size};
    if (instruction->size > size) return NUXR_OPERAND_CUT_OFF;
    if (instruction->size > 1) instruction->operand = nuxr_read_cell(code + 1);
    return NUXR_PAUSED;
}

static inline bool nuxr_in_memory(uint32_t address, size_t size) {
    return address <= NUXR_MEMORY_SIZE && size <= NUXR_MEMORY_SIZE - address;
}

static inline bool nuxr_in_image(const Nuxr *vm, uint32_t address) {
    return address >= vm->image_base && address < vm->image_end;
}

// Whether any of the bytes, which lie in memory, belongs to the image.
static inline bool nuxr_overlaps_image(const Nuxr *vm, uint32_t address, size_t size) {
    return size > 0 && vm->image_base < vm->image_end && address < vm->image_end &&
           address + size > vm->image_base;
}

static inline bool nuxr_is_device(uint32_t address) {
    return address >= NUXR_DEVICE_START && address < NUXR_DEVICE_END;
}

// Decodes the instruction at `address`, which need not lie in the image.
NuxrStatus nuxr_fetch(const Nuxr *vm, uint32_t address, NuxrInstruction *instruction);
// The status that a run reports now that it has moved to the program counter. That is `status`, unless there
// is a more important reason to stop here, such as a breakpoint.
NuxrStatus nuxr_status_at_pc(const Nuxr *vm, NuxrStatus status);

// Writes the text of one OUT, and gives its length.
size_t nuxr_format_output(int32_t value, int32_t format, char text[LONGEST_OUTPUT]);
// Passes the text to the host's output callback. False if that asks to stop.
bool nuxr_send_output(const Nuxr *vm, const char *text, size_t length);

// The rest of the machine calls these when it changes what the fast path relies on. Each does nothing if
// there is no cache.

void nuxr_free_cache(Nuxr *vm);
size_t nuxr_cache_bytes_held(const Nuxr *vm);
// For a new breakpoint, which blocks made before now would run straight past.
void nuxr_forget_blocks_through(Nuxr *vm, uint32_t address);
// For bytes whose pages may move, or that are now watched.
void nuxr_forget_pages(Nuxr *vm, uint32_t address, size_t size);
// For when a copy comes to share them.
void nuxr_forget_writable_pages(Nuxr *vm);
