// The generator must keep its own promises, or the tests that lean on it prove nothing.
#include <criterion/criterion.h>

#include "base/name_table.h"
#include "tests/generator/current/evaluate.h"

Test(current_generator, sound_programs_halt_and_run_every_kind_of_node) {
    bool ran[NODE_KIND_COUNT] = {false};
    for (uint64_t seed = 0; seed < 500; seed++) {
        RandomProgram *program = random_program_new(seed, (RandomOptions){.modules = true});
        Prediction run = predict_run(program);
        cr_assert(!run.fault && !run.is_undefined, "%s:\n%s", run.fault, program->text.data);
        for (size_t kind = 0; kind < NODE_KIND_COUNT; kind++) ran[kind] |= run.ran[kind];
        prediction_free(&run);
        random_program_free(program);
    }
    for (size_t kind = 0; kind < NODE_KIND_COUNT; kind++) cr_expect(ran[kind], "kind %zu never ran", kind);
}

Test(current_generator, mistakes_lead_to_every_fault_that_can_be_predicted) {
    static const char *const FAULTS[] = {
        "stack-underflow", "return-underflow",   "loop-underflow",     "division-by-zero", "pick-range",
        "roll-range",      "frame-range",        "local-range",        "bad-target",       "unaligned-read",
        "unaligned-write", "read-out-of-bounds", "write-out-of-bounds"};
    NameTable seen = {0};
    for (uint64_t seed = 0; seed < 3000; seed++) {
        RandomProgram *program = random_program_new(seed, (RandomOptions){.faults = true});
        Prediction run = predict_run(program);
        if (run.fault) name_table_add(&seen, text_of(run.fault));
        prediction_free(&run);
        random_program_free(program);
    }
    for (size_t i = 0; i < COUNT_OF(FAULTS); i++)
        cr_expect_neq(name_table_find(&seen, text_of(FAULTS[i])), NAME_ABSENT, "no %s", FAULTS[i]);
    name_table_free(&seen);
}

static bool prints_something(const RandomProgram *program) {
    Prediction run = predict_run(program);
    bool prints = !run.is_undefined && !run.fault && run.output.length > 0;
    prediction_free(&run);
    return prints;
}

Test(current_generator, a_seed_repeats_and_a_program_shrinks) {
    RandomProgram *original = random_program_new(3, (RandomOptions){0});
    RandomProgram *shrunk = random_program_new(3, (RandomOptions){0});
    cr_assert_str_eq(shrunk->text.data, original->text.data);
    random_program_shrink(shrunk, prints_something);
    cr_expect(prints_something(shrunk) && shrunk->main->nodes.count <= 4 && original->main->nodes.count > 4,
              "%s", shrunk->text.data);
    random_program_free(original);
    random_program_free(shrunk);
}
