// code_actions.h: the fixes and refactorings on offer for a cursor or selection.
// Invariant: a refactoring never changes what the program does. Where it would, it comes with the reason.
#pragma once

#include "compiler/project/project.h"
#include "server/ide/refactor/change.h"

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
    const Diagnostic *diagnostic; // the one that it fixes, or NULL
    const char *new_word;         // the stand-in name of the word that it defines, or NULL
    bool is_preferred;
    const char *refusal; // why it cannot be done here, or NULL
    bool is_untried;     // it must be asked for again, without `skips_trials`, before it is carried out
} CodeAction;

typedef VEC(CodeAction) CodeActions;

typedef struct {
    Arena *arena; // holds the actions' texts
    Project *project;
    const Analysis *file;
    Span selection;
    bool wanted[ACTION_KIND_COUNT];
    bool skips_trials; // which cost as much as analysing the file: too much for each move of the cursor
} ActionRequest;

// Adds the actions, the fixes first, each with its change finished.
void code_actions(const ActionRequest *request, CodeActions *actions);
void code_actions_free(CodeActions *actions);

// The sources of actions, a file each.
void offer_quick_fixes(const ActionRequest *request, CodeActions *actions);
void offer_stack_comment(const ActionRequest *request, CodeActions *actions);
void offer_shuffle(const ActionRequest *request, CodeActions *actions);
void offer_extract(const ActionRequest *request, CodeActions *actions);
void offer_inline(const ActionRequest *request, CodeActions *actions);

// For those: adds an action, finishing its change. The second also puts it to trial, unless it is refused.
void action_add(CodeActions *actions, CodeAction action);
void action_add_after_trial(const ActionRequest *request, CodeActions *actions, CodeAction action);
// The word whose @, name or stack comment the selection starts in, or NULL.
const Word *action_word_at_header(const ActionRequest *request);
