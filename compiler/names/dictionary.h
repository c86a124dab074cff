// dictionary.h: the words and modules that a file can name, by qualified name.
// A 300K file has a dictionary of its own. In the current dialect one serves a whole program, and its root
// owns it.
#pragma once

#include "compiler/names/passes.h"

typedef struct {
    const Analysis *file;
    const Directive *directive;
} Place;

typedef VEC(Place) PlaceList;

typedef struct Dictionary {
    VEC(Word *) words; // in order of definition
    NameTable names;
    // The definitions of name n are grouped[starts[n]] up to grouped[starts[n + 1]], in order.
    uint32_t *starts;
    Word **grouped;

    NameTable modules;
    VEC(Place) module_places; // the first MODULE of each, or the file of a word such as @M::x
    NameTable aliases;
    VEC(PlaceList) alias_places; // for each, its first IMPORT of each module, in order
    Text last_module;            // in force at the end of the program
    bool has_global_words;
    bool lacks_a_file; // an INCLUDE failed, so any name may be defined after all
} Dictionary;

// What one file's directives put in force, and where.
typedef struct Scope {
    IndexList modules; // its MODULE directives
    NameTable imports;
    IndexList import_directives; // the first of each
    NameTable aliases;
    VEC(IndexList) alias_directives; // all that bind each
    // Filled in as names are resolved.
    NameTable modules_named; // directly, before a `::`
    bool *alias_used;        // by directive
} Scope;

// Makes the dictionary of `root` and, in the current dialect, of all that it includes.
void dictionary_build(Analysis *root);
void dictionary_free(Dictionary *dictionary);
void scope_free(Scope *scope);

// Where a name is looked up from.
typedef struct {
    uint32_t token;
    Text module;
    uint32_t definitions_so_far; // those whose order is below this
    bool in_body;
    bool is_address; // after a $
} Viewpoint;

typedef struct {
    Word *word;
    const Builtin *builtin;
    Place alias;  // if one was expanded, or would have been
    bool settled; // the answer holds from here on, until the next directive
} Lookup;

Lookup dictionary_lookup(const Analysis *analysis, Text name, Viewpoint from);
// The one of that exact name which the end of the program sees, or NULL.
Word *dictionary_final(const Analysis *analysis, Text name);
// The file that an IMPORT of `module` loaded, or NULL.
const Link *dictionary_import(const Analysis *analysis, Text module);
