// session_names.c: what a name that is typed means at a place in the program.
// A snippet is analysed at the program's end. Its names are then bound again, as they would be at its place.
#include "compiler/codegen/session_state.h"

LookupPlace session_lookup_place(const Session *session, const Analysis *root, const MapSpan *place) {
    LookupPlace from = {root, root->syntax->tokens.count};
    if (!session->has_program || !place || place->line == 0 || place->file >= session->paths.count)
        return from;
    AnalysisList files = {0};
    analysis_loaded_files(root, &files);
    const Analysis *file = analysis_list_find(&files, session->paths.items[place->file]);
    if (file) from = (LookupPlace){file, syntax_token_from(file->syntax, place->byte_offset)};
    vec_free(&files);
    return from;
}

static bool was_typed(const Session *session, const Analysis *root, const Word *word) {
    return word && word->file == root &&
           syntax_token(root->syntax, word->definition->first).start >= session->program_end;
}

Meaning session_lookup(Session *session, Text name, const MapSpan *place) {
    const Analysis *root = session_analysis(session);
    Meaning at_end = analysis_lookup(root, name, root->syntax->tokens.count);
    if (was_typed(session, root, at_end.word)) return at_end;
    LookupPlace from = session_lookup_place(session, root, place);
    return analysis_lookup(from.file, name, from.token);
}

Text session_near_word(LookupPlace from, Text name) {
    enum { LETTERS_PER_TYPO = 3, MOST_TYPOS = 2 };
    unsigned most = name.length / LETTERS_PER_TYPO < MOST_TYPOS ? name.length / LETTERS_PER_TYPO : MOST_TYPOS;
    Text nearest = text_of("");
    WordList words = {0};
    analysis_module_words(from.file, analysis_module_in_force(from.file, from.token), &words);
    VEC_EACH (word, &words) {
        Text own = name_split((*word)->name).word;
        unsigned distance = text_edit_distance(own, name, most);
        if (distance > most || distance == 0) continue;
        nearest = own;
        most = distance - 1;
    }
    vec_free(&words);
    return nearest;
}

// ---- Binding

typedef struct {
    const Session *session;
    Analysis *draft;
    Rebinding result;
} Binder;

// A name is bound even if it means what it would at the end. The project gives the same analysis again for
// the same text, so the name may still be bound for another place.
static void bind_names(Binder *binder, Body tokens, const MapSpan *place) {
    Analysis *draft = binder->draft;
    LookupPlace from = session_lookup_place(binder->session, draft, place);
    for (uint32_t i = tokens.start; i < tokens.end; i++) {
        Token token = syntax_token(draft->syntax, i);
        if (token.role != ROLE_CALL && token.role != ROLE_ADDRESS) continue;
        Meaning written = analysis_lookup_use(draft, i, draft, i), meant = written;
        bool is_at_end = from.file == draft && from.token == draft->syntax->tokens.count;
        if (!is_at_end && !was_typed(binder->session, draft, written.word))
            meant = analysis_lookup_use(from.file, from.token, draft, i);
        if (!meant.word && !meant.builtin) meant = written;
        analysis_bind(draft, i, meant);
        if (meant.word != written.word || meant.builtin != written.builtin)
            vec_push(&binder->result.changed_names, token_span(token));
        binder->result.has_unknown_name |= !meant.word && !meant.builtin;
    }
}

static const MapSpan *place_of_kept(const Session *session, Text definition) {
    uint32_t number = name_table_find(&session->kept_definitions, definition);
    return number == NAME_ABSENT ? NULL : &session->kept_places.items[number];
}

Rebinding session_bind_names(const Session *session, const Analysis *draft, Span snippet,
                             const MapSpan *place) {
    Rebinding unchanged = {.from = session_lookup_place(session, draft, place)};
    if (!session->has_program) return unchanged;
    // The project is the session's own, so nothing else sees this analysis.
    Binder binder = {session, (Analysis *)draft, unchanged};
    const Syntax *syntax = draft->syntax;
    uint32_t first_kept = syntax_token_from(syntax, session->program_end);
    for (uint32_t i = vec_search_first(each, &syntax->definitions, each->first >= first_kept);
         i < syntax->definitions.count; i++) {
        const Definition *definition = &syntax->definitions.items[i];
        Span span = syntax_definition_span(syntax, definition);
        if (span.start >= snippet.start) break;
        bind_names(&binder, definition->body, place_of_kept(session, text_slice(syntax->text, span)));
    }
    bind_names(&binder, (Body){syntax_token_from(syntax, snippet.start), syntax->tokens.count}, place);
    return binder.result;
}

bool rebinding_has_changed_name_at(const Rebinding *rebinding, uint32_t offset) {
    VEC_EACH (name, &rebinding->changed_names) {
        if (offset >= name->start && offset < name->end) return true;
    }
    return false;
}
