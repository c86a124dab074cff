// A name in the Locals scope has the value that the program gets when it reads that name.
#include <criterion/criterion.h>

#include "server/debug/inspect/locals.h"
#include "tests/debug/rig.h"

enum { PROGRAMS = 100, MOST_STEPS = 1500 };

typedef struct {
    unsigned checked, lost;
} Reads;

static Text next_word(const Rig *rig, const MapEntry *entry) {
    return (Text){rig->target->sources.items[entry->span.file].text.data + entry->span.byte_offset,
                  entry->span.byte_length};
}

// The compiler does not count numbered frames, so under one a name reads another slot than its own.
static bool has_numbered_frame(const SourceMap *map, const MapEntry *entry) {
    for (uint32_t frame = entry->locals; frame != MAP_NONE; frame = map->locals[frame].parent)
        if (!map->locals[frame].is_named) return true;
    return false;
}

static void check_step(Rig *rig, Reads *reads) {
    const Machine *machine = debugger_machine(rig->debugger);
    const MapEntry *entry = source_map_stop_at(rig->target->map, machine_pc(machine));
    Locals locals = locals_of(rig->target, machine, NULL);
    Text word = next_word(rig, entry);
    const Local *local = has_numbered_frame(rig->target->map, entry) ? NULL : locals_lookup(&locals, word);
    reads->lost += !locals_lookup(&locals, word) && locals_have_lost(&locals, word);
    if (local) {
        int64_t shown = cell_read(machine, locals_cell(&locals, local));
        PlainRun *plain = plain_new(rig);
        plain_run_to(plain, rig_now(rig) + 2); // PUSH and LOCALGET
        size_t depth = machine_stack_depth(plain->machine, MACHINE_DATA_STACK);
        cr_assert_eq(machine_stack_value(plain->machine, MACHINE_DATA_STACK, depth - 1), shown,
                     "`%.*s` on line %u of\n%s", TEXT_ARG(word), entry->span.line, rig->label);
        plain_free(plain);
        reads->checked++;
    }
    locals_free(&locals);
    rig_move(rig, MOVE_INTO, BY_WORD);
}

static Reads check_programs(RandomOptions options) {
    Reads reads = {0};
    for (uint64_t seed = 1; seed <= PROGRAMS; seed++) {
        Rig *rig = rig_from_random(seed, options);
        const Debugger *debugger = rig->debugger;
        for (int i = 0;
             i < MOST_STEPS && debugger->state == DEBUGGER_STOPPED && debugger->reason != STOP_ON_FAULT; i++)
            check_step(rig, &reads);
        rig_free(rig);
    }
    return reads;
}

Test(locals, a_tidy_program_has_every_name) {
    Reads reads = check_programs((RandomOptions){.modules = true, .library = true});
    cr_expect_gt(reads.checked, 400);
    cr_expect_eq(reads.lost, 0);
}

Test(locals, a_program_that_miscounts_has_no_wrong_name) {
    Reads reads = check_programs((RandomOptions){.quirks = true});
    cr_expect_gt(reads.checked, 400);
}
