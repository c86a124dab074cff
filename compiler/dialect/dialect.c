// The rules of each dialect.
#include "compiler/dialect/dialect.h"

static const char *const KEYWORDS_300K[] = {"MODULE", "IMPORT", "AS", NULL};
static const char *const KEYWORDS_CURRENT[] = {"MODULE",  "IMPORT", "AS",   "INCLUDE", "VERSION",
                                               "RESERVE", "FIELDS", "GIRD", "UNGIRD",  NULL};

static const DialectRules RULES[DIALECT_COUNT] = {
    [DIALECT_AUTO] = {.name = "auto"},
    [DIALECT_300K] = {.name = "300k",
                      .machine = "nux",
                      .allows_shebang = true,
                      .keywords = KEYWORDS_300K,
                      .recognises_forth_definitions = true},
    [DIALECT_CURRENT] = {.name = "current",
                         .machine = "nuxr",
                         .names_are_ascii = true,
                         .names_hold_at_signs = true,
                         .numbers_wrap = true,
                         .drops_stray_tokens = true,
                         .unclosed_text_runs_to_end = true,
                         .limits_token_lengths = true,
                         .keywords = KEYWORDS_CURRENT,
                         .directives_need_capitals = true,
                         .allows_directives_in_bodies = true,
                         .last_semicolon_is_optional = true,
                         .has_locals = true,
                         .has_word_addresses = true,
                         .comments_mix_in_prose = true,
                         .effects_have_alternatives = true,
                         .joins_by_include = true,
                         .first_definition_wins = true,
                         .builtins_win = true,
                         .dot_makes_global = true,
                         .has_memory = true,
                         .strings_push_address = true,
                         .calls_plain_addresses = true,
                         .combinators_need_literals = true,
                         .waits_by_recursion = true},
};

const DialectRules *dialect_rules(Dialect dialect) {
    return &RULES[dialect];
}

bool dialect_from_name(Text name, Dialect *dialect) {
    for (Dialect each = DIALECT_AUTO; each < DIALECT_COUNT; each++) {
        if (!text_is_fold(name, RULES[each].name)) continue;
        *dialect = each;
        return true;
    }
    return false;
}

Dialect dialect_for_machine(const char *machine) {
    for (Dialect each = DIALECT_300K; each < DIALECT_COUNT; each++)
        if (strcmp(machine, RULES[each].machine) == 0) return each;
    return DIALECT_WITHOUT_SIGNS;
}
