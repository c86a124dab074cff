#include "server/debug/breakpoints/breakpoint.h"

// ---- Hit conditions and log messages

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

static const char *parse_spec(Breakpoint *breakpoint) {
    const BreakpointSpec *spec = &breakpoint->spec;
    if (spec->condition) breakpoint->condition.text = mem_string(spec->condition);
    if (spec->log_message && strlen(spec->log_message) > MAX_EXPRESSION_BYTES)
        return "A log message has at most 64 KiB.";
    if (spec->log_message) parse_log_message(breakpoint);
    if (spec->hit_condition && !parse_hit_condition(breakpoint))
        return "A hit count looks like 5, >= 5, < 5 or % 5.";
    return NULL;
}

// ---- Making and freeing

void hit_counter_reset(HitCounter *counter) {
    vec_free(&counter->stops);
    *counter = (HitCounter){0};
}

static void forget_run(Breakpoint *breakpoint) {
    expression_free(&breakpoint->condition);
    breakpoint->condition = (Expression){0};
    VEC_EACH (part, &breakpoint->log) expression_free(&part->expression);
    vec_free(&breakpoint->log);
    hit_counter_reset(&breakpoint->counter);
    hit_counter_reset(&breakpoint->recount);
    breakpoint->is_recounting = false;
}

static const char *keep_string(Arena *arena, const char *string) {
    return string && text_trim(text_of(string)).length > 0 ? arena_string(arena, text_of(string)) : NULL;
}

Breakpoint *breakpoint_new(uint32_t id, BreakpointSpec spec) {
    Breakpoint *breakpoint = mem_zeroed(1, sizeof *breakpoint);
    spec.subject = arena_string(&breakpoint->arena, text_of(spec.subject ? spec.subject : ""));
    spec.condition = keep_string(&breakpoint->arena, spec.condition);
    spec.hit_condition = keep_string(&breakpoint->arena, spec.hit_condition);
    spec.log_message = keep_string(&breakpoint->arena, spec.log_message);
    breakpoint->id = id;
    breakpoint->spec = spec;
    return breakpoint;
}

void breakpoint_free(Breakpoint *breakpoint) {
    forget_run(breakpoint);
    vec_free(&breakpoint->addresses);
    arena_free(&breakpoint->arena);
    free(breakpoint);
}

void breakpoint_reset(Breakpoint *breakpoint) {
    forget_run(breakpoint);
    breakpoint->span = (MapSpan){0};
    breakpoint->addresses.count = 0;
    breakpoint->problem = parse_spec(breakpoint);
}
