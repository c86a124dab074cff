#include "compiler/codegen/program_order.h"

typedef struct {
    ProgramOrder order;
    const NameTable *paths;
    bool lists_words;
} OrderReader;

static FileOrder *order_of(const OrderReader *reader, const Analysis *file) {
    return &reader->order.files[name_table_find(reader->paths, text_of(file->path))];
}

// When a file is spliced in twice, its RESERVE blocks keep their first addresses, but take room both times.
static void read_definitions(OrderReader *reader, const SpliceStep *step) {
    SplicePlace at = step->at;
    FileOrder *file = order_of(reader, at.file);
    uint32_t base = reader->order.blocks_end - (uint32_t)reserved_bytes_before(at.file, at.definition);
    reader->order.blocks_end = base + (uint32_t)reserved_bytes_before(at.file, step->definitions_end);
    if (at.directive < file->block_base_count) return;
    file->block_bases[file->block_base_count++] = base;
    for (uint32_t i = at.definition; reader->lists_words && i < step->definitions_end; i++)
        vec_push(&reader->order.words, &at.file->words.items[i]);
}

static void add_inclusion(OrderReader *reader, const Analysis *file, uint32_t inclusion) {
    vec_push(&reader->order.inclusions, file);
    if (!order_of(reader, file)->first_inclusion) order_of(reader, file)->first_inclusion = inclusion;
}

static void read_directive(OrderReader *reader, SplicePlace at, uint32_t new_inclusion) {
    const Directive *directive = &at.file->syntax->directives.items[at.directive];
    if (directive->kind == DIRECTIVE_VERSION)
        reader->order.version = syntax_token(at.file->syntax, directive->operand_token).number;
    if (!new_inclusion) return;
    order_of(reader, at.file)->splices[at.directive] = (Splice){at.inclusion, new_inclusion};
    add_inclusion(reader, at.file->links[at.directive].file, new_inclusion);
}

ProgramOrder program_order_find(const AnalysisList *files, const NameTable *paths, bool lists_words,
                                Arena *arena) {
    OrderReader reader = {
        .order = {.files = ARENA_NEW(arena, FileOrder, files->count), .blocks_end = FIRST_BLOCK_ADDRESS},
        .paths = paths,
        .lists_words = lists_words};
    for (uint32_t i = 0; i < files->count; i++) {
        const Syntax *syntax = files->items[i]->syntax;
        reader.order.files[i].splices = ARENA_NEW(arena, Splice, syntax->directives.count);
        reader.order.files[i].block_bases = ARENA_NEW(arena, uint32_t, syntax->directives.count + 1);
    }
    Splicer splicer = {0};
    // After the root, only the modules that 300K imports are left.
    for (uint32_t i = 0; i < files->count; i++) {
        if (reader.order.files[i].first_inclusion) continue;
        add_inclusion(&reader, files->items[i], splicer_enter(&splicer, files->items[i]));
        for (SpliceStep step; splicer_next(&splicer, &step);) {
            read_definitions(&reader, &step);
            if (step.at.directive < step.at.file->syntax->directives.count)
                read_directive(&reader, step.at, step.starts);
        }
    }
    splicer_free(&splicer);
    return reader.order;
}

void program_order_free(ProgramOrder *order) {
    vec_free(&order->words);
    vec_free(&order->inclusions);
}

uint32_t block_address(const FileOrder *file, const Word *block) {
    const DirectiveList *directives = &block->file->syntax->directives;
    uint32_t directives_above = vec_search_first(each, directives, each->first >= block->definition->first);
    return file->block_bases[directives_above] +
           (uint32_t)reserved_bytes_before(block->file, (uint32_t)(block - block->file->words.items));
}
