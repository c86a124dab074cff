// session_state.h: the inside of a session, shared by the files that make it up.
#pragma once

#include "compiler/codegen/generate.h"
#include "compiler/codegen/session.h"

typedef struct {
    char *path;
    Buffer text;
} SessionFile;

// A definition that was typed, and where the program stood then.
typedef struct {
    char *text;
    MapSpan place;
} KeptWord;

struct Session {
    Project *project;
    Dialect dialect;
    VEC(SessionFile) files; // those of the program's map, in order; what is kept goes to the first
    size_t program_length;  // of the first file, before anything was kept
    uint32_t end_of_memory_cell;
    LinkedWords linked_words;
    VEC(KeptWord) kept_words; // oldest first
    bool has_draft;           // the project holds another text for the first file than `files` does
    bool has_program, colour;
};

// Whether all files share one dictionary, in which the first definition of a name wins.
static inline bool session_is_one_program(const Session *session) {
    return session->dialect == DIALECT_CURRENT;
}

// `text` may be any bytes.
Syntax *session_parse(const Session *session, Text text);
// Adds the first file's text, less the kept words that `snippet` defines again. True if there were any.
bool session_add_text_for(Session *session, const Syntax *snippet, Buffer *out);
void session_end_line(Buffer *text);

// ---- session_names.c

// Where names are looked up from.
typedef struct {
    const Analysis *file;
    uint32_t token;
} Vantage;

// The end of `root`, if `place` is NULL or is not in the program.
Vantage session_vantage(const Session *session, const Analysis *root, const MapSpan *place);

// The word of the module in force that `name` may be a misspelling of; empty if there is none.
Text session_near_word(Vantage from, Text name);

typedef struct {
    Vantage vantage; // of the snippet
    VEC(Span) moved; // the names that now mean something else, so that what was reported of them is void
    bool has_unknown_name;
} Rebinding;

// Gives the names in the snippet of `draft` the meanings that they have at `place`, and those in the kept
// words the meanings at theirs. The caller frees `moved`.
Rebinding session_bind_names(const Session *session, const Analysis *draft, Span snippet,
                             const MapSpan *place);
bool rebinding_has_moved(const Rebinding *rebinding, uint32_t offset);
