#include "vm/cli/profile.h"

#include <inttypes.h>

#include "base/name_table.h"
#include "base/report.h"

// Without a map there is a row for each instruction, and only the hottest are of use.
enum { MAX_INSTRUCTION_ROWS = 20 };

typedef struct {
    uint64_t steps;
    uint32_t address; // the first that it counts
    const char *name; // NULL for a single instruction
} ProfileRow;

typedef VEC(ProfileRow) ProfileRows;

// An image may be a small part of a large address space, so counters are made a page at a time.
enum { ADDRESSES_IN_PAGE = 4096 };

struct Profile {
    size_t page_count;
    uint64_t *pages[]; // steps by address; NULL until reached
};

Profile *profile_new(const Machine *machine) {
    uint64_t addresses = machine_memory_size(machine, MACHINE_CODE_SPACE) / machine_type(machine)->unit_bytes;
    size_t page_count = addresses / ADDRESSES_IN_PAGE + 1;
    Profile *profile = mem_zeroed(1, sizeof *profile + page_count * sizeof *profile->pages);
    profile->page_count = page_count;
    return profile;
}

void profile_free(Profile *profile) {
    for (size_t i = 0; i < profile->page_count; i++) free(profile->pages[i]);
    free(profile);
}

MachineStop profile_run(Profile *profile, Machine *machine, uint64_t budget) {
    MachineStop stop = MACHINE_BUDGET_SPENT;
    for (; budget > 0 && stop == MACHINE_BUDGET_SPENT; budget--) {
        uint32_t pc = machine_pc(machine);
        stop = machine_step(machine);
        if (stop == MACHINE_FAULTED) break;
        uint64_t **page = &profile->pages[pc / ADDRESSES_IN_PAGE];
        if (!*page) *page = mem_zeroed(ADDRESSES_IN_PAGE, sizeof **page);
        (*page)[pc % ADDRESSES_IN_PAGE]++;
    }
    return stop;
}

static int hottest_first(const void *left, const void *right) {
    const ProfileRow *a = left, *b = right;
    if (a->steps != b->steps) return a->steps > b->steps ? -1 : 1;
    return a->address < b->address ? -1 : a->address > b->address;
}

static ProfileRows gather(const Profile *profile, const SourceMap *map) {
    ProfileRows rows = {0};
    NameTable names = {.exact_case = true};
    size_t count = profile->page_count * ADDRESSES_IN_PAGE;
    for (uint32_t address = 0; address < count; address++) {
        const uint64_t *page = profile->pages[address / ADDRESSES_IN_PAGE];
        if (!page) address += ADDRESSES_IN_PAGE - 1;
        ProfileRow row = {page ? page[address % ADDRESSES_IN_PAGE] : 0, address, NULL};
        if (row.steps == 0) continue;
        uint32_t number = rows.count;
        if (map) {
            row.name = source_map_name_at(map, address);
            if (!row.name) row.name = "<unnamed>";
            number = name_table_add(&names, text_of(row.name));
        }
        if (number < rows.count)
            rows.items[number].steps += row.steps;
        else
            vec_push(&rows, row);
    }
    name_table_free(&names);
    vec_sort(&rows, hottest_first);
    return rows;
}

void profile_render(const Profile *profile, const Machine *machine, const SourceMap *map, Buffer *out) {
    ProfileRows rows = gather(profile, map);
    uint64_t total = machine_steps(machine);
    buffer_printf(out, "\n=== Profile ===\n%14s %7s  %s\n", "Steps", "Share", map ? "Word" : "Instruction");
    for (uint32_t i = 0; i < rows.count && (map || i < MAX_INSTRUCTION_ROWS); i++) {
        const ProfileRow *row = &rows.items[i];
        MachineInstruction instruction;
        buffer_printf(out, "%14" PRIu64 " %6.1f%%  ", row->steps, 100.0 * (double)row->steps / (double)total);
        if (row->name)
            report_add_printable(out, text_of(row->name));
        else if (machine_disassemble(machine, row->address, &instruction))
            buffer_printf(out, "%" PRIu32 ": %s", row->address, instruction.text);
        buffer_add_char(out, '\n');
    }
    buffer_printf(out, "%14" PRIu64 " steps in all\n", total);
    if (!map)
        buffer_add_string(out, "For steps by word, run a source, or an image that has a map (luxc -g).\n");
    vec_free(&rows);
}
