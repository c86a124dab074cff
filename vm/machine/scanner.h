// scanner.h: reads a source a line at a time: words, names, numbers and strings.
// Invariant: whatever reads something first skips white space, no-break spaces included, and comments.
#pragma once

#include "vm/machine/build.h"

typedef struct {
    Build *build;
    uint32_t source;
    Text text;
    const char *comment; // starts a comment that runs to the line's end; may be NULL
    uint32_t at, line_end;
    uint32_t taken_end; // just past the last thing read
    bool has_started;
} Scanner;

Scanner scanner_start(Build *build, uint32_t source, const char *comment);
// Moves to the next line, or at first to the first. False at the end of the text.
bool scanner_next_line(Scanner *scanner);
// Whether the line has nothing more.
bool scanner_at_end(Scanner *scanner);
// The next byte, or 0 at the line's end.
char scanner_peek(Scanner *scanner);
// Reads `text` if it comes next.
bool scanner_take(Scanner *scanner, const char *text);
// From `start` to the end of the last thing read.
SourcePlace scanner_since(const Scanner *scanner, uint32_t start);

// These two may give an empty place.
// Everything up to white space, a comment or one of `stops`.
SourcePlace scanner_word(Scanner *scanner, const char *stops);
// Letters, digits and underscores.
SourcePlace scanner_name(Scanner *scanner);

// What is wrong with a string or character; no `message` if nothing is.
typedef struct {
    const char *message;
    SourcePlace place;
} QuoteError;

// Reads from the quote that comes next to its partner, and adds the bytes between them to `out`.
// `escapes` lists the letters that may follow a backslash.
QuoteError scanner_quoted(Scanner *scanner, const char *escapes, Buffer *out);
// The letter that follows a backslash to mean `byte`, or 0.
char escape_letter(char byte);

typedef enum { NUMBER_OK, NUMBER_MALFORMED, NUMBER_TOO_LARGE } NumberStatus;

NumberStatus parse_digits(Text digits, unsigned base, uint64_t *value);
// Decimal, or after `0x` or `0b`. No sign.
NumberStatus parse_number(Text text, uint64_t *value);

static inline bool place_is_empty(SourcePlace place) {
    return place.span.start == place.span.end;
}
