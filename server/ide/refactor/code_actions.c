#include "server/ide/refactor/code_actions.h"

static void check(const ActionRequest *request, GateEffort effort, CodeAction *action) {
    Gate gate = {request->arena, request->workspace, request->file, effort};
    GateVerdict verdict = gate_check(&gate, &action->change);
    action->refusal = verdict.refusal;
    action->is_undecided = verdict.is_undecided;
    action->is_preferred &= !verdict.refusal;
}

void code_action_check(const ActionRequest *request, CodeAction *action) {
    check(request, GATE_WITH_TRIAL, action);
}

void code_actions(const ActionRequest *request, CodeActions *actions) {
    if (request->wanted[ACTION_QUICK_FIX]) offer_quick_fixes(request, actions);
    if (request->wanted[ACTION_REWRITE]) {
        offer_stack_comment(request, actions);
        offer_shuffle(request, actions);
    }
    if (request->wanted[ACTION_EXTRACT]) offer_extract(request, actions);
    if (request->wanted[ACTION_INLINE]) offer_inline(request, actions);
    VEC_EACH (action, actions) {
        if (!action->refusal) check(request, request->effort, action);
        if (action->refusal) change_free(&action->change);
    }
}

void code_actions_free(CodeActions *actions) {
    VEC_EACH (action, actions) change_free(&action->change);
    vec_free(actions);
}
