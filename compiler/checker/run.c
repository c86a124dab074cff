// Reads a body from left to right, and does to the symbols what the code would do to values.
#include "compiler/checker/kinds/flow.h"
#include "compiler/checker/varying.h"
#include "compiler/names/bindings.h"

Checker checker_new(const Analysis *file, uint32_t definition, Body body, Arena *scratch) {
    return (Checker){.file = file,
                     .definition = definition,
                     .has_fixed_comment =
                         definition != NO_INDEX &&
                         file->syntax->definitions.items[definition].declared.kind == DECLARED_FIXED,
                     .first_changed_loop = NO_INDEX,
                     .context = {.arena = scratch},
                     .warning_token = body.start,
                     .steps_left = (int64_t)(body.end - body.start + 1) * WORK_PER_TOKEN + EXTRA_WORK};
}

static inline void push_copy(StackState *state, uint32_t depth) {
    Value *original = &state->values[state->count - 1 - depth];
    // A quotation that has been copied may be a flag in one place and still be run in another.
    if (original->form == VALUE_QUOTATION) original->has_unseen_uses = true;
    original->is_shuffled = true;
    state_push(state, *original);
}

static inline void move_to_top(StackState *state, uint32_t depth) {
    Value *top = &state->values[state->count - 1], moved = top[-(int32_t)depth];
    for (Value *value = top - depth; value < top; value++) value[0] = value[1], value->is_shuffled = true;
    *top = moved;
    top->is_shuffled = true;
}

static inline void compute(Checker *checker, StackState *state, const Builtin *builtin) {
    Value b = state_pop(state), a = builtin->takes == 2 ? state_pop(state) : b;
    bool joins_flags = (builtin->op == BUILTIN_AND || builtin->op == BUILTIN_OR) && a.form == VALUE_FLAG &&
                       b.form == VALUE_FLAG;
    Value result = {.form = builtin->group == GROUP_COMPARISON || joins_flags ? VALUE_FLAG : VALUE_UNKNOWN};
    if (b.form == VALUE_NUMBER) {
        Value outcome = a.form == VALUE_OUTCOME && builtin->group == GROUP_COMPARISON
                            ? varying_compare(builtin->op, a, b.number)
                            : result;
        if (outcome.form == VALUE_OUTCOME) result = outcome;
        bool divides = builtin->op == BUILTIN_DIV || builtin->op == BUILTIN_MOD;
        if (divides && b.number == 0) warn_division_by_zero(checker, state, b);
        // An arm that does that is a way to stop the program, and so need not agree with the other.
        if (divides && b.number == 0 && checker->open_branches && !b.has_unseen_uses)
            state->is_unreachable = checker->may_halt_or_loop = true;
        if (a.form == VALUE_NUMBER && builtin_fold(builtin->op, a.number, b.number, &result.number)) {
            result.form = VALUE_NUMBER;
            result.has_unseen_uses = a.has_unseen_uses | b.has_unseen_uses;
        }
    }
    result.ancestry = a.ancestry | b.ancestry;
    result.kind = flow_compute(checker, builtin, a, b);
    // A product of constants is as good an offset as a literal.
    if (result.form == VALUE_NUMBER && kind_is_numeric(result.kind) && builtin->group != GROUP_COMPARISON &&
        result.kind.tag != KIND_INVERTED_FLAG) {
        result.kind = kind_of_number(result.number, checker->warning_token);
        result.kind.may_be_guarded = a.kind.may_be_guarded | b.kind.may_be_guarded;
    }
    const Observer *observer = checker->context.observer;
    if (observer && (result.form != VALUE_NUMBER || a.name || b.name))
        result.name = observer->name_computed(observer->namer, builtin, a, b);
    state->values[state->count++] = result;
}

// Those whose results are never folded.
static void run_plain(Checker *checker, StackState *state, const Builtin *builtin) {
    Value b = state_pop(state), a = builtin->takes == 2 ? state_pop(state) : b;
    if (builtin->op == BUILTIN_DIVMOD && b.form == VALUE_NUMBER && b.number == 0)
        warn_division_by_zero(checker, state, b);
    Value result = {.ancestry = a.ancestry | b.ancestry, .kind = flow_compute(checker, builtin, a, b)};
    if (builtin->op == BUILTIN_DIVMOD)
        state_push(state,
                   (Value){.kind = kind_computed(BUILTIN_DIV, a.kind, b.kind, checker->warning_token)});
    state_push(state, result);
}

static void load_cell(Checker *checker, StackState *state) {
    Value address = state_pop(state), content = {.kind = flow_load(checker, address.kind)};
    const Observer *observer = checker->context.observer;
    if (observer) content.name = observer->name_loaded(observer->namer, address);
    state_push(state, content);
}

static void store_cell(Checker *checker, StackState *state) {
    Value address = state_pop(state);
    flow_store(checker, state_pop(state), address.kind);
}

static void use_loop_stack(Checker *checker, StackState *state, BuiltinOp op) {
    if (op == BUILTIN_LOOP_PUSH) {
        flow_use(checker, USE_UNSEEN, state_pop(state));
        if (state->loop_stack_depth <= 0) checker->loop_push_token = checker->warning_token;
    } else {
        state_push_unknown(state, 1);
    }
    int depth = state->loop_stack_depth + (op == BUILTIN_LOOP_PUSH) - (op == BUILTIN_LOOP_POP);
    if (abs(depth) < INT16_MAX) state->loop_stack_depth = (int16_t)depth;
    checker->moves_loop_stack |= depth < 0;
}

// Real programs start afresh by jumping to the base of their image.
static bool is_restart(Value target) {
    enum { GRAPHICAL_BASE = 0x600000 };
    return target.form == VALUE_NUMBER &&
           (target.number == GRAPHICAL_BASE || target.number <= FIRST_IMAGE_ADDRESS);
}

static void pick_or_roll(Checker *checker, StackState *state, BuiltinOp op) {
    Value index = state_pop(state);
    if (index.form != VALUE_NUMBER || index.number < 0 || index.number >= TRACKED_VALUES - 1) {
        for (uint32_t i = 0; i < state->count; i++) flow_use(checker, USE_UNSEEN, state->values[i]);
        if (op == BUILTIN_ROLL) {
            state_lose_count(state, EFFECT_VARIES);
            return;
        }
        // Whichever value it copies, it leaves one.
        state_push_unknown(state, 1);
        state->reaches_unknown_depth = true;
        return;
    }
    reach_values(checker, state, index.index + 1, index.index + 1);
    if (op == BUILTIN_PICK)
        push_copy(state, index.index);
    else
        move_to_top(state, index.index);
}

static void stop_at_error(StackState *state) {
    state_lose_count(state, EFFECT_BROKEN);
    state->suppresses_warnings = true;
}

// Returns false if the rest of the body is not run.
static inline bool run_builtin(Checker *checker, StackState *state, const Builtin *builtin) {
    reach_values(checker, state, builtin->takes, builtin->takes);
    switch (builtin->op) {
    case BUILTIN_DUP: push_copy(state, 0); break;
    case BUILTIN_OVER: push_copy(state, 1); break;
    case BUILTIN_SWAP: move_to_top(state, 1); break;
    case BUILTIN_ROT: move_to_top(state, 2); break;
    case BUILTIN_DROP: state->count--; break;
    case BUILTIN_PRINT: flow_use(checker, USE_AS_LIKELY_NUMBER, state_pop(state)); break;
    case BUILTIN_EMIT: flow_use(checker, USE_AS_NUMBER, state_pop(state)); break;
    case BUILTIN_ADD:
    case BUILTIN_SUB:
    case BUILTIN_MUL:
    case BUILTIN_DIV:
    case BUILTIN_MOD:
    case BUILTIN_INC:
    case BUILTIN_DEC:
    case BUILTIN_NEGATE:
    case BUILTIN_NOT:
    case BUILTIN_AND:
    case BUILTIN_OR:
    case BUILTIN_XOR:
    case BUILTIN_LSHIFT:
    case BUILTIN_SHL:
    case BUILTIN_EQ:
    case BUILTIN_NE:
    case BUILTIN_LT:
    case BUILTIN_GT:
    case BUILTIN_LE:
    case BUILTIN_GE: compute(checker, state, builtin); break;
    case BUILTIN_DIVMOD:
    case BUILTIN_MIN:
    case BUILTIN_MAX:
    case BUILTIN_ABS:
    case BUILTIN_SHR:
    case BUILTIN_SAR: run_plain(checker, state, builtin); break;
    case BUILTIN_LOAD_CELL: load_cell(checker, state); break;
    case BUILTIN_STORE_CELL: store_cell(checker, state); break;
    case BUILTIN_YIELD: break;
    case BUILTIN_LOOP_PUSH:
    case BUILTIN_LOOP_POP:
    case BUILTIN_LOOP_PEEK:
    case BUILTIN_LOOP_PEEK_SECOND: use_loop_stack(checker, state, builtin->op); break;
    case BUILTIN_LOAD_DIRECT:
    case BUILTIN_STORE_DIRECT:
    case BUILTIN_JUMP_IF_DIRECT: stop_at_error(state); break;
    case BUILTIN_PICK:
    case BUILTIN_ROLL: pick_or_roll(checker, state, builtin->op); break;
    case BUILTIN_FRAME:
    case BUILTIN_UNFRAME:
    case BUILTIN_LOCAL_READ:
    case BUILTIN_LOCAL_WRITE: run_frame_builtin(checker, state, builtin->op); break;
    case BUILTIN_CALL:
    case BUILTIN_IF:
    case BUILTIN_UNLESS:
    case BUILTIN_IF_ELSE:
    case BUILTIN_TIMES:
    case BUILTIN_WHILE_COPY:
    case BUILTIN_KEEP_BELOW:
    case BUILTIN_WHILE:
    case BUILTIN_DIP:
    case BUILTIN_KEEP: run_combinator(checker, state, builtin); break;
    case BUILTIN_JUMP:
        close_named_frames(checker, state, checker->named_frames);
        checker->named_frames = 0;
        if (is_restart(state_peek(state, 0)))
            state->is_unreachable = checker->may_halt_or_loop = true;
        else
            run_combinator(checker, state, builtin);
        return false;
    case BUILTIN_HALT: state->is_unreachable = checker->may_halt_or_loop = true; break;
    case BUILTIN_EXIT: warn_of_exit_from_frame(checker, state); return false;
    }
    return true;
}

static void push_quotation(Checker *checker, StackState *state, uint32_t index) {
    state_push(state, (Value){.form = VALUE_QUOTATION,
                              .has_unseen_uses = !checker->at.own,
                              .index = index,
                              .owner = checker->at.file,
                              .kind = {.tag = KIND_CODE, .token = checker->warning_token}});
    if (!checker->at.own || !checker->diagnostics || checker->quotation_progress[index] != QUOTATION_UNSEEN)
        return;
    checker->quotation_progress[index] = QUOTATION_PUSHED;
    vec_push(checker->pushed, index);
}

// Everything but numbers, calls and quotations.
static void run_other(Checker *checker, StackState *state, Token token) {
    const Analysis *file = checker->at.file;
    const Word *word = token.role == ROLE_ADDRESS ? analysis_word_at(file, checker->at.token) : NULL;
    Value pushed = {.form = word ? VALUE_ADDRESS : VALUE_UNKNOWN,
                    .owner = word,
                    .kind = {.tag = token.role == ROLE_STRING ? KIND_STRING : KIND_CODE,
                             .token = checker->warning_token}};
    switch (token.role) {
    case ROLE_STRING:
        if (!file->syntax->rules->strings_push_address) break;
        // fall through
    case ROLE_ADDRESS:
        pushed.name = observe_push(checker);
        state_push(state, pushed);
        break;
    case ROLE_LOCAL_READ:
    case ROLE_LOCAL_WRITE: use_named_local(checker, state, token); break;
    case ROLE_FRAME:
        open_named_frame(checker, state, token.value);
        checker->named_frames++;
        break;
    case ROLE_UNGIRD:
        if (!checker->named_frames) {
            lose_frames(checker, state); // it closes one of the code around this quotation
            break;
        }
        close_named_frames(checker, state, 1);
        checker->named_frames--;
        break;
    case ROLE_ERROR: stop_at_error(state); break;
    default: break;
    }
}

// Returns the token to go on from.
static uint32_t pass_over(const Analysis *file, StackState *state, Token token, uint32_t index) {
    if (token.role == ROLE_DEFINITION) {
        const Definition *definition = &file->syntax->definitions.items[token.value];
        if (!definition->closed) stop_at_error(state); // it may have swallowed some of this code
    }
    if (token.role == ROLE_INCLUDE_PATH) {
        const Analysis *included = file->links[token.value].file;
        if (!included || included->syntax->has_top_level_code) state_lose_count(state, EFFECT_DEPENDS);
    }
    return syntax_token_after(file->syntax, index);
}

static void run_tokens(Checker *checker, StackState *state, const Analysis *file, Body body, bool own) {
    const Observer *observer = own ? checker->context.observer : NULL;
    bool go_on = true;
    for (uint32_t i = body.start; i < body.end && go_on && !state->is_unreachable;) {
        Token token = syntax_token(file->syntax, i);
        if (!token_is_code(token)) {
            i = pass_over(file, state, token, i);
            continue;
        }
        checker->at = (CheckerPlace){file, i, own};
        if (own) checker->warning_token = i;
        if (observer) observer->at_token(observer->namer, i, BEFORE, state);
        uint32_t next = i + 1;
        if (token.role == ROLE_CALL) {
            const Builtin *builtin = binding_builtin(file, file->bindings.items[i]);
            const Word *word = binding_word(file, file->bindings.items[i]);
            if (builtin)
                go_on = run_builtin(checker, state, builtin);
            else if (word)
                call_word(checker, state, word);
            else
                stop_at_error(state);
        } else if (token.role == ROLE_NUMBER) {
            Value number = value_of_number(token.number, checker->warning_token);
            number.has_unseen_uses = !own;
            number.name = own ? observe_push(checker) : 0;
            state_push(state, number);
        } else if (token.role == ROLE_QUOTATION) {
            const Quotation *quotation = &file->syntax->quotations.items[token.value];
            push_quotation(checker, state, token.value);
            if (!quotation->closed) state->suppresses_warnings = true;
            next = quotation->body.end;
        } else {
            run_other(checker, state, token);
        }
        if (observer) observer->at_token(observer->namer, i, AFTER, state);
        checker->steps_left--;
        i = next;
    }
}

void run_body(Checker *checker, StackState *state, const Analysis *file, Body body, bool own) {
    if (state->is_unreachable) return;
    if (checker->depth == MAX_RUN_DEPTH || --checker->steps_left < 0) {
        state_lose_count(state, EFFECT_TOO_COMPLEX);
        return;
    }
    CheckerPlace caller = checker->at;
    uint32_t warning_token = checker->warning_token, named_frames = checker->named_frames;
    checker->depth++;
    checker->named_frames = 0;
    run_tokens(checker, state, file, body, own);
    if (checker->named_frames) close_named_frames(checker, state, checker->named_frames);
    checker->named_frames = named_frames;
    checker->depth--;
    checker->at = caller;
    checker->warning_token = warning_token;
}
