#include "server/wasm/task_queue.h"

#include "base/os/clock.h"

struct QueuedTask {
    LspCallback work; // only a job has this
    LspCallback on_done;
    void *argument;
    uint64_t due_nanoseconds; // only a timer has this
};

static QueuedTask *new_task(QueuedTask task) {
    QueuedTask *made = mem_alloc(sizeof *made);
    *made = task;
    return made;
}

// ---- Timers

static LspWait *start_timer(void *context, uint32_t milliseconds, LspCallback on_time, void *argument) {
    TaskQueue *queue = context;
    uint64_t due = clock_nanoseconds() + (uint64_t)milliseconds * NANOSECONDS_PER_MILLISECOND;
    vec_push(&queue->timers, new_task((QueuedTask){NULL, on_time, argument, due}));
    return vec_last(&queue->timers);
}

static void end_wait(void *context, LspWait *wait) {
    TaskQueue *queue = context;
    vec_keep_if(timer, &queue->timers, *timer != wait);
    free(wait);
}

static QueuedTask *earliest_timer(const TaskQueue *queue) {
    QueuedTask *earliest = NULL;
    VEC_EACH (timer, &queue->timers) {
        if (!earliest || (*timer)->due_nanoseconds < earliest->due_nanoseconds) earliest = *timer;
    }
    return earliest;
}

// Rounded up, so that a timer is due by the time that it is looked at again.
static int milliseconds_until(const QueuedTask *timer) {
    if (!timer) return -1;
    uint64_t now = clock_nanoseconds();
    if (timer->due_nanoseconds <= now) return 0;
    return (int)((timer->due_nanoseconds - now - 1) / NANOSECONDS_PER_MILLISECOND + 1);
}

int task_queue_run_timer(TaskQueue *queue) {
    QueuedTask *earliest = earliest_timer(queue);
    if (milliseconds_until(earliest) == 0) {
        // The server frees it with end_wait, which it may do during the call.
        vec_keep_if(timer, &queue->timers, *timer != earliest);
        earliest->on_done(earliest->argument);
    }
    return milliseconds_until(earliest_timer(queue));
}

// ---- Jobs

static void start_job(void *context, LspCallback work, LspCallback on_done, void *argument) {
    TaskQueue *queue = context;
    vec_push(&queue->jobs, new_task((QueuedTask){work, on_done, argument, 0}));
}

QueuedTask *task_queue_take_job(TaskQueue *queue) {
    QueuedTask *oldest = queue->jobs.count ? queue->jobs.items[0] : NULL;
    vec_keep_if(job, &queue->jobs, *job != oldest);
    return oldest;
}

void task_queue_run_job(QueuedTask *job) {
    job->work(job->argument);
}

void task_queue_finish_job(QueuedTask *job) {
    job->on_done(job->argument);
    free(job);
}

LspHost task_queue_host(TaskQueue *queue) {
    return (LspHost){queue, &LOADER_DISK, clock_nanoseconds, start_job, start_timer, .end_wait = end_wait};
}
