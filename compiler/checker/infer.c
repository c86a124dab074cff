// Gives each word its effect. Tarjan's algorithm yields callees before callers, and words that reach each
// other together. Those start as "never returns" and are run until nothing changes, which solves them from
// their base case.
#include "compiler/checker/infer.h"

#include "compiler/checker/blame.h"
#include "compiler/checker/bodies.h"
#include "compiler/checker/kept_reports.h"
#include "compiler/checker/kinds/judge.h"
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
    BodyChecks checks;
} Inference;

// Such a value stands for code, which callers run for themselves. It also points at something that an edit
// may move, so it has to be worked out again in each update.
static bool leaves_code(const Effect *effect) {
    for (uint32_t i = 0; i < effect->value_count; i++)
        if (effect->values[i].form > VALUE_INPUT) return true;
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

// The kinds of a result may rest on the size of a block, which they do not hold.
static bool leaves_an_address(const Effect *effect) {
    for (uint32_t i = 0; i < effect->value_count; i++)
        if (effect->values[i].kind.tag == KIND_ADDRESS) return true;
    return false;
}

// Callers follow the body of a combinator or of a word that varies, and the code that a word leaves. So those
// effects do not tell all.
static bool is_news_to_callers(const Word *word, const Word *before) {
    return before->cycle || word->definition->kind != DEFINITION_WORD ||
           word->inferred.kind == EFFECT_DEPENDS || word->varying || before->varying ||
           leaves_code(&word->inferred) || leaves_an_address(&word->inferred) ||
           word->moves_frames != before->moves_frames || word->moves_loop_stack != before->moves_loop_stack ||
           word->runs_callbacks != before->runs_callbacks ||
           word->contradicts_comment != before->contradicts_comment ||
           word->has_reported_leak != before->has_reported_leak || word->asks_for_quotations ||
           before->asks_for_quotations || notes_differ_for_callers(word->kind_notes, before->kind_notes) ||
           !effect_identical(&word->effect, &before->effect) ||
           !effect_identical(&word->inferred, &before->inferred);
}

static void forget_last_check(Word *word, uint32_t cycle) {
    word->cycle = cycle;
    word->varying = NULL;
    word->kept_reports = NULL;
    word->moves_frames = word->moves_loop_stack = word->runs_callbacks = false;
    word->contradicts_comment = word->tells_its_outcome = word->has_reported_leak = false;
}

static void infer_word(Inference *inference, Word *word) {
    Findings *findings = &inference->checks.findings;
    // A warning may quote a callee, and so can change where that word's effect does not.
    word->needs_check = word->needs_check || word->cycle || (word->kept_reports && word->may_change) ||
                        calls_a_changed_word(word);
    if (!word->needs_check) {
        if (word->kept_reports) reports_repeat(findings, word);
        return;
    }
    Word before = *word;
    ReportsMark mark = reports_mark(findings, word->file);
    forget_last_check(word, 0);
    check_definition(&inference->checks, word);
    word->is_unsettled |= leaves_code(&word->inferred);
    word->is_unsettled |= !reports_keep(findings, word, mark);
    if (is_news_to_callers(word, &before)) word->changed_in_update = inference->update;
}

static void solve_cycle(Inference *inference, Word **members, uint32_t count) {
    bool changed = true;
    for (uint32_t sweep = 0; changed && sweep < MAX_SWEEPS; sweep++) {
        changed = false;
        for (uint32_t i = count; i-- > 0;) {
            StackState state;
            Checker checker = run_word(&inference->checks, members[i], false, &state);
            changed |= widen_effect(checker.context, &members[i]->file->arena, &members[i]->inferred, &state);
            set_effect_for_callers(members[i]);
            arena_free(&inference->checks.scratch);
        }
    }
    // What still changes reaches deeper with every level of the recursion.
    for (uint32_t i = 0; changed && i < count; i++) {
        members[i]->inferred = (Effect){.kind = EFFECT_VARIES};
        set_effect_for_callers(members[i]);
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
        forget_last_check(members[i], cycle);
        members[i]->needs_check = true;
        members[i]->changed_in_update = inference->update;
        members[i]->effect = members[i]->inferred = (Effect){.kind = EFFECT_NEVER_RETURNS};
    }
    solve_cycle(inference, members, count);

    qsort((void *)members, count, sizeof(Word *), compare_words);
    EndlessCall *endless = mem_zeroed(count, sizeof *endless);
    bool suppresses_warnings = false;
    for (uint32_t i = 0; i < count; i++) {
        ReportsMark mark = reports_mark(&inference->checks.findings, members[i]->file);
        StackState state;
        Checker checker = run_word(&inference->checks, members[i], true, &state);
        if (state.is_unreachable && !checker.may_halt_or_loop && !state.suppresses_warnings)
            endless[i] = (EndlessCall){checker.endless_callee, checker.endless_call_token};
        bool contradicted = !suppresses_warnings && judge_against_comment(&checker, &state, members[i]);
        suppresses_warnings |= contradicted || state.is_unreachable;
        members[i]->contradicts_comment = contradicted;
        keep_notes(&inference->checks, members[i]->file, members[i]);
        members[i]->is_unsettled |= leaves_code(&members[i]->inferred) ||
                                    reports_were_added(&inference->checks.findings, members[i]->file, mark);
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
    arena_free(&inference->checks.scratch);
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

static void judge_kinds(Inference *inference, const AnalysisBatch *files) {
    facts_queue_watchers(&inference->checks.changed_cells, files->items[0]);
    VEC_EACH (file, files) {
        WordQueue words = (*file)->syntax->rules->has_memory ? queued_words(*file) : (WordQueue){0};
        VEC_EACH (word, &words)
            (*word)->has_wrong_kinds = judge_suspicions(&inference->checks.findings, *file, *word);
        vec_free(&words);
        judge_suspicions(&inference->checks.findings, *file, NULL);
    }
}

void infer_effects(const AnalysisBatch *files, const EffectWriter *writer, uint32_t *counter) {
    Inference inference = {.update = ++*counter, .counter = counter, .checks = {.effect_writer = writer}};
    facts_forget_deleted_words(&inference.checks.changed_cells, files->items[0]);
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
        check_top_level(&inference.checks, file);
        file->spare_work_ran_low = file->spare_work < EXTRA_WORK;
        file->last_update = inference.update;
        free(file->quotation_progress);
        file->quotation_progress = NULL;
    }
    judge_kinds(&inference, files);
    place_blame(&inference.checks.findings);
    vec_free(&inference.path);
    vec_free(&inference.open);
    body_checks_free(&inference.checks);
}
