// Adds up a program's RESERVE blocks in the order that they are laid out. A file that is included under two
// spellings is spliced in twice, and so takes its room twice.
#include "compiler/names/passes.h"

// A file that is being spliced in, and how far that has got.
typedef struct {
    Analysis *file;
    uint32_t definition, directive;
} Splice;

static void report_block(Analysis *file, const Definition *block, uint64_t before) {
    Diagnostics *all = &file->diagnostics;
    Diagnostic *error =
        diag_add(all, DIAG_LIMIT_EXCEEDED, token_span(syntax_token(file->syntax, block->name_token)),
                 "`%s` does not fit: its size is %d, and %u bytes are left to reserve",
                 diag_quote(all, block->name), block->number, (unsigned)(MAX_RESERVED_BYTES - before));
    diag_help(all, error, "all the blocks of a program share 3 MiB, each rounded up to 4 bytes");
}

// Adds the blocks that stand before the token `end`. Returns false if one does not fit.
static bool add_blocks(Splice *splice, uint32_t end, uint64_t *total) {
    const Syntax *syntax = splice->file->syntax;
    for (; splice->definition < syntax->definitions.count; splice->definition++) {
        const Definition *block = &syntax->definitions.items[splice->definition];
        if (block->first > end) break;
        if (block->kind != DEFINITION_RESERVE || block->number <= 0) continue;
        uint64_t size = ((uint64_t)block->number + 3) / 4 * 4;
        if (*total + size > MAX_RESERVED_BYTES) return report_block(splice->file, block, *total), false;
        *total += size;
    }
    return true;
}

void check_reserved_memory(Analysis *root) {
    VEC(Splice) open = {0};
    NameTable spellings = {.exact_case = true};
    Arena arena = {0};
    uint64_t total = 0;
    vec_push(&open, (Splice){.file = root});
    while (open.count) {
        Splice *splice = &vec_last(&open);
        const Syntax *syntax = splice->file->syntax;
        uint32_t index = splice->directive++;
        const Directive *directive =
            index < syntax->directives.count ? &syntax->directives.items[index] : NULL;
        if (!add_blocks(splice, directive ? directive->first : NO_INDEX, &total)) break;
        Analysis *included = directive ? splice->file->links[index].file : NULL;
        if (!directive) open.count--;
        if (!included) continue;
        // From another folder, the same spelling may name another file.
        const char *key = arena_printf(&arena, "%.*s\n%s", TEXT_ARG(directive->operand), included->path);
        uint32_t known = spellings.entries.count;
        if (name_table_add(&spellings, text_of(key)) == known) vec_push(&open, (Splice){.file = included});
    }
    vec_free(&open);
    name_table_free(&spellings);
    arena_free(&arena);
}
