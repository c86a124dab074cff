// dictionary.h: the words and modules that a file can name, by qualified name.
// A module has a dictionary of its own. Files that are joined by INCLUDE share one, which their root owns.
// Invariant: the directives of its files never change. An edit to one makes a new dictionary.
#pragma once

#include "compiler/names/analysis.h"
#include "compiler/names/mentions.h"

typedef struct {
    const Analysis *file;
    const Directive *directive;
} DirectivePlace;

typedef VEC(DirectivePlace) DirectivePlaces;

// The definitions of one name. Most names have one, and so need no list.
typedef struct {
    uint32_t only; // its id; NO_INDEX if there is none, or if there is a list
    uint32_t list; // an index in Dictionary.namesake_lists, or NO_INDEX
} Namesakes;

typedef struct Dictionary {
    VEC(Word *) words; // by id; NULL once it has been deleted, for an id is never given twice
    NameTable names;
    VEC(Namesakes) namesakes; // numbered as `names`
    VEC(IndexList) namesake_lists;
    // The program is its files cut at each INCLUDE into stretches. This is the file of each, in order.
    VEC(Analysis *) stretches;
    Mentions mentions;      // empty until the first edit
    uint32_t mention_limit; // see analysis_holds_too_much_garbage

    // For the checker; see checker/kinds/facts.h. The cells are by CellId, and live in `cell_arena`.
    VEC(struct CellFacts *) cells;
    Arena cell_arena;
    VEC(const struct KindNotes *) notes_of_deleted_words;

    NameTable modules;
    DirectivePlaces module_places; // the first MODULE of each, or the file of a word such as @M::x
    NameTable aliases;
    VEC(DirectivePlaces) alias_places; // for each, its first IMPORT of each module, in order
    Text last_module;                  // in force at the end of the program
    bool lacks_a_file;                 // an INCLUDE failed, so any name may be defined after all
    uint64_t reserved_at_most;         // see check_program_limits
    uint32_t repeated_inclusions; // how often a file is spliced in again, and so reserves its blocks again
} Dictionary;

// What one file's directives put in force, and where.
typedef struct Scope {
    IndexList modules;   // its MODULE directives
    IndexList stretches; // the one that is reached after each number of directives, from none to all
    NameTable imports;
    IndexList import_directives; // the first of each
    NameTable aliases;
    VEC(IndexList) alias_directives; // all that bind each
    // By directive: how many names go through its alias, and how many name its module. The latter are all
    // counted at the module's first IMPORT.
    uint32_t *alias_uses, *module_uses;
} Scope;

// Makes the dictionary of `root` and of all that it includes, and gives each of those files its scope.
void dictionary_build(Analysis *root);
void dictionary_free(Dictionary *dictionary);
void scope_free(Scope *scope);

// The last of `directives` that stands before `token`, or NULL.
const Directive *scope_directive_above(const Syntax *syntax, const IndexList *directives, uint32_t token);
// A word for one of the file's definitions, which is in no dictionary yet.
Word word_new(Analysis *file, const Definition *definition);
bool word_has_same_name(const Word *a, const Word *b);
// `word` is at its place in its file. This gives it an id.
void dictionary_add(Word *word);
void dictionary_remove(const Word *word);

// The ids of the words of one qualified name, in the program's order.
typedef struct {
    const Dictionary *dictionary;
    const uint32_t *ids;
    uint32_t count;
} Candidates;

Candidates dictionary_candidates(const Dictionary *dictionary, Text name);
Candidates dictionary_namesakes(const Word *word);

static inline Word *candidate_at(Candidates candidates, uint32_t index) {
    return candidates.dictionary->words.items[candidates.ids[index]];
}

// The one that the end of the program sees, or NULL.
static inline Word *candidate_that_wins(Candidates candidates) {
    if (!candidates.count) return NULL;
    Word *first = candidate_at(candidates, 0);
    return first->file->syntax->rules->first_definition_wins ? first
                                                             : candidate_at(candidates, candidates.count - 1);
}

// For two words of one dictionary.
static inline bool word_comes_after(const Word *word, const Word *other) {
    return word->stretch == other->stretch ? word > other : word->stretch > other->stretch;
}

// A name's length, above one bit for each of its characters; some share a bit. Two sketches show at little
// cost that most names are no misspelling of each other. Never 0.
enum { SKETCH_CHARACTER_BITS = 24 };
uint32_t name_sketch(Text name);

// The link of the first IMPORT of `module`, or NULL.
const Link *dictionary_import(const Analysis *analysis, Text module);
