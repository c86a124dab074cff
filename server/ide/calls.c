#include "server/ide/calls.h"

static size_t index_of(Routine routine) {
    return routine.word ? (size_t)(routine.word - routine.file->words) : SIZE_MAX;
}

static int compare_routines(Routine a, Routine b) {
    if (a.file->syntax != b.file->syntax) return strcmp(a.file->path, b.file->path);
    return (index_of(a) > index_of(b)) - (index_of(a) < index_of(b));
}

bool routine_is_same(Routine a, Routine b) {
    return compare_routines(a, b) == 0;
}

static int compare_calls(const void *left, const void *right) {
    const Call *a = left, *b = right;
    int order = compare_routines(a->other, b->other);
    return order ? order : (a->span.start > b->span.start) - (a->span.start < b->span.start);
}

static Routine routine_at(const Analysis *file, uint32_t token) {
    uint32_t definition = syntax_definition_at(file->syntax, token);
    return (Routine){file, definition == NO_INDEX ? NULL : &file->words[definition]};
}

void calls_incoming(Project *project, const Word *word, CallList *calls) {
    Symbol symbol = symbol_of_word(word);
    SymbolList uses = {0};
    references_find(project, &symbol, &uses);
    VEC_EACH (use, &uses) {
        if (use->is_declaration || !word_is_same(use->word, word)) continue;
        vec_push(calls,
                 (Call){routine_at(use->file, use->token), syntax_token_span(use->file->syntax, use->token)});
    }
    vec_free(&uses);
    vec_sort(calls, compare_calls);
}

void calls_outgoing(Routine caller, CallList *calls) {
    const Syntax *syntax = caller.file->syntax;
    Body body = caller.word ? caller.word->definition->body : syntax_top_level(syntax);
    for (uint32_t i = body.start; i < body.end; i++) {
        Token token = syntax_token(syntax, i);
        const Word *callee = token_is_code(token) ? analysis_word_at(caller.file, i) : NULL;
        if (callee && routine_at(caller.file, i).word == caller.word)
            vec_push(calls, (Call){{callee->file, callee}, token_span(token)});
    }
    vec_sort(calls, compare_calls);
}
