#include "server/ide/refactor/hidden_uses.h"

#include "base/os/path.h"
#include "server/ide/refactor/code.h"
#include "server/ide/refactor/imports.h"
#include "server/ide/source_lines.h"

// A name that will no longer mean what it does.
typedef struct {
    Text name;
    const Analysis *file; // where it is declared
    uint32_t token;
} LostName;

typedef VEC(LostName) LostNames;

static void add_lost_names(const Edit *edit, LostNames *lost_names) {
    const Syntax *syntax = edit->file->syntax;
    Body tokens = code_tokens_in(syntax, edit->span);
    for (uint32_t i = tokens.start; i < tokens.end; i++) {
        TokenRole role = syntax_token(syntax, i).role;
        Text old = text_slice(syntax->text, edit->span);
        bool declares = role == ROLE_DEFINITION_NAME || role == ROLE_MODULE_NAME || role == ROLE_ALIAS_NAME;
        if (edit->kind == EDIT_RESPELL) {
            if ((declares || role == ROLE_LOCAL_NAME) && !text_is_fold(old, edit->text))
                vec_push(lost_names, (LostName){old, edit->file, i});
        } else if (declares) {
            vec_push(lost_names, (LostName){name_split(syntax_token_text(syntax, i)).word, edit->file, i});
        }
    }
}

// `::`, a field's dot and the `@` or `!` after it all join names that stand for something by themselves.
static bool ends_name(char c) {
    return ascii_is_space(c) || strchr(":.@!$;[]{}()\"/", c);
}

static bool holds_name(Text text, Text name, bool must_be_qualified) {
    for (size_t at = 1; at + name.length <= text.length; at++) {
        const char *start = text.data + at, *end = start + name.length;
        if (!text_equal_fold((Text){start, name.length}, name) || !ends_name(*end)) continue;
        if (must_be_qualified ? start[-1] == ':' || *end == ':'
                              : ends_name(start[-1]) || ascii_is_digit(start[-1]))
            return true;
    }
    return false;
}

// A lost quote pairs the later ones wrongly, so a string of several lines, or one on the unclosed one's own
// line, may be code too.
static bool may_hide_code(const Syntax *syntax, Token token, uint32_t unclosed_quote) {
    if (token.malformed) return token.kind != TOKEN_NUMBER;
    return token.kind == TOKEN_STRING && token.start < unclosed_quote &&
           (!span_is_one_line(syntax, token_span(token)) ||
            span_is_one_line(syntax, (Span){token.end, unclosed_quote}));
}

static bool is_in_scope(const LostName *lost, const Syntax *syntax, uint32_t token) {
    Token declaration = syntax_token(lost->file->syntax, lost->token);
    if (declaration.role != ROLE_LOCAL_NAME) return true;
    return syntax == lost->file->syntax && lost->token < token && token < declaration.value;
}

static bool has_unclosed_text(const Syntax *syntax) {
    VEC_EACH (diagnostic, &syntax->diagnostics.list) {
        if (diagnostic->code == DIAG_UNCLOSED_STRING || diagnostic->code == DIAG_UNCLOSED_COMMENT)
            return true;
    }
    return false;
}

// A file that is in none of the trial's programs still counts if the IMPORT or INCLUDE that would make it
// part of one is in the hidden text too.
static bool could_use(const LostName *lost, const Syntax *syntax, bool is_in_trial, Text hidden) {
    if (!is_in_trial && !(holds_name(hidden, text_of(lost->file->root ? "INCLUDE" : "IMPORT"), false) &&
                          holds_name(hidden, imports_file_stem(lost->file->path), false)))
        return false;
    bool is_module = syntax_token(lost->file->syntax, lost->token).role == ROLE_MODULE_NAME;
    return holds_name(hidden, lost->name, !lost->file->root && syntax != lost->file->syntax && !is_module);
}

static const char *search(Arena *arena, const char *path, const Syntax *syntax, bool is_in_trial,
                          const LostNames *lost_names) {
    uint32_t unclosed_quote = 0;
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        if (token.malformed && token.kind == TOKEN_STRING) unclosed_quote = token.start;
    }
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        if (!may_hide_code(syntax, token, unclosed_quote)) continue;
        VEC_EACH (lost, lost_names) {
            if (is_in_scope(lost, syntax, i) &&
                could_use(lost, syntax, is_in_trial, syntax_token_text(syntax, i)))
                return arena_printf(
                    arena, "An unclosed %s on line %u of %s may hide a use of `%.*s`. Close it first.",
                    token.kind == TOKEN_STRING ? "string" : "comment",
                    line_index_line(&syntax->lines, token.start) + 1, path_name(path), TEXT_ARG(lost->name));
        }
    }
    return NULL;
}

static bool is_in_a_program(const AnalysisList *programs, const char *path) {
    AnalysisList files = {0};
    VEC_EACH (program, programs) {
        if ((*program)->root) analysis_loaded_files(*program, &files);
    }
    bool found = analysis_list_find(programs, path) || analysis_list_find(&files, path);
    vec_free(&files);
    return found;
}

const char *hidden_uses_refusal(Arena *arena, Project *project, const Change *change,
                                const AnalysisList *programs) {
    LostNames lost_names = {0};
    PathList paths = {0};
    VEC_EACH (edit, &change->edits) add_lost_names(edit, &lost_names);
    if (lost_names.count && change->aim == AIM_REFACTOR) project_files(project, &paths);
    const char *refusal = NULL;
    VEC_EACH (path, &paths) {
        const Syntax *syntax = project_syntax(project, *path, NULL);
        if (!refusal && syntax && has_unclosed_text(syntax))
            refusal = search(arena, *path, syntax, is_in_a_program(programs, *path), &lost_names);
    }
    vec_free(&paths);
    vec_free(&lost_names);
    return refusal;
}
