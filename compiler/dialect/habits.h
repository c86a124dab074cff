// habits.h: help for names that a dialect lacks, but that people reach for.
#pragma once

#include "compiler/dialect/dialect.h"

// A word that people bring from Forth, Factor or the other dialect.
typedef struct {
    const char *name;
    const char *replacement; // one that does just the same, or NULL
    const char *advice;
    Dialect dialect; // DIALECT_AUTO for all
} Habit;

// Each ignores case, and gives NULL if there is none.
const Habit *habit_find(Dialect dialect, Text name);
// The bundled module that has a word of this name, with `spelling` set to the word as it is written there.
const char *bundled_module_with(Dialect dialect, Text name, Text *spelling);
// The bundled module whose name is one slip away.
const char *bundled_module_near(Text name);
