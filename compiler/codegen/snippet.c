// snippet.c: a snippet is analysed as more text at the end of the program's first file, so its names follow
// the language's own rules.
#include "compiler/codegen/session_state.h"

enum { NAMES_IN_FRAME = 16 };

// ---- Problems

// Some problems matter more at a prompt than in a file.
static Severity severity_at_prompt(const Diagnostic *diagnostic, const DialectRules *rules) {
    DiagnosticCode code = diagnostic->code;
    // What would have no effect must not stay for the rest of the session.
    if (code == DIAG_UNKNOWN_MODULE || (code == DIAG_REDEFINED && rules->first_definition_wins))
        return SEVERITY_ERROR;
    return code == DIAG_SHADOWS_BUILTIN ? SEVERITY_WARNING : diagnostic->severity;
}

// The stack that top-level code starts with is not known, so most warnings about that code would be wrong.
static bool is_worth_showing(const Diagnostic *diagnostic, const Syntax *syntax) {
    DiagnosticCode code = diagnostic->code;
    if (diagnostic->severity != SEVERITY_WARNING) return diagnostic->severity == SEVERITY_ERROR;
    if (code == DIAG_REDEFINED) return false;
    return code == DIAG_SPLIT_NUMBER ||
           syntax_definition_at(syntax, syntax_token_from(syntax, diagnostic->span.start)) != NO_INDEX;
}

static Span counted_from(uint32_t start, Span span) {
    return (Span){span.start - start, span.end - start};
}

static void add_problem_in_snippet(Diagnostic diagnostic, const Analysis *analysis, Span snippet,
                                   LookupPlace from, const LineIndex *lines, Problems *problems) {
    // The analysis has looked for a near name from the program's end only.
    Text near = diagnostic.code == DIAG_UNKNOWN_WORD && !diagnostic.help
                    ? session_near_word(from, text_slice(analysis->syntax->text, diagnostic.span))
                    : text_of("");
    char *help = near.length > 0 ? mem_printf("did you mean `%.*s`?", TEXT_ARG(near)) : NULL;
    if (help) diagnostic.help = help;
    diagnostic.span = counted_from(snippet.start, diagnostic.span);
    if (!diagnostic.related.path && diagnostic.related.span.start < snippet.start) {
        diagnostic.related.path = analysis->path;
        diagnostic.related.lines = &analysis->syntax->lines;
    } else if (!diagnostic.related.path) {
        diagnostic.related.span = counted_from(snippet.start, diagnostic.related.span);
    }
    problems_add_diagnostic(problems, &diagnostic, SNIPPET_PATH, lines);
    free(help);
}

static void add_problems(const Session *session, const Analysis *analysis, Span snippet,
                         const Rebinding *rebinding, Problems *problems) {
    const Syntax *syntax = analysis->syntax;
    LineIndex lines;
    line_index_build(&lines, text_slice(syntax->text, snippet));
    VEC_EACH (found, &analysis->diagnostics.list) {
        Diagnostic diagnostic = *found;
        diagnostic.severity = severity_at_prompt(found, session->rules);
        uint32_t start = found->span.start;
        if (rebinding_has_changed_name_at(rebinding, start)) continue;
        if (start < session->kept_end && found->severity == SEVERITY_ERROR)
            problems_add_diagnostic(problems, found, analysis->path, &syntax->lines);
        else if (start >= snippet.start && start <= snippet.end && is_worth_showing(&diagnostic, syntax))
            add_problem_in_snippet(diagnostic, analysis, snippet, rebinding->from, &lines, problems);
    }
    line_index_free(&lines);

    AnalysisList files = {0};
    analysis_loaded_files(analysis, &files);
    for (uint32_t i = 1; i < files.count; i++) {
        VEC_EACH (diagnostic, &files.items[i]->diagnostics.list) {
            if (diagnostic->severity == SEVERITY_ERROR)
                problems_add_diagnostic(problems, diagnostic, files.items[i]->path,
                                        &files.items[i]->syntax->lines);
        }
    }
    vec_free(&files);
}

// A file's last definition may lack its `;`, but a snippet's may not, so it is first read by itself.
static void add_syntax_errors(const Syntax *snippet, Problems *problems) {
    VEC_EACH (found, &snippet->diagnostics.list) {
        Diagnostic diagnostic = *found;
        if (diagnostic.code == DIAG_UNCLOSED_DEFINITION) diagnostic.severity = SEVERITY_ERROR;
        if (diagnostic.severity == SEVERITY_ERROR)
            problems_add_diagnostic(problems, &diagnostic, SNIPPET_PATH, &snippet->lines);
    }
}

// ---- Compiling

// Braces before a snippet make the parser read these names as locals.
static void add_names_of_locals(Buffer *text, const SnippetSetting *setting) {
    for (size_t i = 0; i < setting->local_count; i++) {
        bool is_last = i % NAMES_IN_FRAME == NAMES_IN_FRAME - 1 || i + 1 == setting->local_count;
        buffer_printf(text, "%s%s%s", i % NAMES_IN_FRAME == 0 ? "{ " : "", setting->locals[i].name,
                      is_last ? " }\n" : " ");
    }
}

static Compilation *new_rejection(const Session *session) {
    Compilation *result = mem_zeroed(1, sizeof *result);
    result->status = COMPILE_REJECTED;
    result->dialect = session->dialect;
    result->problems.colour = session->colour;
    return result;
}

static void generate_snippet(const Session *session, const Analysis *analysis, Span snippet,
                             const SnippetSetting *setting, Compilation *result) {
    static const LinkedWords NONE = {0};
    bool is_linked_code_stale = session->replaced_words.count > 0 && !session->has_program;
    SnippetRequest request = {.span = snippet,
                              .base = setting->base,
                              .end_of_memory_cell = session->end_of_memory_cell,
                              .locals_offset = session->kept_end,
                              .locals = setting->locals,
                              .local_count = setting->local_count};
    // Where a program can tell the address of a word, each word must have only one.
    if (session->rules->has_word_addresses)
        request.linked_words = is_linked_code_stale ? &NONE : &session->linked_words;
    generate(&(CodeRequest){.root = analysis, .snippet = &request, .optimize = true, .brief_map = true},
             result);
}

static void bind_and_check(const Session *session, const Analysis *analysis, Span snippet,
                           const MapSpan *place, Problems *problems) {
    Rebinding rebinding = session_bind_names(session, analysis, snippet, place);
    add_problems(session, analysis, snippet, &rebinding, problems);
    // A file reports only so many errors, and all of those may have been about names that have changed.
    if (rebinding.has_unknown_name && problems->counts[SEVERITY_ERROR] == 0)
        problems_add(problems, (Report){.path = SNIPPET_PATH,
                                        .severity = SEVERITY_ERROR,
                                        .message = "it has an unknown word",
                                        .code = diagnostic_code_name(DIAG_UNKNOWN_WORD)});
    vec_free(&rebinding.changed_names);
}

static Compilation *compile_parsed(Session *session, const Syntax *syntax, const SnippetSetting *setting) {
    Compilation *result = new_rejection(session);
    if (session->rules->last_semicolon_is_optional) add_syntax_errors(syntax, &result->problems);
    if (result->problems.list.count > 0) return result;

    Buffer draft = {0};
    if (session->rules->has_locals) add_names_of_locals(&draft, setting);
    buffer_add_text(&draft, syntax->text);
    bool fits = session_set_draft(session, syntax, buffer_text(&draft));
    buffer_free(&draft);
    if (!fits) {
        problems_add_unreadable(&result->problems, SNIPPET_PATH, file_too_large(MAX_SOURCE_BYTES));
        return result;
    }

    const Analysis *analysis = session_analyse_draft(session);
    Span snippet = {session->draft_end - (uint32_t)syntax->text.length, session->draft_end};
    if (!compile_refuse_dialect(session->project, analysis, session->dialect, NULL, &result->problems))
        bind_and_check(session, analysis, snippet, setting->place, &result->problems);
    if (result->problems.counts[SEVERITY_ERROR] == 0)
        generate_snippet(session, analysis, snippet, setting, result);
    return result;
}

// Any other name would break the braces that it is put in.
static bool can_name_local(const Session *session, const char *name) {
    return lexer_is_name(text_of(name), session->dialect) && strcmp(name, "--") != 0;
}

Compilation *session_compile(Session *session, Text text, SnippetSetting setting) {
    SnippetLocal locals[MAX_SNIPPET_LOCALS];
    size_t count = 0;
    for (size_t i = 0; i < setting.local_count && count < MAX_SNIPPET_LOCALS; i++)
        if (can_name_local(session, setting.locals[i].name)) locals[count++] = setting.locals[i];
    setting.locals = locals;
    setting.local_count = count;

    Syntax *snippet = session_parse(session, text);
    Compilation *result = compile_parsed(session, snippet, &setting);
    syntax_free(snippet);
    return result;
}
