// repl.h: the words, the stack and the cells that last from line to line.
// Invariant: input takes effect whole or not at all. It runs on a copy of the machine, and an error, a fault
// or Ctrl-C throws that copy away.
#pragma once

#include "compiler/codegen/session.h"

#define PROGRAM "luxrepl"

typedef struct {
    CompileOptions options;  // with the dialect in use
    bool may_change_dialect; // none was asked for, so a sign of the current one changes to it
    Session *session;
    Machine *machine;
    VEC(Compilation *) resident; // the code that stays in the machine, because something may point into it
} Repl;

// What `options` points to must outlive it.
Repl repl_new(const CompileOptions *options);
void repl_free(Repl *repl);

// Whether `text` stops inside a definition, quotation, string or comment.
bool repl_wants_more(Repl *repl, Text text);
void repl_evaluate(Repl *repl, Text text);
void repl_print_stack(const Repl *repl);
// Keeps the stack, and the code that its quotations point into.
void repl_forget_words(Repl *repl);

typedef enum { COMMAND_NONE, COMMAND_DONE, COMMAND_QUIT } CommandResult;

// Carries out `line` if it is a command.
CommandResult repl_command(Repl *repl, Text line);
// Adds the commands that start with `prefix`.
void repl_complete_command(Text prefix, StringList *names);
