#include "compiler/syntax/piece.h"

void piece_free(Piece *piece) {
    vec_free(&piece->tokens);
    vec_free(&piece->definitions);
    vec_free(&piece->quotations);
    vec_free(&piece->directives);
    section_index_free(&piece->sections);
}

static Body body_shifted(Body body, const Shift *shift) {
    return (Body){body.start + shift->indexes[OF_TOKENS], body.end + shift->indexes[OF_TOKENS]};
}

static uint32_t index_shifted(uint32_t index, const Shift *shift, IndexOf table) {
    return index == NO_INDEX ? index : index + shift->indexes[table];
}

static void shift_definition(Definition *definition, const Shift *shift) {
    definition->first += shift->indexes[OF_TOKENS];
    definition->name_token = index_shifted(definition->name_token, shift, OF_TOKENS);
    definition->body = body_shifted(definition->body, shift);
    definition->effect_tokens = body_shifted(definition->effect_tokens, shift);
}

static void shift_quotation(Quotation *quotation, const Shift *shift) {
    quotation->body = body_shifted(quotation->body, shift);
    quotation->parent = index_shifted(quotation->parent, shift, OF_QUOTATIONS);
    quotation->definition = index_shifted(quotation->definition, shift, OF_DEFINITIONS);
}

static void shift_directive(Directive *directive, const Shift *shift) {
    directive->first += shift->indexes[OF_TOKENS];
    directive->last += shift->indexes[OF_TOKENS];
    directive->operand_token += shift->indexes[OF_TOKENS];
    directive->alias_token = index_shifted(directive->alias_token, shift, OF_TOKENS);
}

Shift syntax_items_before(const Syntax *syntax, uint32_t token) {
    return (Shift){
        .indexes = {[OF_TOKENS] = token,
                    [OF_DEFINITIONS] = vec_search_first(each, &syntax->definitions, each->first >= token),
                    [OF_QUOTATIONS] = syntax_quotation_from(syntax, token),
                    [OF_DIRECTIVES] = vec_search_first(each, &syntax->directives, each->first >= token)}};
}

void piece_shift(Piece *piece, const Shift *shift) {
    VEC_EACH (token, &piece->tokens) *token = token_shifted(*token, shift);
    VEC_EACH (definition, &piece->definitions) shift_definition(definition, shift);
    VEC_EACH (quotation, &piece->quotations) shift_quotation(quotation, shift);
    VEC_EACH (directive, &piece->directives) shift_directive(directive, shift);
}

static void shift_what_follows(Syntax *syntax, const Shift *first, const Shift *shift) {
    token_store_shift(&syntax->tokens, first->indexes[OF_TOKENS], shift);
    // Most keys only make a token longer, or add a space.
    if (memcmp(shift, &(Shift){0}, sizeof *shift) == 0) return;
    for (uint32_t i = first->indexes[OF_DEFINITIONS]; i < syntax->definitions.count; i++)
        shift_definition(&syntax->definitions.items[i], shift);
    for (uint32_t i = first->indexes[OF_QUOTATIONS]; i < syntax->quotations.count; i++)
        shift_quotation(&syntax->quotations.items[i], shift);
    for (uint32_t i = first->indexes[OF_DIRECTIVES]; i < syntax->directives.count; i++)
        shift_directive(&syntax->directives.items[i], shift);
}

void piece_put_in_place(Syntax *syntax, Piece *piece, const Shift *start, const Shift *end) {
    const uint32_t *from = start->indexes, *to = end->indexes;
    Shift growth = {.indexes = {[OF_TOKENS] = piece->tokens.count,
                                [OF_DEFINITIONS] = piece->definitions.count,
                                [OF_QUOTATIONS] = piece->quotations.count,
                                [OF_DIRECTIVES] = piece->directives.count}};
    for (size_t table = 0; table < TABLE_COUNT; table++) growth.indexes[table] -= to[table] - from[table];
    shift_what_follows(syntax, end, &growth);
    section_index_replace(&syntax->sections, (Body){from[OF_TOKENS], to[OF_TOKENS]}, &piece->sections,
                          piece->tokens.count);
    token_store_replace(&syntax->tokens, from[OF_TOKENS], to[OF_TOKENS], &piece->tokens);
    vec_replace(&syntax->definitions, from[OF_DEFINITIONS], to[OF_DEFINITIONS], &piece->definitions);
    vec_replace(&syntax->quotations, from[OF_QUOTATIONS], to[OF_QUOTATIONS], &piece->quotations);
    vec_replace(&syntax->directives, from[OF_DIRECTIVES], to[OF_DIRECTIVES], &piece->directives);
    piece_free(piece);
}
