#include "server/debug/replay/pixel_search.h"

enum { CELL_BYTES = 4 };

typedef enum { FIND_DRAWING, FIND_TAG_STORE, FIND_FRONT_BUFFER_STORE } PixelSearchStage;

// An instruction that the stage looks for.
typedef struct {
    bool exists;
    uint64_t time;
    uint32_t tag_cell; // of a drawing: what the cell with its tag held
} PixelFind;

struct PixelSearch {
    const History *history;
    ScreenBuffer buffer;
    PixelSearchStage stage;
    PixelWatch watch;
    uint32_t cell_address; // whose store is looked for
    PixelOrigin fallback;  // if this stage finds nothing

    // The stretch that is being replayed, if `replay` has a machine. All after `end` has been searched.
    SideReplay replay;
    uint64_t start, end;
    PixelFind latest;

    // An edit is not replayed. It shows as a value that differs between the end of one stretch and the start
    // of the next.
    uint32_t value_at_start, value_after_end;
    bool knows_value_after_end;
};

bool pixel_has_origin(const Machine *machine, ScreenBuffer buffer, ScreenPoint point) {
    return machine_has_drawn(machine, buffer, point) || machine_read_pixel(machine, buffer, point) != 0;
}

static uint32_t read_cell(const Machine *machine, uint32_t address) {
    uint32_t cell = 0;
    machine_read_memory(machine, MACHINE_CODE_SPACE, address, (uint8_t *)&cell, sizeof cell);
    return cell;
}

// A command may lie at any address, but stores are aligned. A tag's value is all in its last byte.
static uint32_t cell_of_tag(uint32_t tag_address) {
    return (tag_address + CELL_BYTES - 1) / CELL_BYTES * CELL_BYTES;
}

static uint32_t watched_value(const PixelSearch *search, const Machine *machine) {
    return search->stage == FIND_DRAWING ? machine_read_pixel(machine, BACK_BUFFER, search->watch.point)
                                         : read_cell(machine, search->cell_address);
}

// ---- Stages

static void begin_stage(PixelSearch *search, PixelSearchStage stage, uint64_t end, uint32_t value) {
    search->stage = stage;
    search->end = end;
    search->value_after_end = value;
    search->knows_value_after_end = true;
}

static void find_front_buffer_store(PixelSearch *search) {
    const Machine *present = history_machine(search->history);
    ScreenPoint point = search->watch.point;
    search->cell_address = FRONT_BUFFER_ADDRESS +
                           FRONT_BUFFER_PIXEL_BYTES * (point.y * machine_screen(present)->width + point.x);
    begin_stage(search, FIND_FRONT_BUFFER_STORE, machine_steps(present),
                read_cell(present, search->cell_address));
}

// Goes on to the stage that follows the drawing. False if none does, and the fallback is the origin.
static bool follow_drawing(PixelSearch *search) {
    const Machine *present = history_machine(search->history);
    if (search->watch.colour != machine_read_pixel(present, search->buffer, search->watch.point)) {
        find_front_buffer_store(search);
        return true;
    }
    search->fallback = (PixelOrigin){ORIGIN_DRAWING_CALL, search->latest.time};
    uint32_t tag = search->watch.tag_address;
    bool is_in_image = tag >= machine_image_start(present) && tag < machine_image_end(present);
    if (tag == NO_TAG_ADDRESS || is_in_image) return false;
    search->cell_address = cell_of_tag(tag);
    begin_stage(search, FIND_TAG_STORE, search->latest.time, search->latest.tag_cell);
    return true;
}

PixelSearch *pixel_search_new(const History *history, ScreenBuffer buffer, ScreenPoint point) {
    const Machine *present = history_machine(history);
    PixelSearch *search = mem_zeroed(1, sizeof *search);
    search->history = history;
    search->buffer = buffer;
    search->watch.point = point;
    search->watch.present_limit = buffer == FRONT_BUFFER ? machine_present_count(present) : UINT64_MAX;
    search->fallback = (PixelOrigin){ORIGIN_FORGOTTEN, history_now(history)};
    if (machine_has_drawn(present, buffer, point))
        begin_stage(search, FIND_DRAWING, history_now(history), watched_value(search, present));
    else
        find_front_buffer_store(search);
    return search;
}

void pixel_search_free(PixelSearch *search) {
    if (search) machine_free(search->replay.machine);
    free(search);
}

// ---- Stretches

// False if all of the past has been searched.
static bool open_stretch(PixelSearch *search) {
    if (search->stage == FIND_DRAWING) {
        uint64_t end = archive_skip_undrawn(history_archive(search->history), search->end, &search->watch);
        search->knows_value_after_end &= end == search->end;
        search->end = end;
    }
    if (search->end <= history_start(search->history)) return false;
    history_begin_side_replay(search->history, search->end, &search->replay);
    Machine *machine = search->replay.machine;
    search->start = machine_steps(machine);
    search->value_at_start = watched_value(search, machine);
    search->latest.exists = false;
    if (search->stage == FIND_DRAWING)
        machine_watch_pixel(machine, &search->watch);
    else
        machine_set_watchpoints(machine, &(MachineRange){search->cell_address, CELL_BYTES}, 1);
    return true;
}

// True at the end of the stretch.
static bool replay_stretch(PixelSearch *search, uint64_t budget) {
    Machine *machine = search->replay.machine;
    for (uint64_t effort = machine_effort(machine); machine_effort(machine) - effort < budget;) {
        uint64_t left = search->end - machine_steps(machine);
        if (left == 0) return true;
        MachineStop stop = machine_run(machine, left < budget ? left : budget);
        if (stop == MACHINE_FAULTED || stop == MACHINE_HALTED) return true;
        if (stop != MACHINE_WATCHPOINT && !search->watch.was_drawn) continue;
        search->watch.was_drawn = false;
        search->latest = (PixelFind){true, machine_steps(machine) - 1,
                                     read_cell(machine, cell_of_tag(search->watch.tag_address))};
    }
    return false;
}

static bool ends_with_edit(const PixelSearch *search) {
    const Machine *machine = search->replay.machine;
    if (search->stage == FIND_DRAWING && machine_present_count(machine) >= search->watch.present_limit)
        return false;
    return search->knows_value_after_end && watched_value(search, machine) != search->value_after_end;
}

bool pixel_search_work(PixelSearch *search, uint64_t budget, PixelOrigin *origin) {
    if (!search->replay.machine && !open_stretch(search)) {
        *origin = search->fallback;
        return true;
    }
    if (!replay_stretch(search, budget)) return false;
    bool was_edited = ends_with_edit(search);
    machine_free(search->replay.machine);
    search->replay.machine = NULL;

    if (was_edited) {
        *origin = (PixelOrigin){ORIGIN_EDIT, search->end};
    } else if (!search->latest.exists) {
        begin_stage(search, search->stage, search->start, search->value_at_start);
        return false;
    } else if (search->stage == FIND_DRAWING) {
        if (follow_drawing(search)) return false;
        *origin = search->fallback;
    } else {
        PixelOriginKind kind = search->stage == FIND_TAG_STORE ? ORIGIN_TAG_STORE : ORIGIN_FRONT_BUFFER_STORE;
        *origin = (PixelOrigin){kind, search->latest.time};
    }
    return true;
}
