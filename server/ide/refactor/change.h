// change.h: edits to one or more files, to be made together.
// Invariant: spans refer to the text as it is now. Once finished, edits are in order and never overlap.
#pragma once

#include "compiler/names/analysis.h"

// Says that part of an edit's text stands, token for token, for code elsewhere, and must mean the same.
typedef struct {
    const Analysis *file; // NULL if nothing is copied
    Body tokens;
    uint32_t offset; // of the first of them in the edit's text
} CopiedCode;

// What one edit is for. The gate (gate.h) refuses an edit that does more.
typedef enum {
    EDIT_CODE,             // puts code in the place of other code, and loses no comment
    EDIT_RESPELL,          // changes a name's letters, and the name must keep its meaning
    EDIT_LOAD,             // adds the IMPORT or INCLUDE of `loads`
    EDIT_DECLARE_EFFECT,   // writes a word's inferred effect after its name
    EDIT_DROP_DESCRIPTION, // removes a word, with the comments that are not in its body
    EDIT_DROP_COMMENTS,    // is meant to remove or replace any comment in its span
} EditKind;

typedef struct {
    const Analysis *file;
    Span span;
    const char *text; // borrowed
    EditKind kind;
    const char *loads;
    CopiedCode copy;
    int64_t growth; // once finished: the bytes that the file has gained, up to and including this edit
} Edit;

// What a change is meant to alter. The gate refuses it if anything else would differ.
typedef enum {
    AIM_REFACTOR,   // nothing that a program does
    AIM_FIX_CODE,   // what the edited code does, and so the effects of the words around it
    AIM_FIX_SYNTAX, // how the text around the edit is read
    AIM_LAYOUT,     // white space in one file
} ChangeAim;

// A file or a folder gets another path.
typedef struct {
    const char *from, *to;
} FileMove;

// A zeroed one changes nothing.
typedef struct {
    VEC(Edit) edits;
    VEC(FileMove) moves; // made after the edits
    ChangeAim aim;
    // The problem that it fixes in the edited file, or NULL. A program without that problem must not change.
    const Diagnostic *fixes;
} Change;

void change_insert(Change *change, const Analysis *file, uint32_t offset, const char *text);
void change_replace(Change *change, const Analysis *file, Span span, const char *text);
void change_respell(Change *change, const Analysis *file, Span span, const char *text);
// Adds a stack comment to a word that has none.
void change_declare_effect(Arena *arena, Change *change, const Word *word, const char *comment);
// Takes out whole tokens, with the spaces or lines that they would leave empty.
void change_remove(Change *change, const Analysis *file, Span span);
// Puts code in the place of whole tokens, with a space wherever it would touch a neighbour.
void change_replace_code(Arena *arena, Change *change, const Analysis *file, Span span, Text code,
                         CopiedCode copy);
// Sorts the edits by file and position, and drops repeats.
void change_finish(Change *change);
bool change_is_finished(const Change *change);
void change_free(Change *change);

// The rest read a finished change.
// Whether the token that starts at `offset` is taken out. One that is only respelled stays.
bool change_removes_token(const Change *change, const char *path, uint32_t offset);
// Where the text that starts at `offset` will be.
uint32_t change_moved_offset(const Change *change, const char *path, uint32_t offset);
// The path that a file will have: `path` itself, unless it moves.
const char *change_moved_path(Arena *arena, const Change *change, const char *path);
// Whether this is the first edit of its file.
bool change_starts_file(const Change *change, const Edit *edit);
// Adds the file's text as it will be.
void change_apply(const Change *change, const Analysis *file, Buffer *out);
