// rig.h: a NUXR machine whose program makes one system call after another, with the arguments that it is
// handed.
#pragma once

#include "vm/machine/events.h"
#include "vm/machine/sandbox.h"
#include "vm/machine/screen.h"

enum {
    OPEN = 10,
    CLOSE,
    READ,
    WRITE,
    BIND,
    TONE,
    YIELD,
    LOG = 20,
    TITLE = 22,
    SEEK,
    SIZE,
    WRITE_BLOCK,
    POLL
};
enum { FRONT = 0x100000, IMAGE = 0x600000, TEXT = 0x700000, DATA = 0x800000, MEMORY_END = 0x1000000 };

typedef struct {
    Machine *machine;
    EventList events;
    Sandbox *sandbox;       // owned; NULL closes the disk
    uint64_t clock_offset;  // added to the standard clock
    IndexList frames_asked; // by start_frame, in order
    Buffer log, loaded;
    MachineStop stop; // of the instruction that made the last call
} Rig;

// `events` is the text of an events file.
Rig *rig_new(uint32_t width, uint32_t height, const char *events);
// The same around another image.
Rig *rig_new_for(Text image, uint32_t width, uint32_t height, const char *events);
void rig_free(Rig *rig);

int32_t rig_call(Rig *rig, int32_t command, int32_t a, int32_t b, int32_t c);
// Each gives the address.
int32_t rig_store(Rig *rig, int32_t address, Text bytes);
int32_t rig_store_string(Rig *rig, const char *string);
int32_t rig_store_cells(Rig *rig, int32_t address, const int32_t *cells, size_t count);
// Valid until the next load.
Text rig_load(Rig *rig, int32_t address, size_t length);

int32_t rig_open(Rig *rig, const char *path, int32_t flags);
int32_t rig_write(Rig *rig, int32_t descriptor, Text bytes);
// What a read of at most `length` bytes gave; `data` is NULL if it failed.
Text rig_read(Rig *rig, int32_t descriptor, int32_t length);

// Writes the cells to a draw device of its own, and gives the result.
int32_t rig_draw(Rig *rig, const int32_t *cells, size_t count);
#define DRAW(rig, ...) \
    rig_draw(rig, (const int32_t[]){__VA_ARGS__}, COUNT_OF(((const int32_t[]){__VA_ARGS__})))
// A string literal with zeros in it.
#define BYTES(literal) ((Text){literal, sizeof(literal) - 1})

// The presented picture, for the caller to free, and one pixel of it as 0xRRGGBB.
uint8_t *picture_of(const Machine *machine);
uint32_t pixel_of(const Machine *machine, uint32_t x, uint32_t y);
