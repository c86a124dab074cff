// ops.h: the inside of machine.h, for those who add a machine. Each machine fills in a MachineOps, and
// reports what its instructions do through the functions at the end of this file.
// Invariant: machine.c checks indices and clamps ranges, so no operation here needs to.
#pragma once

#include "base/vec.h"
#include "vm/machine/program.h"
#include "vm/machine/screen.h"

// For machines whose own rules set no bound: some million instructions, and a map that still fits in memory.
enum { MAX_IMAGE_BYTES = 16 * 1024 * 1024 };

typedef struct {
    uint64_t steps;
    uint32_t pc;
    bool halted;
} MachineProgress;

// The first member of each machine's own struct.
struct Machine {
    const MachineType *type;
    MachineHost host;
    MachineProgress progress;
    uint32_t image_start, image_end;
    uint64_t bytes_moved; // by machine_note_work
    MachineStop stop;     // of the current run, so far
    MachineFault fault;

    IndexList breakpoints; // sorted
    VEC(MachineRange) watchpoints;
    MachineRange watched_store;
    size_t return_depth;
};

typedef struct MachineOps {
    size_t struct_size;
    size_t most_image_bytes;
    bool spins_if_empty;          // it would run for ever on an empty image, so that is refused
    uint8_t last_opcode;          // text that holds a higher byte is no image
    const char *comment;          // starts a comment in its assembly; NULL if it has no assembler
    bool writes_hex;              // its assembly has only hex numbers
    const MachineFormat *formats; // its own image first, then its assembly, if any, and the others
    size_t format_count;

    // Optional: whether an image starts as only this machine's do.
    bool (*recognise_image)(const uint8_t *image, size_t size);
    // Optional: why the image cannot be loaded, or NULL.
    const char *(*check_image)(const uint8_t *image, size_t size);

    // Sets up a zeroed struct. False if there is no room for it.
    bool (*start)(Machine *machine, const uint8_t *image, size_t size, size_t stack_size);
    // The next three are for what the struct points to, if anything. `retain` gets a bitwise copy.
    void (*retain)(Machine *copy);
    void (*release)(Machine *machine);
    size_t (*bytes_held)(const Machine *machine);

    // One instruction. It moves `progress.pc`, and reports anything else through the functions below.
    void (*step)(Machine *machine);
    // Optional: a faster way than machine_run_by_steps.
    void (*run)(Machine *machine, uint64_t budget);
    // Optional: for a machine that keeps its own progress and stops.
    MachineProgress (*progress)(const Machine *machine);
    void (*stops_changed)(Machine *machine);

    // The getter is not asked for the program counter.
    int64_t (*get_register)(const Machine *machine, size_t index);
    bool (*set_register)(Machine *machine, size_t index, uint64_t value);

    size_t (*stack_depth)(const Machine *machine, size_t stack);
    int64_t (*stack_value)(const Machine *machine, size_t stack, size_t position);
    void (*set_stack_value)(Machine *machine, size_t stack, size_t position, int64_t value);
    bool (*set_stack_depth)(Machine *machine, size_t stack, size_t depth);

    // Optional: for a machine that remembers more of a call than its return address. 0 is the oldest.
    MachineCall (*call)(const Machine *machine, size_t position);
    // Optional.
    bool (*add_code)(Machine *machine, const uint8_t *code, size_t size);
    void (*encode_constant_routine)(int32_t value, uint8_t *code);
    // Optional: adds a MAP_DATA entry for each part of an image that is, by the look of it, not code.
    void (*guess_data)(const Machine *machine, SourceMap *map);

    // All three or none: for a machine that has a screen. The first is called right after `start`, and
    // replaces any screen that the machine has.
    void (*add_screen)(Machine *machine, uint32_t width, uint32_t height);
    const MachineScreen *(*screen)(const Machine *machine);
    void (*read_picture)(const Machine *machine, uint8_t *rgb);
    // Both or neither: for a machine whose devices remember anything. Their effort is counted in steps.
    void (*take_devices)(Machine *machine, const Machine *copy);
    uint64_t (*device_effort)(const Machine *machine);

    uint64_t (*memory_size)(const Machine *machine, size_t space);
    void (*read_memory)(const Machine *machine, size_t space, size_t offset, uint8_t *bytes, size_t length);
    void (*write_memory)(Machine *machine, size_t offset, const uint8_t *bytes, size_t length);

    void (*disassemble)(const Machine *machine, uint32_t address, MachineInstruction *instruction);
} MachineOps;

// Steps until the budget is spent or something is raised, and counts the steps.
void machine_run_by_steps(Machine *machine, uint64_t budget);
// Ends the run after this instruction. Of several reasons, the one that comes last in MachineStop is kept.
void machine_request_stop(Machine *machine, MachineStop stop);
void machine_halt(Machine *machine);
// Both return false, so that a check can end with them.
bool machine_fail(Machine *machine, const char *name);
bool machine_fail_with(Machine *machine, const char *name, const char *format, ...) PRINTF_LIKE(3);
// Call for work on `length` bytes, so that a budget of steps stays a bound on time.
void machine_note_work(Machine *machine, uint64_t length);
// Call for every store to the data space.
void machine_note_store(Machine *machine, uint64_t offset, uint64_t length);
void machine_output(Machine *machine, const char *bytes, size_t length);
// The output callback for a machine that is a library. False if the host asks for a pause.
bool machine_forward_output(void *machine, const char *bytes, size_t length);
// Call before an instruction reads. False, with a fault, if the host has not got the input yet.
bool machine_can_read(Machine *machine, bool whole_line);
int machine_input(Machine *machine);

// Writes the reason, unless `reason` is NULL. Returns false, so that a check can end with it.
bool machine_refuse(MachineMessage *reason, const char *format, ...) PRINTF_LIKE(2);
// Adds to the instruction's text.
void instruction_printf(MachineInstruction *instruction, const char *format, ...) PRINTF_LIKE(2);
// Makes the instruction a `.byte` directive.
void instruction_of_bytes(MachineInstruction *instruction, const uint8_t *bytes, uint32_t length);

static inline uint64_t little_endian_read(const uint8_t *bytes, size_t width) {
    uint64_t value = 0;
    while (width > 0) value = value << 8 | bytes[--width];
    return value;
}

static inline void little_endian_write(uint8_t *bytes, size_t width, uint64_t value) {
    for (size_t i = 0; i < width; i++) bytes[i] = (uint8_t)(value >> (8 * i));
}

// Whether `length` bytes from `offset` lie within `size`, with no overflow on the way.
static inline bool range_fits(uint64_t offset, uint64_t length, uint64_t size) {
    return offset <= size && length <= size - offset;
}
