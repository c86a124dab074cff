// generate.h: the steps of compiling, for those that keep a project of their own.
#pragma once

#include "compiler/codegen/compile.h"
#include "compiler/project/project.h"

#define SNIPPET_PATH "<input>"

typedef struct {
    const Analysis *root;
    bool optimize, brief_map;
    uint32_t base;
    size_t stack_size;

    // A snippet is the end of the root's text. The map has it as a file of its own, and the top-level code
    // before it is left out.
    bool is_snippet;
    uint32_t snippet_offset;
    uint32_t end_of_memory_cell; // which a snippet must update, or MAP_NONE
} Job;

// The files must be free of errors. Fills in all of `result`, or rejects a program that is too large.
void generate(const Job *job, Compilation *result);

// A project rooted in the working folder.
Project *compile_project_new(const CompileOptions *options);
// Gives `project` the text of a file, or of a name in <angle brackets>, and analyses it.
const Analysis *compile_open(Project *project, const char *path, Text text, const TextFormat *format,
                             FileResult *failure);
// Whether a command's operand is "-", a pipe, or something else that a project will not read by itself.
bool compile_is_stream(const char *path);
// Reads and analyses an operand of either kind.
const Analysis *compile_load(Project *project, const char *path, FileResult *failure);
// If one of `files` is in the current dialect, adds the one error that says so and returns true.
bool compile_refuse_dialect(Project *project, const AnalysisList *files, Problems *problems);
