#include "server/lsp/process_watch.h"

#include <limits.h>

#include "base/memory.h"

enum { CHECK_MILLISECONDS = 1000 };

struct ProcessWatch {
    uv_timer_t timer;
    int process;
    void (*on_gone)(void *context);
};

static void check(uv_timer_t *timer) {
    ProcessWatch *watch = (ProcessWatch *)timer;
    if (uv_kill(watch->process, 0) != UV_ESRCH) return;
    uv_timer_stop(timer);
    watch->on_gone(timer->data);
}

ProcessWatch *process_watch_start(uv_loop_t *loop, int64_t process, void (*on_gone)(void *context),
                                  void *context) {
    if (process <= 0 || process > INT_MAX) return NULL;
    ProcessWatch *watch = mem_alloc(sizeof *watch);
    *watch = (ProcessWatch){.timer.data = context, .process = (int)process, .on_gone = on_gone};
    uv_timer_init(loop, &watch->timer);
    uv_timer_start(&watch->timer, check, CHECK_MILLISECONDS, CHECK_MILLISECONDS);
    uv_unref((uv_handle_t *)&watch->timer);
    return watch;
}

static void free_watch(uv_handle_t *timer) {
    free(timer);
}

void process_watch_stop(ProcessWatch *watch) {
    if (watch) uv_close((uv_handle_t *)&watch->timer, free_watch);
}
