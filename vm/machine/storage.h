// storage.h: stacks and memories that are cheap to copy, so that a debugger can keep many checkpoints.
// Each `_retain` turns a bitwise copy into an independent one.
#pragma once

#include "base/vec.h"
#include "vm/machine/machine.h"

// Bytes with a count of the machines that hold them. They may be written only while that count is 1.
typedef struct {
    size_t holders, size;
    uint8_t bytes[];
} SharedBytes;

// Zeros if `bytes` is NULL.
SharedBytes *shared_new(const uint8_t *bytes, size_t size);
// These three accept NULL.
void shared_retain(SharedBytes *shared);
void shared_release(SharedBytes *shared);
size_t shared_bytes_held(const SharedBytes *shared);

enum {
    PAGE_BYTES = 4096,
    PAGES_IN_TABLE = 256,
    PAGE_TABLES = 128,
    PAGES_MOST_BYTES = PAGE_BYTES * PAGES_IN_TABLE * PAGE_TABLES,
};

// A memory of PAGES_MOST_BYTES that holds only the pages written to. Zeroed, it is all zeros.
typedef struct {
    struct PageTable *tables[PAGE_TABLES];
} Pages;

// The bytes from `offset` to the end of its page, valid until the next write; NULL if it was never written.
const uint8_t *pages_peek(const Pages *pages, size_t offset);
void pages_read(const Pages *pages, size_t offset, uint8_t *bytes, size_t length);
void pages_write(Pages *pages, size_t offset, const uint8_t *bytes, size_t length);
void pages_retain(Pages *pages);
// Leaves it all zeros again.
void pages_release(Pages *pages);
size_t pages_bytes_held(const Pages *pages);

// A stack of 64-bit cells that grows as it is used.
typedef struct {
    VEC(uint64_t) cells;
    size_t limit;
} CellStack;

// Each faults the machine, and returns false, if the answer is no.
bool cell_stack_holds(const CellStack *stack, size_t count, Machine *machine);
bool cell_stack_push(CellStack *stack, uint64_t value, Machine *machine);
// False past the limit. New cells are zero.
bool cell_stack_resize(CellStack *stack, size_t depth);
void cell_stack_retain(CellStack *stack);
size_t cell_stack_bytes_held(const CellStack *stack);

// The cell that lies `below` places under the top.
static inline uint64_t *cell_stack_top(const CellStack *stack, size_t below) {
    return &stack->cells.items[stack->cells.count - 1 - below];
}
