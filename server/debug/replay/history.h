// history.h: a machine together with its past, which is kept as sparse checkpoints and reached by replay.
// Time is the number of instructions that have run.
// Invariant: each instruction reaches the outside once. A replay prints nothing, writes no file, and reads
//            what was read the first time.
// Invariant: an edit is a checkpoint that a replay takes up as it passes. Making one discards the future.
#pragma once

#include "base/vec.h"
#include "server/debug/replay/recorder.h"
#include "vm/map/source_map.h"

enum {
    // About a millisecond of replay, as machine_effort counts it. A machine that is costly to copy gets fewer
    // checkpoints.
    CHECKPOINT_STEPS = 1 << 20,
    // Past either limit, checkpoints are thinned out, most of all far from the present.
    MAX_CHECKPOINTS = 384,
    MAX_CHECKPOINT_BYTES = 20 * 1024 * 1024,
    // The limit where there is a screen: a checkpoint of a repainted window holds 5 MB.
    MAX_CHECKPOINT_BYTES_WITH_SCREEN = 72 * 1024 * 1024,
    // Of the log, which is mostly the files that were read. Past this the oldest history is forgotten.
    MAX_RECORDED_BYTES = 256 * 1024 * 1024,
};

typedef struct History History;

// Takes `machine`, which has not run yet, and borrows its map.
History *history_new(Machine *machine, const SourceMap *map, World world);
void history_free(History *history);

// Valid until the history next runs or seeks. After changing it, call history_record_edit.
Machine *history_machine(const History *history);
void history_record_edit(History *history);

uint64_t history_now(const History *history);
// The latest time that has been reached.
uint64_t history_frontier(const History *history);
// The earliest time that can be reached: 0, unless a limit was passed.
uint64_t history_start(const History *history);

typedef struct {
    IndexList addresses;
    VEC(MachineRange) ranges;
} Traps;

// Where history_run stops from now on. Copies the lists; giving the same ones again costs little.
void history_set_traps(History *history, const Traps *traps);
void traps_copy(Traps *to, const Traps *from);
void traps_free(Traps *traps);

typedef struct {
    MachineStop stop;
    MachineRange written; // after MACHINE_WATCHPOINT: what was stored to
} Stride;

// Runs at most `budget` instructions, and at least one unless it faults or has halted. It stops at a trap and
// after a return that leaves fewer than `floor` calls, and may stop early for reasons of its own.
Stride history_run(History *history, uint64_t budget, size_t floor);
// Moves towards a time that has been reached before, by at most `budget` instructions. True once there.
bool history_seek(History *history, uint64_t time, uint64_t budget);

// The stretch of time from one checkpoint to the next.
typedef struct {
    uint64_t start;
    size_t lowest_depth;         // the machine never has fewer calls than this in it
    const Machine *first, *last; // the states at its ends; `last` is NULL if it is open or was edited
} Era;

// The era that holds the instruction before `time`, which must be later than history_start.
Era history_era_before(const History *history, uint64_t time);
