// recorder.h: keeps the stack around each token while the checker runs. A token that is run more than once,
// as in a loop, gets what is true of all its runs.
#pragma once

#include "compiler/checker/state.h"
#include "compiler/pictures/trace.h"

typedef enum { BEFORE, AFTER } Moment;

typedef struct {
    bool reached, complete;
    bool has_declared_inputs; // its inputs are those of the stack comment, not of a quotation run by itself
    uint8_t count;
    int32_t height;
    Value *values; // top first
} Snapshot;

typedef struct Recorder {
    const Syntax *syntax;
    Body wanted;
    Snapshot (*tokens)[2];     // for each wanted token
    Snapshot (*quotations)[2]; // for each from `first_quotation` on that overlaps them
    uint32_t first_quotation, quotation_count;

    // Of the run being recorded.
    Joiner joiner;
    uint32_t input_count;
    bool has_declared_inputs;
    bool is_open; // more may lie below its inputs
} Recorder;

Recorder recorder_new(Arena *arena, const Syntax *syntax, Body wanted);
void recorder_note(Recorder *recorder, uint32_t token, Moment moment, const State *state);
void recorder_note_quotation(Recorder *recorder, uint32_t quotation, Moment moment, const State *state);
void recorder_note_into(Recorder *recorder, Snapshot *snapshot, const State *state);
// NULL if that place was not wanted.
Snapshot *recorder_token(const Recorder *recorder, uint32_t token, Moment moment);
Snapshot *recorder_quotation(const Recorder *recorder, uint32_t quotation, Moment moment);
