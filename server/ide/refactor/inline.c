// inline.c: puts a word's body in the place of one call, or of all its calls and then removes the word.
#include "server/ide/refactor/action.h"
#include "server/ide/refactor/code.h"
#include "server/ide/refactor/imports.h"
#include "server/ide/source_lines.h"

// Actions are worked out on every move of the cursor, and nobody wants more text than this from one.
enum { MAX_INLINED_BYTES = 1024 * 1024 };

typedef struct {
    Arena *arena;
    const Analysis *file; // where the calls are
    const Word *word;
    Body body;
    int open_frames; // that the word's `;` closes
    Change *change;
} Inlining;

static const char *check_word(const Inlining *inlining) {
    const Word *word = inlining->word;
    if (word->definition->has_errors) return "The word has a syntax error.";
    if (word->file->syntax->dialect != inlining->file->syntax->dialect)
        return "The word is written in the other dialect.";
    if (inlining->open_frames < 0) return "The word closes a frame of locals that it does not open.";
    for (uint32_t i = inlining->body.start; i < inlining->body.end; i++) {
        if (analysis_word_at(word->file, i) == word) return "The word is recursive.";
        if (syntax_token(word->file->syntax, i).role == ROLE_KEYWORD)
            return "The word has a directive in it.";
    }
    return NULL;
}

static const char *check_call(const Inlining *inlining, uint32_t call) {
    const Syntax *syntax = inlining->file->syntax;
    if (syntax_token(syntax, call).role == ROLE_ADDRESS) return "The word's address is taken.";
    uint32_t exit = code_find_exit(inlining->word->file, inlining->body);
    // Leaving the caller is the same as returning to it if it has nothing left to do, not even close a frame.
    if (exit == NO_INDEX || (!dialect_rules(syntax->dialect)->has_locals && code_is_last(syntax, call)))
        return NULL;
    return arena_printf(inlining->arena, "Its `%.*s` would leave the caller too.",
                        TEXT_ARG(syntax_token_text(inlining->word->file->syntax, exit)));
}

// How the caller must write a name of the body, or NULL if it can stay as it is.
static const char *respelled(const Inlining *inlining, uint32_t token, uint32_t call) {
    const Analysis *home = inlining->word->file, *file = inlining->file;
    const Word *callee = analysis_word_at(home, token);
    if (!callee) return NULL;
    const Word *found = analysis_lookup(file, syntax_token_text(home->syntax, token), call).word;
    if (found && word_is_same(found, callee)) return NULL;
    const char *spelling = imports_spelling(inlining->arena, file, callee, call);
    NameParts name = name_split(callee->name);
    if (spelling || !name.qualified || file->root) return spelling;

    Importable source = {.path = callee->file->path,
                         .directive = arena_printf(inlining->arena, "IMPORT %.*s", TEXT_ARG(name.module))};
    vec_push(&inlining->change->edits,
             imports_insertion(inlining->arena, file, &source, syntax_token(file->syntax, call).start));
    return arena_string(inlining->arena, callee->name);
}

// Closes the word's frames, and keeps what follows the call out of a last `//` comment.
static void end_copy(const Inlining *inlining, Span call, CopyLayout layout, Buffer *text) {
    const Syntax *syntax = inlining->file->syntax;
    Body body = inlining->body;
    bool in_comment = body.start < body.end &&
                      syntax_token(inlining->word->file->syntax, body.end - 1).kind == TOKEN_LINE_COMMENT;
    uint32_t next = syntax_token_from(syntax, call.end);
    bool line_goes_on = next < syntax->tokens.count && !token_starts_line(syntax, next);
    if (in_comment && (line_goes_on || inlining->open_frames > 0))
        buffer_printf(text, "%s%.*s", layout.line_ending, TEXT_ARG(layout.indentation));
    for (int i = 0; i < inlining->open_frames; i++)
        buffer_add_string(text, i == 0 && in_comment ? "UNGIRD" : " UNGIRD");
}

static const char *inline_call(const Inlining *inlining, uint32_t call) {
    const char *refusal = check_call(inlining, call);
    if (refusal) return refusal;
    const Syntax *syntax = inlining->file->syntax;
    Body body = inlining->body;
    const char **spellings = ARENA_NEW(inlining->arena, const char *, body.end - body.start);
    for (uint32_t i = body.start; i < body.end; i++) spellings[i - body.start] = respelled(inlining, i, call);

    Span span = syntax_token_span(syntax, call);
    CopyLayout layout = {line_indentation(syntax, span.start), line_ending(syntax), spellings};
    if (layout.indentation.length == 0 && syntax_definition_at(syntax, call) != NO_INDEX)
        layout.indentation = line_indent_unit(syntax);
    Buffer text = {0};
    code_add_copy(inlining->word->file->syntax, body, layout, &text);
    end_copy(inlining, span, layout, &text);
    change_replace_code(inlining->arena, inlining->change, inlining->file, span, buffer_text(&text),
                        (CopiedCode){inlining->word->file, body, 0});
    buffer_free(&text);
    return NULL;
}

// The comments at either end go along only if the word does not stay to hold them.
static Body body_to_copy(const Word *word, bool removes) {
    const Syntax *syntax = word->file->syntax;
    Body body = word->definition->body;
    if (!removes) return code_trimmed(syntax, body);
    body.start += body.start < body.end && syntax_token(syntax, body.start).role == ROLE_STACK_COMMENT;
    return body;
}

static void offer(const ActionRequest *request, const Word *word, const IndexList *calls, bool removes,
                  CodeActions *actions) {
    const Syntax *home = word->file->syntax;
    Body body = body_to_copy(word, removes);
    CodeAction action = {.kind = ACTION_INLINE,
                         .title = arena_printf(request->arena, "Inline `%.*s`%s", TEXT_ARG(word->name),
                                               removes ? " everywhere and remove it" : "")};
    Inlining inlining = {request->arena, request->file, word, body, code_open_frames(home, body),
                         &action.change};

    Span span = syntax_definition_span(home, word->definition);
    action.refusal = check_word(&inlining);
    if ((uint64_t)(span.end - span.start) * calls->count > MAX_INLINED_BYTES)
        action.refusal = "That would add more than a megabyte of code.";
    for (uint32_t i = 0; i < calls->count && !action.refusal; i++)
        action.refusal = inline_call(&inlining, calls->items[i]);
    if (removes) {
        change_remove(&action.change, request->file, code_definition_with_comments(home, word->definition));
        vec_last(&action.change.edits).kind = EDIT_DROP_DESCRIPTION;
    }
    action_add(actions, action);
}

// Whether other files, known or not, may well call the word.
static bool is_exported(const Word *word) {
    const Analysis *file = word->file;
    if (!file->root && !name_split(word->name).qualified) return false;
    return file->is_library || !file->syntax->has_top_level_code;
}

static void find_calls(const Word *word, IndexList *calls) {
    for (uint32_t i = 0; i < word->file->syntax->tokens.count; i++) {
        if (token_is_code(syntax_token(word->file->syntax, i)) && analysis_word_at(word->file, i) == word)
            vec_push(calls, i);
    }
}

void offer_inline(const ActionRequest *request, CodeActions *actions) {
    const Syntax *syntax = request->file->syntax;
    uint32_t token = syntax_token_at(syntax, request->selection.start);
    if (token == NO_INDEX || request->selection.end > syntax_token(syntax, token).end) return;
    bool on_call = syntax_token(syntax, token).role == ROLE_CALL;
    const Word *word = on_call ? analysis_word_at(request->file, token) : action_word_at_header(request);
    if (!word || word->definition->kind != DEFINITION_WORD) return;

    IndexList calls = {0};
    if (on_call)
        vec_push(&calls, token);
    else if (!is_exported(word))
        find_calls(word, &calls);
    if (calls.count > 0) offer(request, word, &calls, !on_call, actions);
    vec_free(&calls);
}
