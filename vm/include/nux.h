// nux.h: the NUX virtual machine, as a library that needs only libc.
// Invariant: machines share nothing, so each may run on a thread of its own.
// Invariant: no image can crash the host; a fault leaves the machine as it was before that instruction.
// Invariant: a run is deterministic, however it is cut into steps and budgets.
#ifndef NUX_H
#define NUX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define NUX_API __attribute__((visibility("default")))
#else
#define NUX_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

enum {
    NUX_IMAGE_BASE = 4096, // memory is this many zeroed bytes of scratch, then the image
    NUX_DEFAULT_STACK_SIZE = 8192,
    NUX_MAX_STACK_SIZE = 1 << 24, // 64 MB of values
    NUX_MAX_IMAGE_SIZE = 1 << 26, // far above any real program, and addresses stay positive
    NUX_TEXT_SIZE = 24,           // holds any instruction's text and its terminator
};

#define NUX_UNLIMITED UINT64_MAX

// Why a machine stopped.
typedef enum {
    NUX_HALTED,      // by HALT, or by leaving the end of memory
    NUX_PAUSED,      // the budget is spent
    NUX_INTERRUPTED, // the output callback returned false
    NUX_BREAKPOINT,  // the next instruction has a breakpoint
    NUX_WATCHPOINT,  // the last instruction stored to a watched byte
    NUX_RETURNED,    // the last instruction returned below the depth given to nux_break_on_return

    NUX_STACK_UNDERFLOW = 32, // the faults start here
    NUX_STACK_OVERFLOW,
    NUX_RETURN_STACK_UNDERFLOW,
    NUX_RETURN_STACK_OVERFLOW,
    NUX_DIVISION_BY_ZERO,
    NUX_ADDRESS_OUT_OF_BOUNDS,
    NUX_INVALID_CALL_ADDRESS,
    NUX_UNKNOWN_OPCODE,
    NUX_OPERAND_CUT_OFF,
} NuxStatus;

NUX_API bool nux_is_fault(NuxStatus status);
// A static phrase in lower case, such as "stack underflow".
NUX_API const char *nux_status_text(NuxStatus status);

typedef struct Nux Nux;

// Takes the UTF-8 of one or more whole OUTs, and must not touch the machine. False stops the run. All output
// is delivered before nux_run or nux_step returns.
typedef bool NuxOutput(void *context, const char *text, size_t length);

// Copies `image`. `stack_size` is the capacity of each of the two stacks; 0 picks the default.
// NULL if a size is above its limit or memory runs out.
NUX_API Nux *nux_new(const uint8_t *image, size_t size, size_t stack_size);
NUX_API void nux_free(Nux *vm);
// Output is discarded until this is called, and again after it is called with NULL.
NUX_API void nux_set_output(Nux *vm, NuxOutput *output, void *context);

// Running. Both give NUX_PAUSED only if there is more to run and nothing else to report. A faulting
// instruction is not counted, and faults again when retried.

// Runs at most `budget` instructions, fast.
NUX_API NuxStatus nux_run(Nux *vm, uint64_t budget);
// The same as a budget of one.
NUX_API NuxStatus nux_step(Nux *vm);

// State. A pointer is valid until the machine next runs or changes; stacks come bottom first.

NUX_API uint64_t nux_steps(const Nux *vm);
NUX_API uint32_t nux_pc(const Nux *vm);
NUX_API bool nux_halted(const Nux *vm);
NUX_API size_t nux_stack_size(const Nux *vm);
NUX_API const int32_t *nux_stack(const Nux *vm, size_t *depth);
NUX_API const uint32_t *nux_return_stack(const Nux *vm, size_t *depth);
NUX_API const uint8_t *nux_memory(const Nux *vm, size_t *size);

// Edits. False means that it does not fit or that memory ran out, and then nothing has changed.

// Also wakes a halted machine.
NUX_API void nux_set_pc(Nux *vm, uint32_t address);
NUX_API bool nux_push(Nux *vm, int32_t value);
// `value` may be NULL.
NUX_API bool nux_pop(Nux *vm, int32_t *value);
NUX_API bool nux_set_stack(Nux *vm, const int32_t *values, size_t depth);
NUX_API bool nux_set_return_stack(Nux *vm, const uint32_t *addresses, size_t depth);
NUX_API bool nux_write(Nux *vm, uint32_t address, const void *bytes, size_t size);
// Adds bytes to the end of memory, as a REPL does with each line.
NUX_API bool nux_append(Nux *vm, const void *bytes, size_t size);

// Checkpoints. The state is memory, both stacks, the program counter and the step count.

// A machine in the same state, with no output callback and no stops set. NULL if memory runs out.
NUX_API Nux *nux_copy(const Nux *vm);
// Gives `vm` the state of `checkpoint`; it keeps its own stack size, output callback and stops.
NUX_API bool nux_restore(Nux *vm, const Nux *checkpoint);

// Stops. Each is reported after the instruction that leads to it, even if that was the budget's last, so a
// run that starts on a breakpoint leaves it. Of several at once, the first of these is reported: halted,
// watchpoint, returned, breakpoint, interrupted. Setting one outside memory gives false.

NUX_API bool nux_set_breakpoint(Nux *vm, uint32_t address, bool enabled);
NUX_API bool nux_has_breakpoint(const Nux *vm, uint32_t address);
NUX_API bool nux_set_watchpoint(Nux *vm, uint32_t address, size_t size, bool enabled);
// The operand of the STORE behind the latest NUX_WATCHPOINT.
NUX_API uint32_t nux_watched_store(const Nux *vm);
// Stops after any RET that leaves fewer than `depth` return addresses; 0 turns this off.
NUX_API void nux_break_on_return(Nux *vm, size_t depth);
NUX_API void nux_clear_stops(Nux *vm);

// Writes the instruction at the start of `code`, such as "PUSH -5" or "CALL 4101", and gives its length in
// bytes. A byte that starts no whole instruction is ".byte 0x2A", of length 1; no bytes are "", of length 0.
NUX_API size_t nux_disassemble(const uint8_t *code, size_t size, char text[NUX_TEXT_SIZE]);

#ifdef __cplusplus
}
#endif

#endif
