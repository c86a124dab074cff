// Runs each file of programs/ at both levels. Its comments say what must come of it:
//     // prints: "a JSON string"    nothing, if this is left out
//     // fault: division by zero    none, if this is left out
//     // stack: 1 2                 at the end; after a fault, at -O0 only
#include <cJSON.h>
#include <criterion/criterion.h>

#include "base/os/folder.h"
#include "tests/codegen/harness.h"
#include "tests/support/scratch.h"

#define FOLDER LUX_SOURCE_DIR "/tests/codegen/programs"

static void check_program(Arena *arena, const char *name, const char *source, bool optimize) {
    const char *prints = expectation(arena, source, "\n// prints:");
    const char *fault = expectation(arena, source, "\n// fault:");
    const char *stack = expectation(arena, source, "\n// stack:");
    const char *label = arena_printf(arena, "%s at -O%d", name, optimize);
    cr_assert(stack || fault, "%s expects nothing", name);

    Run *run = run_finish(run_new(source, optimize));
    const char *ending = nux_status_text(run->status), *output = buffer_string(&run->output);
    cr_expect_str_eq(ending, fault ? fault : nux_status_text(NUX_HALTED), "%s: %s", label, ending);
    cJSON *printed = cJSON_Parse(prints ? prints : "\"\"");
    cr_expect_str_eq(output, cJSON_GetStringValue(printed), "%s printed %s", label, output);
    if (stack && !(fault && optimize))
        cr_expect_str_eq(run->stack.data, arena_printf(arena, "[%s]", stack), "%s left %s", label,
                         run->stack.data);
    cJSON_Delete(printed);
    run_free(run);
}

Test(programs, do_what_their_comments_say) {
    Scratch scratch = scratch_new();
    StringList names = {0};
    cr_assert(folder_list(FOLDER, &names) && names.count > 0);
    VEC_EACH (name, &names) {
        const char *source = scratch_read(&scratch, arena_printf(&scratch.arena, FOLDER "/%s", *name)).data;
        check_program(&scratch.arena, *name, source, false);
        check_program(&scratch.arena, *name, source, true);
    }
    string_list_free(&names);
    scratch_remove(&scratch);
}
