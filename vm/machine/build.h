// build.h: a program that is being assembled, compiled or read: its sources, image, map and errors. Only this
// folder and the machines in vm/guests use it.
// Invariant: the image never grows past what its machine takes, nor the errors past MAX_BUILD_ERRORS.
#pragma once

#include "base/arena.h"
#include "vm/machine/ops.h"

// Nobody reads further, and a file of some other kind would give one a line.
enum { MAX_BUILD_ERRORS = 100 };

// A stretch of one of the sources.
typedef struct {
    uint32_t source;
    Span span;
} SourcePlace;

typedef struct {
    Program program; // first, so that program_free can find the rest
    Arena arena;
    const char *path;
    const Loader *loader;
    Text input; // the first source, or a binary image's bytes
    Buffer image;
    bool image_is_full;
    VEC(ProgramSource) sources;
    VEC(ProgramError) errors;
} Build;

typedef struct FormatOps {
    bool is_text;
    void (*read)(Build *build);
    void (*write)(const Program *program, Buffer *out); // NULL for a source
} FormatOps;

// Images as plain bytes, and as hex units between white space.
extern const FormatOps RAW_IMAGE, HEX_IMAGE;

// Reads a text image: words between white space or commas, each turned into one unit by `parse`.
// `expected` completes "expected ...".
void image_read_units(Build *build, bool (*parse)(Text word, unsigned unit_bytes, uint64_t *unit),
                      const char *expected);

// Copies both, and returns the source's index.
uint32_t build_add_source(Build *build, const char *path, Text text, bool is_built_in);
Text build_text(const Build *build, SourcePlace place);
// The same, shortened to suit a message.
const char *build_quote(Build *build, SourcePlace place);

void build_error(Build *build, SourcePlace place, const char *code, const char *format, ...) PRINTF_LIKE(4);
void build_verror(Build *build, SourcePlace place, const char *code, const char *format, va_list arguments);
void build_file_error(Build *build, const char *code, const char *format, ...) PRINTF_LIKE(3);

// The address of the next unit.
uint32_t build_address(const Build *build);
// Adds `width` bytes, low one first. Past the machine's limit it sets `image_is_full` instead.
void build_emit(Build *build, uint64_t value, size_t width);
// If the image is full, reports that as the fault of `place` and returns false: the build should end.
bool build_check_room(Build *build, SourcePlace place);

MapSpan place_to_map(SourcePlace place);
// An entry for what has been emitted since `address`.
MapEntry build_entry(const Build *build, MapEntryKind kind, uint32_t address, SourcePlace place);
