// history.h: a machine together with its past, which is kept as sparse checkpoints and reached by replay.
// Time is the number of instructions that have run.
// Invariant: each instruction reaches the outside once. A replay prints nothing, writes no file, and reads
//            what was read the first time.
// Invariant: an edit of the machine is kept as a checkpoint, which a replay loads when it gets there.
//            Making an edit discards all later history.
#pragma once

#include "base/vec.h"
#include "server/debug/replay/archive.h"
#include "vm/map/source_map.h"

enum {
    // About a millisecond of replay, as machine_effort counts it. A machine that is costly to copy gets fewer
    // checkpoints.
    CHECKPOINT_STEPS = 1 << 20,
    // Past either limit, checkpoints are thinned out, most of all far from the present.
    MAX_CHECKPOINTS = 384,
    MAX_CHECKPOINT_BYTES = 20 * 1024 * 1024,
    // The limit where there is a screen: a checkpoint of a repainted window holds 5 MB. The archive's bytes
    // count against it, until only the second figure is left.
    MAX_CHECKPOINT_BYTES_WITH_SCREEN = 72 * 1024 * 1024,
    LEAST_CHECKPOINT_BYTES_WITH_SCREEN = 40 * 1024 * 1024,
    // Of the log, which is mostly the files that were read. Past this the oldest history is forgotten.
    MAX_RECORDED_BYTES = 256 * 1024 * 1024,
};

typedef struct History History;

// Takes `machine`, which has not run yet, and borrows its map.
History *history_new(Machine *machine, const SourceMap *map, ProgramIo io);
void history_free(History *history);

// Valid until the history next runs or seeks. After changing it, call history_record_edit.
Machine *history_machine(const History *history);
void history_record_edit(History *history);
// Discards all that comes after the present, so that running on from here asks the outside again.
void history_forget_future(History *history);

uint64_t history_now(const History *history);
// The latest time that has been reached. Up to there, running is a replay.
uint64_t history_furthest(const History *history);
static inline bool history_is_in_past(const History *history) {
    return history_now(history) < history_furthest(history);
}
// The earliest time that can be reached: 0, unless a limit was passed.
uint64_t history_start(const History *history);

// The breakpoints and watchpoints to give to the machine.
typedef struct {
    IndexList addresses;
    VEC(MachineRange) ranges;
} StopPoints;

// Where history_run stops from now on. Copies the lists; giving the same ones again costs little.
void history_set_stop_points(History *history, const StopPoints *stop_points);
void stop_points_copy(StopPoints *to, const StopPoints *from);
void stop_points_free(StopPoints *stop_points);

typedef struct {
    MachineStop stop;
    MachineRange written; // after MACHINE_WATCHPOINT: what was stored to
} RunResult;

// Runs at most `budget` instructions, and at least one unless it faults or has halted. It stops at a stop
// point and after a return that leaves fewer than `return_depth` calls, and may stop early for reasons of its
// own.
RunResult history_run(History *history, uint64_t budget, size_t return_depth);
// Moves towards a time that has been reached before, by at most `budget` instructions. True once there.
bool history_seek(History *history, uint64_t time, uint64_t budget);

// The stretch of time from one checkpoint to the next.
typedef struct {
    uint64_t start;
    size_t lowest_depth;         // the machine never has fewer calls than this in it
    const Machine *first, *last; // the states at its ends; `last` is NULL if it is open or was edited
} HistorySegment;

// The segment that holds the instruction before `time`, which must be later than history_start.
HistorySegment history_segment_before(const History *history, uint64_t time);

// An address within the word that one call frame is running. `depth` is the number of calls below that frame.
uint32_t history_address_at_depth(const Machine *machine, size_t depth);

// ---- Only for a machine that has a screen

// The screen frames of the present, of history_start and of history_furthest.
typedef struct {
    uint64_t frame, first_frame, last_frame;
} Timeline;

Timeline history_timeline(const History *history);
const InputLog *history_log(const History *history);
const Archive *history_archive(const History *history);

#define NO_FRAME_LIMIT UINT64_MAX

// From now on, a run also stops once it has ended this frame or a later one. So does one that has opened the
// screen, whatever the limit.
void history_set_frame_limit(History *history, uint64_t screen_frame);
// Goes to the latest moment in or before the frame that needs no replay, which may be the present. The frame
// must be the timeline's first or a later one.
void history_jump_towards_frame(History *history, uint64_t screen_frame);
// The next instruction yields. If the run has gone no further than that, the present becomes its latest time.
void history_forget_last_yield(History *history);

// A replay beside the history, which leaves the present as it is.
typedef struct {
    Machine *machine;        // the caller frees it
    RecordingHost recording; // borrows the history's log
} SideReplay;

// Starts at the last checkpoint before `end`, which must be later than history_start. It may run up to `end`.
// `replay` must not move, and the history must not change, while its machine runs.
void history_begin_side_replay(const History *history, uint64_t end, SideReplay *replay);
