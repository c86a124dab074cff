// devices.h: what each path under /sys or /dev does when it is opened, read and written.
// Results are those of the system calls: a number of bytes, or CALL_FAILED.
#pragma once

#include "vm/cloister/state.h"

bool device_open(SystemCall *call, const char *path, int32_t flags, OpenFile *file);
int32_t device_read(SystemCall *call, OpenFile *file, MemoryRange buffer);
int32_t device_write(SystemCall *call, OpenFile *file, MemoryRange buffer);
int32_t device_seek(OpenFile *file, int32_t offset);
int32_t device_size(SystemCall *call, const OpenFile *file);

// These two also have calls of their own.
void device_log(SystemCall *call, Text text);
void device_play_tone(SystemCall *call, int32_t hertz);
