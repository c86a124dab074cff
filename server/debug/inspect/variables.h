// variables.h: the variables of a scope: what each is called, where it is kept, and how it reads.
// Invariant: no two variables of a scope have one name, except that a module and a block may.
#pragma once

#include "server/debug/inspect/scopes.h"

typedef struct {
    Buffer name;
    Buffer expression;          // LUX that gives its value, or a block's address; may be empty
    Cell cell;                  // a block's first
    const MapBlock *block;      // that it is, or lies in; or NULL
    const LoopCounter *counter; // or NULL
    VariableScope children;     // with a count of 0 unless it opens
} Variable;

typedef VEC(Variable) VariableList;

// Adds those from `first` up to `end`, which is within the scope's count. A stack's come top first.
void variables_add(const StopView *view, VariableScope scope, uint64_t first, uint64_t end,
                   VariableList *variables);
// Adds the parts of a scope that has a scope_part_size.
void variables_add_parts(const StopView *view, VariableScope scope, VariableList *variables);
void variables_free(VariableList *variables);
// On success the caller frees `variable`.
bool variable_find(const StopView *view, VariableScope scope, const char *name, Variable *variable);
void variable_free(Variable *variable);

// False for a module or a part of a memory, which only open.
bool variable_has_cell(const Variable *variable);
void variable_add_value(const StopView *view, const Variable *variable, Buffer *out);
