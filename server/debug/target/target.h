// target.h: the program under the debugger, with the text that it was built from.
// Invariant: every target has a source map. A bare image is mapped to its own listing.
// Invariant: it keeps its sources as they were at the launch, whatever happens to their files.
#pragma once

#include "compiler/codegen/session.h"
#include "server/debug/target/blocks.h"
#include "server/debug/target/revision.h"
#include "vm/machine/program.h"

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
} TargetSource;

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
} DepthBeforeEdit;

typedef struct {
    const Loader *loader;
    char *name; // of the file that runs, without its folder
    const MachineType *type;
    uint64_t code_start, code_end; // the bytes of the code space that can run
    SourceMap *map;
    VEC(TargetSource) sources; // one for each file of the map
    // Whether the source is made of words, each of which may take several instructions. Otherwise it is
    // assembly or a listing, and a step is one instruction.
    bool has_words;
    BlockGroups block_groups;
    Session *snippets; // compiles the LUX that the user types
    VEC(TypedLiteral) typed_literals;
    VEC(DepthBeforeEdit) depths_before_edits; // in order of time; see slots.h
} Target;

void target_free(Target *target);
// Frees its sources and its map.
void target_forget_sources(Target *target);

// The index of the source at `path`, under any of its names, or MAP_NONE.
uint32_t target_find_source(const Target *target, const char *path);
// Compares a source with its file again. True if its kind has changed.
bool target_refresh_source(Target *target, uint32_t index);

// The source of the quotation at `address`, or NULL.
const char *target_quotation_at(const Target *target, const Machine *machine, int64_t address);
// Whether `address` lies in a string literal.
bool target_has_string_at(const Target *target, const Machine *machine, uint32_t address);
// Records the quotations and strings of a snippet that has been added to the machine's memory.
void target_note_typed_code(Target *target, const Compilation *snippet);

// Whether an entry is the `;`, `]` or `}` that ends a routine. It does nothing to look at, so steps pass it.
bool target_is_closer(const Target *target, const MapEntry *entry);
// The entry that covers `address`, if it is a combinator that has begun and will not end in a tail call. So
// the call frame cannot reach another word without passing the end of that entry. Otherwise NULL.
const MapEntry *target_running_combinator(const Target *target, uint32_t address);
