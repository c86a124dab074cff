#include "tests/refactoring/interpreter.h"

enum { MAX_STEPS = 1000000, MAX_DEPTH = 500, CELL_BYTES = 4, RESERVED_BYTES = 16, MEMORY_CELLS = 4096 };

// A number, or code if `file` is set.
typedef struct {
    int32_t number;
    const Analysis *file;
    Body code;
} Cell;

typedef struct {
    VEC(Cell) stack, locals;
    IndexList frames; // where each starts in `locals`
    int32_t memory[MEMORY_CELLS];
    uint32_t steps, depth;
    bool failed;
    Buffer *output;
} Machine;

static void run(Machine *machine, Cell code);

static Cell pop(Machine *machine) {
    if (machine->stack.count > 0) return vec_pop(&machine->stack);
    machine->failed = true;
    return (Cell){0};
}

static void push_number(Machine *machine, int32_t number) {
    vec_push(&machine->stack, (Cell){.number = number});
}

static int32_t *memory_at(Machine *machine, int32_t address) {
    return &machine->memory[(uint32_t)address / CELL_BYTES % MEMORY_CELLS];
}

static void open_frame(Machine *machine, uint32_t size) {
    vec_push(&machine->frames, machine->locals.count);
    for (uint32_t i = 0; i < size; i++) vec_push(&machine->locals, (Cell){0});
    for (uint32_t i = 1; i <= size; i++) machine->locals.items[machine->locals.count - i] = pop(machine);
}

static void close_frame(Machine *machine) {
    if (machine->frames.count == 0)
        machine->failed = true;
    else
        machine->locals.count = vec_pop(&machine->frames);
}

// The locals that are declared from `first` on, and are still in scope at `token`.
static uint32_t locals_between(const Syntax *syntax, uint32_t first, uint32_t token) {
    uint32_t count = 0;
    for (uint32_t i = first; i < token; i++)
        count += syntax_token(syntax, i)->role == ROLE_LOCAL_NAME && syntax_token(syntax, i)->value > token;
    return count;
}

static void use_local(Machine *machine, const Syntax *syntax, uint32_t token) {
    uint32_t depth = locals_between(syntax, syntax_token(syntax, token)->value, token);
    if (depth == 0 || depth > machine->locals.count)
        machine->failed = true;
    else if (syntax_token(syntax, token)->role == ROLE_LOCAL_READ)
        vec_push(&machine->stack, machine->locals.items[machine->locals.count - depth]);
    else
        machine->locals.items[machine->locals.count - depth] = pop(machine);
}

// A cell's address follows from its place among the cells, so that no refactoring moves it.
static int32_t address_of(const Word *cell) {
    int32_t address = 0;
    for (const Word *word = cell->file->words; word <= cell; word++)
        address += word->definition->kind == DEFINITION_RESERVE ? RESERVED_BYTES : 0;
    return address;
}

static void call_word(Machine *machine, const Word *word) {
    const Definition *definition = word->definition;
    switch ((DefinitionKind)definition->kind) {
    case DEFINITION_WORD: run(machine, (Cell){0, word->file, definition->body}); break;
    case DEFINITION_RESERVE: push_number(machine, address_of(word)); break;
    case DEFINITION_RECORD_SIZE:
    case DEFINITION_FIELD_OFFSET: push_number(machine, definition->number); break;
    case DEFINITION_FIELD_READ:
        push_number(machine, *memory_at(machine, pop(machine).number + definition->number));
        break;
    case DEFINITION_FIELD_WRITE: {
        int32_t *field = memory_at(machine, pop(machine).number + definition->number);
        *field = pop(machine).number;
        break;
    }
    }
}

static void run_on_two(Machine *machine, BuiltinOp op, Cell a, Cell b) {
    int32_t result;
    if (builtin_fold(op, a.number, b.number, &result)) {
        push_number(machine, result);
    } else if (op == BUILTIN_SWAP || op == BUILTIN_OVER) {
        if (op == BUILTIN_OVER) vec_push(&machine->stack, a);
        vec_push(&machine->stack, b);
        vec_push(&machine->stack, a);
    } else if (op == BUILTIN_IF || op == BUILTIN_UNLESS) {
        if ((a.number != 0) == (op == BUILTIN_IF)) run(machine, b);
    } else if (op == BUILTIN_IF_ELSE) {
        run(machine, pop(machine).number ? a : b);
    } else if (op == BUILTIN_TIMES) {
        for (int32_t i = 0; i < b.number && !machine->failed; i++) run(machine, a);
    } else if (op == BUILTIN_DIP) {
        run(machine, b);
        vec_push(&machine->stack, a);
    } else {
        machine->failed = true;
    }
}

static void run_builtin(Machine *machine, BuiltinOp op) {
    Cell top = pop(machine);
    switch (op) {
    case BUILTIN_DROP: break;
    case BUILTIN_DUP:
        vec_push(&machine->stack, top);
        vec_push(&machine->stack, top);
        break;
    case BUILTIN_PRINT: buffer_printf(machine->output, "%d ", top.number); break;
    case BUILTIN_CALL: run(machine, top); break;
    default: run_on_two(machine, op, pop(machine), top);
    }
}

// A `!:` that ends a body with no frame open leaves its quotation behind when it does not run it.
static bool keeps_its_quotation(const Machine *machine, const Syntax *syntax, Body body, uint32_t token) {
    uint32_t definition = syntax_definition_at(syntax, token);
    uint32_t first = definition == NO_INDEX ? body.start : syntax->definitions.items[definition].first;
    return body.start > 0 && token + 1 == body.end && locals_between(syntax, first, token) == 0 &&
           machine->stack.count >= 2 && machine->stack.items[machine->stack.count - 2].number != 0;
}

static void run_token(Machine *machine, const Analysis *file, Body body, uint32_t index) {
    const Syntax *syntax = file->syntax;
    const Token *token = syntax_token(syntax, index);
    const Word *word = analysis_word_at(file, index);
    const Builtin *builtin = analysis_builtin_at(file, index);
    if (token->role == ROLE_NUMBER) {
        push_number(machine, token->number);
    } else if (token->role == ROLE_QUOTATION) {
        vec_push(&machine->stack, (Cell){0, file, syntax->quotations.items[token->value].body});
    } else if (token->role == ROLE_ADDRESS) {
        vec_push(&machine->stack, (Cell){0, word->file, word->definition->body});
    } else if (token->role == ROLE_FRAME) {
        open_frame(machine, token->value);
    } else if (token->role == ROLE_UNGIRD) {
        close_frame(machine);
    } else if (token->role == ROLE_LOCAL_READ || token->role == ROLE_LOCAL_WRITE) {
        use_local(machine, syntax, index);
    } else if (word) {
        call_word(machine, word);
    } else if (!builtin) {
        machine->failed = true;
    } else if (builtin->op == BUILTIN_UNLESS && keeps_its_quotation(machine, syntax, body, index)) {
        run_builtin(machine, BUILTIN_SWAP);
        run_builtin(machine, BUILTIN_DROP);
    } else {
        run_builtin(machine, builtin->op);
    }
}

static void run(Machine *machine, Cell code) {
    machine->failed = machine->failed || !code.file || machine->depth == MAX_DEPTH;
    if (machine->failed) return;
    const Syntax *syntax = code.file->syntax;
    Body body = code.code;
    int open = 0;
    machine->depth++;
    for (uint32_t i = syntax_first_code(syntax, body); i < body.end && !machine->failed;
         i = syntax_next_code(syntax, body, i)) {
        const Builtin *builtin = analysis_builtin_at(code.file, i);
        if (builtin && builtin->op == BUILTIN_EXIT) {
            open = 0; // it closes no frame
            break;
        }
        open +=
            (syntax_token(syntax, i)->role == ROLE_FRAME) - (syntax_token(syntax, i)->role == ROLE_UNGIRD);
        run_token(machine, code.file, body, i);
        if (++machine->steps > MAX_STEPS) machine->failed = true;
    }
    while (open-- > 0) close_frame(machine);
    machine->depth--;
}

bool interpret(const Analysis *program, Buffer *behaviour) {
    Machine machine = {.output = behaviour};
    AnalysisList files = {0};
    analysis_loaded_files(program, &files);
    VEC_EACH (file, &files) machine.failed = machine.failed || analysis_has_errors(*file);
    run(&machine, (Cell){0, program, syntax_top_level(program->syntax)});
    buffer_printf(behaviour, "\n%u frames, and on the stack:", machine.frames.count);
    VEC_EACH (cell, &machine.stack) buffer_printf(behaviour, " %d", cell->number);
    vec_free(&files);
    vec_free(&machine.stack);
    vec_free(&machine.locals);
    vec_free(&machine.frames);
    return !machine.failed;
}
