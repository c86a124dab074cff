// checker.h: runs one body over a stack of symbols. run.c reads the code, calls.c follows words and
// quotations, control.c follows branches and loops, frames.c follows locals, and warnings.c writes the
// messages.
// Invariant: work is bounded, and running out of it gives an unknown effect, never a warning.
#pragma once

#include "compiler/checker/observer.h"

enum {
    // Steps that a body may take for each of its tokens, so that a file's cost is linear in its size.
    WORK_PER_TOKEN = 32,
    // Steps more that one body may draw from what its file has to spare.
    EXTRA_WORK = 100000,
    SPARE_WORK = 1000000,
    // Bodies being run inside one another: the deepest nesting, and room for the words between.
    MAX_RUN_DEPTH = MAX_NESTING + 64,
};

typedef enum { QUOTATION_UNSEEN, QUOTATION_PUSHED, QUOTATION_RUN } QuotationProgress;

// Where the checker is. Code is "own" if it is written in the body under check, and not reached through a
// call.
typedef struct {
    const Analysis *file;
    uint32_t token;
    bool own;
} CheckerPlace;

typedef struct Checker {
    const Analysis *file;
    uint32_t definition;               // the one under check, or NO_INDEX for top-level code
    Diagnostics *diagnostics;          // NULL to stay quiet
    const EffectWriter *effect_writer; // needed with `diagnostics`
    bool starts_empty;                 // so that reaching below the start is an underflow
    JoinContext context;

    CheckerPlace at;
    uint32_t warning_token; // the latest one that was in its own code
    uint32_t open_branches; // around this point, and loops too; if there are any, it may not run
    uint32_t depth;         // of bodies being run inside one another
    int64_t steps_left;
    uint32_t quiet_until; // the offset up to which another underflow would follow from the last

    uint8_t *quotation_progress; // by quotation, while reporting
    IndexList *pushed;           // own quotations, in the order first pushed
    struct RecursiveCall *recursive_call;

    uint32_t named_frames; // that the body at the cursor has open, and closes when it ends
    bool moves_frames;     // it may close a frame of its caller's, or leave one of its own open

    // For finding recursion with no way out.
    const Word *endless_callee; // the first word called that does not return
    uint32_t endless_call_token;
    bool may_halt_or_loop;  // on some path, so that recursion is not why it never returns
    uint32_t deepest_token; // where the body reached deepest
} Checker;

Checker checker_new(const Analysis *file, uint32_t definition, Body body, Arena *scratch);

// Tells the observer, if there is one, what a value is used as.
static inline void observe_use(const Checker *checker, Value value, const char *role) {
    const Observer *observer = checker->context.observer;
    if (observer) observer->used_as(observer->namer, value, text_of(role));
}

// The observer's name for what the token at the cursor pushes, or 0.
static inline uint32_t observe_push(const Checker *checker) {
    const Observer *observer = checker->context.observer;
    return observer ? observer->name_pushed(observer->namer, checker->at.file->syntax, checker->at.token) : 0;
}

// run.c
void run_body(Checker *checker, StackState *state, const Analysis *file, Body body, bool own);

// reach.c
void reach_below_tracked(Checker *checker, StackState *state, uint32_t count, uint32_t always);

// Reaches `count` values, of which the first `always` are needed on every path.
static inline void reach_values(Checker *checker, StackState *state, uint32_t count, uint32_t always) {
    if (count > state->count || state->taken != state->always_taken)
        reach_below_tracked(checker, state, count, always);
}

// calls.c
void call_word(Checker *checker, StackState *state, const Word *word);
void call_value(Checker *checker, StackState *state, Value code);
// Notes that a constant flag or count skips the quotation, which then needs no check of its own.
void skip_value(Checker *checker, Value code);
void apply_effect(Checker *checker, StackState *state, const Effect *effect, const Word *word);
// Makes `assumed` stand for what `state` shows too, for one step towards the effect of a recursion.
// Returns whether it changed.
bool widen_effect(JoinContext context, Arena *arena, Effect *assumed, const StackState *state);

// control.c
void run_combinator(Checker *checker, StackState *state, const Builtin *builtin);
// Runs each of `options` from `state`, as arms of which any one may be taken. NULL stands for an empty arm.
void run_arms(Checker *checker, StackState *state, const Value *const *options, uint32_t count);

// frames.c
void run_frame_builtin(Checker *checker, StackState *state, BuiltinOp op);
// For the token at the cursor: `{` or GIRD, and a local's name with or without `!`.
void open_named_frame(Checker *checker, StackState *state, uint32_t size);
void use_named_local(Checker *checker, StackState *state, Token token);
void close_named_frames(Checker *checker, StackState *state, uint32_t count);
// Notes that code has opened or closed frames in a way that the checker cannot follow.
void lose_frames(Checker *checker, StackState *state);
// For the state at the end of a word.
void warn_of_open_frame(Checker *checker, const StackState *state);

// warnings.c
bool checker_may_warn(const Checker *checker, const StackState *state);
Span checker_warning_span(const Checker *checker);
void warn_underflow(Checker *checker, StackState *state, uint32_t needed);
void warn_not_a_quotation(Checker *checker, StackState *state, Value value);
void warn_quotation_as_flag(Checker *checker, StackState *state, Value flag);
void warn_division_by_zero(Checker *checker, const StackState *state, Value divisor);
void hint_loop_test_dup(Checker *checker, Value test);
// Holds the body's final state against the declared effect. Returns whether it contradicts it.
bool warn_against_declaration(Checker *checker, const StackState *state, const Word *word);
