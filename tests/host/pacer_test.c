#include <criterion/criterion.h>

#include "vm/machine/pacer.h"

static const uint64_t MILLISECOND = (uint64_t)1000 * 1000;

Test(pacer, starts_sixty_frames_a_second_without_drift) {
    Pacer pacer = pacer_start(7 * MILLISECOND, 32);
    // Each frame starts a little late, as after a real sleep.
    for (int i = 0; i < 36000; i++) pacer_start_frame(&pacer, pacer_next_due(&pacer) + 3 * MILLISECOND);
    cr_expect_eq(pacer_next_due(&pacer), 600007 * MILLISECOND);
    cr_expect_eq(pacer_start_frame(&pacer, pacer_next_due(&pacer)), 600032);
}

Test(pacer, catches_up_a_short_delay_and_lets_a_long_one_pass_on_the_clock) {
    Pacer pacer = pacer_start(0, 0);
    cr_expect_eq(pacer_start_frame(&pacer, 0), 0);
    cr_expect_eq(pacer_start_frame(&pacer, 45 * MILLISECOND), 16);
    cr_expect_lt(pacer_next_due(&pacer), 45 * MILLISECOND);
    cr_expect_eq(pacer_start_frame(&pacer, 900 * MILLISECOND), 900);
    cr_expect_eq(pacer_next_due(&pacer) / MILLISECOND, 916);
}

Test(pacer, takes_the_standard_date_from_a_computer_whose_clock_is_not_set) {
    cr_expect_eq(pacer_date(1700000000, -300).minutes_east, -300);
    cr_expect_eq(pacer_date(12, -300).unix_seconds, 0);
    cr_expect_eq(pacer_date(12, -300).minutes_east, 0);
}
