// state.h: the inside of a Project. files.c holds the files and edits.c changes their texts. naming.c chooses
// their paths, search.c finds what a directive names, and graph.c keeps those links current. analyses.c makes
// analyses along the links, update.c runs the passes on them, and outdating.c marks what a change reaches.
// Invariant: what is out of date is not freed at once, since a caller may still point at it. It is "retired",
// and freed in the next call that changes the project.
#pragma once

#include "compiler/names/changes.h"
#include "compiler/project/config.h"
#include "compiler/project/project.h"

typedef struct File File;
typedef VEC(File *) FileList;

// One of the paths that a file has been reached by. It lasts as long as the project.
typedef struct {
    File *file;
    char *text;
    uint32_t links; // directives that lead to the file by this path
} FilePath;

typedef VEC(FilePath *) FilePathList;

// A file as one dialect reads it. A file has both only if it is included from the other dialect.
typedef struct {
    Syntax *syntax;         // NULL until it is asked for
    FilePathList targets;   // by directive: what an IMPORT or INCLUDE leads to, or NULL
    FileList users;         // one entry for each such link to this file
    AnalysisBatch analyses; // its own as a module, or those of the program that it is the root of
} Reading;

struct File {
    char *identity; // the same by whichever path it is reached: on a disk, its real path
    FilePathList paths;
    const char *path;  // the one of those that it goes by
    bool opened;       // its text comes from an editor, and not from the loader
    bool nameless;     // it has no path; see project_open_nameless
    uint64_t stamp;    // the loader's, when it was last read
    FileResult result; // of reading it
    TextFormat format;

    Dialect recognised; // from the text alone
    Dialect configured; // by lux.json, else DIALECT_AUTO
    Dialect dialect;    // the one that applies
    char *config_problem;
    Reading readings[DIALECT_COUNT];
    FileList dependents; // files whose analyses have looked at this one; some may since have been dropped

    bool to_relink;        // its dialect and links are to be worked out again
    bool includers_sought; // on disk, among the files that are not known
    uint64_t renamed_in_relinking,
        renames;        // the last relinking that changed its path, and how often that did
    uint64_t last_walk; // over the links, so that a walk comes to each file once
    Analysis *member;   // while a program is being put together
};

typedef struct Folder Folder;

struct Project {
    const Loader *loader;
    StringList paths, roots;
    StringList moved_from, moved_to; // in pairs; see project_pretend_moved
    char *library;
    Dialect dialect;
    bool is_for_snippets;

    FileList files, opened, to_relink;
    NameTable identities; // numbered as `files`

    // What has been seen of folders, until something suggests that the disk has changed.
    VEC(Folder *) folders;
    NameTable folder_paths;
    Arena folder_arena;
    bool files_may_have_changed, folders_may_have_changed;

    uint32_t updates;                                 // see infer_effects
    uint64_t serial, walks, relinkings, link_changes; // counts so far
    AnalysisBatch retired_analyses;
    AnalysisBatch unfreed_analyses; // retired before the last change; each new analysis frees one
    VEC(Syntax *) retired_syntaxes;
    StringList retired_strings;
};

// The dialect of the files that include this one; DIALECT_AUTO if there are none.
static inline Dialect file_included_as(const File *file) {
    for (Dialect each = 0; each < DIALECT_COUNT; each++)
        if (dialect_rules(each)->joins_by_include && file->readings[each].users.count) return each;
    return DIALECT_AUTO;
}

static inline bool file_joins_by_include(const File *file) {
    return dialect_rules(file->dialect)->joins_by_include;
}

static inline bool file_is_readable(const File *file) {
    return file->result.status == FILE_OK;
}

// Has the next graph_relink work out the file's path, dialect and links again.
static inline void project_mark_for_relinking(Project *project, File *file) {
    if (!file->to_relink) vec_push(&project->to_relink, file);
    file->to_relink = true;
}

// naming.c
// The caller frees the result.
char *naming_absolute_path(const Loader *loader, const char *path, const char *identity);
// Notes that `path` leads to the file. A file goes by its first path until it is relinked.
FilePath *naming_add_path(Project *project, File *file, const char *path);
// The path that the file is to go by; see project_files.
const char *naming_choose_path(const Project *project, File *file);
void naming_free_paths(File *file);

// files.c
File *files_find(const Project *project, const char *path);
// Reads the file if it is not known yet.
FilePath *files_reach(Project *project, const char *path);
// Takes the text from disk, if it may have changed.
void files_reload(Project *project, File *file);
// The file must be readable.
const Syntax *file_syntax(File *file, Dialect dialect);
// Takes the file's trees and analyses out of use, and has its links worked out again.
void files_retire_text(Project *project, File *file);
// For a file that has no text.
void files_take_syntax(File *file, Syntax *syntax, TextFormat format);
// Each makes an unread file if there is none. The second takes `name` as it is, and not as a path.
File *files_find_or_add(Project *project, const char *path);
File *files_find_or_add_nameless(Project *project, const char *name);
void files_free_retired(Project *project);
void files_free(Project *project);

// search.c
// The nearest lux.json, or an empty one. Valid until search_forget.
const Config *search_config(Project *project, const File *file);
// Both give NULL if there is no such file.
FilePath *search_module(Project *project, const File *importer, Text module);
FilePath *search_include(Project *project, const File *includer, Text path);
// See project_importable_files and project_include_folders.
void search_importable_files(Project *project, const File *importer, PathList *paths);
void search_include_folders(Project *project, const File *includer, PathList *paths);
// Makes known the files near a library that may include it. Returns whether there were any.
bool search_includers(Project *project, File *library);
// Makes known the files near a 300K module. Any may import it through others, and so without naming it.
void search_importers(Project *project, const File *module);
void search_forget(Project *project);

// graph.c
// Brings each file's dialect and links up to date, reading all that they lead to.
void graph_relink(Project *project);
// The file at `path`, with its links up to date; NULL, with `failure` set if given, if it cannot be read.
File *graph_file(Project *project, const char *path, FileResult *failure);

// update.c
// The analyses are one program, its root first. Or they are modules whose links lead to one another, and to
// analyses that are up to date.
void update_analyses(Project *project, const AnalysisBatch *batch);

// outdating.c
// Retires the file's analyses, and all that rest on them.
void analyses_drop(Project *project, File *file);
// Carries a change of `syntax`, which is one of the file's, into each analysis of it, and marks all that rest
// on those as outdated.
void analyses_take_change(Project *project, File *file, const Syntax *syntax, const SyntaxChange *change);
