// uses.h: a list of what one body does with its values. The checker fills it as it runs the body. It is read
// only afterwards, by notes.c, because a later use often shows what kind of value an earlier one was given.
#pragma once

#include "base/vec.h"
#include "compiler/checker/kinds/kind.h"

typedef enum {
    USE_LOAD,             // as the address
    USE_STORE,            // as the address; `other` is the value
    USE_AS_ADDRESS,       // by a callee; `input` says how
    USE_STORED,           // `other` is the address
    USE_AS_NUMBER,        // in a way that no address can be meant for
    USE_AS_LIKELY_NUMBER, // in a way that suits the address of a buffer, but not that of a lone cell
    USE_AS_BITS,          // likewise, but a word may do that to hand on any value byte by byte
    USE_ADDED_TO_ADDRESS,
    USE_COMPARED, // with `other`, for equality
    USE_ORDERED,  // against `other`, or subtracted from it
    USE_JOINED,   // it is what one arm gives, where the other gives `other`
    USE_AS_FLAG,
    USE_CALLED,
    USE_RETURNED,
    USE_UNSEEN, // it goes where the checker does not follow it
} UseRole;

typedef enum {
    INPUT_AS_NUMBER = 1,
    INPUT_AS_LIKELY_NUMBER = 2, // also if the stack comment calls it `width`, say
    INPUT_LOADED = 4,
    INPUT_STORED_TO = 8,
    INPUT_INDEXED = 16, // memory near it is used
    INPUT_CALLED = 32,
    INPUT_AS_ADDRESS = INPUT_LOADED | INPUT_STORED_TO | INPUT_INDEXED,
} InputUseBits;

// What a word does with one of its inputs.
typedef struct {
    uint16_t bits;       // InputUseBits
    uint16_t sure_bytes; // from that address to the end of the furthest cell that is used on every path
    CellId stored_in;    // if the word is a setter
} InputUse;

// What the code that a value stands for does to the depth of the stack, or has to do.
typedef struct {
    bool is_known, varies;
    int32_t net_change;
} CallbackEffect;

typedef struct {
    UseRole role;
    uint32_t token;
    bool always_runs;
    ValueKind value, other;
    InputUse input;
    const struct Value *code; // if that is what is stored or handed on
    CallbackEffect callback;  // of `code`; for USE_CALLED, what this place needs
} KindUse;

typedef struct KindUses {
    VEC(KindUse) list;
    bool are_of_a_quotation; // that is run by itself, so that its inputs are not those of the word
} KindUses;

// Returns its index, or NO_USE if nothing can be learnt from it.
enum { NO_USE = -1 };
int32_t uses_add(KindUses *uses, KindUse use);
// Where two paths meet, the name of a cell may be lost.
void uses_note_join(KindUses *uses, ValueKind a, ValueKind b, ValueKind joined);
