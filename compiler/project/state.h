// state.h: the inside of a Project. files.c holds the texts, search.c finds what a directive names, graph.c
// keeps those links current, and analyses.c analyses along them.
// Invariant: what is out of date is retired, not freed, until the next call that changes the project.
#pragma once

#include "compiler/names/passes.h"
#include "compiler/project/config.h"
#include "compiler/project/project.h"

typedef struct File File;
typedef VEC(File *) FileList;

// A file as one dialect reads it. A file has both only if it is included from the other dialect.
typedef struct {
    Syntax *syntax;   // NULL until it is asked for
    FileList targets; // by directive: what an IMPORT (300K) or INCLUDE (current) leads to, or NULL
    FileList users;   // one entry for each such link to this file
    Batch analyses;   // 300K: its one; current: those of the program that it is the root of
} Reading;

struct File {
    char *identity, *path;
    bool opened, nameless;
    uint64_t stamp;
    FileResult result;
    TextFormat format;

    Dialect recognised; // from the text alone
    Dialect configured; // by lux.json, else DIALECT_AUTO
    Dialect dialect;    // the one that applies
    char *config_problem;
    Reading in_300k, in_current;
    FileList dependents; // files whose analyses have looked at this one; some may since have been dropped

    bool pending;          // its dialect and links are to be worked out again
    bool includers_sought; // on disk, among the files that are not known
    uint64_t mark;         // the traversal that reached it last
    Analysis *member;      // while a program is being put together
};

typedef struct Folder Folder;

struct Project {
    const Loader *loader;
    StringList paths, roots;
    char *library;
    Dialect dialect;

    FileList files, opened, pending;
    NameTable identities; // numbered as `files`

    // What has been seen of folders, until something suggests that the disk has changed.
    VEC(Folder *) folders;
    NameTable folder_paths;
    Arena folder_arena;
    bool disk_suspect, folders_suspect;

    uint64_t serial, marks;
    Batch retired_analyses;
    VEC(Syntax *) retired_syntaxes;
    StringList retired_strings;
};

static inline Reading *file_reading(File *file, Dialect dialect) {
    return dialect == DIALECT_CURRENT ? &file->in_current : &file->in_300k;
}

static inline bool file_is_readable(const File *file) {
    return file->result.status == FILE_OK;
}

// files.c
File *files_find(const Project *project, const char *path);
// Reads the file if it is not known yet.
File *files_get(Project *project, const char *path);
// Takes the text from disk, if it may have changed.
void files_reload(Project *project, File *file);
// The file must be readable.
const Syntax *file_syntax(File *file, Dialect dialect);
void files_free_retired(Project *project);
void files_free(Project *project);

// search.c
// The nearest lux.json, or an empty one. Valid until search_forget.
const Config *search_config(Project *project, const File *file);
// Both give NULL if there is no such file.
File *search_module(Project *project, const File *importer, Text module);
File *search_include(Project *project, const File *includer, Text path);
// Makes known the files near a library that may include it. Returns whether there were any.
bool search_includers(Project *project, File *library);
void search_forget(Project *project);

// graph.c
void graph_mark_pending(Project *project, File *file);
// Brings each file's dialect and links up to date, reading all that they lead to.
void graph_settle(Project *project);
// The file at `path`, settled; NULL, with `failure` set if given, if it cannot be read.
File *graph_file(Project *project, const char *path, FileResult *failure);

// analyses.c
// Retires the file's analyses, and all that rest on them.
void analyses_drop(Project *project, File *file);
// Brings the file's tree and analysis up to date in place, if the edit is small enough. Else returns false,
// and leaves its text as it was.
bool analyses_revise(Project *project, File *file, Text text);
