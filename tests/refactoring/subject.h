// subject.h: a program in a folder of its own, which fails the test if a change alters what it does.
#pragma once

#include "server/ide/refactor/code_actions.h"
#include "tests/support/random.h"
#include "tests/support/scratch.h"

typedef struct {
    Scratch folder; // holds main.lux and what that loads
    Project *project;
    const Analysis *main;
    char *behaviour;
    Random random;
    bool may_gain_warnings;
    uint32_t done, refused;
} Subject;

// Takes over the folder.
Subject subject_new(Scratch folder, uint64_t seed);
void subject_free(Subject *subject);

// Replaces main.lux, unchecked.
void subject_reset(Subject *subject, Text text);
// Makes a finished change, then runs the program: it must print and leave what it did, with no new warning.
void subject_change(Subject *subject, const Change *change, const char *how);
// Takes the first action of that kind, if there is one and it is not refused.
void subject_try_action(Subject *subject, const Analysis *file, ActionKind kind, Span selection);
