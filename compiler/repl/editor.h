// editor.h: reads the REPL's lines from a terminal, with editing, completion and a saved history.
#pragma once

#include "compiler/repl/repl.h"
#include "compiler/repl/script.h"

typedef struct Editor Editor;

// NULL unless input and output are a terminal. `repl` supplies the completions.
Editor *editor_new(Repl *repl);
void editor_free(Editor *editor);

// On READ_LINE, adds the line to `text`, as UTF-8 that ends in a newline.
ReadResult editor_read(Editor *editor, const char *prompt, Buffer *text);
