// The current dialect's frames of locals. A local is only an offset from whichever frame is newest when it is
// used, so the checker follows the frames as it follows the stack.
#include "compiler/checker/kinds/flow.h"
#include "compiler/checker/wording.h"

// The newest frame, if it is certain and this is the place to warn about it.
static CheckedFrame *checkable_frame(const Checker *checker, const StackState *state, Value operand) {
    bool certain = state->frames_known && operand.form == VALUE_NUMBER && checker->at.own;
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

// A local keeps code, so that a quotation can be followed through a word that has it in one. In a callee it
// keeps a number too, which may decide a loop. Else only its kind is kept: a quotation that the checker does
// not follow may set it.
static Value as_local(const Checker *checker, Value value) {
    bool is_kept =
        value_is_code(value) || (value.form == VALUE_NUMBER && (!checker->at.own || !value.number));
    if (!is_kept) value = (Value){.ancestry = value.ancestry, .kind = value.kind};
    value.name = 0;
    value.has_unseen_uses = true;
    return value;
}

static Value *slots_of(Checker *checker, const StackState *state, uint32_t size) {
    if (size > TRACKED_VALUES) return NULL;
    Value *slots = ARENA_NEW(checker->context.arena, Value, size);
    for (uint32_t slot = 0; slot < size; slot++) slots[slot] = as_local(checker, state_peek(state, slot));
    return slots;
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
                            .slots = slots_of(checker, state, size),
                            .open_branches = checker->open_branches,
                            .open_loops = checker->open_loops,
                            .is_own = checker->at.own};
    return state->frame = frame;
}

// `frame` is NULL if it is not known which slot is meant.
static Value read_slot(const Checker *checker, const CheckedFrame *frame, uint32_t slot) {
    if (!frame || !frame->slots) return (Value){.form = VALUE_UNKNOWN};
    Value value = frame->slots[slot];
    // The 0 of the body's own frame is kept only so that the slot can come to hold code.
    if (value.form == VALUE_NUMBER && frame->is_own) value = (Value){.kind = value.kind};
    value.kind.may_be_guarded = value.kind.has_offset
                                    ? value.kind.source != SOURCE_INPUTS
                                    : value.kind.tag == KIND_FLAG && checker->open_loops > frame->open_loops;
    return value;
}

// All arms share the frame, so in an arm or a loop the slot keeps standing for what it held before too.
static void set_slot(Checker *checker, const CheckedFrame *frame, Value *slot, Value value) {
    Value old = *slot;
    bool replaces =
        checker->open_branches == frame->open_branches && checker->open_loops == frame->open_loops;
    JoinContext context = checker->context;
    context.observer = NULL;
    *slot = replaces ? value : value_join(context, old, value);
    // Of two quotations that it holds in turn, a call runs only one.
    if (!replaces && value_is_code(old) && value.form != VALUE_NUMBER && !value_equal(old, value))
        *slot = (Value){.kind = slot->kind};
    bool has_changed = !value_equal(old, *slot) || !kind_equal(old.kind, slot->kind);
    if (has_changed && frame->open_loops < checker->first_changed_loop)
        checker->first_changed_loop = frame->open_loops;
}

static void write_slot(Checker *checker, StackState *state, const CheckedFrame *frame, uint32_t slot) {
    Value value = as_local(checker, state_pop(state));
    if (frame && frame->slots) {
        set_slot(checker, frame, &frame->slots[slot], value);
        return;
    }
    flow_use(checker, USE_UNSEEN, value);
    // Any slot may be the one, but hardly one that holds code, unless it gets other code.
    for (CheckedFrame *any = state->frame; any; any = any->outer, checker->steps_left--)
        for (uint32_t i = 0; any->slots && i < any->size; i++)
            if (!value_is_code(any->slots[i]) || value_is_code(value))
                any->slots[i] = (Value){.form = VALUE_UNKNOWN};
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

static void report_closed_frame(Checker *checker, uint32_t local, const char *fate) {
    Diagnostics *all = checker->diagnostics;
    Diagnostic *warning = diag_add(all, DIAG_FRAME_MISMATCH, syntax_token_span(checker->file->syntax, local),
                                   "`%s` is gone by the time that this quotation runs: %s",
                                   quote_token(all, checker->file, local), fate);
    diag_help(all, warning, "a quotation is no closure; keep the value in a cell, or pass it on the stack");
}

void warn_of_lost_locals(Checker *checker, Value code, const char *fate) {
    if (code.form != VALUE_QUOTATION || code.owner != checker->file) return;
    const Syntax *syntax = checker->file->syntax;
    const Quotation *quotation = &syntax->quotations.items[code.index];
    for (uint32_t i = quotation->body.start;
         quotation->definition == checker->definition && i < quotation->body.end; i++) {
        Token token = syntax_token(syntax, i);
        if ((token.role != ROLE_LOCAL_READ && token.role != ROLE_LOCAL_WRITE) ||
            token.value >= quotation->body.start)
            continue;
        report_closed_frame(checker, i, fate);
        return;
    }
}

void warn_of_exit_from_frame(Checker *checker, const StackState *state) {
    if (!checker->named_frames || !checker->at.own || !checker_may_warn(checker, state)) return;
    Diagnostics *all = checker->diagnostics;
    Span span = checker_warning_span(checker);
    Diagnostic *warning = diag_add(all, DIAG_FRAME_MISMATCH, span,
                                   "`EXIT` leaves with a frame of locals open; built with upstream's "
                                   "compiler, the caller then reads the wrong ones");
    diag_help(all, warning, "close it first with `UNGIRD`");
    Buffer closers = {0};
    for (uint32_t i = 0; i < checker->named_frames; i++) buffer_add_string(&closers, "UNGIRD ");
    diag_fix(all, warning, (Span){span.start, span.start}, buffer_text(&closers), "Insert `UNGIRD`");
    buffer_free(&closers);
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
    if (checker->at.own && !checker->runs_alone && checker_may_warn(checker, state))
        report_closed_frame(checker, checker->warning_token, "its frame has been closed");
    return NULL;
}

void use_named_local(Checker *checker, StackState *state, Token token) {
    uint32_t slot = 0;
    const CheckedFrame *frame = find_named_local(checker, state, token.value, &slot);
    if (token.role == ROLE_LOCAL_WRITE) {
        reach_values(checker, state, 1, 1);
        write_slot(checker, state, frame, slot);
        return;
    }
    Value value = read_slot(checker, frame, slot);
    value.name = observe_push(checker);
    state_push(state, value);
}

// ---- Numbered frames, which the compiler does not check

// A frame's size may be worked out, but then so is the one that closes it.
static void warn_of_missing_size(Checker *checker, StackState *state) {
    if (!checker->at.own || checker->definition == NO_INDEX || !checker_may_warn(checker, state)) return;
    const Syntax *syntax = checker->file->syntax;
    uint32_t end = syntax->definitions.items[checker->definition].body.end, open = 1, i = checker->at.token;
    while (open && ++i < end) {
        const Builtin *builtin = analysis_builtin_at(checker->file, i);
        if (builtin) open += (builtin->op == BUILTIN_FRAME) - (builtin->op == BUILTIN_UNFRAME);
    }
    checker->steps_left -= i - checker->at.token;
    if (open || syntax_token(syntax, i - 1).role != ROLE_NUMBER) return;
    Diagnostics *all = checker->diagnostics;
    Span span = checker_warning_span(checker);
    int32_t size = syntax_token(syntax, i - 1).number;
    Diagnostic *warning = diag_add(all, DIAG_FRAME_MISMATCH, span,
                                   "no size is written for this frame, but it is closed as one of %d", size);
    diag_relate(all, warning, syntax_token_span(syntax, i), "it is closed here");
    diag_fix(all, warning, (Span){span.start, span.start}, text_of(arena_printf(&all->arena, "%d ", size)),
             "Insert `%d`", size);
    state->suppresses_warnings = true;
}

static void open_frame(Checker *checker, StackState *state, Value size) {
    if (size.form != VALUE_NUMBER) warn_of_missing_size(checker, state);
    if (size.form != VALUE_NUMBER || size.number < 0 || size.number > MAX_DEPTH) {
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
    if (!state->frames_known || index.form != VALUE_NUMBER || index.number < 0) return NULL;
    const CheckedFrame *frame = state->frame;
    for (*slot = index.index; frame && *slot > frame->size; frame = frame->outer) *slot -= frame->size + 1;
    return frame && *slot < frame->size ? frame : NULL;
}

static void use_slot(Checker *checker, StackState *state, Value index, BuiltinOp op) {
    check_slot(checker, state, index);
    uint32_t slot = 0;
    const CheckedFrame *frame = find_slot(state, index, &slot);
    if (op == BUILTIN_LOCAL_WRITE) {
        write_slot(checker, state, frame, slot);
        return;
    }
    Value local = read_slot(checker, frame, slot);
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
