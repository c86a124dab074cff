// commands.c: the lines that are addressed to the REPL itself.
#include "base/cli.h"
#include "compiler/pictures/trace.h"
#include "compiler/repl/repl.h"

#define SEE "see"

static void show_help(Repl *repl);

static void forget_words(Repl *repl) {
    repl_forget_words(repl);
    puts("History cleared");
}

static void clear_stack(Repl *repl) {
    machine_set_stack_depth(repl->machine, MACHINE_DATA_STACK, 0);
    puts("Stack cleared");
}

static void show_stack(Repl *repl) {
    repl_print_stack(repl);
}

static void drop(Repl *repl) {
    size_t depth = machine_stack_depth(repl->machine, MACHINE_DATA_STACK);
    if (depth > 0 && machine_set_stack_depth(repl->machine, MACHINE_DATA_STACK, depth - 1))
        repl_print_stack(repl);
    else
        puts("Stack is empty");
}

static void show_words(Repl *repl) {
    const Analysis *analysis = session_analysis(repl->session);
    NameTable names = {0};
    for (uint32_t i = 0; i < analysis->syntax->definitions.count; i++)
        name_table_add(&names, analysis->words.items[i].name);
    fputs(names.entries.count > 0 ? "Defined words: " : "No words defined", stdout);
    for (uint32_t i = 0; i < names.entries.count; i++)
        printf(i > 0 ? ", %.*s" : "%.*s", TEXT_ARG(name_table_text(&names, i)));
    putchar('\n');
    name_table_free(&names);
}

static void show_history(Repl *repl) {
    Text text = session_analysis(repl->session)->syntax->text;
    printf("%.*s", TEXT_ARG(text.length > 0 ? text : text_of("No history\n")));
}

static void see_word(const Word *word) {
    const Syntax *syntax = word->file->syntax;
    Span span = syntax_definition_span(syntax, word->definition);
    span.start = syntax_token(syntax, syntax_comments_above(syntax, word->definition->first)).start;
    Arena arena = {0};
    printf("%.*s %s\n%.*s\n", TEXT_ARG(word->name), effect_of_word(&arena, word).text,
           TEXT_ARG(text_slice(syntax->text, span)));
    arena_free(&arena);
}

static void see(Repl *repl, Text name) {
    const Analysis *analysis = session_analysis(repl->session);
    Meaning meaning = analysis_lookup(analysis, name, analysis->syntax->tokens.count);
    const Builtin *builtin = meaning.builtin;
    fflush(stdout);
    if (meaning.word)
        see_word(meaning.word);
    else if (builtin)
        printf("%s %s\nBuilt in. %s\nFor example, `%s` %s.\n", builtin->name, builtin->picture,
               builtin->summary, builtin->example, builtin->result);
    else
        fprintf(stderr, "error: unknown word `%.*s`\n", TEXT_ARG(name));
}

enum { MOST_SPELLINGS = 3 };

static const struct {
    const char *spellings[MOST_SPELLINGS];
    void (*run)(Repl *repl); // NULL to quit
    const char *summary;
} COMMANDS[] = {
    {{"help", "?"}, show_help, "Show this help"},
    {{"exit", "quit", "q"}, NULL, "Leave; so does Ctrl-D"},
    {{"clear", "reset"}, forget_words, "Forget all words and imports"},
    {{"clearstack", "cs"}, clear_stack, "Empty the stack"},
    {{"stack", ".s"}, show_stack, "Show the stack"},
    {{"drop"}, drop, "Drop the top value"},
    {{"words"}, show_words, "List the words defined so far"},
    {{"history"}, show_history, "Show their definitions"},
};

static void show_help(Repl *repl) {
    (void)repl;
    puts("Type LUX to run it, such as `5 10 +` or `@square dup * ;`. Tab completes names.\n"
         "Commands, each alone on its line:");
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        Buffer names = {0};
        for (size_t k = 0; k < MOST_SPELLINGS && COMMANDS[i].spellings[k]; k++)
            buffer_printf(&names, k > 0 ? ", %s" : "%s", COMMANDS[i].spellings[k]);
        printf("  %-16s %s\n", buffer_string(&names), COMMANDS[i].summary);
        buffer_free(&names);
    }
    printf("  %-16s %s\n", SEE " WORD", "Show a word's effect and definition");
}

// The WORD of `see WORD`; empty for any other line.
static Text operand_of_see(Text line) {
    Text none = {line.data, 0}, command = text_of(SEE);
    if (line.length <= command.length || !ascii_is_space(line.data[command.length])) return none;
    if (!text_equal_fold((Text){line.data, command.length}, command)) return none;
    Text name = text_trim((Text){line.data + command.length, line.length - command.length});
    for (size_t i = 0; i < name.length; i++)
        if (ascii_is_space(name.data[i])) return none;
    return name;
}

CommandResult repl_command(Repl *repl, Text line) {
    line = text_trim(line);
    Text name = operand_of_see(line);
    if (name.length > 0) {
        see(repl, name);
        return COMMAND_DONE;
    }
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        for (size_t k = 0; k < MOST_SPELLINGS && COMMANDS[i].spellings[k]; k++) {
            if (!text_is_fold(line, COMMANDS[i].spellings[k])) continue;
            if (!COMMANDS[i].run) return COMMAND_QUIT;
            COMMANDS[i].run(repl);
            return COMMAND_DONE;
        }
    }
    return COMMAND_NONE;
}

void repl_complete_command(Text prefix, StringList *names) {
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        const char *name = COMMANDS[i].spellings[0];
        bool is_builtin = builtin_find(DIALECT_WITHOUT_SIGNS, text_of(name)) != NULL;
        if (!is_builtin && strncmp(name, prefix.data, prefix.length) == 0) vec_push(names, mem_string(name));
    }
    if (strncmp(SEE, prefix.data, prefix.length) == 0) vec_push(names, mem_string(SEE));
}
