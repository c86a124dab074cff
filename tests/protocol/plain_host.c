#include "tests/protocol/plain_host.h"

typedef struct PlainTask {
    LspCallback work; // NULL for a timer
    LspCallback callback;
    void *argument;
} PlainTask;

static PlainTask *add_task(PlainLoop *loop, PlainTask task) {
    PlainTask *added = mem_alloc(sizeof *added);
    *added = task;
    vec_push(&loop->tasks, added);
    return added;
}

static uint64_t no_time(void) {
    return 0;
}

static void start_job(void *loop, LspCallback work, LspCallback on_done, void *argument) {
    add_task(loop, (PlainTask){work, on_done, argument});
}

static LspWait *start_timer(void *context, uint32_t milliseconds, LspCallback on_time, void *argument) {
    (void)milliseconds;
    PlainLoop *loop = context;
    loop->open_timers++;
    return add_task(loop, (PlainTask){NULL, on_time, argument});
}

static void end_wait(void *context, LspWait *wait) {
    PlainLoop *loop = context;
    vec_keep_if(task, &loop->tasks, *task != wait);
    loop->open_timers--;
    free(wait);
}

LspHost plain_host(PlainLoop *loop, const Loader *loader) {
    return (LspHost){loop, loader, no_time, start_job, start_timer, .end_wait = end_wait};
}

bool plain_loop_run_once(void *context) {
    PlainLoop *loop = context;
    if (!loop->tasks.count) return false;
    PlainTask *oldest = loop->tasks.items[0], task = *oldest;
    vec_keep_if(other, &loop->tasks, *other != oldest);
    if (task.work) {
        free(oldest);
        task.work(task.argument);
    }
    task.callback(task.argument);
    return true;
}

bool plain_loop_finish(PlainLoop *loop) {
    while (plain_loop_run_once(loop)) continue;
    vec_free(&loop->tasks);
    return loop->open_timers == 0;
}
