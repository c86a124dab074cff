#include "compiler/pictures/log.h"

#include "compiler/pictures/namer.h"

PictureLog picture_log_new(Arena *arena, const Syntax *syntax, Body wanted) {
    PictureLog log = {
        .syntax = syntax, .wanted = wanted, .first_quotation = syntax_quotation_from(syntax, wanted.start)};
    for (uint32_t around = syntax_quotation_at(syntax, wanted.start); around != NO_INDEX;
         around = syntax->quotations.items[around].parent)
        log.first_quotation = around;
    log.quotation_count = syntax_quotation_from(syntax, wanted.end) - log.first_quotation;
    if (wanted.start == wanted.end) log.quotation_count = 0;
    log.tokens = arena_alloc(arena, (wanted.end - wanted.start) * sizeof *log.tokens);
    log.quotations = arena_alloc(arena, log.quotation_count * sizeof *log.quotations);
    return log;
}

LoggedStack *picture_log_token(const PictureLog *log, uint32_t token, Moment moment) {
    bool wanted = token >= log->wanted.start && token < log->wanted.end;
    return wanted ? &log->tokens[token - log->wanted.start][moment] : NULL;
}

LoggedStack *picture_log_quotation(const PictureLog *log, uint32_t quotation, Moment moment) {
    bool wanted =
        quotation >= log->first_quotation && quotation - log->first_quotation < log->quotation_count;
    return wanted ? &log->quotations[quotation - log->first_quotation][moment] : NULL;
}

static Value named_value(PictureLog *log, const StackState *state, uint32_t depth) {
    Value value = state_peek(state, depth);
    value.name = namer_name_of(log->context.observer->namer, value);
    return value;
}

void picture_log_note_into(PictureLog *log, LoggedStack *stack, const StackState *state) {
    if (!stack || state->is_unreachable) return;
    bool exact = state_is_exact(state);
    int32_t height = exact ? state_depth(state) + (int32_t)log->input_count : (int32_t)state->count;
    if (height < (int32_t)state->count) height = (int32_t)state->count;
    uint32_t count = height < MAX_PICTURE_SLOTS ? (uint32_t)height : MAX_PICTURE_SLOTS;
    // After an uneven branch, the nameless values at the bottom may not be there at all.
    while (!exact && state->unevenness.count && count && !named_value(log, state, count - 1).name &&
           state_peek(state, count - 1).form == VALUE_UNKNOWN &&
           (int32_t)count > (int32_t)state->count + unevenness_least(&state->unevenness))
        count--;
    bool complete = exact && !log->is_open && height <= MAX_PICTURE_SLOTS;

    if (!stack->reached) {
        *stack = (LoggedStack){.reached = true,
                               .complete = complete,
                               .has_inputs_of_word = log->has_inputs_of_word,
                               .has_declared_inputs = log->has_declared_inputs,
                               .count = (uint8_t)count,
                               .height = height,
                               .values = ARENA_NEW(log->context.arena, Value, count)};
        for (uint32_t depth = 0; depth < count; depth++)
            stack->values[depth] = named_value(log, state, depth);
        return;
    }
    stack->complete &= complete && height == stack->height;
    stack->has_inputs_of_word &= log->has_inputs_of_word;
    stack->has_declared_inputs &= log->has_declared_inputs;
    if (count < stack->count) stack->count = (uint8_t)count;
    for (uint32_t depth = 0; depth < stack->count; depth++)
        stack->values[depth] = value_join(log->context, stack->values[depth], named_value(log, state, depth));
}

void picture_log_note(Namer *namer, uint32_t token, Moment moment, const StackState *state) {
    if (namer->log) picture_log_note_into(namer->log, picture_log_token(namer->log, token, moment), state);
}

void picture_log_note_quotation(Namer *namer, uint32_t quotation, Moment moment, const StackState *state) {
    if (namer->log)
        picture_log_note_into(namer->log, picture_log_quotation(namer->log, quotation, moment), state);
}
