// debugger.h: one run of a target, and the moves that a user makes through it, forwards and backwards.
// The folders below hold its parts, and each uses only those before it: target/ (the program and its
// sources), inspect/ (what a stopped machine holds), evaluate/ (expressions), replay/ (history),
// breakpoints/, stepping/.
// Invariant: no call takes long. A move only begins; debugger_work carries it on, a little at a time.
// Invariant: a step of words or lines, and a pause, end where a word is about to run, never in its middle.
#pragma once

#include "server/debug/breakpoints/hits.h"
#include "server/debug/inspect/call_frames.h"
#include "server/debug/replay/pixel_search.h"
#include "server/debug/stepping/callees.h"

typedef enum {
    MOVE_CONTINUE,
    MOVE_OVER,
    MOVE_INTO,
    MOVE_OUT,
    MOVE_BACK,   // the reverse of MOVE_OVER
    MOVE_REWIND, // to the latest breakpoint in the past, or the start
} MoveKind;

typedef enum { BY_WORD, BY_LINE, BY_INSTRUCTION } Granularity;

typedef enum { DEBUGGER_STOPPED, DEBUGGER_MOVING, DEBUGGER_ENDED } DebuggerState;

typedef enum {
    STOP_AT_START,
    STOP_AFTER_STEP,
    STOP_AT_BREAKPOINT, // `hits` says which
    STOP_AT_BREAK_OPCODE,
    STOP_ON_PAUSE,
    STOP_ON_FAULT,
    STOP_AT_FRAME_END,
    STOP_AT_LAST_WORD, // the program ends before the frame that was asked for does
    STOP_AT_PIXEL_ORIGIN,
    STOP_AT_END, // the machine has halted, so going on ends the run
} StopReason;

typedef struct {
    ProgramIo io;     // if its `print` gives false, debugger_work returns soon
    bool never_stops; // a plain run, which a fault ends
    bool stops_at_end;
} DebuggerOptions;

// Read the fields freely.
typedef struct {
    Target *target;
    Breakpoints *breakpoints;
    DebuggerOptions options;
    History *history;

    DebuggerState state;
    StopReason reason; // while stopped
    Hits hits;
    uint32_t stop_address;          // the program counter at the stop, before any edit
    MachineFault fault;             // after STOP_ON_FAULT
    bool stopped_on_unmended_fault; // so going on ends the run
    PixelOriginKind pixel_origin;   // after STOP_AT_PIXEL_ORIGIN
    int exit_status;                // once ended

    struct Motion *motion;
} Debugger;

// Takes `machine`, and borrows the rest. The breakpoints must be bound to `target` before it starts.
Debugger *debugger_new(Target *target, Machine *machine, Breakpoints *breakpoints, DebuggerOptions options);
void debugger_free(Debugger *debugger);

// Valid until the debugger next works. Change it only while stopped, and then call debugger_note_edit.
static inline Machine *debugger_machine(const Debugger *debugger) {
    return history_machine(debugger->history);
}

// Discards the later part of the run, which no longer follows from the machine as it now is.
void debugger_note_edit(Debugger *debugger);
// Lets a move that is under way see that the breakpoints have changed.
void debugger_note_breakpoints(Debugger *debugger);

// Each of these begins a move. The first is made once, and the next two need a stopped debugger.
void debugger_start(Debugger *debugger, bool stop_on_entry);
void debugger_move(Debugger *debugger, MoveKind move, Granularity granularity);
void debugger_step_into(Debugger *debugger, Callee callee);
// Cuts a move short. It may still need debugger_work to reach the next word.
void debugger_pause(Debugger *debugger);
bool debugger_is_pausing(const Debugger *debugger);

// Carries on the move, for a fraction of a millisecond.
void debugger_work(Debugger *debugger);

// ---- Only for a machine that has a screen

// Both begin a move that heeds no breakpoint. The first may replace one that is under way, and needs the
// timeline's first frame or a later one. The second needs a stopped debugger, and a pixel that has an origin.
void debugger_go_to_frame(Debugger *debugger, uint64_t screen_frame);
void debugger_go_to_pixel(Debugger *debugger, ScreenBuffer buffer, ScreenPoint point);

// Whether the move is one that the user watches: it continues, or steps forwards.
bool debugger_is_playing(const Debugger *debugger);
// As debugger_work, for such a move. It also returns once the program has ended this frame, or has opened the
// screen.
void debugger_play(Debugger *debugger, uint64_t screen_frame_limit);
// Ends the run here, as if the program had.
void debugger_end(Debugger *debugger);
// The next two need a move that is playing, and has just ended a frame.
// Pauses at the end of that frame, so that the stop and the picture are of the same one.
void debugger_pause_at_frame_end(Debugger *debugger);
// Discards the later part of the run, so that the next frame can get other input.
void debugger_forget_future(Debugger *debugger);

// ---- Looking

// The call stack of a stop. After a data breakpoint its top is the word that stored, and not the next one.
CallFrames debugger_call_frames(const Debugger *debugger);
