// locals.h: which frames of locals are open at each token of a body, and which slot each name stands for.
// A frame's life follows the text from left to right, whichever quotations run. So one pass finds them all,
// and quotations can then be lowered in any order.
#pragma once

#include "compiler/names/analysis.h"
#include "vm/map/source_map.h"

// A frame of locals that braces or GIRD open.
typedef struct NamedFrame {
    const struct NamedFrame *outer;
    uint32_t opener; // its token
    uint32_t size;
    uint32_t outer_locals; // what the source map says is open once it has closed
} NamedFrame;

// The frames that are open just before a token runs.
typedef struct {
    const NamedFrame *named; // the innermost, or NULL
    uint32_t locals;         // the innermost frame of either kind, as an index in the source map, or MAP_NONE
} OpenFrames;

typedef struct {
    uint32_t token; // the first that they are open at
    OpenFrames frames;
} FrameChange;

// For a word or a file's top-level code, with their quotations.
typedef struct {
    const FrameChange *items; // in order
    uint32_t count;
} FrameChanges;

// Adds the body's frames to `map`. The result lives in `arena`.
FrameChanges locals_find(const Analysis *file, Body body, SourceMap *map, Arena *arena);
// `token` may also be the body's end.
OpenFrames locals_open_at(FrameChanges changes, uint32_t token);

typedef struct {
    const NamedFrame *frame;
    uint32_t position;    // among that frame's names, from the left
    uint32_t slots_above; // that the named frames opened since then take, with their saved pointers
} LocalPlace;

// Where the local lies that `token` reads or sets. `innermost` is the frame that is open there.
LocalPlace locals_place(const Syntax *syntax, const NamedFrame *innermost, uint32_t token);
