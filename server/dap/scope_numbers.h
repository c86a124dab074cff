// scope_numbers.h: numbers the scopes that the client has been told of at one stop.
// Invariant: a scope keeps its number however the machine is edited.
#pragma once

#include "base/arena.h"
#include "base/name_table.h"
#include "server/debug/inspect/scopes.h"

// Zeroed, it is empty.
typedef struct {
    NameTable keys;
    Arena arena; // holds them
} ScopeNumbers;

// The scope's number, counted from 0. It is added if it is new.
uint32_t scope_numbers_add(ScopeNumbers *numbers, VariableScope scope);
// The scope as `view` has it. False if the number was never given, or its scope is gone.
bool scope_numbers_find(const ScopeNumbers *numbers, const StopView *view, int64_t number,
                        VariableScope *scope);
// Leaves it empty.
void scope_numbers_free(ScopeNumbers *numbers);
