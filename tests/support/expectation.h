// expectation.h: what a test program's own comments say must come of it, and how hard a property is tried.
#pragma once

#include <stdlib.h>

#include "base/arena.h"

// The rest of the line after `marker`, such as "\n// stack:", trimmed. NULL if the source has no such line.
static inline const char *expectation(Arena *arena, const char *source, const char *marker) {
    const char *found = strstr(source, marker);
    if (!found) return NULL;
    found += strlen(marker);
    return arena_string(arena, text_trim((Text){found, strcspn(found, "\n")}));
}

// How many programs a property is tried on: LUX_SEEDS, if that is set.
static inline uint64_t seed_count(uint64_t usual) {
    const char *wanted = getenv("LUX_SEEDS");
    return wanted ? strtoull(wanted, NULL, 10) : usual;
}
