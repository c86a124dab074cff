#include "server/debug/evaluate/expression.h"

#include <inttypes.h>

enum {
    FIRST_STEPS = 200,      // most expressions end before the fast path could repay its setting up
    BORROWED_VALUES = 1024, // from the stack of another kind of machine
};

static const MachineSlot LUX_VALUE = {"value", 32, MACHINE_SIGNED};

void evaluation_release(Evaluation *evaluation) {
    free(evaluation->error);
    buffer_free(&evaluation->output);
    machine_free(evaluation->copy);
}

// ---- The copy

static void borrow_stack(Evaluation *evaluation, const Machine *machine) {
    size_t depth = machine_stack_depth(machine, MACHINE_DATA_STACK), first = depth;
    while (first > 0 && depth - first < BORROWED_VALUES &&
           value_fits_lux(machine_stack_value(machine, MACHINE_DATA_STACK, first - 1)))
        first--;
    machine_set_stack_depth(evaluation->copy, MACHINE_DATA_STACK, depth - first);
    for (size_t i = first; i < depth; i++)
        machine_set_stack_value(evaluation->copy, MACHINE_DATA_STACK, i - first,
                                machine_stack_value(machine, MACHINE_DATA_STACK, i));
    evaluation->values_not_copied = first;
}

static void copy_machine(Evaluation *evaluation, EvaluationSetting how) {
    if (!how.target->type->runs_lux) {
        evaluation->copy = machine_new(snippet_machine(how.target), NULL, 0, NULL, &(MachineMessage){0});
        borrow_stack(evaluation, how.machine);
        return;
    }
    evaluation->copy = machine_copy(how.machine);
    // So there is room for calls, and nothing can return into the program.
    machine_set_stack_depth(evaluation->copy, MACHINE_RETURN_STACK, 0);
}

// ---- Running

static bool collect_output(void *context, const char *text, size_t length) {
    Buffer *output = context;
    buffer_append(output, text, length);
    return output->length <= MAX_EXPRESSION_OUTPUT;
}

static char *describe_fault(const Evaluation *evaluation) {
    const MachineFault *fault = machine_fault(evaluation->copy);
    if (evaluation->values_not_copied > 0 && strcmp(fault->name, MACHINE_STACK_UNDERFLOW) == 0)
        return mem_printf("stack underflow: LUX reaches the top %d values, and none wider than 32 bits",
                          BORROWED_VALUES);
    return value_describe_fault(fault);
}

// A HALT that the user wrote, or that is in one of the program's words, is not the snippet's end.
static bool has_reached_end(const Evaluation *evaluation) {
    const MapEntry *halt =
        source_map_entry_at(evaluation->snippet->code->map, machine_pc(evaluation->copy) - 1);
    return halt && halt->kind == MAP_GLUE && machine_call_depth(evaluation->copy) == 0;
}

// Returns the error, if any. A yield is passed over, as no screen frame is shown.
static char *run_to_halt(Evaluation *evaluation, EvaluationSetting how) {
    Machine *copy = evaluation->copy;
    uint64_t budget = how.will_apply ? CONSOLE_STEPS : WATCH_STEPS, start = machine_effort(copy);
    for (uint64_t spent = 0; spent < budget; spent = machine_effort(copy) - start) {
        MachineStop stop = machine_run(copy, spent < FIRST_STEPS ? 1 : budget - spent);
        if (stop == MACHINE_FAULTED) return describe_fault(evaluation);
        if (evaluation->output.length > MAX_EXPRESSION_OUTPUT)
            return mem_printf("gave up after %d bytes of output", MAX_EXPRESSION_OUTPUT);
        if (stop == MACHINE_HALTED)
            return has_reached_end(evaluation) ? NULL : mem_string("it would end the program");
        if (stop == MACHINE_WATCHPOINT) {
            evaluation->has_stored = true;
            machine_set_watchpoints(copy, NULL, 0);
        }
    }
    return mem_printf("gave up after the budget of %" PRIu64 " steps", budget);
}

static void run(Evaluation *evaluation, EvaluationSetting how, const Locals *locals) {
    Machine *copy = evaluation->copy;
    const MachineType *type = machine_type(copy);
    // Seen from an outer call frame, the locals of the calls within it are free space.
    Cell frame_pointer = {CELL_REGISTER, MACHINE_FRAME_REGISTER, 0};
    if (type->has_locals) cell_write(copy, frame_pointer, locals->frame_pointer);
    if (how.will_apply && how.target->type->has_pointers)
        machine_set_watchpoints(copy, &(MachineRange){0, machine_memory_size(copy, MACHINE_CODE_SPACE)}, 1);
    machine_set_register(copy, MACHINE_PC_REGISTER, evaluation->snippet->code->base);
    machine_set_host(copy, (MachineHost){.context = &evaluation->output, .write = collect_output});
    evaluation->error = run_to_halt(evaluation, how);
    machine_set_host(copy, (MachineHost){0});
    if (type->has_locals) cell_write(copy, frame_pointer, locals->frame_pointer);

    size_t depth = machine_stack_depth(copy, MACHINE_DATA_STACK);
    evaluation->has_top = depth > 0;
    if (depth > 0) evaluation->top = machine_stack_value(copy, MACHINE_DATA_STACK, depth - 1);
}

static void take_cell(Evaluation *evaluation, const Machine *machine, Cell cell) {
    evaluation->has_top = true;
    evaluation->top = cell_read(machine, cell);
    evaluation->slot = cell_slot(machine_type(machine), cell);
}

// A lone name is shown whole, even if it is too wide for LUX or is no legal name there.
static void read_lone_name(Evaluation *evaluation, Text name, const Surroundings *around) {
    Cell cell;
    // A snippet that ran has settled what the name means, and asking the session again is slow.
    bool has_getter = evaluation->snippet && evaluation->snippet->getter_names.count > 0;
    if (has_getter ? !surroundings_find_cell(around, name, &cell)
                   : !evaluation->error || !surroundings_means_cell(around, name, &cell))
        return;
    if (evaluation->error) {
        evaluation_release(evaluation);
        *evaluation = (Evaluation){0};
    }
    take_cell(evaluation, around->machine, cell);
}

static void compile_and_run(Evaluation *evaluation, Expression *expression, EvaluationSetting how,
                            const Surroundings *around) {
    copy_machine(evaluation, how);
    evaluation->snippet =
        snippet_of(expression, around, machine_image_end(evaluation->copy), &evaluation->error);
    if (!evaluation->error) evaluation->error = snippet_load(evaluation->snippet, around, evaluation->copy);
    if (!evaluation->error) run(evaluation, how, &around->locals);
}

Evaluation expression_evaluate(Expression *expression, EvaluationSetting how) {
    if (strlen(expression->text) > MAX_EXPRESSION_BYTES)
        return (Evaluation){.error = mem_printf("an expression has at most %d bytes", MAX_EXPRESSION_BYTES)};
    Evaluation evaluation = {.slot = LUX_VALUE};
    Surroundings around = surroundings_of(how.target, how.machine, how.call_frame);
    const Local *local = locals_lookup(&around.locals, text_trim(text_of(expression->text)));
    if (local && !how.will_apply) {
        take_cell(&evaluation, how.machine, locals_cell(&around.locals, local));
    } else {
        compile_and_run(&evaluation, expression, how, &around);
        read_lone_name(&evaluation, text_trim(text_of(expression->text)), &around);
    }
    surroundings_free(&around);
    return evaluation;
}

// ---- The result

static bool top_is_in_snippet(const Evaluation *evaluation) {
    return evaluation->snippet && evaluation->has_top && evaluation->top >= evaluation->snippet->origin &&
           evaluation->top < machine_image_end(evaluation->copy);
}

// After a step back, the snippet may lie where the console later put a literal. The program's own machine
// ends before that address, so it does not take the one for the other.
const Machine *evaluation_machine(const Evaluation *evaluation, EvaluationSetting how) {
    bool uses_copy = evaluation->copy && how.target->type->runs_lux && !top_is_in_snippet(evaluation);
    return uses_copy ? evaluation->copy : how.machine;
}

void evaluation_add_result(const Evaluation *evaluation, EvaluationSetting how, Buffer *out) {
    if (evaluation->output.length > 0)
        buffer_add_repaired(out, buffer_text(&evaluation->output));
    else if (evaluation->has_top)
        value_add(how.target, evaluation_machine(evaluation, how), evaluation->slot, evaluation->top, out);
    else
        buffer_add_string(out, "(empty stack)");
}

bool evaluation_points_into_itself(const Evaluation *evaluation) {
    return top_is_in_snippet(evaluation) && evaluation->snippet->code->makes_quotations;
}
