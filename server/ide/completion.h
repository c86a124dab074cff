// completion.h: what could be typed at the cursor, with the words that suit the values on the stack first.
// The list is cut short, so the editor must ask again after each letter and not merely filter it.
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
    bool may_open_unasked; // just after `::`, `$` or within an INCLUDE's path
    VEC(Completion) items; // best first
} Completions;

// The texts live in `arena`. The caller frees `items`.
Completions complete(Arena *arena, Project *project, const Analysis *file, uint32_t offset);

// For an item that the editor sends back to be resolved: works out its `import` again, from the directive's
// text and the offset at which the name starts. The other fields are empty, and so is `import` if the file
// can no longer take that directive.
Completion completion_of_directive(Arena *arena, Project *project, const Analysis *file,
                                   const char *directive, uint32_t start);
// Puts an item's import through the gate.
GateVerdict completion_check_import(const Gate *gate, const Completion *item);

// For `complete`: false if the cursor is not in the path of an INCLUDE.
bool complete_include_path(Arena *arena, Project *project, const Analysis *file, uint32_t offset,
                           Completions *completions);
