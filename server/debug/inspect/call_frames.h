// call_frames.h: the call stack in the user's terms.
// "Frame" has three meanings in LUX, which our names keep apart. A call frame is a word or quotation that is
// running. A local frame holds the values of locals. A screen frame is one picture of a graphical program.
#pragma once

#include "server/debug/target/target.h"
#include "vm/machine/frames.h"

// Twice as deep as NUX goes by default. Of a deeper stack, the innermost are shown.
enum { MAX_CALL_FRAMES = 16384 };

typedef struct {
    MapFrame *items; // innermost first; the caller frees them
    size_t count;
} CallFrames;

CallFrames call_frames_of(const Target *target, const Machine *machine);
void call_frame_add_name(const Target *target, const MapFrame *frame, Buffer *out);
// Adds a line for each of the innermost call frames, with its file, line and column.
void call_frames_add_backtrace(const Target *target, CallFrames frames, Buffer *out);
