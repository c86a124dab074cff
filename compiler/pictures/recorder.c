#include "compiler/pictures/recorder.h"

#include "compiler/pictures/namer.h"

Recorder recorder_new(Arena *arena, const Syntax *syntax, Body wanted) {
    Recorder recorder = {
        .syntax = syntax, .wanted = wanted, .first_quotation = syntax_quotation_from(syntax, wanted.start)};
    for (uint32_t around = syntax_quotation_at(syntax, wanted.start); around != NO_INDEX;
         around = syntax->quotations.items[around].parent)
        recorder.first_quotation = around;
    recorder.quotation_count = syntax_quotation_from(syntax, wanted.end) - recorder.first_quotation;
    if (wanted.start == wanted.end) recorder.quotation_count = 0;
    recorder.tokens = arena_alloc(arena, (wanted.end - wanted.start) * sizeof *recorder.tokens);
    recorder.quotations = arena_alloc(arena, recorder.quotation_count * sizeof *recorder.quotations);
    return recorder;
}

Snapshot *recorder_token(const Recorder *recorder, uint32_t token, Moment moment) {
    bool wanted = token >= recorder->wanted.start && token < recorder->wanted.end;
    return wanted ? &recorder->tokens[token - recorder->wanted.start][moment] : NULL;
}

Snapshot *recorder_quotation(const Recorder *recorder, uint32_t quotation, Moment moment) {
    bool wanted = quotation >= recorder->first_quotation &&
                  quotation - recorder->first_quotation < recorder->quotation_count;
    return wanted ? &recorder->quotations[quotation - recorder->first_quotation][moment] : NULL;
}

static Value named_value(Recorder *recorder, const State *state, uint32_t depth) {
    Value value = state_peek(state, depth);
    value.name = namer_name_of(recorder->joiner.namer, value);
    return value;
}

void recorder_note_into(Recorder *recorder, Snapshot *snapshot, const State *state) {
    if (!snapshot || state->dead) return;
    bool exact = state_is_exact(state);
    int32_t height = exact ? state_depth(state) + (int32_t)recorder->input_count : (int32_t)state->count;
    if (height < (int32_t)state->count) height = (int32_t)state->count;
    uint32_t count = height < MAX_PICTURE_SLOTS ? (uint32_t)height : MAX_PICTURE_SLOTS;
    // After an uneven branch, the nameless values at the bottom may not be there at all.
    while (!exact && state->drift.count && count && !named_value(recorder, state, count - 1).name &&
           state_peek(state, count - 1).kind == VALUE_UNKNOWN &&
           (int32_t)count > (int32_t)state->count + state->drift.low)
        count--;
    bool complete = exact && !recorder->is_open && height <= MAX_PICTURE_SLOTS;

    if (!snapshot->reached) {
        *snapshot = (Snapshot){true,           complete, recorder->has_declared_inputs,
                               (uint8_t)count, height,   ARENA_NEW(recorder->joiner.arena, Value, count)};
        for (uint32_t depth = 0; depth < count; depth++)
            snapshot->values[depth] = named_value(recorder, state, depth);
        return;
    }
    snapshot->complete &= complete && height == snapshot->height;
    snapshot->has_declared_inputs &= recorder->has_declared_inputs;
    if (count < snapshot->count) snapshot->count = (uint8_t)count;
    for (uint32_t depth = 0; depth < snapshot->count; depth++)
        snapshot->values[depth] =
            value_join(recorder->joiner, snapshot->values[depth], named_value(recorder, state, depth));
}

void recorder_note(Recorder *recorder, uint32_t token, Moment moment, const State *state) {
    recorder_note_into(recorder, recorder_token(recorder, token, moment), state);
}

void recorder_note_quotation(Recorder *recorder, uint32_t quotation, Moment moment, const State *state) {
    recorder_note_into(recorder, recorder_quotation(recorder, quotation, moment), state);
}
