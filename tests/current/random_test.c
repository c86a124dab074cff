// Holds the compiler, at both levels, to the evaluator of random programs. LUX_SEEDS=100000 tries more.
#include <criterion/criterion.h>

#include "tests/current/execution.h"
#include "tests/generator/current/evaluate.h"
#include "tests/support/expectation.h"
#include "tests/support/scratch.h"

// Of an address, only that it lies in the image is known, and what a string holds.
static bool is_as_predicted(const Execution *run, int32_t value, Datum predicted) {
    if (!predicted.code && !predicted.string) return value == predicted.number;
    if ((uint32_t)value < nuxr_image_base(run->vm) || (uint32_t)value >= nuxr_image_end(run->vm))
        return false;
    if (predicted.code) return true;
    const char *rest = random_string(predicted.string->value) + predicted.number;
    char bytes[32];
    return nuxr_read(run->vm, (uint32_t)value, bytes, sizeof bytes) &&
           memcmp(bytes, rest, strlen(rest) + 1) == 0;
}

static bool cells_agree(const RandomProgram *program, const Execution *run, const Prediction *wanted) {
    for (uint32_t offset = 0; offset <= program->reserved_bytes; offset += 4) {
        bool is_written = false;
        VEC_EACH (cell, &wanted->cells) is_written |= cell->address == RANDOM_FIRST_BLOCK + offset;
        if (!is_written && execution_cell(run, RANDOM_FIRST_BLOCK + offset)) return false;
    }
    VEC_EACH (cell, &wanted->cells) {
        if (!is_as_predicted(run, execution_cell(run, cell->address), cell->value)) return false;
    }
    return true;
}

static bool stack_agrees(const Execution *run, const Prediction *wanted) {
    size_t depth;
    const int32_t *values = nuxr_stack(run->vm, &depth);
    bool agrees = depth == wanted->stack.count;
    for (size_t i = 0; i < depth && agrees; i++)
        agrees = is_as_predicted(run, values[i], wanted->stack.items[i]);
    return agrees;
}

// What differs, or NULL.
static const char *compare(const RandomProgram *program, const Execution *run, const Prediction *wanted) {
    if (!run->vm) return "whether it compiles";
    if (strcmp(run->ending, wanted->fault ? wanted->fault : "halted") != 0) return "the ending";
    if (!text_equal(buffer_text(&run->output), buffer_text(&wanted->output))) return "the output";
    if (!cells_agree(program, run, wanted)) return "the cells";
    if (wanted->fault) return NULL;
    if (!stack_agrees(run, wanted)) return "the final stack";
    if (run->most_values > wanted->most_values) return "the use of the data stack";
    if (run->most_calls > wanted->most_calls) return "the use of the return stack";
    return run->most_loop_values > wanted->most_loop_values ? "the use of the loop stack" : NULL;
}

static Execution *execute_random(const RandomProgram *program, bool optimize) {
    ExecutionOptions options = {.optimize = optimize, .measures_stacks = true};
    if (!program->options.library) return execute(buffer_text(&program->text), "<random>", options);
    Scratch scratch = scratch_new();
    options.folder = scratch.folder;
    scratch_write_bytes(&scratch, RANDOM_LIBRARY_PATH, buffer_text(&program->library));
    Execution *run = execute(buffer_text(&program->text), scratch_path(&scratch, "main.lux"), options);
    scratch_remove(&scratch);
    return run;
}

// Says in `report` how the compiled program differs from the prediction. False if it does not.
static bool find_difference(const RandomProgram *program, Buffer *report) {
    Prediction wanted = predict_run(program);
    const char *difference = NULL;
    for (int level = 0; level <= 1 && !difference && !wanted.is_undefined; level++) {
        Execution *run = execute_random(program, level);
        if ((difference = compare(program, run, &wanted)))
            buffer_printf(report,
                          "%s differs at -O%d\nwanted %s, at most %u, %u and %u entries, and \"%s\"\n"
                          "got    %s, %zu, %zu and %zu entries, and \"%s\"\n",
                          difference, level, wanted.fault ? wanted.fault : "halted", wanted.most_values,
                          wanted.most_calls, wanted.most_loop_values, buffer_string(&wanted.output),
                          run->ending, run->most_values, run->most_calls, run->most_loop_values,
                          buffer_string(&run->output));
        execution_free(run);
    }
    prediction_free(&wanted);
    return difference != NULL;
}

static bool differs(const RandomProgram *program) {
    Buffer report = {0};
    bool found = find_difference(program, &report);
    buffer_free(&report);
    return found;
}

static void try_programs(RandomOptions options) {
    enum { MOST_REPORTED = 3 };
    for (uint64_t seed = 0, count = seed_count(300), failures = 0; seed < count && failures < MOST_REPORTED;
         seed++) {
        options.modules = seed % 3 == 0;
        options.library = seed % 8 == 0;
        RandomProgram *program = random_program_new(seed, options);
        if (differs(program)) {
            random_program_shrink(program, differs);
            Buffer report = {0};
            find_difference(program, &report);
            cr_expect_fail("seed %llu: %s%.*s%s", (unsigned long long)seed, buffer_string(&report),
                           TEXT_ARG(buffer_text(&program->library)), buffer_string(&program->text));
            buffer_free(&report);
            failures++;
        }
        random_program_free(program);
    }
}

Test(random, sound_programs_run_as_predicted) {
    try_programs((RandomOptions){0});
}

Test(random, programs_with_quirks_run_as_predicted) {
    try_programs((RandomOptions){.quirks = true});
}

Test(random, programs_with_mistakes_fault_as_predicted) {
    try_programs((RandomOptions){.quirks = true, .faults = true});
}

static bool gets_a_warning(const RandomProgram *program) {
    Execution *run = execute_random(program, false);
    Buffer report = {0};
    problems_render(&run->compilation->problems, SEVERITY_WARNING, &report);
    // Such an EXIT is sound here, and the warning says that it is not upstream.
    uint32_t true_warnings = 0;
    for (const char *at = buffer_string(&report); (at = strstr(at, "built with upstream's compiler")); at++)
        true_warnings++;
    bool is_warned = run->compilation->problems.counts[SEVERITY_WARNING] > true_warnings;
    if (is_warned) cr_log_error("%s", buffer_string(&report));
    buffer_free(&report);
    execution_free(run);
    return is_warned;
}

Test(random, sound_programs_get_no_warning) {
    for (uint64_t seed = 0, count = seed_count(300); seed < count; seed++) {
        RandomProgram *program = random_program_new(seed, (RandomOptions){.modules = seed % 2});
        cr_assert_not(gets_a_warning(program), "seed %llu:\n%s", (unsigned long long)seed,
                      program->text.data);
        random_program_free(program);
    }
}
