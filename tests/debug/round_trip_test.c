// N steps forward and N back restore the exact state, and each state on the way.
#include <criterion/criterion.h>

#include "tests/debug/rig.h"
#include "tests/generator/generator.h"
#include "tests/support/random.h"

enum { PROGRAMS = 200, TRIPS = 10, MOST_STEPS = 12, LEAST_STEPS_IN_ALL = 3000 };

static size_t depth_of(const Rig *rig) {
    return machine_call_depth(debugger_machine(rig->debugger));
}

// A step that leaves a word is no round trip, as the step back goes over that whole word. So the trip is
// given up there. Returns the number of steps that were undone.
static uint32_t make_trip(Rig *rig, uint32_t steps, Granularity granularity) {
    VEC(Machine *) states = {0};
    while (states.count < steps && rig->debugger->state == DEBUGGER_STOPPED) {
        size_t depth = depth_of(rig);
        vec_push(&states, machine_copy(debugger_machine(rig->debugger)));
        rig_move(rig, MOVE_OVER, granularity);
        if (rig->debugger->state == DEBUGGER_ENDED || depth_of(rig) < depth) {
            while (states.count > 0) machine_free(vec_pop(&states));
            break;
        }
    }
    uint32_t undone = states.count;
    size_t printed = rig->output.length;
    while (states.count > 0) {
        rig_move(rig, MOVE_BACK, granularity);
        cr_assert(machines_are_equal(debugger_machine(rig->debugger), vec_last(&states)),
                  "step %u of %u, granularity %d, in\n%s", states.count, undone, granularity, rig->label);
        machine_free(vec_pop(&states));
    }
    cr_assert_eq(rig->output.length, printed);
    vec_free(&states);
    return undone;
}

static void make_trips(Granularity granularity) {
    uint32_t undone = 0;
    for (uint64_t seed = 1; seed <= PROGRAMS; seed++) {
        Random random = {seed};
        Generated *program = generate_program(seed, (GeneratorOptions){.modules = true, .untidy = true});
        Rig *rig = rig_from_text("main.lux", program->text);
        cr_assert_not_null(rig);
        for (int trip = 0; trip < TRIPS && rig->debugger->state == DEBUGGER_STOPPED; trip++) {
            undone += make_trip(rig, 1 + random_below(&random, granularity == BY_LINE ? 3 : MOST_STEPS),
                                granularity);
            for (uint32_t i = random_below(&random, 8); i > 0 && rig->debugger->state == DEBUGGER_STOPPED;
                 i--)
                rig_move(rig, MOVE_INTO, granularity);
            // A step by line that returns ends within a line, and a step back goes to a line's start.
            if (granularity == BY_LINE && rig->debugger->state == DEBUGGER_STOPPED)
                rig_move(rig, MOVE_BACK, BY_LINE);
        }
        rig_free(rig);
        generated_free(program);
    }
    cr_expect_gt(undone, granularity == BY_LINE ? LEAST_STEPS_IN_ALL / 10 : LEAST_STEPS_IN_ALL);
}

Test(round_trip, by_word) {
    make_trips(BY_WORD);
}

Test(round_trip, by_line) {
    make_trips(BY_LINE);
}

Test(round_trip, by_instruction) {
    make_trips(BY_INSTRUCTION);
}
