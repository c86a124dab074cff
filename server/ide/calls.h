// calls.h: who calls a word, and whom it calls. A call inside a quotation is its definition's.
#pragma once

#include "server/ide/references.h"

// A word; or, with `word` NULL, a file's top-level code.
typedef struct {
    const Analysis *file;
    const Word *word;
} Routine;

typedef struct {
    Routine other; // the caller of an incoming call, or the callee of an outgoing one
    Span span;     // in the caller
} Call;

typedef VEC(Call) CallList;

// Both fill `calls`, with those of one routine next to each other and in source order.
void calls_incoming(Project *project, const Word *word, CallList *calls);
void calls_outgoing(Routine caller, CallList *calls);
bool routine_is_same(Routine a, Routine b);
