// control.h: what control.c, which follows branches, shares with loops.c.
#pragma once

#include "compiler/checker/checker.h"

typedef enum { TRUTH_FALSE, TRUTH_TRUE, TRUTH_UNKNOWN } Truth;

// `flag` has just been popped.
Truth test_flag(Checker *checker, StackState *state, Value flag);
Value pop_code(Checker *checker, StackState *state);
// Every way through a branch or loop may have reached below the start, although no one way was sure to run.
void check_underflow(Checker *checker, StackState *state);

void run_times(Checker *checker, StackState *state);
void run_while(Checker *checker, StackState *state, bool copies_top);
