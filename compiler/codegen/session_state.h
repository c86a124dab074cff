// session_state.h: the inside of a session, shared by session.c and snippet.c.
#pragma once

#include "compiler/codegen/generate.h"
#include "compiler/codegen/session.h"

typedef struct {
    char *path;
    Buffer text;
    bool has_snippet; // the project holds more than `text`
} SessionFile;

struct Session {
    Project *project;
    Dialect dialect;
    VEC(SessionFile) files; // those of the program's map, in order; what is kept goes to the first
    size_t program_length;  // of the first file, before anything was kept
    uint32_t end_of_memory_cell;
    LinkedWords linked_words;
    bool has_program, colour;
};

// Whether all files share one dictionary, in which the first definition of a name wins.
static inline bool session_is_one_program(const Session *session) {
    return session->dialect == DIALECT_CURRENT;
}

// The file without any snippet.
const Analysis *session_analyse_file(Session *session, SessionFile *file);
// `text` may be any bytes.
Syntax *session_parse(const Session *session, Text text);
// Adds the first file's text, less the kept words that `snippet` defines again. True if there were any.
bool session_add_text_for(Session *session, const Syntax *snippet, Buffer *out);
void session_end_line(Buffer *text);
