// machine.c: the plain stepper that defines MUXLEQ.
#include "vm/guests/muxleq/muxleq.h"
#include "vm/guests/muxleq/traces.h"

// A shorter run would not repay setting the traces up.
enum { LEAST_TRACED_BUDGET = 256 };

typedef struct {
    Machine machine;
    Traces *traces; // made when first needed
    uint16_t cells[MUXLEQ_CELLS];
} Muxleq;

static void set_cell(Muxleq *muxleq, size_t address, uint16_t value) {
    muxleq->cells[address] = value;
    if (muxleq->traces) traces_note_store(muxleq->traces, (uint16_t)address);
}

static void store(Muxleq *muxleq, uint16_t address, uint16_t value) {
    set_cell(muxleq, address, value);
    machine_note_store(&muxleq->machine, 2 * (uint64_t)address, 2);
}

static bool is_address(Machine *machine, uint16_t operand) {
    return operand < MUXLEQ_CELLS ||
           machine_fail_with(machine, "address out of range", "there is no cell %u", operand);
}

static void step(Machine *machine) {
    Muxleq *muxleq = (Muxleq *)machine;
    const uint16_t *m = muxleq->cells;
    uint32_t pc = machine->progress.pc, next = pc + 3;
    if (pc > MUXLEQ_LAST_PC) {
        machine_fail(machine, "pc out of range");
        return;
    }
    uint16_t a = m[pc], b = m[pc + 1], c = m[pc + 2];
    if (a == MUXLEQ_MINUS_ONE) {
        if (!is_address(machine, b) || !machine_can_read(machine, false)) return;
        int byte = machine_input(machine);
        if (byte == MACHINE_INPUT_END)
            machine_halt(machine);
        else
            store(muxleq, b, (uint8_t)byte);
    } else if (b == MUXLEQ_MINUS_ONE) {
        if (!is_address(machine, a)) return;
        machine_output(machine, &(char){(char)m[a]}, 1);
    } else if (!is_address(machine, a) || !is_address(machine, b)) {
        return;
    } else if (muxleq_is_mux(c)) {
        store(muxleq, b, muxleq_select(m[a], m[b], m[c - MUXLEQ_SIGN]));
    } else {
        uint16_t difference = (uint16_t)(m[b] - m[a]);
        if (muxleq_branches(difference)) next = c;
        if (next == MUXLEQ_MINUS_ONE)
            machine_halt(machine);
        else
            store(muxleq, b, difference);
    }
    if (!machine->progress.halted) machine->progress.pc = next;
}

static void run(Machine *machine, uint64_t budget) {
    Muxleq *muxleq = (Muxleq *)machine;
    bool has_stops = machine->breakpoints.count > 0 || machine->watchpoints.count > 0;
    while (!has_stops && budget >= LEAST_TRACED_BUDGET && machine->stop == MACHINE_BUDGET_SPENT) {
        if (!muxleq->traces) muxleq->traces = traces_new();
        uint64_t done = traces_run(muxleq->traces, muxleq->cells, &machine->progress.pc, budget - 1);
        machine->progress.steps += done;
        machine_run_by_steps(machine, 1);
        budget -= done + 1;
    }
    machine_run_by_steps(machine, budget);
}

static bool start(Machine *machine, const uint8_t *image, size_t size, size_t stack_size) {
    (void)stack_size;
    for (size_t i = 0; i < size / 2; i++)
        set_cell((Muxleq *)machine, i, (uint16_t)little_endian_read(image + 2 * i, 2));
    return true;
}

static void retain(Machine *copy) {
    ((Muxleq *)copy)->traces = NULL;
}

static void release(Machine *machine) {
    free(((Muxleq *)machine)->traces);
}

static size_t bytes_held(const Machine *machine) {
    return ((const Muxleq *)machine)->traces ? traces_size() : 0;
}

static bool set_register(Machine *machine, size_t index, uint64_t value) {
    (void)index;
    machine->progress.pc = (uint32_t)value;
    machine->progress.halted = false;
    return true;
}

static uint64_t memory_size(const Machine *machine, size_t space) {
    (void)space;
    return sizeof((const Muxleq *)machine)->cells;
}

static void read_memory(const Machine *machine, size_t space, size_t offset, uint8_t *bytes, size_t length) {
    (void)space;
    const uint16_t *cells = ((const Muxleq *)machine)->cells;
    for (size_t at = offset; at < offset + length; at++) *bytes++ = (uint8_t)(cells[at / 2] >> (at % 2 * 8));
}

static void write_memory(Machine *machine, size_t offset, const uint8_t *bytes, size_t length) {
    Muxleq *muxleq = (Muxleq *)machine;
    for (size_t at = offset; at < offset + length; at++) {
        uint16_t both_halves = (uint16_t)(*bytes++ * 0x0101);
        set_cell(muxleq, at / 2, muxleq_select(both_halves, muxleq->cells[at / 2], at % 2 ? 0x00FF : 0xFF00));
    }
}

static void disassemble(const Machine *machine, uint32_t address, MachineInstruction *instruction) {
    uint32_t end = address < machine->image_end ? machine->image_end : MUXLEQ_CELLS;
    muxleq_disassemble(((const Muxleq *)machine)->cells + address, address, end - address, instruction);
}

static const MachineFormat FORMATS[] = {
    {.extension = ".dec", .ops = &MUXLEQ_DECIMAL_IMAGE},
    {.extension = ".mux", .language = "muxleq", .is_source = true, .ops = &MUXLEQ_ASSEMBLY},
    {.extension = ".hex", .is_common = true, .ops = &HEX_IMAGE},
};

static const MachineOps OPS = {
    .struct_size = sizeof(Muxleq),
    .most_image_bytes = 2 * MUXLEQ_CELLS,
    .spins_if_empty = true,
    .comment = ";",
    .formats = FORMATS,
    .format_count = COUNT_OF(FORMATS),
    .start = start,
    .retain = retain,
    .release = release,
    .bytes_held = bytes_held,
    .step = step,
    .run = run,
    .set_register = set_register,
    .memory_size = memory_size,
    .read_memory = read_memory,
    .write_memory = write_memory,
    .disassemble = disassemble,
};

static const MachineSlot REGISTERS[] = {{"pc", 16, MACHINE_ADDRESS}};
static const MachineSpace SPACES[] = {{"Memory", true}};

const MachineType MUXLEQ_MACHINE = {
    .name = "muxleq",
    .title = "MUXLEQ",
    .unit_bytes = 2,
    .cell_bytes = 2,
    .registers = REGISTERS,
    .register_count = COUNT_OF(REGISTERS),
    .spaces = SPACES,
    .space_count = COUNT_OF(SPACES),
    .ops = &OPS,
};
