#include "compiler/syntax/sections.h"

static void replace_in(IndexList *list, Body old, IndexList *fresh, uint32_t count) {
    uint32_t start = vec_search_first(token, list, *token >= old.start);
    uint32_t end = vec_search_first(token, list, *token >= old.end);
    uint32_t growth = count - (old.end - old.start), length = list->count;
    for (uint32_t i = end; growth && i < length; i++) list->items[i] += growth;
    VEC_EACH (token, fresh) *token += old.start;
    vec_replace(list, start, end, fresh);
}

void section_index_replace(SectionIndex *index, Body old, SectionIndex *fresh, uint32_t count) {
    replace_in(&index->starts, old, &fresh->starts, count);
    replace_in(&index->unsettled, old, &fresh->unsettled, count);
    replace_in(&index->top_level_stops, old, &fresh->top_level_stops, count);
}

void section_index_free(SectionIndex *index) {
    vec_free(&index->starts);
    vec_free(&index->unsettled);
    vec_free(&index->top_level_stops);
}
