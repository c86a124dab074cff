// action.h: a code action is a fix or a refactoring that the editor shows in a menu. Each source of actions
// has a file of its own, and code_actions.h gathers what they offer.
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
    const char *new_word; // the provisional name of the word that it defines, or NULL
    bool is_preferred;
    const char *refusal; // why it cannot be done here, or NULL
    bool is_undecided;   // it must go through code_action_check before it is carried out
} CodeAction;

typedef VEC(CodeAction) CodeActions;

typedef struct {
    Arena *arena; // holds the actions' texts
    const Workspace *workspace;
    const Analysis *file;
    Span selection;
    bool wanted[ACTION_KIND_COUNT];
    GateEffort effort;
} ActionRequest;

// The sources. Each adds its actions with action_add, and leaves the gate to its caller.
void offer_quick_fixes(const ActionRequest *request, CodeActions *actions);
void offer_stack_comment(const ActionRequest *request, CodeActions *actions);
void offer_shuffle(const ActionRequest *request, CodeActions *actions);
void offer_extract(const ActionRequest *request, CodeActions *actions);
void offer_inline(const ActionRequest *request, CodeActions *actions);

// Finishes the action's change, and adds it.
void action_add(CodeActions *actions, CodeAction action);
// The word whose @, name or stack comment the selection starts in, or NULL.
const Word *action_word_at_header(const ActionRequest *request);
