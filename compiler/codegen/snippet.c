// snippet.c: a snippet is analysed as more text at the end of one of the program's files, so its names
// follow the language's own rules.
#include "compiler/codegen/session_state.h"

enum { NAMES_IN_FRAME = 16 };

// A file's text with a snippet after it.
typedef struct {
    Buffer text;
    uint32_t file_end; // what lies from here to the snippet, and after that, is not the user's
    Span snippet;
    bool replaces_words;
} Draft;

// ---- Problems

// False if it is not worth showing. Some problems matter more at a prompt than in a file.
static bool weigh(const Session *session, Diagnostic *diagnostic, const Syntax *syntax) {
    DiagnosticCode code = diagnostic->code;
    // What would have no effect must not stay for the rest of the session.
    if (code == DIAG_UNKNOWN_MODULE || (code == DIAG_REDEFINED && session_is_one_program(session)))
        diagnostic->severity = SEVERITY_ERROR;
    if (code == DIAG_SHADOWS_BUILTIN) diagnostic->severity = SEVERITY_WARNING;

    if (diagnostic->severity != SEVERITY_WARNING) return diagnostic->severity == SEVERITY_ERROR;
    if (code == DIAG_REDEFINED) return false;
    return code == DIAG_SPLIT_NUMBER ||
           syntax_definition_at(syntax, syntax_token_from(syntax, diagnostic->span.start)) != NO_INDEX;
}

static Span counted_from(uint32_t start, Span span) {
    return (Span){span.start - start, span.end - start};
}

static void add_problem_in_snippet(Diagnostic diagnostic, const Analysis *analysis, Span snippet,
                                   const LineIndex *lines, Problems *problems) {
    diagnostic.span = counted_from(snippet.start, diagnostic.span);
    if (!diagnostic.related.path && diagnostic.related.span.start < snippet.start) {
        diagnostic.related.path = analysis->path;
        diagnostic.related.lines = &analysis->syntax->lines;
    } else if (!diagnostic.related.path) {
        diagnostic.related.span = counted_from(snippet.start, diagnostic.related.span);
    }
    problems_add_diagnostic(problems, &diagnostic, SNIPPET_PATH, lines);
}

static void add_problems(const Session *session, const Analysis *analysis, const Draft *draft,
                         Problems *problems) {
    const Syntax *syntax = analysis->syntax;
    LineIndex lines;
    line_index_build(&lines, text_slice(syntax->text, draft->snippet));
    VEC_EACH (found, &analysis->diagnostics.list) {
        Diagnostic diagnostic = *found;
        uint32_t start = found->span.start;
        if (start < draft->file_end && found->severity == SEVERITY_ERROR)
            problems_add_diagnostic(problems, found, analysis->path, &syntax->lines);
        else if (start >= draft->snippet.start && start <= draft->snippet.end &&
                 weigh(session, &diagnostic, syntax))
            add_problem_in_snippet(diagnostic, analysis, draft->snippet, &lines, problems);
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

// A broken snippet could run on into the text that is put after it, so it is first read by itself.
static void add_syntax_errors(const Syntax *snippet, Problems *problems) {
    VEC_EACH (found, &snippet->diagnostics.list) {
        Diagnostic diagnostic = *found;
        if (diagnostic.code == DIAG_UNCLOSED_DEFINITION) diagnostic.severity = SEVERITY_ERROR;
        if (diagnostic.severity == SEVERITY_ERROR)
            problems_add_diagnostic(problems, &diagnostic, SNIPPET_PATH, &snippet->lines);
    }
}

// ---- Drafts

static void add_module(Buffer *text, Text module) {
    if (module.length > 0) buffer_printf(text, "MODULE %.*s\n", TEXT_ARG(module));
}

static void add_snippet(Draft *draft, const Syntax *snippet) {
    draft->snippet.start = (uint32_t)draft->text.length;
    buffer_add_text(&draft->text, snippet->text);
    draft->snippet.end = (uint32_t)draft->text.length;
}

static Draft draft_after_module(const SessionFile *file, Text module, const Syntax *snippet) {
    Draft draft = {.file_end = (uint32_t)file->text.length};
    buffer_add_text(&draft.text, buffer_text(&file->text));
    session_end_line(&draft.text);
    add_module(&draft.text, module);
    add_snippet(&draft, snippet);
    return draft;
}

static void add_names_of_locals(Buffer *text, const SnippetSetting *setting) {
    for (size_t i = 0; i < setting->local_count; i++) {
        bool is_last = i % NAMES_IN_FRAME == NAMES_IN_FRAME - 1 || i + 1 == setting->local_count;
        buffer_printf(text, "%s%s%s", i % NAMES_IN_FRAME == 0 ? "{ " : "", setting->locals[i].name,
                      is_last ? " }\n" : " ");
    }
}

// Every word can be named from the root. The program's forward references depend on its last module, so that
// one is put back at the end.
static Draft draft_after_program(Session *session, Text module, const Syntax *snippet,
                                 const SnippetSetting *setting) {
    Draft draft = {0};
    draft.replaces_words = session_add_text_for(session, snippet, &draft.text);
    draft.file_end = (uint32_t)draft.text.length;
    session_end_line(&draft.text);
    add_module(&draft.text, module);
    add_names_of_locals(&draft.text, setting);
    add_snippet(&draft, snippet);
    if (module.length > 0) {
        const Analysis *root =
            project_analyse_as_program(session->project, session->files.items[0].path, NULL);
        uint32_t file_end = syntax_token_from(root->syntax, draft.file_end);
        buffer_add_char(&draft.text, '\n');
        add_module(&draft.text, analysis_module_in_force(root, file_end));
    }
    return draft;
}

// ---- Compiling

static Compilation *new_rejection(const Session *session) {
    Compilation *result = mem_zeroed(1, sizeof *result);
    result->status = COMPILE_REJECTED;
    result->dialect = session->dialect;
    result->problems.colour = session->colour;
    return result;
}

static void generate_snippet(const Session *session, const Analysis *analysis, const Draft *draft,
                             const SnippetSetting *setting, Compilation *result) {
    static const LinkedWords NONE = {0};
    bool is_linked_code_stale = draft->replaces_words && !session->has_program;
    Job job = {.root = analysis,
               .optimize = true,
               .brief_map = true,
               .is_snippet = true,
               .snippet = draft->snippet,
               .base = setting->base,
               .end_of_memory_cell = session->end_of_memory_cell,
               .locals_offset = draft->file_end,
               .locals = setting->locals,
               .local_count = setting->local_count};
    if (session_is_one_program(session))
        job.linked_words = is_linked_code_stale ? &NONE : &session->linked_words;
    generate(&job, result);
}

// Frees the draft.
static Compilation *compile_draft(Session *session, SessionFile *file, Draft draft,
                                  const SnippetSetting *setting) {
    VEC_EACH (other, &session->files) {
        if (other != file && other->has_snippet) session_analyse_file(session, other);
    }
    file->has_snippet = true;
    FileResult failure;
    const Analysis *analysis =
        compile_open(session->project, file->path, buffer_text(&draft.text), NULL, &failure);
    buffer_free(&draft.text);

    Compilation *result = new_rejection(session);
    if (!analysis)
        problems_add_unreadable(&result->problems, SNIPPET_PATH, failure);
    else if (!compile_refuse_dialect(session->project, analysis, session->dialect, NULL, &result->problems))
        add_problems(session, analysis, &draft, &result->problems);
    if (result->problems.counts[SEVERITY_ERROR] == 0)
        generate_snippet(session, analysis, &draft, setting, result);
    return result;
}

// An earlier snippet may still follow the file's text, and changes nothing before it.
static Text module_at(Session *session, const MapSpan *place) {
    const Analysis *root = project_analyse_as_program(session->project, session->files.items[0].path, NULL);
    AnalysisList files = {0};
    analysis_loaded_files(root, &files);
    Text module = text_of("");
    VEC_EACH (file, &files) {
        if (strcmp((*file)->path, session->files.items[place->file].path) == 0)
            module = analysis_module_in_force(*file, syntax_token_from((*file)->syntax, place->byte_offset));
    }
    vec_free(&files);
    return module;
}

// `place` is NULL for the program's end.
static Compilation *compile_at(Session *session, const Syntax *snippet, const SnippetSetting *setting,
                               const MapSpan *place) {
    Text module = place ? module_at(session, place) : text_of("");
    if (session_is_one_program(session))
        return compile_draft(session, session->files.items,
                             draft_after_program(session, module, snippet, setting), setting);
    SessionFile *file = &session->files.items[place ? place->file : 0];
    return compile_draft(session, file, draft_after_module(file, module, snippet), setting);
}

static Compilation *compile_parsed(Session *session, const Syntax *snippet, const SnippetSetting *setting) {
    Compilation *result = new_rejection(session);
    if (session_is_one_program(session)) add_syntax_errors(snippet, &result->problems);
    if (result->problems.list.count > 0) return result;
    compilation_free(result);

    const MapSpan *place = setting->place;
    bool has_place = session->has_program && place && place->line != 0 && place->file < session->files.count;
    // What is kept goes to the program's end, so that is where it must compile.
    if (has_place && snippet->definitions.count == 0 && snippet->directives.count == 0) {
        result = compile_at(session, snippet, setting, place);
        if (result->status == COMPILE_OK) return result;
        compilation_free(result);
    }
    return compile_at(session, snippet, setting, NULL);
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
