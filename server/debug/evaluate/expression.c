#include "server/debug/evaluate/expression.h"

#include <inttypes.h>

#include "compiler/syntax/lexer.h"
#include "vm/nux/adapter.h"
#include "vm/nux/opcodes.h"

enum {
    GETTER_BYTES = 2 + NUX_CELL_SIZE, // PUSH value, RET
    FIRST_STEPS = 200,                // most expressions end before the fast path could repay its setting up
    BORROWED_VALUES = 1024,           // from the stack of another kind of machine
};

static const MachineSlot LUX_VALUE = {"value", 32, MACHINE_SIGNED};

void expression_reset(Expression *expression) {
    compilation_free(expression->code);
    expression->code = NULL;
    string_list_free(&expression->names);
}

void expression_free(Expression *expression) {
    expression_reset(expression);
    free(expression->text);
}

void evaluation_release(Evaluation *evaluation) {
    free(evaluation->error);
    buffer_free(&evaluation->output);
    nux_free(evaluation->vm);
}

// ---- Compiling

// Each name of a value becomes a call of a getter. The getters stand before the code, and are written afresh
// for each run, so a condition is compiled once however its values change.
static bool call_getters(Expression *expression, const Target *target, const Machine *machine, Buffer *out) {
    Text text = text_of(expression->text);
    TokenList tokens = {0};
    NameTable seen = {0};
    lex(text, DIALECT_300K, &tokens, &seen);
    bool defines = false;
    uint32_t copied = 0;
    VEC_EACH (token, &tokens) {
        Text name = text_slice(text, token_span(token));
        Cell cell;
        defines |= token->kind == TOKEN_AT;
        if (token->kind != TOKEN_NAME || builtin_find(DIALECT_300K, name)) continue;
        if (!value_find(target, machine, name, &cell)) continue;
        buffer_printf(out, "%.*s %" PRIu32 " call ", (int)(token->start - copied), text.data + copied,
                      expression->origin + expression->names.count * GETTER_BYTES);
        vec_push(&expression->names, mem_copy(name.data, name.length));
        copied = token->end;
    }
    buffer_add_string(out, text.data + copied);
    vec_free(&tokens);
    name_table_free(&seen);
    if (defines) string_list_free(&expression->names); // a word would outlive its getters
    return expression->names.count > 0;
}

static void compile(Expression *expression, const Target *target, const Machine *machine, uint32_t origin) {
    expression_reset(expression);
    expression->origin = origin;
    const MapEntry *entry = source_map_entry_at(target->map, machine_pc(machine));
    const MapSpan *place = entry && target->type == &NUX_MACHINE ? &entry->span : NULL;
    expression->code = session_compile(target->snippets, text_of(expression->text),
                                       (SnippetSetting){.base = origin, .place = place});

    Buffer rewritten = {0};
    if (expression->code->status != COMPILE_OK && call_getters(expression, target, machine, &rewritten)) {
        compilation_free(expression->code);
        expression->code = session_compile(
            target->snippets, buffer_text(&rewritten),
            (SnippetSetting){.base = origin + expression->names.count * GETTER_BYTES, .place = place});
    }
    buffer_free(&rewritten);
}

static char *describe_errors(const Compilation *code) {
    const Problem *error = problems_first_error(&code->problems);
    return error->help ? mem_printf("%s; %s", error->message, error->help) : mem_string(error->message);
}

// ---- Running

static bool fits_lux(int64_t value) {
    return value >= INT32_MIN && value <= INT32_MAX;
}

static void copy_machine(Evaluation *evaluation, Machine *machine) {
    const Nux *own = nux_adapter_vm(machine);
    evaluation->vm = own ? nux_copy(own) : nux_new(NULL, 0, 0);
    if (!evaluation->vm) abort(); // out of memory, which ends the process everywhere
    nux_set_return_stack(evaluation->vm, NULL, 0);
    if (own) return;

    size_t depth = machine_stack_depth(machine, MACHINE_DATA_STACK), first = depth;
    while (first > 0 && depth - first < BORROWED_VALUES &&
           fits_lux(machine_stack_value(machine, MACHINE_DATA_STACK, first - 1)))
        first--;
    for (size_t i = first; i < depth; i++)
        nux_push(evaluation->vm, (int32_t)machine_stack_value(machine, MACHINE_DATA_STACK, i));
    evaluation->out_of_reach = first;
}

// Returns the error, if any.
static char *add_getter(Nux *vm, const Target *target, const Machine *machine, const char *name) {
    Cell cell;
    if (!value_find(target, machine, text_of(name), &cell)) return mem_printf("`%s` has no value here", name);
    int64_t value = cell_read(machine, cell);
    if (!fits_lux(value)) return mem_printf("`%s` does not fit in LUX's 32 bits", name);
    uint32_t bits = (uint32_t)value;
    const uint8_t getter[GETTER_BYTES] = {NUX_OP_PUSH, bits >> 24, bits >> 16, bits >> 8, bits, NUX_OP_RET};
    return nux_append(vm, getter, sizeof getter) ? NULL : mem_string("memory is full");
}

static bool collect_output(void *context, const char *text, size_t length) {
    Buffer *output = context;
    buffer_append(output, text, length);
    return output->length <= MAX_EXPRESSION_OUTPUT;
}

static char *describe_status(const Evaluation *evaluation, NuxStatus status, uint64_t budget) {
    if (status == NUX_HALTED) return NULL;
    if (status == NUX_PAUSED) return mem_printf("gave up after the budget of %" PRIu64 " steps", budget);
    if (status == NUX_INTERRUPTED)
        return mem_printf("gave up after %d bytes of output", MAX_EXPRESSION_OUTPUT);
    if (status == NUX_STACK_UNDERFLOW && evaluation->out_of_reach > 0)
        return mem_printf("stack underflow: LUX reaches the top %d values, and none wider than 32 bits",
                          BORROWED_VALUES);
    return mem_string(nux_status_text(status));
}

static void run(Evaluation *evaluation, const Compilation *code, uint64_t budget) {
    Nux *vm = evaluation->vm;
    if (!nux_append(vm, code->image.data, code->image.length)) {
        evaluation->error = mem_string("memory is full");
        return;
    }
    nux_set_pc(vm, code->base);
    nux_set_output(vm, collect_output, &evaluation->output);
    NuxStatus status = NUX_PAUSED;
    for (int i = 0; i < FIRST_STEPS && status == NUX_PAUSED; i++) status = nux_step(vm);
    if (status == NUX_PAUSED) status = nux_run(vm, budget - FIRST_STEPS);
    nux_set_output(vm, NULL, NULL);
    evaluation->error = describe_status(evaluation, status, budget);

    size_t depth;
    const int32_t *stack = nux_stack(vm, &depth);
    evaluation->has_top = depth > 0;
    if (depth > 0) evaluation->top = stack[depth - 1];
}

// A lone name is shown whole, even if it is too wide for LUX or is no legal name there.
static void read_lone_name(Evaluation *evaluation, const Expression *expression, const Target *target,
                           const Machine *machine) {
    Cell cell;
    if (!value_find(target, machine, text_trim(text_of(expression->text)), &cell)) return;
    if (expression->names.count == 0 && !evaluation->error) return; // a word of that name comes first
    if (evaluation->error) {
        free(evaluation->error);
        nux_free(evaluation->vm);
        *evaluation = (Evaluation){.output = evaluation->output};
    }
    evaluation->has_top = true;
    evaluation->top = cell_read(machine, cell);
    evaluation->slot = cell_slot(target->type, cell);
}

Evaluation expression_evaluate(Expression *expression, const Target *target, Machine *machine,
                               uint64_t budget) {
    if (strlen(expression->text) > MAX_EXPRESSION_BYTES)
        return (Evaluation){.error = mem_printf("an expression has at most %d bytes", MAX_EXPRESSION_BYTES)};
    Evaluation evaluation = {.slot = LUX_VALUE};
    copy_machine(&evaluation, machine);
    size_t origin;
    nux_memory(evaluation.vm, &origin);
    if (!expression->code || expression->origin != origin) compile(expression, target, machine, origin);

    if (expression->code->status != COMPILE_OK) evaluation.error = describe_errors(expression->code);
    for (uint32_t i = 0; i < expression->names.count && !evaluation.error; i++)
        evaluation.error = add_getter(evaluation.vm, target, machine, expression->names.items[i]);
    if (!evaluation.error) run(&evaluation, expression->code, budget);
    read_lone_name(&evaluation, expression, target, machine);
    return evaluation;
}

void evaluation_add_result(const Evaluation *evaluation, const Target *target, Buffer *out) {
    if (evaluation->output.length > 0)
        buffer_add_text(out, buffer_text(&evaluation->output));
    else if (evaluation->has_top)
        value_add(target, evaluation->slot, evaluation->top, out);
    else
        buffer_add_string(out, "(empty stack)");
}

// ---- Changing the machine

static bool is_same_stack(const Machine *machine, size_t first, const int32_t *values, size_t count) {
    if (machine_stack_depth(machine, MACHINE_DATA_STACK) != first + count) return false;
    for (size_t i = 0; i < count; i++)
        if (machine_stack_value(machine, MACHINE_DATA_STACK, first + i) != values[i]) return false;
    return true;
}

Applied evaluation_apply(const Evaluation *evaluation, const Expression *expression, Machine *machine) {
    if (!evaluation->vm) return APPLY_REFUSED;
    size_t count, size, first = evaluation->out_of_reach;
    const int32_t *values = nux_stack(evaluation->vm, &count);
    if (is_same_stack(machine, first, values, count)) return APPLY_UNCHANGED;

    Nux *own = nux_adapter_vm(machine);
    if (own) {
        const uint8_t *memory = nux_memory(evaluation->vm, &size);
        if (expression->code->makes_quotations) {
            if (!nux_append(own, memory + expression->origin, size - expression->origin))
                return APPLY_REFUSED;
            // The expression has also told the program's own checks where memory now ends.
            nux_write(own, 0, memory, expression->origin);
        }
        nux_set_stack(own, values, count);
        return APPLY_CHANGED;
    }
    if (!machine_set_stack_depth(machine, MACHINE_DATA_STACK, first + count)) return APPLY_REFUSED;
    for (size_t i = 0; i < count; i++)
        machine_set_stack_value(machine, MACHINE_DATA_STACK, first + i, values[i]);
    return APPLY_CHANGED;
}
