#include "compiler/checker/pairing.h"

#include "compiler/checker/state.h"

enum { TOKENS_OF_A_TEST = 12, TOKENS_OF_A_SHORT_TEST = 4 };

// One bit of 64, the same for `n`, `n@`, `n!` and `n?`. Names that share a bit only make for silence.
static uint64_t name_bit(Text name) {
    name = name_split(name).word;
    while (name.length > 1 && strchr("@!?", name.data[name.length - 1])) name.length--;
    return (uint64_t)1 << name_hash(name) % 64;
}

// A numbered local goes by its number, and a cell by the name before its STOREI.
static uint64_t bit_of_variable(const Analysis *file, uint32_t token, bool only_if_set) {
    const Syntax *syntax = file->syntax;
    TokenRole role = syntax_token(syntax, token).role;
    const Builtin *builtin = analysis_builtin_at(file, token);
    if (builtin) {
        bool sets = builtin->op == BUILTIN_LOCAL_WRITE || builtin->op == BUILTIN_STORE_CELL;
        bool counts = sets || (!only_if_set && builtin->op == BUILTIN_LOCAL_READ);
        return counts && token ? name_bit(syntax_token_text(syntax, token - 1)) : 0;
    }
    if (role != ROLE_CALL && role != ROLE_LOCAL_READ && role != ROLE_LOCAL_WRITE) return 0;
    Text name = syntax_token_text(syntax, token);
    return !only_if_set || text_ends_with(name, "!") ? name_bit(name) : 0;
}

static bool ends_a_statement(const Builtin *builtin) {
    return builtin &&
           (builtin->op == BUILTIN_IF || builtin->op == BUILTIN_UNLESS || builtin->op == BUILTIN_STORE_CELL);
}

// For a place that reads `DUP x = [ … ] ?`, a hash of x; else 0.
static uint32_t case_name(const Analysis *file, Body region) {
    if (region.start < 3) return 0;
    const Builtin *copy = analysis_builtin_at(file, region.start - 3),
                  *test = analysis_builtin_at(file, region.start - 1),
                  *branch = analysis_builtin_at(file, region.end - 1);
    const Word *word = analysis_word_at(file, region.start - 2);
    bool is_constant = word ? word->effect.value_count == 1 && word->effect.values->form == VALUE_NUMBER
                            : syntax_token(file->syntax, region.start - 2).role == ROLE_NUMBER;
    return copy && copy->op == BUILTIN_DUP && test && test->op == BUILTIN_EQ && branch &&
                   branch->op == BUILTIN_IF && is_constant
               ? name_hash(syntax_token_text(file->syntax, region.start - 2)) | 1
               : 0;
}

void pairing_describe(const Analysis *file, UnevenPlace *place) {
    const Syntax *syntax = file->syntax;
    uint32_t start = place->region.start,
             line = line_index_line(&syntax->lines, syntax_token(syntax, start).start);
    // The test stands on the line of the first quotation, or on the one above if that starts its line.
    uint32_t line_start = line_index_span(&syntax->lines, line).start;
    bool starts_line = syntax_token_before(syntax, start).start < line_start;
    for (uint32_t i = start; i-- > 0 && start - i <= TOKENS_OF_A_TEST;) {
        Token token = syntax_token(syntax, i);
        if (token.role == ROLE_DEFINITION_NAME || token.kind == TOKEN_SEMICOLON ||
            (!starts_line && token.start < line_start))
            break;
        // A store just before it may keep a copy of the flag, as in `DUP ok STOREI [ … ] ?`.
        place->tested_names |= bit_of_variable(file, i, false);
        if (ends_a_statement(analysis_builtin_at(file, i))) break;
    }
    for (uint32_t i = start; i < place->region.end; i++) {
        place->set_names |= bit_of_variable(file, i, true);
        if (place->cause != UNEVEN_LOOP) continue;
        // A loop's test or count is in its region, outside its body.
        uint32_t quotation = syntax_quotation_at(syntax, i);
        bool is_while = syntax_token_before(syntax, place_token(place)).role == ROLE_QUOTATION_END;
        if (is_while == (quotation == syntax_quotation_at(syntax, start)))
            place->tested_names |= bit_of_variable(file, i, false);
    }
    place->case_name = case_name(file, place->region);
    uint32_t around = syntax_quotation_at(syntax, place_token(place));
    place->holder = around == NO_INDEX ? 0 : syntax->quotations.items[around].body.start;
}

static bool holds(const UnevenPlace *outer, const UnevenPlace *inner) {
    return outer != inner && outer->region.start <= inner->region.start &&
           inner->region.end <= outer->region.end;
}

static bool may_undo(const UnevenPlace *earlier, const UnevenPlace *later) {
    if (earlier->has_outcomes || earlier->fault != FAULT_UNLESS_UNDONE || later->fault == FAULT_IF_ALONE)
        return true;
    // Two cases of one choice never both run, so neither can take what the other has left.
    bool are_other_cases = earlier->case_name && later->case_name && earlier->case_name != later->case_name;
    if (are_other_cases && earlier->holder == later->holder && earlier->may_leave != later->may_leave)
        return false;
    if (earlier->holder == later->holder && earlier->cause == later->cause && later->cause != UNEVEN_CALL)
        return true;
    // As in `?dup [ 7 ] !:`, where the two lean the same way, and just one of them runs.
    if (later->test_ancestry & FROM_BEFORE_UNEVEN_PLACE &&
        later->region.start - earlier->region.end <= TOKENS_OF_A_SHORT_TEST)
        return true;
    // With nothing else to go by, a word goes the same way twice.
    if (earlier->callee && earlier->callee == later->callee && !(later->tested_names & earlier->set_names))
        return false;
    uint64_t shared = later->tested_names & (earlier->tested_names | earlier->set_names);
    // A large word tests many things, and is bound to share one of them by chance.
    bool knows_the_way = later->test_ancestry & FROM_BEFORE_UNEVEN_PLACE ||
                         (shared && (!later->has_buried_part || shared == later->tested_names));
    return knows_the_way && earlier->may_leave && later->may_take;
}

static bool may_undo_from_inside(const UnevenPlace *inner, const UnevenPlace *outer) {
    // A loop may take from the stack the work that a branch or loop inside it puts there.
    if (outer->cause == UNEVEN_LOOP) return outer->may_leave ? inner->may_take : inner->may_leave;
    // The outer test may settle the inner one.
    return inner->tested_names && (inner->tested_names & outer->tested_names) == inner->tested_names;
}

static bool has_partner(const Unevenness *unevenness, const UnevenPlace *place) {
    if (place->fault != FAULT_UNLESS_UNDONE || place->has_outcomes || place->has_only_paired_parts)
        return true;
    for (uint32_t i = 0; i < unevenness->place_count; i++) {
        const UnevenPlace *other = unevenness->places[i];
        const UnevenPlace *first = other->region.end < place->region.end ? other : place,
                          *second = first == place ? other : place;
        if (other != place &&
            (holds(second, first) ? may_undo_from_inside(first, second) : may_undo(first, second)))
            return true;
    }
    return false;
}

bool pairing_is_lone(const Unevenness *unevenness, uint32_t index) {
    const UnevenPlace *place = unevenness->places[index];
    // It may be uneven only by the count of a place inside it, which the other of a pair would put right.
    for (uint32_t i = 0; i < unevenness->place_count; i++)
        if (holds(place, unevenness->places[i]) && has_partner(unevenness, unevenness->places[i]))
            return false;
    return !has_partner(unevenness, place);
}

bool pairing_is_nested_in_same_test(const Unevenness *unevenness, uint32_t index) {
    const UnevenPlace *place = unevenness->places[index];
    for (uint32_t i = 0; i < unevenness->place_count; i++) {
        const UnevenPlace *outer = holds(place, unevenness->places[i]) ? place : unevenness->places[i];
        const UnevenPlace *inner = outer == place ? unevenness->places[i] : place;
        if (holds(outer, inner) && outer->cause == UNEVEN_BRANCH && may_undo_from_inside(inner, outer))
            return true;
    }
    return false;
}
