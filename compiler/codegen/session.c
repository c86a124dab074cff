// session.c: the program that snippets see, and what they have added to it.
#include "compiler/codegen/nux/runtime.h"
#include "compiler/codegen/session_state.h"

#define SESSION_PATH "<session>"

static void free_files(Session *session) {
    VEC_EACH (file, &session->files) {
        free(file->path);
        buffer_free(&file->text);
    }
    vec_free(&session->files);
}

static void forget_linked_words(Session *session) {
    LinkedWords *linked = &session->linked_words;
    name_table_free(&linked->names);
    vec_free(&linked->addresses);
    arena_free(&linked->arena);
    *linked = (LinkedWords){0};
}

void session_link(Session *session, const SourceMap *map) {
    LinkedWords *linked = &session->linked_words;
    for (uint32_t i = 0; i < map->symbol_count; i++) {
        const MapSymbol *symbol = &map->symbols[i];
        if (symbol->kind != MAP_WORD || symbol->address == MAP_NONE) continue;
        if (name_table_find(&linked->names, text_of(symbol->name)) != NAME_ABSENT) continue;
        name_table_add(&linked->names, text_of(arena_string(&linked->arena, text_of(symbol->name))));
        vec_push(&linked->addresses, symbol->address);
    }
}

static bool read_program(Session *session, const SourceMap *map, const Loader *loader) {
    for (uint32_t i = 0; i < map->file_count; i++) {
        vec_push(&session->files, (SessionFile){.path = mem_string(map->files[i].path)});
        SessionFile *file = &vec_last(&session->files);
        TextFormat format;
        if (loader_read(loader, file->path, &file->text, &format).status != FILE_OK) return false;
        if (!source_map_fits_source(map, i, buffer_string(&file->text), file->text.length)) return false;
    }
    VEC_EACH (file, &session->files)
        project_open(session->project, file->path, buffer_text(&file->text), NULL);
    if (session->files.count == 0) return false;
    const Analysis *root = project_analyse_as_program(session->project, session->files.items[0].path, NULL);
    return root && root->syntax->dialect == session->dialect && !analysis_has_errors(root);
}

Session *session_new(const SourceMap *map, const CompileOptions *options) {
    Session *session = mem_zeroed(1, sizeof *session);
    CompileOptions settled = *options;
    if (map) settled.dialect = dialect_for_machine(map->machine);
    if (settled.dialect == DIALECT_AUTO) settled.dialect = DIALECT_300K;
    session->dialect = settled.dialect;
    session->project = compile_project_new(&settled);
    session->colour = options->colour;
    session->end_of_memory_cell = runtime_end_of_memory_cell(map);
    session->has_program =
        map && read_program(session, map, options->loader ? options->loader : &LOADER_DISK);
    if (session->has_program) {
        Buffer *root_text = &session->files.items[0].text;
        // In the current dialect a file's last definition may lack its `;`, and a spare one means nothing.
        if (session_is_one_program(session)) buffer_add_string(root_text, "\n;\n");
        session->program_length = root_text->length;
        session_link(session, map);
    } else {
        free_files(session);
        vec_push(&session->files, (SessionFile){.path = mem_string(SESSION_PATH)});
        session->has_draft = true;
    }
    return session;
}

void session_free(Session *session) {
    if (!session) return;
    free_files(session);
    forget_linked_words(session);
    VEC_EACH (kept, &session->kept_words) free(kept->text);
    vec_free(&session->kept_words);
    project_free(session->project);
    free(session);
}

Dialect session_dialect(const Session *session) {
    return session->dialect;
}

const Analysis *session_analysis(Session *session) {
    const SessionFile *root = &session->files.items[0];
    if (!session->has_draft) return project_analyse_as_program(session->project, root->path, NULL);
    FileResult failure;
    session->has_draft = false;
    return compile_open(session->project, root->path, buffer_text(&root->text), NULL, &failure);
}

void session_importable_files(Session *session, PathList *paths) {
    project_importable_files(session->project, session_analysis(session)->path, paths);
}

Syntax *session_parse(const Session *session, Text text) {
    Buffer repaired = {0};
    buffer_add_repaired(&repaired, text);
    Syntax *syntax = syntax_parse(buffer_text(&repaired), session->dialect);
    buffer_free(&repaired);
    return syntax;
}

// ---- Keeping

void session_end_line(Buffer *text) {
    if (text->length > 0 && text->data[text->length - 1] != '\n') buffer_add_char(text, '\n');
}

static Span span_with_comments(const Syntax *syntax, const Definition *definition) {
    Span span = syntax_definition_span(syntax, definition);
    span.start = syntax_token(syntax, syntax_comments_above(syntax, definition->first)).start;
    return span;
}

// The qualified names of the words that `snippet` defines, if it starts in `module`.
static NameTable names_defined_by(const Syntax *snippet, Text module, Arena *arena) {
    NameTable names = {0};
    const Directive *directive = snippet->directives.items;
    VEC_EACH (definition, &snippet->definitions) {
        for (; directive && directive < snippet->directives.items + snippet->directives.count &&
               directive->first < definition->first;
             directive++)
            if (directive->kind == DIRECTIVE_MODULE) module = directive->operand;
        Text name = definition->name;
        if (text_starts_with(name, ".") && name.length > 1)
            name = (Text){name.data + 1, name.length - 1};
        else if (module.length > 0 && !name_split(name).qualified)
            name = text_of(arena_printf(arena, "%.*s::%.*s", TEXT_ARG(module), TEXT_ARG(name)));
        if (definition->kind == DEFINITION_WORD) name_table_add(&names, name);
    }
    return names;
}

// Where the first definition wins, typing a word again must take the old one's place, or it could never be
// mended. The program's own words stay, as their code is running.
bool session_add_text_for(Session *session, const Syntax *snippet, Buffer *out) {
    Text text = buffer_text(&session->files.items[0].text);
    uint32_t copied = 0;
    if (session_is_one_program(session) && snippet->definitions.count > 0) {
        const Analysis *root = session_analysis(session);
        Arena arena = {0};
        NameTable names =
            names_defined_by(snippet, analysis_module_in_force(root, root->syntax->tokens.count), &arena);
        for (const Word *word = root->words; word < root->words + root->syntax->definitions.count; word++) {
            if (word->definition->kind != DEFINITION_WORD ||
                name_table_find(&names, word->name) == NAME_ABSENT)
                continue;
            Span old = span_with_comments(root->syntax, word->definition);
            if (old.start < session->program_length || old.start < copied) continue;
            buffer_add_text(out, text_slice(text, (Span){copied, old.start}));
            copied = old.end + (old.end < text.length); // with the line's end
        }
        name_table_free(&names);
        arena_free(&arena);
    }
    buffer_add_text(out, text_slice(text, (Span){copied, (uint32_t)text.length}));
    return copied > 0;
}

// FIELDS is one form with several definitions, and a directive inside a definition is kept with that.
static void keep_forms(const Syntax *syntax, Buffer *kept) {
    uint32_t definitions = 0, directives = 0, kept_to = 0;
    while (definitions < syntax->definitions.count || directives < syntax->directives.count) {
        bool is_definition =
            directives >= syntax->directives.count ||
            (definitions < syntax->definitions.count &&
             syntax->definitions.items[definitions].first < syntax->directives.items[directives].first);
        bool is_unclosed = is_definition && !syntax->definitions.items[definitions].closed;
        Span span = is_definition ? span_with_comments(syntax, &syntax->definitions.items[definitions++])
                                  : syntax_directive_span(syntax, &syntax->directives.items[directives++]);
        if (span.end <= kept_to) continue;
        session_end_line(kept);
        buffer_add_text(kept, text_slice(syntax->text, span));
        // Without its `;`, a list of fields would run on into the next line.
        buffer_add_string(kept, is_unclosed ? " ;\n" : "\n");
        kept_to = span.end;
    }
}

static void note_place(Session *session, const Syntax *snippet, const MapSpan *place) {
    VEC_EACH (definition, &snippet->definitions) {
        Text text = text_slice(snippet->text, syntax_definition_span(snippet, definition));
        vec_push(&session->kept_words,
                 (KeptWord){mem_copy(text.data, text.length), place ? *place : (MapSpan){0}});
    }
}

void session_keep(Session *session, Text text, const MapSpan *place, WordList *defined) {
    Syntax *syntax = session_parse(session, text);
    SessionFile *root = &session->files.items[0];
    Buffer kept = {0};
    // Code that was made earlier calls the old word.
    if (session_add_text_for(session, syntax, &kept) && !session->has_program) forget_linked_words(session);
    keep_forms(syntax, &kept);
    buffer_free(&root->text);
    root->text = kept;
    session->has_draft = true;
    if (session->has_program) note_place(session, syntax, place);
    uint32_t count = syntax->definitions.count;
    syntax_free(syntax);

    if (!defined || count == 0) return;
    const Analysis *analysis = session_analysis(session);
    uint32_t total = analysis->syntax->definitions.count;
    for (uint32_t i = total > count ? total - count : 0; i < total; i++)
        vec_push(defined, &analysis->words[i]);
}
