// run.c: running under a budget.
#include "vm/nux/state.h"

NuxStatus nux_run(Nux *vm, uint64_t budget) {
    NuxStatus status = nux_halted(vm) ? NUX_HALTED : NUX_PAUSED;
    for (; status == NUX_PAUSED && budget > 0; budget--) status = nux_step(vm);
    return status;
}
