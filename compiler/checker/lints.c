#include "compiler/checker/lints.h"

#include "compiler/checker/wording.h"
#include "compiler/names/bindings.h"
#include "compiler/names/queue.h"

static Span span_of(const Analysis *analysis, uint32_t token) {
    return syntax_token_span(analysis->syntax, token);
}

// Forth's 2dup, in the dialect's own words.
static const char *twice_over(Analysis *analysis) {
    const Builtin *over = analysis->builtins;
    while (over->op != BUILTIN_OVER) over++;
    return arena_printf(&analysis->diagnostics.arena, "%s %s", over->name, over->name);
}

// `1+`, `2*`, `0=` and the like do what they do in Forth, and so pass.
static void check_split_number(Analysis *analysis, uint32_t number) {
    const Syntax *syntax = analysis->syntax;
    Token next = syntax_token(syntax, number + 1);
    Text first = syntax_token_text(syntax, number), second = syntax_token_text(syntax, number + 1);
    bool is_known_name = next.role == ROLE_CALL && (analysis_word_at(analysis, number + 1) ||
                                                    analysis_builtin_at(analysis, number + 1));
    if (next.role != ROLE_NUMBER && (!is_known_name || lexer_is_operator(second))) return;
    Diagnostics *all = &analysis->diagnostics;
    Span span = {syntax_token(syntax, number).start, next.end};
    const char *a = diag_quote(all, first), *b = diag_quote(all, second);
    Diagnostic *warning =
        diag_add(all, DIAG_SPLIT_NUMBER, span, "`%s%s` is read as two tokens: `%s`, then `%s`", a, b, a, b);
    const char *meant = NULL;
    if (next.role == ROLE_NUMBER && second.data[0] == '-')
        meant = arena_printf(&all->arena, "%.*s %.*s -", TEXT_ARG(first), (int)second.length - 1,
                             second.data + 1);
    else if (text_is_fold(text_slice(syntax->text, span), "2dup"))
        meant = twice_over(analysis);
    else if (text_is_fold(text_slice(syntax->text, span), "2drop"))
        meant = "drop drop";
    if (meant) {
        diag_help(all, warning, "did you mean `%s`?", meant);
        diag_fix(all, warning, span, text_of(meant), "Change to `%s`", meant);
    } else {
        diag_help(all, warning,
                  "a name cannot start with a digit; if two tokens were meant, put a space between them");
    }
    diag_fix(all, warning, (Span){next.start, next.start}, text_of(" "), "Put a space after `%s`", a);
}

// Reports the code that follows `token` in its body, and returns the last token of it.
static uint32_t report_unreachable(Analysis *analysis, uint32_t token) {
    const Syntax *syntax = analysis->syntax;
    uint32_t quotation = syntax_quotation_at(syntax, token), definition = syntax_definition_at(syntax, token);
    Body body = quotation != NO_INDEX    ? syntax->quotations.items[quotation].body
                : definition != NO_INDEX ? syntax->definitions.items[definition].body
                                         : syntax_top_level(syntax);
    bool at_top_level = quotation == NO_INDEX && definition == NO_INDEX;
    if (definition != NO_INDEX && syntax->definitions.items[definition].has_errors) return body.end;
    uint32_t first = syntax_next_code(syntax, body, token), last = first;
    if (first == body.end) return token;
    // At top level the code may lie between definitions, which stay in use: fade only its first stretch.
    for (uint32_t i = first; i < body.end; i++) {
        Token each = syntax_token(syntax, i);
        if (at_top_level && (each.role == ROLE_DEFINITION || each.role == ROLE_KEYWORD)) break;
        if (!token_is_comment(each)) last = i;
    }
    // Programs in the current dialect end in HALT whether or not they can get there.
    const Builtin *only = first == last ? analysis_builtin_at(analysis, first) : NULL;
    if (only && only->op == BUILTIN_HALT) return last;
    Diagnostics *all = &analysis->diagnostics;
    Span span = {span_of(analysis, first).start, span_of(analysis, last).end};
    diag_add(all, DIAG_UNREACHABLE_CODE, span, "this code never runs: it follows `%s`",
             diag_quote(all, syntax_token_text(syntax, token)));
    return last;
}

// `flag [ … exit ] ?` is how other languages return early.
static void check_exit_from_arm(Analysis *analysis, uint32_t token) {
    const Syntax *syntax = analysis->syntax;
    const Builtin *exit = analysis_builtin_at(analysis, token),
                  *combinator = analysis_builtin_at(analysis, token + 2);
    if (!exit || exit->op != BUILTIN_EXIT || syntax_token(syntax, token + 1).role != ROLE_QUOTATION_END ||
        !combinator || (combinator->op != BUILTIN_IF && combinator->op != BUILTIN_UNLESS))
        return;
    Diagnostic *hint = diag_add(&analysis->diagnostics, DIAG_NEEDLESS_EXIT, span_of(analysis, token),
                                "this `%s` leaves only its quotation: the code after `%s` still runs",
                                exit->name, combinator->name);
    diag_help(&analysis->diagnostics, hint, "to skip that code, make it the other arm of a `?:`");
}

static bool ends_its_body(const Analysis *analysis, uint32_t token) {
    const Word *word = binding_word(analysis, analysis->bindings.items[token]);
    // Recursion with no way out has its own warning.
    if (word)
        return word->inferred.kind == EFFECT_NEVER_RETURNS && !word->cycle &&
               !word->inferred.suppresses_warnings;
    const Builtin *builtin = analysis_builtin_at(analysis, token);
    return builtin &&
           (builtin->op == BUILTIN_EXIT || builtin->op == BUILTIN_HALT || builtin->op == BUILTIN_JUMP);
}

static uint32_t literals_needed(BuiltinOp op) {
    if (op == BUILTIN_IF_ELSE || op == BUILTIN_WHILE) return 2;
    return op == BUILTIN_IF || op == BUILTIN_UNLESS || op == BUILTIN_TIMES || op == BUILTIN_DIP ||
           op == BUILTIN_KEEP;
}

// Upstream's compiler counts the literal quotations of a body that no combinator has used yet.
// Returns whether there are too few. That is not reported while a syntax error may be the cause.
static bool count_literal_quotations(Analysis *analysis, Body body) {
    const Syntax *syntax = analysis->syntax;
    if (!syntax->rules->combinators_need_literals) return false;
    bool has_too_few = false;
    uint32_t unused = 0;
    for (uint32_t i = syntax_first_code(syntax, body); i < body.end; i = syntax_next_code(syntax, body, i)) {
        const Builtin *builtin = analysis_builtin_at(analysis, i);
        unused += syntax_token(syntax, i).role == ROLE_QUOTATION;
        if (!builtin) continue;
        uint32_t needed = literals_needed(builtin->op),
                 used = text_is(text_of(builtin->name), "CALL") ? 1 : needed;
        has_too_few |= needed > unused;
        if (needed > unused && !syntax_has_errors(syntax)) {
            Diagnostic *error =
                diag_add(&analysis->diagnostics, DIAG_MISSING_QUOTATION, span_of(analysis, i),
                         "`%s` needs %s written before it, and has %s", builtin->name,
                         needed == 1 ? "a quotation" : "two quotations", unused ? "one" : "none");
            diag_help(&analysis->diagnostics, error,
                      "in this dialect only a literal `[ … ]` in the same body counts");
        }
        unused -= used < unused ? used : unused;
    }
    return has_too_few;
}

static void check_local_is_read(Analysis *analysis, Body body, uint32_t name) {
    const Syntax *syntax = analysis->syntax;
    Text text = syntax_token_text(syntax, name);
    if (text.data[0] == '_' || !diag_has_room(&analysis->diagnostics, SEVERITY_HINT)) return;
    bool is_set = false;
    for (uint32_t i = name + 1; i < syntax_token(syntax, name).value && i < body.end; i++) {
        Token token = syntax_token(syntax, i);
        const Builtin *builtin = analysis_builtin_at(analysis, i);
        // It may be read by its number, or by a name that is still being typed.
        bool may_read =
            builtin ? builtin->op == BUILTIN_LOCAL_READ
                    : token.role == ROLE_ERROR || (token.role == ROLE_CALL && !analysis_word_at(analysis, i));
        if (may_read || (token.role == ROLE_LOCAL_READ && token.value == name)) return;
        is_set |= token.role == ROLE_LOCAL_WRITE && token.value == name;
    }
    Diagnostics *all = &analysis->diagnostics;
    Diagnostic *hint =
        diag_add(all, DIAG_UNUSED_LOCAL, span_of(analysis, name),
                 is_set ? "`%s` is set, but never read" : "`%s` is never used", diag_quote(all, text));
    diag_help(all, hint, "if that is meant, start its name with `_`");
}

// For a word's body or the top-level code, with their quotations. Returns whether a report was held back.
static bool lint_body(Analysis *analysis, Body body) {
    const Syntax *syntax = analysis->syntax;
    bool lacks_quotations = count_literal_quotations(analysis, body);
    for (uint32_t i = body.start, reported_to = 0; i < body.end;) {
        Token token = syntax_token(syntax, i);
        bool is_last = i + 1 == syntax->tokens.count;
        if (token.role == ROLE_QUOTATION) {
            lacks_quotations |=
                count_literal_quotations(analysis, syntax->quotations.items[token.value].body);
        } else if (token.role == ROLE_NUMBER && !is_last && token.end == syntax_token(syntax, i + 1).start) {
            check_split_number(analysis, i);
        } else if (token.role == ROLE_CALL && !is_last && i >= reported_to && ends_its_body(analysis, i)) {
            check_exit_from_arm(analysis, i);
            reported_to = report_unreachable(analysis, i) + 1;
        } else if (token.role == ROLE_LOCAL_NAME) {
            check_local_is_read(analysis, body, i);
        }
        i = syntax_token_after(syntax, i);
    }
    return lacks_quotations;
}

static void report_redefinition(const Word *word, const Word *earlier) {
    Analysis *analysis = word->file;
    Diagnostics *all = &analysis->diagnostics;
    const char *name = diag_quote(all, word->name);
    bool is_ignored = analysis->syntax->rules->first_definition_wins;
    Diagnostic *warning = diag_add(all, DIAG_REDEFINED, span_of(analysis, word->definition->name_token),
                                   is_ignored ? "`%s` is hidden by an earlier definition, and never runs"
                                              : "`%s` is already defined",
                                   name);
    diag_help(
        all, warning,
        is_ignored
            ? "the first definition of a name wins, and names ignore case"
            : "words above this one keep the earlier meaning; top-level code and later words get this one");
    diag_relate(all, warning, span_of(earlier->file, earlier->definition->name_token),
                "`%s` is first defined here", diag_quote(all, earlier->name));
    relate_to_file(warning, analysis, earlier->file);
}

// For each built-in, the token at which the last search for a call of it ended. Words are linted in source
// order, so the next search goes on from there, and a file with thousands of `@dup` is still read only once.
typedef struct {
    uint32_t tokens[FIRST_WORD_BINDING];
} BuiltinSearches;

// Where built-ins win, a bare name means the built-in even in a module that has a word of that name.
static bool check_call_that_misses(Analysis *analysis, const Word *word, BuiltinSearches *searches) {
    const Definition *definition = word->definition;
    const Builtin *builtin =
        word_is_used(word) ? NULL : builtin_find(analysis->syntax->dialect, definition->name);
    if (!builtin) return false;
    uint32_t *call = &searches->tokens[builtin - analysis->builtins], end = analysis->syntax->tokens.count;
    if (*call < definition->body.end) *call = definition->body.end;
    while (*call < end && analysis_builtin_at(analysis, *call) != builtin) ++*call;
    if (*call == end) return false;
    Diagnostics *all = &analysis->diagnostics;
    Diagnostic *hint =
        diag_add_as(all, SEVERITY_HINT, DIAG_SHADOWS_BUILTIN, span_of(analysis, definition->name_token),
                    "only its full name, `%s`, calls this word", diag_quote(all, word->name));
    diag_relate(all, hint, span_of(analysis, *call), "this is the built-in `%s`", builtin->name);
    return true;
}

// For a word whose name may be a built-in's. Returns whether it was reported.
static bool check_builtin_name(Analysis *analysis, const Word *word, BuiltinSearches *searches) {
    bool builtins_win = analysis->syntax->rules->builtins_win;
    const Builtin *builtin =
        builtin_find(analysis->syntax->dialect, builtins_win ? word->name : word->definition->name);
    if (!builtin) return builtins_win && check_call_that_misses(analysis, word, searches);
    if (builtins_win && word_is_used(word)) return false; // `$name` still reaches it
    Span span = span_of(analysis, word->definition->name_token);
    Diagnostics *all = &analysis->diagnostics;
    // Upstream's own libraries keep such words from before the built-in came, so in a library it is only a
    // hint.
    if (builtins_win)
        diag_add_as(all, analysis->is_library ? SEVERITY_HINT : SEVERITY_WARNING, DIAG_SHADOWS_BUILTIN, span,
                    "this word is never called: the built-in `%s` wins", builtin->name);
    else
        diag_add(all, DIAG_SHADOWS_BUILTIN, span, "this word hides the built-in `%s` %s", builtin->name,
                 builtin->picture);
    return true;
}

// The host reads the size of the window from the text of these two.
static bool is_read_by_host(const Word *word) {
    Text name = word->definition->name;
    return word->file->root == word->file && (text_is(name, "WIN_W") || text_is(name, "WIN_H"));
}

// If it has callers, they show whether it should leave a value. A library's constant may have none yet.
static void check_empty_constant(Word *word) {
    const Syntax *syntax = word->file->syntax;
    const Definition *definition = word->definition;
    if (definition->kind != DEFINITION_WORD || definition->body.start != definition->body.end ||
        !definition->closed || !is_named_like_a_constant(definition->name))
        return;
    word->is_unsettled = true; // the answer depends on other words
    bool is_among_constants =
        (definition > syntax->definitions.items && definition_is_constant(syntax, definition - 1)) ||
        (definition < &vec_last(&syntax->definitions) && definition_is_constant(syntax, definition + 1));
    if (word_is_used(word) || !is_among_constants || definition->declared.kind != DECLARED_NOTHING) return;
    Diagnostics *all = &word->file->diagnostics;
    Diagnostic *warning =
        diag_add(all, DIAG_UNEXPECTED_EFFECT, span_of(word->file, definition->name_token),
                 "`%s` stands among constants, but has no value", diag_quote(all, word->name));
    diag_help(all, warning, "if it is meant to do nothing, give it the stack comment `( -- )`");
}

static void lint_word(Word *word, bool is_for_snippets, BuiltinSearches *searches) {
    Analysis *analysis = word->file;
    uint32_t reports = diagnostics_total(&analysis->diagnostics);
    word->is_unsettled |= lint_body(analysis, word->definition->body);
    check_empty_constant(word);
    if (word->name.length) {
        const Word *first = candidate_at(dictionary_namesakes(word), 0);
        bool has_builtin_name = builtin_find(analysis->syntax->dialect, name_split(word->name).word) != NULL;
        bool may_be_meant = is_for_snippets && !analysis->syntax->rules->first_definition_wins;
        if (first != word && !may_be_meant) report_redefinition(word, first);
        word->has_reported_name =
            first != word || (has_builtin_name && check_builtin_name(analysis, word, searches));
        // What is said of such a word depends on the rest of the file.
        word->is_unsettled |= has_builtin_name;
    }
    word->has_lints = diagnostics_total(&analysis->diagnostics) > reports;
}

static void lint_unused_words(Analysis *analysis) {
    Diagnostics *all = &analysis->diagnostics;
    // While a name is misspelt, or a string unclosed, the word that it hides would look unused.
    if (!analysis->syntax->has_top_level_code || analysis->is_library || analysis_has_errors(analysis))
        return;
    VEC_EACH (word, &analysis->words) {
        if (word_is_used(word) || !word->name.length || word->has_reported_name ||
            word->definition->kind > DEFINITION_RESERVE || is_read_by_host(word))
            continue;
        if (!diag_has_room(all, SEVERITY_HINT)) return;
        diag_add(all, DIAG_UNUSED_WORD, span_of(analysis, word->definition->name_token), "`%s` is never used",
                 diag_quote(all, word->name));
    }
}

static bool import_is_needed(const Analysis *analysis, uint32_t index, const bool *loaded_anyway) {
    const Scope *scope = analysis->scope;
    const Directive *directive = &analysis->syntax->directives.items[index];
    if (scope->alias_uses[index]) return true;
    if (!scope->module_uses[dictionary_import(analysis, directive->operand) - analysis->links]) return false;
    if (!directive->alias.length) return true;
    return analysis->links[index].file &&
           !loaded_anyway[name_table_find(&scope->imports, directive->operand)];
}

static void lint_imports(Analysis *analysis) {
    const Syntax *syntax = analysis->syntax;
    const Scope *scope = analysis->scope;
    // A misspelt or unqualified name may have been meant to use one.
    if (analysis_has_errors(analysis) || !scope->imports.entries.count) return;
    bool *loaded_anyway = mem_zeroed(scope->imports.entries.count, sizeof *loaded_anyway);
    for (uint32_t i = 0; i < syntax->directives.count; i++) {
        const Directive *directive = &syntax->directives.items[i];
        if (directive->kind == DIRECTIVE_IMPORT && (scope->alias_uses[i] || !directive->alias.length))
            loaded_anyway[name_table_find(&scope->imports, directive->operand)] = true;
    }
    for (uint32_t i = 0; i < syntax->directives.count; i++) {
        const Directive *directive = &syntax->directives.items[i];
        if (directive->kind != DIRECTIVE_IMPORT || import_is_needed(analysis, i, loaded_anyway)) continue;
        // A library's alias serves whichever program includes it. An unknown module has its own warning.
        if (analysis->root ? analysis->is_library && directive->alias.length
                           : !analysis_module(analysis, directive->operand, directive->operand_token).file)
            continue;
        Diagnostics *all = &analysis->diagnostics;
        diag_add(all, DIAG_UNUSED_IMPORT, syntax_directive_span(syntax, directive),
                 "nothing is named through `%s::`",
                 diag_quote(all, directive->alias.length ? directive->alias : directive->operand));
    }
    free(loaded_anyway);
}

void lint(Analysis *analysis, bool is_for_snippets) {
    WordQueue words = queued_words(analysis);
    BuiltinSearches searches = {0};
    VEC_EACH (word, &words) {
        if ((*word)->needs_check || (*word)->has_lints) lint_word(*word, is_for_snippets, &searches);
    }
    vec_free(&words);
    lint_body(analysis, syntax_top_level(analysis->syntax));
    if (!is_for_snippets) lint_unused_words(analysis);
    lint_imports(analysis);
}
