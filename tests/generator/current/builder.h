// builder.h: a random program that is still growing, and the ways to add single nodes to it.
#pragma once

#include "tests/generator/current/program.h"
#include "tests/support/random.h"

enum { MOST_NESTING = 4, MOST_SCOPES = 6, ARRAY_CELLS = 8, FIELD_COUNT = 3 };

// The words that every program has, in the order of `words`.
typedef enum {
    WORD_CELL, // and two more, of which one is smaller and one larger than a cell
    WORD_ARRAY = WORD_CELL + 3,
    WORD_HOOK,
    WORD_ROUNDS,
    WORD_RUNS,
    WORD_FIELD, // for each field its offset, its reader and its writer
    WORD_BYTE = WORD_FIELD + 3 * FIELD_COUNT,
    WORD_APPLY,        // ( q -- ) by a call
    WORD_GO,           // by a jump
    WORD_APPLY_FRAMED, // with a frame open
    WORD_PEEK,         // copies the top of the loop stack, if the program uses that
    FIRST_RANDOM_WORD,
} FixedWord;

typedef struct {
    bool is_named, is_counter; // a loop's counter is not written, so that the loop ends
    uint32_t size, first_name;
} FrameInScope;

// Where the next node goes, and what may be used there. A nested body gets a copy.
typedef struct {
    Code *code;
    uint32_t depth; // of the values that it may take
    uint32_t nesting;
    FrameInScope scopes[MOST_SCOPES];
    uint32_t scope_count, first_usable_scope;
    // A bit for each entry of the loop stack, from the top, that is sure to be a number.
    uint32_t loop_numbers;
} BuildSite;

typedef struct {
    RandomProgram *program;
    Random random;
    uint32_t callable; // the words below this index
    uint64_t left_out; // a bit for each kind of step; doing without some makes the others meet more often
    bool uses_loop_stack;
} ProgramBuilder;

static inline uint32_t below(ProgramBuilder *b, uint32_t bound) {
    return random_below(&b->random, bound);
}

static inline Code *new_code(ProgramBuilder *b) {
    vec_push(&b->program->bodies, ARENA_NEW(&b->program->arena, Code, 1));
    return vec_last(&b->program->bodies);
}

static inline void add(BuildSite *site, NodeKind kind, int32_t value) {
    vec_push(&site->code->nodes, (Node){.kind = kind, .value = value});
}

static inline void add_all(BuildSite *site, const NodeKind *kinds, size_t count) {
    for (size_t i = 0; i < count; i++) add(site, kinds[i], 0);
}

#define ADD(site, ...) \
    add_all(site, (const NodeKind[]){__VA_ARGS__}, sizeof((const NodeKind[]){__VA_ARGS__}) / sizeof(NodeKind))

// Such as `3 AND`.
static inline void add_with(BuildSite *site, int64_t operand, NodeKind kind) {
    add(site, NODE_NUMBER, (int32_t)operand);
    add(site, kind, 0);
}

static inline void add_cell(BuildSite *site, uint32_t word, NodeKind access) {
    add(site, NODE_WORD, (int32_t)word);
    add(site, access, 0);
}

// Adds an empty quotation, and gives the place inside it.
static inline BuildSite open_quotation(ProgramBuilder *b, BuildSite *site, uint32_t depth) {
    BuildSite inner = *site;
    inner.code = new_code(b);
    inner.depth = depth;
    inner.nesting++;
    vec_push(&site->code->nodes, (Node){.kind = NODE_QUOTATION, .body = inner.code});
    return inner;
}

static inline void open_frame(ProgramBuilder *b, BuildSite *site, FrameInScope scope) {
    scope.first_name = below(b, RANDOM_LOCAL_NAMES);
    if (scope.is_named)
        vec_push(&site->code->nodes,
                 (Node){.kind = NODE_GIRD, .value = (int32_t)scope.first_name, .size = scope.size});
    else
        add_with(site, scope.size, NODE_FRAME);
    site->scopes[site->scope_count++] = scope;
}

static inline void close_frame(BuildSite *site) {
    const FrameInScope *scope = &site->scopes[--site->scope_count];
    if (scope->is_named)
        ADD(site, NODE_UNGIRD);
    else
        add_with(site, scope->size, NODE_UNFRAME);
}

typedef enum { COUNTER_ON_STACK, COUNTER_IN_LOCAL, COUNTER_IN_CELL } CounterPlace;

static inline void use_counter(BuildSite *site, CounterPlace place, bool writes) {
    if (place == COUNTER_IN_CELL)
        add_cell(site, WORD_ROUNDS, writes ? NODE_STOREI : NODE_LOADI);
    else if (place == COUNTER_IN_LOCAL)
        add(site, writes ? NODE_LOCAL_WRITE : NODE_LOCAL_READ,
            (int32_t)site->scopes[site->scope_count - 1].first_name);
}
