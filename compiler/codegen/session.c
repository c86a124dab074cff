// session.c: a snippet is analysed as more text at the end of one of the program's files, so its names
// follow the language's own rules.
#include "compiler/codegen/session.h"

#include "compiler/codegen/generate.h"
#include "compiler/codegen/ir.h"

#define SESSION_PATH "<session>"

typedef struct {
    char *path;
    Buffer text;
    bool has_snippet; // the project holds more than `text`
} SessionFile;

struct Session {
    Project *project;
    VEC(SessionFile) files; // those of the program's map, in order; what is kept goes to the first
    uint32_t end_of_memory_cell;
    bool has_program, colour;
};

static void free_files(Session *session) {
    VEC_EACH (file, &session->files) {
        free(file->path);
        buffer_free(&file->text);
    }
    vec_free(&session->files);
}

static bool read_program(Session *session, const SourceMap *map, const Loader *loader) {
    for (uint32_t i = 0; i < map->file_count; i++) {
        vec_push(&session->files, (SessionFile){.path = mem_string(map->files[i].path)});
        SessionFile *file = &vec_last(&session->files);
        TextFormat format;
        if (loader->read(file->path, &file->text, &format).status != FILE_OK) return false;
        if (!source_map_fits_source(map, i, buffer_string(&file->text), file->text.length)) return false;
    }
    VEC_EACH (file, &session->files)
        project_open(session->project, file->path, buffer_text(&file->text), NULL);
    if (session->files.count == 0) return false;
    const Analysis *root = project_analyse(session->project, session->files.items[0].path, NULL);
    return root && root->syntax->dialect == DIALECT_300K && !analysis_has_errors(root);
}

Session *session_new(const SourceMap *map, const CompileOptions *options) {
    Session *session = mem_zeroed(1, sizeof *session);
    CompileOptions in_300k = *options;
    in_300k.dialect = DIALECT_300K;
    session->project = compile_project_new(&in_300k);
    session->colour = options->colour;
    session->end_of_memory_cell = runtime_end_of_memory_cell(map);
    session->has_program =
        map && read_program(session, map, options->loader ? options->loader : &LOADER_DISK);
    if (!session->has_program) {
        free_files(session);
        vec_push(&session->files, (SessionFile){.path = mem_string(SESSION_PATH), .has_snippet = true});
    }
    return session;
}

void session_free(Session *session) {
    if (!session) return;
    free_files(session);
    project_free(session->project);
    free(session);
}

static const Analysis *analyse_alone(Session *session, SessionFile *file) {
    if (!file->has_snippet) return project_analyse(session->project, file->path, NULL);
    FileResult failure;
    file->has_snippet = false;
    return compile_open(session->project, file->path, buffer_text(&file->text), NULL, &failure);
}

const Analysis *session_analysis(Session *session) {
    return analyse_alone(session, &session->files.items[0]);
}

Dialect session_dialect(const Session *session) {
    (void)session;
    return DIALECT_300K;
}

void session_importable_files(Session *session, PathList *paths) {
    project_importable_files(session->project, session_analysis(session)->path, paths);
}

// ---- Compiling

static void end_line(Buffer *text) {
    if (text->length > 0 && text->data[text->length - 1] != '\n') buffer_add_char(text, '\n');
}

static bool is_worth_showing(const Diagnostic *diagnostic, const Syntax *syntax) {
    if (diagnostic->severity == SEVERITY_ERROR) return true;
    if (diagnostic->severity == SEVERITY_HINT || diagnostic->code == DIAG_REDEFINED) return false;
    if (diagnostic->code == DIAG_SPLIT_NUMBER || diagnostic->code == DIAG_UNKNOWN_MODULE) return true;
    return syntax_definition_at(syntax, syntax_token_from(syntax, diagnostic->span.start)) != NO_INDEX;
}

static Span counted_from(uint32_t start, Span span) {
    return (Span){span.start - start, span.end - start};
}

static void add_snippet_problems(Problems *problems, const Analysis *analysis, uint32_t start) {
    const Syntax *syntax = analysis->syntax;
    LineIndex lines;
    line_index_build(&lines, (Text){syntax->text.data + start, syntax->text.length - start});
    VEC_EACH (found, &analysis->diagnostics.list) {
        Diagnostic diagnostic = *found;
        if (diagnostic.span.start < start) {
            if (diagnostic.severity == SEVERITY_ERROR)
                problems_add_diagnostic(problems, found, analysis->path, &syntax->lines);
        } else if (is_worth_showing(found, syntax)) {
            diagnostic.span = counted_from(start, found->span);
            if (!found->related.path && found->related.span.start < start) {
                diagnostic.related.path = analysis->path;
                diagnostic.related.lines = &syntax->lines;
            } else if (!found->related.path) {
                diagnostic.related.span = counted_from(start, found->related.span);
            }
            // A module that is not there must not stay imported for the rest of the session.
            if (diagnostic.code == DIAG_UNKNOWN_MODULE) diagnostic.severity = SEVERITY_ERROR;
            problems_add_diagnostic(problems, &diagnostic, SNIPPET_PATH, &lines);
        }
    }
    line_index_free(&lines);
}

static void add_problems(Session *session, const Analysis *analysis, uint32_t start, Problems *problems) {
    AnalysisList files = {0};
    analysis_loaded_files(analysis, &files);
    if (!compile_refuse_dialect(session->project, &files, problems)) {
        add_snippet_problems(problems, analysis, start);
        for (uint32_t i = 1; i < files.count; i++) {
            VEC_EACH (diagnostic, &files.items[i]->diagnostics.list) {
                if (diagnostic->severity == SEVERITY_ERROR)
                    problems_add_diagnostic(problems, diagnostic, files.items[i]->path,
                                            &files.items[i]->syntax->lines);
            }
        }
    }
    vec_free(&files);
}

static Compilation *compile_after(Session *session, SessionFile *file, Text module, Text text,
                                  uint32_t base) {
    Buffer whole = {0};
    buffer_add_text(&whole, buffer_text(&file->text));
    end_line(&whole);
    if (module.length > 0) buffer_printf(&whole, "MODULE %.*s\n", TEXT_ARG(module));
    uint32_t start = (uint32_t)whole.length;
    buffer_add_repaired(&whole, text);

    VEC_EACH (other, &session->files) {
        if (other != file && other->has_snippet) analyse_alone(session, other);
    }
    file->has_snippet = true;
    FileResult failure;
    const Analysis *analysis =
        compile_open(session->project, file->path, buffer_text(&whole), NULL, &failure);
    buffer_free(&whole);

    Compilation *result = mem_zeroed(1, sizeof *result);
    result->status = COMPILE_REJECTED;
    result->problems.colour = session->colour;
    if (!analysis) {
        problems_add_unreadable(&result->problems, SNIPPET_PATH, failure);
        return result;
    }
    add_problems(session, analysis, start, &result->problems);
    if (result->problems.counts[SEVERITY_ERROR] > 0) return result;
    generate(&(Job){.root = analysis,
                    .optimize = true,
                    .brief_map = true,
                    .base = base,
                    .is_snippet = true,
                    .snippet_offset = start,
                    .end_of_memory_cell = session->end_of_memory_cell},
             result);
    return result;
}

// What is kept goes to the program's end, so that is where it must compile.
static bool has_anything_to_keep(Text text) {
    Buffer repaired = {0};
    buffer_add_repaired(&repaired, text);
    Syntax *syntax = syntax_parse(buffer_text(&repaired), DIALECT_300K);
    bool has_any = syntax->definitions.count > 0 || syntax->directives.count > 0;
    syntax_free(syntax);
    buffer_free(&repaired);
    return has_any;
}

Compilation *session_compile(Session *session, Text text, SnippetSetting setting) {
    const MapSpan *place = setting.place;
    uint32_t base = setting.base;
    bool has_place = session->has_program && place && place->line != 0 && place->file < session->files.count;
    if (has_place && !has_anything_to_keep(text)) {
        SessionFile *file = &session->files.items[place->file];
        // An earlier snippet may still follow the text, and changes nothing before it.
        const Analysis *analysis = project_analyse(session->project, file->path, NULL);
        Text module =
            analysis_module_in_force(analysis, syntax_token_from(analysis->syntax, place->byte_offset));
        Compilation *result = compile_after(session, file, module, text, base);
        if (result->status == COMPILE_OK) return result;
        compilation_free(result);
    }
    return compile_after(session, &session->files.items[0], text_of(""), text, base);
}

// ---- Keeping

static void keep_span(Buffer *kept, const Syntax *syntax, Span span) {
    end_line(kept);
    buffer_add_text(kept, text_slice(syntax->text, span));
    end_line(kept);
}

void session_keep(Session *session, Text text, WordList *defined) {
    Buffer repaired = {0};
    buffer_add_repaired(&repaired, text);
    Syntax *syntax = syntax_parse(buffer_text(&repaired), DIALECT_300K);
    SessionFile *root = &session->files.items[0];
    uint32_t definitions = 0, directives = 0;
    for (uint32_t token = 0; token < syntax->tokens.count; token++) {
        if (syntax_token(syntax, token)->role == ROLE_DEFINITION) {
            Span span = syntax_definition_span(syntax, &syntax->definitions.items[definitions++]);
            span.start = syntax_token(syntax, syntax_comments_above(syntax, token))->start;
            keep_span(&root->text, syntax, span);
        } else if (directives < syntax->directives.count &&
                   syntax->directives.items[directives].first == token) {
            keep_span(&root->text, syntax,
                      syntax_directive_span(syntax, &syntax->directives.items[directives++]));
        }
    }
    syntax_free(syntax);
    buffer_free(&repaired);

    root->has_snippet = true;
    if (!defined || definitions == 0) return;
    const Analysis *analysis = session_analysis(session);
    uint32_t total = analysis->syntax->definitions.count;
    for (uint32_t i = total - definitions; i < total; i++) vec_push(defined, &analysis->words[i]);
}
