#include "server/ide/code_lenses.h"

bool lens_program_start(const Analysis *file, Span *span) {
    const Syntax *syntax = file->syntax;
    uint32_t first = syntax_first_code(syntax, syntax_top_level(syntax));
    if (first == syntax->tokens.count) return false;
    *span = syntax_token_span(syntax, first);
    // A lens belongs to one line, and a string can span several.
    uint32_t line_end = line_index_span(&syntax->lines, line_index_line(&syntax->lines, span->start)).end;
    if (span->end > line_end) span->end = line_end;
    return true;
}

void lens_definitions(const Analysis *file, SymbolList *names) {
    for (uint32_t i = 0; i < file->syntax->definitions.count; i++) {
        Symbol name = symbol_of_word(&file->words.items[i]);
        if (name.kind == SYMBOL_WORD || name.kind == SYMBOL_RECORD) vec_push(names, name);
    }
}

void lens_uses(Project *project, const Analysis *file, uint32_t offset, SymbolList *uses) {
    Symbol name = symbol_at(file, offset);
    if (!name.word || !name.is_declaration) return;
    references_find(project, &name, uses);
    vec_keep_if(mention, uses, !mention->is_declaration);
}
