// generator.h: seeded random LUX programs, deeply nested, for property tests.
// Invariant: shares no code with the compiler, and a seed gives the same program on every machine.
// Invariant: without `mistakes`, a program ends soon, never faults, leaves only numbers on the stack, and
// deserves no error or warning.
//
//     Generated *program = generate_program(seed, (GeneratorOptions){.modules = true, .untidy = true});
//     ... program->text ...
//     generated_free(program);
#pragma once

#include "base/arena.h"
#include "base/vec.h"

typedef struct {
    uint32_t words;      // how many to define besides a few combinators; 0 picks up to six
    bool modules;        // spreads the words over modules of the one file, some imported under an alias
    bool stack_comments; // gives about half of the words a true one
    bool untidy;         // mixes case, comments, hex, line breaks and tight brackets
    bool mistakes;       // strews stray words, so that the program may fault and its effects may vary
} GeneratorOptions;

// clang-format off
//    id spelling
#define GEN_BUILTINS(X) \
    X(DUP, "dup") X(DROP, "drop") X(SWAP, "swap") X(ROLL, "roll") X(ROT, "rot") X(ADD, "+") X(SUB, "-") \
    X(MUL, "*") X(DIV, "/") X(MOD, "mod") X(INC, "inc") X(DEC, "dec") X(NEGATE, "negate") X(NOT, "not") \
    X(AND, "and") X(OR, "or") X(XOR, "xor") X(LSHIFT, "lshift") X(EQ, "=") X(NE, "!=") X(LT, "<") \
    X(GT, ">") X(PRINT, ".") X(EMIT, "emit") X(EXIT, "exit") X(CALL, "call") X(DIP, "dip") X(KEEP, "keep") \
    X(WHEN, "?") X(UNLESS, "!:") X(IF, "?:") X(WHILE, "|:") X(TIMES, "#:")
// clang-format on

#define GEN_AS_ENUM(id, spelling) GEN_##id,
typedef enum { GEN_BUILTINS(GEN_AS_ENUM) GEN_NUMBER, GEN_STRING, GEN_WORD, GEN_QUOTATION } GenKind;
#undef GEN_AS_ENUM

typedef struct GenNode {
    GenKind kind;
    int32_t value;        // a number, or the index of a word or of a string
    struct GenNode *body; // of a quotation
    struct GenNode *next;
    uint32_t id;     // below `node_count`
    uint32_t offset; // where it starts in the text
} GenNode;

typedef struct {
    const char *name;   // bare, and unique in the program
    const char *module; // or NULL
    GenNode *body;
    uint32_t takes, leaves; // it reaches no deeper than `takes`
    bool is_combinator;     // takes quotations, so that the two counts mean nothing
    bool is_recursive;      // and must be given a small number
    uint32_t name_offset;
} GenWord;

typedef struct {
    const char *text;
    size_t length;
    VEC(GenWord) words;
    GenNode *main;
    uint32_t node_count;
    uint64_t seed;
    GeneratorOptions options;
    Arena arena;
} Generated;

Generated *generate_program(uint64_t seed, GeneratorOptions options);
void generated_free(Generated *program);

// Writes `text` and the offsets afresh from the tree.
void generated_render(Generated *program);
// Takes out every node that it can while `still_fails` holds, to leave a small example.
void generated_shrink(Generated *program, bool (*still_fails)(const Generated *program));

const char *generated_spelling(GenKind builtin);
// What the string of this index prints.
const char *generated_string(int32_t index);
