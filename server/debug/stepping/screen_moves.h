// screen_moves.h: going to the end of a screen frame, and to the origin of a pixel. Private to debugger.c.
// A frame's end is the moment before the instruction that yields. That instruction draws nothing, so the
// picture is complete, and the register `frame` still has the frame's number.
#pragma once

#include "server/debug/stepping/motion.h"

void screen_move_begin_to_frame(Debugger *debugger, uint64_t screen_frame);
// The last instruction has yielded. Goes back to just before it, and stops there.
void screen_move_begin_to_yield(Debugger *debugger, StopReason reason);
void screen_move_begin_to_pixel(Debugger *debugger, ScreenBuffer buffer, ScreenPoint point);

bool screen_move_is_under_way(const Debugger *debugger);
void screen_move_pause(Debugger *debugger);
// Runs a machine once, for at most MAX_STEPS_PER_RUN, and ends the move if it is done.
void screen_move_work(Debugger *debugger);
