// source_map.h: ties the addresses of an image to the source text that they came from.
// Invariant: entries are sorted by address, and none is empty or overlaps another.
// Invariant: every index in a map is in range or MAP_NONE, also in a map that was read from JSON.
//
// An entry is a run of code that came from one place. "Glue" is code that no source stands for, and a "stop"
// is the first address of an entry that is neither glue nor data, where a debugger may pause.
// An assembler needs only files, MAP_STEP and MAP_DATA entries, and MAP_LABEL symbols.
//
// What a debugger can rely on in LUX compiled with -O0:
// - Each number, string, name and quotation literal is exactly one entry, and so is the `;` or `]` that
//   ends a routine. (An empty string has no code and no entry.)
// - Control reaches an entry's first address once each time its word runs, and the data stack then holds
//   just what the source says. A loop jumps back to the inside of its entry. So stop at first addresses
//   only (source_map_stop_at): every other address is glue.
// - A word, and a quotation run by a combinator, takes one return address, which points into or just past
//   the entry of the word that ran it. Nothing else stays on the return stack between stops.
// - The exception is a recursive call in tail position, and each arm that leads to one. These are jumps,
//   and their entries have `is_tail`: the callee replaces the frame. Every other call keeps its frame.
// - So `next` runs to a stop whose return stack is no deeper than now, and `step out` to one that is
//   shallower. To step over a tail call, step out.
// - A word that faults leaves its operands on the stack. When it was given a bad quotation that is not
//   its last operand, a copy of that value lies on top. A loop that faults after its first round has
//   taken its operands already, and a stack overflow may strike in the middle of a word.
// - Top-level code comes first and ends in a HALT that is glue.
// For NUXR, these differ:
// - Every call in tail position is a jump, and so is JMPSTACK, which is a combinator with `is_tail`.
// - The image starts with a JMP that is glue. A word that faults may have taken its operands.
// - A word that closes frames of locals and then does more goes on in an entry that is glue, so that `locals`
//   is right at every instruction.
// - Each string literal is a MAP_DATA entry with the literal's span; its bytes end in a zero.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAP_NONE UINT32_MAX

// A half-open stretch of one file. Lines and columns count from 1; a span with line 0 means "no source".
typedef struct {
    uint32_t file;
    uint32_t byte_offset, byte_length; // in the decoded UTF-8 text
    uint32_t line, utf16_column;
    uint32_t end_line, end_utf16_column;
} MapSpan;

typedef struct {
    const char *path;
    uint64_t checksum; // of the decoded UTF-8 text: if it differs now, the file has changed
} MapFile;

typedef enum {
    MAP_MAIN,      // the top-level code, named "<main>"
    MAP_WORD,      // named with its module
    MAP_QUOTATION, // named like the word that it is written in
    MAP_LABEL,     // of an assembler; has no size
    MAP_RUNTIME,   // a helper of the compiler's, never shown as a frame
} MapSymbolKind;

typedef struct {
    MapSymbolKind kind;
    const char *name;
    const char *text;       // a word's effect or a quotation's (shortened) source, on one line; or NULL
    uint32_t address, size; // MAP_NONE and 0 if its code exists only inlined
    MapSpan span;           // a word's name in its definition, or a whole quotation
} MapSymbol;

typedef enum {
    MAP_STEP,       // a plain word, or one instruction of an assembler
    MAP_CALL,       // calls the word `targets[0]`
    MAP_COMBINATOR, // runs quotations: `targets` names the literal ones, in source order
    MAP_RETURN,     // the `;` or `]` that ends a routine
    MAP_GLUE,       // code that no source stands for
    MAP_DATA,       // not code
} MapEntryKind;

typedef struct {
    uint32_t address, size;
    MapEntryKind kind;
    bool is_tail;
    MapSpan span;
    uint32_t symbol;     // the word or quotation in whose text the span lies, or MAP_NONE
    uint32_t inlined_at; // index into `inlines`, or MAP_NONE
    uint32_t targets[2]; // symbols, or MAP_NONE
    // Names of the topmost stack values before this word runs, top last, such as "w ? h". A `?` is a value
    // with no certain name. NULL if none has one.
    const char *slot_names;
    uint32_t locals; // index into `locals` of the newest frame that is open before this runs, or MAP_NONE
} MapEntry;

// A frame of locals, as the text of one word shows it. A quotation starts with those that are open at its
// `[`. Programs may miscount a numbered frame, or open it for another word, so check it against the machine:
// the slot after the last holds the frame pointer less `size` less 1.
typedef struct {
    uint32_t size;
    uint32_t parent;   // the frame around it: a smaller index, or MAP_NONE
    bool is_named;     // by braces or GIRD. Else it is numbered, and any names come from a comment.
    const char *names; // one for each slot, slot 0 last, such as "w ? h"; `?` has none. NULL if none has.
} MapLocals;

// The memory of one RESERVE.
typedef struct {
    const char *name;       // with its module
    uint32_t address, size; // in bytes, as written: not rounded up to whole cells
    MapSpan span;
} MapBlock;

// A call that the optimiser replaced by the callee's code.
typedef struct {
    MapSpan span;    // of the call
    uint32_t symbol; // the caller
    uint32_t parent; // where the caller was inlined in turn: a smaller index, or MAP_NONE
} MapInline;

// A loop that keeps state in memory. Recorded at -O0 only, in order of address.
// On NUXR only `#:` is recorded, and `cells` is MAP_NONE: its rounds left are on top of the loop stack,
// whenever it calls its quotation. If `cell_count` is 2, all its rounds lie below that.
typedef struct {
    uint32_t address, size; // the code during which the cells are live
    uint32_t cells;         // address of the first of its 4-byte cells
    uint32_t cell_count;
    bool is_counted;   // a `#:`, whose cells are the rounds left (this one included), then all its rounds
    bool is_reentrant; // saves the cells on the loop stack at its start, and restores them at its end
} MapLoop;

// Read the fields freely; change the arrays only through the functions below.
typedef struct SourceMap {
    const char *machine; // "nux", "muxleq", ...
    uint64_t image_checksum;
    bool is_optimized;
    uint32_t loop_stack; // address at which re-entrant loops save their cells, or MAP_NONE

    MapFile *files;
    MapSymbol *symbols;
    MapEntry *entries;
    MapInline *inlines;
    MapLoop *loops;
    MapLocals *locals;
    MapBlock *blocks; // in order of address; one that an earlier name hides is left out
    uint32_t file_count, symbol_count, entry_count, inline_count, loop_count, locals_count, block_count;

    struct MapStorage *storage;
} SourceMap;

// 64-bit FNV-1a, for images and source texts alike.
uint64_t source_map_checksum(const void *bytes, size_t size);

// Building. Strings are copied. Add entries in any order, then call source_map_finish before any look-up.

SourceMap *source_map_new(const char *machine);
void source_map_free(SourceMap *map);

// Each returns the index of what it added. `text` is the file's decoded text.
uint32_t source_map_add_file(SourceMap *map, const char *path, const char *text, size_t length);
uint32_t source_map_add_symbol(SourceMap *map, MapSymbol symbol);
uint32_t source_map_add_inline(SourceMap *map, MapInline call);
uint32_t source_map_add_locals(SourceMap *map, MapLocals locals);
void source_map_add_block(SourceMap *map, MapBlock block);
void source_map_add_loop(SourceMap *map, MapLoop loop);
void source_map_add_entry(SourceMap *map, MapEntry entry); // ignores an empty one

// An entry that belongs to no symbol and has no targets.
MapEntry source_map_entry(MapEntryKind kind, uint32_t address, uint32_t size, MapSpan span);
// A span given in bytes. source_map_finish works out its lines and columns.
MapSpan source_map_span(uint32_t file, size_t byte_offset, size_t byte_length);

// Sorts and indexes the map, and records the image's checksum. Of overlapping entries the first is kept.
void source_map_finish(SourceMap *map, const void *image, size_t image_size);

// Look-ups. Each returns NULL if nothing fits.

bool source_map_fits_image(const SourceMap *map, const void *image, size_t size);
bool source_map_fits_source(const SourceMap *map, uint32_t file, const char *text, size_t length);

// The entry that covers `address`.
const MapEntry *source_map_entry_at(const SourceMap *map, uint32_t address);
// The entry that starts exactly at `address`, unless it is glue or data.
const MapEntry *source_map_stop_at(const SourceMap *map, uint32_t address);
// The loop whose cells are live at `address`.
const MapLoop *source_map_loop_at(const SourceMap *map, uint32_t address);
// The block that holds `address`.
const MapBlock *source_map_block_at(const SourceMap *map, uint32_t address);
// The symbol that starts exactly at `address`: what a value on the stack stands for, or a jump leads to.
const MapSymbol *source_map_symbol_at(const SourceMap *map, uint32_t address);
// The word whose code is at `address`, seeing through inlining; else the nearest label at or before it.
const char *source_map_name_at(const SourceMap *map, uint32_t address);
// False for the map of an assembly or a listing, which has only labels.
bool source_map_has_words(const SourceMap *map);
// The last word or label of this name, ignoring ASCII case.
const MapSymbol *source_map_symbol_named(const SourceMap *map, const char *name);

// The stops of `file` that start on lines `first_line` to `last_line`, in source order.
// The list belongs to the map. For a breakpoint that may move down, pass UINT32_MAX and take the first.
const MapEntry *const *source_map_stops_on_lines(const SourceMap *map, uint32_t file, uint32_t first_line,
                                                 uint32_t last_line, size_t *count);
