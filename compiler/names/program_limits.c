#include "compiler/names/program_limits.h"

#include "compiler/names/splicing.h"

static void report_block(Analysis *file, const Definition *block, uint64_t before) {
    Diagnostics *all = &file->diagnostics;
    Diagnostic *error =
        diag_add(all, DIAG_LIMIT_EXCEEDED, syntax_token_span(file->syntax, block->name_token),
                 "`%s` does not fit: its size is %d, and %u bytes are left to reserve",
                 diag_quote(all, block->name), block->number, (unsigned)(MAX_RESERVED_BYTES - before));
    diag_help(all, error, "all the blocks of a program share 3 MiB, each rounded up to 4 bytes");
}

static void report_repeat(Analysis *file, const Directive *include) {
    diag_add(&file->diagnostics, DIAG_LIMIT_EXCEEDED, syntax_token_span(file->syntax, include->operand_token),
             "files are included again more than %d times, under other spellings", MOST_REPEATED_INCLUSIONS);
}

// The same file, as one that can take a diagnostic.
static Analysis *member_of(const AnalysisBatch *files, const Analysis *file) {
    Analysis **member = files->items;
    while (*member != file) member++;
    return *member;
}

// `*reserved` adds up the blocks so far. False if the step passes a limit.
static bool check_step(const AnalysisBatch *files, const SpliceStep *step, uint64_t *reserved) {
    const Syntax *syntax = step->at.file->syntax;
    for (uint32_t i = step->at.definition; i < step->definitions_end; i++) {
        const Definition *definition = &syntax->definitions.items[i];
        if (*reserved + reserved_bytes(definition) > MAX_RESERVED_BYTES) {
            report_block(member_of(files, step->at.file), definition, *reserved);
            return false;
        }
        *reserved += reserved_bytes(definition);
    }
    if (step->is_one_too_many)
        report_repeat(member_of(files, step->at.file), &syntax->directives.items[step->at.directive]);
    return !step->is_one_too_many;
}

void check_program_limits(const AnalysisBatch *files) {
    Dictionary *dictionary = files->items[0]->dictionary;
    if (dictionary->reserved_at_most <= MAX_RESERVED_BYTES) return;
    Splicer splicer = {0};
    uint64_t reserved = 0;
    bool fits = true;
    splicer_enter(&splicer, files->items[0]);
    for (SpliceStep step; fits && splicer_next(&splicer, &step);) fits = check_step(files, &step, &reserved);
    dictionary->repeated_inclusions = splicer.repeats;
    splicer_free(&splicer);
    if (fits) dictionary->reserved_at_most = reserved;
}

void program_limits_note(Dictionary *dictionary, const Definition *definition) {
    dictionary->reserved_at_most += reserved_bytes(definition) * (dictionary->repeated_inclusions + 1);
}
