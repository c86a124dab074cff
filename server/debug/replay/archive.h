// archive.h: checkpoints at even distances through the whole run of a graphical program, with their pictures
// packed. The history's own checkpoints are quick to use but large, so few of them lie far from the present.
// These make every frame quick to reach.
// Invariant: entries are in order of time.
#pragma once

#include "server/debug/replay/recording_host.h"
#include "vm/machine/drawing.h"

enum {
    // The distance between entries, as machine_effort counts it. It takes 30 to 50 ms to replay.
    ARCHIVE_INTERVAL = 40 << 20,
    // Past either limit, entries are thinned out, the older ones somewhat more.
    MAX_ARCHIVE_ENTRIES = 768,
    MAX_ARCHIVE_BYTES = 64 * 1024 * 1024,
};

typedef struct {
    Machine *machine; // its buffers are packed
    Text buffers;
    uint64_t time, effort;
    InputPosition consumed;
    PixelSet drawn_after; // holds each pixel drawn from here to the next entry, and maybe others
    size_t bytes;         // its share of memory, when last measured
} ArchiveEntry;

// Zeroed, it is empty.
typedef struct {
    VEC(ArchiveEntry) entries;
    size_t bytes;
    uint32_t next_to_measure;
} Archive;

// Adds an entry if one is due. `machine` has its screen open, and is at the latest time of the run.
void archive_keep_up(Archive *archive, Machine *machine, InputPosition consumed);
void archive_forget_before(Archive *archive, uint64_t first_kept);
void archive_forget_from(Archive *archive, uint64_t first_forgotten);
void archive_free(Archive *archive);

// Unlike `bytes`, this includes the room that each machine has for its stacks to grow.
size_t archive_bytes_held(const Archive *archive);

// Both give the last such entry, or NULL. It is valid until the archive changes.
const ArchiveEntry *archive_at_or_before(const Archive *archive, uint64_t time);
const ArchiveEntry *archive_in_or_before_frame(const Archive *archive, uint64_t screen_frame);
// A machine that can run, for the caller to free.
Machine *archive_unpack(const ArchiveEntry *entry);

// The earliest time from which it is certain that nothing sets off `watch` before `time`.
uint64_t archive_skip_undrawn(const Archive *archive, uint64_t time, const PixelWatch *watch);
