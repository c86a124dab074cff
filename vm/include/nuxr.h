// nuxr.h: NUXR, the machine of the current LUX dialect, as a library that needs only libc.
// Invariant: no image can crash the host; a fault leaves the machine as it was before that instruction.
// Invariant: a run is deterministic, however it is cut into steps and budgets.
// Invariant: a machine and its copies share memory without locks, so they stay on one thread. Others share
//            nothing.
#ifndef NUXR_H
#define NUXR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define NUXR_API __attribute__((visibility("default")))
#else
#define NUXR_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

enum {
    NUXR_MEMORY_SIZE = 1 << 24,
    NUXR_DEVICE_START = 0x10000, // loads and stores from here go to the devices
    NUXR_DEVICE_END = 0x11000,
    NUXR_HEADLESS_BASE = 0x11000, // an image is made for one of these two addresses
    NUXR_GRAPHICAL_BASE = 0x600000,

    NUXR_HEADER_SIZE = 80,
    NUXR_LEAST_VERSION = 399000,

    NUXR_DEFAULT_STACK_SIZE = 8192,
    NUXR_DEFAULT_RETURN_STACK_SIZE = 1024,
    NUXR_DEFAULT_LOOP_STACK_SIZE = 1024,
    NUXR_MAX_STACK_SIZE = 1 << 24,
    NUXR_LOCALS_SIZE = 4096,

    NUXR_TEXT_SIZE = 24, // holds any instruction's text and its terminator
};

#define NUXR_UNLIMITED UINT64_MAX

// Why a machine stopped.
typedef enum {
    NUXR_HALTED,
    NUXR_PAUSED,      // the budget is spent
    NUXR_INTERRUPTED, // a callback asked for it
    NUXR_BREAKPOINT,  // the next instruction has a breakpoint
    NUXR_WATCHPOINT,  // the last instruction stored to a watched byte
    NUXR_RETURNED,    // the last instruction returned below the depth given to nuxr_break_on_return
    NUXR_YIELDED,     // the last instruction was YIELD, or a store on which a device yielded

    NUXR_STACK_UNDERFLOW = 32, // the faults start here
    NUXR_STACK_OVERFLOW,
    NUXR_RETURN_STACK_UNDERFLOW,
    NUXR_RETURN_STACK_OVERFLOW,
    NUXR_LOOP_STACK_UNDERFLOW,
    NUXR_LOOP_STACK_OVERFLOW,
    NUXR_DIVISION_BY_ZERO,
    NUXR_PICK_RANGE,
    NUXR_ROLL_RANGE,
    NUXR_FRAME_RANGE,
    NUXR_LOCAL_RANGE,
    NUXR_BAD_TARGET,
    NUXR_UNALIGNED_READ,
    NUXR_DEVICE_READ,
    NUXR_READ_OUT_OF_BOUNDS,
    NUXR_UNALIGNED_WRITE,
    NUXR_WRITE_OUT_OF_BOUNDS,
    NUXR_WRITE_INTO_IMAGE,
    NUXR_UNKNOWN_OPCODE,
    NUXR_OPERAND_CUT_OFF,
    NUXR_RAN_OFF_IMAGE,
    NUXR_OUT_OF_MEMORY, // the process's, when a store needed a page of its own
} NuxrStatus;

NUXR_API bool nuxr_is_fault(NuxrStatus status);
// A static phrase in lower case, such as "stack underflow".
NUXR_API const char *nuxr_status_text(NuxrStatus status);

// Loading. A file is a NUXR header and an image, or a bare image.

typedef struct Nuxr Nuxr;

// Why the file cannot be loaded, as a static phrase that names the field at fault; NULL if it can.
NUXR_API const char *nuxr_check_file(const uint8_t *file, size_t size);
// Copies the image. `stack_size` is the capacity of the data, return and loop stacks; 0 picks the defaults.
// NULL if nuxr_check_file refuses it, the size is above its limit or memory runs out.
NUXR_API Nuxr *nuxr_new(const uint8_t *file, size_t size, size_t stack_size);
NUXR_API void nuxr_free(Nuxr *vm);

// The outside.

// Takes the bytes of one or more OUTs, and must not touch the machine. False stops the run. All output is
// delivered before a device is called, and before nuxr_run or nuxr_step returns.
typedef bool NuxrOutput(void *context, const char *bytes, size_t length);

// Output is discarded until this is called, and again after it is called with NULL.
NUXR_API void nuxr_set_output(Nuxr *vm, NuxrOutput *output, void *context);

// What stands behind the device addresses. A callback may use nuxr_read, nuxr_write and nuxr_peek_page on
// the machine, and nothing else.
typedef struct {
    void *context;
    // False refuses the load, which is the fault NUXR_DEVICE_READ. So does a NULL callback.
    bool (*load)(void *context, uint32_t address, int32_t *value);
    // Called once the value is in memory. Gives NUXR_PAUSED to go on, NUXR_YIELDED or NUXR_INTERRUPTED.
    NuxrStatus (*store)(void *context, uint32_t address, int32_t value);
} NuxrDevices;

NUXR_API void nuxr_set_devices(Nuxr *vm, NuxrDevices devices);

// Running. Both give NUXR_PAUSED only if there is more to run and nothing else to report. A faulting
// instruction is not counted, and faults again when retried.

// Runs at most `budget` instructions, fast.
NUXR_API NuxrStatus nuxr_run(Nuxr *vm, uint64_t budget);
// The same as a budget of one.
NUXR_API NuxrStatus nuxr_step(Nuxr *vm);

// State. A pointer is valid until the machine next runs or changes; stacks come bottom first.

// An entry of the return stack. The program has only the return address; the rest is for debuggers.
typedef struct {
    uint32_t return_address;
    uint32_t target;       // where the call went, which after a tail call is not where the callee now is
    int32_t frame_pointer; // the caller's, at the call
    uint32_t loop_depth;   // likewise
} NuxrCall;

NUXR_API uint64_t nuxr_steps(const Nuxr *vm);
NUXR_API uint32_t nuxr_pc(const Nuxr *vm);
NUXR_API bool nuxr_halted(const Nuxr *vm);
// Where the image starts, and the first address past it.
NUXR_API uint32_t nuxr_image_base(const Nuxr *vm);
NUXR_API uint32_t nuxr_image_end(const Nuxr *vm);
// The capacity of the data stack.
NUXR_API size_t nuxr_stack_size(const Nuxr *vm);
NUXR_API const int32_t *nuxr_stack(const Nuxr *vm, size_t *depth);
NUXR_API const int32_t *nuxr_loop_stack(const Nuxr *vm, size_t *depth);
NUXR_API const NuxrCall *nuxr_return_stack(const Nuxr *vm, size_t *depth);
// NUXR_LOCALS_SIZE values. Slot i of the newest frame is at the frame pointer less i.
NUXR_API const int32_t *nuxr_locals(const Nuxr *vm);
// -1 while no frame is open.
NUXR_API int32_t nuxr_frame_pointer(const Nuxr *vm);
// Calls no device. False if the bytes do not all lie in memory.
NUXR_API bool nuxr_read(const Nuxr *vm, uint32_t address, void *bytes, size_t size);
// Memory in place: the bytes from `address`, which must lie in memory, to the end of its page.
NUXR_API const uint8_t *nuxr_peek_page(const Nuxr *vm, uint32_t address, size_t *size);

// Edits. False means that it does not fit or that memory ran out, and then nothing has changed.

// Also wakes a halted machine.
NUXR_API void nuxr_set_pc(Nuxr *vm, uint32_t address);
NUXR_API bool nuxr_push(Nuxr *vm, int32_t value);
// `value` may be NULL.
NUXR_API bool nuxr_pop(Nuxr *vm, int32_t *value);
NUXR_API bool nuxr_set_stack(Nuxr *vm, const int32_t *values, size_t depth);
NUXR_API bool nuxr_set_loop_stack(Nuxr *vm, const int32_t *values, size_t depth);
NUXR_API bool nuxr_set_return_stack(Nuxr *vm, const NuxrCall *calls, size_t depth);
NUXR_API bool nuxr_set_local(Nuxr *vm, size_t index, int32_t value);
NUXR_API bool nuxr_set_frame_pointer(Nuxr *vm, int32_t frame_pointer);
// Calls no device, and refuses the image, which is read-only. From a device's `store` it counts as the
// instruction's own, and so can set off a watchpoint.
NUXR_API bool nuxr_write(Nuxr *vm, uint32_t address, const void *bytes, size_t size);
// Like writing zeros, but gives up each page of memory that lies wholly within the bytes. False can also mean
// that memory ran out part of the way.
NUXR_API bool nuxr_clear(Nuxr *vm, uint32_t address, size_t size);
// Adds code to the end of the image, as a REPL does with each line.
NUXR_API bool nuxr_append(Nuxr *vm, const void *bytes, size_t size);

// Checkpoints.

// A machine in the same state, with no callbacks and no stops set. The two share each page of memory until
// one writes to it, so a copy costs little. NULL if memory runs out.
NUXR_API Nuxr *nuxr_copy(Nuxr *vm);
// What is shared is split evenly among its holders, so the sum over a set of copies is what they all hold.
NUXR_API size_t nuxr_bytes_held(const Nuxr *vm);

// Stops. Each is reported after the instruction that leads to it, even if that was the budget's last, so a
// run that starts on a breakpoint leaves it. Of several at once, the first of these is reported: halted,
// watchpoint, returned, breakpoint, yielded, interrupted. Setting one outside memory gives false.

NUXR_API bool nuxr_set_breakpoint(Nuxr *vm, uint32_t address, bool enabled);
NUXR_API bool nuxr_set_watchpoint(Nuxr *vm, uint32_t address, size_t size, bool enabled);
// The address of the store behind the latest NUXR_WATCHPOINT, and its size.
NUXR_API uint32_t nuxr_watched_store(const Nuxr *vm, size_t *size);
// Whether the last instruction that ran yielded, which a weightier stop hides.
NUXR_API bool nuxr_has_yielded(const Nuxr *vm);
// Stops after any RET that leaves fewer than `depth` calls; 0 turns this off.
NUXR_API void nuxr_break_on_return(Nuxr *vm, size_t depth);
NUXR_API void nuxr_clear_stops(Nuxr *vm);

// Writes the instruction at the start of `code`, such as "PUSH -5" or "CALL 6291461", and gives its length in
// bytes. A byte that starts no whole instruction is ".byte 0x4A", of length 1; no bytes are "", of length 0.
NUXR_API size_t nuxr_disassemble(const uint8_t *code, size_t size, char text[NUXR_TEXT_SIZE]);

#ifdef __cplusplus
}
#endif

#endif
