// checker.h: runs one body over a stack of symbols. run.c reads the code, calls.c follows words and
// quotations, control.c and loops.c follow the combinators, and frames.c follows locals. balance.c judges the
// depth, and warnings.c writes most messages. The folder kinds/ works out what kind each value is.
// Invariant: work is bounded, and running out of it gives an unknown effect, never a warning.
#pragma once

#include "compiler/checker/findings.h"
#include "compiler/checker/kinds/uses.h"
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
    Findings *findings;                // likewise
    bool has_fixed_comment;
    bool runs_alone;   // it runs a quotation by itself, without the frames around that
    bool starts_empty; // so that reaching below the start is an underflow
    JoinContext context;

    CheckerPlace at;
    uint32_t warning_token; // the latest one that was in its own code
    uint32_t open_branches; // around this point, and loops too; if there are any, it may not run
    uint32_t open_loops;
    uint32_t depth; // of bodies being run inside one another
    int64_t steps_left;
    uint32_t quiet_until; // the offset up to which another underflow would follow from the last

    uint8_t *quotation_progress; // by quotation, while reporting
    IndexList *pushed;           // own quotations, in the order first pushed
    struct RecursiveCall *recursive_call;

    uint32_t named_frames; // that the body at the cursor has open, and closes when it ends
    bool moves_frames;     // it may close a frame of its caller's, or leave one of its own open
    // A local has come to hold something new, and its frame is outside the open loops from this one inwards.
    uint32_t first_changed_loop;

    bool runs_callbacks;      // it calls code that it does not know
    bool moves_loop_stack;    // by an amount that is not known
    uint32_t loop_push_token; // its first PUSHR that is still to be undone
    int32_t leftovers;        // values that stay under the endless loop at `leftovers_token`
    uint32_t leftovers_token;

    // For finding recursion with no way out.
    const Word *endless_callee; // the first word called that does not return
    uint32_t endless_call_token;
    bool may_halt_or_loop;  // on some path, so that recursion is not why it never returns
    uint32_t deepest_token; // where the body reached deepest
} Checker;

Checker checker_new(const Analysis *file, uint32_t definition, Body body, Arena *scratch);

// The number of the recursion that the word under check belongs to, or 0.
static inline uint32_t checker_cycle(const Checker *checker) {
    return checker->definition == NO_INDEX ? 0 : checker->file->words.items[checker->definition].cycle;
}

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

// callbacks.c
void call_unknown_code(Checker *checker, StackState *state, Value code);
// Notes what the state's open call has to do, if the real depth is to be `depth` now.
void note_needed_depth(Checker *checker, const StackState *state, int32_t depth);
CallbackEffect measure_callback(Checker *checker, Value code);
// Holds the arguments of a call to parameters such as `q: ( -- )`.
void check_quotation_arguments(Checker *checker, StackState *state, const Word *word);

// control.c
// For the combinator or call at the cursor. `first` is the first of its quotations, or NULL.
UnevenPlace *new_uneven_place(Checker *checker, UnevenCause cause, const Value *first);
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
// For the EXIT at the cursor.
void warn_of_exit_from_frame(Checker *checker, const StackState *state);
// For the state at the end of a word.
void warn_of_open_frame(Checker *checker, const StackState *state);
// For a quotation that is still there when its word has returned. `fate` says how, as in "is stored".
void warn_of_lost_locals(Checker *checker, Value code, const char *fate);

// balance.c. Those that return a flag tell whether they have reported anything.
bool judge_against_comment(Checker *checker, const StackState *state, const Word *word);
// For the end of a word with no comment. It takes the loops that it reports out of the state.
bool judge_leaking_loops(Checker *checker, StackState *state, const Word *word);
// The state is that after a round, whose own places start at `first_place`.
// Returns false if it has excused one, as perhaps undone by another.
bool judge_endless_loop(Checker *checker, const StackState *round, uint32_t first_place);
// For the state before code that loops for ever, and touches only the top `reach` values.
void judge_point_of_no_return(Checker *checker, const StackState *state, uint32_t reach);
void judge_end_of_program(Checker *checker, const StackState *state);

// warnings.c
bool checker_may_warn(const Checker *checker, const StackState *state);
Span checker_warning_span(const Checker *checker);
void warn_underflow(Checker *checker, StackState *state, uint32_t needed);
// For the state before an endless loop, some path through which takes `lacking` values more than there are.
void warn_endless_underflow(Checker *checker, const StackState *state, uint32_t lacking);
void warn_not_a_quotation(Checker *checker, StackState *state, Value value);
void warn_quotation_as_flag(Checker *checker, StackState *state, Value flag);
void warn_division_by_zero(Checker *checker, const StackState *state, Value divisor);
void hint_loop_test_dup(Checker *checker, Value test);
// For a round of a loop that ends with more on the loop stack.
void warn_of_push_in_round(Checker *checker, StackState *state);
void warn_inverted_flag(Checker *checker, const StackState *state, Value flag);
// Whether it stands for something in a callee.
bool place_is_call(const Analysis *file, const UnevenPlace *place);
Diagnostic *report_uneven_place(Diagnostics *all, const Analysis *file, const UnevenPlace *place);
