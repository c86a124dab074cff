// snippet.h: the code of an expression, compiled for one place in the program.
// A name that is no local and no word may be a named stack slot, a register or a labelled cell. The compiler
// knows nothing of those, so the name is rewritten to read a "getter": a few bytes before the code that hold
// the value. They are written afresh for each run, so a condition need not be compiled each time.
#pragma once

#include "server/debug/evaluate/surroundings.h"

typedef struct {
    IndexList key;   // all that the code depends on
    uint32_t origin; // where the getters go, and the code after them
    StringList getter_names;
    bool is_getter_word_hidden; // the program has redefined the built-in that reads a getter
    Compilation *code;
} Snippet;

typedef struct {
    Span span;
    bool is_call; // and neither one of the expression's own locals, nor after a `$`
} ExpressionName;

// To make one, set `text` and zero the rest. It keeps its code for the places where it has run.
typedef struct {
    char *text;
    bool is_parsed; // so the next two are set
    bool defines_words;
    VEC(ExpressionName) names; // the tokens that are names
    VEC(Snippet *) snippets;
} Expression;

// The kind of machine that the target's snippets are compiled for: its own, if that runs LUX.
const MachineType *snippet_machine(const Target *target);

// Forgets the code, as when the program has changed.
void expression_reset(Expression *expression);
void expression_free(Expression *expression);

// Valid until the expression is next compiled or reset. NULL, with an error for the caller to free, if it
// does not compile.
const Snippet *snippet_of(Expression *expression, const Surroundings *around, uint32_t origin, char **error);
// Adds the getters and the code to `copy`, whose image ends at the origin. Returns an error, or NULL.
char *snippet_load(const Snippet *snippet, const Surroundings *around, Machine *copy);
