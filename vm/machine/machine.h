// machine.h: one interface over every steppable machine. program.h turns files into images for them.
// Invariant: a machine is deterministic and reaches the outside only through its host, so the same
//            answers from the host give the same run.
// Invariant: a fault leaves the machine as it was before that instruction, and is not counted as a step.
// Invariant: copies share memory without locks, so a machine and its copies stay on one thread.
#pragma once

#include "vm/machine/host.h"

typedef struct Machine Machine;

// ---- What a kind of machine is made of

typedef enum {
    MACHINE_SIGNED,   // a two's complement number
    MACHINE_UNSIGNED, // a number, or plain bits
    MACHINE_ADDRESS,  // an address of code
} MachineValueKind;

// A register, or the entries of a stack. Values travel as int64_t, sign-extended if MACHINE_SIGNED.
typedef struct {
    const char *name; // "pc", "r3", "Data stack"
    unsigned bits;
    MachineValueKind kind;
} MachineSlot;

// A memory. It is read, written and watched by byte offset, whatever the machine's own unit.
typedef struct {
    const char *name; // "Memory", "Image", "RAM"
    bool writable;
} MachineSpace;

enum {
    MACHINE_CODE_SPACE = 0,   // instructions are always fetched from the first space
    MACHINE_DATA_STACK = 0,   // where there are stacks, the first holds the data
    MACHINE_RETURN_STACK = 1, // and the second, if any, return addresses
    MACHINE_PC_REGISTER = 0,  // the first register is always the program counter
};

// Only where the type `has_locals`.
enum {
    MACHINE_LOOP_STACK = 2,
    MACHINE_LOCALS_STACK = 3,   // all frames, up to the frame pointer, at which slot 0 of the newest lies
    MACHINE_FRAME_REGISTER = 1, // the frame pointer: -1 while no frame is open
};

typedef struct {
    const char *name;  // as in `--machine`: "nux", "muxleq", "neu", "vml", "chaneque", "nuxr"
    const char *title; // for people: "ChanequeVM"
    uint32_t origin;   // where an image usually starts; machine_image_start says where one does
    // Addresses of code count units of this many bytes: 2 on MUXLEQ, else 1.
    unsigned unit_bytes;
    unsigned cell_bytes; // how much of memory one value takes, and so what to watch at an address
    bool big_endian;
    bool runs_lux;           // LUX compiles to it, and machine_add_code can add more while it runs
    bool has_pointers;       // its LUX loads and stores, and passes strings, blocks and words by address
    bool has_locals;         // and a loop stack
    bool is_image_read_only; // and is all that can run, though it lies in a writable space
    const MachineSlot *registers;
    size_t register_count;
    const MachineSlot *stacks; // possibly none
    size_t stack_count;
    const MachineSpace *spaces;
    size_t space_count;
    size_t data_space;            // the space that programs store to, and that watchpoints are in
    const struct MachineOps *ops; // private: see ops.h
} MachineType;

// Every machine in turn, NUX first; NULL past the last.
const MachineType *machine_type_at(size_t index);
// Ignores case. NULL if there is none.
const MachineType *machine_type_named(const char *name);

// ---- Making and copying

// The largest `stack_size` that every machine accepts.
enum { MACHINE_MAX_STACK_SIZE = 1 << 24 };

typedef struct {
    MachineHost host;
    size_t stack_size; // entries in each stack, where stacks lie outside memory; 0 for the machine's own
    uint32_t screen_width, screen_height; // where there is a screen; 0 for the default
} MachineOptions;

// Copies `image`, which includes its file's header, if any. `options` may be NULL.
// Returns NULL, with the reason, if the image cannot be loaded.
Machine *machine_new(const MachineType *type, const uint8_t *image, size_t image_size,
                     const MachineOptions *options, MachineMessage *reason);
// An independent machine in the same state, with the same host and step count, but with no stops set.
// Large memories are shared until written, so a copy costs little.
Machine *machine_copy(const Machine *machine);
void machine_free(Machine *machine);
// Shared memory is split evenly among its holders, so the sum over a set of copies is what they all hold.
size_t machine_bytes_held(const Machine *machine);
const MachineType *machine_type(const Machine *machine);
void machine_set_host(Machine *machine, MachineHost host);

// ---- Running

// Why a run stopped. Where several hold after one instruction, the last in this list is reported.
typedef enum {
    MACHINE_BUDGET_SPENT, // exactly `budget` instructions ran
    MACHINE_PAUSED,       // the host's `write` asked for it, or an instruction moved kilobytes
    MACHINE_YIELDED,      // the program has finished a frame; a plain run just goes on
    MACHINE_BREAK_OPCODE, // the program's own breakpoint instruction has run; a plain run just goes on
    MACHINE_BREAKPOINT,   // pc has arrived at a breakpoint; the instruction there has not run
    MACHINE_RETURNED,     // the last instruction returned below the depth given to machine_break_on_return
    MACHINE_WATCHPOINT,   // the last instruction stored to a watched byte, be it the same value
    MACHINE_HALTED,       // the program has ended; further runs do nothing
    MACHINE_FAULTED,      // the instruction at pc cannot run; a further run tries it again
} MachineStop;

typedef struct {
    const char *name;      // static, as in the machine's manual: "division by zero"
    MachineMessage detail; // a sentence that adds to the name, or empty
} MachineFault;

// Every machine's name for the fault of taking more values than the data stack holds.
#define MACHINE_STACK_UNDERFLOW "stack underflow"

typedef struct {
    uint64_t offset, length; // bytes of the data space
} MachineRange;

// Runs at most `budget` instructions. Breakpoints are seen on arrival, also by the budget's last instruction.
// So a run never stops for the breakpoint that it starts on, and running in slices misses none.
MachineStop machine_run(Machine *machine, uint64_t budget);
MachineStop machine_step(Machine *machine);
// Instructions completed since the start, the one that halts included.
uint64_t machine_steps(const Machine *machine);
// A measure of running time that is the same in every run: the steps, plus the cost in steps of each frame,
// large transfer and drawing.
uint64_t machine_effort(const Machine *machine);
bool machine_halted(const Machine *machine);
// Why the last run faulted; NULL if it did not.
const MachineFault *machine_fault(const Machine *machine);

// Each replaces the whole set, with a copy of the array. Order and repeats do not matter.
void machine_set_breakpoints(Machine *machine, const uint32_t *addresses, size_t count);
void machine_set_watchpoints(Machine *machine, const MachineRange *ranges, size_t count);
// Stops after any return that leaves fewer than `depth` calls; 0 turns this off.
void machine_break_on_return(Machine *machine, size_t depth);
// After MACHINE_WATCHPOINT: all that the instruction stored to, which may touch several ranges.
MachineRange machine_watched_store(const Machine *machine);

// ---- State. Indices must be in range. Setters cut a value down to its slot's width.

uint32_t machine_pc(const Machine *machine);
int64_t machine_register(const Machine *machine, size_t index);
// False, with nothing changed, if the register cannot hold that value.
bool machine_set_register(Machine *machine, size_t index, int64_t value);

size_t machine_stack_depth(const Machine *machine, size_t stack);
// Position 0 is the bottom.
int64_t machine_stack_value(const Machine *machine, size_t stack, size_t position);
void machine_set_stack_value(Machine *machine, size_t stack, size_t position, int64_t value);
// Pops entries, or pushes zeros. False, with nothing changed, if the stack cannot be that deep.
bool machine_set_stack_depth(Machine *machine, size_t stack, size_t depth);

// Calls that have not returned; always 0 on a machine with no call instruction.
size_t machine_call_depth(const Machine *machine);
// Level 0 is the innermost call. The address before the result lies within the calling instruction.
uint32_t machine_return_address(const Machine *machine, size_t level);

// What a machine remembers of a call that has not returned.
typedef struct {
    uint32_t return_address;
    bool is_detailed;      // the rest is set, as it is on NUXR
    uint32_t target;       // where the call went; a tail call may have moved on from there
    int32_t frame_pointer; // the caller's, at the call
    uint32_t loop_depth;   // likewise, of the loop stack
} MachineCall;

MachineCall machine_call(const Machine *machine, size_t level);

// In bytes. It may change as the program runs.
uint64_t machine_memory_size(const Machine *machine, size_t space);
// Both return how many bytes they moved: fewer at the end of the space, and none to one that is read-only.
// A write that touches a read-only image moves none either. Writing sets off no watchpoint.
size_t machine_read_memory(const Machine *machine, size_t space, uint64_t offset, uint8_t *bytes,
                           size_t length);
size_t machine_write_memory(Machine *machine, size_t space, uint64_t offset, const uint8_t *bytes,
                            size_t length);

// Gives a machine the devices of a copy of it that has run other code. Its frame and clock stay as they are.
void machine_take_devices(Machine *machine, const Machine *copy);

// ---- Disassembly

enum { MACHINE_INSTRUCTION_TEXT_SIZE = 160 };

typedef struct {
    uint32_t length; // in address units, at least 1
    bool is_data;    // no instruction is spelled this way, so `text` is a directive
    char text[MACHINE_INSTRUCTION_TEXT_SIZE];
} MachineInstruction;

// The address of the image's first byte, and the one just past it. Decoding forwards ends exactly there.
uint32_t machine_image_start(const Machine *machine);
uint32_t machine_image_end(const Machine *machine);
// Adds code at machine_image_end, which moves. False, with nothing changed, if there is no room or the
// machine is not one of LUX's two. Setting the program counter wakes a halted one of those.
bool machine_add_code(Machine *machine, const uint8_t *code, size_t size);

enum { MACHINE_CONSTANT_ROUTINE_BYTES = 8 };
// Writes a routine that pushes `value` and returns. Only for a type that runs LUX but has no pointers, where
// a call is the one way in which added code can get a value that was not compiled into it.
void machine_encode_constant_routine(const MachineType *type, int32_t value,
                                     uint8_t code[MACHINE_CONSTANT_ROUTINE_BYTES]);

// Decodes what memory holds now. False if `address` is outside the code space.
bool machine_disassemble(const Machine *machine, uint32_t address, MachineInstruction *instruction);
