// code.h: questions about a run of tokens that a refactoring is to move, and copying it to its new place.
#pragma once

#include "compiler/names/analysis.h"

// The body of the innermost quotation or word that a token of code stands in, else the top level.
Body code_body_around(const Syntax *syntax, uint32_t token);
// Whether no code runs after this token in its body.
bool code_is_last(const Syntax *syntax, uint32_t token);
// Without the comments at either end.
Body code_trimmed(const Syntax *syntax, Body tokens);
// `tokens` must not be empty.
Span code_span(const Syntax *syntax, Body tokens);
// A definition with the comments that belong to it: those directly above, and those after it on its line.
Span code_definition_with_comments(const Syntax *syntax, const Definition *definition);

// "line 3 of main.lux", for a message.
const char *code_place(Arena *arena, const Analysis *file, uint32_t token);
// The tokens that lie in the span, wholly or in part.
Body code_tokens_in(const Syntax *syntax, Span span);

bool code_calls(const Analysis *file, uint32_t token, BuiltinOp op);
// The first token that would leave the word or quotation in which `code` stands, or NO_INDEX.
uint32_t code_find_exit(const Analysis *file, Body code);
// How many frames of named locals `code` leaves open, or -1 if it closes one that it did not open.
int code_open_frames(const Syntax *syntax, Body code);
// In the current dialect, a `!:` that stands just before a `;` or `]`, with no frame of named locals open,
// can leave its quotation on the stack. So moving a `!:` can change what it does. This says for each token of
// the file whether it is such a `!:`.
const bool *code_unless_keeps_quotation(Arena *arena, const Analysis *file);
// Whether the token is the `--` of `{ a b -- c }`, or a name after it. A copy of the code leaves those out,
// because they describe the word that it came from.
bool code_is_frame_output(Token token);
// The tokens that name the locals which code at `offset` can see, outermost first.
void code_locals_in_scope(const Syntax *syntax, uint32_t offset, IndexList *locals);

typedef struct {
    Text indentation; // of the line on which the copy starts
    const char *line_ending;
    const char *const *spellings; // optional: for each token, its new spelling or NULL
} CopyLayout;

// Adds the code with its comments and line breaks, and with its lines as deep as each other as they were.
void code_add_copy(const Syntax *syntax, Body code, CopyLayout layout, Buffer *out);
