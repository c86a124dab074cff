#include "tests/codegen/harness.h"

#include <criterion/criterion.h>

#include "compiler/codegen/fault.h"
#include "vm/nux/adapter.h"

enum { MOST_STEPS = 50 * 1000 * 1000 };

static bool collect(void *output, const char *text, size_t length) {
    buffer_append(output, text, length);
    return true;
}

Run *run_new(const char *source, bool optimize) {
    Run *run = mem_zeroed(1, sizeof *run);
    run->program = compile_text(text_of(source), "<test>",
                                &(CompileOptions){.loader = &LOADER_NONE, .optimize = optimize});
    if (run->program->status != COMPILE_OK)
        cr_assert_fail("%s", problems_first_error(&run->program->problems)->report);
    run->machine = machine_new(&NUX_MACHINE, (const uint8_t *)run->program->image.data,
                               run->program->image.length, NULL, NULL);
    run->vm = nux_adapter_vm(run->machine);
    nux_set_output(run->vm, collect, &run->output);
    return run;
}

Run *run_finish(Run *run) {
    run->status = nux_run(run->vm, MOST_STEPS);
    buffer_truncate(&run->stack, 0);
    stack_render(run->machine, &run->stack);
    return run;
}

void run_free(Run *run) {
    compilation_free(run->program);
    machine_free(run->machine);
    buffer_free(&run->output);
    buffer_free(&run->stack);
    free(run);
}

Text run_text(const Run *run, MapSpan span) {
    return (Text){run->program->sources.items[span.file].data + span.byte_offset, span.byte_length};
}
