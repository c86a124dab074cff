// counts.c: in `[ body ] size 4 / #:`, proves that the code for the count leaves the quotation alone, so that
// the loop can be compiled with a known body.
// Stack comments and inferred effects may be wrong in a program that still runs, so neither is trusted here.
#include "compiler/codegen/lowerer.h"

// The tokens of the words that it calls count too, so the scan of a recursive word ends.
enum { MOST_TOKENS_IN_COUNT = 48 };

typedef struct {
    uint32_t depth; // of the values above the quotation
    uint32_t tokens_left;
} CountScan;

static bool apply(CountScan *count, uint32_t takes, uint32_t leaves) {
    if (count->depth < takes) return false;
    count->depth += leaves - takes;
    return true;
}

static bool has_fixed_effect(const Builtin *builtin) {
    BuiltinOp op = builtin->op;
    return builtin->group == GROUP_ARITHMETIC || builtin->group == GROUP_BITS ||
           builtin->group == GROUP_COMPARISON || op == BUILTIN_LOAD_CELL || op == BUILTIN_LOCAL_READ ||
           op == BUILTIN_DUP || op == BUILTIN_DROP || op == BUILTIN_SWAP || op == BUILTIN_OVER;
}

static bool follow_token(CountScan *count, const Analysis *file, uint32_t token);

static bool follow_word(CountScan *count, const Word *word) {
    const Definition *definition = word->definition;
    if (definition->kind == DEFINITION_FIELD_WRITE) return false;
    if (definition->kind != DEFINITION_WORD)
        return apply(count, definition->kind == DEFINITION_FIELD_READ, 1);
    for (uint32_t token = definition->body.start; token < definition->body.end; token++)
        if (!follow_token(count, word->file, token)) return false;
    return true;
}

// False if the token might reach the quotation, or do anything but compute.
static bool follow_token(CountScan *count, const Analysis *file, uint32_t index) {
    Token token = syntax_token(file->syntax, index);
    if (count->tokens_left == 0) return false;
    count->tokens_left--;
    if (token_is_comment(token)) return true;
    if (token.role == ROLE_NUMBER || token.role == ROLE_LOCAL_READ) return apply(count, 0, 1);
    if (token.role != ROLE_CALL) return false;
    const Builtin *builtin = analysis_builtin_at(file, index);
    if (builtin) return has_fixed_effect(builtin) && apply(count, builtin->takes, builtin->leaves);
    return follow_word(count, analysis_word_at(file, index));
}

uint32_t find_times_after_count(const Analysis *file, Body body, uint32_t token) {
    const Syntax *syntax = file->syntax;
    CountScan count = {.tokens_left = MOST_TOKENS_IN_COUNT};
    bool is_only_numbers = true;
    uint32_t closer = syntax->quotations.items[syntax_token(syntax, token).value].body.end;
    for (uint32_t at = closer + 1; at < body.end; at++) {
        const Builtin *builtin = analysis_builtin_at(file, at);
        if (builtin && builtin->op == BUILTIN_TIMES)
            return count.depth == 1 && !is_only_numbers ? at : NO_INDEX;
        if (!follow_token(&count, file, at)) break;
        is_only_numbers &= syntax_token(syntax, at).role == ROLE_NUMBER;
    }
    return NO_INDEX;
}
