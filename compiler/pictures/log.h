// log.h: keeps the stack around each token while the checker runs. A token that is run more than once,
// as in a loop, gets what is true of all its runs.
#pragma once

#include "compiler/checker/observer.h"
#include "compiler/pictures/trace.h"

typedef struct {
    bool reached, complete;
    bool has_inputs_of_word,
        has_declared_inputs; // its inputs are those of the stack comment, not of a quotation run by itself
    uint8_t count;
    int32_t height;
    Value *values; // top first
} LoggedStack;

typedef struct PictureLog {
    const Syntax *syntax;
    Body wanted;
    LoggedStack (*tokens)[2];     // for each wanted token
    LoggedStack (*quotations)[2]; // for each from `first_quotation` on that overlaps them
    uint32_t first_quotation, quotation_count;

    // Of the run being recorded.
    JoinContext context;
    uint32_t input_count;
    bool has_inputs_of_word, has_declared_inputs;
    bool is_open; // more may lie below its inputs
} PictureLog;

PictureLog picture_log_new(Arena *arena, const Syntax *syntax, Body wanted);
// For the checker. They do nothing unless the namer has a log.
void picture_log_note(Namer *namer, uint32_t token, Moment moment, const StackState *state);
void picture_log_note_quotation(Namer *namer, uint32_t quotation, Moment moment, const StackState *state);
void picture_log_note_into(PictureLog *log, LoggedStack *stack, const StackState *state);
// NULL if that place was not wanted.
LoggedStack *picture_log_token(const PictureLog *log, uint32_t token, Moment moment);
LoggedStack *picture_log_quotation(const PictureLog *log, uint32_t quotation, Moment moment);
