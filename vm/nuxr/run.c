// run.c: runs under a budget.
#include "vm/nuxr/state.h"

NuxrStatus nuxr_run(Nuxr *vm, uint64_t budget) {
    NuxrStatus status = vm->halted ? NUXR_HALTED : NUXR_PAUSED;
    for (; status == NUXR_PAUSED && budget > 0; budget--) status = nuxr_step(vm);
    return status;
}
