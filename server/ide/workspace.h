// workspace.h: what one editor works on: its folders, its settings and the Project that analyses its files.
// Features in this folder take a Project or an Analysis and byte offsets, and give plain structs.
// Invariant: nothing here knows JSON, URIs, columns or libuv.
#pragma once

#include "compiler/project/project.h"

typedef struct {
    Dialect dialect;
    StringList paths;               // more folders of modules, relative to each workspace folder
    bool hint_effects, hint_stack;  // which inlay hints are shown
    bool lens_run, lens_references; // and which code lenses
    bool checks_closed_files;
} EditorSettings;

typedef struct {
    const Loader *loader;
    Project *project;
    uint64_t generation; // counts its projects, since an analysis's serial is unique only within one
    StringList folders;
    StringList sources; // what the last scan of the folders found
    EditorSettings settings;
    const char *library_folder; // borrowed; NULL for the one beside the program
} Workspace;

// Gives the project, which is made if there is none, the folders and settings as they now are.
void workspace_configure(Workspace *workspace);
// Drops the project, with every file that it knows. workspace_configure must follow.
void workspace_forget_files(Workspace *workspace);
// Whether the file is below one of the folders, by any of its names.
bool workspace_contains(const Workspace *workspace, const char *path);
void workspace_free(Workspace *workspace);
