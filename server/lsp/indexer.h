// indexer.h: makes the files that nobody has opened known to the project, reading and parsing on libuv's
// pool. Invariant: workers touch only their own job; the project is used on the loop's thread alone.
#pragma once

#include <uv.h>

#include "server/ide/workspace.h"

enum {
    // Names looked at in one folder's tree. A whole home folder is given up on within a second or two.
    MAX_INDEX_ENTRIES = 200 * 1000,
    // Source text in all. Its trees take about ten times as much memory.
    MAX_INDEX_BYTES = 128 * 1024 * 1024,
};

typedef struct Indexer Indexer;

typedef struct {
    void *context;
    void (*on_progress)(void *context, uint32_t done, uint32_t total);
    // `complete` is false if a limit was reached. The indexer is gone by then.
    void (*on_end)(void *context, bool complete);
} IndexerHandler;

// Finds the sources below the workspace's folders, and loads those that its project does not know.
Indexer *indexer_start(uv_loop_t *loop, Workspace *workspace, IndexerHandler handler);
// No more calls come, and the workspace is left alone. It frees itself when its workers are back.
void indexer_cancel(Indexer *indexer);
