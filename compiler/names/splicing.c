#include "compiler/names/splicing.h"

enum { BLOCK_ALIGNMENT = 4 };

uint32_t splicer_enter(Splicer *splicer, const Analysis *file) {
    splicer->spellings.exact_case = splicer->paths.exact_case = true;
    name_table_add(&splicer->paths, text_of(file->path));
    vec_push(&splicer->open, (SplicePlace){.file = file, .inclusion = ++splicer->inclusion_count});
    return splicer->inclusion_count;
}

static void follow_directive(Splicer *splicer, SpliceStep *step) {
    const Directive *directive = &step->at.file->syntax->directives.items[step->at.directive];
    const Analysis *included = step->at.file->links[step->at.directive].file;
    if (directive->kind != DIRECTIVE_INCLUDE || !included) return;

    // Paths are looked for from several folders, so one spelling can also mean two files.
    uint32_t known_spellings = splicer->spellings.entries.count;
    bool is_new_spelling = name_table_add(&splicer->spellings, directive->operand) == known_spellings;
    bool is_repeat = name_table_find(&splicer->paths, text_of(included->path)) != NO_INDEX;
    if (is_repeat && !is_new_spelling) return;
    step->is_one_too_many = is_repeat && ++splicer->repeats > MOST_REPEATED_INCLUSIONS;
    if (!step->is_one_too_many) step->starts = splicer_enter(splicer, included);
}

bool splicer_next(Splicer *splicer, SpliceStep *step) {
    if (splicer->open.count == 0) return false;
    SplicePlace *place = &vec_last(&splicer->open);
    const Syntax *syntax = place->file->syntax;
    *step = (SpliceStep){.at = *place, .definitions_end = syntax->definitions.count};
    if (place->directive == syntax->directives.count) {
        splicer->open.count--;
        return true;
    }
    uint32_t token = syntax->directives.items[place->directive++].first;
    place->definition = vec_search_first(each, &syntax->definitions, each->first >= token);
    step->definitions_end = place->definition;
    follow_directive(splicer, step);
    return true;
}

void splicer_free(Splicer *splicer) {
    vec_free(&splicer->open);
    name_table_free(&splicer->spellings);
    name_table_free(&splicer->paths);
}

uint64_t reserved_bytes(const Definition *definition) {
    if (definition->kind != DEFINITION_RESERVE || definition->number <= 0) return 0;
    return ((uint64_t)definition->number + BLOCK_ALIGNMENT - 1) / BLOCK_ALIGNMENT * BLOCK_ALIGNMENT;
}

uint64_t reserved_bytes_before(const Analysis *file, uint32_t count) {
    if (count == 0) return 0;
    RunningTotals *totals =
        &file->words.items[0].file->reserved_totals; // the same file, as one that can change
    for (uint32_t i = totals->count; i < count; i++)
        vec_push(totals,
                 (i ? totals->items[i - 1] : 0) + reserved_bytes(&file->syntax->definitions.items[i]));
    return totals->items[count - 1];
}
