// change.h: edits to one or more files, to be made together.
// Invariant: spans refer to the text as it is now. Once finished, edits are in order and never overlap.
#pragma once

#include "compiler/names/analysis.h"

// Says that part of an edit's text stands, token for token, for code elsewhere, and must mean the same.
typedef struct {
    const Analysis *file; // NULL if nothing is copied
    Body tokens;
    uint32_t offset; // of the first of them in the edit's text
} Copy;

typedef struct {
    const Analysis *file;
    Span span;
    const char *text; // borrowed
    bool respells;    // it changes a name's letters, and the name must keep its meaning
    Copy copy;
    int64_t growth; // once finished: the bytes that the file has gained, up to and including this edit
} Edit;

// A zeroed one changes nothing.
typedef struct {
    VEC(Edit) edits;
    const char *old_path, *new_path; // a file that is renamed afterwards, or NULL
} Change;

void change_insert(Change *change, const Analysis *file, uint32_t offset, const char *text);
void change_replace(Change *change, const Analysis *file, Span span, const char *text);
void change_respell(Change *change, const Analysis *file, Span span, const char *text);
// Takes out whole tokens, with the spaces or lines that they would leave empty.
void change_remove(Change *change, const Analysis *file, Span span);
// Puts code in the place of whole tokens, with a space wherever it would touch a neighbour.
void change_replace_code(Arena *arena, Change *change, const Analysis *file, Span span, Text code, Copy copy);
// Sorts the edits by file and position, and drops repeats.
void change_finish(Change *change);
void change_free(Change *change);

// The rest read a finished change.
// The first edit of that file that ends after `offset`, or NULL.
const Edit *change_edit_from(const Change *change, const char *path, uint32_t offset);
// Where the text that starts at `offset` will be.
uint32_t change_moved_offset(const Change *change, const char *path, uint32_t offset);
// Adds the file's text as it will be.
void change_apply(const Change *change, const Analysis *file, Buffer *out);
