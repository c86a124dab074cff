// imports.h: how a file can name a word, and the IMPORT or INCLUDE that it needs first, if any.
#pragma once

#include "compiler/project/project.h"
#include "server/ide/refactor/change.h"

// A word that the file cannot name yet.
typedef struct {
    const char *path;
    const Syntax *syntax;
    uint32_t definition;
    Text module, word;
    const char *directive; // "IMPORT GEO" or "INCLUDE \"lib/geo.lux\""
} Importable;

typedef VEC(Importable) ImportableList;

// The ways to write the name of a word that is in sight: bare, through an alias, or in full.
// Gives the shortest that calls it at `token`, in `arena`, or NULL if none does.
const char *imports_spelling(Arena *arena, const Analysis *file, const Word *word, uint32_t token);

// A file's name without its extension, which in 300K is how an IMPORT finds it.
Text imports_file_stem(const char *path);
// Whether an IMPORT has that name as its module or alias.
bool imports_names_module(const Syntax *syntax, Text module);

// Adds each module that one more IMPORT would find, or each library that could be included. These entries
// name no word yet.
void imports_find_sources(Arena *arena, Project *project, const Analysis *file, ImportableList *sources);
// Adds up to `most_exact` of their words that are called `name`, and `most_longer` whose names start with it.
void imports_find_words(const ImportableList *sources, NameParts name, uint32_t most_exact,
                        uint32_t most_longer, ImportableList *found);
// "GEO::area"
const char *importable_name(Arena *arena, const Importable *importable);
// NULL if its file can no longer be read.
const Word *importable_word(Project *project, const Importable *importable);

// Where the directive that is needed at `use_offset` goes, among those that the file has, and on its own
// line. The edit starts at `use_offset` only if no line comes before that.
Edit imports_insertion(Arena *arena, const Analysis *file, const Importable *source, uint32_t use_offset);
