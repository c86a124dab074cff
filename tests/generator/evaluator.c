#include "tests/generator/evaluator.h"

enum { MOST_STEPS = 20000, MOST_NESTING = 300, MOST_VALUES = 2000, LOWEST_CODE_ADDRESS = 4096 };

typedef struct {
    const Generated *program;
    Evaluation result;
    uint32_t nesting, rounds;
    uint32_t lowest_depth; // since the current word was called
} Evaluator;

static bool is_running(const Evaluator *e) {
    return e->result.ending == ENDING_NORMAL;
}

static void end_with(Evaluator *e, Ending ending) {
    if (is_running(e)) e->result.ending = ending;
}

static void push(Evaluator *e, Value value) {
    vec_push(&e->result.stack, value);
    if (e->result.stack.count > MOST_VALUES) end_with(e, ENDING_TOO_LONG);
}

static Value pop(Evaluator *e) {
    if (e->result.stack.count == 0) {
        end_with(e, ENDING_UNDERFLOW);
        return (Value){0};
    }
    if (e->result.stack.count - 1 < e->lowest_depth) e->lowest_depth = e->result.stack.count - 1;
    return vec_pop(&e->result.stack);
}

static int64_t pop_number(Evaluator *e) {
    Value value = pop(e);
    if (value.quotation) end_with(e, ENDING_UNDEFINED);
    return value.number;
}

static bool pop_flag(Evaluator *e) {
    Value value = pop(e);
    return value.quotation || value.number != 0;
}

static void push_number(Evaluator *e, int64_t number) {
    push(e, (Value){.number = (int32_t)(uint32_t)number});
}

// Takes `count` values, called a, b and c from the deepest up, and leaves those that `after` spells.
static void shuffle(Evaluator *e, int count, const char *after) {
    Value values[3] = {0};
    while (count-- > 0) values[count] = pop(e);
    for (; *after; after++) push(e, values[*after - 'a']);
}

static int64_t calculate(Evaluator *e, GenKind kind) {
    int64_t b = pop_number(e), a = pop_number(e);
    if ((kind == GEN_DIV || kind == GEN_MOD) && b == 0) {
        end_with(e, ENDING_DIVISION_BY_ZERO);
        return 0;
    }
    switch (kind) {
    case GEN_ADD: return a + b;
    case GEN_SUB: return a - b;
    case GEN_MUL: return a * b;
    case GEN_DIV: return a / b;
    case GEN_MOD: return a % b;
    case GEN_AND: return a & b;
    case GEN_OR: return a | b;
    case GEN_XOR: return a ^ b;
    case GEN_LSHIFT: return b % 32 < 0 ? 0 : a * ((int64_t)1 << b % 32);
    case GEN_EQ: return a == b;
    case GEN_NE: return a != b;
    case GEN_LT: return a < b;
    default: return a > b;
    }
}

static void run_nodes(Evaluator *e, const GenNode *node);

static void call(Evaluator *e, Value value) {
    if (++e->rounds > MOST_STEPS) end_with(e, ENDING_TOO_LONG);
    if (value.quotation)
        run_nodes(e, value.quotation->body);
    else
        end_with(e, value.number < LOWEST_CODE_ADDRESS ? ENDING_NOT_A_QUOTATION : ENDING_UNDEFINED);
}

static void run_word(Evaluator *e, uint32_t word) {
    uint32_t depth = e->result.stack.count, lowest_outside = e->lowest_depth;
    e->lowest_depth = depth;
    run_nodes(e, e->program->words.items[word].body);
    CallRecord record = {word, depth - e->lowest_depth, e->result.stack.count - e->lowest_depth};
    if (is_running(e)) vec_push(&e->result.calls, record);
    if (lowest_outside < e->lowest_depth) e->lowest_depth = lowest_outside;
}

static void run_conditional(Evaluator *e, GenKind kind) {
    Value last = pop(e), first = kind == GEN_IF ? pop(e) : last;
    bool flag = pop_flag(e);
    if (kind == GEN_IF || flag == (kind == GEN_WHEN)) call(e, flag ? first : last);
}

static void run_keep(Evaluator *e) {
    Value quotation = pop(e);
    shuffle(e, 1, "aa");
    call(e, quotation);
}

static void run_while(Evaluator *e) {
    Value body = pop(e), test = pop(e);
    while (is_running(e)) {
        shuffle(e, 1, "aa");
        call(e, test);
        if (!pop_flag(e)) break;
        call(e, body);
    }
}

static void run_times(Evaluator *e) {
    int64_t count = pop_number(e);
    for (Value body = pop(e); count > 0 && is_running(e); count--) call(e, body);
}

static void print(Evaluator *e, GenKind kind) {
    int64_t number = pop_number(e);
    if (!is_running(e)) return;
    if (kind == GEN_EMIT)
        buffer_add_code_point(&e->result.output, (uint32_t)number);
    else
        buffer_printf(&e->result.output, "%d", (int)number);
}

static void run_node(Evaluator *e, const GenNode *node) {
    switch (node->kind) {
    case GEN_NUMBER: push_number(e, node->value); break;
    case GEN_STRING: buffer_add_string(&e->result.output, generated_string(node->value)); break;
    case GEN_QUOTATION: push(e, (Value){.quotation = node}); break;
    case GEN_WORD: run_word(e, (uint32_t)node->value); break;
    case GEN_DUP: shuffle(e, 1, "aa"); break;
    case GEN_DROP: shuffle(e, 1, ""); break;
    case GEN_SWAP: shuffle(e, 2, "ba"); break;
    case GEN_ROLL: shuffle(e, 2, "aba"); break;
    case GEN_ROT: shuffle(e, 3, "bca"); break;
    case GEN_INC: push_number(e, pop_number(e) + 1); break;
    case GEN_DEC: push_number(e, pop_number(e) - 1); break;
    case GEN_NEGATE: push_number(e, -pop_number(e)); break;
    case GEN_NOT: push_number(e, ~pop_number(e)); break;
    case GEN_PRINT:
    case GEN_EMIT: print(e, node->kind); break;
    case GEN_EXIT: break;
    case GEN_CALL:
    case GEN_DIP: call(e, pop(e)); break;
    case GEN_KEEP: run_keep(e); break;
    case GEN_WHEN:
    case GEN_UNLESS:
    case GEN_IF: run_conditional(e, node->kind); break;
    case GEN_WHILE: run_while(e); break;
    case GEN_TIMES: run_times(e); break;
    default: push_number(e, calculate(e, node->kind));
    }
}

static void run_nodes(Evaluator *e, const GenNode *node) {
    Evaluation *result = &e->result;
    if (++e->nesting > MOST_NESTING) end_with(e, ENDING_TOO_LONG);
    for (; node && is_running(e); node = node->kind == GEN_EXIT ? NULL : node->next) {
        uint32_t depth = result->stack.count;
        vec_push(&result->steps, (StepRecord){node, depth, depth ? vec_last(&result->stack) : (Value){0}});
        if (result->steps.count > MOST_STEPS) end_with(e, ENDING_TOO_LONG);
        run_node(e, node);
        if (!is_running(e)) vec_push(&result->running, node);
    }
    e->nesting--;
}

Evaluation evaluate_program(const Generated *program) {
    Evaluator e = {.program = program};
    run_nodes(&e, program->main);
    VEC_EACH (value, &e.result.stack) {
        if (value->quotation) end_with(&e, ENDING_UNDEFINED);
    }
    return e.result;
}

void evaluation_free(Evaluation *evaluation) {
    buffer_free(&evaluation->output);
    vec_free(&evaluation->stack);
    vec_free(&evaluation->calls);
    vec_free(&evaluation->steps);
    vec_free(&evaluation->running);
}
