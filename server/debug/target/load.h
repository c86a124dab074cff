// load.h: makes a target from a file of any kind: LUX, another machine's assembly, or an image.
#pragma once

#include "server/debug/target/target.h"

// Paths are absolute. Only `loader` and `program` are required. The target borrows the loader.
typedef struct {
    const Loader *loader;
    const char *program;
    const char *machine;
    const char *root_folder;         // where INCLUDE paths start
    const char *const *module_paths; // ends with NULL
    Dialect dialect;
    size_t stack_size;
} TargetOptions;

// Adds to `problems` the errors that make it return NULL, or else any warnings.
// `*machine` is the caller's, and stands at the program's start.
Target *target_load(const TargetOptions *options, Problems *problems, Machine **machine);
