// A program in the current dialect does the same at both levels, unless it looks at where its code lies.
// The unoptimised image runs first, step by step, to see whether it does.
#include "compiler/codegen/compile.h"
#include "vm/include/nuxr.h"

enum { MOST_STEPS = 3000, MOST_IMAGE_BYTES = 0x100000 };

// The opcodes at which the runs of like instructions start and end.
enum {
    PICK = 0x06,
    ADD = 0x08,
    INC = 0x0D,
    DIVMOD = 0x11,
    NOT = 0x17,
    JMP = 0x21,
    LOADI = 0x2A,
    STOREI = 0x2B,
    FRAME = 0x30,
    OUT = 0x34
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    Nuxr *vm; // NULL if the text was refused
    Buffer output;
} Level;

static bool may_be_address(int32_t value) {
    return (uint32_t)value - NUXR_GRAPHICAL_BASE < MOST_IMAGE_BYTES;
}

static bool add_output(void *level, const char *bytes, size_t length) {
    buffer_append(&((Level *)level)->output, bytes, length);
    return true;
}

static void load(Level *level, Text text, bool optimize) {
    CompileOptions options = {
        .loader = &LOADER_NONE, .dialect = DIALECT_CURRENT, .optimize = optimize, .brief_map = true};
    Compilation *program = compile_text(text, "<fuzz>", &options);
    if (program->status == COMPILE_OK) {
        level->vm = nuxr_new((const uint8_t *)program->image.data, program->image.length, 0);
        if (!level->vm) abort();
        nuxr_set_output(level->vm, add_output, level);
    }
    compilation_free(program);
}

// The base is the one address that a program may know.
static bool spells_an_address(Text text) {
    Syntax *syntax = syntax_parse(text, DIALECT_CURRENT);
    bool found = false;
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        found |=
            token.kind == TOKEN_NUMBER && may_be_address(token.number) && token.value != NUXR_GRAPHICAL_BASE;
    }
    syntax_free(syntax);
    return found;
}

// How many values, from the top, an opcode treats as numbers. The others only move, test or call them.
static size_t numbers_taken(uint8_t opcode) {
    if (opcode >= PICK && opcode < JMP)
        return opcode < ADD || (opcode >= INC && opcode < DIVMOD) || opcode == NOT ? 1 : 2;
    return opcode == OUT ? 2 : opcode == LOADI || opcode == STOREI || (opcode >= FRAME && opcode < OUT);
}

static bool has_address_on_top(const Nuxr *vm, size_t count) {
    size_t depth;
    const int32_t *stack = nuxr_stack(vm, &depth);
    for (size_t i = 1; i <= count && i <= depth; i++)
        if (may_be_address(stack[depth - i])) return true;
    return false;
}

// NUXR_PAUSED if the run says nothing about the other level's.
static NuxrStatus run_watching_addresses(Nuxr *vm) {
    for (int step = 0; step < MOST_STEPS; step++) {
        uint8_t opcode = 0;
        nuxr_read(vm, nuxr_pc(vm), &opcode, 1);
        if (has_address_on_top(vm, numbers_taken(opcode))) break;
        NuxrStatus status = nuxr_step(vm);
        // An optimised program may need less room.
        if (status == NUXR_STACK_OVERFLOW || status == NUXR_RETURN_STACK_OVERFLOW ||
            status == NUXR_LOOP_STACK_OVERFLOW)
            break;
        if (status != NUXR_PAUSED && status != NUXR_YIELDED) return status;
        if (opcode >= ADD && opcode < JMP && has_address_on_top(vm, opcode == DIVMOD ? 2 : 1)) break;
    }
    return NUXR_PAUSED;
}

static bool stacks_agree(const Nuxr *plain, const Nuxr *optimised) {
    size_t depth, other_depth;
    const int32_t *a = nuxr_stack(plain, &depth), *b = nuxr_stack(optimised, &other_depth);
    bool agree = depth == other_depth;
    for (size_t i = 0; i < depth && agree; i++)
        agree = a[i] == b[i] || (may_be_address(a[i]) && may_be_address(b[i]));
    return agree;
}

static void compare_runs(Level *plain, Level *optimised) {
    NuxrStatus wanted = run_watching_addresses(plain->vm), got;
    if (wanted == NUXR_PAUSED) return;
    do got = nuxr_run(optimised->vm, 10 * MOST_STEPS);
    while (got == NUXR_YIELDED && nuxr_steps(optimised->vm) < 10 * MOST_STEPS);
    if (got != wanted || !text_equal(buffer_text(&plain->output), buffer_text(&optimised->output))) abort();
    if (got == NUXR_HALTED && !stacks_agree(plain->vm, optimised->vm)) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    // Other encodings would hide a number from `spells_an_address`, and the other fuzzer tries them.
    for (size_t i = 0; i < size; i++)
        if (data[i] == 0 || data[i] >= 0x80) return -1;
    Text text = {(const char *)data, size};
    Level levels[2] = {0};
    for (int level = 0; level <= 1; level++) load(&levels[level], text, level);
    if (!levels[0].vm != !levels[1].vm) abort();
    if (levels[0].vm && !spells_an_address(text)) compare_runs(&levels[0], &levels[1]);
    for (int level = 0; level <= 1; level++) {
        if (levels[level].vm) nuxr_free(levels[level].vm);
        buffer_free(&levels[level].output);
    }
    return 0;
}
