// scopes.h: a stopped machine as lists of named values: locals, stacks, loop counters, cells, registers and
// memory. A variable may open into a scope of its own, as a block does into its cells.
#pragma once

#include "server/debug/inspect/call_frames.h"
#include "server/debug/inspect/locals.h"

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
    size_t which;      // the stack, space, call frame, group or block
    uint64_t count;    // of its variables, which in a memory are its cells
    size_t call_frame; // that it was opened from: the names in a new value are looked up there
    bool is_part;      // of a memory: see scope_part_size
    uint64_t first;    // the cell at which that part starts
} VariableScope;

typedef VEC(VariableScope) ScopeList;

// A running `#:`.
typedef struct {
    Cell rounds_left;
    int64_t rounds; // 0 if the loop does not keep that
    uint32_t line;
} LoopCounter;

// What there is to see at one stop.
typedef struct {
    const Target *target;
    const Machine *machine;
    CallFrames call_frames;
    VEC(LoopCounter) counters; // innermost first
    IndexList labels;          // the symbols that stand on data
} StopView;

// Takes `call_frames`, and borrows the rest. The view must be made again when the machine changes.
StopView view_of(const Target *target, const Machine *machine, CallFrames call_frames);
void view_free(StopView *view);

// Adds the scopes of one of the view's call frames, in the order to show them.
void view_add_scopes(const StopView *view, size_t call_frame, ScopeList *scopes);
// False if there is no such scope.
bool view_find_scope(const StopView *view, ScopeKind kind, size_t which, VariableScope *scope);
const char *scope_name(const StopView *view, VariableScope scope);
// The scope of a block's cells. Its count is 0 if the block is a single cell, which does not open.
VariableScope scope_of_block(const StopView *view, const MapBlock *block);
// Editors split a long list into ranges that they name by position. Where a cell takes several addresses
// those names would mislead, so we split a long memory into parts of our own, named by address. Gives the
// cells in each part, or 0 if the scope opens into its variables.
uint64_t scope_part_size(const StopView *view, VariableScope scope);
