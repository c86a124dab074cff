#include "server/daemon/loop_host.h"

#include "base/os/clock.h"
#include "base/os/heap.h"

enum { PROCESS_CHECK_MILLISECONDS = 1000 };

// In both of these libuv's part comes first, so that a pointer to it is a pointer to the whole.
typedef struct {
    uv_work_t request;
    LspCallback work, on_done;
    void *argument;
} PoolJob;

typedef struct {
    uv_timer_t timer;
    LspCallback callback;
    void *argument;
    int process_id; // of a watch
} LoopWait;

static void run_job(uv_work_t *request) {
    PoolJob *job = (PoolJob *)request;
    job->work(job->argument);
}

static void finish_job(uv_work_t *request, int status) {
    (void)status; // it is an error only for a job that was cancelled, and we cancel none
    PoolJob *job = (PoolJob *)request;
    job->on_done(job->argument);
    free(job);
}

static void start_job(void *loop, LspCallback work, LspCallback on_done, void *argument) {
    PoolJob *job = mem_alloc(sizeof *job);
    *job = (PoolJob){.work = work, .on_done = on_done, .argument = argument};
    uv_queue_work(loop, &job->request, run_job, finish_job);
}

static LoopWait *new_wait(uv_loop_t *loop, LspCallback callback, void *argument) {
    LoopWait *wait = mem_alloc(sizeof *wait);
    *wait = (LoopWait){.callback = callback, .argument = argument};
    uv_timer_init(loop, &wait->timer);
    return wait;
}

static void call_back(uv_timer_t *timer) {
    LoopWait *wait = (LoopWait *)timer;
    uv_timer_stop(timer);
    wait->callback(wait->argument);
}

static LspWait *start_timer(void *loop, uint32_t milliseconds, LspCallback on_time, void *argument) {
    LoopWait *wait = new_wait(loop, on_time, argument);
    uv_update_time(loop); // else the delay counts from before the work that this turn of the loop has done
    // Before libuv 1.45, a timer of no length that another timer starts runs at once, with no input read.
    uv_timer_start(&wait->timer, call_back, milliseconds ? milliseconds : 1, 0);
    return wait;
}

static void check_process(uv_timer_t *timer) {
    if (uv_kill(((LoopWait *)timer)->process_id, 0) == UV_ESRCH) call_back(timer);
}

static LspWait *watch_process(void *loop, int process_id, LspCallback on_gone, void *argument) {
    LoopWait *wait = new_wait(loop, on_gone, argument);
    wait->process_id = process_id;
    uv_timer_start(&wait->timer, check_process, PROCESS_CHECK_MILLISECONDS, PROCESS_CHECK_MILLISECONDS);
    uv_unref((uv_handle_t *)&wait->timer);
    return wait;
}

static void free_wait(uv_handle_t *timer) {
    free(timer);
}

static void end_wait(void *loop, LspWait *wait) {
    (void)loop;
    uv_close(wait, free_wait);
}

LspHost loop_host(uv_loop_t *loop) {
    return (LspHost){.context = loop,
                     .loader = &LOADER_DISK,
                     .nanoseconds = clock_nanoseconds,
                     .start_job = start_job,
                     .start_timer = start_timer,
                     .watch_process = watch_process,
                     .end_wait = end_wait,
                     .release_freed_memory = heap_release_freed_memory};
}
