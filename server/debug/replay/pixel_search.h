// pixel_search.h: finds the instruction that a pixel's colour comes from.
// It looks for the last draw command that drew the pixel, and then for the last store to that command's tag.
// Each search replays one stretch of the past after another, the latest first, and keeps the last find in it.
// Invariant: it runs machines of its own. The history must not change while it works, and it changes nothing.
#pragma once

#include "server/debug/replay/history.h"

typedef enum {
    ORIGIN_TAG_STORE,
    ORIGIN_DRAWING_CALL,       // the call has no tag, or no instruction in the history stored that
    ORIGIN_FRONT_BUFFER_STORE, // the program stored the pixel itself
    ORIGIN_EDIT,               // the user changed the pixel or the tag
    ORIGIN_FORGOTTEN,          // it is older than the history
} PixelOriginKind;

typedef struct {
    PixelOriginKind kind;
    uint64_t time; // just before that instruction; for ORIGIN_FORGOTTEN, the present
} PixelOrigin;

typedef struct PixelSearch PixelSearch;

// False if nothing has given the pixel a colour, so that there is nothing to search for.
bool pixel_has_origin(const Machine *machine, ScreenBuffer buffer, ScreenPoint point);

// Searches from the history's present.
PixelSearch *pixel_search_new(const History *history, ScreenBuffer buffer, ScreenPoint point);
void pixel_search_free(PixelSearch *search);
// Runs at most `budget` instructions. True, with the origin, once it is done.
bool pixel_search_work(PixelSearch *search, uint64_t budget, PixelOrigin *origin);
