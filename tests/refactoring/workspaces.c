#include "tests/refactoring/workspaces.h"

#include <stdio.h>

#include "base/buffer.h"
#include "tests/support/random.h"

// The libraries come first, and then the programs that share them.
enum { LIBRARY_COUNT = 2, FILE_COUNT = 4, WORDS_IN_FILE = 3, MAX_LOCALS = 12, DEEPEST = 3 };

static const struct {
    const char *name, *module, *alias;
} FILES[FILE_COUNT] = {{"base.lux", "BASE", "B"},
                       {"more.lux", "MORE", "M"},
                       {"main.lux", "APP", "APP"},
                       {"other.lux", "APP", "APP"}};
// Word n of each file takes n values, and leaves one.
static const char *const WORDS[WORDS_IN_FILE] = {"zero", "one", "two"};
static const char *const LOCALS[] = {"a", "b", "n", "max"};

typedef struct {
    Random random;
    Buffer text;
    bool is_current;
    uint32_t file, defined; // how many of that file's words can be called
    const char *locals[MAX_LOCALS];
    uint32_t local_count, note_count;
} Writer;

static void write_value(Writer *writer, int depth);
static void write_statement(Writer *writer, int depth);

static uint32_t pick(Writer *writer, uint32_t bound) {
    return random_below(&writer->random, bound);
}

static uint32_t libraries_in_sight(const Writer *writer) {
    return writer->file < LIBRARY_COUNT ? writer->file : LIBRARY_COUNT;
}

static void write_break(Writer *writer) {
    if (pick(writer, 3))
        buffer_add_string(&writer->text, "\n  ");
    else
        buffer_printf(&writer->text, " " NOTE_START "%u.\n", writer->note_count++);
}

// In `pattern`, V stands for code that pushes a value, and S for code that leaves the stack as it is.
static void write_pattern(Writer *writer, const char *pattern, int depth) {
    for (const char *c = pattern; *c; c++) {
        bool stands_alone = (c == pattern || c[-1] == ' ') && (c[1] == ' ' || c[1] == '\0');
        if (*c == 'V' && stands_alone)
            write_value(writer, depth + 1);
        else if (*c == 'S' && stands_alone)
            write_statement(writer, depth + 1);
        else if (*c == ' ' && pick(writer, 12) == 0)
            write_break(writer);
        else
            buffer_add_char(&writer->text, *c);
    }
}

// Writes a word's name, and gives the number of values that it takes.
static uint32_t choose_word(Writer *writer, char name[32]) {
    uint32_t index = pick(writer, libraries_in_sight(writer) * WORDS_IN_FILE + writer->defined);
    uint32_t file = index / WORDS_IN_FILE, word = index % WORDS_IN_FILE;
    if (file == libraries_in_sight(writer)) file = writer->file;
    bool is_own = file == writer->file, is_bare = is_own && pick(writer, 4);
    const char *prefix = is_own || pick(writer, 2) ? FILES[file].module : FILES[file].alias;
    snprintf(name, 32, "%s%s%s", is_bare ? "" : prefix, is_bare ? "" : "::", WORDS[word]);
    return word;
}

static void write_call(Writer *writer, int depth) {
    char name[32];
    for (uint32_t inputs = choose_word(writer, name); inputs > 0; inputs--)
        write_pattern(writer, "V ", depth);
    bool by_address = writer->is_current && strchr(name, ':') && pick(writer, 6) == 0;
    buffer_printf(&writer->text, by_address ? "$%s CALL" : "%s", name);
}

static void declare_local(Writer *writer, const char *name) {
    writer->locals[writer->local_count++] = name;
    buffer_printf(&writer->text, "%s ", name);
}

// The frame is closed by UNGIRD, or by the end of its quotation.
static void write_frame(Writer *writer, int depth) {
    bool in_quotation = pick(writer, 2), in_braces = pick(writer, 2);
    write_pattern(writer, in_quotation ? "V [ " : "V ", depth);
    buffer_add_string(&writer->text, in_braces ? "{ " : "GIRD ");
    declare_local(writer, RANDOM_PICK(&writer->random, LOCALS));
    buffer_add_string(&writer->text, in_braces ? "} " : "");
    write_pattern(writer, in_quotation ? "S V ] CALL" : "S V UNGIRD", depth);
    writer->local_count--;
}

static void write_value(Writer *writer, int depth) {
    static const char *const SHARED[] = {
        "V V +", "V V swap -",       "V dup *",        "V dup swap xor", "V V swap <",
        "S V",   "V [ V ] [ V ] ?:", "V [ V + ] 2 #:", "[ V ] call",     "V [ V + ] BASE::apply"};
    static const char *const CURRENT[] = {"BASE::cell BASE::P.x@", "B::cell B::P.y@",     "BASE::P.SIZE",
                                          "V V [ V + ] DIP -",     "[ V EXIT 1 + ] CALL", "V hook"};
    uint32_t choice = depth >= DEEPEST ? 0 : pick(writer, 8);
    bool has_words = writer->file > 0 || writer->defined > 0;
    if (choice <= 1 && writer->local_count > 0 && pick(writer, 4))
        buffer_add_string(&writer->text, writer->locals[pick(writer, writer->local_count)]);
    else if (choice == 0)
        buffer_printf(&writer->text, "%u", pick(writer, 5));
    else if (choice <= 3 && has_words)
        write_call(writer, depth);
    else if (choice == 4 && writer->is_current)
        write_frame(writer, depth);
    else if (choice == 5 && writer->is_current)
        write_pattern(writer, RANDOM_PICK(&writer->random, CURRENT), depth);
    else
        write_pattern(writer, RANDOM_PICK(&writer->random, SHARED), depth);
}

static void write_statement(Writer *writer, int depth) {
    static const char *const SHARED[] = {"V .", "V [ S ] ?", "V [ S ] !: V .", "V dup drop ."};
    uint32_t choice = depth >= DEEPEST ? 0 : pick(writer, 4);
    if (choice == 0) {
        write_pattern(writer, "V .", depth);
    } else if (choice == 1 && writer->local_count > 0) {
        write_value(writer, depth + 1);
        buffer_printf(&writer->text, " %s!", writer->locals[pick(writer, writer->local_count)]);
    } else if (choice == 2 && writer->is_current) {
        write_pattern(writer, pick(writer, 2) ? "V BASE::cell BASE::P.x!" : "V B::cell BASE::P.y!", depth);
    } else {
        write_pattern(writer, RANDOM_PICK(&writer->random, SHARED), depth);
    }
}

static void write_word(Writer *writer) {
    uint32_t inputs = writer->defined;
    bool has_locals = writer->is_current && inputs > 0 && pick(writer, 4);
    buffer_printf(&writer->text, "@%s ", WORDS[inputs]);
    if (has_locals) {
        buffer_add_string(&writer->text, "{ ");
        for (uint32_t i = 0; i < inputs; i++) declare_local(writer, LOCALS[i]);
        buffer_add_string(&writer->text, pick(writer, 2) ? "-- r } " : "} ");
    }
    if (pick(writer, 4) == 0) write_break(writer);
    write_pattern(writer, "S V ", 0);
    for (uint32_t i = 0; i < inputs && !has_locals; i++) buffer_add_string(&writer->text, "- ");
    if (pick(writer, 4) == 0) write_break(writer);
    buffer_add_string(&writer->text, ";\n");
    writer->local_count = 0;
    writer->defined++;
}

static void write_header(Writer *writer) {
    bool is_program = writer->file >= LIBRARY_COUNT;
    // The libraries call each program's own `hook`. A global `one` captures the calls of theirs, in that
    // program.
    if (is_program && writer->is_current) buffer_printf(&writer->text, "@hook %u * ;\n", writer->file);
    for (uint32_t i = 0; i < libraries_in_sight(writer); i++) {
        if (is_program && writer->is_current && pick(writer, 4) == 0)
            buffer_add_string(&writer->text, "@one 9 + ;\n");
        if (writer->is_current)
            buffer_printf(&writer->text, "INCLUDE \"%s\"\n", FILES[i].name);
        else
            buffer_printf(&writer->text, "IMPORT %s AS %s\n", FILES[i].module, FILES[i].alias);
    }
    const char *module = FILES[writer->file].module;
    buffer_printf(&writer->text, "MODULE %s\n", module);
    if (writer->is_current && !is_program)
        buffer_printf(&writer->text, "IMPORT %s AS %s\n", module, FILES[writer->file].alias);
    if (is_program) buffer_add_string(&writer->text, "@unused 5 ;\n");
    if (writer->file > 0) return;
    buffer_add_string(&writer->text, "@apply call ;\n");
    if (writer->is_current) buffer_add_string(&writer->text, "RESERVE cell 8 ;\nFIELDS P x y ;\n");
}

void write_workspace(Scratch *folder, Dialect dialect, uint64_t seed) {
    Writer writer = {.random = {seed}, .is_current = dialect == DIALECT_CURRENT};
    for (; writer.file < FILE_COUNT; writer.file++) {
        write_header(&writer);
        for (writer.defined = 0; writer.defined < WORDS_IN_FILE;) write_word(&writer);
        if (writer.file >= LIBRARY_COUNT) write_pattern(&writer, "S zero . V one . V V two\n", 0);
        scratch_write(folder, FILES[writer.file].name, writer.text.data);
        buffer_free(&writer.text);
    }
    // As 300K, which it is without its one sign, this would still run, and print something else.
    static const char *const SIGNS[] = {"RESERVE spare 4 ;", "@same { a } a ;", "@same ; @where $same ;"};
    if (writer.is_current)
        scratch_write(
            folder, "plain.lux",
            arena_printf(&folder->arena, "%s\n1 2 3 2 ROLL . . .\n", RANDOM_PICK(&writer.random, SIGNS)));
    static const char *const NEIGHBOURS[] = {"fresh", "zero", "hook", "unused", "apply", "APP::two"};
    const char *start = !writer.is_current ? "MODULE SPARE" : pick(&writer, 2) ? "" : "MODULE MORE";
    scratch_write(folder, "spare.lux",
                  arena_printf(&folder->arena, "%s\n@%s 77 ;\n@" SPARE_WORD " %s ;\n", start,
                               RANDOM_PICK(&writer.random, NEIGHBOURS),
                               writer.is_current ? "{ a }" : "drop"));
}
