#include "server/debug/breakpoints/hits.h"

void hits_free(Hits *hits) {
    vec_free(&hits->ids);
    buffer_free(&hits->log);
    buffer_free(&hits->failure);
}

void hits_forget_future(Breakpoints *breakpoints, uint64_t now) {
    VEC_EACH (breakpoint, &breakpoints->all) {
        if ((*breakpoint)->counter.last_time > now) hit_counter_reset(&(*breakpoint)->counter);
    }
}

void hits_forget_code(Breakpoints *breakpoints) {
    VEC_EACH (breakpoint, &breakpoints->all) {
        expression_reset(&(*breakpoint)->condition);
        VEC_EACH (part, &(*breakpoint)->log) expression_reset(&part->expression);
    }
}

// ---- Arriving

typedef enum { CONDITION_FALSE, CONDITION_TRUE, CONDITION_FAILED } ConditionResult;

// `hits` is NULL if nobody is to be told of a failure.
static ConditionResult test_condition(Breakpoint *breakpoint, const Target *target, Arrival arrival,
                                      Hits *hits) {
    if (!breakpoint->spec.condition) return CONDITION_TRUE;
    Evaluation result = expression_evaluate(
        &breakpoint->condition, (EvaluationSetting){.target = target, .machine = arrival.machine});
    const char *error = result.error ? result.error : result.has_top ? NULL : "it leaves no flag";
    if (error && hits) {
        buffer_truncate(&hits->failure, 0);
        buffer_printf(&hits->failure, "The condition `%s` failed: %s", breakpoint->spec.condition, error);
        if (!arrival.is_search) buffer_printf(&hits->log, "%s\n", buffer_string(&hits->failure));
    }
    ConditionResult outcome = error ? CONDITION_FAILED : result.top != 0 ? CONDITION_TRUE : CONDITION_FALSE;
    evaluation_release(&result);
    return outcome;
}

static void add_log_value(Expression *expression, const Target *target, Machine *machine, Buffer *log) {
    EvaluationSetting how = {.target = target, .machine = machine};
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

// A replay must not count or log again, so for these it goes by the times of the first run's stops.
static bool keeps_stop_times(const Breakpoint *breakpoint) {
    return breakpoint->hit_test != HITS_ANY || breakpoint->spec.log_message;
}

static bool is_in_stop_period(const HitCounter *counter, uint64_t time) {
    uint32_t index = vec_search_first(period, &counter->stops, period->last_time >= time);
    return index < counter->stops.count && counter->stops.items[index].first_time <= time;
}

// At the limit the older half goes, as a rewind meets the latest stops first.
static void record_stop(HitCounter *counter, uint64_t now) {
    if (counter->last_hit_stopped) {
        vec_last(&counter->stops).last_time = now;
        return;
    }
    if (counter->stops.count == MAX_STOP_PERIODS) {
        vec_splice_zeros(&counter->stops, 0, MAX_STOP_PERIODS / 2, 0);
        counter->known_from = counter->stops.items[0].first_time;
    }
    vec_push(&counter->stops, (StopPeriod){now, now});
}

// Counts an arrival that `counter` has not seen yet. A condition that fails to run always stops the run.
static bool count_arrival(Breakpoint *breakpoint, HitCounter *counter, const Target *target, Arrival arrival,
                          Hits *hits) {
    uint64_t now = machine_steps(arrival.machine);
    if (!counter->was_reached && !counter->counts_from_start) counter->known_from = now;
    counter->was_reached = true;
    counter->last_time = now;
    ConditionResult outcome = test_condition(breakpoint, target, arrival, hits);
    if (outcome == CONDITION_FALSE) return false;
    bool stops = outcome == CONDITION_FAILED || passes_hit_test(breakpoint, ++counter->hits);
    if (stops && outcome == CONDITION_TRUE && breakpoint->spec.log_message) {
        if (hits) add_log_line(breakpoint, target, arrival.machine, &hits->log);
        stops = false;
    }
    if (stops && keeps_stop_times(breakpoint)) record_stop(counter, now);
    counter->last_hit_stopped = stops;
    return stops;
}

static bool asks_to_stop(Breakpoint *breakpoint, const Target *target, Arrival arrival, Hits *hits) {
    HitCounter *counter = &breakpoint->counter;
    uint64_t now = machine_steps(arrival.machine);
    // The user has stepped back to before all that the counter knows, so it counts from this earlier moment.
    if (!arrival.is_search && now < counter->known_from) hit_counter_reset(counter);
    bool is_replay = arrival.is_search || (counter->was_reached && now <= counter->last_time);
    if (!is_replay) return count_arrival(breakpoint, counter, target, arrival, hits);
    if (keeps_stop_times(breakpoint) && !is_in_stop_period(counter, now)) return false;
    return test_condition(breakpoint, target, arrival, hits) != CONDITION_FALSE;
}

static void check_breakpoint(Breakpoint *breakpoint, const Target *target, Arrival arrival, Hits *hits) {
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

static void check_writes(const Breakpoints *breakpoints, Arrival arrival, Hits *hits) {
    if (arrival.result.stop != MACHINE_WATCHPOINT) return;
    VEC_EACH (breakpoint, &breakpoints->all) {
        if (watches(*breakpoint, arrival.result.written))
            check_breakpoint(*breakpoint, breakpoints->target, arrival, hits);
    }
}

static void check_address(const Breakpoints *breakpoints, Arrival arrival, Hits *hits) {
    if (arrival.heeds_writes_only) return;
    size_t count;
    const BreakpointSite *sites = breakpoints_at(breakpoints, machine_pc(arrival.machine), &count);
    for (size_t i = 0; i < count; i++)
        check_breakpoint(sites[i].breakpoint, breakpoints->target, arrival, hits);
}

bool hits_find(const Breakpoints *breakpoints, Arrival arrival, Hits *hits) {
    hits->ids.count = 0;
    hits->has_evaluated = false;
    buffer_truncate(&hits->failure, 0);
    if (!breakpoints->target->has_words) {
        check_writes(breakpoints, arrival, hits);
        check_address(breakpoints, arrival, hits);
    } else if (arrival.is_search) {
        check_address(breakpoints, arrival, hits);
        if (hits->ids.count == 0) check_writes(breakpoints, arrival, hits);
    } else {
        check_writes(breakpoints, arrival, hits);
        if (hits->ids.count == 0) check_address(breakpoints, arrival, hits);
    }
    return hits->ids.count > 0;
}

// ---- Counting again

void hits_begin_run(Breakpoints *breakpoints) {
    VEC_EACH (breakpoint, &breakpoints->all) (*breakpoint)->counter.counts_from_start = true;
}

void hits_note_unheeded_run(Breakpoints *breakpoints) {
    VEC_EACH (breakpoint, &breakpoints->all) (*breakpoint)->counter.counts_from_start = false;
}

// Whether a rewind from `now` finds the counter's latest stop before that, or rightly finds none.
static bool can_rewind(const HitCounter *counter, uint64_t now) {
    return counter->counts_from_start && (counter->known_from == 0 || counter->known_from < now);
}

bool hits_begin_recount(Breakpoints *breakpoints, uint64_t now) {
    bool is_needed = false;
    VEC_EACH (each, &breakpoints->all) {
        Breakpoint *breakpoint = *each;
        hit_counter_reset(&breakpoint->recount);
        breakpoint->recount.counts_from_start = true;
        breakpoint->is_recounting = breakpoint->hit_test != HITS_ANY && !breakpoint->problem &&
                                    !breakpoint->spec.log_message && !can_rewind(&breakpoint->counter, now);
        is_needed |= breakpoint->is_recounting;
    }
    return is_needed;
}

static bool recount(Breakpoint *breakpoint, const Target *target, Machine *machine) {
    if (!breakpoint->is_recounting) return false;
    count_arrival(breakpoint, &breakpoint->recount, target, (Arrival){.machine = machine, .is_search = true},
                  NULL);
    return breakpoint->spec.condition != NULL;
}

bool hits_recount(const Breakpoints *breakpoints, Machine *machine, RunResult result) {
    bool has_evaluated = false;
    for (uint32_t i = 0; result.stop == MACHINE_WATCHPOINT && i < breakpoints->all.count; i++)
        if (watches(breakpoints->all.items[i], result.written))
            has_evaluated |= recount(breakpoints->all.items[i], breakpoints->target, machine);
    size_t count;
    const BreakpointSite *sites = breakpoints_at(breakpoints, machine_pc(machine), &count);
    for (size_t i = 0; i < count; i++)
        has_evaluated |= recount(sites[i].breakpoint, breakpoints->target, machine);
    return has_evaluated;
}

void hits_end_recount(Breakpoints *breakpoints) {
    VEC_EACH (each, &breakpoints->all) {
        Breakpoint *breakpoint = *each;
        if (!breakpoint->is_recounting) continue;
        hit_counter_reset(&breakpoint->counter);
        breakpoint->counter = breakpoint->recount;
        breakpoint->recount = (HitCounter){0};
        breakpoint->is_recounting = false;
    }
}
