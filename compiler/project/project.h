// project.h: the files that are being worked on, each parsed once and analysed on demand.
// Invariant: an answer depends on the texts, the settings and which files are known, never on the order of
// edits.
// Invariant: every pointer that it gives is valid until the next call marked "changes".
// It is not for use from two threads at once.
//
// A path is absolute, or relative to the working folder. A name that no file has, such as "<stdin>" or
// "untitled:1", is written with project_open_nameless first; its imports are looked for in the roots.
#pragma once

#include "base/loader.h"
#include "compiler/names/analysis.h"
#include "compiler/project/config.h"

typedef struct Project Project;

// The project copies the strings. Each list ends with NULL, and may be NULL.
typedef struct {
    const char *const *paths; // -I: searched for modules after the importer's folder, before lux.json's paths
    const char *const *roots; // workspace folders, or a command's working folder: where INCLUDE paths start
    const char *library;      // the bundled modules; NULL for ../share/lux/std from the program's own folder
    Dialect dialect;          // for files whose lux.json names none
    // Leaves out what would look at a whole file after each edit, and is of no use at a prompt: open files
    // are taken to be in `dialect` without a search for signs, and lints.h says which lints are left out.
    bool is_for_snippets;
} ProjectSettings;

// `settings` may be NULL.
Project *project_new(const Loader *loader, const ProjectSettings *settings);
// An empty project with the same loader and settings, for trying out a change.
Project *project_new_like(const Project *model);
// For such a project, before it is asked anything: it is to take a file or folder as gone from `from`, and
// any lux.json in it as being below `to`. The caller opens the sources at their new paths.
void project_pretend_moved(Project *project, const char *from, const char *to);
void project_free(Project *project);
const Loader *project_loader(const Project *project);
// Changes.
void project_configure(Project *project, const ProjectSettings *settings);

// Analyses the file and all that it loads, unless nothing that it depends on has changed. A file that known
// files include is analysed within one of their programs. NULL, with `failure` set if given, if it cannot be
// read.
const Analysis *project_analyse(Project *project, const char *path, FileResult *failure);
// The same, but always as the root of a program of its own.
const Analysis *project_analyse_as_program(Project *project, const char *path, FileResult *failure);
// For running a file: if it is a library or a module with no top-level code, a program that loads it, which
// is looked for nearby if none is known. Else, or if there is none, the same as project_analyse_as_program.
const Analysis *project_analyse_includer(Project *project, const char *path, FileResult *failure);
// A library may show no sign of its dialect. This makes known the files nearby that include it, unless it is
// a 300K program without errors. It reads many files, so it is for one whose surroundings are not known
// anyway.
void project_seek_includers(Project *project, const char *path);
// Parses the file alone, in the dialect that applies to it, and makes it known.
const Syntax *project_syntax(Project *project, const char *path, FileResult *failure);
// Why a file has its dialect, to follow "because": "it uses `INCLUDE` on line 3", "lux.json says so".
const char *project_dialect_reason(Project *project, const Analysis *analysis);
// What the nearest lux.json says, or an empty one. The files of one lux.json get the same pointer.
const Config *project_config(Project *project, const char *path);
// Whether the file is one of the bundled modules.
bool project_is_bundled(const Project *project, const char *path);

// Changes. Until project_close, this text (UTF-8, copied, and not the project's own) stands for the file,
// which need not exist. `format` says how it was decoded, for the encoding warning, and may be NULL.
FileResult project_open(Project *project, const char *path, Text text, const TextFormat *format);
FileResult project_open_nameless(Project *project, const char *name, Text text, const TextFormat *format);
// These two are for a file that is open, with a text that was accepted and is not of a guessed encoding.
// Its text and lines, at no cost.
const LineIndex *project_lines(Project *project, const char *path);
// Changes. Puts `text` in place of `span`. Only what the edit reaches is parsed again, and analysed again
// when it is next asked for. Returns false, having done nothing, if the file would be too large.
bool project_edit(Project *project, const char *path, Span span, Text text);
// Changes. Goes back to what is on disk.
void project_close(Project *project, const char *path);
// Changes. A source, a lux.json or a folder was written, made or deleted.
void project_file_changed(Project *project, const char *path);
// Changes. Looks for such changes itself, at the cost of one stat for each known file.
void project_refresh(Project *project);

// Indexing: a worker thread reads and parses with source_load, and the project's thread adopts the result.
typedef struct LoadedSource LoadedSource;
LoadedSource *source_load(const Loader *loader, const char *path);
void source_free(LoadedSource *source);
// Changes. Takes `source`, and drops it if the file is already known.
void project_adopt(Project *project, LoadedSource *source);

typedef VEC(const char *) PathList;

// Adds the path of each known, readable source, once however many names it has, in order.
// A file's path is absolute: the one that it is open by, else one that a program loads it by, else any
// that it was reached by. Of several, the one that is most like its real path wins.
void project_files(Project *project, PathList *paths);
// Adds the path, and the real path if that differs, of each file that another loads, but for bundled modules.
void project_loaded_paths(Project *project, PathList *paths);
// A count that grows whenever those may have changed.
uint64_t project_link_changes(Project *project);
// Adds each analysis that the file has: one in 300K; else one for each known program that includes it.
void project_analyse_everywhere(Project *project, const char *path, AnalysisList *analyses);
// Adds the known programs that import or include the file, directly or not, in order. A program has top-level
// code, and no file includes it.
void project_programs_loading(Project *project, const char *path, PathList *paths);
// Adds the .lux files that an IMPORT in `path` could load, in the order searched; the first of a name wins.
void project_importable_files(Project *project, const char *path, PathList *paths);
// Adds the folders that an INCLUDE in `path` is tried from, in order.
void project_include_folders(Project *project, const char *path, PathList *folders);
