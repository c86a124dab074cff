// Notes how deep code reaches into the stack, which gives its inputs, or at top level an underflow.
#include "compiler/checker/checker.h"

void reach_below_tracked(Checker *checker, StackState *state, uint32_t count, uint32_t always) {
    int32_t reach = (int32_t)always - state_depth(state);
    // An underflow is what happens when the program runs, and so cannot rest on what was only meant.
    if (reach > (int32_t)state->always_taken && state_is_exact(state) && !state->is_as_meant) {
        if (checker->starts_empty && !checker->open_branches)
            warn_underflow(checker, state, always);
        else
            state->always_taken = (uint32_t)reach;
    }
    if (count > state->count + state->untracked) checker->deepest_token = checker->warning_token;
    state_reach(state, count);
}
