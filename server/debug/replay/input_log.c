#include "server/debug/replay/input_log.h"

// The index of the first answer that reaches past `question`; the count if there is none.
static uint32_t first_ending_after(const InputLog *log, uint64_t question) {
    return vec_search_first(answer, &log->answers, answer->end > question);
}

void input_log_add(InputLog *log, QuestionKind kind, int64_t result, Text bytes) {
    uint64_t question = log->question_count++;
    LoggedAnswer *last = log->answers.count ? &vec_last(&log->answers) : NULL;
    // A loop that reads one file again and again costs one copy. Screen frames are never joined, because
    // standard ones may lie between them.
    if (last && kind != QUESTION_SCREEN_FRAME && last->kind == kind && last->result == result &&
        text_equal(last->bytes, bytes)) {
        last->end = question + 1;
        return;
    }
    bytes.data = mem_copy(bytes.data, bytes.length);
    vec_push(&log->answers, (LoggedAnswer){kind, result, bytes, question, question + 1});
    log->bytes_held += sizeof(LoggedAnswer) + bytes.length;
}

void input_log_add_standard(InputLog *log) {
    log->question_count++;
}

const LoggedAnswer *input_log_find(const InputLog *log, QuestionKind kind, uint64_t question) {
    uint32_t index = first_ending_after(log, question);
    if (index == log->answers.count) return NULL;
    const LoggedAnswer *answer = &log->answers.items[index];
    return answer->first <= question && answer->kind == kind ? answer : NULL;
}

static void forget(InputLog *log, uint32_t first, uint32_t end) {
    if (first == end) return;
    LoggedAnswer *answers = log->answers.items;
    for (uint32_t i = first; i < end; i++) {
        log->bytes_held -= sizeof(LoggedAnswer) + answers[i].bytes.length;
        free((void *)answers[i].bytes.data);
    }
    memmove(answers + first, answers + end, (log->answers.count - end) * sizeof *answers);
    log->answers.count -= end - first;
}

void input_log_forget_from(InputLog *log, uint64_t first_forgotten) {
    uint32_t kept = first_ending_after(log, first_forgotten);
    if (kept < log->answers.count && log->answers.items[kept].first < first_forgotten)
        log->answers.items[kept++].end = first_forgotten;
    forget(log, kept, log->answers.count);
    log->question_count = first_forgotten;
}

void input_log_forget_before(InputLog *log, uint64_t first_kept) {
    forget(log, 0, first_ending_after(log, first_kept));
}

void input_log_free(InputLog *log) {
    forget(log, 0, log->answers.count);
    vec_free(&log->answers);
}
