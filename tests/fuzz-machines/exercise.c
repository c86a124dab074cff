#include "tests/fuzz-machines/exercise.h"

#include "vm/machine/listing.h"

enum { BUDGET = 600 };

static void require(bool holds) {
    if (!holds) abort();
}

// Every include is this text, so the fuzzer reads no files.
static FileResult read_included(void *context, const char *path, size_t most_bytes, Buffer *bytes) {
    (void)context, (void)path, (void)most_bytes;
    buffer_add_string(bytes, "let 1 const included");
    return (FileResult){.status = FILE_OK};
}

static void check_errors(const Program *program) {
    for (const ProgramError *error = program->errors; error < program->errors + program->error_count; error++)
        require(!error->is_located ||
                (error->start <= error->end && error->end <= program->sources[error->source].length));
    Buffer text = {0};
    program_render_errors(program, "input", false, &text);
    buffer_free(&text);
}

static void check_listing(const Program *program, const Machine *machine) {
    Buffer listing = {0};
    uint32_t address = machine_image_start(machine);
    while (address < machine_image_end(machine))
        address = listing_add_line(machine, program->map, address, &listing);
    require(address == machine_image_end(machine));
    ProgramKind assembly;
    if (program_kind_of_path("listing.s", program->kind.type->name, &assembly, NULL)) {
        Program *again = program_build(assembly, "listing.s", listing.data, listing.length, &LOADER_NONE);
        require(again->error_count == 0 && again->image_size == program->image_size &&
                memcmp(again->image, program->image, program->image_size) == 0);
        program_free(again);
    }
    buffer_free(&listing);
}

static void check_run(Machine *machine) {
    Machine *stepped = machine_copy(machine);
    MachineStop stop = machine_run(machine, BUDGET), step_stop = MACHINE_BUDGET_SPENT;
    for (int i = 0; i < BUDGET && step_stop == MACHINE_BUDGET_SPENT; i++) step_stop = machine_step(stepped);
    require(stop == step_stop && machine_steps(machine) == machine_steps(stepped) &&
            machine_pc(machine) == machine_pc(stepped));
    uint8_t ran[1024], walked[sizeof ran];
    size_t space = machine_type(machine)->data_space,
           length = machine_read_memory(machine, space, 0, ran, sizeof ran);
    require(machine_read_memory(stepped, space, 0, walked, sizeof walked) == length &&
            memcmp(ran, walked, length) == 0);
    machine_free(stepped);
}

void exercise(const char *machine_name, const char *path, const uint8_t *bytes, size_t size) {
    ProgramKind kind;
    require(program_kind_of_path(path, machine_name, &kind, NULL));
    Loader loader = LOADER_NONE;
    loader.read = read_included;
    Program *program = program_build(kind, path, (const char *)bytes, size, &loader);
    if (program->error_count > 0) {
        check_errors(program);
    } else if (program->image_size > 0) {
        Machine *machine = machine_new(program->kind.type, program->image, program->image_size, NULL, NULL);
        require(machine != NULL);
        check_listing(program, machine);
        check_run(machine);
        machine_free(machine);
    }
    program_free(program);
}
