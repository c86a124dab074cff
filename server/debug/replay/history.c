#include "server/debug/replay/history.h"

#include <assert.h>

enum {
    FEWEST_CHECKPOINTS = 6,    // kept however large they are, so that a huge machine can still go back
    STEPS_PER_BYTE_COPIED = 4, // holds the cost of checkpoints to a few per cent of the run
    // How much more a checkpoint is worth keeping if a call or loop that is still open began next to it.
    OPEN_CALL_WEIGHT = 64,
    // A large memory is mostly shared with the checkpoint before, so its size overstates what a copy costs.
    LONGEST_INTERVAL = 16 * CHECKPOINT_STEPS,
};

typedef struct {
    Machine *machine;
    uint64_t time, effort;
    size_t bytes; // its share of memory, when last measured
    InputPosition consumed;
    size_t lowest_depth; // of calls, from here to the next checkpoint
    bool is_edit;        // cannot be reached by running from the one before
} Checkpoint;

struct History {
    Machine *machine;
    const SourceMap *map;
    RecordingHost recording;
    uint64_t furthest; // the latest time that has been reached
    uint64_t furthest_screen_frame, screen_frame_limit;

    VEC(Checkpoint) checkpoints; // in order of time, and never empty
    uint32_t current;            // the last one at or before the present
    size_t checkpoint_bytes;     // an estimate, made exact when it passes the limit
    uint64_t interval;           // of effort
    size_t lowest_depth;         // of calls, since the current checkpoint
    Archive archive;

    StopPoints stop_points;
    bool machine_has_stop_points; // otherwise it has none, as while seeking
};

uint64_t history_now(const History *history) {
    return machine_steps(history->machine);
}

uint64_t history_furthest(const History *history) {
    return history->furthest;
}

uint64_t history_start(const History *history) {
    return history->checkpoints.items[0].time;
}

Machine *history_machine(const History *history) {
    return history->machine;
}

// Makes the present the latest time of the run.
static void reach_furthest(History *history) {
    const MachineScreen *screen = machine_screen(history->machine);
    history->furthest = history_now(history);
    if (screen) history->furthest_screen_frame = screen->frame;
}

// ---- Checkpoints

static size_t most_checkpoint_bytes(const History *history) {
    if (!machine_screen(history->machine)) return MAX_CHECKPOINT_BYTES;
    size_t archived = archive_bytes_held(&history->archive);
    return archived < MAX_CHECKPOINT_BYTES_WITH_SCREEN - LEAST_CHECKPOINT_BYTES_WITH_SCREEN
               ? MAX_CHECKPOINT_BYTES_WITH_SCREEN - archived
               : LEAST_CHECKPOINT_BYTES_WITH_SCREEN;
}

static uint32_t checkpoint_at_or_before(const History *history, uint64_t time) {
    uint32_t later = vec_search_first(checkpoint, &history->checkpoints, checkpoint->time > time);
    return later > 0 ? later - 1 : 0;
}

// A checkpoint's share grows as the machines that it shared pages with write to them, or are freed.
static void measure_checkpoint(History *history, Checkpoint *checkpoint) {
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

uint32_t history_address_at_depth(const Machine *machine, size_t depth) {
    size_t calls = machine_call_depth(machine);
    assert(depth <= calls);
    return calls == depth ? machine_pc(machine) : machine_return_address(machine, calls - depth - 1) - 1;
}

// The word that the call frame at `depth` is running at a checkpoint; NULL if there is none.
static const MapEntry *word_at(const History *history, uint32_t index, size_t depth) {
    const Machine *machine = history->checkpoints.items[index].machine;
    if (machine_call_depth(machine) < depth) return NULL;
    return source_map_entry_at(history->map, history_address_at_depth(machine, depth));
}

// Whether a loop began in the segment that ends at `index`, in the call frame at `depth`, and still runs at
// the checkpoint `open_at`.
static bool ends_start_of_loop(const History *history, uint32_t index, size_t depth, uint32_t open_at) {
    const MapEntry *loop = word_at(history, index, depth);
    return loop && loop->kind == MAP_COMBINATOR && loop != word_at(history, index - 1, depth) &&
           loop == word_at(history, open_at, depth);
}

// The one whose loss leaves the smallest gap for its distance from the present; 0 if all are needed.
static uint32_t least_useful_checkpoint(const History *history) {
    const Checkpoint *checkpoints = history->checkpoints.items;
    uint64_t now = history_now(history);
    uint32_t least = 0;
    double least_use = 0;
    size_t lowest_later = vec_last(&history->checkpoints).lowest_depth;
    // A call that has only just returned counts as open too, since that is when one steps back over it.
    uint64_t end = vec_last(&history->checkpoints).time;
    uint32_t open_at = history->checkpoints.count - 1;
    uint32_t recent = checkpoint_at_or_before(history, end > LONGEST_INTERVAL ? end - LONGEST_INTERVAL : 0);
    for (uint32_t i = history->checkpoints.count - 2; i > 0; i--) {
        if (i + 1 == recent) open_at = recent, lowest_later = checkpoints[recent].lowest_depth;
        // A step back over a call or loop that is still open will replay the segment in which that began.
        bool borders_call = checkpoints[i].lowest_depth < lowest_later ||
                            ends_start_of_loop(history, i + 1, lowest_later, open_at);
        if (checkpoints[i].lowest_depth < lowest_later) lowest_later = checkpoints[i].lowest_depth;
        borders_call |= checkpoints[i - 1].lowest_depth < lowest_later ||
                        ends_start_of_loop(history, i, lowest_later, open_at);
        if (checkpoints[i].is_edit || i == history->current) continue;
        uint64_t time = checkpoints[i].time, distance = time < now ? now - time : time - now;
        double use = (double)(checkpoints[i + 1].time - checkpoints[i - 1].time) / (double)(distance + 1);
        if (borders_call) use *= OPEN_CALL_WEIGHT;
        if (least == 0 || use < least_use) least = i, least_use = use;
    }
    return least;
}

static void forget_oldest(History *history) {
    remove_checkpoint(history, 0);
    input_log_forget_before(&history->recording.log, history->checkpoints.items[0].consumed.questions);
    archive_forget_before(&history->archive, history_start(history));
}

// Goes well below the limits, as measuring every checkpoint is too slow to do each time.
static void thin_out(History *history) {
    VEC_EACH (checkpoint, &history->checkpoints) measure_checkpoint(history, checkpoint);

    while (history->checkpoints.count > FEWEST_CHECKPOINTS) {
        bool is_too_large = history->checkpoint_bytes > most_checkpoint_bytes(history) / 4 * 3;
        if (!is_too_large && history->checkpoints.count <= MAX_CHECKPOINTS / 4 * 3) return;
        uint32_t index = least_useful_checkpoint(history);
        if (index > 0)
            remove_checkpoint(history, index);
        else if (is_too_large && history->current > 0)
            forget_oldest(history);
        else
            return;
    }
}

static void enter_segment(History *history, uint32_t index) {
    history->current = index;
    history->lowest_depth = machine_call_depth(history->machine);
}

static void add_checkpoint(History *history, bool is_edit) {
    uint32_t index = history->checkpoints.count ? history->current + 1 : 0;
    Checkpoint added = {
        .time = history_now(history), .consumed = history->recording.consumed, .is_edit = is_edit};
    // In a replay, the new checkpoint splits a segment. The lowest depth of the whole is still a safe bound
    // for the second part, and that of the first has just been measured.
    added.lowest_depth = added.time < history->furthest ? history->checkpoints.items[index - 1].lowest_depth
                                                        : machine_call_depth(history->machine);
    if (index > 0 && !is_edit) history->checkpoints.items[index - 1].lowest_depth = history->lowest_depth;
    added.machine = machine_copy(history->machine);
    added.effort = machine_effort(added.machine);
    measure_checkpoint(history, &added);
    // A checkpoint costs little to make. The cost comes afterwards, as the machine copies each shared page
    // that it writes to. The checkpoint before now holds such pages alone, so its size is the better guide.
    size_t copied_bytes = added.bytes;
    if (index > 0) {
        Checkpoint *previous = &history->checkpoints.items[index - 1];
        measure_checkpoint(history, previous);
        if (previous->bytes > copied_bytes) copied_bytes = previous->bytes;
    }
    history->interval = CHECKPOINT_STEPS + (uint64_t)copied_bytes * STEPS_PER_BYTE_COPIED;
    if (history->interval > LONGEST_INTERVAL) history->interval = LONGEST_INTERVAL;

    vec_push(&history->checkpoints, added);
    Checkpoint *place = &history->checkpoints.items[index];
    memmove(place + 1, place, (history->checkpoints.count - 1 - index) * sizeof *place);
    *place = added;
    enter_segment(history, index);

    if (history->checkpoints.count > MAX_CHECKPOINTS ||
        history->checkpoint_bytes > most_checkpoint_bytes(history))
        thin_out(history);
    while (history->recording.log.bytes_held > MAX_RECORDED_BYTES && history->current > 0)
        forget_oldest(history);
}

static void restore(History *history, uint32_t index) {
    const Checkpoint *checkpoint = &history->checkpoints.items[index];
    machine_free(history->machine);
    history->machine = machine_copy(checkpoint->machine);
    history->recording.consumed = checkpoint->consumed;
    enter_segment(history, index);
    history->machine_has_stop_points = false;
}

// The archive's entry that is nearer to `time` than any checkpoint before that, or NULL. No edit lies between
// it and `time`, since each edit is a checkpoint.
static const ArchiveEntry *nearer_entry(const History *history, uint64_t time) {
    const ArchiveEntry *entry = archive_at_or_before(&history->archive, time);
    uint64_t nearest = history->checkpoints.items[checkpoint_at_or_before(history, time)].time;
    return entry && entry->time > nearest ? entry : NULL;
}

static void restore_from_archive(History *history, const ArchiveEntry *entry) {
    machine_free(history->machine);
    history->machine = archive_unpack(entry);
    history->recording.consumed = entry->consumed;
    history->machine_has_stop_points = false;
    // The new checkpoint splits a segment whose first part has not been replayed, so that keeps its bound.
    history->current = checkpoint_at_or_before(history, entry->time);
    history->lowest_depth = history->checkpoints.items[history->current].lowest_depth;
    add_checkpoint(history, false);
}

// Goes to the latest moment at or before `time` that needs no replay, which may be the present.
static void jump_towards(History *history, uint64_t time) {
    uint64_t now = history_now(history);
    uint32_t nearest = checkpoint_at_or_before(history, time);
    const ArchiveEntry *entry = nearer_entry(history, time);
    if (entry && (now < entry->time || now > time))
        restore_from_archive(history, entry);
    else if (nearest != history->current || now > time)
        restore(history, nearest);
}

History *history_new(Machine *machine, const SourceMap *map, ProgramIo io) {
    History *history = mem_zeroed(1, sizeof *history);
    history->machine = machine;
    history->map = map;
    history->recording.io = io;
    history->screen_frame_limit = NO_FRAME_LIMIT;
    if (machine_screen(machine)) machine_track_drawing(machine);
    reach_furthest(history);
    machine_set_host(machine, recording_host_callbacks(&history->recording));
    add_checkpoint(history, false);
    return history;
}

void history_free(History *history) {
    if (!history) return;
    VEC_EACH (checkpoint, &history->checkpoints) machine_free(checkpoint->machine);
    vec_free(&history->checkpoints);
    archive_free(&history->archive);
    machine_free(history->machine);
    recording_host_free(&history->recording);
    stop_points_free(&history->stop_points);
    free(history);
}

// Discards the future, and the checkpoints from `time` on.
static void forget_from(History *history, uint64_t time) {
    while (history->checkpoints.count > 0 && vec_last(&history->checkpoints).time >= time)
        remove_checkpoint(history, history->checkpoints.count - 1);
    archive_forget_from(&history->archive, time);
    input_log_forget_from(&history->recording.log, history->recording.consumed.questions);
    reach_furthest(history);
}

void history_forget_future(History *history) {
    forget_from(history, history_now(history) + 1);
}

void history_record_edit(History *history) {
    forget_from(history, history_now(history));
    add_checkpoint(history, true);
    history->machine_has_stop_points = false; // memory may have grown under a stop point
}

HistorySegment history_segment_before(const History *history, uint64_t time) {
    uint32_t index = checkpoint_at_or_before(history, time - 1);
    const Checkpoint *first = &history->checkpoints.items[index];
    bool is_closed = index + 1 < history->checkpoints.count && !first[1].is_edit;
    return (HistorySegment){first->time, first->lowest_depth, first->machine,
                            is_closed ? first[1].machine : NULL};
}

// ---- Traps

static bool same_bytes(const void *a, const void *b, size_t size) {
    return size == 0 || memcmp(a, b, size) == 0;
}

static bool stop_points_equal(const StopPoints *a, const StopPoints *b) {
    return a->addresses.count == b->addresses.count && a->ranges.count == b->ranges.count &&
           same_bytes(a->addresses.items, b->addresses.items, a->addresses.count * sizeof(uint32_t)) &&
           same_bytes(a->ranges.items, b->ranges.items, a->ranges.count * sizeof(MachineRange));
}

void stop_points_copy(StopPoints *to, const StopPoints *from) {
    to->addresses.count = to->ranges.count = 0;
    VEC_EACH (address, &from->addresses) vec_push(&to->addresses, *address);
    VEC_EACH (range, &from->ranges) vec_push(&to->ranges, *range);
}

void stop_points_free(StopPoints *stop_points) {
    vec_free(&stop_points->addresses);
    vec_free(&stop_points->ranges);
}

static void give_stop_points(Machine *machine, const StopPoints *stop_points) {
    machine_set_breakpoints(machine, stop_points->addresses.items, stop_points->addresses.count);
    machine_set_watchpoints(machine, stop_points->ranges.items, stop_points->ranges.count);
}

void history_set_stop_points(History *history, const StopPoints *stop_points) {
    if (stop_points_equal(&history->stop_points, stop_points)) return;
    stop_points_copy(&history->stop_points, stop_points);
    if (history->machine_has_stop_points) give_stop_points(history->machine, stop_points);
}

static void use_stop_points(History *history, bool wanted) {
    if (history->machine_has_stop_points != wanted)
        give_stop_points(history->machine, wanted ? &history->stop_points : &(StopPoints){0});
    history->machine_has_stop_points = wanted;
}

// ---- Running

static bool is_in_last_segment(const History *history) {
    return history->current + 1 == history->checkpoints.count;
}

static uint64_t end_of_segment(const History *history) {
    return is_in_last_segment(history) ? history->furthest
                                       : history->checkpoints.items[history->current + 1].time;
}

// A game that is played runs a frame at a time, and then waits. Some of that time goes into more checkpoints,
// so that a pause, which goes back to the last yield, replays little.
static uint64_t checkpoint_interval(const History *history) {
    const MachineScreen *screen = machine_screen(history->machine);
    return screen && screen->frame > history->screen_frame_limit ? CHECKPOINT_STEPS : history->interval;
}

static void keep_checkpoints(History *history, uint64_t now) {
    bool has_read_much = history->recording.log.bytes_held > MAX_RECORDED_BYTES && now == history->furthest;
    const Checkpoint *latest = &history->checkpoints.items[history->current];
    if (!is_in_last_segment(history) && now == end_of_segment(history)) {
        uint32_t next = history->current + 1;
        (history->checkpoints.items[next].is_edit ? restore : enter_segment)(history, next);
    } else if (now > latest->time && (has_read_much || machine_effort(history->machine) - latest->effort >=
                                                           checkpoint_interval(history))) {
        add_checkpoint(history, false);
    }
}

// Most yields mean nothing to a debugger, and a program may make one every few instructions.
static MachineStop run_through_yields(const History *history, uint64_t budget) {
    Machine *machine = history->machine;
    if (budget == 1) return machine_run(machine, 1);
    const MachineScreen *screen = machine_screen(machine);
    bool was_open = screen && screen->is_open;
    uint64_t end = machine_steps(machine) + budget, effort = machine_effort(machine);
    MachineStop stop = machine_run(machine, budget);
    while (stop == MACHINE_YIELDED && machine_effort(machine) - effort < budget) {
        if (screen && (screen->frame > history->screen_frame_limit || screen->is_open != was_open)) break;
        stop = machine_run(machine, end - machine_steps(machine));
    }
    return stop;
}

static void keep_archive(History *history) {
    const MachineScreen *screen = machine_screen(history->machine);
    if (screen && screen->is_open)
        archive_keep_up(&history->archive, history->machine, history->recording.consumed);
}

static RunResult advance(History *history, uint64_t budget, size_t return_depth) {
    Machine *machine = history->machine;
    Checkpoint *segment = &history->checkpoints.items[history->current];
    uint64_t now = machine_steps(machine);
    bool is_replaying = history->recording.is_replaying = now < history->furthest;
    if (is_replaying && budget > end_of_segment(history) - now) budget = end_of_segment(history) - now;
    if (return_depth < history->lowest_depth)
        return_depth = history->lowest_depth; // so that the segment's lowest depth is seen

    machine_break_on_return(machine, return_depth);
    RunResult result = {.stop = run_through_yields(history, budget)};
    if (result.stop == MACHINE_WATCHPOINT) result.written = machine_watched_store(machine);

    now = machine_steps(machine);
    if (!is_replaying) reach_furthest(history);
    size_t depth = machine_call_depth(machine);
    if (depth < history->lowest_depth) history->lowest_depth = depth;
    if (depth < segment->lowest_depth) segment->lowest_depth = depth;
    if (result.stop == MACHINE_FAULTED) return result;
    if (!is_replaying) keep_archive(history);
    keep_checkpoints(history, now);
    return result;
}

RunResult history_run(History *history, uint64_t budget, size_t return_depth) {
    use_stop_points(history, true);
    return advance(history, budget, return_depth);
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
    jump_towards(history, time);
    uint64_t now = history_now(history);
    if (now >= time) return true;
    use_stop_points(history, false);
    MachineStop stop = advance(history, time - now < budget ? time - now : budget, 0).stop;
    if (stop != MACHINE_FAULTED) leave_checkpoint_on_the_way(history, time);
    return history_now(history) == time || stop == MACHINE_FAULTED || stop == MACHINE_HALTED;
}

// ---- Screen frames

static uint64_t screen_frame_of(const Machine *machine) {
    return machine_screen(machine)->frame;
}

Timeline history_timeline(const History *history) {
    return (Timeline){screen_frame_of(history->machine),
                      screen_frame_of(history->checkpoints.items[0].machine), history->furthest_screen_frame};
}

const InputLog *history_log(const History *history) {
    return &history->recording.log;
}

const Archive *history_archive(const History *history) {
    return &history->archive;
}

void history_set_frame_limit(History *history, uint64_t screen_frame) {
    history->screen_frame_limit = screen_frame;
}

void history_jump_towards_frame(History *history, uint64_t screen_frame) {
    uint32_t later = vec_search_first(checkpoint, &history->checkpoints,
                                      screen_frame_of(checkpoint->machine) > screen_frame);
    uint64_t time = history->checkpoints.items[later - 1].time;
    const ArchiveEntry *entry = archive_in_or_before_frame(&history->archive, screen_frame);
    if (entry && entry->time > time) time = entry->time;
    if (history_now(history) < time || screen_frame_of(history->machine) > screen_frame)
        jump_towards(history, time);
}

// A yield reaches nothing outside, so it may run twice.
void history_forget_last_yield(History *history) {
    const Checkpoint *last = &vec_last(&history->checkpoints);
    bool is_edited_after = last->is_edit && last->time == history->furthest;
    if (history->furthest == history_now(history) + 1 && !is_edited_after) history_forget_future(history);
}

void history_begin_side_replay(const History *history, uint64_t end, SideReplay *replay) {
    const Checkpoint *checkpoint = &history->checkpoints.items[checkpoint_at_or_before(history, end - 1)];
    const ArchiveEntry *entry = nearer_entry(history, end - 1);
    replay->machine = entry ? archive_unpack(entry) : machine_copy(checkpoint->machine);
    replay->recording = history->recording;
    replay->recording.consumed = entry ? entry->consumed : checkpoint->consumed;
    replay->recording.is_replaying = true;
    machine_set_host(replay->machine, recording_host_callbacks(&replay->recording));
}
