// The fast path, held to the stepper.
#include "tests/vm/code.h"
#include "tests/vm/lockstep.h"

#include <criterion/criterion.h>

static const int32_t edge_values[] = {0,   1,   -1,    2,     -2,        3,         7,
                                      10,  31,  32,    33,    -32,       65,        127,
                                      128, 641, 65536, 65537, INT32_MAX, INT32_MIN, INT32_MAX - 1};

// The holes are filled in at random: V a value, J a place in the code, C a cell, O an operand in the code.
static const char *const phrases[] = {
    "PUSH V",
    "PUSH V",
    "PUSH V",
    "POP",
    "DUP",
    "SWAP",
    "ROLL",
    "ROT",
    "ROLL ROLL",
    "ROT ROT",
    "SWAP POP",
    "SWAP ROLL",
    "SWAP ROT",
    "ROT ROT SWAP",
    "PUSH V STORE C",
    "DUP PUSH V LT JZ J",
    "PUSH 0 EQ",
    "JZ J",
    "JNZ J",
    "JMP J",
    "CALL J",
    "RET",
    "PUSH J CALLSTACK",
    "LOAD C",
    "STORE C",
    "PUSH 0 OUT",
    "OUT",
    "PUSH V PUSH 1 OUT",
    "PUSH 97 PUSH 1 OUT PUSH 98 PUSH 1 OUT PUSH 99 PUSH 1 OUT",
    "LOAD 4 DEC DUP STORE 4 JNZ J",
    "PUSH 3 STORE 4",
    "DUP JNZ J",
    "INC PUSH V SUB",
    "LOAD C DEC DUP STORE C JNZ J",
    "PUSH C STORE O",
    "PUSH J STORE O",
    "LOAD O",
    "STORE J",
};

typedef struct {
    Random *random;
    uint32_t starts[1024], count;
} Places;

static uint32_t fill_hole(Places *places, char hole) {
    Random *random = places->random;
    uint32_t place = places->count ? places->starts[random_below(random, places->count)] : 0;
    switch (hole) {
    case 'J': return place + (random_below(random, 40) == 0);
    case 'O': return place + 1;
    case 'C': return random_below(random, 20) ? random_below(random, 12) : place;
    default:
        return random_below(random, 4) ? (uint32_t)RANDOM_PICK(random, edge_values) : random_next(random);
    }
}

static void add_phrase(Buffer *code, Places *places, const char *phrase) {
    Buffer text = {0};
    for (const char *at = phrase; *at; at++) {
        bool is_hole = at > phrase && at[-1] == ' ' && !ascii_is_digit(*at) && (at[1] == ' ' || !at[1]);
        if (is_hole)
            buffer_printf(&text, "%u", fill_hole(places, *at));
        else
            buffer_add_char(&text, *at);
    }
    code_add(code, buffer_string(&text));
    buffer_free(&text);
}

// The shape comes from `seed` alone, so a first pass finds the places that a second can refer to.
static Buffer generate(uint64_t seed, Places *places) {
    Random shape = {seed};
    Buffer code = {0};
    code_add(&code, "PUSH 5 PUSH -9 PUSH 1000 PUSH 3 PUSH 2 PUSH 1");
    uint32_t count = 2 + random_below(&shape, seed % 8 ? 30 : 400);
    for (uint32_t i = 0; i < count; i++) {
        places->starts[i] = code_here(&code);
        if (random_below(&shape, 3)) {
            add_phrase(&code, places, RANDOM_PICK(&shape, phrases));
            continue;
        }
        if (random_below(&shape, 2)) add_phrase(&code, places, "DUP PUSH V");
        code_emit(&code, NUX_OP_ADD + random_below(&shape, NUX_OP_GT - NUX_OP_ADD + 1), 0);
    }
    add_phrase(&code, places, "JMP J");
    places->count = count;
    return code;
}

Test(fast, agrees_on_generated_programs) {
    static const size_t stack_sizes[] = {7, 12, 30, 100, 0};
    uint64_t steps = 0;
    for (uint64_t seed = 0; seed < 2500; seed++) {
        Random random = {~seed};
        Places places = {.random = &random};
        Buffer code = generate(seed, &places);
        buffer_free(&code);
        code = generate(seed, &places);
        const char *found =
            lockstep_check(buffer_text(&code), RANDOM_PICK(&random, stack_sizes), &random, 40, &steps);
        cr_assert_null(found, "seed %d: the %s differs", (int)seed, found);
        buffer_free(&code);
    }
    cr_expect_gt(steps, 5000000, "the programs ran only %d steps", (int)steps);
}

Test(fast, agrees_on_random_bytes) {
    uint64_t steps = 0;
    for (uint64_t seed = 0; seed < 1000; seed++) {
        Random random = {seed};
        char image[64];
        for (size_t i = 0; i < sizeof image; i++)
            image[i] = (char)random_below(&random, NUX_OPCODE_COUNT + 1);
        const char *found =
            lockstep_check((Text){image, random_below(&random, sizeof image)}, 32, &random, 20, &steps);
        cr_assert_null(found, "seed %d: the %s differs", (int)seed, found);
    }
}

Test(fast, agrees_on_every_prefix_with_every_operator) {
    static const char *const prefixes[] = {"",         "POP",       "DUP",       "SWAP",
                                           "ROLL",     "ROT",       "ROLL ROLL", "ROT ROT",
                                           "SWAP POP", "SWAP ROLL", "SWAP ROT",  "ROT ROT SWAP"};
    static const char *const operands[] = {"", "PUSH V", "DUP PUSH V"};
    static const char *const endings[] = {"", "JZ 4096", "JNZ 4096", "PUSH 0 EQ JZ 4096",
                                          "PUSH 0 EQ JNZ 4096"};
    Random random = {1};
    Places places = {.random = &random};
    uint64_t steps = 0;
    for (size_t prefix = 0; prefix < COUNT_OF(prefixes); prefix++)
        for (NuxOpcode opcode = NUX_OP_POP; opcode <= NUX_OP_GT; opcode++)
            for (size_t form = 0; form < COUNT_OF(operands) * COUNT_OF(endings); form++) {
                Buffer code = {0};
                code_add(&code, prefixes[prefix]);
                add_phrase(&code, &places, operands[form % COUNT_OF(operands)]);
                code_emit(&code, opcode, 0);
                code_add(&code, endings[form / COUNT_OF(operands)]);
                const char *found = lockstep_check(buffer_text(&code), 0, &random, 16, &steps);
                cr_assert_null(found, "%s %s, form %zu: %s", prefixes[prefix], nux_opcode_info(opcode)->name,
                               form, found);
                buffer_free(&code);
            }
}

Test(fast, sees_a_loop_count_that_is_changed_through_a_pointer) {
    // The first STORE points the one at 4121 to the count, which so ends the loop after one round.
    Buffer output = {0};
    Nux *vm = code_load("PUSH 4 STORE 4122 PUSH 1000 STORE 4 PUSH 1 STORE 0 PUSH 7 PUSH 0 OUT "
                        "LOAD 4 DEC DUP STORE 4 JNZ 4116",
                        0, &output);
    cr_expect_eq(nux_run(vm, NUX_UNLIMITED), NUX_HALTED);
    cr_expect_str_eq(buffer_string(&output), "7");
    nux_free(vm);
    buffer_free(&output);
}

static void check_divisor(Random *random, int32_t divisor) {
    Buffer code = {0};
    code_add(&code, "DUP");
    code_emit(&code, NUX_OP_PUSH, divisor);
    code_add(&code, "DIV SWAP");
    code_emit(&code, NUX_OP_PUSH, divisor);
    code_add(&code, "MOD");
    Nux *vm = nux_new((const uint8_t *)code.data, code.length, 0);
    // A reciprocal errs first next to the largest multiples.
    int32_t multiple = INT32_MAX / divisor * divisor;
    int32_t values[] = {0,         -1,
                        INT32_MIN, INT32_MAX,
                        multiple,  multiple - 1,
                        -multiple, 1 - multiple,
                        -divisor,  (int32_t)random_next(random)};
    for (size_t i = 0, depth; i < sizeof values / sizeof *values; i++) {
        nux_set_pc(vm, NUX_IMAGE_BASE);
        nux_set_stack(vm, &values[i], 1);
        nux_run(vm, NUX_UNLIMITED);
        const int32_t *results = nux_stack(vm, &depth);
        if (results[0] != values[i] / divisor || results[1] != values[i] % divisor)
            cr_assert_fail("%d / %d gave %d, remainder %d", values[i], divisor, results[0], results[1]);
    }
    nux_free(vm);
    buffer_free(&code);
}

Test(fast, divides_by_constants_exactly) {
    Random random = {1};
    for (int bits = 1; bits < 32; bits++) {
        int32_t largest = (int32_t)((1U << bits) - 1);
        check_divisor(&random, largest);
        check_divisor(&random, largest / 2 + 1);
        check_divisor(&random, largest / 2 + 2);
        for (int i = 0; i < 40; i++) check_divisor(&random, 1 + (int32_t)random_below(&random, largest));
    }
}

Test(fast, outgrows_its_cache) {
    enum { LENGTH = 1200000 };
    Buffer code = {0};
    code_add(&code, "PUSH 0");
    buffer_add_repeated(&code, NUX_OP_INC, LENGTH);
    code_add(&code, "DUP PUSH 2000000 LT JNZ 4101");
    Nux *vm = nux_new((const uint8_t *)code.data, code.length, 0);
    cr_expect_eq(nux_run(vm, NUX_UNLIMITED), NUX_HALTED);
    int32_t count;
    cr_expect(nux_pop(vm, &count) && count == 2 * LENGTH);
    nux_free(vm);
    buffer_free(&code);
}

Test(fast, prints_more_than_a_batch_in_order) {
    Buffer output = {0}, expected = {0};
    Nux *vm = code_load("PUSH -9999 DUP PUSH 0 OUT PUSH 44 PUSH 1 OUT INC DUP JNZ 4101", 0, &output);
    cr_expect_eq(nux_run(vm, NUX_UNLIMITED), NUX_HALTED);
    for (int i = -9999; i < 0; i++) buffer_printf(&expected, "%d,", i);
    cr_expect(text_equal(buffer_text(&output), buffer_text(&expected)));
    nux_free(vm);
    buffer_free(&output);
    buffer_free(&expected);
}
