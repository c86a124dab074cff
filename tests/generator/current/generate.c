// generate.c: makes a random program: the words that every one has, some random ones, and the top-level code.
// steps.c fills their bodies.
#include "tests/generator/current/evaluate.h"
#include "tests/generator/current/steps.h"

static BuildSite add_word(ProgramBuilder *b, RandomWord word) {
    word.body = new_code(b);
    vec_push(&b->program->words, word);
    return (BuildSite){.code = word.body, .depth = word.takes};
}

static void add_block(ProgramBuilder *b, const char *name, uint32_t size) {
    RandomProgram *program = b->program;
    const char *declaration = arena_printf(&program->arena, "RESERVE %s %u ;\n", name, size);
    // To compute with the address of a block as with any number runs well, but is a slip all the same.
    BuildSite site = add_word(b, (RandomWord){.name = name,
                                              .declaration = declaration,
                                              .leaves = 1,
                                              .takes_any = b->program->options.quirks});
    add(&site, NODE_NUMBER, (int32_t)(RANDOM_FIRST_BLOCK + program->reserved_bytes));
    program->reserved_bytes += (size + 3) & ~3U;
}

static void add_fields(ProgramBuilder *b) {
    for (uint32_t i = 0; i < 3 * FIELD_COUNT; i++) {
        const char *name = arena_printf(&b->program->arena, "Rec.f%u%.*s", i / 3, i % 3 > 0, &" @!"[i % 3]);
        BuildSite site =
            add_word(b, (RandomWord){.name = name, .declaration = i ? "" : "FIELDS Rec f0 f1 f2 ;\n"});
        add(&site, NODE_NUMBER, (int32_t)(i / 3 * 4));
        if (i % 3) ADD(&site, NODE_ADD, i % 3 == 1 ? NODE_LOADI : NODE_STOREI);
    }
}

static void add_fixed_words(ProgramBuilder *b) {
    static const char *const BLOCKS[] = {"CELL", "TINY", "WIDE", "ARRAY", "HOOK", "ROUNDS", "RUNS"};
    static const uint32_t SIZES[] = {4, 1, 6, 4 * ARRAY_CELLS, 4, 4, 4};
    for (size_t i = 0; i < COUNT_OF(BLOCKS); i++) add_block(b, BLOCKS[i], SIZES[i]);
    add_fields(b);
    BuildSite site = add_word(
        b, (RandomWord){.name = "byte@",
                        .declaration = "@byte@ DUP -4 AND LOADI SWAP NOT 3 AND 8 * SHR 255 AND ;\n"});
    ADD(&site, NODE_BYTE);
    site = add_word(b, (RandomWord){.name = "apply"});
    ADD(&site, NODE_CALL);
    site = add_word(b, (RandomWord){.name = "go"});
    ADD(&site, NODE_JUMP);
    site = add_word(b, (RandomWord){.name = "apply-framed"});
    vec_push(&site.code->nodes, (Node){.kind = NODE_GIRD, .size = 1});
    ADD(&site, NODE_LOCAL_READ, NODE_CALL);
    site = add_word(b, (RandomWord){.name = "peek"});
    if (b->uses_loop_stack) ADD(&site, NODE_PEEKR);
}

// ( n -- m ), where n counts down: by a tail call, with work after the call, or with n in a local.
static void add_recursion(ProgramBuilder *b, BuildSite site) {
    uint32_t choice = below(b, 3);
    CounterPlace place = choice == 2 ? COUNTER_IN_LOCAL : COUNTER_ON_STACK;
    if (place == COUNTER_IN_LOCAL)
        open_frame(b, &site, (FrameInScope){.is_named = true, .is_counter = true, .size = 1});
    else
        ADD(&site, NODE_DUP);
    use_counter(&site, place, false);
    add_with(&site, 0, NODE_GT);
    BuildSite deeper = open_quotation(b, &site, 0);
    steps_add_some(b, &deeper, 0);
    use_counter(&deeper, place, false);
    ADD(&deeper, NODE_DEC);
    add(&deeper, NODE_WORD, (int32_t)b->callable);
    deeper.depth = 1;
    if (choice) steps_add_body(b, deeper, 1);
    steps_add_quotation(b, &site, place == COUNTER_ON_STACK, 1);
    ADD(&site, NODE_IF);
}

static void add_random_word(ProgramBuilder *b) {
    static const char *const MODULES[] = {NULL, "GAME", "UTIL"};
    RandomProgram *program = b->program;
    RandomWord word = {.name = arena_printf(&program->arena, "w%u", b->callable - FIRST_RANDOM_WORD)};
    word.module = program->options.modules ? RANDOM_PICK(&b->random, MODULES) : NULL;
    word.is_in_library = program->options.library && below(b, 2);
    word.takes_any = below(b, 6) > 0;
    word.takes = word.takes_any ? below(b, 4) : 1;
    word.leaves = word.takes_any ? below(b, 3) : 1;
    BuildSite site = add_word(b, word);
    if (word.takes_any)
        steps_add_body(b, site, word.leaves);
    else
        add_recursion(b, site);
    b->callable++;
}

// Runs the program once more, with its memory and stacks as they are.
static void add_restart(ProgramBuilder *b, BuildSite *site) {
    add_cell(site, WORD_RUNS, NODE_LOADI);
    BuildSite again = open_quotation(b, site, 0);
    add(&again, NODE_NUMBER, 1);
    add_cell(&again, WORD_RUNS, NODE_STOREI);
    add_with(&again, RANDOM_IMAGE_BASE, NODE_JUMP);
    ADD(site, NODE_UNLESS);
}

static void add_program(ProgramBuilder *b) {
    b->left_out = random_next(&b->random);
    b->left_out &= below(b, 2) ? random_next(&b->random) : 0;
    b->uses_loop_stack = below(b, 3) == 0;
    add_fixed_words(b);
    b->callable = FIRST_RANDOM_WORD;
    for (uint32_t count = below(b, 7); count; count--) add_random_word(b);
    BuildSite site = {.code = b->program->main = new_code(b)};
    for (uint32_t count = 2 + below(b, 4); count; count--) {
        steps_add_one(b, &site);
        steps_add_one(b, &site);
        steps_add_call(b, &site);
    }
    if (below(b, 10) == 0) add_restart(b, &site);
    if (below(b, 10) == 0) ADD(&site, b->program->options.faults ? NODE_EXIT : NODE_HALT);
}

static bool is_usable(RandomProgram *program) {
    if (!random_program_bind(program)) return false;
    Prediction run = predict_run(program);
    bool usable = !run.is_undefined;
    prediction_free(&run);
    return usable;
}

RandomProgram *random_program_new(uint64_t seed, RandomOptions options) {
    for (Random attempts = {seed};;) {
        RandomProgram *program = mem_alloc(sizeof *program);
        *program = (RandomProgram){.seed = seed, .options = options};
        add_program(&(ProgramBuilder){.program = program, .random = {random_next(&attempts)}});
        if (is_usable(program)) return random_program_render(program), program;
        random_program_free(program);
    }
}

void random_program_free(RandomProgram *program) {
    VEC_EACH (code, &program->bodies) vec_free(&(*code)->nodes);
    vec_free(&program->bodies);
    vec_free(&program->words);
    buffer_free(&program->text);
    buffer_free(&program->library);
    arena_free(&program->arena);
    free(program);
}
