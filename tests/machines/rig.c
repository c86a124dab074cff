#include "tests/machines/rig.h"

#include <inttypes.h>

#include "vm/machine/listing.h"

static const char *file_of(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

ProgramKind rig_kind(const char *name) {
    const char *file = file_of(name);
    char *machine = file == name ? NULL : mem_copy(name, (size_t)(file - name - 1));
    ProgramKind kind;
    MachineMessage reason;
    cr_assert(program_kind_of_path(file, machine, &kind, &reason), "%s", name);
    free(machine);
    return kind;
}

Program *rig_build(const char *name, const char *text) {
    return program_build(rig_kind(name), file_of(name), text, strlen(text), &LOADER_DISK);
}

static bool keep_output(void *context, const char *bytes, size_t length) {
    Rig *rig = context;
    buffer_append(&rig->output, bytes, length);
    return !rig->pauses;
}

static int give_input(void *context) {
    Rig *rig = context;
    return *rig->input ? (uint8_t)*rig->input++ : MACHINE_INPUT_END;
}

Rig *rig_of_image(const MachineType *type, const void *image, size_t size) {
    Rig *rig = mem_zeroed(1, sizeof *rig);
    rig->input = "";
    MachineOptions options = {.host = {.context = rig, .write = keep_output, .read_byte = give_input}};
    rig->machine = machine_new(type, image, size, &options, NULL);
    cr_assert_not_null(rig->machine);
    return rig;
}

Rig *rig_new(const char *name, const char *text) {
    Program *program = rig_build(name, text);
    cr_assert_eq(program->error_count, 0, "%s: %s", text,
                 program->error_count ? program->errors[0].message : "");
    Rig *rig = rig_of_image(program->kind.type, program->image, program->image_size);
    rig->program = program;
    return rig;
}

void rig_free(Rig *rig) {
    machine_free(rig->machine);
    program_free(rig->program);
    buffer_free(&rig->output);
    free(rig);
}

char *rig_state(const Machine *machine) {
    const MachineType *type = machine_type(machine);
    Buffer state = {0};
    buffer_printf(&state, "steps %" PRIu64 ", halted %d, registers", machine_steps(machine),
                  machine_halted(machine));
    for (size_t i = 0; i < type->register_count; i++)
        buffer_printf(&state, " %" PRId64, machine_register(machine, i));
    for (size_t stack = 0; stack < type->stack_count; stack++) {
        size_t depth = machine_stack_depth(machine, stack);
        buffer_printf(&state, ", depth %zu:", depth);
        for (size_t i = depth > 100 ? depth - 100 : 0; i < depth; i++)
            buffer_printf(&state, " %" PRId64, machine_stack_value(machine, stack, i));
    }
    for (size_t space = 0; space < type->space_count; space++) {
        uint8_t bytes[65536];
        size_t length = machine_read_memory(machine, space, 0, bytes, sizeof bytes);
        buffer_printf(&state, ", memory %zu %" PRIx64, length, source_map_checksum(bytes, length));
    }
    return buffer_take(&state);
}

void rig_expect_same_state(const Machine *a, const Machine *b, const char *label) {
    char *first = rig_state(a), *second = rig_state(b);
    cr_expect_str_eq(first, second, "%s:\n%s\n%s", label, first, second);
    free(first);
    free(second);
}

static void expect_fault_changed_nothing(const char *name, const char *text, Machine *faulted) {
    Rig *before = rig_new(name, text);
    cr_expect_eq(machine_run(before->machine, machine_steps(faulted)), MACHINE_BUDGET_SPENT, "%s", text);
    cr_expect_eq(machine_step(faulted), MACHINE_FAULTED, "%s", text);
    rig_expect_same_state(before->machine, faulted, text);
    rig_free(before);
}

void rig_expect_runs(const char *name, const RunCase *cases, size_t count) {
    for (const RunCase *run = cases; run < cases + count; run++) {
        Rig *rig = rig_new(name, run->text);
        MachineStop stop = machine_run(rig->machine, 10000000);
        if (stop == MACHINE_FAULTED) {
            buffer_add_string(&rig->output, machine_fault(rig->machine)->name);
            expect_fault_changed_nothing(name, run->text, rig->machine);
        } else {
            cr_expect_eq(stop, MACHINE_HALTED, "%s", run->text);
            buffer_add_char(&rig->output, '[');
            listing_add_stack(rig->machine, SIZE_MAX, &rig->output);
            buffer_add_char(&rig->output, ']');
        }
        cr_expect_str_eq(rig->output.data, run->result, "%s\ngave %s, not %s", run->text, rig->output.data,
                         run->result);
        rig_free(rig);
    }
}

static uint32_t take_marker(Buffer *text, const char *marker) {
    size_t offset = (size_t)(strstr(text->data, marker) - text->data);
    buffer_replace(text, offset, offset + strlen(marker), text_of(""));
    return (uint32_t)offset;
}

void rig_expect_errors(const char *name, const ErrorCase *cases, size_t count) {
    for (const ErrorCase *wrong = cases; wrong < cases + count; wrong++) {
        Buffer text = {0};
        buffer_add_string(&text, wrong->text);
        uint32_t start = take_marker(&text, "«"), end = take_marker(&text, "»");
        Program *program = rig_build(name, text.data);
        cr_expect_eq(program->error_count, 1, "%s gave %zu errors", wrong->text, program->error_count);
        if (program->error_count > 0) {
            const ProgramError *error = program->errors;
            cr_expect(strcmp(error->code, wrong->code) == 0 && error->start == start && error->end == end,
                      "%s gave %s at %u-%u: %s", wrong->text, error->code, error->start, error->end,
                      error->message);
        }
        program_free(program);
        buffer_free(&text);
    }
}
