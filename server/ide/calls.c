#include "server/ide/calls.h"

static size_t index_of(CallNode node) {
    return node.word ? (size_t)(node.word - node.file->words.items) : SIZE_MAX;
}

static int compare_nodes(CallNode a, CallNode b) {
    if (a.file->syntax != b.file->syntax) return strcmp(a.file->path, b.file->path);
    return (index_of(a) > index_of(b)) - (index_of(a) < index_of(b));
}

bool call_node_is_same(CallNode a, CallNode b) {
    return compare_nodes(a, b) == 0;
}

static int compare_calls(const void *left, const void *right) {
    const CallEdge *a = left, *b = right;
    int order = compare_nodes(a->other, b->other);
    return order ? order : (a->span.start > b->span.start) - (a->span.start < b->span.start);
}

static CallNode node_at(const Analysis *file, uint32_t token) {
    uint32_t definition = syntax_definition_at(file->syntax, token);
    return (CallNode){file, definition == NO_INDEX ? NULL : &file->words.items[definition]};
}

void calls_incoming(Project *project, const Word *word, CallEdges *calls) {
    Symbol symbol = symbol_of_word(word);
    SymbolList uses = {0};
    references_find(project, &symbol, &uses);
    VEC_EACH (use, &uses) {
        if (use->is_declaration || !word_is_same(use->word, word)) continue;
        vec_push(calls, (CallEdge){node_at(use->file, use->token),
                                   syntax_token_span(use->file->syntax, use->token)});
    }
    vec_free(&uses);
    vec_sort(calls, compare_calls);
}

void calls_outgoing(CallNode caller, CallEdges *calls) {
    const Syntax *syntax = caller.file->syntax;
    Body body = caller.word ? caller.word->definition->body : syntax_top_level(syntax);
    for (uint32_t i = body.start; i < body.end; i++) {
        Token token = syntax_token(syntax, i);
        const Word *callee = token_is_code(token) ? analysis_word_at(caller.file, i) : NULL;
        if (callee && node_at(caller.file, i).word == caller.word)
            vec_push(calls, (CallEdge){{callee->file, callee}, token_span(token)});
    }
    vec_sort(calls, compare_calls);
}
