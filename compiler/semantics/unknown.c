#include "compiler/semantics/unknown.h"

// Spellings tried for one file. Past this, in a large file with many errors, the rest get no suggestion.
enum { MAX_COMPARISONS = 200000 };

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
    {"as", NULL, "`AS` belongs after an import: `IMPORT MODULE AS ALIAS`", DIALECT_AUTO},
    {"include", NULL, "did you mean `IMPORT`? `IMPORT SHAPES` loads shapes.lux", DIALECT_300K},
    {"include", "INCLUDE", "did you mean `INCLUDE`? Directives are written in capitals", DIALECT_CURRENT},
    {"module", "MODULE", "did you mean `MODULE`? Directives are written in capitals", DIALECT_CURRENT},
    {"import", "IMPORT", "did you mean `IMPORT`? Directives are written in capitals", DIALECT_CURRENT},
};

// The closest spelling so far.
typedef struct {
    Text wanted, best;
    unsigned most; // edits that a better one may be away
} Nearest;

static Nearest nearest_to(Text wanted) {
    return (Nearest){.wanted = wanted, .most = wanted.length <= 2 ? 0 : wanted.length <= 5 ? 1 : 2};
}

static void consider(Suggester *suggester, Nearest *nearest, Text name) {
    if (!nearest->most || suggester->comparisons++ >= MAX_COMPARISONS) return;
    unsigned distance = text_edit_distance(nearest->wanted, name, nearest->most);
    if (!distance || distance > nearest->most) return;
    nearest->best = name;
    nearest->most = distance - 1;
}

static void suggest(Diagnostics *all, Diagnostic *error, Span span, Text replacement) {
    const char *quoted = diag_quote(all, replacement);
    diag_help(all, error, "did you mean `%s`?", quoted);
    diag_fix(all, error, span, replacement, "Change to `%s`", quoted);
}

static const WordList *visible_words(Suggester *suggester) {
    static const WordList NONE = {0};
    if (suggester->comparisons >= MAX_COMPARISONS) return &NONE;
    if (!suggester->visible.count) analysis_visible_words(suggester->analysis, &suggester->visible);
    suggester->comparisons += suggester->visible.count / 4; // for going through them
    return &suggester->visible;
}

static bool suggest_from_habit(Analysis *analysis, Diagnostic *error, Text name) {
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

static void suggest_for_bare_name(Suggester *suggester, Diagnostic *error, Text name, Viewpoint from) {
    Analysis *analysis = suggester->analysis;
    Diagnostics *all = &analysis->diagnostics;
    Nearest nearest = nearest_to(name);
    VEC_EACH (word, visible_words(suggester)) {
        NameParts parts = name_split((*word)->name);
        if (parts.qualified && text_equal_fold(parts.word, name)) {
            diag_help(all, error, "did you mean `%s`? Outside its module, a word needs its full name",
                      diag_quote(all, (*word)->name));
            return;
        }
        if (!parts.qualified || text_equal_fold(parts.module, from.module))
            consider(suggester, &nearest, parts.word);
    }
    if (suggest_from_habit(analysis, error, name)) return;
    BuiltinList builtins = builtins_of(analysis->syntax->dialect);
    for (uint32_t i = 0; i < builtins.count && !from.is_address; i++)
        consider(suggester, &nearest, text_of(builtins.items[i].name));

    const Token *token = syntax_token(analysis->syntax, from.token);
    if (nearest.best.length)
        suggest(all, error, error->span, nearest.best);
    else if (from.token && token[-1].kind == TOKEN_NUMBER && token[-1].end == token->start)
        diag_help(all, error,
                  name.data[0] == '.'
                      ? "numbers are whole: LUX has no fractions"
                      : "a number ends at its last digit, and this is read as the word after it");
    else if (from.is_address && builtin_find(DIALECT_CURRENT, name))
        diag_help(all, error, "a built-in has no address: write `[ %s ]`", diag_quote(all, name));
}

static void suggest_module(Suggester *suggester, Diagnostic *error, Text name) {
    Analysis *analysis = suggester->analysis;
    const NameTable *tables[] = {&analysis->dictionary->aliases, &analysis->dictionary->modules,
                                 &analysis->scope->imports};
    Nearest nearest = nearest_to(name);
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (uint32_t n = 0; n < tables[i]->entries.count && suggester->comparisons < MAX_COMPARISONS; n++)
            consider(suggester, &nearest, name_table_text(tables[i], n));
    if (nearest.best.length) suggest(&analysis->diagnostics, error, error->span, nearest.best);
}

static void report_unknown_module(Suggester *suggester, Span span, ModuleMeaning module) {
    Analysis *analysis = suggester->analysis;
    Diagnostics *all = &analysis->diagnostics;
    const char *name = diag_quote(all, module.name);
    Diagnostic *error = diag_add(all, DIAG_UNKNOWN_MODULE, span, "unknown module `%s`", name);
    if (analysis->syntax->dialect == DIALECT_CURRENT) {
        diag_help(all, error, "no file of this program declares it: is an `INCLUDE` missing?");
    } else if (dictionary_import(analysis, module.name)) {
        diag_help(all, error, "it is imported, but could not be loaded");
        return;
    } else {
        diag_help(all, error, "if it is in another file, add `IMPORT %s`", name);
    }
    if (!module.alias) suggest_module(suggester, error, module.name);
}

static void report_qualified(Suggester *suggester, Span span, NameParts parts, Viewpoint from) {
    Analysis *analysis = suggester->analysis;
    Diagnostics *all = &analysis->diagnostics;
    ModuleMeaning module = analysis_module(analysis, parts.module, from.token);
    if (!module.file) {
        report_unknown_module(suggester, (Span){span.start, span.start + (uint32_t)parts.module.length},
                              module);
        return;
    }
    if (!parts.word.length) {
        diag_add(all, DIAG_UNKNOWN_WORD, span, "a word of module `%s` must follow the `::`",
                 diag_quote(all, module.name));
        return;
    }
    Diagnostic *error = diag_add(all, DIAG_UNKNOWN_WORD, span, "module `%s` has no word `%s`",
                                 diag_quote(all, module.name), diag_quote(all, parts.word));
    Nearest nearest = nearest_to(parts.word);
    VEC_EACH (word, visible_words(suggester)) {
        NameParts other = name_split((*word)->name);
        if (text_equal_fold(other.module, module.name)) consider(suggester, &nearest, other.word);
    }
    if (nearest.best.length)
        suggest(
            all, error, span,
            text_of(arena_printf(&all->arena, "%.*s::%.*s", TEXT_ARG(parts.module), TEXT_ARG(nearest.best))));
}

void report_unknown_name(Suggester *suggester, Viewpoint from) {
    Analysis *analysis = suggester->analysis;
    Diagnostics *all = &analysis->diagnostics;
    if (analysis->dictionary->lacks_a_file) return; // the cause has been reported
    Span span = token_span(syntax_token(analysis->syntax, from.token));
    Text name = syntax_token_text(analysis->syntax, from.token);
    NameParts parts = name_split(name);
    if (!diag_has_room(all, SEVERITY_ERROR))
        diag_add(all, DIAG_UNKNOWN_WORD, span, "unknown word");
    else if (parts.module.length)
        report_qualified(suggester, span, parts, from);
    else
        suggest_for_bare_name(
            suggester, diag_add(all, DIAG_UNKNOWN_WORD, span, "unknown word `%s`", diag_quote(all, name)),
            name, from);
}

void report_broken_link(Suggester *suggester, uint32_t index) {
    Analysis *analysis = suggester->analysis;
    Diagnostics *all = &analysis->diagnostics;
    const Directive *directive = &analysis->syntax->directives.items[index];
    const char *problem = analysis->links[index].problem;
    Span span = token_span(syntax_token(analysis->syntax, directive->operand_token));
    if (directive->kind == DIRECTIVE_INCLUDE) {
        Diagnostic *error =
            diag_add(all, DIAG_MISSING_INCLUDE, span, "cannot include `%s`: %s",
                     diag_quote(all, directive->operand), problem ? problem : "there is no such file");
        if (!problem)
            diag_help(all, error, "a path starts at the workspace's root, or at any folder above this file");
    }
    if (directive->kind != DIRECTIVE_IMPORT || analysis->dictionary->lacks_a_file) return;
    if (!problem && name_table_find(&analysis->dictionary->modules, directive->operand) != NAME_ABSENT)
        return;
    // There an IMPORT loads nothing and is not checked.
    if (analysis->syntax->dialect == DIALECT_CURRENT) return;

    char *name = (char *)diag_quote(all, directive->operand);
    Diagnostic *warning =
        diag_add_as(all, SEVERITY_WARNING, DIAG_UNKNOWN_MODULE, span, "cannot %s module `%s`%s%s",
                    problem ? "load" : "find", name, problem ? ": " : "", problem ? problem : "");
    if (problem) return;
    for (char *c = name; *c; c++) *c = ascii_lower(*c);
    diag_help(all, warning, "no `%s.lux` is beside this file, on the search path or in the bundled library",
              name);
    suggest_module(suggester, warning, directive->operand);
}
