// calls.h: who calls a word, and whom it calls. A call inside a quotation is its definition's.
#pragma once

#include "server/ide/references.h"

// Something that calls or is called: a word, or with `word` NULL, a file's top-level code.
typedef struct {
    const Analysis *file;
    const Word *word;
} CallNode;

typedef struct {
    CallNode other; // the caller of an incoming call, or the callee of an outgoing one
    Span span;      // in the caller
} CallEdge;

typedef VEC(CallEdge) CallEdges;

// Both fill `calls`, with those of one caller or callee next to each other and in source order.
void calls_incoming(Project *project, const Word *word, CallEdges *calls);
void calls_outgoing(CallNode caller, CallEdges *calls);
bool call_node_is_same(CallNode a, CallNode b);
