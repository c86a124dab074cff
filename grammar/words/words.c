// lux-words: prints a file that is derived from the table of built-ins.
//   header  grammar/src/words.h, for the tree-sitter scanner
//   json    grammar/words.json, for the TextMate grammar
//   page    docs/builtins.md
#include <ctype.h>

#include "base/cli.h"
#include "compiler/dialect/builtins.h"

static const Dialect DIALECTS[] = {DIALECT_300K, DIALECT_CURRENT};
static const char *const HEADINGS[] = {
    [DIALECT_300K] = "300K LUX", [DIALECT_CURRENT] = "The current dialect"};

// The grammar's nodes for built-ins, each of which has its own highlight.
static const char *const NODES[] = {"builtin", "operator", "combinator", "conditional", "loop", "exit"};

static const char *node_of(const Builtin *builtin) {
    BuiltinOp op = builtin->op;
    if (op == BUILTIN_IF || op == BUILTIN_UNLESS || op == BUILTIN_IF_ELSE) return "conditional";
    if (op == BUILTIN_TIMES || op == BUILTIN_WHILE || op == BUILTIN_WHILE_COPY) return "loop";
    if (op == BUILTIN_EXIT || op == BUILTIN_HALT) return "exit";
    if (builtin->group == GROUP_COMBINATOR) return "combinator";
    return isalpha((unsigned char)builtin->name[0]) || op == BUILTIN_PRINT ? "builtin" : "operator";
}

static void print_upper(const char *text) {
    for (; *text; text++) putchar(ascii_upper(*text));
}

static void print_known_word(const char *name, const char *token) {
    printf("    {\"");
    print_upper(name);
    printf("\", ");
    print_upper(token);
    printf("},\n");
}

static void print_header(void) {
    printf("// words.h: generated from the compiler's table of built-ins by grammar/generate. Do not edit.\n"
           "#pragma once\n\n#include \"tokens.h\"\n\n// clang-format off\n");
    for (size_t d = 0; d < COUNT_OF(DIALECTS); d++) {
        printf("static const KnownWord WORDS_");
        print_upper(dialect_name(DIALECTS[d]));
        printf("[] = {\n");
        for (const char *const *keyword = dialect_rules(DIALECTS[d])->keywords; *keyword; keyword++) {
            print_known_word(*keyword, *keyword);
        }
        BuiltinList all = builtins_of(DIALECTS[d]);
        for (uint32_t i = 0; i < all.count; i++) print_known_word(all.items[i].name, node_of(&all.items[i]));
        printf("    {0, WORD},\n};\n");
    }
    printf("// clang-format on\n");
}

// No LUX name holds a character that JSON would have to escape.
static void print_json_dialect(Dialect dialect) {
    printf("  \"%s\": {\n    \"keyword\": [", dialect_name(dialect));
    const char *const *keywords = dialect_rules(dialect)->keywords;
    for (size_t i = 0; keywords[i]; i++) printf("%s\"%s\"", i > 0 ? ", " : "", keywords[i]);

    BuiltinList all = builtins_of(dialect);
    for (size_t n = 0; n < COUNT_OF(NODES); n++) {
        printf("],\n    \"%s\": [", NODES[n]);
        const char *separator = "";
        for (uint32_t i = 0; i < all.count; i++) {
            if (strcmp(node_of(&all.items[i]), NODES[n]) != 0) continue;
            printf("%s\"%s\"", separator, all.items[i].name);
            separator = ", ";
        }
    }
    printf("]\n  }");
}

static void print_json(void) {
    for (size_t d = 0; d < COUNT_OF(DIALECTS); d++) {
        printf("%s\n", d == 0 ? "{" : ",");
        print_json_dialect(DIALECTS[d]);
    }
    printf("\n}\n");
}

// A bar would end the cell, even within code.
static void print_cell(const char *before, const char *text, const char *after) {
    printf("%s", before);
    for (; *text; text++) printf("%s%c", *text == '|' ? "\\" : "", *text == '\n' ? ' ' : *text);
    printf("%s", after);
}

static void print_group(BuiltinList all, BuiltinGroup group) {
    bool started = false;
    for (const Builtin *builtin = all.items; builtin < all.items + all.count; builtin++) {
        if (builtin->group != group) continue;
        if (!started) {
            const char *name = builtin_group_name(group);
            printf("\n### %c%s\n\n", ascii_upper(name[0]), name + 1);
            printf("| Word | Effect | Meaning | Example |\n|---|---|---|---|\n");
            started = true;
        }
        print_cell("| `", builtin->name, "` ");
        print_cell("| `", builtin->picture, "` ");
        print_cell("| ", builtin->summary, " ");
        print_cell("| `", builtin->example, "` ");
        print_cell("", builtin->result, " |\n");
    }
}

static void print_page(void) {
    printf("<!-- Generated from the compiler's table of built-ins by grammar/generate. Do not edit. -->\n"
           "# Built-in words\n\n"
           "In an effect, the top of the stack is on the right. Programs in 300K LUX can also import the\n"
           "[bundled modules](library.md).\n");
    for (size_t d = 0; d < COUNT_OF(DIALECTS); d++) {
        printf("\n## %s\n", HEADINGS[DIALECTS[d]]);
        for (int group = GROUP_STACK; group <= GROUP_COMBINATOR; group++) {
            print_group(builtins_of(DIALECTS[d]), (BuiltinGroup)group);
        }
    }
}

int main(int argc, char **argv) {
    const char *wanted = argc == 2 ? argv[1] : "";
    if (strcmp(wanted, "header") == 0) {
        print_header();
    } else if (strcmp(wanted, "json") == 0) {
        print_json();
    } else if (strcmp(wanted, "page") == 0) {
        print_page();
    } else {
        cli_error("lux-words", "name what to print: header, json or page");
        return EXIT_USAGE;
    }
    return cli_finish("lux-words", EXIT_OK);
}
