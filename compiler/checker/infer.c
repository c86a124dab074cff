// Gives each word its effect. Tarjan's algorithm yields callees before callers, and words that reach each
// other together. Those start as "never returns" and are run until nothing changes, which solves them from
// their base case.
#include "compiler/checker/infer.h"

#include "compiler/checker/checker.h"
#include "compiler/names/bindings.h"
#include "compiler/names/queue.h"

enum { MAX_SWEEPS = 16 };

typedef struct {
    Word *word;
    uint32_t next_token, lowest_visit;
    bool calls_itself;
} WordVisit;

// Where a word that never returns is caught.
typedef struct {
    const Word *callee;
    uint32_t token;
} EndlessCall;

typedef struct {
    VEC(WordVisit) path;
    VEC(Word *) open;
    uint32_t visits;
    uint32_t update, *counter;
    const EffectWriter *effect_writer;
    IndexList pushed;
    Arena scratch;
} Inference;

static Checker start_check(Inference *inference, Analysis *file, uint32_t definition, Body body,
                           bool report) {
    Checker checker = checker_new(file, definition, body, &inference->scratch);
    if (file->spare_work < EXTRA_WORK) checker.steps_left -= EXTRA_WORK - file->spare_work;
    if (report) checker.diagnostics = &file->diagnostics;
    checker.quotation_progress = file->quotation_progress;
    checker.pushed = &inference->pushed;
    checker.effect_writer = inference->effect_writer;
    return checker;
}

// Runs the body, and then, each by itself, the quotations that it stores or hands to code that cannot be
// followed.
static void run_check(Checker *checker, Analysis *file, Body body, StackState *state) {
    int64_t extra = file->spare_work < EXTRA_WORK ? file->spare_work : EXTRA_WORK;
    run_body(checker, state, file, body, true);
    Checker rest = *checker;
    rest.starts_empty = false;
    rest.open_branches = 1;
    for (uint32_t i = 0; i < checker->pushed->count; i++) {
        uint32_t quotation = checker->pushed->items[i];
        if (file->quotation_progress[quotation] == QUOTATION_RUN || state->suppresses_warnings) continue;
        StackState alone;
        state_init(&alone);
        call_value(&rest, &alone, (Value){.kind = VALUE_QUOTATION, .index = quotation, .owner = file});
    }
    checker->pushed->count = 0;
    if (rest.steps_left < extra)
        file->spare_work -= (int32_t)(extra - (rest.steps_left > 0 ? rest.steps_left : 0));
}

static Checker check_word(Inference *inference, Word *word, bool report, StackState *state) {
    const Definition *definition = word->definition;
    Checker checker = start_check(inference, word->file, (uint32_t)(word - word->file->words.items),
                                  definition->body, report);
    state_init(state);
    state->suppresses_warnings = definition->has_errors;
    int32_t spare_work = word->file->spare_work;
    run_check(&checker, word->file, definition->body, state);
    warn_of_open_frame(&checker, state);
    // What the file has to spare is counted afresh in each update.
    word->is_unsettled |= word->file->spare_work != spare_work;
    word->moves_frames |= checker.moves_frames || (state->frame && !state->is_unreachable);
    return checker;
}

// Sets what callers rely on, from what the body does and what its comment says.
static void set_effect_for_callers(Word *word, bool contradicted) {
    Declared declared = word->definition->declared;
    const Effect *body = &word->inferred;
    word->effect = *body;
    if (body->kind == EFFECT_NEVER_RETURNS) return;
    if (declared.kind == DECLARED_VARIABLE) word->effect = (Effect){.kind = EFFECT_VARIES};
    if (declared.kind != DECLARED_FIXED) return;

    bool agrees = body->kind == EFFECT_KNOWN && body->takes <= declared.takes &&
                  body->leaves + declared.takes == declared.leaves + body->takes;
    if (!agrees) {
        word->effect = (Effect){.takes = declared.takes, .leaves = declared.leaves};
    } else if (body->takes < declared.takes) {
        StackState state;
        state_from_effect(&state, body);
        state_reach(&state, declared.leaves);
        word->effect = state_effect(&word->file->arena, &state);
    }
    word->effect.suppresses_warnings = contradicted || (!agrees && body->kind == EFFECT_KNOWN);
    word->effect.always_takes = word->effect.suppresses_warnings && body->always_takes < declared.takes
                                    ? body->always_takes
                                    : declared.takes;
}

static void infer_data_word(Word *word) {
    static const struct {
        uint8_t takes, leaves;
    } SHAPES[] = {[DEFINITION_RESERVE] = {0, 1},
                  [DEFINITION_RECORD_SIZE] = {0, 1},
                  [DEFINITION_FIELD_OFFSET] = {0, 1},
                  [DEFINITION_FIELD_READ] = {1, 1},
                  [DEFINITION_FIELD_WRITE] = {2, 0}};
    uint8_t takes = SHAPES[word->definition->kind].takes;
    word->effect = word->inferred =
        (Effect){.takes = takes, .always_takes = takes, .leaves = SHAPES[word->definition->kind].leaves};
}

// Such a value stands for code, which callers run for themselves. It also points at something that an edit
// may move, so it has to be worked out again in each update.
static bool leaves_code(const Effect *effect) {
    for (uint32_t i = 0; i < effect->value_count; i++)
        if (effect->values[i].kind > VALUE_INPUT) return true;
    return false;
}

static bool calls_a_changed_word(const Word *word) {
    const Analysis *file = word->file;
    for (uint32_t i = word->definition->body.start; i < word->definition->body.end; i++) {
        const Word *callee = binding_word(file, file->bindings.items[i]);
        if (callee && callee->changed_in_update > file->last_update) return true;
    }
    return false;
}

// Callers follow the body of a combinator, or the code that a word leaves, so those effects do not tell all.
static bool is_news_to_callers(const Word *word, const Word *before) {
    return before->cycle || word->inferred.kind == EFFECT_DEPENDS || leaves_code(&word->inferred) ||
           word->moves_frames != before->moves_frames || !effect_identical(&word->effect, &before->effect) ||
           !effect_identical(&word->inferred, &before->inferred);
}

static void infer_word(Inference *inference, Word *word) {
    word->needs_check = word->needs_check || word->cycle || calls_a_changed_word(word);
    if (!word->needs_check) return;
    Analysis *file = word->file;
    Word before = *word;
    uint32_t reports = diagnostics_total(&file->diagnostics);
    word->cycle = 0;
    word->moves_frames = false;
    if (word->definition->kind == DEFINITION_WORD) {
        StackState state;
        Checker checker = check_word(inference, word, true, &state);
        word->inferred = state_effect(&file->arena, &state);
        set_effect_for_callers(word, false);
        if (warn_against_declaration(&checker, &state, word)) set_effect_for_callers(word, true);
    } else {
        infer_data_word(word);
    }
    word->is_unsettled |= leaves_code(&word->inferred) || diagnostics_total(&file->diagnostics) > reports;
    if (is_news_to_callers(word, &before)) word->changed_in_update = inference->update;
}

static void solve_cycle(Inference *inference, Word **members, uint32_t count) {
    bool changed = true;
    for (uint32_t sweep = 0; changed && sweep < MAX_SWEEPS; sweep++) {
        changed = false;
        for (uint32_t i = count; i-- > 0;) {
            StackState state;
            Checker checker = check_word(inference, members[i], false, &state);
            changed |= widen_effect(checker.context, &members[i]->file->arena, &members[i]->inferred, &state);
            set_effect_for_callers(members[i], false);
            // A wrong comment has yet to be reported, and so must not suppress anything.
            members[i]->effect.suppresses_warnings &= members[i]->inferred.suppresses_warnings;
            arena_free(&inference->scratch);
        }
    }
    // What still changes reaches deeper with every level of the recursion.
    for (uint32_t i = 0; changed && i < count; i++) {
        members[i]->inferred = (Effect){.kind = EFFECT_VARIES};
        set_effect_for_callers(members[i], false);
    }
}

static bool is_tail_call(const Word *word, uint32_t token) {
    Body body = word->definition->body;
    return syntax_quotation_at(word->file->syntax, token) != NO_INDEX ||
           syntax_next_code(word->file->syntax, body, token) == body.end;
}

static void warn_endless(Word *word, EndlessCall endless) {
    if (word->file->syntax->rules->waits_by_recursion && is_tail_call(word, endless.token)) return;
    word->is_unsettled = true;
    Diagnostics *all = &word->file->diagnostics;
    Span span = syntax_token_span(word->file->syntax, endless.token);
    const char *name = diag_quote(all, word->name);
    Diagnostic *warning =
        endless.callee == word
            ? diag_add(all, DIAG_ENDLESS_RECURSION, span,
                       "`%s` calls itself on every path, so it never returns", name)
            : diag_add(all, DIAG_ENDLESS_RECURSION, span,
                       "`%s` and `%s` lead back to each other on every path, so neither returns", name,
                       diag_quote(all, endless.callee->name));
    diag_help(all, warning, "put the call in a quotation that a test can skip: `flag [ … ] ?`");
}

static bool comes_before(const Word *a, const Word *b) {
    return a->file == b->file ? a < b : strcmp(a->file->path, b->file->path) < 0;
}

// Each word that never returns points at the callee that is the cause. Where that leads round in a ring, its
// first word is reported.
static void report_rings(Word **members, uint32_t count, EndlessCall *endless) {
    for (uint32_t i = 0; i < count; i++) members[i]->visit = i;
    uint32_t *walk_of = mem_zeroed(count, sizeof *walk_of);
    for (uint32_t start = 0; start < count; start++) {
        uint32_t at = start;
        for (; endless[at].callee && !walk_of[at]; at = endless[at].callee->visit) walk_of[at] = start + 1;
        if (walk_of[at] != start + 1) continue;
        uint32_t first = at;
        for (const Word *other = endless[at].callee; other && other->visit != at;
             other = endless[other->visit].callee)
            if (comes_before(other, members[first])) first = other->visit;
        warn_endless(members[first], endless[first]);
    }
    free(walk_of);
}

static int compare_words(const void *a, const void *b) {
    return comes_before(*(Word *const *)a, *(Word *const *)b) ? -1 : 1;
}

static void infer_cycle(Inference *inference, Word **members, uint32_t count) {
    uint32_t cycle = ++*inference->counter;
    for (uint32_t i = 0; i < count; i++) {
        members[i]->cycle = cycle;
        members[i]->needs_check = true;
        members[i]->moves_frames = false;
        members[i]->changed_in_update = inference->update;
        members[i]->effect = members[i]->inferred = (Effect){.kind = EFFECT_NEVER_RETURNS};
    }
    solve_cycle(inference, members, count);

    qsort((void *)members, count, sizeof(Word *), compare_words);
    EndlessCall *endless = mem_zeroed(count, sizeof *endless);
    bool suppresses_warnings = false;
    for (uint32_t i = 0; i < count; i++) {
        const Diagnostics *all = &members[i]->file->diagnostics;
        uint32_t reports = diagnostics_total(all);
        StackState state;
        Checker checker = check_word(inference, members[i], true, &state);
        if (state.is_unreachable && !checker.may_halt_or_loop && !state.suppresses_warnings)
            endless[i] = (EndlessCall){checker.endless_callee, checker.endless_call_token};
        bool contradicted = !suppresses_warnings && warn_against_declaration(&checker, &state, members[i]);
        suppresses_warnings |= contradicted || state.is_unreachable;
        set_effect_for_callers(members[i], contradicted);
        members[i]->is_unsettled |= leaves_code(&members[i]->inferred) || diagnostics_total(all) > reports;
    }
    for (uint32_t i = 0; i < count; i++) members[i]->effect.suppresses_warnings |= suppresses_warnings;
    report_rings(members, count, endless);
    free(endless);
}

static void enter(Inference *inference, Word *word) {
    word->progress = WORD_BEING_CHECKED;
    word->visit = ++inference->visits;
    vec_push(&inference->open, word);
    vec_push(&inference->path, (WordVisit){word, word->definition->body.start, word->visit, false});
}

static void leave(Inference *inference) {
    WordVisit visit = vec_pop(&inference->path);
    if (visit.lowest_visit < visit.word->visit) {
        WordVisit *caller = &vec_last(&inference->path);
        if (visit.lowest_visit < caller->lowest_visit) caller->lowest_visit = visit.lowest_visit;
        return;
    }
    uint32_t first = inference->open.count - 1;
    while (inference->open.items[first] != visit.word) first--;
    Word **members = inference->open.items + first, *earliest = visit.word;
    uint32_t count = inference->open.count - first;
    inference->open.count = first;
    for (uint32_t i = 0; i < count; i++)
        if (comes_before(members[i], earliest)) earliest = members[i];
    for (uint32_t i = 0; i < count; i++)
        members[i]->progress = earliest == visit.word ? WORD_CHECKED : WORD_QUEUED;

    // A cycle is solved in the order in which its words were entered. That must not depend on which of them
    // happened to be reached first, so the search starts over from the earliest.
    if (earliest != visit.word)
        enter(inference, earliest);
    else if (count == 1 && !visit.calls_itself)
        infer_word(inference, visit.word);
    else
        infer_cycle(inference, members, count);
    arena_free(&inference->scratch);
}

// The next callee that has to be looked at first, or NULL.
static Word *next_callee(WordVisit *visit) {
    const Analysis *file = visit->word->file;
    for (uint32_t end = visit->word->definition->body.end; visit->next_token < end;) {
        Word *callee = binding_word(file, file->bindings.items[visit->next_token++]);
        if (!callee || !callee->file->is_outdated) continue;
        // A cycle is solved whole.
        if (callee->cycle && callee->cycle == visit->word->cycle) queue_word(callee);
        if (callee->progress == WORD_QUEUED) return callee;
        if (callee->progress == WORD_BEING_CHECKED && callee->visit < visit->lowest_visit)
            visit->lowest_visit = callee->visit;
        visit->calls_itself |= callee == visit->word;
    }
    return NULL;
}

static void infer_from(Inference *inference, Word *word) {
    if (word->progress == WORD_QUEUED) enter(inference, word);
    while (inference->path.count) {
        Word *callee = next_callee(&vec_last(&inference->path));
        if (callee)
            enter(inference, callee);
        else
            leave(inference);
    }
}

static void check_top_level(Inference *inference, Analysis *file) {
    if (!file->syntax->has_top_level_code) return;
    Body body = syntax_top_level(file->syntax);
    Checker checker = start_check(inference, file, NO_INDEX, body, true);
    StackState state;
    state_init(&state);
    // An included file's code goes on from its includer's.
    checker.starts_empty = !file->root || file->root == file;
    run_check(&checker, file, body, &state);
    arena_free(&inference->scratch);
}

void infer_effects(const AnalysisBatch *files, const EffectWriter *writer, uint32_t *counter) {
    Inference inference = {.update = ++*counter, .counter = counter, .effect_writer = writer};
    VEC_EACH (file, files) {
        (*file)->spare_work = SPARE_WORK;
        (*file)->quotation_progress = mem_zeroed((*file)->syntax->quotations.count, 1);
    }
    VEC_EACH (file, files) {
        WordQueue words = queued_words(*file);
        VEC_EACH (word, &words) infer_from(&inference, *word);
        vec_free(&words);
    }
    VEC_EACH (each, files) {
        Analysis *file = *each;
        check_top_level(&inference, file);
        file->spare_work_ran_low = file->spare_work < EXTRA_WORK;
        file->last_update = inference.update;
        free(file->quotation_progress);
        file->quotation_progress = NULL;
    }
    vec_free(&inference.path);
    vec_free(&inference.open);
    vec_free(&inference.pushed);
}
