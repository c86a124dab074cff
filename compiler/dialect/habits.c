#include "compiler/dialect/habits.h"

#include "base/memory.h"

static const Habit HABITS[] = {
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

const Habit *habit_find(Dialect dialect, Text name) {
    for (const Habit *habit = HABITS; habit < HABITS + COUNT_OF(HABITS); habit++)
        if ((!habit->dialect || habit->dialect == dialect) && text_is_fold(name, habit->name)) return habit;
    return NULL;
}

const char *bundled_module_with(Dialect dialect, Text name, Text *spelling) {
    char spaced[16] = " ";
    if (dialect != DIALECT_300K || name.length + 3 > sizeof spaced) return NULL;
    for (size_t i = 0; i < name.length; i++) spaced[i + 1] = ascii_lower(name.data[i]);
    spaced[name.length + 1] = ' ';
    for (size_t i = 0; i < COUNT_OF(LIBRARY); i++) {
        const char *found = strstr(LIBRARY[i].words, spaced);
        if (!found) continue;
        *spelling = (Text){found + 1, name.length};
        return LIBRARY[i].module;
    }
    return NULL;
}

const char *bundled_module_near(Text name) {
    for (size_t i = 0; i < COUNT_OF(LIBRARY); i++)
        if (text_edit_distance(name, text_of(LIBRARY[i].module), 1) == 1) return LIBRARY[i].module;
    return NULL;
}
