#include "tests/debug/rig.h"

#include <criterion/criterion.h>

#include "server/debug/target/load.h"

enum { COMPARED_BYTES = 256 * 1024 };

static const char INPUT[] = "Some input,\nin two lines.\n";

static bool collect(void *context, OutputChannel channel, Text text) {
    if (channel == CHANNEL_OUTPUT || channel == CHANNEL_PROGRAM_LOG) buffer_add_text(context, text);
    return true;
}

static ProgramIo io_of(const Rig *rig, Buffer *output) {
    return (ProgramIo){rig->input, rig->sandbox, &rig->events, output, collect, NULL};
}

void rig_work(Rig *rig) {
    while (rig->debugger->state == DEBUGGER_MOVING) debugger_work(rig->debugger);
}

static Rig *load(Scratch scratch, const char *path, const char *label) {
    Rig *rig = mem_zeroed(1, sizeof *rig);
    rig->scratch = scratch;
    rig->input = mem_zeroed(1, sizeof *rig->input);
    buffer_add_string(&rig->input->bytes, INPUT);
    rig->label = arena_string(&rig->scratch.arena, text_of(label));
    rig->sandbox = sandbox_new(scratch.folder, &(MachineMessage){0});
    Problems problems = {0};
    rig->target =
        target_load(&(TargetOptions){.loader = &LOADER_DISK, .program = path, .root_folder = scratch.folder},
                    &problems, &rig->pristine);
    problems_free(&problems);
    if (!rig->target) {
        rig_free(rig);
        return NULL;
    }
    breakpoints_bind(&rig->breakpoints, rig->target);
    DebuggerOptions options = {.io = io_of(rig, &rig->output)};
    rig->debugger = debugger_new(rig->target, machine_copy(rig->pristine), &rig->breakpoints, options);
    debugger_start(rig->debugger, true);
    rig_work(rig);
    return rig;
}

Rig *rig_from_text(const char *name, const char *text) {
    Scratch scratch = scratch_new();
    const char *path = scratch_write(&scratch, name, text);
    return load(scratch, path, text);
}

Rig *rig_from_file(const char *path) {
    Rig *rig = load(scratch_new(), path, path);
    cr_assert_not_null(rig, "%s", path);
    return rig;
}

Rig *rig_from_random(uint64_t seed, RandomOptions options) {
    RandomProgram *program = random_program_new(seed, options);
    Scratch scratch = scratch_new();
    if (options.library) scratch_write(&scratch, RANDOM_LIBRARY_PATH, buffer_string(&program->library));
    const char *path = scratch_write(&scratch, "main.lux", buffer_string(&program->text));
    Rig *rig = load(scratch, path, buffer_string(&program->text));
    cr_assert_not_null(rig, "%s", buffer_string(&program->text));
    random_program_free(program);
    return rig;
}

void rig_free(Rig *rig) {
    debugger_free(rig->debugger);
    buffer_free(&rig->input->bytes);
    free(rig->input);
    breakpoints_free(&rig->breakpoints);
    target_free(rig->target);
    machine_free(rig->pristine);
    sandbox_free(rig->sandbox);
    events_free(&rig->events);
    buffer_free(&rig->output);
    scratch_remove(&rig->scratch);
    free(rig);
}

void rig_move(Rig *rig, MoveKind move, Granularity granularity) {
    debugger_move(rig->debugger, move, granularity);
    rig_work(rig);
}

void rig_break_at(Rig *rig, const IndexList *addresses) {
    VEC(BreakpointSpec) specs = {0};
    int64_t unit = rig->target->type->unit_bytes;
    VEC_EACH (address, addresses)
        vec_push(&specs, (BreakpointSpec){BREAK_ON_INSTRUCTION, .offset = *address * unit});
    BreakpointList set = {0};
    cr_assert(breakpoints_replace(&rig->breakpoints, &(BreakpointSpec){.kind = BREAK_ON_INSTRUCTION},
                                  specs.items, specs.count, &set));
    vec_free(&set);
    vec_free(&specs);
}

uint64_t rig_now(const Rig *rig) {
    return history_now(rig->debugger->history);
}

PlainRun *plain_new(const Rig *rig) {
    PlainRun *plain = mem_zeroed(1, sizeof *plain);
    plain->recording.io = io_of(rig, &plain->output);
    plain->machine = machine_copy(rig->pristine);
    machine_set_host(plain->machine, recording_host_callbacks(&plain->recording));
    return plain;
}

void plain_run_to(PlainRun *plain, uint64_t time) {
    while (machine_steps(plain->machine) < time) {
        MachineStop stop = machine_run(plain->machine, time - machine_steps(plain->machine));
        if (stop == MACHINE_HALTED || stop == MACHINE_FAULTED) return;
    }
}

void plain_free(PlainRun *plain) {
    machine_free(plain->machine);
    recording_host_free(&plain->recording);
    buffer_free(&plain->output);
    free(plain);
}

static bool memories_are_equal(const Machine *a, const Machine *b, size_t space, uint64_t start) {
    uint64_t size = machine_memory_size(a, space);
    if (machine_memory_size(b, space) != size) return false;
    uint8_t left[4096], right[4096];
    for (uint64_t at = start; at < size && at < start + COMPARED_BYTES; at += sizeof left) {
        size_t length = machine_read_memory(a, space, at, left, sizeof left);
        machine_read_memory(b, space, at, right, sizeof right);
        if (memcmp(left, right, length) != 0) return false;
    }
    return true;
}

bool machines_are_equal(const Machine *a, const Machine *b) {
    const MachineType *type = machine_type(a);
    for (size_t i = 0; i < type->register_count; i++)
        if (machine_register(a, i) != machine_register(b, i)) return false;
    for (size_t stack = 0; stack < type->stack_count; stack++) {
        if (machine_stack_depth(a, stack) != machine_stack_depth(b, stack)) return false;
        for (size_t i = 0; i < machine_stack_depth(a, stack); i++)
            if (machine_stack_value(a, stack, i) != machine_stack_value(b, stack, i)) return false;
    }
    for (size_t space = 0; space < type->space_count; space++)
        if (!memories_are_equal(a, b, space, 0) || !memories_are_equal(a, b, space, RANDOM_FIRST_BLOCK))
            return false;
    return machine_steps(a) == machine_steps(b);
}
