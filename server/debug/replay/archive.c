#include "server/debug/replay/archive.h"

// An entry's share of memory grows as the machines that it shared pages with are freed. Measuring all entries
// would hold up the run, so each new one has these many others measured again.
enum { ENTRIES_MEASURED_IN_TURN = 16 };

static void measure_entry(Archive *archive, ArchiveEntry *entry) {
    archive->bytes -= entry->bytes;
    entry->bytes = machine_bytes_held(entry->machine) + entry->buffers.length +
                   shared_bytes_held(entry->drawn_after.bits);
    archive->bytes += entry->bytes;
}

static void remove_entries(Archive *archive, uint32_t first, uint32_t end) {
    if (first == end) return;
    for (uint32_t i = first; i < end; i++) {
        ArchiveEntry *entry = &archive->entries.items[i];
        archive->bytes -= entry->bytes;
        machine_free(entry->machine);
        free((void *)entry->buffers.data);
        pixel_set_clear(&entry->drawn_after);
    }
    vec_splice_zeros(&archive->entries, first, end, 0);
}

// The one whose loss leaves the smallest gap. A gap at the start of the run counts half as much as one at its
// end. There must be three entries or more, as the first and the last stay.
static uint32_t least_useful_entry(const Archive *archive) {
    const ArchiveEntry *entries = archive->entries.items;
    uint64_t latest = vec_last(&archive->entries).effort, whole = latest - entries[0].effort;
    uint32_t least = 0;
    double least_use = 0;
    for (uint32_t i = 1; i + 1 < archive->entries.count; i++) {
        double use = (double)(entries[i + 1].effort - entries[i - 1].effort) /
                     (double)(whole + latest - entries[i].effort);
        if (least == 0 || use < least_use) least = i, least_use = use;
    }
    return least;
}

static void thin_out(Archive *archive) {
    while (archive->entries.count > 2 &&
           (archive->entries.count > MAX_ARCHIVE_ENTRIES || archive->bytes > MAX_ARCHIVE_BYTES)) {
        uint32_t index = least_useful_entry(archive);
        ArchiveEntry *entries = archive->entries.items;
        pixel_set_add_all(&entries[index - 1].drawn_after, &entries[index].drawn_after);
        remove_entries(archive, index, index + 1);
        measure_entry(archive, &archive->entries.items[index - 1]);
        measure_entry(archive, &archive->entries.items[index]);
    }
}

// The last entry may hold pixels already, of a future that was discarded. They stay, because the machine may
// have lost track of some that were drawn before that future began.
static void close_last_entry(Archive *archive, const PixelSet *drawn) {
    ArchiveEntry *last = &vec_last(&archive->entries);
    pixel_set_add_all(&last->drawn_after, drawn);
    // Many programs paint the same pixels in every frame.
    if (archive->entries.count > 1) pixel_set_share_if_equal(&last->drawn_after, &last[-1].drawn_after);
    measure_entry(archive, last);
}

// A huge screen takes long to pack, so it gets fewer entries.
static bool is_due(const Archive *archive, const Machine *machine) {
    enum { LEAST_EFFORT_PER_PIXEL = 32 };
    if (archive->entries.count == 0) return true;
    const MachineScreen *screen = machine_screen(machine);
    uint64_t effort = machine_effort(machine) - vec_last(&archive->entries).effort;
    return effort >= ARCHIVE_INTERVAL &&
           effort / LEAST_EFFORT_PER_PIXEL >= (uint64_t)screen->width * screen->height;
}

void archive_keep_up(Archive *archive, Machine *machine, InputPosition consumed) {
    if (!is_due(archive, machine)) return;
    PixelSet drawn = machine_take_drawn_pixels(machine);
    if (archive->entries.count > 0) close_last_entry(archive, &drawn);
    pixel_set_clear(&drawn);

    ArchiveEntry added = {machine_copy(machine), .time = machine_steps(machine),
                          .effort = machine_effort(machine), .consumed = consumed, .drawn_after = drawn};
    Buffer packed = {0};
    machine_pack_buffers(added.machine, &packed);
    added.buffers = (Text){mem_copy(packed.data, packed.length), packed.length}; // with no room to spare
    buffer_free(&packed);
    measure_entry(archive, &added);
    vec_push(&archive->entries, added);

    for (int i = 0; i < ENTRIES_MEASURED_IN_TURN; i++)
        measure_entry(archive, &archive->entries.items[archive->next_to_measure++ % archive->entries.count]);
    thin_out(archive);
}

static uint32_t count_before(const Archive *archive, uint64_t time) {
    return vec_search_first(entry, &archive->entries, entry->time >= time);
}

void archive_forget_before(Archive *archive, uint64_t first_kept) {
    remove_entries(archive, 0, count_before(archive, first_kept));
}

void archive_forget_from(Archive *archive, uint64_t first_forgotten) {
    remove_entries(archive, count_before(archive, first_forgotten), archive->entries.count);
}

void archive_free(Archive *archive) {
    archive_forget_from(archive, 0);
    vec_free(&archive->entries);
}

size_t archive_bytes_held(const Archive *archive) {
    enum { STACK_ROOM_BYTES = 64 * 1024 };
    return archive->bytes + (size_t)archive->entries.count * STACK_ROOM_BYTES;
}

const ArchiveEntry *archive_at_or_before(const Archive *archive, uint64_t time) {
    uint32_t count = count_before(archive, time + 1);
    return count > 0 ? &archive->entries.items[count - 1] : NULL;
}

const ArchiveEntry *archive_in_or_before_frame(const Archive *archive, uint64_t screen_frame) {
    uint32_t count =
        vec_search_first(entry, &archive->entries, machine_screen(entry->machine)->frame > screen_frame);
    return count > 0 ? &archive->entries.items[count - 1] : NULL;
}

Machine *archive_unpack(const ArchiveEntry *entry) {
    Machine *machine = machine_copy(entry->machine);
    machine_unpack_buffers(machine, entry->buffers);
    return machine;
}

uint64_t archive_skip_undrawn(const Archive *archive, uint64_t time, const PixelWatch *watch) {
    for (uint32_t count = count_before(archive, time); count > 0; count--) {
        const ArchiveEntry *entry = &archive->entries.items[count - 1];
        // What was drawn after the last entry is not known yet.
        bool may_draw = count == archive->entries.count ||
                        pixel_set_has(&entry->drawn_after, watch->point.x, watch->point.y);
        if (may_draw && machine_present_count(entry->machine) < watch->present_limit) break;
        time = entry->time;
    }
    return time;
}
