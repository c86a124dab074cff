// session.c: the program that snippets see, and what they have added to it.
#include "compiler/codegen/nux/runtime.h"
#include "compiler/codegen/session_state.h"
#include "compiler/names/dictionary.h"

#define SESSION_PATH "<session>"

// ---- The words that the machine holds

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

// ---- Editing the text

// False, with nothing changed, if the text would be too long.
static bool edit(Session *session, Span span, Text text) {
    if (!project_edit(session->project, session->paths.items[0], span, text)) return false;
    session->draft_end += (uint32_t)text.length - (span.end - span.start);
    return true;
}

// This only cuts a word or puts it back, so the text never gets longer than it has been.
static void edit_kept_text(Session *session, Span span, Text text) {
    edit(session, span, text);
    session->kept_end += (uint32_t)text.length - (span.end - span.start);
}

static void withdraw_draft(Session *session) {
    edit(session, (Span){session->kept_end, session->draft_end}, text_of(""));
    while (session->replaced_words.count > 0) {
        ReplacedWord word = vec_pop(&session->replaced_words);
        edit_kept_text(session, (Span){word.offset, word.offset}, buffer_text(&word.text));
        buffer_free(&word.text);
    }
}

static void accept_draft(Session *session) {
    session->kept_end = session->draft_end;
    VEC_EACH (word, &session->replaced_words) buffer_free(&word->text);
    vec_free(&session->replaced_words);
}

const Analysis *session_analyse_draft(const Session *session) {
    return project_analyse_as_program(session->project, session->paths.items[0], NULL);
}

const Analysis *session_analysis(Session *session) {
    withdraw_draft(session);
    return session_analyse_draft(session);
}

// ---- Starting and ending

// False if the file cannot be read, or has changed since it was compiled.
static bool open_source(Session *session, const SourceMap *map, uint32_t file, const Loader *loader) {
    const char *path = map->files[file].path;
    vec_push(&session->paths, mem_string(path));
    Buffer text = {0};
    TextFormat format;
    bool fits = loader_read(loader, path, &text, &format).status == FILE_OK &&
                source_map_fits_source(map, file, buffer_string(&text), text.length);
    if (file == 0) {
        // A snippet starts on a line of its own. Where a file's last definition may lack its `;`, a spare one
        // means nothing.
        if (session->rules->last_semicolon_is_optional) buffer_add_string(&text, "\n;");
        if (!text_ends_with(buffer_text(&text), "\n")) buffer_add_char(&text, '\n');
        session->program_end = (uint32_t)text.length;
    }
    fits = fits && project_open(session->project, path, buffer_text(&text), NULL).status == FILE_OK;
    buffer_free(&text);
    return fits;
}

static bool open_program(Session *session, const SourceMap *map, const Loader *loader) {
    for (uint32_t i = 0; i < map->file_count; i++)
        if (!open_source(session, map, i, loader)) return false;
    const Analysis *root = map->file_count > 0 ? session_analyse_draft(session) : NULL;
    return root && root->syntax->dialect == session->dialect && !analysis_has_errors(root);
}

Session *session_new(const SourceMap *map, const CompileOptions *options) {
    Session *session = mem_zeroed(1, sizeof *session);
    CompileOptions settled = *options;
    if (map) settled.dialect = dialect_for_machine(map->machine);
    if (settled.dialect == DIALECT_AUTO) settled.dialect = DIALECT_WITHOUT_SIGNS;
    session->dialect = settled.dialect;
    session->rules = dialect_rules(settled.dialect);
    session->project = compile_project_for_snippets(&settled);
    session->colour = options->colour;
    session->kept_definitions.exact_case = true;
    session->end_of_memory_cell = runtime_end_of_memory_cell(map);
    session->has_program = map && open_program(session, map, project_loader(session->project));
    if (session->has_program) {
        session_link(session, map);
    } else {
        // Any sources that were opened go back to what is on disk, in case a snippet imports one.
        VEC_EACH (path, &session->paths) project_close(session->project, *path);
        string_list_free(&session->paths);
        vec_push(&session->paths, mem_string(SESSION_PATH));
        project_open_nameless(session->project, SESSION_PATH, text_of(""), NULL);
        session->program_end = 0;
    }
    session->kept_end = session->draft_end = session->program_end;
    return session;
}

void session_free(Session *session) {
    if (!session) return;
    accept_draft(session);
    forget_linked_words(session);
    string_list_free(&session->paths);
    name_table_free(&session->kept_definitions);
    vec_free(&session->kept_places);
    arena_free(&session->arena);
    project_free(session->project);
    free(session);
}

Dialect session_dialect(const Session *session) {
    return session->dialect;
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

// ---- Words that are typed again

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

static int later_first(const void *a, const void *b) {
    uint32_t left = ((const ReplacedWord *)a)->offset, right = ((const ReplacedWord *)b)->offset;
    return (left < right) - (left > right);
}

// The program's own words stay, as their code is running.
static void note_if_replaceable(Session *session, const Analysis *root, const Word *word) {
    if (word->file != root || word->definition->kind != DEFINITION_WORD) return;
    Span span = span_with_comments(root->syntax, word->definition);
    if (span.start < session->program_end) return;
    span.end += span.end < session->kept_end; // with the line's end
    ReplacedWord replaced = {.offset = span.start};
    buffer_add_text(&replaced.text, text_slice(root->syntax->text, span));
    vec_push(&session->replaced_words, replaced);
}

static void cut_words_defined_by(Session *session, const Syntax *snippet) {
    const Analysis *root = session_analysis(session);
    Arena arena = {0};
    NameTable names =
        names_defined_by(snippet, analysis_module_in_force(root, root->syntax->tokens.count), &arena);
    for (uint32_t name = 0; name < names.entries.count; name++) {
        Candidates namesakes = dictionary_candidates(root->dictionary, name_table_text(&names, name));
        for (uint32_t i = 0; i < namesakes.count; i++)
            note_if_replaceable(session, root, candidate_at(namesakes, i));
    }
    name_table_free(&names);
    arena_free(&arena);
    vec_sort(&session->replaced_words, later_first);
    VEC_EACH (word, &session->replaced_words)
        edit_kept_text(session, (Span){word->offset, word->offset + (uint32_t)word->text.length},
                       text_of(""));
}

bool session_set_draft(Session *session, const Syntax *snippet, Text draft) {
    if (session->replaced_words.count > 0) withdraw_draft(session);
    // Where the first definition wins, a word that is typed again must take the old one's place, or it could
    // never be mended.
    if (session->rules->first_definition_wins && snippet->definitions.count > 0)
        cut_words_defined_by(session, snippet);
    return edit(session, (Span){session->kept_end, session->draft_end}, draft);
}

// ---- Keeping

// Adds the definitions and directives of a snippet, each on a line of its own.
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
        buffer_add_text(kept, text_slice(syntax->text, span));
        // Without its `;`, a list of fields would run on into the next line.
        buffer_add_string(kept, is_unclosed ? " ;\n" : "\n");
        kept_to = span.end;
    }
}

static void note_places(Session *session, const Syntax *snippet, MapSpan place) {
    VEC_EACH (definition, &snippet->definitions) {
        Text text = text_slice(snippet->text, syntax_definition_span(snippet, definition));
        uint32_t number = name_table_add(&session->kept_definitions, text);
        name_table_copy_texts(&session->kept_definitions, session->kept_places.count, &session->arena);
        if (number == session->kept_places.count) vec_push(&session->kept_places, place);
        session->kept_places.items[number] = place;
    }
}

void session_keep(Session *session, Text text, const MapSpan *place, WordList *defined) {
    Syntax *syntax = session_parse(session, text);
    Buffer forms = {0};
    keep_forms(syntax, &forms);
    bool fits = session_set_draft(session, syntax, buffer_text(&forms));
    if (fits) {
        // Code that was made earlier calls the old word.
        if (session->replaced_words.count > 0 && !session->has_program) forget_linked_words(session);
        accept_draft(session);
        if (session->has_program) note_places(session, syntax, place ? *place : (MapSpan){0});
    }
    uint32_t count = syntax->definitions.count;
    buffer_free(&forms);
    syntax_free(syntax);

    if (!fits || !defined || count == 0) return;
    const Analysis *analysis = session_analysis(session);
    uint32_t total = analysis->syntax->definitions.count;
    for (uint32_t i = total > count ? total - count : 0; i < total; i++)
        vec_push(defined, &analysis->words.items[i]);
}
