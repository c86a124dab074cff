// render.c: writes a generated tree as text.
#include "base/buffer.h"
#include "tests/generator/generator.h"
#include "tests/support/random.h"

static const struct {
    const char *printed, *written;
} STRINGS[] = {
    {" ", " "}, {"", ""}, {"a\n", "a\\n"}, {"\"\\\t", "\\\"\\\\\\t"}, {"é😀", "é😀"}, {"[;(", "[;("},
};

static const char *const GAPS[] = {"  ",         "\n",           "\n    ",         "\t",
                                   " ( note ) ", " // note ]\n", " ( a ( é ) ; ) "};

typedef struct {
    Generated *program;
    Random random;
    Buffer text;
    const char *module;
} Renderer;

const char *generated_spelling(GenKind builtin) {
#define AS_SPELLING(id, spelling) spelling,
    static const char *const spellings[] = {GEN_BUILTINS(AS_SPELLING)};
    return spellings[builtin];
}

const char *generated_string(int32_t index) {
    return STRINGS[(size_t)index % COUNT_OF(STRINGS)].printed;
}

static bool untidily(Renderer *r, uint32_t odds) {
    return r->program->options.untidy && random_below(&r->random, odds) == 0;
}

static void add_gap(Renderer *r) {
    buffer_add_string(&r->text, untidily(r, 8) ? RANDOM_PICK(&r->random, GAPS) : " ");
}

static void add_name(Renderer *r, const char *name) {
    bool shouts = untidily(r, 10);
    for (; *name; name++) buffer_add_char(&r->text, shouts ? ascii_upper(*name) : *name);
}

// Each module's alias is its initial.
static void add_call(Renderer *r, const GenWord *word) {
    uint32_t form = random_below(&r->random, word->module == r->module ? 4 : 2);
    if (word->module && form < 2) buffer_printf(&r->text, form ? "%.1s::" : "%s::", word->module);
    add_name(r, word->name);
}

static void add_nodes(Renderer *r, GenNode *first) {
    for (GenNode *node = first; node; node = node->next) {
        if (node != first) add_gap(r);
        node->offset = (uint32_t)r->text.length;
        if (node->kind == GEN_NUMBER) {
            buffer_printf(&r->text, untidily(r, 8) ? "0x%X" : "%d", node->value);
        } else if (node->kind == GEN_STRING) {
            buffer_printf(&r->text, "\"%s\"", STRINGS[(size_t)node->value % COUNT_OF(STRINGS)].written);
        } else if (node->kind == GEN_WORD) {
            add_call(r, &r->program->words.items[node->value]);
        } else if (node->kind == GEN_QUOTATION) {
            bool is_tight = untidily(r, 6);
            buffer_add_string(&r->text, is_tight || !node->body ? "[" : "[ ");
            add_nodes(r, node->body);
            buffer_add_string(&r->text, is_tight ? "]" : " ]");
        } else {
            add_name(r, generated_spelling(node->kind));
        }
    }
}

static void add_definition(Renderer *r, GenWord *word) {
    if (word->module != r->module) buffer_printf(&r->text, "\nMODULE %s\n", word->module);
    r->module = word->module;
    if (untidily(r, 4)) buffer_printf(&r->text, "// What %s does.\n", word->name);
    buffer_add_char(&r->text, '@');
    word->name_offset = (uint32_t)r->text.length;
    buffer_printf(&r->text, "%s ", word->name);
    if (r->program->options.stack_comments && !word->is_combinator && random_below(&r->random, 2))
        buffer_printf(&r->text, "( %.*s-- %.*s) ", 2 * word->takes, "a b c ", 2 * word->leaves, "x y z ");
    add_nodes(r, word->body);
    buffer_add_string(&r->text, word->body ? " ;\n" : ";\n");
}

static void add_imports(Renderer *r) {
    bool is_imported[UINT8_MAX + 1] = {false};
    VEC_EACH (word, &r->program->words) {
        if (!word->module || is_imported[(uint8_t)word->module[0]]) continue;
        is_imported[(uint8_t)word->module[0]] = true;
        buffer_printf(&r->text, "IMPORT %s AS %.1s\n", word->module, word->module);
    }
}

void generated_render(Generated *program) {
    Renderer r = {.program = program, .random = {program->seed}};
    add_imports(&r);
    VEC_EACH (word, &program->words) add_definition(&r, word);
    buffer_add_char(&r.text, '\n');
    add_nodes(&r, program->main);
    buffer_add_char(&r.text, '\n');

    free((void *)program->text);
    program->length = r.text.length;
    program->text = buffer_take(&r.text);
}
