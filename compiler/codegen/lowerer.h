// lowerer.h: the state that is shared while tokens become instructions.
//
// The lowerer remembers the literals on top of the stack. Without optimisation they have been pushed, and
// that knowledge only tells which quotation a combinator runs. With it they are held back, so that they can
// be folded, or a quotation's body put in place of its call; whatever is left is pushed by a flush.
#pragma once

#include "compiler/codegen/generate.h"
#include "compiler/codegen/ir.h"
#include "compiler/pictures/trace.h"

// What has been made for a word or a quotation. Each is IR_NONE until it is needed.
typedef struct {
    uint32_t symbol, routine;
    uint32_t inline_cost;
    const StackTrace *trace; // or NULL
} Made;

typedef struct {
    const Analysis *analysis;
    uint32_t index; // in the source map
    Made *words, *quotations;
} SourceFile;

// A word or a quotation; the top-level code is the word NO_INDEX.
typedef struct {
    SourceFile *file;
    uint32_t index;
    bool is_quotation;
} Piece;

typedef struct {
    Piece quotation; // its `file` is NULL for a number
    int32_t number;
    uint32_t origin;
} Literal;

// The text being lowered, and how the code being written came to be in it.
typedef struct {
    Piece piece;
    uint32_t inlined_at, inline_depth;
    bool is_tail; // a call at its end is in tail position
    bool is_hot;  // it may run more than once
} Scope;

typedef struct {
    Piece piece;
    bool is_tail;
} RoutineSource;

typedef struct {
    const Job *job;
    Unit unit;
    Arena arena;
    SourceFile *files; // in the order of the map, which has a snippet after them
    uint32_t file_count;
    NameTable file_paths;
    VEC(RoutineSource) sources; // by routine; one of the runtime has no file
    uint32_t address_check;     // its routine, or IR_NONE
    size_t instruction_count;

    // Of the routine being written.
    Code code;
    uint32_t depth; // how many values are sure to be on the machine's stack
    VEC(Literal) literals;
    Scope scope;
    uint32_t origin; // of the next instruction
} Lowerer;

// ---- emit.c

void emit(Lowerer *l, uint8_t op);
void emit_with(Lowerer *l, uint8_t op, OperandKind kind, uint32_t operand);
void emit_number(Lowerer *l, int32_t number);
// Underflows, with the stack untouched, unless one to three values are there.
void emit_depth_check(Lowerer *l, uint32_t count);
uint32_t new_label(Lowerer *l);
void emit_label(Lowerer *l, uint32_t label);
void emit_jump(Lowerer *l, uint8_t op, uint32_t label);
// Adds a loop, and starts the life of its cells.
uint32_t enter_loop(Lowerer *l, uint32_t cell_count, bool is_counted);
// Counts a round off the loop's first cell, and goes back to `top` unless it was the last.
void emit_next_round(Lowerer *l, uint32_t loop, uint32_t top);

// The routine of a word or quotation, which is lowered later if it is new.
uint32_t routine_of(Lowerer *l, Piece piece);

void push_literal(Lowerer *l, Literal literal);
// The literal so far below the top of the stack, or NULL if that value is not known.
const Literal *literal_at(const Lowerer *l, uint32_t distance);
// Leaves all literals on the machine's stack, and forgets them.
void flush_literals(Lowerer *l);
// The same, but the combinator that is about to take the top `count` gives their addresses to no one else.
void hand_over_literals(Lowerer *l, uint32_t count);

// ---- origins.c

void add_files(Lowerer *l);
// The text of a file of the map.
Text text_of_file(const Lowerer *l, uint32_t file);
Piece piece_of_word(Lowerer *l, const Word *word);
Body piece_body(Piece piece);
Made *piece_made(Piece piece);
uint32_t symbol_of(Lowerer *l, Piece piece);
// Blames what follows on a token of the current scope, or on nothing for NO_INDEX.
void start_origin(Lowerer *l, uint32_t token);
MapEntry *current_origin(Lowerer *l);

// ---- lower.c

void lower_body(Lowerer *l, Body body);
void lower_return(Lowerer *l);
// Whether the unit has outgrown what an image can hold, and lowering has given up.
bool is_too_large(const Lowerer *l);

// ---- combinators.c

void lower_combinator(Lowerer *l, BuiltinOp op, bool is_tail);

// ---- inlining.c: each returns false, having done nothing, if it does not apply

bool inline_word(Lowerer *l, const Word *word);
bool inline_combinator(Lowerer *l, BuiltinOp op, bool is_tail);
// `[ body ] swap #:`, with the origin at `swap`; `times` is the token of the `#:`.
bool inline_swapped_times(Lowerer *l, uint32_t times);

// ---- folding.c

// Works out a built-in whose operands are all literals, or returns false.
bool fold_builtin(Lowerer *l, const Builtin *builtin);
