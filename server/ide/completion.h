// completion.h: what could be typed at the cursor, with that which fits the stack first.
// The list is for this text alone: another letter can bring items that it lacks.
#pragma once

#include "server/ide/refactor/gate.h"

// Several screens of a menu. Each costs an effect and its documentation, and more typing brings the rest.
enum { MAX_COMPLETIONS = 100 };

typedef enum {
    COMPLETION_WORD,
    COMPLETION_CONSTANT,
    COMPLETION_CELL,
    COMPLETION_FIELD,
    COMPLETION_LOCAL,
    COMPLETION_BUILTIN,
    COMPLETION_SNIPPET,
    COMPLETION_KEYWORD,
    COMPLETION_MODULE,
    COMPLETION_FILE,
    COMPLETION_FOLDER,
} CompletionKind;

typedef struct {
    CompletionKind kind;
    const char *label;
    const char *text;    // replaces what is typed
    const char *snippet; // the same with $1, $2 and $0 as stops, or NULL
    const char *filter;  // the name that what is typed was matched against
    const char *effect;  // or NULL
    const char *note;    // a module that an alias stands for, or a directive that comes with it; or NULL
    const Word *word;    // these two are its documentation, if set
    const Builtin *builtin;
    Edit import; // its text is NULL if none is needed; it has yet to pass the gate
} Completion;

typedef struct {
    Span typed;            // ends at the cursor, and lies on its line
    uint32_t name_end;     // where the name that the cursor is in ends
    bool is_expected;      // just after `::`, `$` or within an INCLUDE's path, where a menu may open unasked
    VEC(Completion) items; // best first
} Completions;

// The texts live in `arena`. The caller frees `items`.
Completions complete(Arena *arena, Project *project, const Analysis *file, uint32_t offset);

// An item with nothing but the import that writes `directive`, for a name that starts at `start`. It has none
// if the file can no longer take that directive.
Completion completion_of_directive(Arena *arena, Project *project, const Analysis *file,
                                   const char *directive, uint32_t start);
// Puts an item's import through the gate.
Verdict completion_check_import(const Gate *gate, const Completion *item);

// For `complete`: false if the cursor is not in the path of an INCLUDE.
bool complete_include_path(Arena *arena, Project *project, const Analysis *file, uint32_t offset,
                           Completions *completions);
