// repl.c: compiles each input against the session, runs it on a copy of the machine, and keeps what it did.
#include "compiler/repl/repl.h"

#include "base/cli.h"
#include "compiler/codegen/fault.h"
#include "compiler/pictures/trace.h"
#include "compiler/repl/run.h"

#define SESSION_START "<start>"

// ---- The machine

static void copy_stack(Machine *to, const Machine *from) {
    size_t depth = machine_stack_depth(from, MACHINE_DATA_STACK);
    machine_set_stack_depth(to, MACHINE_DATA_STACK, depth);
    for (size_t i = 0; i < depth; i++) {
        int64_t value = machine_stack_value(from, MACHINE_DATA_STACK, i);
        if (value != machine_stack_value(to, MACHINE_DATA_STACK, i))
            machine_set_stack_value(to, MACHINE_DATA_STACK, i, value);
    }
}

static void free_machine(Repl *repl) {
    VEC_EACH (code, &repl->resident) compilation_free(*code);
    vec_free(&repl->resident);
    machine_free(repl->machine);
}

// The machine starts from an empty program, and takes over only the stack.
static void start_machine(Repl *repl) {
    CompileOptions options = {.loader = &LOADER_NONE, .dialect = repl->options.dialect};
    Compilation *empty = compile_text(text_of(""), SESSION_START, &options);
    Machine *machine = machine_new(compilation_machine(empty), (const uint8_t *)empty->image.data,
                                   empty->image.length, NULL, NULL);
    if (!machine) abort(); // out of memory, which ends the process everywhere
    if (repl->machine) copy_stack(machine, repl->machine);
    compilation_free(empty);
    free_machine(repl);
    repl->machine = machine;
}

// Where programs have cells, a quotation can be kept anywhere. Else only the stack can hold one.
static bool has_cells(const Repl *repl) {
    return machine_type(repl->machine)->has_locals;
}

static void start_session(Repl *repl) {
    session_free(repl->session);
    repl->session = session_new(NULL, &repl->options);
}

Repl repl_new(const CompileOptions *options) {
    Repl repl = {.options = *options};
    // The working folder's lux.json has the last word, as it has for a file.
    Compilation *probe = compile_text(text_of(""), SESSION_START, options);
    repl.options.dialect = probe->dialect ? probe->dialect : options->dialect;
    repl.may_change_dialect = options->dialect == DIALECT_AUTO;
    compilation_free(probe);
    start_session(&repl);
    start_machine(&repl);
    return repl;
}

void repl_free(Repl *repl) {
    free_machine(repl);
    session_free(repl->session);
}

// Later blocks will take the same addresses, and must start as zeros.
static void clear_blocks(Repl *repl) {
    MachineRange blocks = repl->resident.count > 0 ? vec_last(&repl->resident)->blocks : (MachineRange){0};
    if (blocks.length == 0) return;
    size_t size = blocks.length + sizeof(int32_t); // a store at a block's last byte reaches past it
    uint8_t *zeros = mem_zeroed(size, 1);
    machine_write_memory(repl->machine, machine_type(repl->machine)->data_space, blocks.offset, zeros, size);
    free(zeros);
}

void repl_forget_words(Repl *repl) {
    clear_blocks(repl);
    start_session(repl);
}

// ---- The dialect

// The sign of the current dialect in `text`, if that is not the one in use and could be; else NULL.
static const char *find_sign(const Repl *repl, Text text) {
    if (!repl->may_change_dialect || repl->options.dialect == DIALECT_WITH_SIGNS) return NULL;
    Syntax *syntax = syntax_parse(text, DIALECT_AUTO);
    const char *sign = syntax->sign;
    syntax_free(syntax);
    return sign;
}

// Words that were written for 300K would mean something else afterwards.
static bool changes_dialect(Repl *repl, Text text) {
    return find_sign(repl, text) && session_analysis(repl->session)->syntax->text.length == 0;
}

static void change_dialect(Repl *repl, Text text) {
    printf("Using the current dialect, because of %s\n", find_sign(repl, text));
    repl->options.dialect = DIALECT_WITH_SIGNS;
    start_session(repl);
    start_machine(repl);
}

bool repl_wants_more(Repl *repl, Text text) {
    Syntax *syntax =
        syntax_parse(text, changes_dialect(repl, text) ? DIALECT_WITH_SIGNS : repl->options.dialect);
    bool in_text = false, in_definition = false;
    uint32_t open_brackets = 0;
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        in_text |= token.malformed && token.kind != TOKEN_NUMBER;
        if (token.kind == TOKEN_OPEN_BRACKET) open_brackets++;
        if (token.kind == TOKEN_CLOSE_BRACKET && open_brackets > 0) open_brackets--;
        bool opens_fields =
            token.role == ROLE_KEYWORD && text_is_fold(text_slice(syntax->text, token_span(token)), "FIELDS");
        if (token.kind == TOKEN_AT || opens_fields) in_definition = true;
        if (token.kind == TOKEN_SEMICOLON) in_definition = false, open_brackets = 0;
    }
    syntax_free(syntax);
    return in_text || in_definition || open_brackets > 0;
}

// ---- Evaluating

void repl_print_stack(const Repl *repl) {
    Buffer stack = {0};
    stack_render(repl->machine, &stack);
    printf("  Stack: %s\n", stack.data);
    buffer_free(&stack);
}

// Frees `message`.
static void print_error(Buffer *message) {
    fflush(stdout);
    fputs(buffer_string(message), stderr);
    buffer_free(message);
}

// The line whose code is at `address`. `newest` is the one that is running.
static const Compilation *code_at(const Repl *repl, const Compilation *newest, uint32_t address) {
    VEC_EACH (code, &repl->resident) {
        if (address - (*code)->base < (*code)->image.length) return *code;
    }
    return newest;
}

// Code has to stay in the machine if a value may point into it.
static bool stays_resident(const Repl *repl, const Compilation *code) {
    return code->makes_quotations || has_cells(repl);
}

// On success the machine has the new state, and `code` too if that stays resident.
static bool run(Repl *repl, const Compilation *code) {
    Machine *trial = machine_copy(repl->machine);
    if (!machine_add_code(trial, (const uint8_t *)code->image.data, code->image.length)) abort();
    machine_set_stack_depth(trial, MACHINE_RETURN_STACK, 0); // an earlier line may have halted inside a word
    machine_set_register(trial, MACHINE_PC_REGISTER, code->base);
    MachineStop stop = run_until_interrupted(trial);

    if (stop != MACHINE_HALTED) {
        Buffer message = {0};
        if (stop == MACHINE_FAULTED)
            fault_render(code_at(repl, code, machine_pc(trial)), trial, &message);
        else if (!ferror(stdout))
            buffer_add_string(&message, "Interrupted\n");
        print_error(&message);
    } else if (stays_resident(repl, code)) {
        Machine *before = repl->machine;
        repl->machine = trial;
        trial = before;
    } else {
        copy_stack(repl->machine, trial);
    }
    machine_free(trial);
    return stop == MACHINE_HALTED;
}

static void print_definition(const Word *word) {
    Arena arena = {0};
    char *name = arena_string(&arena, word->name);
    for (char *c = name; *c; c++) *c = ascii_upper(*c);
    printf("Defined word '%s'\n  %s\n", name, effect_of_body(&arena, word).text);
    arena_free(&arena);
}

// Keeps the words and directives of a line that has run, and says what the line did.
static void keep_and_report(Repl *repl, Text text) {
    WordList defined = {0};
    session_keep(repl->session, text, NULL, &defined);
    VEC_EACH (word, &defined) print_definition(*word);

    Syntax *syntax = syntax_parse(text, repl->options.dialect);
    if (syntax->has_top_level_code || (defined.count == 0 && syntax->directives.count > 0))
        repl_print_stack(repl);
    syntax_free(syntax);
    vec_free(&defined);
}

static void show_problems(const Repl *repl, const Compilation *code, Text text) {
    Buffer problems = {0};
    problems_render(&code->problems, SEVERITY_WARNING, &problems);
    const char *sign = code->status == COMPILE_OK ? NULL : find_sign(repl, text);
    if (sign)
        buffer_printf(&problems,
                      "note: only the current dialect has %s; to change to it, type `clear` first\n", sign);
    print_error(&problems);
}

void repl_evaluate(Repl *repl, Text text) {
    if (changes_dialect(repl, text)) change_dialect(repl, text);
    // With an empty stack and no cells, no old code can run again.
    if (!has_cells(repl) && repl->resident.count > 0 &&
        machine_stack_depth(repl->machine, MACHINE_DATA_STACK) == 0)
        start_machine(repl);

    Compilation *code =
        session_compile(repl->session, text, (SnippetSetting){.base = machine_image_end(repl->machine)});
    show_problems(repl, code, text);
    bool has_run = code->status == COMPILE_OK && run(repl, code);
    if (has_run) keep_and_report(repl, text);
    if (has_run && stays_resident(repl, code)) {
        session_link(repl->session, code->map);
        vec_push(&repl->resident, code);
    } else {
        compilation_free(code);
    }
}
