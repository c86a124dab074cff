// script.h: reads the REPL's lines from a pipe or file, however they were saved.
// Invariant: UTF-8 is read a line at a time, so that another program can converse through pipes.
#pragma once

#include "base/os/file.h"

typedef enum { READ_LINE, READ_INTERRUPTED, READ_END } ReadResult;

// Zeroed, it is at the start of standard input.
typedef struct {
    Buffer text;   // read and decoded
    size_t offset; // of the next line in it
    bool has_started;
    FileResult failure; // why the input ended early, if it did
} Script;

// On READ_LINE, adds the line to `text`, as UTF-8 that ends in a newline.
ReadResult script_read(Script *script, Buffer *text);
void script_free(Script *script);
