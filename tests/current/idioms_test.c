// Programs that run without a fault, and leave nothing behind, get no warning. LUX_SEEDS=100000 tries more.
#include <criterion/criterion.h>

#include "tests/current/execution.h"
#include "tests/generator/current/idioms.h"
#include "tests/support/expectation.h"

Test(idioms, run_well_and_get_no_warning) {
    for (uint64_t seed = 0, count = seed_count(600); seed < count; seed++) {
        Buffer source = {0}, report = {0};
        idioms_write(seed, &source);
        Execution *run = execute(buffer_text(&source), "<idioms>", (ExecutionOptions){.folder = "."});
        cr_assert_str_eq(run->ending, "halted", "seed %llu: %s\n%s", (unsigned long long)seed, run->ending,
                         source.data);
        size_t depth = 0;
        nuxr_stack(run->vm, &depth);
        cr_assert_eq(depth, 0, "seed %llu:\n%s", (unsigned long long)seed, source.data);
        problems_render(&run->compilation->problems, SEVERITY_WARNING, &report);
        cr_expect_eq(report.length, 0, "seed %llu: %s%s", (unsigned long long)seed, report.data, source.data);
        buffer_free(&report);
        buffer_free(&source);
        execution_free(run);
    }
}
