#include "server/lsp/indexer.h"

#include "base/checksum.h"

#include <stdatomic.h>

#include "base/name_table.h"

// Small batches keep the loop's pauses short. Only two run at once, which leaves the host threads for other
// work, such as reading a standard input that is a file.
enum { BATCH_FILES = 16, BATCHES_AT_ONCE = 2 };

struct Indexer {
    LspHost host;
    Workspace *workspace;
    IndexerHandler handler;
    atomic_bool cancelled;

    // Only the job that walks the folders touches these. Once it has ended, they are only read.
    StringList folders, paths;
    size_t most_entries;
    uint64_t bytes_found;
    ScanSummary summary;

    uint32_t next_path, paths_done, running_batches;
};

typedef struct {
    Indexer *indexer;
    uint32_t first, count;
    LoadedSource *sources[BATCH_FILES];
} FileBatch;

static void advance(Indexer *indexer);

static void load_batch(void *argument) {
    FileBatch *batch = argument;
    for (uint32_t i = 0; i < batch->count && !batch->indexer->cancelled; i++)
        batch->sources[i] =
            source_load(batch->indexer->host.loader, batch->indexer->paths.items[batch->first + i]);
}

static void adopt_batch(void *argument) {
    FileBatch *batch = argument;
    Indexer *indexer = batch->indexer;
    for (uint32_t i = 0; i < batch->count; i++) {
        if (!batch->sources[i]) continue;
        if (indexer->cancelled)
            source_free(batch->sources[i]);
        else
            project_adopt(indexer->workspace->project, batch->sources[i]);
    }
    indexer->paths_done += batch->count;
    indexer->running_batches--;
    free(batch);
    advance(indexer);
}

static void finish(Indexer *indexer) {
    IndexerHandler handler = indexer->handler;
    bool cancelled = indexer->cancelled;
    ScanSummary summary = indexer->summary;
    string_list_free(&indexer->folders);
    string_list_free(&indexer->paths);
    free(indexer);
    if (!cancelled) handler.on_end(handler.context, summary);
}

static void advance(Indexer *indexer) {
    while (!indexer->cancelled && indexer->running_batches < BATCHES_AT_ONCE &&
           indexer->next_path < indexer->paths.count) {
        uint32_t left = indexer->paths.count - indexer->next_path;
        FileBatch *batch = mem_alloc(sizeof *batch);
        *batch = (FileBatch){.indexer = indexer,
                             .first = indexer->next_path,
                             .count = left < BATCH_FILES ? left : BATCH_FILES};
        indexer->next_path += batch->count;
        indexer->running_batches++;
        indexer->host.start_job(indexer->host.context, load_batch, adopt_batch, batch);
    }
    if (indexer->running_batches == 0)
        finish(indexer);
    else if (!indexer->cancelled)
        indexer->handler.on_progress(indexer->handler.context, indexer->paths_done, indexer->paths.count);
}

static bool add_to_summary(void *context, const char *path) {
    ScanSummary *summary = context;
    summary->checksum = checksum_add(summary->checksum, path, strlen(path));
    return true;
}

ScanSummary indexer_list_now(const Workspace *workspace) {
    ScanSummary summary = {.complete = true};
    FolderWalk walk = {".lux", MAX_ENTRIES_LISTED_AT_ONCE, add_to_summary, &summary};
    VEC_EACH (folder, &workspace->folders)
        summary.complete = summary.complete && loader_walk(workspace->loader, *folder, &walk);
    return summary;
}

static bool note_path(void *context, const char *path) {
    Indexer *indexer = context;
    add_to_summary(&indexer->summary, path);
    FileMetadata file = loader_metadata(indexer->host.loader, path);
    if (!file.stamp || file.size > MAX_SOURCE_BYTES) return true;
    indexer->bytes_found += file.size;
    if (indexer->cancelled || indexer->bytes_found > MAX_INDEX_BYTES) return false;
    vec_push(&indexer->paths, mem_string(path));
    return true;
}

static void walk_folders(void *argument) {
    Indexer *indexer = argument;
    FolderWalk walk = {".lux", indexer->most_entries, note_path, indexer};
    VEC_EACH (folder, &indexer->folders) {
        if (indexer->cancelled || !loader_walk(indexer->host.loader, *folder, &walk))
            indexer->summary.complete = false;
    }
}

static void drop_known_paths(Indexer *indexer) {
    PathList known = {0};
    project_files(indexer->workspace->project, &known);
    NameTable table = {.exact_case = true};
    VEC_EACH (path, &known) name_table_add(&table, text_of(*path));
    VEC_EACH (path, &indexer->paths) {
        if (name_table_find(&table, text_of(*path)) == NAME_ABSENT) continue;
        free(*path);
        *path = NULL;
    }
    vec_keep_if(path, &indexer->paths, *path != NULL);
    name_table_free(&table);
    vec_free(&known);
}

static void after_walk(void *argument) {
    Indexer *indexer = argument;
    if (!indexer->cancelled) {
        StringList *sources = &indexer->workspace->sources;
        string_list_free(sources);
        VEC_EACH (path, &indexer->paths) vec_push(sources, mem_string(*path));
        drop_known_paths(indexer);
    }
    advance(indexer);
}

Indexer *indexer_start(LspHost host, Workspace *workspace, size_t most_entries, IndexerHandler handler) {
    Indexer *indexer = mem_alloc(sizeof *indexer);
    *indexer = (Indexer){host, workspace, handler, .most_entries = most_entries, .summary.complete = true};
    VEC_EACH (folder, &workspace->folders) vec_push(&indexer->folders, mem_string(*folder));
    host.start_job(host.context, walk_folders, after_walk, indexer);
    return indexer;
}

void indexer_cancel(Indexer *indexer) {
    indexer->cancelled = true;
}
