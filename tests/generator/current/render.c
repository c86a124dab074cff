// render.c: writes a random tree as text in the current dialect.
#include "tests/generator/current/program.h"
#include "tests/support/random.h"

static const char *const STRING_VALUES[] = {"", "a", "abc", "four\n", "\"\\\t;[(", "é→"};
static const char *const STRING_TOKENS[] = {
    "\"\"", "T\"a\"", "\"abc\"", "\"four\\n\"", "\"\\\"\\\\\\t;[(\"", "T\"é→\""};
static const char *const LOCAL_NAMES[RANDOM_LOCAL_NAMES] = {"a", "b", "c", "i", "n", "x", "y", "total"};

#define AS_SPELLINGS(id, spelling, other, needs) {spelling, other},
static const char *const SPELLINGS[][2] = {NODE_BUILTINS(AS_SPELLINGS)};

typedef struct {
    const RandomProgram *program;
    Random random;
    Buffer *out;
    const char *module;
} Writer;

const char *random_string(int32_t index) {
    return STRING_VALUES[(size_t)index % COUNT_OF(STRING_VALUES)];
}

// A module's alias is its initial.
static void write_name(Writer *writer, const RandomWord *word) {
    if (word->module && (word->module != writer->module || !random_below(&writer->random, 3)))
        buffer_printf(writer->out, random_below(&writer->random, 2) ? "%s::" : "%.1s::", word->module);
    buffer_add_string(writer->out, word->name);
}

static void write_frame(Writer *writer, const Node *frame) {
    bool has_braces = frame->size > 1 || random_below(&writer->random, 2);
    buffer_add_string(writer->out, has_braces ? "{" : "GIRD");
    for (uint32_t i = 0; i < frame->size; i++)
        buffer_printf(writer->out, " %s", LOCAL_NAMES[((uint32_t)frame->value + i) % RANDOM_LOCAL_NAMES]);
    if (has_braces) buffer_add_string(writer->out, " }");
}

static void write_code(Writer *writer, const Code *code) {
    Buffer *out = writer->out;
    VEC_EACH (node, &code->nodes) {
        switch (node->kind) {
        case NODE_NUMBER: buffer_printf(out, node->value > 0xFFFF ? "0x%X" : "%d", node->value); break;
        case NODE_STRING:
            buffer_add_string(out, STRING_TOKENS[(size_t)node->value % COUNT_OF(STRING_TOKENS)]);
            break;
        case NODE_ADDRESS: buffer_add_char(out, '$'); // fall through
        case NODE_WORD: write_name(writer, &writer->program->words.items[node->value]); break;
        case NODE_QUOTATION:
            buffer_add_string(out, "[ ");
            write_code(writer, node->body);
            buffer_add_char(out, ']');
            break;
        case NODE_GIRD: write_frame(writer, node); break;
        case NODE_LOCAL_READ: buffer_add_string(out, LOCAL_NAMES[node->value]); break;
        case NODE_LOCAL_WRITE: buffer_printf(out, "%s!", LOCAL_NAMES[node->value]); break;
        default: buffer_add_string(out, SPELLINGS[node->kind][!random_below(&writer->random, 4)]); break;
        }
        // Short lines give a debugger places to stop.
        bool ends_line = node->kind == NODE_PRINT || node->kind == NODE_STOREI || node->kind == NODE_IF;
        buffer_add_string(out, ends_line ? "\n  " : " ");
    }
}

static void write_word(Writer *writer, const RandomWord *word) {
    if (word->module && word->module != writer->module)
        buffer_printf(writer->out, "MODULE %s\n", writer->module = word->module);
    buffer_printf(writer->out, "@%s%s ", writer->module && !word->module ? "." : "", word->name);
    write_code(writer, word->body);
    buffer_add_string(writer->out, ";\n");
}

// The words with code come in any order, so that many calls are forward references.
static void write_words(Writer *writer, bool in_library) {
    const RandomProgram *program = writer->program;
    VEC_EACH (word, &program->words) {
        if (word->declaration && in_library == program->options.library)
            buffer_add_string(writer->out, word->declaration);
    }
    uint32_t count = program->words.count, first = random_below(&writer->random, count);
    for (uint32_t i = 0; i < count; i++) {
        const RandomWord *word = &program->words.items[(first + i) % count];
        if (!word->declaration && word->is_in_library == in_library) write_word(writer, word);
    }
}

void random_program_render(RandomProgram *program) {
    buffer_truncate(&program->text, 0);
    buffer_truncate(&program->library, 0);
    Writer writer = {.program = program, .random = {program->seed}, .out = &program->library};
    if (program->options.library) write_words(&writer, true);

    writer.out = &program->text;
    writer.module = NULL;
    buffer_add_string(writer.out, "VERSION 399000\n");
    if (program->options.library) buffer_add_string(writer.out, "INCLUDE \"" RANDOM_LIBRARY_PATH "\"\n");
    if (program->options.modules) buffer_add_string(writer.out, "IMPORT GAME AS G\nIMPORT UTIL AS U\n");
    write_words(&writer, false);
    buffer_add_char(writer.out, '\n');
    write_code(&writer, program->main);
    buffer_add_char(writer.out, '\n');
}
