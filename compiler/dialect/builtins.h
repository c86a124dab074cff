// builtins.h: the one table of built-in words, for both dialects.
// Name resolution, the checker, hovers, completion, the reference page and both grammars' word lists read it.
#pragma once

#include "compiler/dialect/dialect.h"

// What a built-in does, whatever it is called: `roll` in 300K is BUILTIN_OVER, and its `dip` is BUILTIN_CALL.
// clang-format off
typedef enum {
    BUILTIN_DUP, BUILTIN_DROP, BUILTIN_SWAP, BUILTIN_OVER, BUILTIN_ROT,
    BUILTIN_ADD, BUILTIN_SUB, BUILTIN_MUL, BUILTIN_DIV, BUILTIN_MOD,
    BUILTIN_INC, BUILTIN_DEC, BUILTIN_NEGATE, BUILTIN_NOT,
    BUILTIN_AND, BUILTIN_OR, BUILTIN_XOR, BUILTIN_LSHIFT,
    BUILTIN_EQ, BUILTIN_NE, BUILTIN_LT, BUILTIN_GT,
    BUILTIN_PRINT, BUILTIN_EMIT, BUILTIN_EXIT,
    BUILTIN_CALL, BUILTIN_IF, BUILTIN_UNLESS, BUILTIN_IF_ELSE, BUILTIN_TIMES,
    // 300K alone: the test gets a copy of the top value, and the kept value ends up below.
    BUILTIN_WHILE_COPY, BUILTIN_KEEP_BELOW,
    // The current dialect alone.
    BUILTIN_WHILE, BUILTIN_DIP, BUILTIN_KEEP, BUILTIN_JUMP, BUILTIN_HALT,
    BUILTIN_PICK, BUILTIN_ROLL, BUILTIN_LE, BUILTIN_GE, BUILTIN_DIVMOD,
    BUILTIN_FRAME, BUILTIN_UNFRAME, BUILTIN_LOCAL_READ, BUILTIN_LOCAL_WRITE,
    BUILTIN_MIN, BUILTIN_MAX, BUILTIN_ABS, BUILTIN_SHL, BUILTIN_SHR, BUILTIN_SAR,
    BUILTIN_LOAD_CELL, BUILTIN_STORE_CELL, BUILTIN_YIELD,
    BUILTIN_LOOP_PUSH, BUILTIN_LOOP_POP, BUILTIN_LOOP_PEEK, BUILTIN_LOOP_PEEK_SECOND,
    // These name instructions whose address LUX has no way to give, and so cannot be used.
    BUILTIN_LOAD_DIRECT, BUILTIN_STORE_DIRECT, BUILTIN_JUMP_IF_DIRECT,
} BuiltinOp;
// clang-format on

enum { BUILTIN_OP_COUNT = BUILTIN_JUMP_IF_DIRECT + 1 };

static inline bool builtin_is_unusable(BuiltinOp op) {
    return op >= BUILTIN_LOAD_DIRECT;
}

typedef enum {
    GROUP_STACK,
    GROUP_ARITHMETIC,
    GROUP_BITS,
    GROUP_COMPARISON,
    GROUP_OUTPUT,
    GROUP_MEMORY,
    GROUP_CONTROL,
    GROUP_COMBINATOR,
} BuiltinGroup;

typedef struct {
    const char *name; // in the case that the dialect's programs use
    BuiltinOp op;
    BuiltinGroup group;
    uint8_t takes, leaves; // its own operands and results, not counting what a quotation or a count adds
    const char *picture;   // "( a b -- b a )"
    const char *summary;   // sentences, with code in `backticks`
    const char *example;   // a whole program
    const char *result;    // what the example does: "leaves 2 1", "prints 42" or "prints 21 and leaves 0"
} Builtin;

typedef struct {
    const Builtin *items;
    uint32_t count;
} BuiltinList;

BuiltinList builtins_of(Dialect dialect);
// Ignores case. NULL if the dialect has no such built-in.
const Builtin *builtin_find(Dialect dialect, Text name);
const char *builtin_group_name(BuiltinGroup group);

// Works out an operation on known numbers, as the machine would; a unary one ignores `b`.
// Returns false if `op` is not such an operation, or divides by zero.
bool builtin_fold(BuiltinOp op, int32_t a, int32_t b, int32_t *result);
