#include "server/lsp/indexer.h"

#include <stdatomic.h>
#include <sys/stat.h>

#include "base/name_table.h"

// Small batches keep the loop's pauses short; two at a time leave threads for a standard input that is a
// file.
enum { BATCH_FILES = 16, BATCHES_AT_ONCE = 2 };

struct Indexer {
    uv_loop_t *loop;
    Workspace *workspace;
    IndexerHandler handler;
    atomic_bool cancelled;

    // The walk's own until it ends, and then read only.
    uv_work_t walk;
    StringList folders, paths;
    size_t most_entries;
    uint64_t bytes_found;
    Listing listing;

    uint32_t next, done, batches_out;
};

typedef struct {
    uv_work_t work;
    Indexer *indexer;
    uint32_t first, count;
    LoadedSource *sources[BATCH_FILES];
} Batch;

static void advance(Indexer *indexer);

static void load_batch(uv_work_t *work) {
    Batch *batch = (Batch *)work;
    for (uint32_t i = 0; i < batch->count && !batch->indexer->cancelled; i++)
        batch->sources[i] = source_load(&LOADER_DISK, batch->indexer->paths.items[batch->first + i]);
}

static void adopt_batch(uv_work_t *work, int status) {
    (void)status;
    Batch *batch = (Batch *)work;
    Indexer *indexer = batch->indexer;
    for (uint32_t i = 0; i < batch->count; i++) {
        if (!batch->sources[i]) continue;
        if (indexer->cancelled)
            source_free(batch->sources[i]);
        else
            project_adopt(indexer->workspace->project, batch->sources[i]);
    }
    indexer->done += batch->count;
    indexer->batches_out--;
    free(batch);
    advance(indexer);
}

static void finish(Indexer *indexer) {
    IndexerHandler handler = indexer->handler;
    bool cancelled = indexer->cancelled;
    Listing listing = indexer->listing;
    string_list_free(&indexer->folders);
    string_list_free(&indexer->paths);
    free(indexer);
    if (!cancelled) handler.on_end(handler.context, listing);
}

static void advance(Indexer *indexer) {
    while (!indexer->cancelled && indexer->batches_out < BATCHES_AT_ONCE &&
           indexer->next < indexer->paths.count) {
        uint32_t left = indexer->paths.count - indexer->next;
        Batch *batch = mem_alloc(sizeof *batch);
        *batch = (Batch){
            .indexer = indexer, .first = indexer->next, .count = left < BATCH_FILES ? left : BATCH_FILES};
        indexer->next += batch->count;
        indexer->batches_out++;
        uv_queue_work(indexer->loop, &batch->work, load_batch, adopt_batch);
    }
    if (indexer->batches_out == 0)
        finish(indexer);
    else if (!indexer->cancelled)
        indexer->handler.on_progress(indexer->handler.context, indexer->done, indexer->paths.count);
}

static bool add_to_listing(void *context, const char *path) {
    Listing *listing = context;
    for (; *path; path++)
        listing->checksum = (listing->checksum ^ (unsigned char)*path) * 0x100000001B3U; // FNV-1a
    return true;
}

Listing indexer_glance(const Workspace *workspace) {
    Listing listing = {.complete = true};
    FolderWalk walk = {".lux", MAX_GLANCE_ENTRIES, add_to_listing, &listing};
    VEC_EACH (folder, &workspace->folders) listing.complete = listing.complete && folder_walk(*folder, &walk);
    return listing;
}

static bool note_path(void *context, const char *path) {
    Indexer *indexer = context;
    add_to_listing(&indexer->listing, path);
    struct stat info;
    if (stat(path, &info) != 0 || info.st_size > MAX_SOURCE_BYTES) return true;
    indexer->bytes_found += (uint64_t)info.st_size;
    if (indexer->cancelled || indexer->bytes_found > MAX_INDEX_BYTES) return false;
    vec_push(&indexer->paths, mem_string(path));
    return true;
}

static void walk_folders(uv_work_t *work) {
    Indexer *indexer = work->data;
    FolderWalk walk = {".lux", indexer->most_entries, note_path, indexer};
    VEC_EACH (folder, &indexer->folders) {
        if (indexer->cancelled || !folder_walk(*folder, &walk)) indexer->listing.complete = false;
    }
}

static void drop_known_paths(Indexer *indexer) {
    PathList known = {0};
    project_files(indexer->workspace->project, &known);
    NameTable table = {.exact_case = true};
    VEC_EACH (path, &known) name_table_add(&table, text_of(*path));
    uint32_t kept = 0;
    VEC_EACH (path, &indexer->paths) {
        if (name_table_find(&table, text_of(*path)) == NAME_ABSENT)
            indexer->paths.items[kept++] = *path;
        else
            free(*path);
    }
    indexer->paths.count = kept;
    name_table_free(&table);
    vec_free(&known);
}

static void after_walk(uv_work_t *work, int status) {
    (void)status;
    Indexer *indexer = work->data;
    if (!indexer->cancelled) {
        StringList *sources = &indexer->workspace->sources;
        string_list_free(sources);
        VEC_EACH (path, &indexer->paths) vec_push(sources, mem_string(*path));
        drop_known_paths(indexer);
    }
    advance(indexer);
}

Indexer *indexer_start(uv_loop_t *loop, Workspace *workspace, size_t most_entries, IndexerHandler handler) {
    Indexer *indexer = mem_alloc(sizeof *indexer);
    *indexer = (Indexer){loop,
                         workspace,
                         handler,
                         .walk.data = indexer,
                         .most_entries = most_entries,
                         .listing.complete = true};
    VEC_EACH (folder, &workspace->folders) vec_push(&indexer->folders, mem_string(*folder));
    uv_queue_work(loop, &indexer->walk, walk_folders, after_walk);
    return indexer;
}

void indexer_cancel(Indexer *indexer) {
    indexer->cancelled = true;
}
