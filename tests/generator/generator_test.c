// The generator must keep its own promises, or the tests that lean on it prove nothing.
#include <criterion/criterion.h>

#include "tests/generator/evaluator.h"

Test(generator, sound_programs_keep_to_their_effects_and_run_every_builtin) {
    bool ran[GEN_QUOTATION + 1] = {false};
    for (uint64_t seed = 0; seed < 500; seed++) {
        Generated *program = generate_program(seed, (GeneratorOptions){.modules = true});
        Evaluation run = evaluate_program(program);
        cr_assert_eq(run.ending, ENDING_NORMAL, "%s", program->text);
        bool kept = true;
        VEC_EACH (call, &run.calls) {
            const GenWord *word = &program->words.items[call->word];
            kept &= word->is_combinator ||
                    (call->took <= word->takes && call->left - call->took == word->leaves - word->takes);
        }
        cr_assert(kept, "%s", program->text);
        VEC_EACH (step, &run.steps) ran[step->node->kind] = true;
        evaluation_free(&run);
        generated_free(program);
    }
    for (size_t kind = 0; kind < COUNT_OF(ran); kind++) cr_expect(ran[kind], "kind %zu never ran", kind);
}

Test(generator, mistakes_lead_to_every_ending) {
    unsigned endings[ENDING_TOO_LONG + 1] = {0};
    for (uint64_t seed = 0; seed < 1000; seed++) {
        Generated *program = generate_program(seed, (GeneratorOptions){.mistakes = true});
        Evaluation run = evaluate_program(program);
        endings[run.ending]++;
        evaluation_free(&run);
        generated_free(program);
    }
    for (Ending ending = 0; ending < ENDING_UNDEFINED; ending++) cr_expect_gt(endings[ending], 0);
}

static bool has_rot(const Generated *program) {
    return strstr(program->text, "\nrot") != NULL || strstr(strstr(program->text, "\n\n"), " rot") != NULL;
}

Test(generator, a_seed_repeats_and_a_program_shrinks) {
    Generated *program = NULL;
    for (uint64_t seed = 0; !program || !has_rot(program); seed++) {
        if (program) generated_free(program);
        program = generate_program(seed, (GeneratorOptions){0});
    }
    Generated *again = generate_program(program->seed, program->options);
    cr_expect_str_eq(again->text, program->text);
    generated_shrink(program, has_rot);
    cr_expect_null(program->main->next, "%s", program->text);
    generated_free(again);
    generated_free(program);
}
