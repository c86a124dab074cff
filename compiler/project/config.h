// config.h: what a lux.json says. It may be empty, and may have comments and trailing commas. Keys that we
// do not know are left for later versions.
#pragma once

#include "base/arena.h"
#include "base/vec.h"
#include "compiler/dialect/dialect.h"

typedef struct {
    const char *path;   // of the lux.json; NULL if there is none
    const char **paths; // joined to the file's folder
    uint32_t path_count;
    Dialect dialect;
    const char *problem;   // a whole message, or NULL; the keys that are right still count
    uint32_t problem_line; // where the text stops being JSON, counted from 0; else 0
} Config;

// The result lives in `arena`. `path` is that of the lux.json itself.
Config config_parse(Arena *arena, const char *path, Text text);
