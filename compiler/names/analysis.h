// analysis.h: one file with its names resolved, its effects inferred and its problems found.
// Invariant: reads trees only; never runs user code or opens a file. A Project makes and owns each Analysis.
#pragma once

#include "compiler/checker/effect.h"
#include "compiler/dialect/builtins.h"
#include "compiler/syntax/syntax.h"

typedef struct Analysis Analysis;

typedef struct Word {
    Analysis *file;
    const Definition *definition;
    Text name;       // qualified, in the spelling of its definition; empty if it has none yet
    Effect effect;   // what callers rely on: the declared effect if there is one, else `inferred`
    Effect inferred; // of the body
    uint32_t order;  // its place among all the definitions that share its dictionary
    uint32_t cycle;  // not 0 if it can reach itself; words that can reach each other have the same number
    bool used;       // by another word or by top-level code, in the same file or in its INCLUDE program
    // The checker's own.
    uint8_t progress;
    bool moves_frames; // a call may end with another frame of locals on top than it began with
    bool is_settled;   // checking it again would do nothing, unless a callee has changed
    bool has_changed;  // in the latest revision, as its callers see it
    uint32_t visit;
} Word;

// What one directive leads to. Only imports and includes lead anywhere.
typedef struct {
    Analysis *file;      // NULL if nothing was loaded: the module is this file's own, or cannot be found
    const char *problem; // why the file that was found cannot be used, or NULL
} Link;

struct Analysis {
    const char *path;
    const Syntax *syntax;
    uint64_t serial; // differs for each analysis that a project makes
    // Current dialect: the file whose program this one was analysed in, which may be itself. NULL in 300K.
    Analysis *root;
    Text outer_module; // current dialect: the module in force where it is included
    bool is_library;   // imported or included, so that its words may be used elsewhere

    Word *words;             // one for each of syntax->definitions
    Link *links;             // one for each of syntax->directives
    Diagnostics diagnostics; // all of them, those of syntax too, in order of position

    // The rest serves the functions below.
    uint32_t
        *bindings; // by token: 0, a built-in's index plus 1, or FIRST_WORD_BINDING plus an index in `targets`
    VEC(Word *) targets;
    struct Dictionary *dictionary;
    struct Scope *scope;
    bool has_early_ends; // the checker has seen a path leave a body before its end
    int64_t spare_work;
    uint8_t *quotation_progress;
    Arena arena;
};

enum { FIRST_WORD_BINDING = 256 };

// The word that a token calls, takes the address of, or defines. NULL if there is none.
const Word *analysis_word_at(const Analysis *analysis, uint32_t token);
// The built-in that a token calls, or NULL.
const Builtin *analysis_builtin_at(const Analysis *analysis, uint32_t token);

// Whether two words have one definition. A file that several programs include has an Analysis in each, so
// compare words from different files with this, not by address.
bool word_is_same(const Word *a, const Word *b);

// At most one is set.
typedef struct {
    const Word *word;
    const Builtin *builtin;
} Meaning;

// What `name` would call if it were written at `token`, which may be the number of tokens. Locals aside.
Meaning analysis_lookup(const Analysis *analysis, Text name, uint32_t token);
// The same for the name that `use` has at `use_token`, where it may follow a `$`.
Meaning analysis_lookup_use(const Analysis *analysis, uint32_t token, const Analysis *use,
                            uint32_t use_token);
// Makes the name at `token` stand for a word or built-in of the caller's choice. Nothing is checked again.
void analysis_bind(Analysis *analysis, uint32_t token, Meaning meaning);
// The module in force at a token; empty if there is none.
Text analysis_module_in_force(const Analysis *analysis, uint32_t token);

typedef struct {
    Text name;                    // with any alias expanded, in the spelling of its declaration if it has one
    const Analysis *file;         // the file that declares it or defines words in it; NULL if it is unknown
    const Directive *declaration; // its first MODULE there; NULL if only names such as @M::x make it
    const Analysis *alias_file;   // if the name was an alias: the IMPORT that binds it, and that one's file
    const Directive *alias;
} ModuleMeaning;

// What `name` means before a `::` at `token`. On a ROLE_MODULE_NAME or ROLE_IMPORT_NAME token it is no alias.
ModuleMeaning analysis_module(const Analysis *analysis, Text name, uint32_t token);
// The module that the part before `::` of a token's name stands for. Unlike analysis_module, this heeds that
// a word of exactly that name wins over an alias.
ModuleMeaning analysis_module_of_use(const Analysis *analysis, uint32_t token);

typedef VEC(const Word *) WordList;
typedef VEC(const Analysis *) AnalysisList;

// Adds every word that the file can name, one for each qualified name: its own, and those of its imported
// modules or of its INCLUDE program.
void analysis_visible_words(const Analysis *analysis, WordList *words);
// Those of them that are in `module`, which must not be an alias.
void analysis_module_words(const Analysis *analysis, Text module, WordList *words);
// Adds the file itself, then each file that it loads, directly or not, once.
void analysis_loaded_files(const Analysis *analysis, AnalysisList *files);

// The first in the list that has this path, or NULL.
const Analysis *analysis_list_find(const AnalysisList *files, const char *path);

// Whether an INCLUDE of its program failed, so that any name may be defined after all.
bool analysis_lacks_a_file(const Analysis *analysis);

static inline bool analysis_has_errors(const Analysis *analysis) {
    return analysis->diagnostics.counts[SEVERITY_ERROR] > 0;
}
