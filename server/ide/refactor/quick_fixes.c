// quick_fixes.c: the actions that fix a diagnostic, and the one that adds a stack comment.
#include "compiler/pictures/trace.h"
#include "server/ide/inlay_hints.h"
#include "server/ide/refactor/action.h"
#include "server/ide/refactor/code.h"
#include "server/ide/refactor/imports.h"

// A menu longer than this is no help, and each unknown name costs a search of the importable files.
enum { MAX_FIXED_DIAGNOSTICS = 20, MAX_NAME_CHOICES = 8 };

typedef struct {
    const ActionRequest *request;
    const Diagnostic *diagnostic;
    uint32_t token; // where the diagnostic starts
    CodeActions *actions;
} ProblemToFix;

static ChangeAim aim_of(const Diagnostic *diagnostic) {
    switch (diagnostic->code) {
    case DIAG_UNUSED_WORD:
    case DIAG_UNUSED_IMPORT: return AIM_REFACTOR;
    case DIAG_UNCLOSED_DEFINITION:
    case DIAG_UNCLOSED_QUOTATION:
    case DIAG_UNCLOSED_STRING:
    case DIAG_UNCLOSED_COMMENT:
    case DIAG_UNEXPECTED_TOKEN:
    case DIAG_BAD_CHARACTER: return AIM_FIX_SYNTAX;
    default: return AIM_FIX_CODE;
    }
}

static void add_fix(const ProblemToFix *problem, const char *title, Change change) {
    change.aim = aim_of(problem->diagnostic);
    change.fixes = problem->diagnostic;
    action_add(problem->actions, (CodeAction){.kind = ACTION_QUICK_FIX, .title = title, .change = change});
}

static void add_replacement(const ProblemToFix *problem, const char *title, Span span, const char *text) {
    Change change = {0};
    change_replace(&change, problem->request->file, span, text);
    add_fix(problem, title, change);
}

static void add_removal(const ProblemToFix *problem, const char *title, Span span, EditKind kind) {
    Change change = {0};
    change_remove(&change, problem->request->file, span);
    vec_last(&change.edits).kind = kind;
    add_fix(problem, title, change);
}

static void offer_qualified_names(const ProblemToFix *problem, NameParts name) {
    Arena *arena = problem->request->arena;
    const Analysis *file = problem->request->file;
    WordList words = {0};
    analysis_visible_words(file, &words);
    uint32_t offered = 0;
    VEC_EACH (word, &words) {
        if (!text_equal_fold(name_split((*word)->name).word, name.word)) continue;
        const char *spelling = imports_spelling(arena, file, *word, problem->token);
        if (spelling && offered++ < MAX_NAME_CHOICES)
            add_replacement(problem, arena_printf(arena, "Change to `%s`", spelling),
                            syntax_token_span(file->syntax, problem->token), spelling);
    }
    vec_free(&words);
}

static void offer_imports(const ProblemToFix *problem, NameParts name) {
    const ActionRequest *request = problem->request;
    Span span = syntax_token_span(request->file->syntax, problem->token);
    ImportableList sources = {0}, found = {0};
    imports_find_sources(request->arena, request->workspace->project, request->file, &sources);
    imports_find_words(&sources, name, MAX_NAME_CHOICES, 0, &found);
    vec_free(&sources);
    for (uint32_t i = 0; i < found.count; i++) {
        const Importable *word = &found.items[i];
        const char *title = arena_printf(request->arena, "Add `%s`", word->directive);
        Change change = {0};
        vec_push(&change.edits, imports_insertion(request->arena, request->file, word, span.start));
        if (!name.qualified && word->module.length > 0) {
            const char *qualified = importable_name(request->arena, word);
            change_replace(&change, request->file, span, qualified);
            title = arena_printf(request->arena, "%s and use `%s`", title, qualified);
        }
        add_fix(problem, title, change);
    }
    vec_free(&found);
}

static void fix_unknown_name(const ProblemToFix *problem) {
    const Syntax *syntax = problem->request->file->syntax;
    TokenRole role = syntax_token(syntax, problem->token).role;
    if (role != ROLE_CALL && role != ROLE_ADDRESS) return;
    NameParts name = name_split(syntax_token_text(syntax, problem->token));
    if (!name.qualified) offer_qualified_names(problem, name);
    offer_imports(problem, name);
    if (name.qualified) offer_qualified_names(problem, name);
}

static const Word *word_around(const ProblemToFix *problem) {
    const Analysis *file = problem->request->file;
    uint32_t index = syntax_definition_at(file->syntax, problem->token);
    return index == NO_INDEX ? NULL : &file->words.items[index];
}

// In braces the inputs are locals, and so are code: only what follows the `--` may change.
static const char *with_new_outputs(Arena *arena, const Word *word, const char *comment) {
    const char *braces =
        arena_string(arena, text_slice(word->file->syntax->text,
                                       syntax_effect_span(word->file->syntax, word->definition)));
    const char *divider = strstr(braces, " --"), *outputs = strstr(comment, " -- ");
    if (!divider || !outputs || word->inferred.takes != word->definition->declared.takes) return NULL;
    return arena_printf(arena, "%.*s%.*s}", (int)(divider - braces), braces, (int)strlen(outputs) - 1,
                        outputs);
}

static void correct_stack_comment(const ProblemToFix *problem) {
    Arena *arena = problem->request->arena;
    const Word *word = word_around(problem);
    const char *comment = word ? inferred_stack_comment(arena, word) : NULL;
    if (!comment) return;
    Span span = syntax_effect_span(word->file->syntax, word->definition);
    if (word->file->syntax->text.data[span.start] == '{') comment = with_new_outputs(arena, word, comment);
    if (!comment) return;
    Change change = {0};
    vec_push(&change.edits, (Edit){word->file, span, comment, .kind = EDIT_DROP_COMMENTS});
    add_fix(problem, arena_printf(arena, "Correct the stack comment to `%s`", comment), change);
}

static void remove_word(const ProblemToFix *problem) {
    const Word *word = word_around(problem);
    if (!word || word->definition->kind > DEFINITION_RESERVE || word->definition->has_errors) return;
    add_removal(problem,
                arena_printf(problem->request->arena, "Remove the unused word `%.*s`",
                             TEXT_ARG(word->definition->name)),
                code_definition_with_comments(word->file->syntax, word->definition), EDIT_DROP_COMMENTS);
}

static void remove_import(const ProblemToFix *problem) {
    const Syntax *syntax = problem->request->file->syntax;
    VEC_EACH (directive, &syntax->directives) {
        if (directive->first <= problem->token && problem->token <= directive->last)
            add_removal(problem,
                        arena_printf(problem->request->arena, "Remove the unused import of `%.*s`",
                                     TEXT_ARG(directive->operand)),
                        syntax_directive_span(syntax, directive), EDIT_CODE);
    }
}

// These rest on a judgement of what is meant, where the others say what the text plainly does.
static bool may_be_meant(DiagnosticCode code) {
    return code == DIAG_UNEVEN_LOOP || code == DIAG_UNEVEN_BRANCHES || code == DIAG_FRAME_MISMATCH ||
           code == DIAG_CALLBACK_MISMATCH || code == DIAG_LEFTOVER_VALUE ||
           code == DIAG_LOOP_STACK_MISMATCH || code == DIAG_ADDRESS_AS_VALUE ||
           code == DIAG_NUMBER_AS_ADDRESS || code == DIAG_BAD_OFFSET || code == DIAG_UNEXPECTED_EFFECT;
}

static void offer_silence(const ProblemToFix *problem) {
    Arena *arena = problem->request->arena;
    const Syntax *syntax = problem->request->file->syntax;
    const Word *word = word_around(problem);
    uint32_t last = syntax_token_from(syntax, problem->diagnostic->span.end - 1);
    uint32_t line_end =
        line_index_span(&syntax->lines, line_index_line(&syntax->lines, syntax_token(syntax, last).start))
            .end;
    uint32_t end = word ? definition_tokens(word->definition).end : syntax->tokens.count;
    while (last + 1 < end && syntax_token(syntax, last + 1).end <= line_end &&
           syntax_token(syntax, last + 1).kind != TOKEN_LINE_COMMENT)
        last++;
    const char *code = diagnostic_code_name(problem->diagnostic->code);
    uint32_t at = syntax_token(syntax, last).end;
    add_replacement(problem,
                    arena_printf(arena, "Allow `%s` %s", code, word ? "in this definition" : "on this line"),
                    (Span){at, at}, arena_printf(arena, " ( " ALLOW_PREFIX "%s )", code));
}

static bool is_offered(const ProblemToFix *problem, const Fix *fix) {
    VEC_EACH (action, problem->actions) {
        if (action->change.fixes != problem->diagnostic || action->change.edits.count != 1) continue;
        const Edit *edit = &action->change.edits.items[0];
        if (edit->span.end == fix->span.end && strcmp(edit->text, fix->text) == 0) return true;
    }
    return false;
}

static void fix_diagnostic(const ProblemToFix *problem) {
    uint32_t first = problem->actions->count;
    switch (problem->diagnostic->code) {
    case DIAG_UNKNOWN_WORD:
    case DIAG_UNKNOWN_MODULE: fix_unknown_name(problem); break;
    case DIAG_EFFECT_MISMATCH: correct_stack_comment(problem); break;
    case DIAG_UNUSED_WORD: remove_word(problem); break;
    case DIAG_UNUSED_IMPORT: remove_import(problem); break;
    default: break;
    }
    for (uint32_t i = 0; i < problem->diagnostic->fix_count; i++) {
        const Fix *fix = &problem->diagnostic->fixes[i];
        if (!is_offered(problem, fix)) add_replacement(problem, fix->title, fix->span, fix->text);
    }
    if (first < problem->actions->count && !problem->diagnostic->fixes_are_guesses)
        problem->actions->items[first].is_preferred = true;
    if (may_be_meant(problem->diagnostic->code)) offer_silence(problem);
}

// Gives the number of diagnostics that touch `span`.
static uint32_t fix_within(const ActionRequest *request, Span span, bool with_hints, CodeActions *actions) {
    const Syntax *syntax = request->file->syntax;
    uint32_t found = 0;
    VEC_EACH (diagnostic, &request->file->diagnostics.list) {
        uint32_t token = syntax_token_from(syntax, diagnostic->span.start);
        if (token == syntax->tokens.count || diagnostic->span.start > span.end) continue;
        if (!with_hints && diagnostic->severity == SEVERITY_HINT) continue;
        // An unknown module is marked alone, and the cursor may be on the word after it.
        if (diagnostic->span.end < span.start && syntax_token(syntax, token).end < span.start) continue;
        if (found++ < MAX_FIXED_DIAGNOSTICS)
            fix_diagnostic(&(ProblemToFix){request, diagnostic, token, actions});
    }
    return found;
}

void offer_quick_fixes(const ActionRequest *request, CodeActions *actions) {
    Span selection = request->selection;
    if (fix_within(request, selection, true, actions) || selection.start < selection.end) return;
    // After typing, the cursor is at the end of the line, past the mistake.
    const Syntax *syntax = request->file->syntax;
    Span line = line_index_span(&syntax->lines, line_index_line(&syntax->lines, selection.start));
    uint32_t next = syntax_token_from(syntax, selection.start);
    if (next < syntax->tokens.count && syntax_token(syntax, next).start <= selection.start) next++;
    if (next == syntax->tokens.count || syntax_token(syntax, next).start >= line.end)
        fix_within(request, line, false, actions);
}

void offer_stack_comment(const ActionRequest *request, CodeActions *actions) {
    const Word *word = action_word_at_header(request);
    if (!word || word->definition->declared.kind != DECLARED_NOTHING) return;
    const char *comment = inferred_stack_comment(request->arena, word);
    if (!comment) return;
    CodeAction action = {.kind = ACTION_REWRITE,
                         .title = arena_printf(request->arena, "Add the stack comment `%s`", comment)};
    change_declare_effect(request->arena, &action.change, word, comment);
    action_add(actions, action);
}
