// outcome.h: runs luxc in the test's `scratch` folder, and checks what came of it.
#pragma once

#include <criterion/criterion.h>

#include "tests/support/process.h"

#define LUXC(...) RUN(&scratch, NULL, "luxc", __VA_ARGS__)
#define SHELL(command) RUN(&scratch, NULL, "sh", "-c", command)

// Standard error must hold `in_err`, or be empty for NULL.
static inline void expect(Outcome outcome, int status, const char *out, const char *in_err) {
    cr_expect_eq(outcome.status, status, "status %d: %s", outcome.status, outcome.err);
    cr_expect_str_eq(outcome.out, out, "wanted %s, not: %s", out, outcome.out);
    cr_expect(in_err ? strstr(outcome.err, in_err) != NULL : !*outcome.err, "wanted %s in: %s",
              in_err ? in_err : "nothing", outcome.err);
}
