// session_state.h: the inside of a session, shared by the files that make it up.
//
// A session works on one text, which its project holds and which is edited in place: the program's first
// file, then all that was kept, then a draft. The draft is the last snippet that was compiled. It stays until
// something else needs the text, so to keep a snippet is often no edit at all.
#pragma once

#include "compiler/codegen/generate.h"
#include "compiler/codegen/session.h"

// A kept definition that has been cut from the text, because the draft defines its name again.
typedef struct {
    uint32_t offset;
    Buffer text;
} ReplacedWord;

struct Session {
    Project *project;
    Dialect dialect;
    const DialectRules *rules; // of that dialect
    StringList paths;          // of the files of the program's map, in order; the first is the session's text
    uint32_t program_end, kept_end, draft_end; // offsets in that text
    VEC(ReplacedWord) replaced_words;          // last in the text first
    uint32_t end_of_memory_cell;
    LinkedWords linked_words;
    // Where the program stood when each definition was typed, by the text of the definition.
    NameTable kept_definitions;
    VEC(MapSpan) kept_places;
    Arena arena; // holds those texts
    bool has_program, colour;
};

// `text` may be any bytes.
Syntax *session_parse(const Session *session, Text text);
// Makes `draft` the end of the text, and cuts out the kept words that `snippet` defines again.
// False if the text would be too long.
bool session_set_draft(Session *session, const Syntax *snippet, Text draft);
// The text as it stands, with its draft.
const Analysis *session_analyse_draft(const Session *session);

// ---- session_names.c

// The place in a file that names are looked up from.
typedef struct {
    const Analysis *file;
    uint32_t token;
} LookupPlace;

// The end of `root`, if `place` is NULL or is not in the program.
LookupPlace session_lookup_place(const Session *session, const Analysis *root, const MapSpan *place);

// The word of the module in force that `name` may be a misspelling of; empty if there is none.
Text session_near_word(LookupPlace from, Text name);

typedef struct {
    LookupPlace from;        // of the snippet
    VEC(Span) changed_names; // they now mean something else, so what was reported about them no longer holds
    bool has_unknown_name;
} Rebinding;

// Gives the names in the snippet of `draft` the meanings that they have at `place`, and those in the kept
// words the meanings at theirs. The caller frees `changed_names`.
Rebinding session_bind_names(const Session *session, const Analysis *draft, Span snippet,
                             const MapSpan *place);
bool rebinding_has_changed_name_at(const Rebinding *rebinding, uint32_t offset);
