#include "server/ide/completion_rank.h"

#include "compiler/pictures/kind_text.h"

static bool starts_part(Text name, size_t at) {
    return at == 0 || strchr("-_.>/", name.data[at - 1]) != NULL;
}

NameMatch match_name(Text typed, Text name) {
    if (typed.length > name.length) return MATCH_NONE;
    if (text_equal_fold(typed, (Text){name.data, typed.length}))
        return typed.length == name.length ? MATCH_EXACT : MATCH_PREFIX;
    size_t matched = 0;
    for (size_t i = 0; i < name.length && matched < typed.length; i++) {
        if (ascii_lower(name.data[i]) == ascii_lower(typed.data[matched]) &&
            (matched > 0 || starts_part(name, i)))
            matched++;
    }
    return matched == typed.length ? MATCH_LOOSE : MATCH_NONE;
}

static bool is_kind(StackPicture stack, uint32_t depth, SlotKind kind) {
    return depth < stack.count && stack.slots[stack.count - 1 - depth].kind == kind;
}

static bool holds_quotation(StackPicture stack, uint32_t takes) {
    for (uint32_t depth = 0; depth < takes && depth < stack.count; depth++) {
        if (is_kind(stack, depth, SLOT_QUOTATION)) return true;
    }
    return false;
}

static StackFit fit_of_count(StackPicture stack, uint32_t takes) {
    if (takes == 0 || !stack.reached) return FIT_NEUTRAL;
    if (takes <= stack.count) return FIT_TAKES;
    return stack.complete ? FIT_POOR : FIT_NEUTRAL;
}

StackFit fit_of_snippet(StackPicture stack, uint32_t takes) {
    return is_kind(stack, 0, SLOT_QUOTATION) ? FIT_POOR : fit_of_count(stack, takes);
}

// How the value `depth` places below the top suits what is wanted there.
static StackFit fit_of_kind(StackPicture stack, uint32_t depth, KindTag wanted) {
    bool is_address = is_kind(stack, depth, SLOT_ADDRESS) || is_kind(stack, depth, SLOT_STRING);
    bool is_number = is_kind(stack, depth, SLOT_NUMBER) || is_kind(stack, depth, SLOT_FLAG);
    if (wanted == KIND_ADDRESS) return is_address ? FIT_WANTS_THIS : is_number ? FIT_POOR : FIT_TAKES;
    if (wanted == KIND_CODE)
        return is_kind(stack, depth, SLOT_QUOTATION) ? FIT_WANTS_THIS : is_address ? FIT_POOR : FIT_TAKES;
    return wanted == KIND_NUMBER && is_address ? FIT_POOR : FIT_TAKES;
}

static StackFit fit_of_arguments(StackPicture stack, const Word *word) {
    StackFit best = FIT_TAKES;
    for (uint32_t depth = 0; depth < word->effect.takes && depth < stack.count; depth++) {
        StackFit fit = fit_of_kind(stack, depth, kind_of_parameter(word, depth));
        if (fit == FIT_POOR) return fit;
        if (fit < best) best = fit;
    }
    return best;
}

StackFit fit_of_word(StackPicture stack, const Word *word) {
    uint32_t takes = word->effect.takes;
    StackFit fit = fit_of_count(stack, takes);
    if (fit == FIT_TAKES) fit = fit_of_arguments(stack, word);
    if (fit != FIT_TAKES) return fit;
    bool runs_one = word->inferred.kind == EFFECT_DEPENDS, gets_one = holds_quotation(stack, takes);
    if (runs_one) return gets_one ? FIT_WANTS_THIS : FIT_NEUTRAL;
    return gets_one ? FIT_NEUTRAL : FIT_TAKES;
}

// A bit for each operand, from the top, that must be a quotation.
static unsigned quotation_operands(BuiltinOp op) {
    if (op == BUILTIN_TIMES) return 2;
    return op == BUILTIN_IF_ELSE || op == BUILTIN_WHILE || op == BUILTIN_WHILE_COPY ? 3 : 1;
}

static StackFit fit_of_combinator(StackPicture stack, const Builtin *builtin) {
    unsigned wanted = quotation_operands(builtin->op);
    bool certain = true;
    for (uint32_t depth = 0; depth < builtin->takes; depth++) {
        bool is_quotation = is_kind(stack, depth, SLOT_QUOTATION);
        bool must_be = wanted >> depth & 1;
        if (must_be ? !is_quotation && !is_kind(stack, depth, SLOT_ANY) : is_quotation) return FIT_POOR;
        certain = certain && is_quotation == must_be;
    }
    if (!certain) return FIT_NEUTRAL;
    bool branches =
        builtin->op == BUILTIN_IF || builtin->op == BUILTIN_UNLESS || builtin->op == BUILTIN_IF_ELSE;
    bool wastes_flag = !branches && wanted & 1 && is_kind(stack, wanted == 3 ? 2 : 1, SLOT_FLAG);
    return wastes_flag || is_kind(stack, builtin->takes, SLOT_QUOTATION) ? FIT_TAKES : FIT_WANTS_THIS;
}

static KindTag kind_wanted_on_top(BuiltinOp op) {
    if (op == BUILTIN_LOAD_CELL || op == BUILTIN_STORE_CELL) return KIND_ADDRESS;
    bool wants_number = op == BUILTIN_MUL || op == BUILTIN_DIV || op == BUILTIN_MOD || op == BUILTIN_DIVMOD ||
                        op == BUILTIN_NEGATE || op == BUILTIN_ABS || op == BUILTIN_PRINT ||
                        op == BUILTIN_EMIT;
    return wants_number ? KIND_NUMBER : KIND_UNKNOWN;
}

StackFit fit_of_builtin(StackPicture stack, const Builtin *builtin) {
    StackFit fit = fit_of_count(stack, builtin->takes);
    if (fit != FIT_TAKES) return fit;
    if (builtin->group == GROUP_COMBINATOR) return fit_of_combinator(stack, builtin);
    fit = fit_of_kind(stack, 0, kind_wanted_on_top(builtin->op));
    if (builtin->op == BUILTIN_NOT && is_kind(stack, 0, SLOT_FLAG)) fit = FIT_POOR;
    if (fit != FIT_TAKES || !holds_quotation(stack, builtin->takes)) return fit;
    return builtin->group == GROUP_STACK || builtin->group == GROUP_MEMORY ? FIT_NEUTRAL : FIT_POOR;
}
