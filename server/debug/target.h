// target.h: the program under the debugger, with the text that it was built from.
// Invariant: every target has a source map. A bare image is mapped to its own listing.
// Invariant: it keeps its sources as they were at the launch, whatever happens to their files.
#pragma once

#include "compiler/codegen/session.h"
#include "server/debug/blocks.h"
#include "server/debug/revision.h"
#include "vm/machine/program.h"

// Paths are absolute. Only `program` is required.
typedef struct {
    const char *program;
    const char *machine;
    const char *root_folder;         // where INCLUDE paths start
    const char *const *module_paths; // ends with NULL
    Dialect dialect;
    size_t stack_size;
} TargetOptions;

typedef enum {
    SOURCE_FILE,
    SOURCE_CHANGED,  // its file no longer holds this text
    SOURCE_BUILT_IN, // part of the tools
    SOURCE_LISTING,
} SourceKind;

typedef struct {
    SourceKind kind;
    char *path, *identity;
    Buffer text;
    uint64_t stamp;     // of the file, when it was last compared with `text`
    Revision *revision; // what the file holds instead; NULL unless it is SOURCE_CHANGED
} Source;

// A quotation or a string that the console has added to the machine.
typedef struct {
    uint32_t address, size;
    char *quotation; // its source; NULL for a string
} TypedLiteral;

// How deep the data stack was at a moment of the run, before the console changed it.
typedef struct {
    uint64_t time;
    uint32_t address;
    size_t depth;
} PinnedDepth;

typedef struct {
    char *name; // of the file that runs, without its folder
    const MachineType *type;
    uint64_t code_start, code_end; // the bytes of the code space that can run
    SourceMap *map;
    VEC(Source) sources; // one for each file of the map
    // Whether the source is made of words, with glue between them. Else each instruction stands for itself.
    bool has_words;
    BlockGroups block_groups;
    Session *snippets; // compiles the LUX that the user types
    VEC(TypedLiteral) typed_literals;
    VEC(PinnedDepth) pinned_depths; // in order of time
} Target;

// Adds to `problems` the errors that make it return NULL, or else any warnings.
// `*machine` is the caller's, and stands at the program's start.
Target *target_load(const TargetOptions *options, Problems *problems, Machine **machine);
void target_free(Target *target);

// The index of the source at `path`, under any of its names, or MAP_NONE.
uint32_t target_find_source(const Target *target, const char *path);
// Compares a source with its file again. True if its kind has changed.
bool target_refresh_source(Target *target, uint32_t index);

// The source of the quotation at `address`, or NULL.
const char *target_quotation_at(const Target *target, const Machine *machine, int64_t address);
// Whether `address` lies in a string literal.
bool target_has_string_at(const Target *target, const Machine *machine, uint32_t address);
// Learns those of a snippet that has been added to the machine's memory.
void target_note_typed_code(Target *target, const Compilation *snippet);

// Whether an entry is the `;`, `]` or `}` that ends a routine. It does nothing to look at, so steps pass it.
bool target_is_closer(const Target *target, const MapEntry *entry);
// The entry at `address` if it is a combinator that is already under way and will leave by its end, else
// NULL.
const MapEntry *target_running_combinator(const Target *target, uint32_t address);
