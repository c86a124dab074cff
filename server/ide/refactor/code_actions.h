// code_actions.h: the fixes and refactorings on offer for a cursor or selection.
// Invariant: each has passed the gate, or comes with the reason why not, or is marked as undecided.
#pragma once

#include "server/ide/refactor/action.h"

// Adds the actions, the fixes first, each with its change finished.
void code_actions(const ActionRequest *request, CodeActions *actions);
// Puts an undecided action through the gate, with a trial if it needs one.
void code_action_check(const ActionRequest *request, CodeAction *action);
void code_actions_free(CodeActions *actions);
