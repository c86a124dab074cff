#include "server/debug/replay/history.h"

#include "vm/machine/screen.h"

enum {
    FEWEST_CHECKPOINTS = 6,      // kept whatever they weigh, so that a huge machine can still go back
    STEPS_PER_BYTE_COPIED = 4,   // holds the cost of checkpoints to a few per cent of the run
    WORTH_OF_A_CALLS_START = 64, // in ordinary checkpoints as far from the present
    // A large memory is mostly shared with the checkpoint before, so its size overstates what a copy costs.
    LONGEST_INTERVAL = 16 * CHECKPOINT_STEPS,
};

typedef struct {
    Machine *machine;
    uint64_t time, effort;
    size_t bytes; // its share of memory, when last weighed
    Cursor cursor;
    size_t lowest_depth; // of calls, from here to the next checkpoint
    bool is_edit;        // cannot be reached by running from the one before
} Checkpoint;

struct History {
    Machine *machine;
    const SourceMap *map;
    Recorder recorder;
    uint64_t frontier; // the latest time that has been reached

    VEC(Checkpoint) checkpoints; // in order of time, and never empty
    uint32_t current;            // the last one at or before the present
    size_t checkpoint_bytes;     // an estimate, made exact when it passes the limit
    size_t most_checkpoint_bytes;
    uint64_t interval;   // of effort
    size_t lowest_depth; // of calls, since the current checkpoint

    Traps traps;
    bool is_armed; // the machine has the traps; else it has none
};

uint64_t history_now(const History *history) {
    return machine_steps(history->machine);
}

uint64_t history_frontier(const History *history) {
    return history->frontier;
}

uint64_t history_start(const History *history) {
    return history->checkpoints.items[0].time;
}

Machine *history_machine(const History *history) {
    return history->machine;
}

// ---- Checkpoints

static uint32_t checkpoint_at_or_before(const History *history, uint64_t time) {
    uint32_t index = history->checkpoints.count - 1;
    while (index > 0 && history->checkpoints.items[index].time > time) index--;
    return index;
}

// A checkpoint's share grows as the machines that it shared pages with write to them, or are freed.
static void weigh(History *history, Checkpoint *checkpoint) {
    history->checkpoint_bytes -= checkpoint->bytes;
    checkpoint->bytes = machine_bytes_held(checkpoint->machine);
    history->checkpoint_bytes += checkpoint->bytes;
}

static void remove_checkpoint(History *history, uint32_t index) {
    Checkpoint *removed = &history->checkpoints.items[index];
    history->checkpoint_bytes -= removed->bytes;
    if (index > 0 && removed->lowest_depth < removed[-1].lowest_depth)
        removed[-1].lowest_depth = removed->lowest_depth;
    machine_free(removed->machine);
    memmove(removed, removed + 1, (--history->checkpoints.count - index) * sizeof *removed);
    if (history->current >= index && history->current > 0) history->current--;
}

// The word that the frame with `depth` calls below it is running at a checkpoint; NULL if there is none.
static const MapEntry *word_at(const History *history, uint32_t index, size_t depth) {
    const Machine *machine = history->checkpoints.items[index].machine;
    size_t calls = machine_call_depth(machine);
    if (calls < depth) return NULL;
    return source_map_entry_at(history->map, calls == depth
                                                 ? machine_pc(machine)
                                                 : machine_return_address(machine, calls - depth - 1) - 1);
}

// Whether a loop began in the era that ends at `index`, in the frame at `depth`, and has run ever since.
static bool ends_start_of_loop(const History *history, uint32_t index, size_t depth) {
    const MapEntry *loop = word_at(history, index, depth);
    return loop && loop->kind == MAP_COMBINATOR && loop != word_at(history, index - 1, depth) &&
           loop == word_at(history, history->checkpoints.count - 1, depth);
}

// The one whose loss leaves the smallest gap for its distance from the present; 0 if all are needed.
static uint32_t least_useful_checkpoint(const History *history) {
    const Checkpoint *checkpoints = history->checkpoints.items;
    uint64_t now = history_now(history);
    uint32_t least = 0;
    double least_use = 0;
    size_t lowest_later = vec_last(&history->checkpoints).lowest_depth;
    for (uint32_t i = history->checkpoints.count - 2; i > 0; i--) {
        // A step back over a call or loop that is still open will replay the era in which that began.
        bool borders_call =
            checkpoints[i].lowest_depth < lowest_later || ends_start_of_loop(history, i + 1, lowest_later);
        if (checkpoints[i].lowest_depth < lowest_later) lowest_later = checkpoints[i].lowest_depth;
        borders_call |=
            checkpoints[i - 1].lowest_depth < lowest_later || ends_start_of_loop(history, i, lowest_later);
        if (checkpoints[i].is_edit || i == history->current) continue;
        uint64_t time = checkpoints[i].time, distance = time < now ? now - time : time - now;
        double use = (double)(checkpoints[i + 1].time - checkpoints[i - 1].time) / (double)(distance + 1);
        if (borders_call) use *= WORTH_OF_A_CALLS_START;
        if (least == 0 || use < least_use) least = i, least_use = use;
    }
    return least;
}

static void forget_oldest(History *history) {
    remove_checkpoint(history, 0);
    input_log_forget_before(&history->recorder.log, history->checkpoints.items[0].cursor.questions);
}

// Goes well below the limits, as weighing every checkpoint is too slow to do each time.
static void thin_out(History *history) {
    VEC_EACH (checkpoint, &history->checkpoints) weigh(history, checkpoint);

    while (history->checkpoints.count > FEWEST_CHECKPOINTS) {
        bool is_heavy = history->checkpoint_bytes > history->most_checkpoint_bytes / 4 * 3;
        if (!is_heavy && history->checkpoints.count <= MAX_CHECKPOINTS / 4 * 3) return;
        uint32_t index = least_useful_checkpoint(history);
        if (index > 0)
            remove_checkpoint(history, index);
        else if (is_heavy && history->current > 0)
            forget_oldest(history);
        else
            return;
    }
}

static void enter_era(History *history, uint32_t index) {
    history->current = index;
    history->lowest_depth = machine_call_depth(history->machine);
}

static void add_checkpoint(History *history, bool is_edit) {
    uint32_t index = history->checkpoints.count ? history->current + 1 : 0;
    Checkpoint added = {.time = history_now(history), .cursor = history->recorder.cursor, .is_edit = is_edit};
    // What is known of an era holds for its second half, and the first has just been measured.
    added.lowest_depth = added.time < history->frontier ? history->checkpoints.items[index - 1].lowest_depth
                                                        : machine_call_depth(history->machine);
    if (index > 0 && !is_edit) history->checkpoints.items[index - 1].lowest_depth = history->lowest_depth;
    added.machine = machine_copy(history->machine);
    added.effort = machine_effort(added.machine);
    weigh(history, &added);
    if (index > 0) weigh(history, &history->checkpoints.items[index - 1]);
    history->interval = CHECKPOINT_STEPS + (uint64_t)added.bytes * STEPS_PER_BYTE_COPIED;
    if (history->interval > LONGEST_INTERVAL) history->interval = LONGEST_INTERVAL;

    vec_push(&history->checkpoints, added);
    Checkpoint *place = &history->checkpoints.items[index];
    memmove(place + 1, place, (history->checkpoints.count - 1 - index) * sizeof *place);
    *place = added;
    enter_era(history, index);

    if (history->checkpoints.count > MAX_CHECKPOINTS ||
        history->checkpoint_bytes > history->most_checkpoint_bytes)
        thin_out(history);
    while (history->recorder.log.bytes_held > MAX_RECORDED_BYTES && history->current > 0)
        forget_oldest(history);
}

static void restore(History *history, uint32_t index) {
    const Checkpoint *checkpoint = &history->checkpoints.items[index];
    machine_free(history->machine);
    history->machine = machine_copy(checkpoint->machine);
    history->recorder.cursor = checkpoint->cursor;
    enter_era(history, index);
    history->is_armed = false;
}

History *history_new(Machine *machine, const SourceMap *map, World world) {
    History *history = mem_zeroed(1, sizeof *history);
    history->machine = machine;
    history->map = map;
    history->recorder.world = world;
    history->most_checkpoint_bytes =
        machine_screen(machine) ? MAX_CHECKPOINT_BYTES_WITH_SCREEN : MAX_CHECKPOINT_BYTES;
    machine_set_host(machine, recorder_host(&history->recorder));
    add_checkpoint(history, false);
    return history;
}

void history_free(History *history) {
    if (!history) return;
    VEC_EACH (checkpoint, &history->checkpoints) machine_free(checkpoint->machine);
    vec_free(&history->checkpoints);
    machine_free(history->machine);
    recorder_free(&history->recorder);
    traps_free(&history->traps);
    free(history);
}

void history_record_edit(History *history) {
    uint64_t now = history_now(history);
    while (history->checkpoints.count > 0 && vec_last(&history->checkpoints).time >= now)
        remove_checkpoint(history, history->checkpoints.count - 1);
    history->frontier = now;
    input_log_forget_from(&history->recorder.log, history->recorder.cursor.questions);
    add_checkpoint(history, true);
    history->is_armed = false; // memory may have grown under a trap
}

Era history_era_before(const History *history, uint64_t time) {
    uint32_t index = checkpoint_at_or_before(history, time - 1);
    const Checkpoint *first = &history->checkpoints.items[index];
    bool is_closed = index + 1 < history->checkpoints.count && !first[1].is_edit;
    return (Era){first->time, first->lowest_depth, first->machine, is_closed ? first[1].machine : NULL};
}

// ---- Traps

static bool same_bytes(const void *a, const void *b, size_t size) {
    return size == 0 || memcmp(a, b, size) == 0;
}

static bool traps_equal(const Traps *a, const Traps *b) {
    return a->addresses.count == b->addresses.count && a->ranges.count == b->ranges.count &&
           same_bytes(a->addresses.items, b->addresses.items, a->addresses.count * sizeof(uint32_t)) &&
           same_bytes(a->ranges.items, b->ranges.items, a->ranges.count * sizeof(MachineRange));
}

void traps_copy(Traps *to, const Traps *from) {
    to->addresses.count = to->ranges.count = 0;
    VEC_EACH (address, &from->addresses) vec_push(&to->addresses, *address);
    VEC_EACH (range, &from->ranges) vec_push(&to->ranges, *range);
}

void traps_free(Traps *traps) {
    vec_free(&traps->addresses);
    vec_free(&traps->ranges);
}

static void give_traps(Machine *machine, const Traps *traps) {
    machine_set_breakpoints(machine, traps->addresses.items, traps->addresses.count);
    machine_set_watchpoints(machine, traps->ranges.items, traps->ranges.count);
}

void history_set_traps(History *history, const Traps *traps) {
    if (traps_equal(&history->traps, traps)) return;
    traps_copy(&history->traps, traps);
    if (history->is_armed) give_traps(history->machine, traps);
}

static void arm(History *history, bool is_armed) {
    if (history->is_armed != is_armed) give_traps(history->machine, is_armed ? &history->traps : &(Traps){0});
    history->is_armed = is_armed;
}

// ---- Running

static bool is_in_last_era(const History *history) {
    return history->current + 1 == history->checkpoints.count;
}

static uint64_t end_of_era(const History *history) {
    return is_in_last_era(history) ? history->frontier
                                   : history->checkpoints.items[history->current + 1].time;
}

static void keep_checkpoints(History *history, uint64_t now) {
    bool has_read_much = history->recorder.log.bytes_held > MAX_RECORDED_BYTES && now == history->frontier;
    const Checkpoint *latest = &history->checkpoints.items[history->current];
    if (!is_in_last_era(history) && now == end_of_era(history)) {
        uint32_t next = history->current + 1;
        (history->checkpoints.items[next].is_edit ? restore : enter_era)(history, next);
    } else if (now > latest->time &&
               (has_read_much || machine_effort(history->machine) - latest->effort >= history->interval)) {
        add_checkpoint(history, false);
    }
}

// A yield means nothing to a debugger, and a program may make one every few instructions.
static MachineStop run_through_yields(Machine *machine, uint64_t budget) {
    if (budget == 1) return machine_run(machine, 1);
    uint64_t end = machine_steps(machine) + budget, effort = machine_effort(machine);
    MachineStop stop = machine_run(machine, budget);
    while (stop == MACHINE_YIELDED && machine_effort(machine) - effort < budget)
        stop = machine_run(machine, end - machine_steps(machine));
    return stop;
}

static Stride advance(History *history, uint64_t budget, size_t floor) {
    Machine *machine = history->machine;
    Checkpoint *era = &history->checkpoints.items[history->current];
    uint64_t now = machine_steps(machine);
    bool is_replaying = history->recorder.is_replaying = now < history->frontier;
    if (is_replaying && budget > end_of_era(history) - now) budget = end_of_era(history) - now;
    if (floor < history->lowest_depth) floor = history->lowest_depth; // to learn of each new low

    machine_break_on_return(machine, floor);
    Stride stride = {.stop = run_through_yields(machine, budget)};
    if (stride.stop == MACHINE_WATCHPOINT) stride.written = machine_watched_store(machine);

    now = machine_steps(machine);
    if (!is_replaying) history->frontier = now;
    size_t depth = machine_call_depth(machine);
    if (depth < history->lowest_depth) history->lowest_depth = depth;
    if (depth < era->lowest_depth) era->lowest_depth = depth;
    if (stride.stop != MACHINE_FAULTED) keep_checkpoints(history, now);
    return stride;
}

Stride history_run(History *history, uint64_t budget, size_t floor) {
    arm(history, true);
    return advance(history, budget, floor);
}

// One seek is usually followed by others to just before it. A checkpoint at each half of the way that is left
// makes those short.
static void leave_checkpoint_on_the_way(History *history, uint64_t time) {
    const Checkpoint *latest = &history->checkpoints.items[history->current];
    uint64_t now = history_now(history);
    if (now < time && time - now <= now - latest->time &&
        machine_effort(history->machine) - latest->effort >= CHECKPOINT_STEPS)
        add_checkpoint(history, false);
}

bool history_seek(History *history, uint64_t time, uint64_t budget) {
    if (history_now(history) == time) return true;
    uint32_t nearest = checkpoint_at_or_before(history, time);
    if (nearest != history->current || history_now(history) > time) restore(history, nearest);
    uint64_t now = history_now(history);
    if (now >= time) return true;
    arm(history, false);
    MachineStop stop = advance(history, time - now < budget ? time - now : budget, 0).stop;
    if (stop != MACHINE_FAULTED) leave_checkpoint_on_the_way(history, time);
    return history_now(history) == time || stop == MACHINE_FAULTED || stop == MACHINE_HALTED;
}
