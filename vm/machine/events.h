// events.h: the events file, which scripts the keys and the mouse of a run that has no window.
//
//     # FRAME key down|up CODE [MODIFIERS]
//     2 key down 13
//     # FRAME mouse move|down|up X Y [BUTTON]
//     5 mouse down 480 385
//
// Invariant: a list is sorted by frame, and the events of one frame keep the order in which they were
// written.
#pragma once

#include "base/loader.h"
#include "vm/machine/host.h"

// Four and a half hours of one event a frame.
enum { MAX_EVENTS = 1000000 };
// Over a year of play, and what a signed cell can count.
enum { MAX_FRAME = INT32_MAX };

// Zeroed, it has no events.
typedef struct {
    VEC(InputEvent) events;
    IndexList frames; // of each event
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

// What MachineHost.start_frame answers: the frame's events, which the list owns, and the standard clock.
FrameInput events_of_frame(const EventList *list, uint64_t frame);
