// follow.c: runs the stepper, and makes a path of the instructions that it runs.
#include <stdlib.h>

#include "vm/nuxr/translate.h"

// Going to another block costs as much as a few ops. So a path that is still shorter than this goes on, even
// if that repeats code which is translated already.
enum { MIN_PATH_STEPS = 32 };

static ExecutedStep step_of(NuxrInstruction instruction, uint32_t address, uint32_t next) {
    return (ExecutedStep){instruction.opcode, instruction.operand, address, address + instruction.size, next};
}

// A path ends where a block starts. Within a call it goes on, as that saves the call, unless it is in a loop.
static bool joins_a_block(const Nuxr *vm, const PathDraft *draft, ExecutedStep step) {
    if (draft->steps < MIN_PATH_STEPS) return false;
    bool is_jump = step.opcode == NUXR_OP_JMP || step.opcode == NUXR_OP_JZ || step.opcode == NUXR_OP_JNZ;
    bool has_block =
        step.next == draft->step_addresses[0] || vm->cache->blocks[step.next - vm->image_base] != 0;
    return has_block && (draft->call_count == 0 || (is_jump && step.next <= step.address));
}

// Ends the draft, unless it stays empty, and gives the status of the last instruction that it ran.
static NuxrStatus follow(Nuxr *vm, PathDraft *draft) {
    NuxrStatus status = NUXR_PAUSED;
    for (bool follows_push = false; status == NUXR_PAUSED;) {
        NuxrInstruction instruction = {0};
        uint32_t address = vm->pc;
        bool is_whole = nuxr_fetch(vm, address, &instruction) == NUXR_PAUSED;
        // No block could start with a LOCALGET or the like that was cut off from its constant.
        if (!draft_has_room(draft) && (!follows_push || instruction.opcode == NUXR_OP_PUSH)) break;
        follows_push = instruction.opcode == NUXR_OP_PUSH;
        bool has_breakpoint = nuxr_ranges_overlap(&vm->breakpoints, address, 1);
        if (!is_whole || has_breakpoint || nuxr_needs_stepper(draft, instruction)) {
            if (draft->steps == 0) return nuxr_step(vm);
            // Once a breakpoint is gone a block can start there, and a jump will lead into it.
            draft_end(draft, has_breakpoint ? ACTION_jump_k : ACTION_leave_k, constant_value(address));
            return NUXR_PAUSED;
        }
        status = nuxr_step(vm);
        if (nuxr_is_fault(status)) break;
        vm->cache->marks[address - vm->image_base].is_translated = true;
        if (instruction.opcode == NUXR_OP_RET && draft->call_count == 0) {
            draft_end(draft, ACTION_ret_k, constant_value(address));
            draft->step_addresses[draft->steps++] = address;
            return status;
        }
        ExecutedStep step = step_of(instruction, address, vm->pc);
        nuxr_translate(draft, step);
        if (joins_a_block(vm, draft, step)) break;
    }
    draft_end(draft, ACTION_jump_k, constant_value(vm->pc));
    return status;
}

static NuxrStatus add_path(Nuxr *vm, PathDraft *draft, const Fork *fork) {
    NuxrStatus status = follow(vm, draft);
    if (draft->steps == 0) return status;
    Path path = draft_path(draft);
    nuxr_add_path(vm, &path, fork);
    return status;
}

NuxrStatus nuxr_start_block(Nuxr *vm) {
    if (!vm->cache->draft) vm->cache->draft = malloc(sizeof(PathDraft));
    PathDraft *draft = vm->cache->draft;
    if (!draft) return nuxr_step(vm);
    draft_start(draft);
    return add_path(vm, draft, NULL);
}

// Translating the steps up to the fork again gives the same ops, and so the draft as it was there.
NuxrStatus nuxr_grow_block(Nuxr *vm, Fork fork) {
    PathDraft *draft = vm->cache->draft;
    const uint32_t *step_addresses = vm->cache->step_addresses + fork.first_step;
    uint32_t count = vm->cache->ops[fork.ending].steps;
    NuxrInstruction instruction = {0};
    draft_start(draft);
    for (uint32_t i = 0; i < count; i++) {
        draft_forget_exits(draft);
        nuxr_fetch(vm, step_addresses[i], &instruction);
        nuxr_translate(
            draft, step_of(instruction, step_addresses[i], i + 1 < count ? step_addresses[i + 1] : vm->pc));
    }
    // A branch has only this other way. A computed jump has many, so the new path starts with its own test.
    bool is_branch = instruction.opcode == NUXR_OP_JZ || instruction.opcode == NUXR_OP_JNZ;
    draft->first_op = draft->path.count - (is_branch ? 0 : 1);
    if (is_branch) draft_forget_exits(draft);
    return add_path(vm, draft, &fork);
}
