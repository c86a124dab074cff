// scopes.h: a stopped machine as lists of named values: its stacks, loop counters, registers and memory.
#pragma once

#include "server/debug/frames.h"
#include "server/debug/values.h"

typedef enum {
    SCOPE_STACK,
    SCOPE_LOOPS,
    SCOPE_REGISTERS,
    SCOPE_LABELS,
    SCOPE_MEMORY,
} ScopeKind;

typedef struct {
    ScopeKind kind;
    size_t which; // the stack or the space
    const char *name;
    uint64_t count; // of its variables
} Scope;

enum { SCOPES_OF_A_KIND = 4, SCOPE_NUMBERS = (SCOPE_MEMORY + 1) * SCOPES_OF_A_KIND };

// Below SCOPE_NUMBERS, and the same however the machine is edited.
static inline int64_t scope_number(const Scope *scope) {
    return scope->kind * SCOPES_OF_A_KIND + (int64_t)scope->which;
}

typedef struct {
    Cell cell;
    uint32_t index; // of its frame or symbol
} Member;

// What there is to see at one stop.
typedef struct {
    const Target *target;
    const Machine *machine;
    Frames frames;
    VEC(Scope) scopes; // the data stack first, where there is one
    VEC(Member) counters, labels;
} View;

// Both arguments are borrowed. The view must be made again when the machine changes.
View view_of(const Target *target, const Machine *machine);
void view_free(View *view);

// `index` is below the scope's count. A stack's variables come top first. Names differ within a scope.
Cell scope_cell(const View *view, const Scope *scope, uint64_t index);
void scope_add_name(const View *view, const Scope *scope, uint64_t index, Buffer *out);
void scope_add_value(const View *view, const Scope *scope, uint64_t index, Buffer *out);
bool scope_find(const View *view, const Scope *scope, const char *name, uint64_t *index);
