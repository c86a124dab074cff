// program.h: turns a source or an image file into what a machine runs, with its source map and its errors.
// Invariant: any bytes give a program; what is wrong with them is in its `errors`.
// Invariant: LUX is not built here, as the compiler stands above this layer. Give its image to machine_new.
#pragma once

#include "base/loader.h"
#include "base/report.h"
#include "vm/machine/machine.h"
#include "vm/map/source_map.h"

// ---- Which machine a file is for, and in what form

typedef struct {
    const char *extension; // with its dot, in lower case
    const char *language;  // the editors' name for it, such as "vml-asm"; NULL for an image
    bool is_source;
    bool is_common;              // other tools use the extension too, so editors must not claim it
    const struct FormatOps *ops; // private: see build.h
} MachineFormat;

typedef struct {
    const MachineType *type;
    const MachineFormat *format;
    // NULL once the machine is settled. Else the file is for this one, if it starts like one of its images.
    const MachineType *candidate;
} ProgramKind;

// Goes by the extension, whatever its case. `machine_name` may be NULL; it settles `.bin`, `.hex`, unknown
// extensions and `.s` (else VML). An image that it does not settle is NUXR or NUX by its first bytes, so use
// the built program's kind. False, with the reason, if the name is unknown or contradicts the extension.
bool program_kind_of_path(const char *path, const char *machine_name, ProgramKind *kind,
                          MachineMessage *reason);
// By a format's `language`, for a buffer that has no name yet. False if there is none.
bool program_kind_of_language(const char *language, ProgramKind *kind);

// ---- Building

// A file that went into a program. Its text is UTF-8, as an editor shows it.
typedef struct {
    const char *path;
    const char *text;
    size_t length;
    bool is_built_in; // part of the tools, so there is no file at `path`
    LineIndex lines;  // only if the program has errors
} ProgramSource;

typedef struct {
    const char *code; // stable, such as "unknown-mnemonic"
    const char *message;
    bool is_located;     // else it concerns the file as a whole, and the rest is zero
    size_t source;       // an index into `sources`
    uint32_t start, end; // a half-open span of bytes in that text
} ProgramError;

typedef struct {
    ProgramKind kind;
    const uint8_t *image; // for machine_new, if there are no errors
    size_t image_size;
    SourceMap *map; // NULL for an image, or if there are errors; its files are `sources`, in order
    const ProgramSource *sources; // the file itself, then those it includes; none for a binary image
    size_t source_count;
    const ProgramError *errors; // in order of source, then position
    size_t error_count;
} Program;

// Builds from UTF-8 text, or from a binary image's bytes, which are copied. Included files come from
// `loader`. Never NULL.
Program *program_build(ProgramKind kind, const char *path, const char *text, size_t length,
                       const Loader *loader);
// Reads the file, decodes it if it is text, and builds it. NULL, with the reason, only if it cannot be read
// or could be for any machine. No map is looked for beside an image.
Program *program_load(const Loader *loader, ProgramKind kind, const char *path, MachineMessage *reason);
// For commands: the same from the disk, but "-" is standard input, and a pipe is read too.
Program *program_load_argument(ProgramKind kind, const char *path, MachineMessage *reason);
void program_free(Program *program);

// An error as a report, which points into the program. `path` is what to call the program's own file.
Report program_error_report(const Program *program, const ProgramError *error, const char *path);
// Adds each error as a terminal shows it: file, line, column, message, and the line with a caret.
void program_render_errors(const Program *program, const char *path, bool colour, Buffer *out);
// Adds the image as a file of `format`, which is one of the same machine's and no source.
void program_encode(const Program *program, const MachineFormat *format, Buffer *out);
