#include "compiler/repl/repl.h"

#include <signal.h>
#include <unistd.h>

#include "base/cli.h"
#include "compiler/codegen/fault.h"
#include "compiler/pictures/trace.h"
#include "vm/nux/opcodes.h"

// Ctrl-C is noticed within a few milliseconds.
enum { STEPS_BETWEEN_LOOKS = 1 << 18 };

static Nux *or_exit(Nux *vm) {
    if (vm) return vm;
    cli_error(PROGRAM, "out of memory");
    exit(EXIT_USAGE);
}

static Nux *empty_machine(void) {
    const uint8_t halt = NUX_OP_HALT;
    return or_exit(nux_new(&halt, 1, 0));
}

Repl repl_new(const CompileOptions *options) {
    return (Repl){.options = *options, .session = session_new(NULL, options), .vm = empty_machine()};
}

static void free_machine(Repl *repl) {
    VEC_EACH (code, &repl->resident) compilation_free(*code);
    vec_free(&repl->resident);
    nux_free(repl->vm);
}

void repl_free(Repl *repl) {
    free_machine(repl);
    session_free(repl->session);
}

// Only the stack can hold a quotation, so once it is empty no old code can run again.
static void reclaim_memory(Repl *repl) {
    size_t depth;
    nux_stack(repl->vm, &depth);
    if (depth > 0 || repl->resident.count == 0) return;
    free_machine(repl);
    repl->vm = empty_machine();
}

bool repl_wants_more(Text text) {
    Syntax *syntax = syntax_parse(text, DIALECT_300K);
    bool in_text = false, in_definition = false;
    uint32_t open_brackets = 0;
    VEC_EACH (token, &syntax->tokens) {
        in_text |= token->malformed && token->kind != TOKEN_NUMBER;
        if (token->kind == TOKEN_OPEN_BRACKET) open_brackets++;
        if (token->kind == TOKEN_CLOSE_BRACKET && open_brackets > 0) open_brackets--;
        if (token->kind == TOKEN_AT) in_definition = true;
        if (token->kind == TOKEN_SEMICOLON) in_definition = false, open_brackets = 0;
    }
    syntax_free(syntax);
    return in_text || in_definition || open_brackets > 0;
}

void repl_print_stack(const Repl *repl) {
    Buffer stack = {0};
    stack_render(repl->vm, &stack);
    printf("  Stack: %s\n", stack.data);
    buffer_free(&stack);
}

static void complain(Buffer *message) {
    fflush(stdout);
    fputs(buffer_string(message), stderr);
    buffer_free(message);
}

static bool print(void *context, const char *text, size_t length) {
    *(bool *)context = text[length - 1] != '\n';
    return fwrite(text, 1, length, stdout) == length;
}

static bool is_interrupt_pending(void) {
    sigset_t pending;
    return sigpending(&pending) == 0 && sigismember(&pending, SIGINT);
}

// SIGINT is held back and looked for between slices, so no handler has to reach the machine.
static NuxStatus run_until_interrupted(Nux *vm) {
    sigset_t interrupt, previous;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    sigprocmask(SIG_BLOCK, &interrupt, &previous);

    bool is_mid_line = false;
    nux_set_output(vm, print, &is_mid_line);
    NuxStatus status;
    do {
        status = nux_run(vm, STEPS_BETWEEN_LOOKS);
        fflush(stdout);
    } while (status == NUX_PAUSED && !is_interrupt_pending() && !ferror(stdout));
    nux_set_output(vm, NULL, NULL);
    bool has_echoed_ctrl_c = status == NUX_PAUSED && isatty(STDOUT_FILENO);
    if (is_mid_line || has_echoed_ctrl_c) putchar('\n');

    sigprocmask(SIG_SETMASK, &previous, NULL);
    return status;
}

static const Compilation *code_at(const Repl *repl, const Compilation *newest, uint32_t address) {
    VEC_EACH (code, &repl->resident) {
        if (address - (*code)->base < (*code)->image.length) return *code;
    }
    return newest;
}

// On success the machine has the new stack, and `code` too if quotations point into it.
static bool run(Repl *repl, const Compilation *code) {
    Nux *trial = or_exit(nux_copy(repl->vm));
    if (!nux_append(trial, code->image.data, code->image.length)) or_exit(NULL);
    nux_set_pc(trial, code->base);
    NuxStatus status = run_until_interrupted(trial);

    if (status != NUX_HALTED) {
        Buffer message = {0};
        if (nux_is_fault(status))
            fault_render(code_at(repl, code, nux_pc(trial)), trial, status, &message);
        else if (!ferror(stdout))
            buffer_add_string(&message, "Interrupted\n");
        complain(&message);
    } else if (code->makes_quotations) {
        if (!nux_restore(repl->vm, trial)) or_exit(NULL);
    } else {
        size_t depth;
        const int32_t *stack = nux_stack(trial, &depth);
        nux_set_stack(repl->vm, stack, depth);
    }
    nux_free(trial);
    return status == NUX_HALTED;
}

static void announce(const Word *word) {
    Arena arena = {0};
    char *name = arena_string(&arena, word->name);
    for (char *c = name; *c; c++) *c = ascii_upper(*c);
    printf("Defined word '%s'\n  %s\n", name, effect_of_body(&arena, word).text);
    arena_free(&arena);
}

static void keep(Repl *repl, Text text) {
    WordList defined = {0};
    session_keep(repl->session, text, &defined);
    VEC_EACH (word, &defined) announce(*word);

    Syntax *syntax = syntax_parse(text, DIALECT_300K);
    if (syntax->has_top_level_code || (defined.count == 0 && syntax->directives.count > 0))
        repl_print_stack(repl);
    syntax_free(syntax);
    vec_free(&defined);
}

void repl_evaluate(Repl *repl, Text text) {
    reclaim_memory(repl);
    size_t memory_size;
    nux_memory(repl->vm, &memory_size);
    Compilation *code = session_compile(repl->session, text, (SnippetSetting){.base = (uint32_t)memory_size});
    Buffer problems = {0};
    problems_render(&code->problems, SEVERITY_WARNING, &problems);
    complain(&problems);

    bool has_run = code->status == COMPILE_OK && run(repl, code);
    if (has_run) keep(repl, text);
    if (has_run && code->makes_quotations)
        vec_push(&repl->resident, code);
    else
        compilation_free(code);
}
