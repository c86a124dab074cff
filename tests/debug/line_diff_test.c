// Lines are followed through any mix of additions and removals.
#include <criterion/criterion.h>

#include "server/debug/target/line_diff.h"
#include "tests/support/random.h"

enum { MOST_LINES = 40 };

typedef struct {
    Text lines[MOST_LINES];
    uint32_t partners[MOST_LINES];
    uint32_t count;
} Version;

// None is like another, so only equal lines and those rewritten in place can pair.
static Version random_version(Random *random) {
    static const char *const WORDS[] = {"a", "b", "c", "d", "e", "f"};
    Version version = {.count = random_below(random, MOST_LINES)};
    for (uint32_t i = 0; i < version.count; i++) version.lines[i] = text_of(RANDOM_PICK(random, WORDS));
    return version;
}

static uint32_t most_equal_pairs(const Version *a, const Version *b) {
    uint32_t most[MOST_LINES + 1][MOST_LINES + 1] = {0};
    for (uint32_t i = 0; i < a->count; i++) {
        for (uint32_t j = 0; j < b->count; j++) {
            uint32_t without = most[i][j + 1] > most[i + 1][j] ? most[i][j + 1] : most[i + 1][j];
            most[i + 1][j + 1] = text_equal(a->lines[i], b->lines[j]) ? most[i][j] + 1 : without;
        }
    }
    return most[a->count][b->count];
}

Test(line_diff, pairs_as_many_equal_lines_as_order_allows) {
    Random random = {1};
    for (int round = 0; round < 2000; round++) {
        Version a = random_version(&random), b = random_version(&random);
        line_diff((DiffSide){a.lines, a.count, a.partners}, (DiffSide){b.lines, b.count, b.partners});
        uint32_t equal = 0, next_free = 0;
        bool is_in_order = true;
        for (uint32_t i = 0; i < a.count; i++) {
            uint32_t partner = a.partners[i];
            if (partner == LINE_UNPAIRED) continue;
            is_in_order &= partner >= next_free && b.partners[partner] == i;
            next_free = partner + 1;
            equal += text_equal(a.lines[i], b.lines[partner]);
        }
        cr_assert(is_in_order && equal == most_equal_pairs(&a, &b), "round %d", round);
    }
}
