// scopes.h: a stopped machine as lists of named values: locals, stacks, loop counters, cells, registers and
// memory. A variable may open into a scope of its own, as a block does into its cells.
#pragma once

#include "server/debug/frames.h"
#include "server/debug/locals.h"

typedef enum {
    SCOPE_STACK,
    SCOPE_LOOPS,
    SCOPE_REGISTERS,
    SCOPE_LABELS,
    SCOPE_MEMORY,
    SCOPE_LOCALS,
    SCOPE_CELLS, // one group of blocks; the first also holds the other groups
    SCOPE_BLOCK,
} ScopeKind;

typedef struct {
    ScopeKind kind;
    size_t which;   // the stack, space, frame, group or block
    uint64_t count; // of its variables, which in a memory are its cells
    size_t frame;   // that it was opened from: the names in a new value are looked up there
    bool is_part;   // of a memory
    uint64_t first; // the cell at which that part starts
} Scope;

typedef VEC(Scope) ScopeList;

// A running `#:`.
typedef struct {
    Cell rounds_left;
    int64_t rounds; // 0 if the loop does not keep that
    uint32_t line;
} Counter;

// What there is to see at one stop.
typedef struct {
    const Target *target;
    const Machine *machine;
    Frames frames;
    VEC(Counter) counters; // innermost first
    IndexList labels;      // the symbols that stand on data
} View;

// Takes `frames`, and borrows the rest. The view must be made again when the machine changes.
View view_of(const Target *target, const Machine *machine, Frames frames);
void view_free(View *view);

// Adds the scopes of one of the view's frames, in the order to show them.
void view_add_scopes(const View *view, size_t frame, ScopeList *scopes);
// False if there is no such scope.
bool view_find_scope(const View *view, ScopeKind kind, size_t which, Scope *scope);
const char *scope_name(const View *view, Scope scope);
// The scope of a block's cells. Its count is 0 if the block is a single cell, which does not open.
Scope scope_of_block(const View *view, const MapBlock *block);
// A long memory opens into parts that are named by their addresses, where those are not the numbers of its
// cells. Gives the cells in each part, or 0 if the scope opens into its variables.
uint64_t scope_part_size(const View *view, Scope scope);
