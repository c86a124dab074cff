// Runs each program of programs/ at both levels. One with includes is a folder, which has a main.lux.
// Its comments say what must come of it:
//     // prints: "a JSON string"    nothing, if this is left out
//     // stack: 1 2                 when it halts
//     // fault: division-by-zero    in place of the stack
#include <cJSON.h>
#include <criterion/criterion.h>

#include "base/os/folder.h"
#include "base/os/path.h"
#include "tests/current/execution.h"
#include "tests/support/expectation.h"
#include "tests/support/scratch.h"

#define FOLDER LUX_SOURCE_DIR "/tests/current/programs"

static const char *final_stack(Arena *arena, const Execution *run) {
    size_t depth;
    const int32_t *values = nuxr_stack(run->vm, &depth);
    const char *text = "";
    for (size_t i = 0; i < depth && i < 100; i++)
        text = arena_printf(arena, "%s%s%d", text, i ? " " : "", values[i]);
    return text;
}

static void check_level(Arena *arena, Text source, const char *path, ExecutionOptions options) {
    const char *fault = expectation(arena, source.data, "\n// fault:");
    const char *stack = expectation(arena, source.data, "\n// stack:");
    const char *prints = expectation(arena, source.data, "\n// prints:");
    cr_assert(!stack != !fault, "%s must expect either a stack or a fault", path);
    cJSON *printed = cJSON_Parse(prints ? prints : "\"\"");
    const char *wanted = arena_printf(arena, "%s [%s] %s", fault ? fault : "halted", stack ? stack : "",
                                      cJSON_GetStringValue(printed));
    cJSON_Delete(printed);

    Execution *run = execute(source, path, options);
    const char *got =
        arena_printf(arena, "%s [%s] %s", run->ending, stack && run->vm ? final_stack(arena, run) : "",
                     buffer_string(&run->output));
    cr_expect(strcmp(got, wanted) == 0 && strlen(buffer_string(&run->output)) == run->output.length,
              "%s at -O%d\n  wanted %s\n  got    %s", path, options.optimize, wanted, got);
    execution_free(run);
}

Test(programs, do_what_their_comments_say) {
    Scratch scratch = scratch_new();
    StringList names = {0};
    cr_assert(folder_list(FOLDER, &names) && names.count > 0);
    VEC_EACH (name, &names) {
        const char *entry = arena_printf(&scratch.arena, FOLDER "/%s", *name);
        bool is_file = path_has_extension(entry, ".lux");
        const char *path = is_file ? entry : arena_printf(&scratch.arena, "%s/main.lux", entry);
        Text source = scratch_read(&scratch, path);
        cr_assert(source.data, "cannot read %s", path);
        for (int level = 0; level <= 1; level++)
            check_level(&scratch.arena, source, path,
                        (ExecutionOptions){is_file ? FOLDER : entry, .optimize = level});
    }
    string_list_free(&names);
    scratch_remove(&scratch);
}

Test(programs, a_long_string_is_cut) {
    Buffer source = {0};
    buffer_add_string(&source, "VERSION 399000 \"");
    buffer_add_repeated(&source, 'x', 5000);
    buffer_add_string(&source, "\"");
    for (int level = 0; level <= 1; level++) {
        Execution *run = execute(buffer_text(&source), "<long>", (ExecutionOptions){.optimize = level});
        cr_assert_str_eq(run->ending, "halted");
        size_t depth;
        char bytes[5001] = {0};
        nuxr_read(run->vm, (uint32_t)nuxr_stack(run->vm, &depth)[0], bytes, sizeof bytes - 1);
        cr_expect_eq(strlen(bytes), 4095);
        execution_free(run);
    }
    buffer_free(&source);
}

// The cell that holds the last byte of the last string must lie in the image too.
Test(programs, an_image_has_the_last_version_and_ends_on_a_cell) {
    for (int length = 0; length < 8; length++) {
        char *source = mem_printf("VERSION 499000 \"%.*s\" VERSION 399001", length / 2, "abc");
        Execution *run = execute(text_of(source), "<short>", (ExecutionOptions){.optimize = length % 2});
        cr_assert_str_eq(run->ending, "halted");
        cr_expect_arr_eq(run->compilation->image.data, "NUXR\x00\x06\x16\x99", 8);
        cr_expect_eq(nuxr_image_base(run->vm), NUXR_GRAPHICAL_BASE);
        cr_expect_eq((uint32_t)execution_cell(run, NUXR_GRAPHICAL_BASE) >> 24, 0x21, "it starts with a JMP");
        cr_expect_eq(nuxr_image_end(run->vm) % 4, 0);
        execution_free(run);
        free(source);
    }
}
