// The fast path against the stepper. LUX_SEEDS=N tries more programs than usual.
#include <criterion/criterion.h>

#include "tests/nuxr/assemble.h"
#include "tests/nuxr/generate.h"
#include "tests/nuxr/lockstep.h"
#include "vm/nuxr/fast.h"

static void compare_generated(void (*generate)(Buffer *, Random *), uint64_t least_steps_each) {
    static const size_t STACK_SIZES[] = {0, 0, 0, 8, 12, 20, 40000};
    const char *wanted = getenv("LUX_SEEDS");
    uint64_t seeds = wanted ? strtoull(wanted, NULL, 10) : 400, steps = 0;
    for (uint64_t seed = 0; seed < seeds; seed++) {
        Random random = {seed};
        Buffer code = {0};
        generate(&code, &random);
        const char *difference =
            lockstep_compare(buffer_text(&code), RANDOM_PICK(&random, STACK_SIZES), &random, 120, &steps);
        cr_assert_null(difference, "seed %d differs in: %s", (int)seed, difference);
        buffer_free(&code);
    }
    cr_expect_geq(steps, seeds * least_steps_each, "the programs end too soon to reach the fast path");
}

Test(fast, structured_programs) {
    compare_generated(generate_program, 20000);
}

Test(fast, jumbled_programs) {
    compare_generated(generate_jumble, 5000);
}

// Shapes that the generator does not make: recursion, and stacks that grow or shrink without end.
Test(fast, programs_that_reach_the_limits) {
    static const char *const PROGRAMS[] = {
        ("again: 12 CALL fib POP JMP again fib: 1 FRAME 0 LOCALGET 2 LT JZ more 0 LOCALGET JMP end "
         "more: 0 LOCALGET DEC CALL fib 0 LOCALGET 2 SUB CALL fib ADD end: 1 UNFRAME RET"),
        "again: 1 JMP again",
        "again: 1 PUSHR JMP again",
        "again: CALL again",
        "again: 1 2 2 FRAME JMP again",
        "0 up: INC DUP DUP 9000 LT JNZ up down: ADD JMP down",
        "0 up: INC DUP PUSHR DUP 900 LT JNZ up down: POPR ADD JMP down",
        "again: 900 CALL down JMP again down: DEC DUP JZ out CALL down RET out: POP RET",
        "0 up: INC DUP 1 FRAME DUP 2000 LT JNZ up down: 1 UNFRAME JMP down",
        "0 FRAME again: -4095 LOCALGET INC -4095 LOCALSET -2048 LOCALGET -2049 LOCALSET JMP again",
        "again: -2147483648 0 OUT JMP again",
        "0xFFF000 again: DUP DUP STOREI 4 ADD JMP again",
        "0x5FF000 again: DUP DUP STOREI 4 ADD JMP again",
        "0xF800 again: DUP LOADI OVER STOREI 4 ADD JMP again",
        "JMP main word: YIELD 1 POP RET main: 99 again: DEC DUP JZ last CALL word JMP again last: CALL word",
        "300 again: DEC 1000 OVER DIVMOD XOR STORE 0 JMP again",
    };
    static const size_t STACK_SIZES[] = {0, 50, 70000};
    for (size_t i = 0; i < COUNT_OF(PROGRAMS) * COUNT_OF(STACK_SIZES); i++) {
        const char *text = PROGRAMS[i / COUNT_OF(STACK_SIZES)];
        Buffer code = {0};
        uint64_t steps = 0;
        assemble_text(&code, text);
        const char *difference = lockstep_compare(buffer_text(&code), STACK_SIZES[i % COUNT_OF(STACK_SIZES)],
                                                  &(Random){i}, 150, &steps);
        cr_expect_null(difference, "%s differs in: %s", text, difference);
        buffer_free(&code);
    }
}

// Each has more ways through its loop than a block takes paths.
Test(fast, blocks_that_cannot_grow_further) {
    Buffer texts[2] = {{0}};
    buffer_add_string(&texts[0], "1 again: 1664525 MUL 1013904223 ADD");
    for (int bit = 20; bit < 28; bit++)
        buffer_printf(&texts[0], " DUP %d AND JZ a%d INC a%d:", 1 << bit, bit, bit);
    buffer_add_string(&texts[0], " JMP again");
    buffer_add_string(
        &texts[1],
        "1 again: 1664525 MUL 1013904223 ADD DUP 26 SHR 7 MUL table ADD CALLSTACK JMP again table:");
    for (int i = 0; i < 64; i++) buffer_printf(&texts[1], " %d XOR RET", i);

    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Buffer code = {0};
        assemble_text(&code, texts[i].data);
        for (uint64_t seed = 0, steps = 0; seed < 4; seed++)
            cr_expect_null(lockstep_compare(buffer_text(&code), 0, &(Random){seed}, 200, &steps));
        buffer_free(&code);
        buffer_free(&texts[i]);
    }
}

Test(fast, stacks_deeper_than_one_run_sees) {
    Nuxr *vm = assemble_machine(
        "100000 CALL down HALT down: DUP JZ end DUP PUSHR DUP DEC CALL down ADD POPR SUB INC end: RET",
        200000, NULL);
    size_t depth;
    nuxr_run(vm, 2 + 7 * 100000);
    const NuxrCall *calls = nuxr_return_stack(vm, &depth);
    cr_assert_eq(depth, 100001);
    for (size_t i = 0; i < depth; i++) cr_assert_eq(calls[i].loop_depth, i);
    cr_assert_eq(nuxr_run(vm, NUXR_UNLIMITED), NUXR_HALTED);
    cr_expect(nuxr_stack(vm, &depth)[0] == 100000 && depth == 1);
    nuxr_free(vm);
}

Test(fast, division_by_a_constant_is_exact) {
    Random random = {1};
    for (int i = 0; i < 300; i++) {
        int32_t divisor = i < 31   ? 1 << i
                          : i < 62 ? INT32_MAX >> (i - 31)
                                   : (int32_t)(random_next(&random) >> (33 + i % 28)) + 1;
        char *text = mem_printf("again: %d DIVMOD YIELD JMP again", divisor);
        Nuxr *vm = assemble_machine(text, 0, NULL);
        for (int round = 0; round < 300; round++) {
            // Errors of rounding show first beside a large multiple of the divisor.
            int32_t near =
                (int32_t)((uint32_t)(generate_number(&random) / divisor * divisor) + round % 3 - 1);
            size_t depth;
            nuxr_set_stack(vm, &near, 1);
            nuxr_run(vm, NUXR_UNLIMITED);
            const int32_t *results = nuxr_stack(vm, &depth);
            if (results[0] != near / divisor || results[1] != near % divisor)
                cr_assert_fail("%d / %d", near, divisor);
        }
        cr_assert_gt(vm->cache->op_count, 1);
        nuxr_free(vm);
        free(text);
    }
}

// So that the comparisons above cannot pass by stepping on both sides.
Test(fast, a_hot_loop_stays_in_its_blocks) {
    Nuxr *vm = assemble_machine(
        "0 again: INC DUP 3 AND JZ skip DUP 1 FRAME 0 LOCALGET STORE 0 1 UNFRAME skip: JMP again", 0, NULL);
    // A breakpoint that was there while the loop grew hot must leave no trace.
    nuxr_set_breakpoint(vm, NUXR_GRAPHICAL_BASE + 6, true);
    for (int hit = 0; hit < 100; hit++) nuxr_run(vm, 100000);
    nuxr_clear_stops(vm);
    nuxr_run(vm, 100000);
    while (!vm->cache->blocks[nuxr_pc(vm) - NUXR_GRAPHICAL_BASE]) nuxr_step(vm);
    uint64_t start = nuxr_steps(vm);
    nuxr_execute(vm, 100000);
    cr_expect_gt(nuxr_steps(vm) - start, 100000 - MAX_PATH_STEPS);
    nuxr_free(vm);
}

Test(fast, a_short_run_of_a_copy_translates_nothing) {
    Nuxr *vm = assemble_machine("0 again: INC JMP again", 0, NULL);
    nuxr_run(vm, 10000);
    Nuxr *copy = nuxr_copy(vm);
    nuxr_run(copy, 100);
    cr_expect(vm->cache && !copy->cache);
    nuxr_free(vm);
    nuxr_free(copy);
}

Test(fast, a_program_too_large_for_the_cache_still_runs) {
    enum { LOOPS = 4000, ROUNDS = 20 };
    Buffer code = {0};
    for (int i = 0; i < LOOPS; i++)
        assemble_text(
            &code, "20 again: DUP DUP DUP DUP DUP DUP DUP DUP LOAD 0 INC STORE 0 LOAD 4 LOAD 4 LOAD 4 LOAD 4 "
                   "12 FRAME 12 UNFRAME DEC DUP JNZ again POP");
    assemble_text(&code, "LOAD 0 HALT");
    Nuxr *vm = nuxr_new((const uint8_t *)code.data, code.length, 0);
    size_t depth;
    cr_assert_eq(nuxr_run(vm, NUXR_UNLIMITED), NUXR_HALTED);
    cr_expect_eq(nuxr_stack(vm, &depth)[0], LOOPS * ROUNDS);
    cr_expect_lt(nuxr_bytes_held(vm), 24 << 20);
    nuxr_free(vm);
    buffer_free(&code);
}
