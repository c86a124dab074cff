// N steps forward and N back restore the exact state, and each state on the way.
#include <criterion/criterion.h>

#include "tests/debug/rig.h"
#include "tests/generator/generator.h"
#include "tests/support/random.h"

enum { PROGRAMS_300K = 200, PROGRAMS_CURRENT = 80, TRIPS = 10, MOST_STEPS = 12, LEAST_STEPS_A_PROGRAM = 15 };

typedef struct {
    size_t calls, frames; // the frames include those that tail calls have replaced
} Depth;

static Depth depth_of(const Rig *rig) {
    CallFrames frames = debugger_call_frames(rig->debugger);
    free(frames.items);
    return (Depth){machine_call_depth(debugger_machine(rig->debugger)), frames.count};
}

static bool has_left_word(const Rig *rig, Depth before) {
    Depth now = depth_of(rig);
    return now.calls < before.calls || now.frames < before.frames;
}

// A step that leaves a word is no round trip, as the step back goes over that whole word. So the trip is
// given up there. Returns the number of steps that were undone.
static uint32_t make_trip(Rig *rig, uint32_t steps, Granularity granularity) {
    VEC(Machine *) states = {0};
    while (states.count < steps && rig->debugger->state == DEBUGGER_STOPPED) {
        Depth depth = depth_of(rig);
        vec_push(&states, machine_copy(debugger_machine(rig->debugger)));
        rig_move(rig, MOVE_OVER, granularity);
        if (rig->debugger->state == DEBUGGER_ENDED || has_left_word(rig, depth)) {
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

static Rig *start_300k(uint64_t seed) {
    Generated *program = generate_program(seed, (GeneratorOptions){.modules = true, .untidy = true});
    Rig *rig = rig_from_text("main.lux", program->text);
    cr_assert_not_null(rig);
    generated_free(program);
    return rig;
}

static Rig *start_current(uint64_t seed) {
    return rig_from_random(seed, (RandomOptions){.modules = true, .library = seed % 2 == 0});
}

static void make_trips(Rig *(*start)(uint64_t seed), uint64_t programs, Granularity granularity) {
    uint32_t undone = 0;
    for (uint64_t seed = 1; seed <= programs; seed++) {
        Random random = {seed};
        Rig *rig = start(seed);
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
    }
    cr_expect_gt(undone, programs * LEAST_STEPS_A_PROGRAM / (granularity == BY_LINE ? 10 : 1));
}

Test(round_trip, by_word) {
    make_trips(start_300k, PROGRAMS_300K, BY_WORD);
    make_trips(start_current, PROGRAMS_CURRENT, BY_WORD);
}

Test(round_trip, by_line) {
    make_trips(start_300k, PROGRAMS_300K, BY_LINE);
    make_trips(start_current, PROGRAMS_CURRENT, BY_LINE);
}

Test(round_trip, by_instruction) {
    make_trips(start_300k, PROGRAMS_300K, BY_INSTRUCTION);
    make_trips(start_current, PROGRAMS_CURRENT, BY_INSTRUCTION);
}
