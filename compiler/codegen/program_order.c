#include "compiler/codegen/program_order.h"

enum {
    BLOCK_ALIGNMENT = 4,
    // A second spelling of a path is a slip, and each one has the whole file read again.
    MOST_REPEATED_INCLUSIONS = 100,
};

typedef struct {
    ProgramOrder order;
    const NameTable *paths;
    NameTable spellings;
    uint64_t next_block;
    uint32_t repeats;
} Reader;

static FileOrder *order_of(const Reader *reader, const Analysis *file) {
    return &reader->order.files[name_table_find(reader->paths, text_of(file->path))];
}

// A repeated block is hidden by its first self, and still takes room.
static void read_definition(Reader *reader, const Analysis *file, uint32_t index, bool is_repeat) {
    const Definition *definition = &file->syntax->definitions.items[index];
    if (!is_repeat) vec_push(&reader->order.words, &file->words[index]);
    if (definition->kind != DEFINITION_RESERVE) return;
    if (!is_repeat) order_of(reader, file)->block_addresses[index] = (uint32_t)reader->next_block;
    reader->next_block +=
        ((uint64_t)definition->number + BLOCK_ALIGNMENT - 1) / BLOCK_ALIGNMENT * BLOCK_ALIGNMENT;
    if (reader->next_block > END_OF_BLOCKS)
        reader->order.broken_limit = "the program's RESERVE blocks take more than 3 MiB together";
}

static void read_file(Reader *reader, const Analysis *file);

static void read_directive(Reader *reader, const Analysis *file, uint32_t index, uint32_t inclusion) {
    const Directive *directive = &file->syntax->directives.items[index];
    if (directive->kind == DIRECTIVE_VERSION)
        reader->order.version = syntax_token(file->syntax, directive->operand_token)->number;
    const Analysis *included = file->links[index].file;
    if (directive->kind != DIRECTIVE_INCLUDE || !included) return;

    // Paths are looked for from several folders, so one spelling can also mean two files.
    uint32_t known_spellings = reader->spellings.entries.count;
    bool is_new_spelling = name_table_add(&reader->spellings, directive->operand) == known_spellings;
    bool is_repeat = order_of(reader, included)->first_inclusion != 0;
    if (is_repeat && !is_new_spelling) return;
    if (is_repeat && ++reader->repeats > MOST_REPEATED_INCLUSIONS) {
        reader->order.broken_limit = "files are included again more than 100 times, under other spellings";
        return;
    }
    order_of(reader, file)->splices[index] = (Splice){inclusion, reader->order.inclusions.count + 1};
    read_file(reader, included);
}

static void read_file(Reader *reader, const Analysis *file) {
    vec_push(&reader->order.inclusions, file);
    uint32_t inclusion = reader->order.inclusions.count;
    bool is_repeat = order_of(reader, file)->first_inclusion != 0;
    if (!is_repeat) order_of(reader, file)->first_inclusion = inclusion;

    const Syntax *syntax = file->syntax;
    uint32_t definition = 0;
    for (uint32_t directive = 0; directive <= syntax->directives.count; directive++) {
        bool is_end = directive == syntax->directives.count;
        uint32_t token = is_end ? syntax->tokens.count : syntax->directives.items[directive].first;
        while (definition < syntax->definitions.count && syntax->definitions.items[definition].first < token)
            read_definition(reader, file, definition++, is_repeat);
        if (!is_end) read_directive(reader, file, directive, inclusion);
    }
}

ProgramOrder program_order_find(const AnalysisList *files, const NameTable *paths, Arena *arena) {
    Reader reader = {.order = {.files = ARENA_NEW(arena, FileOrder, files->count)},
                     .paths = paths,
                     .spellings = {.exact_case = true},
                     .next_block = FIRST_BLOCK_ADDRESS};
    for (uint32_t i = 0; i < files->count; i++) {
        const Syntax *syntax = files->items[i]->syntax;
        reader.order.files[i].splices = ARENA_NEW(arena, Splice, syntax->directives.count);
        reader.order.files[i].block_addresses = ARENA_NEW(arena, uint32_t, syntax->definitions.count);
    }
    // After the root, only the modules that 300K imports are left.
    for (uint32_t i = 0; i < files->count; i++)
        if (!reader.order.files[i].first_inclusion) read_file(&reader, files->items[i]);
    name_table_free(&reader.spellings);
    return reader.order;
}

void program_order_free(ProgramOrder *order) {
    vec_free(&order->words);
    vec_free(&order->inclusions);
}
