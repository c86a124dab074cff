// lowerer.h: lowering, which turns tokens into the instructions of ir.h. This is the state that its files
// share. generate.c drives them. lower.c and inlining.c call each other, since an inlined body is lowered
// like any other.
//
// The lowerer remembers the literals on top of the stack. Without optimisation they have been pushed, and
// that knowledge only tells which quotation a combinator runs. With it they are held back, so that they can
// be folded, or a quotation's body put in place of its call; whatever is left is pushed by a flush.
#pragma once

#include "compiler/codegen/generate.h"
#include "compiler/codegen/ir.h"
#include "compiler/codegen/locals.h"
#include "compiler/codegen/program_order.h"
#include "compiler/codegen/sparse_table.h"
#include "compiler/pictures/trace.h"

// What has been made for a word or a quotation. Each is IR_NONE until it is needed.
typedef struct {
    uint32_t symbol, routine;
    uint32_t inline_cost;
    const StackTrace *trace; // or NULL
    FrameChanges frames;     // not for a quotation, whose frames are among those of its word
} LoweredPiece;

typedef struct {
    const Analysis *analysis;
    uint32_t index;                // in Lowerer.files
    SparseTable words, quotations; // of LoweredPiece
    SparseTable strings;           // by token: a uint32_t, which is its index in the unit
} SourceFile;

// A word or a quotation; a file's top-level code is the word NO_INDEX.
typedef struct {
    SourceFile *file;
    uint32_t index;
    bool is_quotation;
} CodePiece;

typedef struct {
    CodePiece code; // the quotation or word that it is the address of; its `file` is NULL for a number
    int32_t number;
    uint32_t origin;
} Literal;

// The text being lowered, and how the code being written came to be in it.
typedef struct LoweringScope {
    CodePiece piece;
    uint32_t inlined_at, inline_depth;
    uint32_t inclusion;                   // which time the file is being spliced in (see splicing.h)
    const struct LoweringScope *includer; // for an included file's top-level code: where its INCLUDE stands
    uint32_t include_token;
    bool is_main;    // top-level code that nothing has called
    bool is_tail;    // a call at its end is in tail position
    bool may_repeat; // it may run more than once, so inlining into it is worth more code
} LoweringScope;

typedef struct {
    CodePiece piece;
    bool is_tail;
} RoutineSource;

// A quotation that a combinator is given.
typedef struct {
    uint32_t routine; // IR_NONE if it is computed
    bool is_tail;
} QuotationOperand;

// The text of a file of the map, which may be only some lines of a source.
typedef struct {
    Text text;
    uint32_t lines_above;
} MapText;

typedef struct Lowerer Lowerer;

// What differs between the machines. nux/ and nuxr/ each fill in one.
typedef struct {
    const char *machine, *title;
    uint32_t base;      // of a whole image
    uint32_t image_end; // the first address that no image may reach
    bool jumps_at_every_tail_call;
    IrOp top_level_exit; // what EXIT becomes where nothing has called it
    bool (*has_op)(IrOp op);

    // Optional: what comes before the top-level code.
    void (*begin_main)(Lowerer *l);
    void (*lower_string)(Lowerer *l, uint32_t token);
    // Optional: faults now if calling a computed quotation would. It is `distance` below the top: 0 or 1.
    void (*check_quotation)(Lowerer *l, uint32_t distance);
    // The two loops, with their operands on the stack.
    void (*lower_while)(Lowerer *l, QuotationOperand test, QuotationOperand body);
    void (*lower_times)(Lowerer *l, QuotationOperand body);
    // Around an inlined body of `#:`. The first takes a count above zero, and gives a number for the second,
    // which goes back to `top` while rounds are left.
    uint32_t (*begin_rounds)(Lowerer *l);
    void (*end_rounds)(Lowerer *l, uint32_t loop, uint32_t top);
    // Lays out the finished unit as a file, or as a snippet.
    void (*write_image)(Lowerer *l, Buffer *image);
} Backend;

extern const Backend NUX_BACKEND, NUXR_BACKEND;

struct Lowerer {
    const CodeRequest *request;
    const Backend *backend;
    uint32_t base;
    IrUnit unit;
    Arena arena;
    SourceFile *files; // for a whole program, in the order of the map
    uint32_t file_count;
    NameTable file_paths;
    VEC(MapText) map_texts; // by file of the map
    NameTable excerpts;     // for a snippet, numbers the files of the map: see excerpt_file
    ProgramOrder order;
    bool can_see_loop_stack;    // some code may look at it, so loops must keep there what the language says
    VEC(RoutineSource) sources; // by routine; one that is not to be lowered has no file
    uint32_t address_check;     // its routine, or IR_NONE
    size_t instruction_count;

    // Of the routine being written.
    IrCode code;
    uint32_t depth; // how many values are sure to be on the machine's stack
    VEC(Literal) literals;
    LoweringScope scope;
    uint32_t origin; // of the next instruction
};

static inline bool operand_is_computed(QuotationOperand quotation) {
    return quotation.routine == IR_NONE;
}

// ---- emit.c

#define EMIT(l, ...) \
    emit_all(l, (const IrOp[]){__VA_ARGS__}, sizeof((const IrOp[]){__VA_ARGS__}) / sizeof(IrOp))

void emit(Lowerer *l, IrOp op);
void emit_all(Lowerer *l, const IrOp *ops, size_t count);
void emit_with(Lowerer *l, IrOp op, OperandKind kind, uint32_t operand);
void emit_number(Lowerer *l, int32_t number);
// Prints the top value, as a character or in decimal.
void emit_output(Lowerer *l, bool is_character);
// Underflows, with the stack untouched, unless one to three values are there.
void emit_depth_check(Lowerer *l, uint32_t count);
uint32_t new_label(Lowerer *l);
void emit_label(Lowerer *l, uint32_t label);
void emit_jump(Lowerer *l, IrOp op, uint32_t label);
// Adds a loop, and starts the life of its state.
uint32_t enter_loop(Lowerer *l, IrLoop loop);
void leave_loop(Lowerer *l, uint32_t loop);
// Whether the unit has outgrown what an image can hold, and lowering has given up.
bool is_too_large(const Lowerer *l);

// The routine of a word or quotation, which is lowered later if it is new.
uint32_t routine_of(Lowerer *l, CodePiece piece);

void push_literal(Lowerer *l, Literal literal);
// The literal so far below the top of the stack, or NULL if that value is not known.
const Literal *literal_at(const Lowerer *l, uint32_t distance);
// Leaves all literals on the machine's stack, and forgets them.
void flush_literals(Lowerer *l);
// The same, when a combinator is about to take the top `count`. Quotations among those are only called, so
// they do not count as having their address taken.
void flush_literals_for_combinator(Lowerer *l, uint32_t count);

// ---- origins.c

void add_files(Lowerer *l);
SourceFile *file_of(const Lowerer *l, const Analysis *analysis);
MapSpan span_of_token(Lowerer *l, const SourceFile *file, uint32_t token);
CodePiece piece_of_word(Lowerer *l, const Word *word);
// NULL for a quotation, and for top-level code.
const Word *piece_word(CodePiece piece);
Body piece_body(CodePiece piece);
LoweredPiece *piece_lowered(Lowerer *l, CodePiece piece);
// The frames of locals that are open just before a token of the piece runs.
OpenFrames frames_at(Lowerer *l, CodePiece piece, uint32_t token);
uint32_t symbol_of(Lowerer *l, CodePiece piece);
// Makes a token of the current scope the origin of the instructions that follow. NO_INDEX gives them no
// source.
void start_origin(Lowerer *l, uint32_t token);
// Goes on with the same token, in code that is no place to stop and has this frame of locals open.
void continue_origin(Lowerer *l, uint32_t locals);
MapEntry *current_origin(Lowerer *l);

// ---- lower.c

// Lowers the whole of the current scope's piece, or a snippet's part of it. Returns false if it has left out
// the end, because control never gets there.
bool lower_body(Lowerer *l, Body body);
// What the `;` or `]` at `token` does before it returns, and what EXIT and JMPSTACK do there.
void lower_closing_of_frames(Lowerer *l, uint32_t token);

// ---- data_words.c: those that RESERVE and FIELDS define

void lower_data_word(Lowerer *l, const Word *word);

// ---- combinators.c

void lower_combinator(Lowerer *l, BuiltinOp op, bool is_tail);
// `#:` with its operands on the stack, the first of which is known to be `body`.
void lower_times_of(Lowerer *l, CodePiece body);
// Faults now if calling the quotation would, where the machine and the level of optimisation want that.
void check_quotation(Lowerer *l, QuotationOperand quotation, uint32_t distance);

// ---- counts.c

// The `#:` that is certain to take the quotation that opens at `token`, though code stands between the two,
// as in `[ … ] size 4 / #:`. NO_INDEX if there is none, or only a number stands between.
uint32_t find_times_after_count(const Analysis *file, Body body, uint32_t token);

// ---- inlining.c: each that gives a bool returns false, having done nothing, if it does not apply

bool inline_word(Lowerer *l, const Word *word, bool is_tail);
bool inline_combinator(Lowerer *l, BuiltinOp op, bool is_tail);
// `[ body ] swap #:`, with the origin at `swap`; `times` is the token of the `#:`.
bool inline_swapped_times(Lowerer *l, uint32_t times);
bool may_inline_loops(const Lowerer *l);
// `#:` with only its count on the stack.
void inline_times_of(Lowerer *l, CodePiece body);

// ---- folding.c

// Works out a built-in whose operands are all literals, or returns false.
bool fold_builtin(Lowerer *l, const Builtin *builtin);
