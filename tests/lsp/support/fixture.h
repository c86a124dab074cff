// fixture.h: runs marked-up programs against the language server. A new case needs no new code.
//
//     === a word is found through its alias        the title starts a case, with a server of its own
//     --- main.lux                                 an open file; $0 to $9 mark places
//     IMPORT GEO AS G
//     3 G::squ$0are .
//     --- geo.lux closed                           a file that is only on disk
//     MODULE GEO @square dup * ;
//     --- capabilities                             optional JSON, as is `--- settings`
//     {}
//     >>> definition                               a check, at $0 unless it says `$1`, or `$1 $2` for a range
//     geo.lux:1:13 `square`                        what it must print
//
// In a file, ␍ stands for a carriage return, and a last ∎ for the lack of a final newline. Errors and
// warnings must be listed by a `>>> diagnostics` check. With LUX_UPDATE=1 the expected text is rewritten.
#pragma once

#include "base/buffer.h"
#include "base/line_index.h"
#include "tests/lsp/support/editor.h"

typedef struct {
    const char *name;
    Text text; // without markers
    bool open;
} FixtureFile;

typedef struct {
    Editor *editor;
    VEC(FixtureFile) files;
    // Of the check being run. Without any marker, it is about the whole of the first file.
    const FixtureFile *file;
    Span span;
    const char *argument; // what follows the check's name and markers
    Buffer output;        // the check prints here, in whole lines
} Fixture;

typedef struct {
    const char *name;
    void (*run)(Fixture *fixture);
} Check;

// Runs tests/lsp/fixtures/NAME.txt, and fails the test on any difference. A zeroed check ends `checks`.
void fixture_run(const char *name, const Check checks[]);

// Asks with the check's textDocument, position and range, plus the members of `extra`, a template.
// Gives the result. If there is none, prints "null" or "error: MESSAGE" and gives NULL.
const cJSON *fixture_request(Fixture *fixture, const char *method, const char *extra, ...);

// The text of the file at `uri`, be it the case's or a bundled one.
Text fixture_text(Fixture *fixture, const char *uri);
// In UTF-16 columns. Fails the test if the position is not in the text.
uint32_t fixture_offset(Text text, const cJSON *position);
cJSON *fixture_position(Text text, uint32_t offset);
// Prints LINE:COLUMN `text`, counting from 1; a location has "NAME:" before that. Neither ends the line.
void fixture_print_range(Fixture *fixture, const char *uri, const cJSON *range);
void fixture_print_location(Fixture *fixture, const char *uri, const cJSON *range);
// Prints text on lines of its own, with ␍ and ∎ as in a file.
void fixture_print_text(Fixture *fixture, Text text);
// Applies an array of TextEdit, and fails the test if any overlap. The caller frees the result.
char *fixture_apply_edits(Text text, const cJSON *edits);
// Prints each file that a WorkspaceEdit changes, as it would then be, and each file that it renames.
void fixture_print_workspace_edit(Fixture *fixture, const cJSON *edit);
// The check that every fixture has.
void fixture_print_diagnostics(Fixture *fixture);
