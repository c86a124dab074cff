// The current dialect's frames of locals. A local is only an offset from whichever frame is newest when it is
// used, so the checker follows the frames as it follows the stack.
#include "compiler/checker/checker.h"

// The newest frame, if it is certain and this is the place to warn about it.
static CheckedFrame *checkable_frame(const Checker *checker, const StackState *state, Value operand) {
    bool certain = state->frames_known && operand.kind == VALUE_NUMBER && checker->at.own;
    return certain && checker_may_warn(checker, state) ? state->frame : NULL;
}

static void relate_to_frame(Checker *checker, Diagnostic *warning, const CheckedFrame *frame) {
    Span opener = syntax_token_span(checker->file->syntax, frame->token);
    diag_relate(checker->diagnostics, warning, opener, "the frame is opened %s, with %u slot%s",
                frame->is_own ? "here" : "by this call", frame->size, frame->size == 1 ? "" : "s");
}

void lose_frames(Checker *checker, StackState *state) {
    state->frames_known = false;
    checker->moves_frames = true;
}

// Only code is remembered, so that a quotation can be followed through a word that keeps it in a local.
static const Value *code_among(Checker *checker, const StackState *state, uint32_t size) {
    Value *code = NULL;
    for (uint32_t slot = 0; slot < size && size <= TRACKED_VALUES; slot++) {
        Value value = state_peek(state, slot);
        if (!value_is_code(value)) continue;
        if (!code) code = ARENA_NEW(checker->context.arena, Value, size);
        code[slot] = value;
        code[slot].has_unseen_uses = true;
    }
    return code;
}

// The values stay on the stack.
static CheckedFrame *push_frame(Checker *checker, StackState *state, uint32_t size) {
    reach_values(checker, state, size, size);
    CheckedFrame *frame = ARENA_NEW(checker->context.arena, CheckedFrame, 1);
    *frame = (CheckedFrame){.outer = state->frame,
                            .size = size,
                            .token = checker->warning_token,
                            .file = checker->at.file,
                            .opener = checker->at.token,
                            .code = code_among(checker, state, size),
                            .is_own = checker->at.own};
    frame->reaches_code = frame->code || (frame->outer && frame->outer->reaches_code);
    return state->frame = frame;
}

// `frame` is NULL if it is not known which slot is meant.
static Value read_slot(const CheckedFrame *frame, uint32_t slot) {
    return frame && frame->code ? frame->code[slot] : (Value){.kind = VALUE_UNKNOWN};
}

// A frame is shared by the states of all arms, and so cannot forget one slot for one of them.
static void write_slot(StackState *state, const CheckedFrame *frame, uint32_t slot) {
    bool may_hold_code =
        frame ? read_slot(frame, slot).kind != VALUE_UNKNOWN : state->frame && state->frame->reaches_code;
    if (may_hold_code) state->frames_known = false;
    state->count--;
}

// ---- Named frames

void open_named_frame(Checker *checker, StackState *state, uint32_t size) {
    push_frame(checker, state, size)->is_named = true;
    const Observer *observer = checker->context.observer;
    if (observer)
        observer->taken_as_locals(observer->namer, state, checker->at.file->syntax, checker->at.token);
    state_drop(state, size);
}

void close_named_frames(Checker *checker, StackState *state, uint32_t count) {
    for (; count && state->frame && state->frame->is_named; count--) state->frame = state->frame->outer;
    if (count && !state->is_unreachable) lose_frames(checker, state);
}

// Whether the text of `frame` puts it in scope at the cursor, so that the compiler counts it there.
static bool is_in_scope(const Checker *checker, const CheckedFrame *frame) {
    if (!frame->is_named || frame->file != checker->at.file || frame->opener > checker->at.token)
        return false;
    if (!frame->size) return true; // its list of names has an error, and so no known end
    uint32_t name = frame->opener;
    while (syntax_token(frame->file->syntax, name).role != ROLE_LOCAL_NAME) name++;
    return syntax_token(frame->file->syntax, name).value > checker->at.token;
}

// The slot of the local that the token `declaration` names, or NO_INDEX if another frame has it.
static uint32_t slot_of(const CheckedFrame *frame, uint32_t declaration) {
    uint32_t slot = frame->size;
    for (uint32_t i = frame->opener + 1; i <= declaration && slot; i++) {
        if (syntax_token(frame->file->syntax, i).role != ROLE_LOCAL_NAME) continue;
        if (i == declaration) return slot - 1;
        slot--;
    }
    return NO_INDEX;
}

static void warn_of_other_slot(Checker *checker, const StackState *state, CheckedFrame *between) {
    if (!checker->at.own || !checker_may_warn(checker, state) || between->has_hidden_a_local) return;
    between->has_hidden_a_local = true;
    Diagnostics *all = checker->diagnostics;
    const Syntax *syntax = checker->file->syntax;
    const char *name = diag_quote(all, syntax_token_text(syntax, checker->warning_token));
    const char *verb =
        syntax_token(syntax, checker->warning_token).role == ROLE_LOCAL_READ ? "reads" : "sets";
    const char *cause =
        !between->is_own
            ? arena_printf(checker->context.arena, "`%s` runs this quotation with a frame of its own open",
                           diag_quote(all, syntax_token_text(syntax, between->token)))
        : between->is_named ? "a frame that this quotation cannot see is open when it runs"
                            : "a numbered frame was opened after its own";
    Diagnostic *warning = diag_add(all, DIAG_FRAME_MISMATCH, checker_warning_span(checker),
                                   "`%s` %s another slot than its local's: %s", name, verb, cause);
    diag_help(all, warning,
              "a local is found by counting from the newest frame; pass the value on the stack");
    relate_to_frame(checker, warning, between);
}

// The frame of a named local, if the name is sure to reach it; else NULL.
static const CheckedFrame *find_named_local(Checker *checker, const StackState *state, uint32_t declaration,
                                            uint32_t *slot) {
    if (!state->frames_known) return NULL;
    for (CheckedFrame *frame = state->frame; frame; frame = frame->outer, checker->steps_left--) {
        if (!is_in_scope(checker, frame)) {
            warn_of_other_slot(checker, state, frame);
            return NULL;
        }
        if ((*slot = slot_of(frame, declaration)) != NO_INDEX) return frame;
    }
    return NULL;
}

void use_named_local(Checker *checker, StackState *state, Token token) {
    uint32_t slot = 0;
    const CheckedFrame *frame = find_named_local(checker, state, token.value, &slot);
    if (token.role == ROLE_LOCAL_WRITE) {
        reach_values(checker, state, 1, 1);
        write_slot(state, frame, slot);
        return;
    }
    Value value = read_slot(frame, slot);
    value.name = observe_push(checker);
    state_push(state, value);
}

// ---- Numbered frames, which the compiler does not check

static void open_frame(Checker *checker, StackState *state, Value size) {
    if (size.kind != VALUE_NUMBER || size.number < 0 || size.number > MAX_DEPTH) {
        state_lose_count(state, EFFECT_VARIES);
        lose_frames(checker, state);
        return;
    }
    CheckedFrame *frame = push_frame(checker, state, size.index);
    const Observer *observer = checker->context.observer;
    if (observer)
        frame->slot_names = observer->name_slots(observer->namer, state, checker->file->syntax, frame);
    state_drop(state, size.index);
}

static void close_frame(Checker *checker, StackState *state, Value size) {
    const CheckedFrame *frame = checkable_frame(checker, state, size);
    if (frame && frame->size != size.index) {
        Diagnostic *warning =
            diag_add(checker->diagnostics, DIAG_FRAME_MISMATCH, checker_warning_span(checker),
                     "this closes a frame of %d, but the frame was opened with %u", size.number, frame->size);
        relate_to_frame(checker, warning, frame);
    }
    if (!state->frame || state->frame->is_named) lose_frames(checker, state);
    if (state->frame) state->frame = state->frame->outer;
}

// Past a frame's own slots lies its saved frame pointer, and then the frame around it.
static void check_slot(Checker *checker, const StackState *state, Value slot) {
    CheckedFrame *frame = checkable_frame(checker, state, slot);
    if (!frame || slot.number < 0) return;
    frame->used = true;
    for (uint32_t index = slot.index; frame && index >= frame->size; frame = frame->outer) {
        if (index == frame->size) {
            if (frame->reported) return;
            frame->reported = true;
            Diagnostic *warning = diag_add(
                checker->diagnostics, DIAG_FRAME_MISMATCH, checker_warning_span(checker),
                "slot %d is no local: it lies just past a frame, where its saved pointer is", slot.number);
            if (frame->outer)
                diag_help(checker->diagnostics, warning, "slot 0 of the enclosing frame is %d here",
                          slot.number + 1);
            else
                diag_help(checker->diagnostics, warning,
                          "slots count from 0; for one more, push a 0 before `FRAME!` and raise its size");
            relate_to_frame(checker, warning, frame);
            return;
        }
        index -= frame->size + 1;
    }
}

// The frame that `index` reaches, with `slot` set to its place there; NULL if that is not known.
static const CheckedFrame *find_slot(const StackState *state, Value index, uint32_t *slot) {
    if (!state->frames_known || index.kind != VALUE_NUMBER || index.number < 0) return NULL;
    const CheckedFrame *frame = state->frame;
    for (*slot = index.index; frame && *slot > frame->size; frame = frame->outer) *slot -= frame->size + 1;
    return frame && *slot < frame->size ? frame : NULL;
}

static void use_slot(Checker *checker, StackState *state, Value index, BuiltinOp op) {
    check_slot(checker, state, index);
    uint32_t slot = 0;
    const CheckedFrame *frame = find_slot(state, index, &slot);
    if (op == BUILTIN_LOCAL_WRITE) {
        write_slot(state, frame, slot);
        return;
    }
    Value local = read_slot(frame, slot);
    local.name = frame && frame->slot_names ? frame->slot_names[slot] : 0;
    state_push(state, local);
}

void run_frame_builtin(Checker *checker, StackState *state, BuiltinOp op) {
    Value operand = state_pop(state);
    if (op == BUILTIN_FRAME)
        open_frame(checker, state, operand);
    else if (op == BUILTIN_UNFRAME)
        close_frame(checker, state, operand);
    else
        use_slot(checker, state, operand, op);
}

void warn_of_open_frame(Checker *checker, const StackState *state) {
    // A word that never uses its frame may be opening it for its caller.
    const CheckedFrame *frame = state->frame;
    if (!frame || !frame->used || !state->frames_known || state->is_unreachable ||
        state->kind != EFFECT_KNOWN || !checker_may_warn(checker, state))
        return;
    Diagnostic *warning = diag_add(checker->diagnostics, DIAG_FRAME_MISMATCH,
                                   syntax_token_span(checker->file->syntax, frame->token),
                                   "this frame is still open when the word returns");
    diag_help(checker->diagnostics, warning, "close it with `%u UNFRAME!`", frame->size);
}
