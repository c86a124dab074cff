// session.h: compiles snippets for a machine that is already running: a line of the REPL, or a debugger's
// condition, watch or console input.
// A snippet may run at any moment of the program, even inside the words that it calls. In 300K it has its own
// copy of each word that it uses, and its own loop cells. In the current dialect it calls the words that the
// machine already holds, so that their strings and quotations have the addresses that the program knows.
//
// To run one: add its image to the machine's code, set the program counter to its base, and run to its HALT.
// The image must stay in the machine if it `makes_quotations`.
#pragma once

#include "compiler/codegen/compile.h"
#include "compiler/project/project.h"

typedef struct Session Session;

// Snippets see the words of the program that `map` describes, or none if it is NULL. Its sources are read
// now, and passed over if they have changed since it was compiled. Keeps neither argument.
Session *session_new(const SourceMap *map, const CompileOptions *options);
void session_free(Session *session);

// The dialect of its snippets: the program's, or that of the options.
Dialect session_dialect(const Session *session);

// As many as can be in scope in a program, less a frame for the snippet's own.
enum { MAX_SNIPPET_LOCALS = 7 * 16 };

// Where a snippet will run.
typedef struct {
    uint32_t base; // machine_image_end
    // A name is a word that was kept, or else what it is at this span of the program's map. Failing that, or
    // if the span is NULL, it is what it is at the program's end.
    const MapSpan *place;
    const SnippetLocal *locals; // current dialect only; each name once
    size_t local_count;
} SnippetSetting;

// Never NULL. The problems are those of `text` alone, placed within it, under the path "<input>". There are
// no warnings about its top-level code, whose stack is not known.
// The work follows the snippet and the words that it reaches, and not the size of the program.
Compilation *session_compile(Session *session, Text text, SnippetSetting setting);

// Lets later snippets use the definitions and directives of `text`, which must have compiled at `place`.
// In the current dialect a word takes the place of one of its name that was kept before.
// Adds the words that it defines to `defined`, if given. They are valid until the session is next used.
void session_keep(Session *session, Text text, const MapSpan *place, WordList *defined);

// Tells the session that the words of a snippet's map stay in the machine, for later snippets to call.
void session_link(Session *session, const SourceMap *map);

// The program, then all that was kept. Valid until the session is next used.
const Analysis *session_analysis(Session *session);
// The kept word of that name, or else what the name is at `place`, which may be NULL. Valid for as long.
Meaning session_lookup(Session *session, Text name, const MapSpan *place);
// Adds the files that an IMPORT could load, valid for as long.
void session_importable_files(Session *session, PathList *paths);

// Adds each name that a snippet could use and that starts with `prefix`, whatever its case, in order.
void session_complete(Session *session, Text prefix, StringList *names);
// The same for a snippet at `place`.
void session_complete_at(Session *session, Text prefix, const MapSpan *place, StringList *names);
// The same for what may follow IMPORT.
void session_complete_module(Session *session, Text prefix, StringList *names);
