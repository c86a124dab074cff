#include "tests/current/execution.h"

enum { MOST_STEPS = 50000000, MOST_MEASURED_STEPS = 1000000 };

static const char *const ENDINGS[NUXR_OUT_OF_MEMORY + 1] = {
    [NUXR_HALTED] = "halted",
    [NUXR_PAUSED] = "endless",
    [NUXR_YIELDED] = "endless",
    [NUXR_STACK_UNDERFLOW] = "stack-underflow",
    [NUXR_STACK_OVERFLOW] = "stack-overflow",
    [NUXR_RETURN_STACK_UNDERFLOW] = "return-underflow",
    [NUXR_RETURN_STACK_OVERFLOW] = "return-overflow",
    [NUXR_LOOP_STACK_UNDERFLOW] = "loop-underflow",
    [NUXR_LOOP_STACK_OVERFLOW] = "loop-overflow",
    [NUXR_DIVISION_BY_ZERO] = "division-by-zero",
    [NUXR_PICK_RANGE] = "pick-range",
    [NUXR_ROLL_RANGE] = "roll-range",
    [NUXR_FRAME_RANGE] = "frame-range",
    [NUXR_LOCAL_RANGE] = "local-range",
    [NUXR_BAD_TARGET] = "bad-target",
    [NUXR_UNALIGNED_READ] = "unaligned-read",
    [NUXR_DEVICE_READ] = "device-read",
    [NUXR_READ_OUT_OF_BOUNDS] = "read-out-of-bounds",
    [NUXR_UNALIGNED_WRITE] = "unaligned-write",
    [NUXR_WRITE_OUT_OF_BOUNDS] = "write-out-of-bounds",
    [NUXR_WRITE_INTO_IMAGE] = "write-into-image",
};

static bool keep_output(void *output, const char *bytes, size_t length) {
    buffer_add_text(output, (Text){bytes, length});
    return true;
}

static void measure(Execution *execution) {
    size_t depth;
    nuxr_stack(execution->vm, &depth);
    if (depth > execution->most_values) execution->most_values = depth;
    nuxr_return_stack(execution->vm, &depth);
    if (depth > execution->most_calls) execution->most_calls = depth;
    nuxr_loop_stack(execution->vm, &depth);
    if (depth > execution->most_loop_values) execution->most_loop_values = depth;
}

Execution *execute(Text source, const char *path, ExecutionOptions options) {
    Execution *execution = mem_zeroed(1, sizeof *execution);
    CompileOptions how = {.root_folder = options.folder, .optimize = options.optimize, .brief_map = true};
    const Compilation *compiled = execution->compilation = compile_text(source, path, &how);
    if (compiled->status != COMPILE_OK) {
        execution->ending = problems_first_error(&compiled->problems)->report;
        return execution;
    }
    Nuxr *vm = execution->vm = nuxr_new((const uint8_t *)compiled->image.data, compiled->image.length, 0);
    execution->ending = "the image does not load";
    if (!vm) return execution;

    nuxr_set_output(vm, keep_output, &execution->output);
    uint64_t most_steps = options.measures_stacks ? MOST_MEASURED_STEPS : MOST_STEPS;
    NuxrStatus status = NUXR_PAUSED;
    while ((status == NUXR_PAUSED || status == NUXR_YIELDED) && nuxr_steps(vm) < most_steps) {
        status = nuxr_run(vm, options.measures_stacks ? 1 : most_steps);
        if (options.measures_stacks) measure(execution);
    }
    execution->ending = ENDINGS[status] ? ENDINGS[status] : nuxr_status_text(status);
    return execution;
}

void execution_free(Execution *execution) {
    if (execution->vm) nuxr_free(execution->vm);
    compilation_free(execution->compilation);
    buffer_free(&execution->output);
    free(execution);
}

int32_t execution_cell(const Execution *execution, uint32_t address) {
    uint8_t bytes[4] = {0};
    nuxr_read(execution->vm, address, bytes, sizeof bytes);
    uint32_t cell = 0;
    for (size_t i = 0; i < sizeof bytes; i++) cell = cell << 8 | bytes[i];
    return (int32_t)cell;
}
