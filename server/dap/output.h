// output.h: gathers what the program prints into few events, and holds the program back when it prints faster
// than an editor can show.
// Invariant: nothing is dropped or reordered, and no event ends inside a character.
#pragma once

#include "server/dap/adapter.h"
#include "server/debug/debugger.h"

// Editors read a pipe far faster than they draw, so the pipe's own back-pressure is not enough. We assume
// that an editor draws at these rates, and let the program run at most a second ahead of it.
enum { OUTPUT_LINES_PER_SECOND = 5000, OUTPUT_BYTES_PER_SECOND = 1000 * 1000 };

typedef struct {
    Buffer pending;
    size_t pending_lines;
    OutputChannel channel;
    bool is_mid_line;
    size_t open_line_bytes; // sent since the last line ended
    bool has_printed;       // in this move; a quiet one need not wait for earlier output
    uint64_t sent_at_microseconds;
    uint64_t shown_at_microseconds; // when an editor that draws at those rates will have caught up
} OutputQueue;

// As ProgramIo.print, with the Adapter for its context.
bool output_print(void *adapter, OutputChannel channel, Text text);
// For a message that is sent as an event of its own, and must start a line as the others do.
void output_end_line(Adapter *adapter);
// A message of the debugger's own. It starts a line.
void output_note(Adapter *adapter, const char *format, ...) PRINTF_LIKE(2);

// Keeps back the first bytes of a character, unless `is_last`.
void output_flush(Adapter *adapter, bool is_last);
void output_flush_if_due(Adapter *adapter);
// How many milliseconds the program must wait, or ADAPTER_IDLE if it must wait for the client to read.
int output_wait(const Adapter *adapter);
