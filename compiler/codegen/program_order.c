#include "compiler/codegen/program_order.h"

typedef struct {
    ProgramOrder order;
    const NameTable *paths;
    uint32_t next_block;
} OrderReader;

static FileOrder *order_of(const OrderReader *reader, const Analysis *file) {
    return &reader->order.files[name_table_find(reader->paths, text_of(file->path))];
}

// When a file is spliced in twice, its RESERVE blocks keep their first addresses, but take room both times.
static void read_definition(OrderReader *reader, SplicePlace at) {
    FileOrder *file = order_of(reader, at.file);
    if (at.definition == file->definitions_read) {
        file->block_addresses[file->definitions_read++] = reader->next_block;
        vec_push(&reader->order.words, &at.file->words[at.definition]);
    }
    reader->next_block += (uint32_t)reserved_bytes(&at.file->syntax->definitions.items[at.definition]);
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

ProgramOrder program_order_find(const AnalysisList *files, const NameTable *paths, Arena *arena) {
    OrderReader reader = {.order = {.files = ARENA_NEW(arena, FileOrder, files->count)},
                          .paths = paths,
                          .next_block = FIRST_BLOCK_ADDRESS};
    for (uint32_t i = 0; i < files->count; i++) {
        const Syntax *syntax = files->items[i]->syntax;
        reader.order.files[i].splices = ARENA_NEW(arena, Splice, syntax->directives.count);
        reader.order.files[i].block_addresses = ARENA_NEW(arena, uint32_t, syntax->definitions.count);
    }
    Splicer splicer = {0};
    // After the root, only the modules that 300K imports are left.
    for (uint32_t i = 0; i < files->count; i++) {
        if (reader.order.files[i].first_inclusion) continue;
        add_inclusion(&reader, files->items[i], splicer_enter(&splicer, files->items[i]));
        for (SpliceStep step; splicer_next(&splicer, &step);) {
            if (step.at.directive == NO_INDEX)
                read_definition(&reader, step.at);
            else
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
