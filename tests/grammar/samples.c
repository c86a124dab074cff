#include "tests/grammar/samples.h"

#include "base/utf8.h"
#include "tests/generator/generator.h"

// clang-format off
static const char *const PIECES[] = {
    "@", ";", "[", "]", "{", "}", "(", ")", "\"", "\\", "$", "'", ",", "#", "#!", "//", "/", "-", "--", ":", "::",
    "?", "?:", "!:", "|:", "#:", "0", "7", "-3", "0x", "0xfF", "-0X1", "2147483648", "-2147483648", "1+",
    "a", "x", "T", "dup", "DUP", "dup-all", "over", "exit", "M::a", "a::b::c", "é", "名", "“", "’", "@a", "\n@b",
    "MODULE", "import", "IMPORT", "AS", "as", "INCLUDE", "VERSION", "version", "RESERVE", "fields", "GIRD",
    "ungird", "LOADI", "local@", "( a -- b )", "( q: [ a -- b ] )", "(x(y))", "\"s\\\"\"", "T\"s\"", "// c\n",
    " ", " ", "\n", "\r\n", "\r", "\t", "\u00A0", "\u2028",
};

static const char *const CURRENT_ITEMS[] = {
    "INCLUDE \"lib/core.lux\"", "VERSION 399000", "MODULE GAME", "IMPORT UI AS U", "RESERVE score 4 ;",
    "reserve lives 0x10", "FIELDS POINT x\ny ;", "@.main", "@pos@ ( -- v )", "@area { w h -- n }",
    "@step ( p -- p' )\n", "@version", ";",
};

static const char *const CURRENT_CODE[] = {
    "{ p q -- p' }", "GIRD n n n!\nUNGIRD", "$pos@", "T\"text\\n\"", "0 local@", "2 FRAME!", "@LIMIT", "U::pos!",
    "LOADI", "over", "9-4", "2swap", "0x", "0xFFFFFFFFF", "module", "fields", "( x, y )", "// note\n", "a,b", "é",
};
// clang-format on

static const char *const SPACES[] = {" ", " ", " ", "  ", "\n", "\n    ", "\t", " \r\n", "\n\n "};

static void add_spaced(Random *random, const char *piece, Buffer *out) {
    buffer_add_string(out, piece);
    buffer_add_string(out, RANDOM_PICK(random, SPACES));
}

static void add_current_code(Random *random, unsigned depth, Buffer *out) {
    for (uint32_t count = random_below(random, 6); count > 0; count--) {
        if (depth < 3 && random_below(random, 4) == 0) {
            add_spaced(random, "[", out);
            add_current_code(random, depth + 1, out);
            add_spaced(random, "] CALL", out);
        } else {
            add_spaced(random, RANDOM_PICK(random, CURRENT_CODE), out);
        }
    }
}

static void add_current_program(Random *random, Buffer *out) {
    for (uint32_t count = 1 + random_below(random, 8); count > 0; count--) {
        const char *item = RANDOM_PICK(random, CURRENT_ITEMS);
        add_spaced(random, item, out);
        if (item[0] != '@') continue;
        add_current_code(random, 0, out);
        buffer_add_string(out, ";\n");
    }
}

static void add_generated_program(Random *random, Buffer *out) {
    GeneratorOptions options = {.words = 2, .modules = true, .stack_comments = true, .untidy = true};
    Generated *program = generate_program(random_next(random), options);
    buffer_append(out, program->text, program->length);
    generated_free(program);
}

static void add_soup(Random *random, Buffer *out) {
    for (uint32_t count = random_below(random, 10); count > 0; count--) {
        buffer_add_string(out, RANDOM_PICK(random, PIECES));
        if (random_below(random, 2)) buffer_add_char(out, ' ');
    }
}

void sample_text(Random *random, Buffer *out) {
    static void (*const MAKERS[])(Random *, Buffer *) = {add_generated_program, add_current_program, add_soup,
                                                         add_soup};
    buffer_truncate(out, 0);
    RANDOM_PICK(random, MAKERS)(random, out);
}

static uint32_t character_start(Text text, uint32_t offset) {
    if (offset >= text.length) return (uint32_t)text.length;
    while (utf8_is_continuation(text.data[offset])) offset--;
    return offset;
}

Mutation sample_mutation(Random *random, Text text) {
    uint32_t start = character_start(text, random_below(random, (uint32_t)text.length + 1));
    uint32_t end = character_start(text, start + random_below(random, 4));
    return (Mutation){{start, end}, random_below(random, 4) ? RANDOM_PICK(random, PIECES) : ""};
}

void mutation_apply(Mutation mutation, Buffer *text) {
    buffer_replace(text, mutation.span.start, mutation.span.end, text_of(mutation.replacement));
}

void sample_mutated_text(Random *random, Buffer *out) {
    sample_text(random, out);
    for (uint32_t count = random_below(random, 4); count > 0; count--) {
        mutation_apply(sample_mutation(random, buffer_text(out)), out);
    }
}
