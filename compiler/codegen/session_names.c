// session_names.c: what a name that is typed means at a place in the program.
// A snippet is analysed at the program's end. Its names are then bound again, as they would be at its place.
#include "compiler/codegen/session_state.h"

Vantage session_vantage(const Session *session, const Analysis *root, const MapSpan *place) {
    Vantage vantage = {root, root->syntax->tokens.count};
    if (!session->has_program || !place || place->line == 0 || place->file >= session->files.count)
        return vantage;
    AnalysisList files = {0};
    analysis_loaded_files(root, &files);
    const Analysis *file = analysis_list_find(&files, session->files.items[place->file].path);
    if (file) vantage = (Vantage){file, syntax_token_from(file->syntax, place->byte_offset)};
    vec_free(&files);
    return vantage;
}

static bool was_typed(const Session *session, const Analysis *root, const Word *word) {
    return word && word->file == root &&
           syntax_token(root->syntax, word->definition->first).start >= session->program_length;
}

Meaning session_lookup(Session *session, Text name, const MapSpan *place) {
    const Analysis *root = session_analysis(session);
    Meaning at_end = analysis_lookup(root, name, root->syntax->tokens.count);
    if (was_typed(session, root, at_end.word)) return at_end;
    Vantage vantage = session_vantage(session, root, place);
    return analysis_lookup(vantage.file, name, vantage.token);
}

Text session_near_word(Vantage from, Text name) {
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

// Each name is bound, moved or not: the project gives the same analysis again if only the place differs.
static void bind_names(Binder *binder, Body tokens, const MapSpan *place) {
    Analysis *draft = binder->draft;
    Vantage vantage = session_vantage(binder->session, draft, place);
    for (uint32_t i = tokens.start; i < tokens.end; i++) {
        Token token = syntax_token(draft->syntax, i);
        if (token.role != ROLE_CALL && token.role != ROLE_ADDRESS) continue;
        Meaning written = analysis_lookup_use(draft, i, draft, i), meant = written;
        bool is_at_end = vantage.file == draft && vantage.token == draft->syntax->tokens.count;
        if (!is_at_end && !was_typed(binder->session, draft, written.word))
            meant = analysis_lookup_use(vantage.file, vantage.token, draft, i);
        if (!meant.word && !meant.builtin) meant = written;
        analysis_bind(draft, i, meant);
        if (meant.word != written.word || meant.builtin != written.builtin)
            vec_push(&binder->result.moved, token_span(token));
        binder->result.has_unknown_name |= !meant.word && !meant.builtin;
    }
}

static const MapSpan *place_of_kept(const Session *session, Text definition) {
    for (uint32_t i = session->kept_words.count; i-- > 0;)
        if (text_is(definition, session->kept_words.items[i].text))
            return &session->kept_words.items[i].place;
    return NULL;
}

Rebinding session_bind_names(const Session *session, const Analysis *draft, Span snippet,
                             const MapSpan *place) {
    Rebinding unmoved = {.vantage = session_vantage(session, draft, place)};
    if (!session->has_program) return unmoved;
    // The project is the session's own, so nothing else sees this analysis.
    Binder binder = {session, (Analysis *)draft, unmoved};
    const Syntax *syntax = draft->syntax;
    VEC_EACH (definition, &syntax->definitions) {
        Span span = syntax_definition_span(syntax, definition);
        if (span.start >= session->program_length && span.start < snippet.start)
            bind_names(&binder, definition->body, place_of_kept(session, text_slice(syntax->text, span)));
    }
    bind_names(&binder, (Body){syntax_token_from(syntax, snippet.start), syntax->tokens.count}, place);
    return binder.result;
}

bool rebinding_has_moved(const Rebinding *rebinding, uint32_t offset) {
    VEC_EACH (name, &rebinding->moved) {
        if (offset >= name->start && offset < name->end) return true;
    }
    return false;
}
