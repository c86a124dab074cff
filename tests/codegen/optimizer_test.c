#include <criterion/criterion.h>

#include "compiler/codegen/fault.h"
#include "tests/codegen/harness.h"
#include "tests/support/random.h"

static void expect_optimized(const char *source, const char *instructions) {
    Run *run = run_new(source, true);
    Buffer listing = {0}, image = run->program->image;
    for (size_t at = 0; at < image.length;) {
        char text[NUX_TEXT_SIZE];
        at += nux_disassemble((const uint8_t *)image.data + at, image.length - at, text);
        buffer_printf(&listing, listing.length ? ", %s" : "%s", text);
    }
    cr_expect_str_eq(listing.data, instructions, "%s gave %s", source, listing.data);
    buffer_free(&listing);
    run_free(run);
}

Test(optimizer, folds_inlines_and_drops) {
    expect_optimized("@unused 1 . ; @square dup * ; 3 square 1 +", "PUSH 10, HALT");
    expect_optimized("@twice [ 2 * ] call ; 1 [ 5 twice ] [ 0 ] ?:", "PUSH 10, HALT");
    expect_optimized("1 0 /", "PUSH 1, PUSH 0, DIV, HALT");
    expect_optimized("5 + -4 +", "INC, HALT");
    expect_optimized("1 + swap +", "INC, ADD, HALT");
    expect_optimized("dup drop dup drop 0 +", "DUP, POP, HALT");
    expect_optimized("0 != [ inc ] !:", "JNZ 4102, INC, HALT");
    expect_optimized("[ [ inc ] ? ] [ dec ] ?:", "JZ 4112, JZ 4113, INC, JMP 4113, DEC, HALT");
    expect_optimized("@two ( a ) ( b ) ( c ) ( d ) ( e ) ( f ) 1 ( g ) 1 ( h ) + ( i ) ( j ) ; two",
                     "PUSH 2, HALT");
    expect_optimized("[ 0 > ] [ dec ] |:", "JMP 4102, DEC, DUP, PUSH 0, GT, JNZ 4101, HALT");
    expect_optimized("[ inc ] 9 #:",
                     "PUSH 9, STORE 4092, INC, LOAD 4092, DEC, DUP, STORE 4092, JNZ 4106, HALT");
}

Test(optimizer, only_a_loop_that_can_be_reentered_costs_a_loop_stack) {
    for (int optimize = 0; optimize < 2; optimize++) {
        Run *plain = run_new("@thrice 3 #: ; @f dup [ dec f ] ? [ inc ] thrice ; 2 f", optimize);
        Run *reentered = run_new("@f dup [ dec [ dup f drop ] 2 #: ] ? ; 2 f", optimize);
        cr_expect_eq(plain->program->map->loop_stack, MAP_NONE);
        cr_expect_neq(reentered->program->map->loop_stack, MAP_NONE);
        run_free(plain);
        run_free(reentered);
    }
}

// Dense in what the peephole rules match, which the generator's sound programs seldom put at the stack's end.
static void add_shuffles(Random *random, uint32_t nesting, Buffer *source) {
    static const char *const WORDS[] = {"dup", "drop", "swap", "swap", "roll",   "rot", "rot rot", "+",
                                        "-",   "*",    "/",    "mod",  "inc",    "dec", "negate",  "not",
                                        "and", "or",   "xor",  "=",    "lshift", "!=",  "<",       ">",
                                        "0",   "0",    "1",    "-1",   "5",      ".",   "0 =",     "exit"};
    static const char *const COMBINATORS[] = {"?", "!:", "?:", "call", "keep", "2 #:", "0 #:"};
    for (uint32_t left = random_below(random, 7); left > 0; left--) {
        const char *word = RANDOM_PICK(random, WORDS);
        if (nesting < 3 && random_below(random, 6) == 0) {
            word = RANDOM_PICK(random, COMBINATORS);
            for (int arms = strcmp(word, "?:") == 0 ? 2 : 1; arms > 0; arms--) {
                buffer_add_string(source, "[ ");
                add_shuffles(random, nesting + 1, source);
                buffer_add_string(source, "] ");
            }
        }
        buffer_printf(source, "%s ", word);
    }
}

// The output, then the final stack or the fault's report.
static char *outcome_from(Run *run, const int32_t *stack, size_t depth) {
    nux_set_stack(run->vm, stack, depth);
    nux_set_return_stack(run->vm, NULL, 0);
    nux_set_pc(run->vm, NUX_IMAGE_BASE);
    if (run_finish(run)->status == NUX_HALTED)
        buffer_add_text(&run->output, buffer_text(&run->stack));
    else if (machine_step(run->machine) == MACHINE_FAULTED)
        fault_render(run->program, run->machine, &run->output);
    return buffer_take(&run->output);
}

Test(optimizer, changes_no_result_or_fault_on_a_shallow_stack) {
    static const int32_t VALUES[] = {0, 0, 1, -1, 7, INT32_MIN};
    for (uint64_t seed = 0; seed < seed_count(3000); seed++) {
        Random random = {seed};
        Buffer source = {0};
        add_shuffles(&random, 0, &source);
        Run *plain = run_new(buffer_string(&source), false),
            *optimized = run_new(buffer_string(&source), true);
        int32_t stack[6];
        for (size_t depth = 0; depth < COUNT_OF(stack); depth++) {
            char *wanted = outcome_from(plain, stack, depth), *found = outcome_from(optimized, stack, depth);
            cr_assert_str_eq(found, wanted, "%s on %zu values gave\n%s\nand not\n%s", source.data, depth,
                             found, wanted);
            free(wanted);
            free(found);
            stack[depth] = RANDOM_PICK(&random, VALUES);
        }
        run_free(plain);
        run_free(optimized);
        buffer_free(&source);
    }
}
