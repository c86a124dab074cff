// The current dialect's numbered frames, which its compiler does not check.
#include "compiler/checker/checker.h"
#include "compiler/pictures/namer.h"

// The newest frame, if it is certain and this is the place to warn about it.
static Frame *checkable_frame(const Checker *checker, const State *state, Value operand) {
    bool certain = state->frames_known && operand.kind == VALUE_NUMBER && checker->at.own;
    return certain && checker_may_warn(checker, state) ? state->frame : NULL;
}

static void relate_to_frame(Checker *checker, Diagnostic *warning, const Frame *frame) {
    Span opener = token_span(syntax_token(checker->file->syntax, frame->token));
    diag_relate(checker->diagnostics, warning, opener, "the frame is opened here, with %u slot%s",
                frame->size, frame->size == 1 ? "" : "s");
}

static void open_frame(Checker *checker, State *state, Value size) {
    if (size.kind != VALUE_NUMBER || size.number < 0 || size.number > MAX_DEPTH) {
        state_lose(state, EFFECT_VARIES);
        state->frames_known = false;
        return;
    }
    reach_values(checker, state, size.index, size.index);
    Frame *frame = ARENA_NEW(checker->joiner.arena, Frame, 1);
    *frame = (Frame){.outer = state->frame, .size = size.index, .token = checker->site};
    if (checker->joiner.namer)
        frame->slot_names = namer_frame_slots(checker->joiner.namer, state, checker->file->syntax, frame);
    state_drop(state, size.index);
    state->frame = frame;
}

static void close_frame(Checker *checker, State *state, Value size) {
    const Frame *frame = checkable_frame(checker, state, size);
    if (frame && frame->size != size.index) {
        Diagnostic *warning =
            diag_add(checker->diagnostics, DIAG_FRAME_MISMATCH, checker_site_span(checker),
                     "this closes a frame of %d, but the frame was opened with %u", size.number, frame->size);
        relate_to_frame(checker, warning, frame);
    }
    if (state->frame) state->frame = state->frame->outer;
}

// Past a frame's own slots lies its saved frame pointer, and then the frame around it.
static void check_slot(Checker *checker, const State *state, Value slot) {
    Frame *frame = checkable_frame(checker, state, slot);
    if (!frame || slot.number < 0) return;
    frame->used = true;
    for (uint32_t index = slot.index; frame && index >= frame->size; frame = frame->outer) {
        if (index == frame->size) {
            if (frame->reported) return;
            frame->reported = true;
            Diagnostic *warning = diag_add(
                checker->diagnostics, DIAG_FRAME_MISMATCH, checker_site_span(checker),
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

void run_frame_builtin(Checker *checker, State *state, BuiltinOp op) {
    Value operand = state_pop(state), local = {.kind = VALUE_UNKNOWN};
    if (op == BUILTIN_FRAME)
        open_frame(checker, state, operand);
    else if (op == BUILTIN_UNFRAME)
        close_frame(checker, state, operand);
    else
        check_slot(checker, state, operand);

    if (op == BUILTIN_LOCAL_WRITE) state->count--;
    if (op != BUILTIN_LOCAL_READ) return;
    if (state->frames_known && state->frame && operand.kind == VALUE_NUMBER &&
        operand.index < state->frame->size && state->frame->slot_names)
        local.name = state->frame->slot_names[operand.index];
    state_push(state, local);
}

void warn_of_open_frame(Checker *checker, const State *state) {
    // A word that never uses its frame may be opening it for its caller.
    const Frame *frame = state->frame;
    if (!frame || !frame->used || !state->frames_known || state->dead || state->kind != EFFECT_KNOWN ||
        !checker_may_warn(checker, state))
        return;
    Diagnostic *warning = diag_add(checker->diagnostics, DIAG_FRAME_MISMATCH,
                                   token_span(syntax_token(checker->file->syntax, frame->token)),
                                   "this frame is still open when the word returns");
    diag_help(checker->diagnostics, warning, "close it with `%u UNFRAME!`", frame->size);
}
