// code_actions.h: the fixes and refactorings on offer for a cursor or selection.
// Invariant: each has passed the gate, or comes with the reason why not, or is marked as untried.
#pragma once

#include "server/ide/refactor/gate.h"

typedef enum {
    ACTION_QUICK_FIX,
    ACTION_EXTRACT,
    ACTION_INLINE,
    ACTION_REWRITE,
    ACTION_KIND_COUNT
} ActionKind;

typedef struct {
    ActionKind kind;
    const char *title;
    Change change;
    const char *new_word; // the stand-in name of the word that it defines, or NULL
    bool is_preferred;
    const char *refusal; // why it cannot be done here, or NULL
    bool is_untried;     // it must go through code_action_check before it is carried out
} CodeAction;

typedef VEC(CodeAction) CodeActions;

typedef struct {
    Arena *arena; // holds the actions' texts
    const Workspace *workspace;
    const Analysis *file;
    Span selection;
    bool wanted[ACTION_KIND_COUNT];
    bool only_glances; // as in Gate
} ActionRequest;

// Adds the actions, the fixes first, each with its change finished.
void code_actions(const ActionRequest *request, CodeActions *actions);
// Puts an untried action through the whole gate.
void code_action_check(const ActionRequest *request, CodeAction *action);
void code_actions_free(CodeActions *actions);

// The sources of actions, a file each.
void offer_quick_fixes(const ActionRequest *request, CodeActions *actions);
void offer_stack_comment(const ActionRequest *request, CodeActions *actions);
void offer_shuffle(const ActionRequest *request, CodeActions *actions);
void offer_extract(const ActionRequest *request, CodeActions *actions);
void offer_inline(const ActionRequest *request, CodeActions *actions);

// For those: adds an action, finishing its change.
void action_add(CodeActions *actions, CodeAction action);
// The word whose @, name or stack comment the selection starts in, or NULL.
const Word *action_word_at_header(const ActionRequest *request);
