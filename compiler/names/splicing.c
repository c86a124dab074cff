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
    for (; splicer->open.count > 0; splicer->open.count--) {
        SplicePlace *place = &vec_last(&splicer->open);
        const Syntax *syntax = place->file->syntax;
        bool has_definition = place->definition < syntax->definitions.count;
        bool has_directive = place->directive < syntax->directives.count;
        if (!has_definition && !has_directive) continue;

        *step = (SpliceStep){.at = *place};
        if (!has_directive || (has_definition && syntax->definitions.items[place->definition].first <
                                                     syntax->directives.items[place->directive].first)) {
            step->at.directive = NO_INDEX;
            place->definition++;
        } else {
            step->at.definition = NO_INDEX;
            place->directive++;
            follow_directive(splicer, step);
        }
        return true;
    }
    return false;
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
