// Compares a piece with the part of the tree that it is to replace. The neighbours of an edit are read again
// with it, but mostly come out the same, and are then left out of the change.
#include "compiler/syntax/piece.h"

// Of two that have the same tokens.
static bool same_definition(const Definition *a, const Definition *b) {
    return a->body.end - a->first == b->body.end - b->first && a->closed == b->closed &&
           a->has_errors == b->has_errors;
}

static Replacement changed_tokens(const Syntax *syntax, const Piece *piece, Body old, uint32_t edit_offset,
                                  uint32_t after_edit) {
    const Token *fresh = piece->tokens.items;
    Replacement tokens = {old.start, old.end, old.start + piece->tokens.count};
    for (; tokens.start < after_edit && tokens.start < tokens.new_end; tokens.start++) {
        Token token = syntax_token(syntax, tokens.start);
        if (token.end > edit_offset || !token_reads_alike(token, fresh[tokens.start - old.start])) break;
    }
    while (tokens.old_end > after_edit && tokens.new_end > tokens.start &&
           token_reads_alike(syntax_token(syntax, tokens.old_end - 1), fresh[tokens.new_end - 1 - old.start]))
        tokens.old_end--, tokens.new_end--;
    return tokens;
}

static Replacement changed_definitions(const Syntax *syntax, const Piece *piece, Body old,
                                       Replacement tokens) {
    Replacement changed = {old.start, old.end, old.start + piece->definitions.count};
    for (; changed.start < changed.old_end && changed.start < changed.new_end; changed.start++) {
        const Definition *before = &syntax->definitions.items[changed.start],
                         *now = &piece->definitions.items[changed.start - old.start];
        if (definition_tokens(before).end > tokens.start || before->first != now->first ||
            !same_definition(before, now))
            break;
    }
    for (; changed.old_end > changed.start && changed.new_end > changed.start;
         changed.old_end--, changed.new_end--) {
        const Definition *before = &syntax->definitions.items[changed.old_end - 1],
                         *now = &piece->definitions.items[changed.new_end - 1 - old.start];
        if (before->first < tokens.old_end || before->first - tokens.old_end != now->first - tokens.new_end ||
            !same_definition(before, now))
            break;
    }
    return changed;
}

// `end` is the old end of `tokens` for an old definition, and the new end for a new one.
static void widen_to_hold(Replacement *tokens, const uint32_t *end, const Definition *definition) {
    Body own = definition_tokens(definition);
    if (own.start < tokens->start) tokens->start = own.start;
    uint32_t more = own.end > *end ? own.end - *end : 0;
    tokens->old_end += more;
    tokens->new_end += more;
}

static bool has_directive_in(const DirectiveList *directives, uint32_t start, uint32_t end) {
    uint32_t first = vec_search_first(directive, directives, directive->last >= start);
    return first < directives->count && directives->items[first].first < end;
}

SyntaxChange piece_find_change(const Syntax *syntax, const Piece *piece, const Shift *start, const Shift *end,
                               uint32_t edit_offset, uint32_t after_edit) {
    const uint32_t *from = start->indexes, *to = end->indexes;
    Replacement tokens =
        changed_tokens(syntax, piece, (Body){from[OF_TOKENS], to[OF_TOKENS]}, edit_offset, after_edit);
    Replacement definitions =
        changed_definitions(syntax, piece, (Body){from[OF_DEFINITIONS], to[OF_DEFINITIONS]}, tokens);
    for (uint32_t i = definitions.start; i < definitions.old_end; i++)
        widen_to_hold(&tokens, &tokens.old_end, &syntax->definitions.items[i]);
    for (uint32_t i = definitions.start; i < definitions.new_end; i++)
        widen_to_hold(&tokens, &tokens.new_end, &piece->definitions.items[i - from[OF_DEFINITIONS]]);
    return (SyntaxChange){
        .affects_everything = has_directive_in(&syntax->directives, tokens.start, tokens.old_end) ||
                              has_directive_in(&piece->directives, tokens.start, tokens.new_end),
        .tokens = tokens,
        .definitions = definitions,
        .renumbers_quotations = piece->quotations.count != to[OF_QUOTATIONS] - from[OF_QUOTATIONS]};
}
