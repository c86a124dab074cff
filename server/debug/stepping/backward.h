// backward.h: stepping back and rewinding. Private to debugger.c and this folder.
// A machine only runs forwards. So to find the latest moment of some kind, we replay a window of the past and
// keep the last such moment in it. If there is none, we try a wider window just before that one.
#pragma once

#include "server/debug/stepping/motion.h"

void backward_begin(Debugger *debugger, MotionGoal goal);
// Cuts a search short, at the earliest moment that it has ruled out.
void backward_pause(Debugger *debugger);
// Runs the machine once, for at most MAX_STEPS_PER_RUN, and ends the move if it is done.
void backward_work(Debugger *debugger);
