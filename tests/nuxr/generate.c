#include "tests/nuxr/generate.h"

#include "tests/nuxr/assemble.h"

enum { MAX_WORDS = 6, MAX_NESTING = 3, ROUND_CELL = 0xA00100 };

// Every word takes two values and leaves one.
typedef struct {
    Buffer *code;
    Random *random;
    uint32_t words[MAX_WORDS];
    uint32_t word_count;
    int depth;      // of the data stack, within the word
    int slots;      // in the word's open frames, with their links
    int loop_depth; // within the word
} Writer;

static bool one_in(Random *random, uint32_t count) {
    return random_below(random, count) == 0;
}

uint32_t generate_address(Random *random) {
    static const uint32_t PLAIN[] = {0,        0xFFC,    0x1000,   0xFFFC,   0x11000, 0xA00000,
                                     0xA00004, 0xA00FFC, 0xA01000, 0x600FFC, 0xFFFFFC};
    static const uint32_t WRONG[] = {1, 0xA00002, 0x1000000, 0xFFFFFFFC, NUXR_GRAPHICAL_BASE};
    if (one_in(random, 100)) return RANDOM_PICK(random, WRONG);
    return one_in(random, 8) ? NUXR_DEVICE_START + 4 * random_below(random, 8) : RANDOM_PICK(random, PLAIN);
}

int32_t generate_number(Random *random) {
    static const int32_t EDGES[] = {INT32_MIN, INT32_MIN + 1, INT32_MAX, -1, 31, 32, 33, -32, 65536, 1 << 30};
    if (one_in(random, 4)) return RANDOM_PICK(random, EDGES);
    return one_in(random, 5) ? (int32_t)random_next(random) : (int32_t)random_below(random, 12) - 2;
}

static uint32_t emit_with(Writer *w, NuxrOpcode opcode, uint32_t operand) {
    uint32_t address = assemble_here(w->code);
    assemble_op(w->code, opcode, operand);
    w->depth += nuxr_opcode_info(opcode)->out - nuxr_opcode_info(opcode)->in;
    return address;
}

static void emit(Writer *w, NuxrOpcode opcode) {
    emit_with(w, opcode, 0);
}

static void push_then(Writer *w, uint32_t number, NuxrOpcode opcode) {
    emit_with(w, NUXR_OP_PUSH, number);
    emit(w, opcode);
}

// Pushes a number, which one time in ten the fast path cannot know to be constant.
static void push_count(Writer *w, uint32_t count) {
    emit_with(w, NUXR_OP_PUSH, count);
    if (!one_in(w->random, 10)) return;
    emit_with(w, NUXR_OP_LOAD, 0x2000); // always zero
    emit(w, NUXR_OP_ADD);
}

static void push_value(Writer *w) {
    uint32_t choice = random_below(w->random, 6);
    if (choice == 0 && w->loop_depth > 0) {
        emit(w, w->loop_depth > 1 && one_in(w->random, 2) ? NUXR_OP_PEEKR2 : NUXR_OP_PEEKR);
    } else if (choice <= 2 && w->slots > 0) {
        push_count(w, random_below(w->random, w->slots + 3) - 3); // stale slots above the frame too
        emit(w, NUXR_OP_LOCALGET);
    } else if (choice <= 3) {
        emit_with(w, NUXR_OP_LOAD, ROUND_CELL);
    } else {
        emit_with(w, NUXR_OP_PUSH, generate_number(w->random));
    }
}

static void need(Writer *w, int depth) {
    while (w->depth < depth) push_value(w);
}

static void settle_at(Writer *w, int depth) {
    need(w, depth);
    while (w->depth > depth) emit(w, w->depth > 1 && !one_in(w->random, 3) ? NUXR_OP_XOR : NUXR_OP_POP);
}

static void write_operator(Writer *w) {
    NuxrOpcode opcode = NUXR_OP_POP + random_below(w->random, NUXR_OP_GTE);
    if (opcode == NUXR_OP_PICK || opcode == NUXR_OP_ROLL) {
        need(w, 1);
        push_count(w, random_below(w->random, w->depth));
    } else if (one_in(w->random, 2)) {
        push_value(w);
    }
    need(w, nuxr_opcode_info(opcode)->in);
    bool divides = opcode == NUXR_OP_DIV || opcode == NUXR_OP_MOD || opcode == NUXR_OP_DIVMOD;
    if (divides && !one_in(w->random, 8)) push_then(w, 1 << random_below(w->random, 3), NUXR_OP_OR);
    emit(w, opcode);
}

static void write_access(Writer *w) {
    bool stores = one_in(w->random, 2);
    uint32_t address = generate_address(w->random);
    need(w, stores);
    if (one_in(w->random, 3)) {
        emit_with(w, stores ? NUXR_OP_STORE : NUXR_OP_LOAD, address);
        return;
    }
    push_value(w);
    push_then(w, one_in(w->random, 30) ? 5 : 4, NUXR_OP_AND);
    push_then(w, address, NUXR_OP_ADD);
    emit(w, stores ? NUXR_OP_STOREI : NUXR_OP_LOADI);
}

static void write_flag(Writer *w) {
    push_value(w);
    if (one_in(w->random, 3)) {
        push_then(w, 1 << random_below(w->random, 8), NUXR_OP_AND);
        return;
    }
    need(w, 2);
    emit(w, NUXR_OP_EQ + random_below(w->random, 6));
    if (one_in(w->random, 6)) emit(w, NUXR_OP_DUP);
}

// Pushes the address of one word or another, by the data.
static void push_callback(Writer *w) {
    uint32_t first = w->words[random_below(w->random, w->word_count)];
    uint32_t second = one_in(w->random, 40) ? 0 : w->words[random_below(w->random, w->word_count)];
    push_value(w);
    push_then(w, 1, NUXR_OP_AND);
    push_then(w, second - first, NUXR_OP_MUL);
    push_then(w, first, NUXR_OP_ADD);
}

static void write_call(Writer *w) {
    if (w->word_count == 0) return;
    need(w, 2);
    if (one_in(w->random, 2)) {
        emit_with(w, NUXR_OP_CALL, w->words[random_below(w->random, w->word_count)]);
    } else {
        push_callback(w);
        emit(w, NUXR_OP_CALLSTACK);
    }
    w->depth--;
}

static void write_body(Writer *w, int nesting);

static void write_conditional(Writer *w, int nesting) {
    write_flag(w);
    uint32_t branch = emit_with(w, one_in(w->random, 2) ? NUXR_OP_JZ : NUXR_OP_JNZ, 0);
    int before = w->depth;
    write_body(w, nesting);
    int after = w->depth;
    uint32_t skip = emit_with(w, NUXR_OP_JMP, 0);
    assemble_land(w->code, branch);
    w->depth = before;
    write_body(w, nesting);
    settle_at(w, after + one_in(w->random, 30));
    w->depth = after;
    assemble_land(w->code, skip);
}

static void write_loop(Writer *w, int nesting) {
    push_then(w, 1 + random_below(w->random, 6), NUXR_OP_PUSHR);
    uint32_t top = assemble_here(w->code);
    int depth = w->depth;
    w->loop_depth++;
    write_body(w, nesting);
    w->loop_depth--;
    settle_at(w, depth);
    assemble_text(w->code, "POPR DEC PUSHR PEEKR 0 GT");
    assemble_op(w->code, NUXR_OP_JNZ, top);
    assemble_text(w->code, "POPR POP");
}

static void write_dip(Writer *w, int nesting) {
    need(w, 1);
    emit(w, NUXR_OP_PUSHR);
    w->loop_depth++;
    write_body(w, nesting);
    w->loop_depth--;
    emit(w, NUXR_OP_POPR);
}

static void write_frame(Writer *w, int nesting) {
    int count = (int)random_below(w->random, one_in(w->random, 20) ? 40 : 4);
    need(w, count);
    push_count(w, count);
    emit(w, NUXR_OP_FRAME);
    w->depth -= count;
    w->slots += count + 1;
    write_body(w, nesting);
    w->slots -= count + 1;
    push_count(w, count + one_in(w->random, 40));
    emit(w, NUXR_OP_UNFRAME);
}

static void write_assignment(Writer *w) {
    need(w, 1);
    // Any slot at all, so a link is overwritten at times. Most are at or above the frame pointer.
    push_count(w, one_in(w->random, 4) ? random_below(w->random, w->slots)
                                       : -random_below(w->random, 3) - !w->slots);
    emit(w, NUXR_OP_LOCALSET);
}

static void write_output(Writer *w) {
    need(w, 1);
    push_count(w, random_below(w->random, 3));
    emit(w, NUXR_OP_OUT);
    if (one_in(w->random, 10)) emit(w, NUXR_OP_YIELD);
}

static void write_body(Writer *w, int nesting) {
    for (uint32_t left = random_below(w->random, 7); left > 0; left--) {
        switch (random_below(w->random, nesting < MAX_NESTING ? 17 : 11)) {
        case 0: write_access(w); break;
        case 1:
        case 2: write_call(w); break;
        case 3:
        case 4: write_assignment(w); break;
        case 5: write_output(w); break;
        case 11:
        case 12: write_conditional(w, nesting + 1); break;
        case 13:
        case 14: write_frame(w, nesting + 1); break;
        case 15: write_loop(w, nesting + 1); break;
        case 16: write_dip(w, nesting + 1); break;
        default: write_operator(w); break;
        }
    }
}

static void write_word(Writer *w) {
    uint32_t start = assemble_here(w->code);
    w->depth = 2;
    write_body(w, 0);
    bool ends_in_jump = w->word_count > 0 && one_in(w->random, 4);
    settle_at(w, ends_in_jump ? 2 : 1);
    if (ends_in_jump) push_callback(w);
    emit(w, ends_in_jump ? NUXR_OP_JMPSTACK : NUXR_OP_RET);
    w->words[w->word_count++] = start;
}

void generate_program(Buffer *code, Random *random) {
    Writer w = {.code = code, .random = random};
    uint32_t entry = emit_with(&w, NUXR_OP_JMP, 0);
    for (uint32_t left = random_below(random, MAX_WORDS + 1); left > 0; left--) write_word(&w);
    assemble_land(code, entry);
    w.depth = 0;
    need(&w, 3);
    uint32_t top = emit_with(&w, NUXR_OP_LOAD, ROUND_CELL);
    assemble_text(code, "1664525 MUL 1013904223 ADD DUP 15 SHR XOR");
    emit_with(&w, NUXR_OP_STORE, ROUND_CELL);
    write_body(&w, 0);
    write_body(&w, 0);
    settle_at(&w, 3);
    emit_with(&w, NUXR_OP_JMP, top);
}

void generate_jumble(Buffer *code, Random *random) {
    uint32_t count = 1 + random_below(random, 40), starts[41];
    for (uint32_t i = 0; i < count; i++) {
        starts[i] = assemble_here(code);
        NuxrOpcode opcode = one_in(random, 4) ? NUXR_OP_PUSH : random_below(random, NUXR_OPCODE_COUNT);
        NuxrOperand operand = nuxr_opcode_info(opcode)->operand;
        if (operand == NUXR_OPERAND_CODE || (operand == NUXR_OPERAND_VALUE && one_in(random, 8)))
            assemble_op(code, opcode, starts[random_below(random, i + 1)] + one_in(random, 8));
        else if (operand == NUXR_OPERAND_DATA)
            assemble_op(code, opcode, generate_address(random));
        else
            assemble_op(code, opcode, generate_number(random));
    }
    if (!one_in(random, 10)) assemble_op(code, NUXR_OP_JMP, NUXR_GRAPHICAL_BASE);
}
