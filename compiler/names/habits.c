#include "compiler/names/habits.h"

// Words that people bring from Forth, Factor and the other dialect.
static const struct {
    const char *name;
    const char *replacement; // one that does just the same, or NULL
    const char *advice;
    Dialect dialect; // DIALECT_AUTO for both
} HABITS[] = {
    {"over", "roll", "did you mean `roll`? It is what Forth calls `over`", DIALECT_300K},
    {"<>", "!=", "did you mean `!=`?", DIALECT_300K},
    {"!=", "<>", "did you mean `<>`?", DIALECT_CURRENT},
    {"==", "=", "did you mean `=`?", DIALECT_AUTO},
    {"%", "mod", "did you mean `mod`?", DIALECT_AUTO},
    {"&", "and", "did you mean `and`?", DIALECT_AUTO},
    {"&&", NULL, "did you mean `and`? It works on bits, so give it flags that are 0 or 1", DIALECT_AUTO},
    {"|", "or", "did you mean `or`? The while loop is `|:`", DIALECT_AUTO},
    {"||", "or", "did you mean `or`?", DIALECT_AUTO},
    {"^", "xor", "did you mean `xor`?", DIALECT_AUTO},
    {"<<", "lshift", "did you mean `lshift`?", DIALECT_AUTO},
    {"invert", "not", "did you mean `not`? It flips every bit", DIALECT_AUTO},
    {"execute", "call", "did you mean `call`?", DIALECT_AUTO},
    {"return", "exit", "did you mean `exit`?", DIALECT_AUTO},
    {"pop", "drop", "did you mean `drop`?", DIALECT_AUTO},
    {"print", ".", "did you mean `.`? It prints a number", DIALECT_AUTO},
    {"cr", "10 emit", "did you mean `10 emit`? It ends the line", DIALECT_AUTO},
    {"<=", "> 0 =", "did you mean `> 0 =`? Or `IMPORT LOGIC`, and write `LOGIC::<=`", DIALECT_300K},
    {">=", "< 0 =", "did you mean `< 0 =`? Or `IMPORT LOGIC`, and write `LOGIC::>=`", DIALECT_300K},
    {"if", NULL, "did you mean `?`? Write `flag [ … ] ?`, or `flag [ yes ] [ no ] ?:`", DIALECT_AUTO},
    {"else", NULL, "did you mean `?:`? Write `flag [ yes ] [ no ] ?:`", DIALECT_AUTO},
    {"then", NULL, "did you mean `?`? It comes after its quotation: `flag [ … ] ?`", DIALECT_AUTO},
    {"when", "?", "did you mean `?`? Write `flag [ … ] ?`", DIALECT_AUTO},
    {"unless", "!:", "did you mean `!:`? Write `flag [ … ] !:`", DIALECT_AUTO},
    {"begin", NULL, "did you mean `|:`? Write `[ test ] [ body ] |:`", DIALECT_AUTO},
    {"while", NULL, "did you mean `|:`? Write `[ test ] [ body ] |:`", DIALECT_AUTO},
    {"until", NULL, "did you mean `|:`? Write `[ test ] [ body ] |:`", DIALECT_AUTO},
    {"do", NULL, "did you mean `#:`? Write `[ body ] count #:`", DIALECT_AUTO},
    {"loop", NULL, "did you mean `#:`? Write `[ body ] count #:`", DIALECT_AUTO},
    {"times", NULL, "did you mean `#:`? Write `[ body ] count #:`", DIALECT_AUTO},
    {":", NULL, "did you mean `@`? A definition reads `@name body ;`", DIALECT_AUTO},
    {"recurse", NULL, "a word calls itself by its own name", DIALECT_AUTO},
    {"constant", NULL, "a constant is a word: `@name 42 ;`", DIALECT_AUTO},
    {"variable", NULL, "this dialect has no variables: keep the value on the stack", DIALECT_300K},
    {"variable", NULL, "a variable is a block: `RESERVE name 4 ;`", DIALECT_CURRENT},
    {"!", "STOREI", "did you mean `STOREI`? It is what Forth calls `!`", DIALECT_CURRENT},
    {"as", NULL, "`AS` belongs after an import: `IMPORT MODULE AS ALIAS`", DIALECT_AUTO},
    {"include", NULL,
     "did you mean `IMPORT`? `IMPORT SHAPES` loads shapes.lux. The current dialect has `INCLUDE \"path\"`, "
     "in capitals and with quotes",
     DIALECT_300K},
    {"version", NULL, "the current dialect has `VERSION 399000`, in capitals and with a number",
     DIALECT_300K},
    {"include", "INCLUDE", "did you mean `INCLUDE`? Directives are written in capitals", DIALECT_CURRENT},
    {"module", "MODULE", "did you mean `MODULE`? Directives are written in capitals", DIALECT_CURRENT},
    {"version", "VERSION", "did you mean `VERSION`? Directives are written in capitals", DIALECT_CURRENT},
    {"/*", NULL, "a comment is written `( … )`, or starts with `//`", DIALECT_AUTO},
    {"--", NULL, "a comment is written `( … )`, or starts with `//`", DIALECT_AUTO},
    {"import", "IMPORT", "did you mean `IMPORT`? Directives are written in capitals", DIALECT_CURRENT},
};

// The words of compiler/std, between spaces. A test holds this to those files.
static const struct {
    const char *module, *words;
} LIBRARY[] = {
    {"LOGIC", " true false zero? nonzero? positive? negative? both? either? <= >= between? compare select "},
    {"MATH", " abs sign min max clamp even? odd? square gcd lcm pow isqrt rshift "},
    {"OUTPUT", " newline space repeat spaces line width padded digit hex binary "},
    {"STACK", " over nip tuck -rot flip dup2 drop2 "},
};

bool suggest_from_habit(Analysis *analysis, Diagnostic *error, Text name) {
    for (size_t i = 0; i < COUNT_OF(HABITS); i++) {
        if (!text_is_fold(name, HABITS[i].name) ||
            (HABITS[i].dialect && HABITS[i].dialect != analysis->syntax->dialect))
            continue;
        diag_help(&analysis->diagnostics, error, "%s", HABITS[i].advice);
        if (HABITS[i].replacement)
            diag_fix(&analysis->diagnostics, error, error->span, text_of(HABITS[i].replacement),
                     "Change to `%s`", HABITS[i].replacement);
        return true;
    }
    return false;
}

bool suggest_from_library(Analysis *analysis, Diagnostic *error, Text name) {
    char spaced[16] = " ";
    if (analysis->syntax->dialect != DIALECT_300K || name.length + 3 > sizeof spaced) return false;
    for (size_t i = 0; i < name.length; i++) spaced[i + 1] = ascii_lower(name.data[i]);
    spaced[name.length + 1] = ' ';
    for (size_t i = 0; i < COUNT_OF(LIBRARY); i++) {
        if (!strstr(LIBRARY[i].words, spaced)) continue;
        diag_help(&analysis->diagnostics, error, "did you mean `%s::%.*s`? It comes with `IMPORT %s`",
                  LIBRARY[i].module, (int)name.length, spaced + 1, LIBRARY[i].module);
        return true;
    }
    return false;
}

const char *library_module_near(Text name) {
    for (size_t i = 0; i < COUNT_OF(LIBRARY); i++)
        if (text_edit_distance(name, text_of(LIBRARY[i].module), 1) == 1) return LIBRARY[i].module;
    return NULL;
}
