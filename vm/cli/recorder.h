// recorder.h: writes the events file of --record while the program runs.
// Invariant: once saving has begun, a frame's lines are in the file before that frame runs. So however the
//            process ends, the file plays all that the program got.
// Invariant: an older file of that name is kept until then, so a run that cannot start loses nothing.
#pragma once

#include <stdio.h>

#include "base/os/file.h"
#include "vm/machine/events.h"

// Zeroed, it records nothing.
typedef struct {
    const char *path;
    FILE *file;
    bool made_file, has_saved;
    bool has_stopped; // after a failure, or at the most lines that an events file may have
    Buffer unsaved;
    uint32_t line_count;
    uint64_t frame;     // the latest
    ClockSetting clock; // the latest `clock` line; its frame is 0 before the first
    ClockStart date;
} EventsRecorder;

// Finds out now whether the file can be written.
FileResult recorder_open(EventsRecorder *recorder, const char *path);
// Notes the window of the program that starts with `frame`.
void recorder_add_size(EventsRecorder *recorder, uint64_t frame, ScreenSize size);
// `standard_milliseconds` is the clock that a replay would show in this frame if the file had no `clock`
// line.
void recorder_add_frame(EventsRecorder *recorder, uint64_t frame, FrameInput input,
                        uint64_t standard_milliseconds);
// Writes what has been added. Only the first failure is reported, and the recording stops there.
FileResult recorder_save(EventsRecorder *recorder);
// With `is_kept`, ends the recording at the latest frame and saves it. Frees all either way.
FileResult recorder_close(EventsRecorder *recorder, bool is_kept);
