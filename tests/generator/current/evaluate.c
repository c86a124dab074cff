#include "tests/generator/current/evaluate.h"

enum {
    MOST_STEPS = 20000,
    MOST_DEPTH = 500, // of any stack: a compiler may use less, so an overflow cannot be predicted
    LOCALS_SIZE = 4096,
    MEMORY_SIZE = 1 << 24,
    DEVICES = 0x10000,
    DEVICES_END = 0x11000,
    MOST_IMAGE_BYTES = 0x100000,
};

#define AS_NEEDS(id, spelling, other, needs) needs,
static const uint8_t NEEDS[NODE_KIND_COUNT] = {NODE_BUILTINS(AS_NEEDS)};

// Once it has stopped, its operations do nothing that a caller can see, so they need no checks in between.
typedef struct {
    const RandomProgram *program;
    Prediction result;
    bool has_stopped;
    uint32_t steps, calls;
    VEC(Datum) loop;
    Datum locals[LOCALS_SIZE];
    int32_t frame_pointer;
} Walker;

static void fault(Walker *w, const char *name) {
    if (!w->has_stopped) w->result.fault = name;
    w->has_stopped = true;
}

static void give_up(Walker *w) {
    w->result.is_undefined |= !w->has_stopped;
    w->has_stopped = true;
}

static void note_depth(Walker *w, uint32_t *most, uint32_t depth) {
    if (depth > *most) *most = depth;
    if (depth > MOST_DEPTH) give_up(w);
}

// For the operands that compiled code pushes and pops at once.
static void use_room(Walker *w, uint32_t count) {
    note_depth(w, &w->result.most_values, w->result.stack.count + count);
}

static void push(Walker *w, Datum value) {
    use_room(w, 1);
    if (!w->has_stopped) vec_push(&w->result.stack, value);
}

static void push_number(Walker *w, int64_t number) {
    push(w, (Datum){.number = (int32_t)(uint32_t)number});
}

static Datum pop(Walker *w) {
    if (w->result.stack.count && !w->has_stopped) return vec_pop(&w->result.stack);
    fault(w, "stack-underflow");
    return (Datum){0};
}

static bool is_number(Datum value) {
    return !value.code && !value.string;
}

static int32_t number_of(Walker *w, Datum value) {
    if (!is_number(value)) give_up(w);
    return value.number;
}

static bool pop_flag(Walker *w) {
    Datum flag = pop(w);
    return !is_number(flag) || flag.number;
}

static void push_loop(Walker *w, Datum value) {
    vec_push(&w->loop, value);
    note_depth(w, &w->result.most_loop_values, w->loop.count);
}

static Datum peek_loop(Walker *w, uint32_t depth) {
    if (depth < w->loop.count) return w->loop.items[w->loop.count - 1 - depth];
    fault(w, "loop-underflow");
    return (Datum){0};
}

static Datum pop_loop(Walker *w) {
    Datum value = peek_loop(w, 0);
    w->loop.count -= w->loop.count > 0;
    return value;
}

// ---- Arithmetic

static int64_t calculate(NodeKind kind, int64_t a, int64_t b) {
    switch (kind) {
    case NODE_ADD: return a + b;
    case NODE_SUB: return a - b;
    case NODE_MUL: return a * b;
    case NODE_MIN: return a < b ? a : b;
    case NODE_MAX: return a < b ? b : a;
    case NODE_AND: return a & b;
    case NODE_OR: return a | b;
    case NODE_XOR: return a ^ b;
    case NODE_SHL: return (uint32_t)a << (b & 31);
    case NODE_SHR: return (uint32_t)a >> (b & 31);
    case NODE_SAR: return (int64_t)((uint64_t)a >> (b & 31));
    case NODE_EQ: return a == b;
    case NODE_NE: return a != b;
    case NODE_LT: return a < b;
    case NODE_LE: return a <= b;
    case NODE_GT: return a > b;
    case NODE_GE: return a >= b;
    case NODE_INC: return b + 1;
    case NODE_DEC: return b - 1;
    case NODE_NEGATE: return -b;
    case NODE_ABS: return llabs(b);
    default: return ~b;
    }
}

// An address is positive, equals itself, and differs from that of another string. It moves within its string.
static void calculate_on_address(Walker *w, NodeKind kind, Datum a, Datum b) {
    bool compares = kind >= NODE_EQ && kind <= NODE_GE, tests_equality = kind == NODE_EQ || kind == NODE_NE;
    if (kind == NODE_INC && b.string && random_string(b.string->value)[b.number]) {
        b.number++;
        push(w, b);
    } else if (compares && is_number(b) && b.number <= 0) {
        push_number(w, calculate(kind, 1, 0));
    } else if (tests_equality && a.code && a.code == b.code) {
        push_number(w, kind == NODE_EQ);
    } else if (tests_equality && a.string && b.string && !a.number && !b.number) {
        push_number(w, (a.string == b.string) == (kind == NODE_EQ));
    } else {
        give_up(w);
    }
}

static void run_arithmetic(Walker *w, NodeKind kind) {
    Datum b = pop(w), a = NEEDS[kind] == 2 ? pop(w) : b;
    if (!is_number(a) || !is_number(b)) {
        calculate_on_address(w, kind, a, b);
    } else if (kind < NODE_DIV || kind > NODE_DIVMOD) {
        push_number(w, calculate(kind, a.number, b.number));
    } else if (b.number == 0) {
        fault(w, "division-by-zero");
    } else {
        if (kind != NODE_MOD) push_number(w, (int64_t)a.number / b.number);
        if (kind != NODE_DIV) push_number(w, (int64_t)a.number % b.number);
    }
}

// Copies or moves the value at `depth` to the top.
static void fetch(Walker *w, int32_t depth, bool moves) {
    if (depth < 0 || (uint32_t)depth >= w->result.stack.count) {
        fault(w, moves ? "roll-range" : "pick-range");
        return;
    }
    Datum *place = &vec_last(&w->result.stack) - depth, value = *place;
    if (moves) memmove(place, place + 1, (size_t)depth * sizeof *place);
    w->result.stack.count -= moves;
    push(w, value);
}

// ---- Memory and frames

// NULL after a fault.
static Datum *cell_at(Walker *w, Datum where, bool writes) {
    uint32_t address = (uint32_t)number_of(w, where);
    if (address % 4) fault(w, writes ? "unaligned-write" : "unaligned-read");
    if (address >= MEMORY_SIZE) fault(w, writes ? "write-out-of-bounds" : "read-out-of-bounds");
    if ((address >= DEVICES && address < DEVICES_END) || address - RANDOM_IMAGE_BASE < MOST_IMAGE_BYTES)
        give_up(w);
    if (w->has_stopped) return NULL;
    VEC_EACH (cell, &w->result.cells) {
        if (cell->address == address) return &cell->value;
    }
    vec_push(&w->result.cells, (WrittenCell){.address = address});
    return &vec_last(&w->result.cells).value;
}

static Datum *slot_at(Walker *w, int32_t slot) {
    int64_t index = (int64_t)w->frame_pointer - slot;
    if (index < 0 || index >= LOCALS_SIZE) fault(w, "local-range");
    return w->has_stopped ? NULL : &w->locals[index];
}

static void read_from(Walker *w, const Datum *place) {
    if (place) push(w, *place);
}

static void write_to(Walker *w, Datum *place) {
    if (place) *place = pop(w);
}

static void open_frame(Walker *w, int32_t size) {
    use_room(w, 1);
    if (size < 0 || (int64_t)w->frame_pointer + size + 1 >= LOCALS_SIZE) fault(w, "frame-range");
    if ((uint32_t)size > w->result.stack.count) fault(w, "stack-underflow");
    if (w->has_stopped) return;
    w->locals[w->frame_pointer + 1] = (Datum){.number = w->frame_pointer};
    w->frame_pointer += size + 1;
    for (int32_t slot = 0; slot < size; slot++) w->locals[w->frame_pointer - slot] = pop(w);
}

static void close_frame(Walker *w, int32_t size) {
    use_room(w, 1);
    if (size < 0 || size > w->frame_pointer) fault(w, "frame-range");
    if (w->has_stopped) return;
    int32_t saved = number_of(w, w->locals[w->frame_pointer - size]);
    if (saved < -1 || saved >= LOCALS_SIZE) fault(w, "frame-range");
    if (!w->has_stopped) w->frame_pointer = saved;
}

static void close_frames(Walker *w, OpenFrames open) {
    while (open.count) close_frame(w, open.sizes[--open.count]);
}

// ---- Control

static const Code *run_code(Walker *w, const Code *code);

// NULL after a fault.
static const Code *code_at(Walker *w, Datum target) {
    if (target.code) return target.code;
    uint32_t offset = (uint32_t)number_of(w, target) - RANDOM_IMAGE_BASE;
    if (offset == 0) return w->program->main;
    if (offset < MOST_IMAGE_BYTES) give_up(w);
    fault(w, "bad-target");
    return NULL;
}

static void run_until_return(Walker *w, const Code *code) {
    while (code && !w->has_stopped) code = run_code(w, code);
}

static void call(Walker *w, Datum target) {
    note_depth(w, &w->result.most_calls, ++w->calls);
    run_until_return(w, code_at(w, target));
    w->calls--;
}

static void end_loop(Walker *w) {
    pop_loop(w);
    pop_loop(w);
    use_room(w, 2);
}

static void run_while(Walker *w) {
    push_loop(w, pop(w));
    push_loop(w, pop(w));
    while (!w->has_stopped) {
        use_room(w, 1);
        call(w, peek_loop(w, 0));
        if (!pop_flag(w)) break;
        call(w, peek_loop(w, 1));
    }
    end_loop(w);
}

static void run_times(Walker *w) {
    int32_t count = number_of(w, pop(w));
    push_loop(w, pop(w));
    push_loop(w, (Datum){.number = count < 0 ? 0 : count});
    while (count > 0 && !w->has_stopped) {
        use_room(w, 1);
        call(w, peek_loop(w, 1));
        use_room(w, 1);
        // The body may have changed the count. What a negative one then means is not laid down.
        count = number_of(w, pop_loop(w));
        if (count <= 0) give_up(w);
        if (!w->has_stopped) push_loop(w, (Datum){.number = --count});
    }
    end_loop(w);
}

static void run_around_value(Walker *w, bool keeps) {
    use_room(w, keeps);
    Datum code = pop(w), value = pop(w);
    push_loop(w, value);
    if (keeps) push(w, value);
    call(w, code);
    push(w, pop_loop(w));
}

// Whether the node chooses some code to run, which a tail call then jumps to.
static bool choose_callee(Walker *w, const Node *node, Datum *callee) {
    if (node->kind == NODE_WORD) {
        *callee = (Datum){.code = w->program->words.items[node->value].body};
        return true;
    }
    Datum last = pop(w), first = node->kind == NODE_IF ? pop(w) : last;
    bool flag = pop_flag(w);
    *callee = flag ? first : last;
    return node->kind == NODE_IF || flag == (node->kind == NODE_WHEN);
}

static void print(Walker *w, bool as_byte) {
    use_room(w, 1);
    int32_t value = number_of(w, pop(w));
    if (as_byte)
        buffer_add_char(&w->result.output, (char)value);
    else
        buffer_printf(&w->result.output, "%d", value);
}

static void read_byte(Walker *w) {
    use_room(w, 2);
    Datum address = pop(w);
    if (address.string)
        push_number(w, (uint8_t)random_string(address.string->value)[address.number]);
    else
        give_up(w);
}

// Any node that stays within its body.
static void run_plain(Walker *w, const Node *node) {
    switch (node->kind) {
    case NODE_NUMBER: push_number(w, node->value); break;
    case NODE_STRING: push(w, (Datum){.string = node}); break;
    case NODE_ADDRESS: push(w, (Datum){.code = w->program->words.items[node->value].body}); break;
    case NODE_QUOTATION: push(w, (Datum){.code = node->body}); break;
    case NODE_DUP: fetch(w, 0, false); break;
    case NODE_OVER: fetch(w, 1, false); break;
    case NODE_SWAP: fetch(w, 1, true); break;
    case NODE_ROT: fetch(w, 2, true); break;
    case NODE_PICK:
    case NODE_ROLL: fetch(w, number_of(w, pop(w)), node->kind == NODE_ROLL); break;
    case NODE_DROP: pop(w); break;
    case NODE_PRINT:
    case NODE_EMIT: print(w, node->kind == NODE_EMIT); break;
    case NODE_LOADI: read_from(w, cell_at(w, pop(w), false)); break;
    case NODE_STOREI: write_to(w, cell_at(w, pop(w), true)); break;
    case NODE_BYTE: read_byte(w); break;
    case NODE_PUSHR: push_loop(w, pop(w)); break;
    case NODE_POPR: push(w, pop_loop(w)); break;
    case NODE_PEEKR:
    case NODE_PEEKR2: push(w, peek_loop(w, node->kind == NODE_PEEKR2)); break;
    case NODE_GIRD: open_frame(w, (int32_t)node->size); break;
    case NODE_UNGIRD: close_frame(w, (int32_t)node->size); break;
    case NODE_FRAME: open_frame(w, number_of(w, pop(w))); break;
    case NODE_UNFRAME: close_frame(w, number_of(w, pop(w))); break;
    case NODE_SLOT_READ: read_from(w, slot_at(w, number_of(w, pop(w)))); break;
    case NODE_SLOT_WRITE: write_to(w, slot_at(w, number_of(w, pop(w)))); break;
    case NODE_LOCAL_READ: read_from(w, slot_at(w, node->slot)); break;
    case NODE_LOCAL_WRITE:
        use_room(w, 1);
        if (!w->result.stack.count) fault(w, "stack-underflow");
        write_to(w, slot_at(w, node->slot));
        break;
    case NODE_CALL: call(w, pop(w)); break;
    case NODE_WHILE: run_while(w); break;
    case NODE_TIMES: run_times(w); break;
    case NODE_DIP:
    case NODE_KEEP: run_around_value(w, node->kind == NODE_KEEP); break;
    case NODE_HALT: w->has_stopped = true; break;
    case NODE_YIELD: break;
    default: run_arithmetic(w, node->kind); break;
    }
}

// Returns the code that it jumps to, or NULL if it returns.
static const Code *run_code(Walker *w, const Code *code) {
    VEC_EACH (node, &code->nodes) {
        NodeKind kind = node->kind;
        if (++w->steps > MOST_STEPS) give_up(w);
        if (w->result.stack.count < NEEDS[kind]) fault(w, "stack-underflow");
        if (w->has_stopped) return NULL;
        w->result.ran[kind] = true;
        Datum callee;
        if (kind == NODE_EXIT || kind == NODE_JUMP) {
            close_frames(w, node->open);
            return kind == NODE_JUMP ? code_at(w, pop(w)) : NULL;
        }
        if (kind != NODE_WORD && (kind < NODE_WHEN || kind > NODE_IF)) {
            run_plain(w, node);
        } else if (choose_callee(w, node, &callee)) {
            if (node->is_tail) return code_at(w, callee);
            call(w, callee);
        }
    }
    if (++w->steps > MOST_STEPS) give_up(w);
    close_frames(w, code->open_at_end);
    w->has_stopped |= code == w->program->main;
    return NULL;
}

Prediction predict_run(const RandomProgram *program) {
    Walker *w = mem_zeroed(1, sizeof *w);
    w->program = program;
    w->frame_pointer = -1;
    run_until_return(w, program->main);
    fault(w, "return-underflow"); // unless it has halted
    Prediction result = w->result;
    vec_free(&w->loop);
    free(w);
    return result;
}

void prediction_free(Prediction *prediction) {
    buffer_free(&prediction->output);
    vec_free(&prediction->stack);
    vec_free(&prediction->cells);
}
