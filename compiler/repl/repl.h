// repl.h: the words and the stack that last from line to line.
// Invariant: input takes effect whole or not at all. It runs on a copy of the machine, and an error, a fault
// or Ctrl-C throws that copy away.
#pragma once

#include "compiler/codegen/session.h"
#include "vm/include/nux.h"

#define PROGRAM "luxrepl"

typedef struct {
    CompileOptions options;
    Session *session;
    Nux *vm;
    VEC(Compilation *) resident; // the code that stays in memory because quotations point into it
} Repl;

// `options` must outlive it.
Repl repl_new(const CompileOptions *options);
void repl_free(Repl *repl);

// Whether `text` stops inside a definition, quotation, string or comment.
bool repl_wants_more(Text text);
void repl_evaluate(Repl *repl, Text text);
void repl_print_stack(const Repl *repl);

typedef enum { COMMAND_NONE, COMMAND_DONE, COMMAND_QUIT } CommandResult;

// Carries out `line` if it is a command.
CommandResult repl_command(Repl *repl, Text line);
// Adds the commands that start with `prefix`.
void repl_complete_command(Text prefix, StringList *names);
