// forward.h: continuing, and stepping over, into and out. Private to debugger.c and this folder.
#pragma once

#include "server/debug/stepping/motion.h"

void forward_start(Debugger *debugger, bool stop_on_entry);
void forward_begin(Debugger *debugger, MoveKind move);
void forward_begin_into(Debugger *debugger, Callee callee);
// Runs the machine once, for at most MAX_STEPS_PER_RUN, and ends the move if it is done.
void forward_work(Debugger *debugger);
// Call it when a run has faulted. The move then stops on the fault, or ends the run.
void forward_meet_fault(Debugger *debugger);
