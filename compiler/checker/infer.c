// Gives each word its effect. Tarjan's algorithm yields callees before callers, and words that reach each
// other together. Those start as "never returns" and are run until nothing changes, which solves them from
// their base case.
#include "compiler/checker/checker.h"
#include "compiler/names/passes.h"

enum { MAX_SWEEPS = 16 };

typedef enum { WORD_NEW, WORD_OPEN, WORD_DONE } WordProgress;

typedef struct {
    Word *word;
    uint32_t next_token, lowest_visit;
    bool calls_itself;
} Visit;

// Where a word that never returns is caught.
typedef struct {
    const Word *callee;
    uint32_t token;
} Stuck;

typedef struct {
    VEC(Visit) path;
    VEC(Word *) open;
    uint32_t visits;
    bool has_changes; // some word has_changed
    IndexList pushed;
    Arena scratch;
} Inference;

static Checker start_check(Inference *inference, Analysis *file, uint32_t definition, Body body,
                           bool report) {
    Checker checker = checker_new(file, definition, body, &inference->scratch);
    if (file->spare_work < EXTRA_WORK) checker.work -= EXTRA_WORK - file->spare_work;
    if (report) checker.diagnostics = &file->diagnostics;
    checker.quotation_progress = file->quotation_progress;
    checker.pushed = &inference->pushed;
    return checker;
}

// Runs the body, and then, each by itself, the quotations that it stores or hands to code that cannot be
// followed.
static void run_check(Checker *checker, Analysis *file, Body body, State *state) {
    int64_t extra = file->spare_work < EXTRA_WORK ? file->spare_work : EXTRA_WORK;
    run_body(checker, state, file, body, true);
    Checker rest = *checker;
    rest.starts_empty = false;
    rest.uncertain = 1;
    for (uint32_t i = 0; i < checker->pushed->count; i++) {
        uint32_t quotation = checker->pushed->items[i];
        if (file->quotation_progress[quotation] == QUOTATION_RUN || state->doubtful) continue;
        State alone;
        state_init(&alone);
        call_value(&rest, &alone, (Value){.kind = VALUE_QUOTATION, .index = quotation, .owner = file});
    }
    checker->pushed->count = 0;
    checker->has_early_end = rest.has_early_end;
    file->has_early_ends |= rest.has_early_end;
    if (rest.work < extra) file->spare_work -= extra - (rest.work > 0 ? rest.work : 0);
}

static Checker check_word(Inference *inference, Word *word, bool report, State *state) {
    const Definition *definition = word->definition;
    Checker checker =
        start_check(inference, word->file, (uint32_t)(word - word->file->words), definition->body, report);
    state_init(state);
    state->doubtful = definition->has_errors;
    run_check(&checker, word->file, definition->body, state);
    warn_of_open_frame(&checker, state);
    word->moves_frames |= checker.moves_frames || (state->frame && !state->dead);
    return checker;
}

// Sets what callers rely on, from what the body does and what its comment says.
static void publish(Word *word, bool contradicted) {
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
        State state;
        state_from_effect(&state, body);
        state_reach(&state, declared.leaves);
        word->effect = state_effect(&word->file->arena, &state);
    }
    word->effect.doubtful = contradicted || (!agrees && body->kind == EFFECT_KNOWN);
    word->effect.always_takes =
        word->effect.doubtful && body->always_takes < declared.takes ? body->always_takes : declared.takes;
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

// Such values stand for code, which callers run for themselves, or point at what a revision moves.
static bool has_indirect_values(const Effect *effect) {
    for (uint32_t i = 0; i < effect->value_count; i++)
        if (effect->values[i].kind > VALUE_INPUT) return true;
    return false;
}

static bool calls_a_changed_word(const Word *word) {
    const Analysis *file = word->file;
    for (uint32_t i = word->definition->body.start; i < word->definition->body.end; i++) {
        uint32_t binding = file->bindings[i];
        if (binding >= FIRST_WORD_BINDING && file->targets.items[binding - FIRST_WORD_BINDING]->has_changed)
            return true;
    }
    return false;
}

static uint32_t findings_in(const Analysis *file) {
    return file->diagnostics.counts[SEVERITY_WARNING] + file->diagnostics.counts[SEVERITY_HINT];
}

static void infer_word(Inference *inference, Word *word) {
    if (word->definition->kind != DEFINITION_WORD) {
        infer_data_word(word);
        return;
    }
    if (word->is_settled && !(inference->has_changes && calls_a_changed_word(word))) return;
    Analysis *file = word->file;
    Word before = *word;
    uint32_t findings = findings_in(file);
    int64_t spare_work = file->spare_work;
    word->cycle = 0;

    State state;
    Checker checker = check_word(inference, word, true, &state);
    word->inferred = state_effect(&file->arena, &state);
    publish(word, false);
    if (warn_against_declaration(&checker, &state, word)) publish(word, true);

    bool is_indirect = has_indirect_values(&word->inferred);
    word->is_settled = !is_indirect && !checker.has_early_end && findings_in(file) == findings &&
                       file->spare_work == spare_work && spare_work >= EXTRA_WORK;
    // Callers follow a combinator's body, so its effect does not tell all.
    word->has_changed = is_indirect || before.cycle || word->inferred.kind == EFFECT_DEPENDS ||
                        !effect_identical(&before.effect, &word->effect) ||
                        !effect_identical(&before.inferred, &word->inferred);
    inference->has_changes |= word->has_changed;
}

static void solve_cycle(Inference *inference, Word **members, uint32_t count) {
    bool changed = true;
    for (uint32_t sweep = 0; changed && sweep < MAX_SWEEPS; sweep++) {
        changed = false;
        for (uint32_t i = count; i-- > 0;) {
            State state;
            Checker checker = check_word(inference, members[i], false, &state);
            changed |= widen_effect(checker.joiner, &members[i]->file->arena, &members[i]->inferred, &state);
            publish(members[i], false);
            members[i]->effect.doubtful &= members[i]->inferred.doubtful; // a wrong comment is reported first
            arena_free(&inference->scratch);
        }
    }
    // What still changes reaches deeper with every level of the recursion.
    for (uint32_t i = 0; changed && i < count; i++) {
        members[i]->inferred = (Effect){.kind = EFFECT_VARIES};
        publish(members[i], false);
    }
}

static bool is_tail_call(const Word *word, uint32_t token) {
    Body body = word->definition->body;
    return syntax_quotation_at(word->file->syntax, token) != NO_INDEX ||
           syntax_next_code(word->file->syntax, body, token) == body.end;
}

static void warn_endless(Word *word, Stuck stuck) {
    // In the current dialect a word that ends by calling itself is how a program waits for events.
    if (word->file->syntax->dialect == DIALECT_CURRENT && is_tail_call(word, stuck.token)) return;
    Diagnostics *all = &word->file->diagnostics;
    Span span = syntax_token_span(word->file->syntax, stuck.token);
    const char *name = diag_quote(all, word->name);
    Diagnostic *warning =
        stuck.callee == word
            ? diag_add(all, DIAG_ENDLESS_RECURSION, span,
                       "`%s` calls itself on every path, so it never returns", name)
            : diag_add(all, DIAG_ENDLESS_RECURSION, span,
                       "`%s` and `%s` lead back to each other on every path, so neither returns", name,
                       diag_quote(all, stuck.callee->name));
    diag_help(all, warning, "put the call in a quotation that a test can skip: `flag [ … ] ?`");
}

static bool comes_before(const Word *a, const Word *b) {
    return a->file == b->file ? a < b : strcmp(a->file->path, b->file->path) < 0;
}

// Each word that is stuck points at the next. Where that leads round in a ring, its first word is reported.
static void report_rings(Word **members, uint32_t count, Stuck *stuck) {
    for (uint32_t i = 0; i < count; i++) members[i]->visit = i;
    uint32_t *walk_of = mem_zeroed(count, sizeof *walk_of);
    for (uint32_t start = 0; start < count; start++) {
        uint32_t at = start;
        for (; stuck[at].callee && !walk_of[at]; at = stuck[at].callee->visit) walk_of[at] = start + 1;
        if (walk_of[at] != start + 1) continue;
        uint32_t first = at;
        for (const Word *other = stuck[at].callee; other && other->visit != at;
             other = stuck[other->visit].callee)
            if (comes_before(other, members[first])) first = other->visit;
        warn_endless(members[first], stuck[first]);
    }
    free(walk_of);
}

static int compare_words(const void *a, const void *b) {
    return comes_before(*(Word *const *)a, *(Word *const *)b) ? -1 : 1;
}

static void infer_cycle(Inference *inference, Word **members, uint32_t count) {
    uint32_t cycle = members[0]->visit;
    for (uint32_t i = 0; i < count; i++) {
        members[i]->cycle = cycle;
        members[i]->is_settled = false;
        members[i]->has_changed = inference->has_changes = true;
        members[i]->effect = members[i]->inferred = (Effect){.kind = EFFECT_NEVER_RETURNS};
    }
    solve_cycle(inference, members, count);

    // Which file was opened first decides the order so far, and must not decide what is reported.
    qsort((void *)members, count, sizeof(Word *), compare_words);
    Stuck *stuck = mem_zeroed(count, sizeof *stuck);
    bool doubtful = false;
    for (uint32_t i = 0; i < count; i++) {
        State state;
        Checker checker = check_word(inference, members[i], true, &state);
        if (state.dead && !checker.has_other_end && !state.doubtful)
            stuck[i] = (Stuck){checker.stuck_in, checker.stuck_at};
        bool contradicted = !doubtful && warn_against_declaration(&checker, &state, members[i]);
        doubtful |= contradicted || state.dead;
        publish(members[i], contradicted);
    }
    for (uint32_t i = 0; i < count; i++) members[i]->effect.doubtful |= doubtful;
    report_rings(members, count, stuck);
    free(stuck);
}

static void enter(Inference *inference, Word *word) {
    word->progress = WORD_OPEN;
    word->visit = ++inference->visits;
    vec_push(&inference->open, word);
    vec_push(&inference->path, (Visit){word, word->definition->body.start, word->visit, false});
}

static void leave(Inference *inference) {
    Visit visit = vec_pop(&inference->path);
    if (visit.lowest_visit < visit.word->visit) {
        Visit *caller = &vec_last(&inference->path);
        if (visit.lowest_visit < caller->lowest_visit) caller->lowest_visit = visit.lowest_visit;
        return;
    }
    uint32_t first = inference->open.count;
    do inference->open.items[--first]->progress = WORD_DONE;
    while (inference->open.items[first] != visit.word);
    uint32_t count = inference->open.count - first;
    if (count == 1 && !visit.calls_itself)
        infer_word(inference, visit.word);
    else
        infer_cycle(inference, inference->open.items + first, count);
    inference->open.count = first;
    arena_free(&inference->scratch);
}

// The next callee that has not been seen yet, or NULL.
static Word *next_callee(Visit *visit) {
    const Analysis *file = visit->word->file;
    for (uint32_t end = visit->word->definition->body.end; visit->next_token < end;) {
        uint32_t binding = file->bindings[visit->next_token++];
        if (binding < FIRST_WORD_BINDING) continue;
        Word *callee = file->targets.items[binding - FIRST_WORD_BINDING];
        if (callee->progress == WORD_NEW) return callee;
        if (callee->progress == WORD_OPEN && callee->visit < visit->lowest_visit)
            visit->lowest_visit = callee->visit;
        visit->calls_itself |= callee == visit->word;
    }
    return NULL;
}

static void check_top_level(Inference *inference, Analysis *file) {
    if (!file->syntax->has_top_level_code) return;
    Body body = syntax_top_level(file->syntax);
    Checker checker = start_check(inference, file, NO_INDEX, body, true);
    State state;
    state_init(&state);
    // An included file's code goes on from its includer's.
    checker.starts_empty = !file->root || file->root == file;
    run_check(&checker, file, body, &state);
    arena_free(&inference->scratch);
}

// In a large file each callee is a cache miss, which would otherwise be waited for in turn.
static uint32_t prefetch_callees(const Analysis *file, uint32_t from, uint32_t next_word) {
    enum { WORDS_AHEAD = 8 };
    if (next_word + WORDS_AHEAD >= file->syntax->definitions.count) return from;
    uint32_t end = file->syntax->definitions.items[next_word + WORDS_AHEAD].first;
    for (; from < end; from++) {
        uint32_t binding = file->bindings[from];
        if (binding < FIRST_WORD_BINDING) continue;
        const Word *callee = file->targets.items[binding - FIRST_WORD_BINDING];
        mem_prefetch(&callee->effect);
        mem_prefetch(&callee->progress);
    }
    return from;
}

void infer_effects(const Batch *files) {
    Inference inference = {0};
    VEC_EACH (file, files) {
        (*file)->spare_work = SPARE_WORK;
        (*file)->quotation_progress = mem_zeroed((*file)->syntax->quotations.count, 1);
    }
    VEC_EACH (file, files) {
        for (uint32_t i = 0, prefetched = 0; i < (*file)->syntax->definitions.count; i++) {
            prefetched = prefetch_callees(*file, prefetched, i);
            if ((*file)->words[i].progress == WORD_NEW) enter(&inference, &(*file)->words[i]);
            while (inference.path.count) {
                Word *callee = next_callee(&vec_last(&inference.path));
                if (callee)
                    enter(&inference, callee);
                else
                    leave(&inference);
            }
        }
    }
    VEC_EACH (file, files) check_top_level(&inference, *file);
    VEC_EACH (file, files) {
        free((*file)->quotation_progress);
        (*file)->quotation_progress = NULL;
    }
    vec_free(&inference.path);
    vec_free(&inference.open);
    vec_free(&inference.pushed);
}
