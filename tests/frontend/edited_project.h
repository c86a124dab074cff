// edited_project.h: a project of three files that is edited in place, and held to a fresh one.
#pragma once

#include "compiler/project/project.h"

enum { EDITED_FILES = 3 };
extern const char *const EDITED_PATHS[EDITED_FILES];

typedef struct {
    Project *project;
    Buffer texts[EDITED_FILES];
    Dialect dialect; // of the project's settings
    // How often it was compared, and how often an analysis had then taken edits and not been made afresh.
    uint32_t comparisons, comparisons_after_edits;
} EditedProject;

EditedProject edited_project_new(const char *lib, const char *m, const char *user);
void edited_project_set_dialect(EditedProject *edited, Dialect dialect);
void edited_project_edit(EditedProject *edited, size_t file, Span span, Text text);
void edited_project_open(EditedProject *edited, size_t file, const char *text);
// NULL if every file has the tree, words and diagnostics that a fresh project gives it. The caller frees it.
char *edited_project_difference(EditedProject *edited);
void edited_project_free(EditedProject *edited);

// A script has the texts of the three files, with a ~ between them. Where it has `first~second`, a file
// starts with the first text. Each such place is then edited to the second, back, and to the second again,
// with fewer questions between the edits in each round. Returns the first difference from a fresh project, as
// above.
char *edited_project_run_script(const char *script);
