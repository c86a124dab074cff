#include "server/debug/hits.h"

// ---- Reading the spec

static bool parse_hit_condition(Breakpoint *breakpoint) {
    static const struct {
        const char *sign;
        HitTest test;
        int adjustment;
    } SIGNS[] = {
        {">=", HITS_AT_LEAST, 0}, {">", HITS_AT_LEAST, 1}, {"<=", HITS_AT_MOST, 0}, {"<", HITS_AT_MOST, -1},
        {"==", HITS_EQUAL, 0},    {"=", HITS_EQUAL, 0},    {"%", HITS_EVERY, 0},    {"", HITS_EQUAL, 0},
    };
    Text text = text_trim(text_of(breakpoint->spec.hit_condition));
    size_t i = 0;
    while (!text_starts_with(text, SIGNS[i].sign)) i++;
    int64_t count;
    if (!value_parse(text.data + strlen(SIGNS[i].sign), &count) || count < 0) return false;
    breakpoint->hit_test = SIGNS[i].test;
    breakpoint->hit_count = (uint64_t)count + SIGNS[i].adjustment;
    return count > 0 || SIGNS[i].test == HITS_AT_LEAST;
}

static void add_log_part(Breakpoint *breakpoint, bool is_plain, const char *start, const char *end) {
    vec_push(&breakpoint->log, (LogPart){is_plain, {.text = mem_copy(start, end - start)}});
}

// The last byte of the string or comment that starts at `start`. If none does, or it never ends, `start`.
static const char *end_of_quoted(const char *start) {
    if (start[0] == '/' && start[1] == '/' && strchr(start, '\n')) return strchr(start, '\n');
    size_t depth = 1;
    for (const char *at = start + 1; (*start == '"' || *start == '(') && *at; at++) {
        if (*start == '(')
            depth += (*at == '(') - (*at == ')');
        else if (*at == '\\' && at[1])
            at++;
        else if (*at == '"')
            depth = 0;
        if (depth == 0) return at;
    }
    return start;
}

// An expression may have braces of its own, for locals.
static const char *find_closing_brace(const char *open) {
    size_t depth = 0;
    const char *first = NULL;
    for (const char *at = open; *at; at = end_of_quoted(at) + 1) {
        depth += *at == '{';
        if (*at != '}') continue;
        if (--depth == 0) return at;
        if (!first) first = at;
    }
    return first ? first : strchr(open, '}');
}

static void parse_log_message(Breakpoint *breakpoint) {
    const char *rest = breakpoint->spec.log_message, *open, *close;
    while ((open = strchr(rest, '{')) && (close = find_closing_brace(open))) {
        add_log_part(breakpoint, true, rest, open);
        add_log_part(breakpoint, false, open + 1, close);
        rest = close + 1;
    }
    add_log_part(breakpoint, true, rest, rest + strlen(rest));
}

const char *hits_prepare(Breakpoint *breakpoint) {
    const BreakpointSpec *spec = &breakpoint->spec;
    if (spec->condition) breakpoint->condition.text = mem_string(spec->condition);
    if (spec->log_message && strlen(spec->log_message) > MAX_EXPRESSION_BYTES)
        return "A log message has at most 64 KiB.";
    if (spec->log_message) parse_log_message(breakpoint);
    if (spec->hit_condition && !parse_hit_condition(breakpoint))
        return "A hit count looks like 5, >= 5, < 5 or % 5.";
    return NULL;
}

static void reset_tally(Tally *tally) {
    vec_free(&tally->stop_times);
    *tally = (Tally){0};
}

void hits_release(Breakpoint *breakpoint) {
    expression_free(&breakpoint->condition);
    breakpoint->condition = (Expression){0};
    VEC_EACH (part, &breakpoint->log) expression_free(&part->expression);
    vec_free(&breakpoint->log);
    reset_tally(&breakpoint->tally);
    reset_tally(&breakpoint->recount);
    breakpoint->is_recounting = false;
}

void hits_free(Hits *hits) {
    vec_free(&hits->ids);
    buffer_free(&hits->log);
    buffer_free(&hits->failure);
}

void hits_forget_future(Breakpoints *breakpoints, uint64_t now) {
    VEC_EACH (breakpoint, &breakpoints->all) {
        if ((*breakpoint)->tally.last_time > now) reset_tally(&(*breakpoint)->tally);
    }
}

void hits_forget_code(Breakpoints *breakpoints) {
    VEC_EACH (breakpoint, &breakpoints->all) {
        expression_reset(&(*breakpoint)->condition);
        VEC_EACH (part, &(*breakpoint)->log) expression_reset(&part->expression);
    }
}

// ---- Arriving

typedef enum { VERDICT_FALSE, VERDICT_TRUE, VERDICT_BROKEN } Verdict;

// `hits` is NULL if nobody is to be told of a failure.
static Verdict judge(Breakpoint *breakpoint, const Target *target, Arrival arrival, Hits *hits) {
    if (!breakpoint->spec.condition) return VERDICT_TRUE;
    Evaluation result = expression_evaluate(&breakpoint->condition,
                                            (Evaluating){.target = target, .machine = arrival.machine});
    const char *error = result.error ? result.error : result.has_top ? NULL : "it leaves no flag";
    if (error && hits) {
        buffer_truncate(&hits->failure, 0);
        buffer_printf(&hits->failure, "The condition `%s` failed: %s", breakpoint->spec.condition, error);
        if (!arrival.is_search) buffer_printf(&hits->log, "%s\n", buffer_string(&hits->failure));
    }
    Verdict verdict = error ? VERDICT_BROKEN : result.top != 0 ? VERDICT_TRUE : VERDICT_FALSE;
    evaluation_release(&result);
    return verdict;
}

static void add_log_value(Expression *expression, const Target *target, Machine *machine, Buffer *log) {
    Evaluating how = {.target = target, .machine = machine};
    Evaluation result = expression_evaluate(expression, how);
    if (result.error)
        buffer_printf(log, "<%s>", result.error);
    else if (result.has_top && result.output.length == 0)
        value_add_briefly(target, evaluation_machine(&result, how), result.slot, result.top, log);
    else
        evaluation_add_result(&result, how, log);
    evaluation_release(&result);
}

static void add_log_line(Breakpoint *breakpoint, const Target *target, Machine *machine, Buffer *log) {
    VEC_EACH (part, &breakpoint->log) {
        if (part->is_plain)
            buffer_add_string(log, part->expression.text);
        else
            add_log_value(&part->expression, target, machine, log);
    }
    buffer_add_char(log, '\n');
}

static bool passes_hit_test(const Breakpoint *breakpoint, uint64_t hits) {
    uint64_t count = breakpoint->hit_count;
    switch (breakpoint->hit_test) {
    case HITS_ANY: break;
    case HITS_EQUAL: return hits == count;
    case HITS_AT_LEAST: return hits >= count;
    case HITS_AT_MOST: return hits <= count;
    case HITS_EVERY: return hits % count == 0;
    }
    return true;
}

static bool stopped_at(const Tally *tally, uint64_t time) {
    VEC_EACH (stop_time, &tally->stop_times) {
        if (*stop_time == time) return true;
    }
    return false;
}

static bool asks_to_stop(Breakpoint *breakpoint, const Target *target, Arrival arrival, Hits *hits) {
    Tally *tally = &breakpoint->tally;
    uint64_t now = machine_steps(arrival.machine);
    // Before the first hit that was counted: the breakpoint was set later, and now sees more of the run.
    if (!arrival.is_search && !tally->is_whole && now < tally->first_time) reset_tally(tally);
    if (arrival.is_search || (tally->has_begun && now <= tally->last_time)) {
        if (breakpoint->spec.log_message) return false;
        if (breakpoint->hit_test != HITS_ANY) return stopped_at(tally, now);
        return judge(breakpoint, target, arrival, hits) != VERDICT_FALSE;
    }

    if (!tally->has_begun) tally->first_time = now;
    tally->has_begun = true;
    tally->last_time = now;
    Verdict verdict = judge(breakpoint, target, arrival, hits);
    if (verdict != VERDICT_TRUE) return verdict == VERDICT_BROKEN;
    if (!passes_hit_test(breakpoint, ++tally->hits)) return false;
    if (breakpoint->spec.log_message) {
        add_log_line(breakpoint, target, arrival.machine, &hits->log);
        return false;
    }
    if (breakpoint->hit_test != HITS_ANY) vec_push(&tally->stop_times, now);
    return true;
}

static void visit(Breakpoint *breakpoint, const Target *target, Arrival arrival, Hits *hits) {
    hits->has_evaluated |= breakpoint->spec.condition || breakpoint->spec.log_message;
    if (!asks_to_stop(breakpoint, target, arrival, hits)) return;
    if (hits->ids.count == 0) hits->kind = breakpoint->spec.kind;
    vec_push(&hits->ids, breakpoint->id);
}

static bool watches(const Breakpoint *breakpoint, MachineRange range) {
    const BreakpointSpec *spec = &breakpoint->spec;
    return spec->kind == BREAK_ON_WRITE && !breakpoint->problem &&
           (uint64_t)spec->offset < range.offset + range.length &&
           range.offset < (uint64_t)spec->offset + spec->length;
}

static void visit_writes(const Breakpoints *breakpoints, Arrival arrival, Hits *hits) {
    if (!(arrival.heeded & AT_WRITE) || arrival.stride.stop != MACHINE_WATCHPOINT) return;
    VEC_EACH (breakpoint, &breakpoints->all) {
        if (watches(*breakpoint, arrival.stride.written))
            visit(*breakpoint, breakpoints->target, arrival, hits);
    }
}

static void visit_sites(const Breakpoints *breakpoints, Arrival arrival, Hits *hits) {
    if (!(arrival.heeded & AT_ADDRESS)) return;
    size_t count;
    const Site *sites = breakpoints_at(breakpoints, machine_pc(arrival.machine), &count);
    for (size_t i = 0; i < count; i++) visit(sites[i].breakpoint, breakpoints->target, arrival, hits);
}

bool hits_find(const Breakpoints *breakpoints, Arrival arrival, Hits *hits) {
    hits->ids.count = 0;
    hits->has_evaluated = false;
    buffer_truncate(&hits->failure, 0);
    bool are_apart = breakpoints->target->has_words, is_reversed = are_apart && arrival.is_search;
    (is_reversed ? visit_sites : visit_writes)(breakpoints, arrival, hits);
    if (!are_apart || hits->ids.count == 0)
        (is_reversed ? visit_writes : visit_sites)(breakpoints, arrival, hits);
    return hits->ids.count > 0;
}

// ---- Counting again

void hits_begin_run(Breakpoints *breakpoints) {
    VEC_EACH (breakpoint, &breakpoints->all) (*breakpoint)->tally.is_whole = true;
}

bool hits_begin_recount(Breakpoints *breakpoints) {
    bool is_needed = false;
    VEC_EACH (each, &breakpoints->all) {
        Breakpoint *breakpoint = *each;
        reset_tally(&breakpoint->recount);
        breakpoint->is_recounting = breakpoint->hit_test != HITS_ANY && !breakpoint->problem &&
                                    !breakpoint->spec.log_message && !breakpoint->tally.is_whole;
        is_needed |= breakpoint->is_recounting;
    }
    return is_needed;
}

static bool recount(Breakpoint *breakpoint, const Target *target, Machine *machine) {
    if (!breakpoint->is_recounting) return false;
    Tally *tally = &breakpoint->recount;
    tally->has_begun = true;
    tally->last_time = machine_steps(machine);
    Verdict verdict = judge(breakpoint, target, (Arrival){.machine = machine, .is_search = true}, NULL);
    if (verdict == VERDICT_TRUE && passes_hit_test(breakpoint, ++tally->hits))
        vec_push(&tally->stop_times, tally->last_time);
    return breakpoint->spec.condition != NULL;
}

bool hits_recount(const Breakpoints *breakpoints, Machine *machine, Stride stride) {
    bool has_evaluated = false;
    for (uint32_t i = 0; stride.stop == MACHINE_WATCHPOINT && i < breakpoints->all.count; i++)
        if (watches(breakpoints->all.items[i], stride.written))
            has_evaluated |= recount(breakpoints->all.items[i], breakpoints->target, machine);
    size_t count;
    const Site *sites = breakpoints_at(breakpoints, machine_pc(machine), &count);
    for (size_t i = 0; i < count; i++)
        has_evaluated |= recount(sites[i].breakpoint, breakpoints->target, machine);
    return has_evaluated;
}

void hits_end_recount(Breakpoints *breakpoints) {
    VEC_EACH (each, &breakpoints->all) {
        Breakpoint *breakpoint = *each;
        if (!breakpoint->is_recounting) continue;
        reset_tally(&breakpoint->tally);
        breakpoint->tally = breakpoint->recount;
        breakpoint->tally.is_whole = true;
        breakpoint->recount = (Tally){0};
        breakpoint->is_recounting = false;
    }
}
