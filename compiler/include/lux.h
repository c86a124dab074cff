// lux.h: the LUX compiler, as a library. It makes images for the machines of nux.h and nuxr.h.
// Invariant: it neither prints nor keeps global state, so each thread may compile on its own.
// Invariant: any bytes give a program; what is wrong with them is in its diagnostics. Inputs are bounded,
// so no function reports a lack of memory: that ends the process.
#ifndef LUX_H
#define LUX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define LUX_API __attribute__((visibility("default")))
#else
#define LUX_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

// Such as "0.1.0".
LUX_API const char *lux_version(void);

// Options. Strings are copied.

typedef struct LuxOptions LuxOptions;

LUX_API LuxOptions *lux_options_new(void);
LUX_API void lux_options_free(LuxOptions *options);
// On by default, like `luxc -O1`.
LUX_API void lux_options_set_optimize(LuxOptions *options, bool optimize);
// Off by default, and then a source in the current dialect gives the error "unsupported-dialect". Turn it on
// if you can run a NUXR image, and ask lux_image_is_nuxr which kind you got.
LUX_API void lux_options_allow_nuxr(LuxOptions *options, bool allow);
// A folder to look for imported modules in, like `luxc -I`.
LUX_API void lux_options_add_path(LuxOptions *options, const char *folder);
// Where the bundled modules are. By default, ../share/lux/std from the running program's folder.
LUX_API void lux_options_set_library(LuxOptions *options, const char *folder);

// Compiling. `options` may be NULL. The result is never NULL, and owns all that it hands out.

typedef struct LuxProgram LuxProgram;

// `source` may be in any encoding that luxc reads. `path` names it in messages, and imports are looked for
// beside it; it need not exist, and may be NULL.
LUX_API LuxProgram *lux_compile(const char *source, size_t length, const char *path,
                                const LuxOptions *options);
// A file that cannot be read gives one error, with the code "unreadable-file".
LUX_API LuxProgram *lux_compile_file(const char *path, const LuxOptions *options);
LUX_API void lux_program_free(LuxProgram *program);

// The image for nux_new, or NULL if there were errors.
LUX_API const uint8_t *lux_image(const LuxProgram *program, size_t *size);
// Whether the image is for nuxr_new instead.
LUX_API bool lux_image_is_nuxr(const LuxProgram *program);

// Diagnostics. Later releases may add fields at the end of these structs.

typedef enum { LUX_ERROR, LUX_WARNING, LUX_HINT } LuxSeverity;

// Half-open, counted from 1 in code points. All zero for a file as a whole.
typedef struct {
    uint32_t line, column, end_line, end_column;
} LuxRange;

typedef struct {
    LuxSeverity severity;
    const char *code; // stable, such as "unknown-word"
    const char *message;
    const char *path;
    LuxRange range;
} LuxDiagnostic;

LUX_API size_t lux_diagnostic_count(const LuxProgram *program);
// NULL if `index` is not below the count.
LUX_API const LuxDiagnostic *lux_diagnostic(const LuxProgram *program, size_t index);
// The errors and warnings as luxc prints them, with source lines and carets; "" if there are none.
LUX_API const char *lux_report(const LuxProgram *program);

// Finds the source of the instruction at `address`, such as nux_pc after a fault, and the name of the word
// that it stands in. False if it has none. Any of the outputs may be NULL.
LUX_API bool lux_locate(const LuxProgram *program, uint32_t address, const char **path, LuxRange *range,
                        const char **word);

#ifdef __cplusplus
}
#endif

#endif
