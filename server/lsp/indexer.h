// indexer.h: makes the files that nobody has opened known to the project, parsing them on the host's other
// threads.
// Invariant: workers touch only their own job; the project is used on the loop's thread alone.
#pragma once

#include "server/ide/workspace.h"
#include "server/lsp/host.h"

enum {
    // Names looked at in one folder's tree. A whole home folder is given up on within a second or two.
    MAX_INDEX_ENTRIES = 200 * 1000,
    // Source text in all. Its trees take about ten times as much memory.
    MAX_INDEX_BYTES = 128 * 1024 * 1024,
    // Names that may be looked at on the loop's own thread, which takes about ten milliseconds.
    MAX_ENTRIES_LISTED_AT_ONCE = 5000,
};

// Enough about a walk of the folders to tell whether the next one finds the same sources.
typedef struct {
    uint64_t checksum; // of their paths
    bool complete;     // no limit was reached
} ScanSummary;

typedef struct Indexer Indexer;

typedef struct {
    void *context;
    void (*on_progress)(void *context, uint32_t done, uint32_t total);
    // The indexer has been freed by the time of this call.
    void (*on_end)(void *context, ScanSummary summary);
} IndexerHandler;

// Finds the sources below the workspace's folders, lists them in it, and loads those that its project does
// not know. It looks at no more than `most_entries` names in each.
Indexer *indexer_start(LspHost host, Workspace *workspace, size_t most_entries, IndexerHandler handler);
// No more calls come, and the workspace is left alone. It frees itself when its workers are back.
void indexer_cancel(Indexer *indexer);

// Lists the sources at once, without reading them.
ScanSummary indexer_list_now(const Workspace *workspace);
