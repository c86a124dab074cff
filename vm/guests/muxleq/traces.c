#include "vm/guests/muxleq/traces.h"

#include "vm/guests/muxleq/muxleq.h"

enum {
    MAX_TRACE_STEPS = 48, // longer ones are nearly always left early
    MAX_OPS = 0x8000,     // when these are used up, all traces are dropped
};

typedef enum { CELL_UNSEEN, CELL_RELIED_ON, CELL_VARIABLE } CellRole;

typedef enum {
    OP_MUX,
    OP_MOVE,     // a mux whose mask is always zero
    OP_SUBTRACT, // a subleq that goes on to the next instruction either way
    OP_CLEAR,    // a subleq of a cell from itself; the trace follows its jump
    OP_BRANCH,   // leaves the trace if it is taken
    // Each of these is an OP_MOVE into an operand of the next instruction, which is how MUXLEQ uses a
    // pointer. It does the next op as well, whose `b` is then that instruction's fixed operand.
    OP_LOAD,
    OP_STORE,
    OP_JUMP,
    // From here on, `a` is the address of an instruction.
    OP_MUX_VARIABLE, // these two read their a and b from it
    OP_SUBTRACT_VARIABLE,
    OP_JUMP_VARIABLE, // clears `b`, and leaves for its c
    OP_LEAVE,         // for the trace that starts there
    OP_STOP,          // for the stepper
} OpKind;

typedef struct {
    uint8_t kind;
    uint8_t steps_before; // in this trace
    uint16_t a, b, c;
} TraceOp;

struct Traces {
    uint8_t roles[MUXLEQ_CELLS];
    uint16_t first_op[MUXLEQ_CELLS + 1]; // by pc; 0 if there is no trace yet
    uint32_t op_count;
    TraceOp ops[MAX_OPS];
};

static void drop_all(Traces *traces) {
    for (size_t i = 0; i < MUXLEQ_CELLS; i++)
        traces->roles[i] = traces->roles[i] == CELL_VARIABLE ? CELL_VARIABLE : CELL_UNSEEN;
    memset(traces->first_op, 0, sizeof traces->first_op);
    traces->op_count = 1;
}

Traces *traces_new(void) {
    Traces *traces = mem_zeroed(1, sizeof *traces);
    traces->op_count = 1;
    return traces;
}

size_t traces_size(void) {
    return sizeof(Traces);
}

void traces_note_store(Traces *traces, uint16_t address) {
    if (traces->roles[address] == CELL_RELIED_ON) drop_all(traces);
    traces->roles[address] = CELL_VARIABLE;
}

// Marks the cell as one that traces rely on, unless it is known to change.
static bool rely_on(Traces *traces, uint32_t address) {
    if (traces->roles[address] == CELL_VARIABLE) return false;
    traces->roles[address] = CELL_RELIED_ON;
    return true;
}

static bool is_always_zero(Traces *traces, const uint16_t *cells, uint16_t address) {
    return cells[address] == 0 && rely_on(traces, address);
}

static TraceOp decode(Traces *traces, const uint16_t *cells, uint16_t pc) {
    TraceOp stop = {.kind = OP_STOP, .a = pc};
    if (pc > MUXLEQ_LAST_PC) return stop;
    uint16_t a = cells[pc], b = cells[pc + 1], c = cells[pc + 2];
    bool fixed_a = rely_on(traces, pc), fixed_b = rely_on(traces, pc + 1), fixed_c = rely_on(traces, pc + 2);
    if (!fixed_a || !fixed_b) {
        if (fixed_c && muxleq_is_mux(c))
            return (TraceOp){.kind = OP_MUX_VARIABLE, .a = pc, .c = c - MUXLEQ_SIGN};
        return fixed_c && c == pc + 3 ? (TraceOp){.kind = OP_SUBTRACT_VARIABLE, .a = pc} : stop;
    }
    if (a >= MUXLEQ_CELLS || b >= MUXLEQ_CELLS) return stop;
    if (!fixed_c) return a == b ? (TraceOp){.kind = OP_JUMP_VARIABLE, .a = pc, .b = b} : stop;
    if (c == MUXLEQ_MINUS_ONE) return stop;
    if (muxleq_is_mux(c)) {
        uint16_t mask = c - MUXLEQ_SIGN;
        return (TraceOp){
            .kind = is_always_zero(traces, cells, mask) ? OP_MOVE : OP_MUX, .a = a, .b = b, .c = mask};
    }
    return (TraceOp){.kind = a == b        ? OP_CLEAR
                             : c == pc + 3 ? OP_SUBTRACT
                                           : OP_BRANCH,
                     .a = a,
                     .b = b,
                     .c = c};
}

// Joins an OP_MOVE with the op after it, if it moves a pointer into that.
static void join(Traces *traces, const uint16_t *cells, TraceOp *move, TraceOp *user) {
    uint16_t pc = user->a;
    if (user->kind == OP_JUMP_VARIABLE && move->b == pc + 2) move->kind = OP_JUMP;
    if (user->kind != OP_MUX_VARIABLE || (move->b != pc && move->b != pc + 1)) return;
    uint16_t other = move->b == pc ? pc + 1 : pc;
    if (!rely_on(traces, other) || cells[other] >= MUXLEQ_CELLS || !is_always_zero(traces, cells, user->c))
        return;
    move->kind = move->b == pc ? OP_LOAD : OP_STORE;
    user->b = cells[other];
    if (move->kind == OP_LOAD) traces_note_store(traces, user->b);
}

// Adds the trace that starts at `start`, unless it stores to a cell that is relied on: then all are dropped.
static void record(Traces *traces, const uint16_t *cells, uint16_t start) {
    if (traces->op_count + MAX_TRACE_STEPS + 1 > MAX_OPS) drop_all(traces);
    traces->first_op[start] = (uint16_t)traces->op_count;
    uint16_t pc = start;
    for (uint8_t steps = 0;; steps++) {
        TraceOp *op = &traces->ops[traces->op_count++];
        *op = steps < MAX_TRACE_STEPS ? decode(traces, cells, pc) : (TraceOp){.kind = OP_LEAVE, .a = pc};
        op->steps_before = steps;
        if (steps > 0 && op[-1].kind == OP_MOVE) join(traces, cells, op - 1, op);
        if (op->kind <= OP_BRANCH || op->kind == OP_JUMP_VARIABLE) traces_note_store(traces, op->b);
        if (op->kind >= OP_JUMP_VARIABLE || traces->first_op[start] == 0) return;
        pc = op->kind == OP_CLEAR ? op->c : pc + 3;
    }
}

// Whether an instruction with these operands can run without the stepper.
static bool is_plain(const Traces *traces, size_t a, size_t b) {
    return (a | b) < MUXLEQ_CELLS && traces->roles[b] != CELL_RELIED_ON;
}

typedef struct {
    uint32_t pc, steps;
    bool needs_stepper;
} TraceExit;

static TraceExit follow(const Traces *traces, const TraceOp *op, uint16_t *restrict m) {
    for (;; op++) {
        size_t a = op->a, b = op->b;
        switch ((OpKind)op->kind) {
        case OP_MUX: m[b] = muxleq_select(m[a], m[b], m[op->c]); continue;
        case OP_MOVE: m[b] = m[a]; continue;
        case OP_SUBTRACT: m[b] -= m[a]; continue;
        case OP_CLEAR: m[b] = 0; continue;
        case OP_BRANCH:
            if (muxleq_branches(m[b] -= m[a])) return (TraceExit){op->c, op->steps_before + 1U, false};
            continue;
        case OP_LOAD:
            a = m[b] = m[a];
            op++;
            if (a >= MUXLEQ_CELLS) break;
            m[op->b] = m[a];
            continue;
        case OP_STORE:
            b = m[b] = m[a];
            op++;
            if (!is_plain(traces, 0, b)) break;
            m[b] = m[op->b];
            continue;
        case OP_JUMP:
            a = m[b] = m[a];
            op++;
            if (a >= MUXLEQ_CELLS) break;
            m[op->b] = 0;
            return (TraceExit){(uint32_t)a, op->steps_before + 1U, false};
        case OP_MUX_VARIABLE:
            b = m[a + 1];
            a = m[a];
            if (!is_plain(traces, a, b)) break;
            m[b] = muxleq_select(m[a], m[b], m[op->c]);
            continue;
        case OP_SUBTRACT_VARIABLE:
            b = m[a + 1];
            a = m[a];
            if (!is_plain(traces, a, b)) break;
            m[b] -= m[a];
            continue;
        case OP_JUMP_VARIABLE:
            a = m[a + 2];
            if (a >= MUXLEQ_CELLS) break;
            m[b] = 0;
            return (TraceExit){(uint32_t)a, op->steps_before + 1U, false};
        case OP_LEAVE: return (TraceExit){op->a, op->steps_before, false};
        case OP_STOP: break;
        }
        return (TraceExit){op->a, op->steps_before, true};
    }
}

uint64_t traces_run(Traces *traces, uint16_t *cells, uint32_t *pc, uint64_t budget) {
    uint64_t left = budget;
    TraceExit exit = {.pc = *pc, .needs_stepper = *pc > MUXLEQ_LAST_PC};
    while (!exit.needs_stepper && left >= MAX_TRACE_STEPS) {
        while (traces->first_op[exit.pc] == 0) record(traces, cells, (uint16_t)exit.pc);
        exit = follow(traces, &traces->ops[traces->first_op[exit.pc]], cells);
        left -= exit.steps;
    }
    *pc = exit.pc;
    return budget - left;
}
