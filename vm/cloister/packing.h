// packing.h: a canvas's two buffers in a short form. A game's picture shrinks from megabytes to kilobytes.
// The form is never stored in a file, so it may change.
#pragma once

#include "vm/cloister/canvas.h"

// As machine_pack_buffers and machine_unpack_buffers.
void canvas_pack(Canvas *canvas, Nuxr *vm, Buffer *packed);
void canvas_unpack(Canvas *canvas, Nuxr *vm, Text packed);
