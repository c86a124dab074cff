// subject.h: programs in a folder of their own, which fail the test if a change alters what any of them does.
#pragma once

#include "server/ide/refactor/code_actions.h"
#include "tests/support/random.h"
#include "tests/support/scratch.h"

typedef struct {
    Scratch folder;
    Workspace workspace;
    PathList paths;    // of all its files, in an order that moving them does not change
    PathList programs; // those that had top-level code at the start
    char *behaviour;
    Random random;
    bool may_gain_warnings;
    uint32_t done, refused;
} Subject;

// Takes over the folder.
Subject subject_new(Scratch folder, uint64_t seed);
void subject_free(Subject *subject);
// Valid until the next change.
const Analysis *subject_file(const Subject *subject, uint32_t index);

// Replaces a file, unchecked.
void subject_write(Subject *subject, const char *path, Text text);
// Makes a finished change, then runs each program: it must print and leave what it did, with no new warning,
// and with the comments that it had.
void subject_change(Subject *subject, const Change *change, const char *how);
// Takes the action of that number among those of the kind, unless it is refused. Gives how many there are.
uint32_t subject_try_action(Subject *subject, const Analysis *file, ActionKind kind, Span selection,
                            uint32_t number);
