// analysis.h: one file with its names resolved, its effects inferred and its problems found.
// Invariant: reads trees only; never runs user code or opens a file. A Project makes and owns each Analysis.
#pragma once

#include "compiler/dialect/builtins.h"
#include "compiler/names/effect.h"
#include "compiler/syntax/syntax.h"

typedef struct Analysis Analysis;

typedef enum { WORD_UP_TO_DATE, WORD_QUEUED, WORD_BEING_CHECKED, WORD_CHECKED } WordProgress;

// A definition, and what is known about it. An edit may move it; its id stays.
typedef struct Word {
    Analysis *file;
    const Definition *definition;
    Text name;       // qualified, in the spelling of its definition; empty if it has none yet
    Effect effect;   // what callers rely on: the declared effect if there is one, else `inferred`
    Effect inferred; // of the body
    // What more the checker knows of it, or NULL; see varying.h, kinds/notes.h and kept_reports.h in
    // checker/.
    const struct VaryingEffect *varying;
    const struct KindNotes *kind_notes;
    const struct KeptReports *kept_reports;
    uint32_t cycle; // not 0 if it can reach itself; words that can reach each other have the same number

    // Its place in its dictionary; see dictionary.h.
    uint32_t id, name_number;
    uint32_t stretch;          // the part of the program, from one INCLUDE to the next, that it stands in
    uint32_t uses, own_uses;   // the tokens that are bound to it, and those of them in its own body
    bool names_its_module : 1; // its definition does, as in @M::x
    bool rests_on_imports : 1; // a change to an imported module may give a name in it another meaning
    bool moves_frames : 1;     // a call may end with another frame of locals on top than it began with
    bool moves_loop_stack : 1;
    bool runs_callbacks : 1;      // it or a callee calls code that it fetches or is given
    bool asks_for_quotations : 1; // its stack comment gives the effect of a parameter
    bool tells_its_outcome : 1;   // its body varies, and leaves a flag that says how
    bool contradicts_comment : 1;
    bool has_reported_leak : 1; // in a loop, which `effect` leaves out
    bool has_reported_name : 1; // so that it is not also called unused

    // What the next update has to do with it; see queue.h.
    bool needs_names : 1;       // to be resolved
    bool needs_check : 1;       // of its effect and its lints, even if no callee has changed
    bool may_change : 1;        // for its callers, which have to be queued too
    bool is_unsettled : 1;      // it needs both in every update
    bool has_lints : 1;         // so it needs those in every update
    bool has_wrong_kinds : 1;   // so its suspicions are judged in every update
    uint8_t progress;           // WordProgress
    uint32_t changed_in_update; // the last one that gave its callers something new to rely on
    uint32_t visit;             // its number in the checker's search for cycles
} Word;

// Whether another word or top-level code uses it, in the same file or in its INCLUDE program.
static inline bool word_is_used(const Word *word) {
    return word->uses > word->own_uses;
}

// What one directive leads to. Only imports and includes lead anywhere.
typedef struct {
    Analysis *file;      // NULL if nothing was loaded: the module is this file's own, or cannot be found
    const char *problem; // why the file that was found cannot be used, or NULL
} Link;

// A name that leads into another dictionary, or through an IMPORT; see bindings.h.
typedef struct {
    const struct Dictionary *dictionary; // NULL if the name means nothing
    uint32_t *import_uses;
    uint32_t id;
} FarBinding;

typedef VEC(uint64_t) RunningTotals;

struct Analysis {
    const char *path;
    const Syntax *syntax;
    struct File *owner; // the project's record of the file, for its own use
    uint64_t serial;    // differs for each analysis that a project makes, and after each update
    // The file whose program this one was included in, which may be itself. NULL if the dialect has no
    // INCLUDE.
    Analysis *root;
    Text outer_module; // the module in force where it is included
    bool is_library;   // imported or included, so that its words may be used elsewhere

    VEC(Word) words;         // one for each of syntax->definitions
    Link *links;             // one for each of syntax->directives
    Diagnostics diagnostics; // all of them, those of syntax too, in order of position

    // The rest is for the files of this folder and for the checker.
    struct Dictionary *dictionary;
    struct Scope *scope;
    const Builtin *builtins;
    IndexList sketches; // by word; see name_sketch
    IndexList bindings; // by token
    VEC(FarBinding) far_bindings;
    const struct KindNotes *top_level_notes;
    RunningTotals reserved_totals; // by definition; see reserved_bytes_before
    Arena arena;

    // For updates; see queue.h.
    IndexList queue; // ids of words, some of which may have been deleted
    uint32_t last_update;
    bool is_outdated, imports_have_changed;
    bool has_moved_words; // or quotations, since the last update
    bool needs_all_words; // it is new, or has met a limit, so that the order of the work counts
    bool spare_work_ran_low;
    int32_t spare_work;          // that bodies may draw on, in the update that is running
    uint8_t *quotation_progress; // by quotation, in that update
    size_t byte_limit;           // see analysis_holds_too_much_garbage
};

typedef VEC(Analysis *) AnalysisBatch;
typedef VEC(Word *) WordQueue;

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
// Makes the name at `token` stand for a word or built-in of the caller's choice, until the next update.
// Nothing is checked again.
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
// The same, but it may leave out any whose name, without its module, is more than `most_changes` from `name`.
void analysis_words_near(const Analysis *analysis, Text name, uint32_t most_changes, WordList *words);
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
