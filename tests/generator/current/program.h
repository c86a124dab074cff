// program.h: seeded random programs in the current dialect, for property tests.
// Invariant: shares no code with the compiler, and a seed gives the same program on every machine.
// Invariant: a program has no error, ends soon, and does nothing that depends on where its code lies.
// Invariant: without `quirks` and `faults` it halts, and deserves no warning.
//
//     RandomProgram *program = random_program_new(seed, (RandomOptions){.modules = true});
//     ... program->text ...
//     random_program_free(program);
#pragma once

#include "base/arena.h"
#include "base/buffer.h"
#include "base/vec.h"

typedef struct {
    bool modules; // spreads the words over modules, which are also named through aliases
    bool library; // puts the cells and some words into a second file, which the program includes
    bool quirks;  // leaks values, miscounts frames and reads stale slots, as real programs do
    bool faults;  // strews mistakes that may stop the program
} RandomOptions;

#define RANDOM_LIBRARY_PATH "lib/part.lux"

enum {
    RANDOM_IMAGE_BASE = 0x600000,
    RANDOM_FIRST_BLOCK = 0xA00000,
    RANDOM_LOCAL_NAMES = 8, // few, so that inner frames often hide the names of outer ones
    RANDOM_MAX_FRAMES = 8,
};

// clang-format off
//    id, spelling, another spelling, the values that it needs
#define NODE_BUILTINS(X) \
    X(ADD, "+", "ADD", 2) X(SUB, "-", "SUB", 2) X(MUL, "*", "MUL", 2) X(MIN, "MIN", "min", 2) \
    X(MAX, "MAX", "max", 2) X(AND, "AND", "and", 2) X(OR, "OR", "or", 2) X(XOR, "XOR", "xor", 2) \
    X(SHL, "SHL", "LSHIFT", 2) X(SHR, "SHR", "RSHIFT", 2) X(SAR, "SAR", "sar", 2) X(EQ, "=", "EQ", 2) \
    X(NE, "<>", "NEQ", 2) X(LT, "<", "LT", 2) X(LE, "<=", "LTE", 2) X(GT, ">", "GT", 2) X(GE, ">=", "GTE", 2) \
    X(DIV, "/", "DIV", 2) X(MOD, "MOD", "mod", 2) X(DIVMOD, "DIVMOD", "divmod", 2) \
    X(INC, "INC", "inc", 1) X(DEC, "DEC", "dec", 1) X(NEGATE, "NEGATE", "negate", 1) X(ABS, "ABS", "abs", 1) \
    X(NOT, "NOT", "not", 1) X(DUP, "DUP", "dup", 1) X(DROP, "DROP", "drop", 1) X(SWAP, "SWAP", "swap", 2) \
    X(OVER, "OVER", "over", 2) X(ROT, "ROT", "rot", 3) X(PICK, "PICK", "pick", 1) X(ROLL, "ROLL", "roll", 1) \
    X(PRINT, ".", ".", 1) X(EMIT, "EMIT", "emit", 1) X(LOADI, "LOADI", "loadi", 1) \
    X(STOREI, "STOREI", "storei", 2) X(PUSHR, "PUSHR", "pushr", 0) X(POPR, "POPR", "popr", 0) \
    X(PEEKR, "PEEKR", "peekr", 0) X(PEEKR2, "PEEKR2", "peekr2", 0) X(FRAME, "FRAME!", "frame!", 1) \
    X(UNFRAME, "UNFRAME!", "unframe!", 1) X(SLOT_READ, "LOCAL@", "local@", 1) \
    X(SLOT_WRITE, "LOCAL!", "local!", 2) X(YIELD, "YIELD", "yield", 0) X(HALT, "HALT", "halt", 0) \
    X(EXIT, "EXIT", "exit", 0) X(JUMP, "JMPSTACK", "jmpstack", 1) X(CALL, "CALL", "CALLSTACK", 1) \
    X(WHEN, "?", "?", 2) X(UNLESS, "!:", "!:", 2) X(IF, "?:", "?:", 3) X(WHILE, "|:", "|:", 2) \
    X(TIMES, "#:", "#:", 2) X(DIP, "DIP", "DIP", 2) X(KEEP, "KEEP", "KEEP", 2) X(UNGIRD, "UNGIRD", "ungird", 0)
// clang-format on

#define NODE_AS_ENUM(id, ...) NODE_##id,
typedef enum {
    NODE_BUILTINS(NODE_AS_ENUM) // each note says what the node's `value` is
    NODE_NUMBER,
    NODE_STRING,  // an index for random_string
    NODE_WORD,    // an index in `words`
    NODE_ADDRESS, // the same
    NODE_QUOTATION,
    NODE_GIRD,        // the first of its `size` names, which follow one another round the pool
    NODE_LOCAL_READ,  // the name
    NODE_LOCAL_WRITE, // the same
    NODE_BYTE,        // the body of the word that reads a byte of a string
    NODE_KIND_COUNT,
} NodeKind;
#undef NODE_AS_ENUM

// The sizes of the named frames that a body has open, oldest first.
typedef struct {
    uint8_t count, sizes[RANDOM_MAX_FRAMES];
} OpenFrames;

typedef struct {
    NodeKind kind;
    int32_t value;
    uint32_t size;     // of the frame that NODE_GIRD opens, or NODE_UNGIRD closes
    struct Code *body; // of a quotation
    // random_program_bind sets these, and the size of an UNGIRD.
    int32_t slot;
    bool is_tail;
    OpenFrames open;
} Node;

typedef struct Code {
    VEC(Node) nodes;
    OpenFrames open_at_end;
} Code;

typedef struct {
    const char *name;        // bare, and unique in the program
    const char *module;      // or NULL
    const char *declaration; // if not NULL, this text stands for the definition: a RESERVE, say
    Code *body;
    uint32_t takes, leaves;
    bool takes_any; // any numbers will do as its inputs
    bool is_in_library;
} RandomWord;

typedef struct {
    Buffer text, library; // the second is empty without that option
    VEC(RandomWord) words;
    Code *main;
    uint32_t reserved_bytes;
    uint64_t seed;
    RandomOptions options;
    VEC(Code *) bodies; // all that it owns
    Arena arena;
} RandomProgram;

RandomProgram *random_program_new(uint64_t seed, RandomOptions options);
void random_program_free(RandomProgram *program);

// Finds the slot of each local, the tail calls and the open frames. False if the tree is no legal program.
bool random_program_bind(RandomProgram *program);
// Writes the two texts afresh from the tree.
void random_program_render(RandomProgram *program);
// Takes out every node that it can while `still_fails` holds, to leave a small example.
void random_program_shrink(RandomProgram *program, bool (*still_fails)(const RandomProgram *program));

// The bytes of a string.
const char *random_string(int32_t index);
