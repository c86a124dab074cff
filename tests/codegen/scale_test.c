// Programs that are large in one direction each. Work is measured in code, never in time.
#include <criterion/criterion.h>

#include "tests/codegen/harness.h"

static void repeat(Buffer *text, const char *piece, int count) {
    while (count-- > 0) buffer_add_string(text, piece);
}

static void expect_stack(Buffer *source, const char *stack) {
    for (int optimize = 0; optimize < 2; optimize++) {
        Run *run = run_finish(run_new(buffer_string(source), optimize));
        cr_expect_eq(run->status, NUX_HALTED);
        cr_expect_str_eq(run->stack.data, stack);
        cr_expect_lt(run->program->image.length, 50 * source->length);
        run_free(run);
    }
    buffer_free(source);
}

Test(scale, a_ring_of_tail_calls) {
    Buffer source = {0};
    for (int i = 0; i < 20000; i++) buffer_printf(&source, "@w%d inc w%d ;\n", i, i + 1);
    buffer_add_string(&source, "@w20000 dup 50000 < [ w0 ] ? ; 0 w0");
    expect_stack(&source, "[60000]");
}

Test(scale, words_and_quotations_that_double_at_each_level) {
    Buffer source = {0};
    buffer_add_string(&source, "@w0 inc ; @twice dup rot swap call swap call ;");
    for (int i = 1; i < 60; i++) buffer_printf(&source, "@w%d w%d w%d ;\n", i, i - 1, i - 1);
    buffer_add_string(&source, "0 w10 dup 0 < [ w59 ");
    repeat(&source, "[ ", 60);
    repeat(&source, "] twice ", 60);
    buffer_add_string(&source, "] ?");
    expect_stack(&source, "[1024]");
}

Test(scale, quotations_that_run_each_other_in_a_long_chain) {
    Buffer source = {0};
    buffer_add_string(&source, "[ 7 ] ");
    repeat(&source, "[ call ] ", 5000);
    buffer_add_string(&source, "call");
    expect_stack(&source, "[7]");
}

Test(scale, a_tail_call_in_arms_too_deep_to_inline) {
    Buffer source = {0};
    buffer_add_string(&source, "@f ");
    repeat(&source, "dup [ ", 150);
    buffer_add_string(&source, "dec f ");
    repeat(&source, "] ? ", 150);
    buffer_add_string(&source, "; 10000 f");
    expect_stack(&source, "[0]");
}

Test(scale, more_loops_than_scratch_memory_has_cells) {
    Buffer source = {0};
    buffer_add_string(&source, "0 ");
    repeat(&source, "[ [ inc ] 2 #: ] 3 #: ", 1000);
    expect_stack(&source, "[6000]");
}

Test(scale, a_program_too_large_for_an_image_is_refused) {
    Buffer source = {0};
    buffer_add_char(&source, '"');
    buffer_add_repeated(&source, 'x', 3 << 20);
    buffer_add_char(&source, '"');
    Compilation *program = compile_text(buffer_text(&source), "<test>", &(CompileOptions){0});
    cr_assert_eq(program->status, COMPILE_REJECTED);
    cr_expect_str_eq(problems_first_error(&program->problems)->code, "limit-exceeded");
    compilation_free(program);
    buffer_free(&source);
}
