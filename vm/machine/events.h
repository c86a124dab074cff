// events.h: the events file, which scripts the keys, the mouse and the clock of a run.
//
//     # FRAME key down|up CODE [MODIFIERS]
//     2 key down 13
//     # FRAME mouse move|down|up X Y [BUTTON]
//     5 mouse down 480 385
//
// A recording also has these, which docs/host.md explains:
//
//     date UNIX_SECONDS [MINUTES_EAST]
//     FRAME size WIDTH HEIGHT
//     FRAME clock MILLISECONDS
//     FRAME end
//
// Invariant: a list is sorted by frame, and the events of one frame keep the order in which they were
// written.
#pragma once

#include "base/loader.h"
#include "vm/machine/screen_size.h"

// Four and a half hours of one event a frame.
enum { MAX_EVENTS = 1000000 };
// Over a year of play, and what a signed cell can count.
enum { MAX_FRAME = INT32_MAX };

// The clock shows `milliseconds` in `frame`, and goes on from there as that of a live run does.
typedef struct {
    uint32_t frame, milliseconds;
} ClockSetting;

// The window of the program that starts with `frame`.
typedef struct {
    uint32_t frame;
    ScreenSize size;
} SizeSetting;

// Zeroed, it has no events, and the standard clock.
typedef struct {
    VEC(InputEvent) events;
    IndexList frames; // of each event
    VEC(ClockSetting) clocks;
    VEC(SizeSetting) sizes;
    ClockStart date;
    uint32_t last_frame; // the run stops at the end of this one; 0 if the file does not say
} EventList;

// Reads the bytes of a file, in any encoding that decode.h knows. On failure the list is empty, and the
// reason is "NAME:LINE: cause".
bool events_parse(const char *name, Text bytes, EventList *list, MachineMessage *reason);
// The same for the file at `path`, which must be a regular one.
bool events_load(const Loader *loader, const char *path, EventList *list, MachineMessage *reason);
// The path of a program's own events file, NAME.events beside NAME.lux, for the caller to free. NULL if
// there is no such file.
char *events_path_beside(const Loader *loader, const char *program);
void events_free(EventList *list);

// What MachineHost.start_frame answers: the frame's events, which the list owns, and its clock.
FrameInput events_of_frame(const EventList *list, uint64_t frame);
// False for the frames before the first `clock` line, which have the standard clock.
bool events_set_clock_of(const EventList *list, uint64_t frame);
// The window of the program whose first frame this is, or zero by zero if the file does not say.
ScreenSize events_size_at(const EventList *list, uint64_t frame);

// What the clock shows in `frame`, which is that of the setting or a later one.
static inline uint64_t clock_setting_read(ClockSetting setting, uint64_t frame) {
    return setting.milliseconds + frame_live_milliseconds(frame - setting.frame);
}
