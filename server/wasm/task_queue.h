// task_queue.h: the language server's host in WebAssembly. It only keeps lists of timers and jobs, and the
// worker decides when each runs.
#pragma once

#include "server/lsp/host.h"

typedef struct QueuedTask QueuedTask;

// Zeroed, it is empty.
typedef struct {
    VEC(QueuedTask *) timers, jobs;
} TaskQueue;

LspHost task_queue_host(TaskQueue *queue);

// Calls the earliest timer if it is due. Returns the milliseconds until the next is, or -1 if there is none.
int task_queue_run_timer(TaskQueue *queue);

// The oldest job that has not started, or NULL. It must be given to the two functions that follow, in turn.
QueuedTask *task_queue_take_job(TaskQueue *queue);
// The part that a native host runs on another thread. The server may be called while this waits for a file.
void task_queue_run_job(QueuedTask *job);
// Tells the server that the job is done, and frees it.
void task_queue_finish_job(QueuedTask *job);
