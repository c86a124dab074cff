// shuffles.c: finds a shorter way to write a run of stack shuffles, by trying every shorter run.
#include "server/ide/refactor/action.h"
#include "server/ide/refactor/code.h"
#include "server/ide/source_lines.h"

// Six shuffles in a row are already unreadable, and there are 156 runs of up to three to try against them.
enum { MAX_RUN = 6, MAX_REPLACEMENT = 3, INPUTS = MAX_RUN + 3, MAX_SEARCHED_TOKENS = 200 };

static const BuiltinOp SHUFFLES[] = {BUILTIN_DUP, BUILTIN_DROP, BUILTIN_SWAP, BUILTIN_OVER, BUILTIN_ROT};

typedef struct {
    BuiltinOp ops[MAX_RUN];
    uint32_t count;
} ShuffleRun;

// What a run does to a stack of distinct values.
typedef struct {
    uint8_t values[INPUTS + MAX_RUN];
    uint32_t count;
    uint32_t untouched; // at the bottom
} Shuffled;

typedef struct {
    Body tokens;
    ShuffleRun replacement;
} Simplification;

static Shuffled shuffle(const ShuffleRun *run) {
    Shuffled stack = {.count = INPUTS, .untouched = INPUTS};
    for (uint32_t i = 0; i < INPUTS; i++) stack.values[i] = i;
    for (uint32_t i = 0; i < run->count; i++) {
        BuiltinOp op = run->ops[i];
        uint32_t takes = op == BUILTIN_ROT ? 3 : op == BUILTIN_SWAP || op == BUILTIN_OVER ? 2 : 1;
        uint32_t deepest = stack.count - takes;
        uint8_t value = stack.values[deepest];
        if (deepest < stack.untouched) stack.untouched = deepest;
        if (op != BUILTIN_DUP && op != BUILTIN_OVER) {
            memmove(&stack.values[deepest], &stack.values[deepest + 1], takes - 1);
            stack.count--;
        }
        if (op != BUILTIN_DROP) stack.values[stack.count++] = value;
    }
    return stack;
}

static bool can_replace(const Shuffled *shorter, const Shuffled *old) {
    return shorter->count == old->count && shorter->untouched >= old->untouched &&
           memcmp(shorter->values, old->values, old->count) == 0;
}

static bool find_shorter(const ShuffleRun *run, ShuffleRun *shorter) {
    Shuffled goal = shuffle(run);
    uint32_t combinations = 1;
    for (shorter->count = 0; shorter->count < run->count && shorter->count <= MAX_REPLACEMENT;
         shorter->count++) {
        for (uint32_t combination = 0; combination < combinations; combination++) {
            for (uint32_t i = 0, digits = combination; i < shorter->count; i++, digits /= COUNT_OF(SHUFFLES))
                shorter->ops[i] = SHUFFLES[digits % COUNT_OF(SHUFFLES)];
            Shuffled result = shuffle(shorter);
            if (can_replace(&result, &goal)) return true;
        }
        combinations *= COUNT_OF(SHUFFLES);
    }
    return false;
}

static bool is_shuffle(BuiltinOp op) {
    for (size_t i = 0; i < COUNT_OF(SHUFFLES); i++) {
        if (SHUFFLES[i] == op) return true;
    }
    return false;
}

// Finds what does to `a b` what `op` does to `b a`.
static bool find_mirror(BuiltinOp op, BuiltinOp *mirror) {
    static const BuiltinOp PAIRS[][2] = {
        {BUILTIN_ADD, BUILTIN_ADD}, {BUILTIN_MUL, BUILTIN_MUL}, {BUILTIN_AND, BUILTIN_AND},
        {BUILTIN_OR, BUILTIN_OR},   {BUILTIN_XOR, BUILTIN_XOR}, {BUILTIN_EQ, BUILTIN_EQ},
        {BUILTIN_NE, BUILTIN_NE},   {BUILTIN_LT, BUILTIN_GT},   {BUILTIN_LE, BUILTIN_GE}};
    for (size_t i = 0; i < COUNT_OF(PAIRS); i++) {
        if (PAIRS[i][0] != op && PAIRS[i][1] != op) continue;
        *mirror = PAIRS[i][PAIRS[i][0] == op];
        return true;
    }
    return false;
}

static uint32_t saving(const Simplification *simplification) {
    return simplification->tokens.end - simplification->tokens.start - simplification->replacement.count;
}

// Tries each run that starts at `first` and reaches `least_last`.
static void try_runs_from(const Analysis *file, uint32_t first, uint32_t least_last, Simplification *best) {
    ShuffleRun run = {0};
    for (uint32_t i = first; i < file->syntax->tokens.count && run.count < MAX_RUN; i++) {
        const Builtin *builtin = analysis_builtin_at(file, i);
        if (!builtin) return;
        Simplification found = {.tokens = {first, i + 1}, .replacement.count = 1};
        bool goes_on = is_shuffle(builtin->op), shorter;
        if (goes_on) {
            run.ops[run.count++] = builtin->op;
            shorter = find_shorter(&run, &found.replacement);
        } else {
            shorter = run.count == 1 && run.ops[0] == BUILTIN_SWAP &&
                      find_mirror(builtin->op, &found.replacement.ops[0]);
        }
        if (shorter && i >= least_last && saving(&found) > saving(best)) *best = found;
        if (!goes_on) return;
    }
}

static bool is_hidden(const Analysis *file, Text name, uint32_t token) {
    IndexList locals = {0};
    code_locals_in_scope(file->syntax, syntax_token(file->syntax, token).start, &locals);
    bool hidden = !analysis_lookup(file, name, token).builtin;
    VEC_EACH (local, &locals)
        hidden = hidden || text_equal_fold(syntax_token_text(file->syntax, *local), name);
    vec_free(&locals);
    return hidden;
}

// Writes the run in the case of the code that it replaces. Fails if a definition has taken one of its names.
static bool add_spelling(const Analysis *file, const Simplification *simplification, Buffer *out) {
    BuiltinList builtins = builtins_of(file->syntax->dialect);
    uint32_t token = simplification->tokens.start;
    char initial = syntax_token_text(file->syntax, token).data[0];
    for (uint32_t i = 0; i < simplification->replacement.count; i++) {
        const Builtin *builtin = builtins.items;
        while (builtin->op != simplification->replacement.ops[i]) builtin++;
        if (is_hidden(file, text_of(builtin->name), token)) return false;
        if (i > 0) buffer_add_char(out, ' ');
        for (const char *c = builtin->name; *c; c++)
            buffer_add_char(out, initial == ascii_lower(initial) ? ascii_lower(*c) : ascii_upper(*c));
    }
    return true;
}

void offer_shuffle(const ActionRequest *request, CodeActions *actions) {
    const Analysis *file = request->file;
    const Syntax *syntax = file->syntax;
    uint32_t first = syntax_token_at(syntax, request->selection.start);
    if (first == NO_INDEX) first = syntax_token_from(syntax, request->selection.start);
    Simplification best = {0};
    for (uint32_t i = first < MAX_RUN ? 0 : first - MAX_RUN;
         i < syntax->tokens.count && i < first + MAX_SEARCHED_TOKENS; i++) {
        if (syntax_token(syntax, i).start > request->selection.end) break;
        try_runs_from(file, i, first, &best);
    }
    Buffer shorter = {0}, old = {0};
    if (saving(&best) > 0 && add_spelling(file, &best, &shorter)) {
        for (uint32_t i = best.tokens.start; i < best.tokens.end; i++)
            buffer_printf(&old, "%s%.*s", old.length ? " " : "", TEXT_ARG(syntax_token_text(syntax, i)));
        CodeAction action = {.kind = ACTION_REWRITE};
        action.title = shorter.length
                           ? arena_printf(request->arena, "Simplify `%s` to `%s`", old.data, shorter.data)
                           : arena_printf(request->arena, "Remove `%s`, which does nothing", old.data);
        change_replace_code(request->arena, &action.change, file, code_span(syntax, best.tokens),
                            buffer_text(&shorter), (CopiedCode){0});
        action_add(actions, action);
    }
    buffer_free(&old);
    buffer_free(&shorter);
}
