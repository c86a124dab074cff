#include "compiler/names/unknown.h"

#include "base/utf8.h"
#include "compiler/dialect/habits.h"

// How far back from a name the locals of its definition are looked for.
enum { TOKENS_SEARCHED = 500 };

// Spellings tried for one file. Past this, in a large file with many errors, the rest get no suggestion.
enum { MAX_COMPARISONS = 200000 };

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

// The caller frees the list.
static WordList words_near(Suggester *suggester, Text name) {
    enum { WORDS_SKIPPED_PER_COMPARISON = 64 };
    WordList words = {0};
    if (suggester->comparisons >= MAX_COMPARISONS) return words;
    const Analysis *analysis = suggester->analysis;
    analysis_words_near(analysis, name, nearest_to(name).most, &words);
    suggester->comparisons += words.count / 4 + analysis->words.count / WORDS_SKIPPED_PER_COMPARISON;
    return words;
}

static bool suggest_from_habit(Analysis *analysis, Diagnostic *error, Text name) {
    const Habit *habit = habit_find(analysis->syntax->dialect, name);
    if (!habit) return false;
    diag_help(&analysis->diagnostics, error, "%s", habit->advice);
    if (habit->replacement)
        diag_fix(&analysis->diagnostics, error, error->span, text_of(habit->replacement), "Change to `%s`",
                 habit->replacement);
    return true;
}

static bool suggest_bundled_word(Analysis *analysis, Diagnostic *error, Text name) {
    Text spelling;
    const char *module = bundled_module_with(analysis->syntax->dialect, name, &spelling);
    if (module)
        diag_help(&analysis->diagnostics, error, "did you mean `%s::%.*s`? It comes with `IMPORT %s`", module,
                  TEXT_ARG(spelling), module);
    return module != NULL;
}

static bool is_known(const Analysis *analysis, Text name, Viewpoint from) {
    Lookup found = dictionary_lookup(analysis, name, from);
    return found.word || found.builtin;
}

// `MATH:abs` and `MATH.abs` for `MATH::abs`, `dup*` for `dup *`, and a typeset minus for `-`.
static const char *mend_punctuation(Analysis *analysis, Text name, Viewpoint from) {
    enum { LONGEST_TRIED = 40 };
    Arena *arena = &analysis->diagnostics.arena;
    bool has_dash = text_starts_with(name, "–") || text_starts_with(name, "—") || text_starts_with(name, "−");
    if (has_dash && (name.length == 3 || ascii_is_digit(name.data[3])))
        return arena_printf(arena, "-%.*s", (int)name.length - 3, name.data + 3);
    for (size_t at = 1; at < name.length && name.length <= LONGEST_TRIED; at++) {
        Text left = {name.data, at}, right = {name.data + at, name.length - at};
        if (strchr(":.", name.data[at]) && right.length > 1) {
            const char *qualified =
                arena_printf(arena, "%.*s::%.*s", TEXT_ARG(left), (int)right.length - 1, right.data + 1);
            if (is_known(analysis, text_of(qualified), from)) return qualified;
        }
        if (lexer_is_operator(right) && is_known(analysis, left, from))
            return arena_printf(arena, "%.*s %.*s", TEXT_ARG(left), TEXT_ARG(right));
    }
    return NULL;
}

// Whether it is a local of the same definition that is out of scope or wrongly spelt, which is then
// explained.
static bool explain_local(Analysis *analysis, Diagnostic *error, Text name, Viewpoint from) {
    const Syntax *syntax = analysis->syntax;
    Text stem = {name.data, name.length - (name.length > 1 && strchr("@!", name.data[name.length - 1]))};
    for (uint32_t i = from.token; i-- > 0 && from.token - i < TOKENS_SEARCHED;) {
        Token token = syntax_token(syntax, i);
        if (token.role == ROLE_DEFINITION) break;
        if (token.role != ROLE_LOCAL_NAME || !text_equal_fold(syntax_token_text(syntax, i), stem)) continue;
        const char *local = diag_quote(&analysis->diagnostics, stem);
        if (stem.length > MAX_LOCAL_NAME_BYTES) return true; // the cutting of its name has been reported
        diag_help(&analysis->diagnostics, error,
                  token.value <= from.token
                      ? "the local `%s` can be named only from its frame's start to its `UNGIRD` or `]`"
                  : from.is_address ? "the local `%s` has no address"
                                    : "a local is read by its name alone: `%s`",
                  local);
        return true;
    }
    return false;
}

static void consider_locals(Suggester *suggester, Nearest *nearest, Viewpoint from) {
    const Syntax *syntax = suggester->analysis->syntax;
    bool is_write = text_ends_with(nearest->wanted, "!");
    for (uint32_t i = from.token; i-- > 0 && from.token - i < TOKENS_SEARCHED;) {
        Token token = syntax_token(syntax, i);
        if (token.role == ROLE_DEFINITION) break;
        if (token.role != ROLE_LOCAL_NAME || token.value <= from.token) continue;
        Text local = syntax_token_text(syntax, i);
        if (is_write)
            local = text_of(arena_printf(&suggester->analysis->diagnostics.arena, "%.*s!", TEXT_ARG(local)));
        consider(suggester, nearest, local);
    }
}

// Returns a word that has just this name in another module, if it meets one.
static const Word *consider_words(Suggester *suggester, Nearest *nearest, Text module_in_force) {
    WordList words = words_near(suggester, nearest->wanted);
    const Word *elsewhere = NULL;
    for (uint32_t i = 0; i < words.count && !elsewhere; i++) {
        NameParts parts = name_split(words.items[i]->name);
        if (parts.qualified && text_equal_fold(parts.word, nearest->wanted))
            elsewhere = words.items[i];
        else if (!parts.qualified || text_equal_fold(parts.module, module_in_force))
            consider(suggester, nearest, parts.word);
    }
    vec_free(&words);
    return elsewhere;
}

static void suggest_for_bare_name(Suggester *suggester, Diagnostic *error, Text name, Viewpoint from) {
    Analysis *analysis = suggester->analysis;
    Diagnostics *all = &analysis->diagnostics;
    Nearest nearest = nearest_to(name);
    if (!from.is_address) consider_locals(suggester, &nearest, from);
    const Word *elsewhere = consider_words(suggester, &nearest, from.module);
    if (elsewhere) {
        diag_help(all, error, "did you mean `%s`? Outside its module, a word needs its full name",
                  diag_quote(all, elsewhere->name));
        return;
    }
    if (explain_local(analysis, error, name, from) || suggest_from_habit(analysis, error, name) ||
        (!nearest.best.length && suggest_bundled_word(analysis, error, name)))
        return;
    const char *mended = mend_punctuation(analysis, name, from);
    if (mended) nearest = (Nearest){.best = text_of(mended)};
    BuiltinList builtins = builtins_of(analysis->syntax->dialect);
    for (uint32_t i = 0; i < builtins.count && !from.is_address; i++)
        consider(suggester, &nearest, text_of(builtins.items[i].name));

    Token before = syntax_token_before(analysis->syntax, from.token);
    if (nearest.best.length)
        suggest(all, error, error->span, nearest.best);
    else if (before.kind == TOKEN_NUMBER && before.end == error->span.start)
        diag_help(all, error,
                  name.data[0] == '.'
                      ? "numbers are whole: LUX has no fractions"
                      : "a number ends at its last digit, and this is read as the word after it");
    else if (from.is_address && builtin_find(analysis->syntax->dialect, name))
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
    // Only an IMPORT can lead to a bundled module, so only its warning offers one.
    const char *bundled = error->severity == SEVERITY_WARNING ? bundled_module_near(name) : NULL;
    if (bundled && !nearest.best.length) nearest.best = text_of(bundled);
    if (nearest.best.length) suggest(&analysis->diagnostics, error, error->span, nearest.best);
}

static void report_unknown_module(Suggester *suggester, Span span, ModuleMeaning module) {
    Analysis *analysis = suggester->analysis;
    Diagnostics *all = &analysis->diagnostics;
    const char *name = diag_quote(all, module.name);
    Diagnostic *error = diag_add(all, DIAG_UNKNOWN_MODULE, span, "unknown module `%s`", name);
    if (analysis->syntax->rules->joins_by_include) {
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
    WordList words = words_near(suggester, parts.word);
    VEC_EACH (word, &words) {
        NameParts other = name_split((*word)->name);
        if (text_equal_fold(other.module, module.name)) consider(suggester, &nearest, other.word);
    }
    vec_free(&words);
    if (nearest.best.length)
        suggest(
            all, error, span,
            text_of(arena_printf(&all->arena, "%.*s::%.*s", TEXT_ARG(parts.module), TEXT_ARG(nearest.best))));
}

// Soft hyphens, zero-width spaces and joiners, marks of direction, and a byte-order mark inside the text.
static bool is_invisible(uint32_t c) {
    return c == 0xAD || (c >= 0x200B && c <= 0x200F) || (c >= 0x202A && c <= 0x202E) ||
           (c >= 0x2060 && c <= 0x2069) || c == BYTE_ORDER_MARK;
}

static bool report_invisible_character(Diagnostics *all, Text name, Span span) {
    for (uint32_t at = 0, c; at < name.length;) {
        uint32_t end = at + (uint32_t)utf8_decode(name, at, &c);
        if (is_invisible(c)) {
            Diagnostic *error = diag_add(all, DIAG_UNKNOWN_WORD, span,
                                         "unknown word `%s`: it holds the invisible character U+%04X",
                                         diag_quote(all, name), c);
            diag_help(all, error, "remove that character");
            diag_fix(all, error, (Span){span.start + at, span.start + end}, text_of(""), "Remove U+%04X", c);
            return true;
        }
        at = end;
    }
    return false;
}

void report_unknown_name(Suggester *suggester, Viewpoint from) {
    Analysis *analysis = suggester->analysis;
    Diagnostics *all = &analysis->diagnostics;
    suggester->unknown_names++;
    if (analysis->dictionary->lacks_a_file) return; // the cause has been reported
    Span span = syntax_token_span(analysis->syntax, from.token);
    if (span.start < suggester->quiet_until) return;
    Text name = syntax_token_text(analysis->syntax, from.token);
    NameParts parts = name_split(name);
    const LineIndex *lines = &analysis->syntax->lines;
    if (text_is(name, "/*") || text_is(name, "--"))
        suggester->quiet_until = line_index_span(lines, line_index_line(lines, span.start)).end;
    if (report_invisible_character(all, name, span)) return;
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
    Span span = syntax_token_span(analysis->syntax, directive->operand_token);
    if (directive->kind == DIRECTIVE_INCLUDE) {
        Diagnostic *error =
            diag_add(all, DIAG_MISSING_INCLUDE, span, "cannot include `%s`: %s",
                     diag_quote(all, directive->operand), problem ? problem : "there is no such file");
        if (!problem)
            diag_help(all, error,
                      "a path starts at any folder above this file, or at the workspace's root, which for a "
                      "command is the working folder; the search path is only for `IMPORT`");
    }
    if (directive->kind != DIRECTIVE_IMPORT || analysis->dictionary->lacks_a_file) return;
    if (!problem && name_table_find(&analysis->dictionary->modules, directive->operand) != NAME_ABSENT)
        return;
    // Where files are joined by INCLUDE, an IMPORT loads nothing and is not checked.
    if (analysis->syntax->rules->joins_by_include) return;

    char *name = (char *)diag_quote(all, directive->operand);
    Diagnostic *warning =
        diag_add_as(all, SEVERITY_WARNING, DIAG_UNKNOWN_MODULE, span, "cannot %s module `%s`%s%s",
                    problem ? "load" : "find", name, problem ? ": " : "", problem ? problem : "");
    if (problem) return;
    Text module = directive->operand;
    if (module.length > 4 && text_is_fold((Text){module.data + module.length - 4, 4}, ".lux")) {
        suggest(all, warning, span, (Text){module.data, module.length - 4});
        return;
    }
    for (char *c = name; *c; c++) *c = ascii_lower(*c);
    diag_help(all, warning, "no `%s.lux` is beside this file, on the search path or in the bundled library",
              name);
    suggest_module(suggester, warning, directive->operand);
}
