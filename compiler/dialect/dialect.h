// dialect.h: the two kinds of LUX, "300K" and upstream's larger "current" one, and all the ways in which they
// differ. Code outside this folder asks a dialect's rules for a property, and never which dialect it is.
#pragma once

#include "base/text.h"

typedef enum {
    DIALECT_AUTO, // a request to recognise the dialect from the text; never the dialect of a parsed file
    DIALECT_300K,
    DIALECT_CURRENT,
    DIALECT_COUNT,

    // A text is recognised by signs, such as `INCLUDE "…"`, that only one dialect has.
    DIALECT_WITHOUT_SIGNS = DIALECT_300K,
    DIALECT_WITH_SIGNS = DIALECT_CURRENT,
} Dialect;

typedef struct {
    const char *name;    // as in lux.json
    const char *machine; // the one that its programs run on, as a source map names it

    // How text is cut into tokens.
    bool allows_shebang;            // a first line that starts with #! is a comment
    bool names_are_ascii;           // any other character ends a name
    bool names_hold_at_signs;       // as in LOCAL@
    bool numbers_wrap;              // one that does not fit in 32 bits is no error
    bool drops_stray_tokens;        // a character with no meaning, a spare `;`, an `@` inside a body
    bool unclosed_text_runs_to_end; // such a string or comment gets only a warning
    bool limits_token_lengths;      // of names, locals and strings

    // Which forms there are.
    const char *const *keywords; // NULL ends the list
    bool directives_need_capitals;
    bool allows_directives_in_bodies;
    bool recognises_forth_definitions; // `: name … ;` is read as meant, with one error
    bool last_semicolon_is_optional;
    bool has_locals;                // { a b }, GIRD and UNGIRD
    bool has_word_addresses;        // $name
    bool comments_mix_in_prose;     // its authors write `--` in sentences too, so an effect is harder to tell
    bool effects_have_alternatives; // ( k -- x | y ) says how many values there are

    // What names mean.
    bool joins_by_include;      // files are spliced into one program; else IMPORT loads each as a module
    bool first_definition_wins; // else a later one hides it from there on
    bool builtins_win;          // over a word of the same name
    bool dot_makes_global;      // @.name defines `name` outside the module in force

    // What code does.
    bool has_memory;                // so that a value may be an address
    bool strings_push_address;      // else they print at once
    bool calls_plain_addresses;     // CALL may be given a number on purpose
    bool combinators_need_literals; // their quotations must be written in the same body
    bool waits_by_recursion;        // a word that ends by calling itself is how a program waits for events
} DialectRules;

// DIALECT_AUTO has a name, and no other rules.
const DialectRules *dialect_rules(Dialect dialect);

static inline const char *dialect_name(Dialect dialect) {
    return dialect_rules(dialect)->name;
}

// Ignores case. Returns false for any name but "auto", "300k" and "current".
bool dialect_from_name(Text name, Dialect *dialect);
// The dialect that compiles for a machine. For a machine that runs no LUX, DIALECT_WITHOUT_SIGNS.
Dialect dialect_for_machine(const char *machine);
