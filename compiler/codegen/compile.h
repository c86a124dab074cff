// compile.h: a LUX file in, an image with its source map out; or the reasons why not.
// Invariant: a Compilation owns all that it points to, and does not change when the files do.
#pragma once

#include "base/loader.h"
#include "compiler/codegen/problem.h"
#include "compiler/dialect/dialect.h"
#include "vm/machine/machine.h"
#include "vm/map/source_map.h"

// Zeroed options suit a debugger: no optimisation, and a full map.
typedef struct {
    const char *const *paths; // -I; ends with NULL, and may be NULL
    const char *library;      // NULL for the bundled modules
    const char *root_folder;  // where INCLUDE paths start; NULL for the working folder
    const Loader *loader;     // NULL for the disk
    Dialect dialect;
    uint64_t stack_size; // of the machine that will run it, or 0 for the default; sizes the loop stack
    bool runs_includer;  // given a library or module, compile a program that includes or imports it
    bool needs_code;     // no top-level code is an error in a 300K module, and else a warning
    bool needs_nux;      // the caller has only that machine, so the current dialect is refused
    bool optimize;
    bool brief_map; // leaves out effects and slot names, which take time to work out
    bool colour;    // in each Problem's `report`
} CompileOptions;

// A name that reads and sets a local, as one in braces does: `slot LOCAL@` at the snippet's start reads it.
typedef struct {
    const char *name;
    int32_t slot;
} SnippetLocal;

typedef enum {
    COMPILE_OK,
    COMPILE_REJECTED,   // errors, or a binary or huge file
    COMPILE_UNREADABLE, // the file could not be read
} CompileStatus;

typedef struct {
    CompileStatus status;
    Problems problems; // of every file that went in; holds an error unless the status is COMPILE_OK

    // The rest is set on success only.
    Buffer image; // a whole file, with its header if it has one; a snippet's is code alone
    Dialect dialect;
    uint32_t base;         // the address that the image is made for, and starts at
    bool makes_quotations; // or strings: values that point into the image may outlive its run
    MachineRange blocks;   // the memory of all that the program has reserved
    SourceMap *map;        // its paths are absolute, and its first file is the one that was compiled
    VEC(Buffer) sources;   // the text of each file of the map
    VEC(LineIndex) lines;  // of each of those
    // A snippet may be kept for long, and so holds no copy of the whole program. Each file of its map is only
    // some lines of a source, and spans count from the first of them. This is how many lines come before.
    IndexList lines_above;
} Compilation;

// Never NULL. Without a loader, "-" is standard input, and a pipe is read too.
Compilation *compile_file(const char *path, const CompileOptions *options);
// `bytes` stand for the file at `path`, in any encoding. A path in <angle brackets> names no file.
Compilation *compile_text(Text bytes, const char *path, const CompileOptions *options);
void compilation_free(Compilation *compilation);

// The machine that a successful compilation is for.
static inline const MachineType *compilation_machine(const Compilation *compilation) {
    return machine_type_named(compilation->map->machine);
}
