// generate.h: the steps of compiling, for those that keep a project of their own.
#pragma once

#include "compiler/codegen/compile.h"
#include "compiler/project/project.h"

#define SNIPPET_PATH "<input>"

// Words whose code the machine already holds, by their qualified names. Zeroed, there are none.
typedef struct {
    NameTable names;
    IndexList addresses; // by the number of the name
    Arena arena;         // holds the names
} LinkedWords;

// A snippet is the end of the root's text. Only its top-level code is compiled, with what that needs.
typedef struct {
    Span span;
    uint32_t base;                   // the address that its code is made for
    uint32_t end_of_memory_cell;     // NUX: one that it must update, or MAP_NONE
    const LinkedWords *linked_words; // NUXR: those that it calls where they are. NULL for copies of all.
    // From this offset up to the snippet stand braces with the names of `locals`, in order.
    uint32_t locals_offset;
    const SnippetLocal *locals;
    size_t local_count;
} SnippetRequest;

// What to make code for, and how.
typedef struct {
    const Analysis *root;
    const SnippetRequest *snippet; // NULL for the whole program
    bool optimize, brief_map;
    size_t stack_size;
} CodeRequest;

// The files must be free of errors. Fills in all of `result`, or rejects a program that is too large.
// For a snippet, the work follows the code that is made, and not the size of the program.
void generate(const CodeRequest *request, Compilation *result);

// A project rooted in the options' folder.
Project *compile_project_new(const CompileOptions *options);
// The same, with ProjectSettings.is_for_snippets.
Project *compile_project_for_snippets(const CompileOptions *options);
// Gives `project` the text of a file, or of a name in <angle brackets>, and analyses it as a program.
const Analysis *compile_open(Project *project, const char *path, Text text, const TextFormat *format,
                             FileResult *failure);
// Whether a command's operand is "-", a pipe, or something else that a project will not read by itself.
bool compile_is_stream(const char *path);
// Reads and analyses an operand of either kind. A library may be analysed within a program that includes it.
const Analysis *compile_load(Project *project, const char *path, FileResult *failure);
// If the file is not in the `wanted` dialect, adds the one error that says so and returns true.
bool compile_refuse_dialect(Project *project, const Analysis *file, Dialect wanted, const char *help,
                            Problems *problems);
