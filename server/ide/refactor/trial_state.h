// trial_state.h: what trial.c, which compares programs, shares with meanings.c, which compares their tokens.
#pragma once

#include "server/ide/refactor/trial.h"

// What code_unless_keeps_quotation says of a file, kept so that it is worked out only once.
typedef struct {
    const Analysis *file;
    const bool *tokens;
} UnlessTable;

typedef struct {
    Arena *arena;
    const Change *change;
    Project *original, *copy;
    NameTable opened;     // the paths, as they are now, of the files that the copy has been given
    PathList paths_after; // numbered as `opened`
    AnalysisList files;   // of the program being compared, as it is now
    VEC(UnlessTable) unless_tables;
} Trial;

static inline const char *trial_path_after(const Trial *trial, const char *path) {
    uint32_t number =
        trial->change->moves.count ? name_table_find(&trial->opened, text_of(path)) : NAME_ABSENT;
    return number < trial->paths_after.count ? trial->paths_after.items[number] : path;
}

// The file as the program being compared reads it. NULL if it is no part of that.
static inline const Analysis *trial_version(const Trial *trial, const Analysis *file) {
    return file->root ? analysis_list_find(&trial->files, file->path) : file;
}

// Each takes one file, as it is and as it would be, and gives a refusal or NULL.
// The tokens that no edit replaces.
const char *meanings_check_kept(Trial *trial, const Analysis *before, const Analysis *after);
// The code that edits copy into the file.
const char *meanings_check_copies(Trial *trial, const Analysis *before, const Analysis *after);
// The names and comments that edits take away.
const char *meanings_check_replaced(Trial *trial, const Analysis *before);
