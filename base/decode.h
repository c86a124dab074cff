// decode.h: turns a text file's bytes into UTF-8, however it was saved, and back again.
// Invariant: line endings are kept, and a byte-order mark is not part of the text, as in an editor.
#pragma once

#include "base/buffer.h"

typedef enum {
    ENCODING_UTF8,
    ENCODING_UTF16_LE,
    ENCODING_UTF16_BE,
    ENCODING_UTF32_LE,
    ENCODING_UTF32_BE,
    ENCODING_WINDOWS_1252, // at least one byte was not UTF-8, and was read by this code page
} Encoding;

typedef struct {
    Encoding encoding;
    bool has_mark;
    bool exact;             // encode_text gives the same bytes back; not so for mixed or damaged files
    uint32_t first_guessed; // for Windows-1252: where the first such character is in the decoded text
} TextFormat;

// Adds the text to `out`. Returns false, adding nothing, if the bytes are not text at all.
bool decode_text(Text bytes, Buffer *out, TextFormat *format);
// Adds the bytes to `out`. Returns false if a character has no place in that encoding.
bool encode_text(Text text, TextFormat format, Buffer *out);
