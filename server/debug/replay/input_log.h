// input_log.h: what a run got from outside. Each time that it reads a file, uses the disk or starts a screen
// frame is one "question", and those are numbered from 0.
// Invariant: answers are in order of their questions. A question that has none here got the standard answer:
//            it was a screen frame with no events whose clock went on evenly, as nearly all are.
#pragma once

#include "base/text.h"
#include "base/vec.h"

typedef enum { QUESTION_FILE, QUESTION_DISK, QUESTION_SCREEN_FRAME } QuestionKind;

typedef struct {
    QuestionKind kind;
    int64_t result;
    Text bytes;
    // It answered each question of its kind from `first` up to `end`.
    uint64_t first, end;
} LoggedAnswer;

// Zeroed, it is empty.
typedef struct {
    VEC(LoggedAnswer) answers;
    uint64_t question_count;
    size_t bytes_held;
} InputLog;

// Both answer the next question. The first copies the bytes. The second takes no memory.
void input_log_add(InputLog *log, QuestionKind kind, int64_t result, Text bytes);
void input_log_add_standard(InputLog *log);
// NULL if the answer was the standard one.
const LoggedAnswer *input_log_find(const InputLog *log, QuestionKind kind, uint64_t question);

void input_log_forget_from(InputLog *log, uint64_t first_forgotten);
void input_log_forget_before(InputLog *log, uint64_t first_kept);
void input_log_free(InputLog *log);
