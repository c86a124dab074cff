#include "compiler/names/lookup.h"

// A name as written, in the module in force, and with its alias expanded: the order in which they are tried.
enum { AS_WRITTEN, IN_MODULE, EXPANDED, SPELLING_COUNT };

static Candidates candidates_in(const Dictionary *dictionary, Text module, Text word) {
    char small[128];
    size_t length = module.length + 2 + word.length;
    char *joined = length <= sizeof small ? small : mem_alloc(length);
    memcpy(joined, module.data, module.length);
    joined[module.length] = joined[module.length + 1] = ':';
    memcpy(joined + module.length + 2, word.data, word.length);
    Candidates found = dictionary_candidates(dictionary, (Text){joined, length});
    if (joined != small) free(joined);
    return found;
}

// Whether code at `from` comes after the word's definition, or is in it. Top-level code comes after them all.
static bool is_defined_by(Viewpoint from, const Word *word) {
    return !from.owner || !word_comes_after(word, from.owner);
}

static Word *latest_defined(Candidates candidates, Viewpoint from) {
    uint32_t count =
        binary_search_first(i, candidates.count, !is_defined_by(from, candidate_at(candidates, i)));
    return count ? candidate_at(candidates, count - 1) : NULL;
}

static Word *first_of(Candidates candidates) {
    return candidates.count ? candidate_at(candidates, 0) : NULL;
}

// The IMPORT that gives `name` its meaning as an alias at `token`; `directive` is NULL if there is none.
static DirectivePlace dictionary_alias(const Analysis *analysis, Text name, uint32_t token) {
    uint32_t number = name_table_find(&analysis->scope->aliases, name);
    if (number != NAME_ABSENT && !analysis->root) {
        const IndexList *bindings = &analysis->scope->alias_directives.items[number];
        const Directive *above = scope_directive_above(analysis->syntax, bindings, token);
        return (DirectivePlace){analysis,
                                above ? above : &analysis->syntax->directives.items[bindings->items[0]]};
    }
    number = name_table_find(&analysis->dictionary->aliases, name);
    return number == NAME_ABSENT ? (DirectivePlace){0}
                                 : analysis->dictionary->alias_places.items[number].items[0];
}

// In a program an alias may be bound to several modules. The first that has the word counts.
static Candidates expand_in_program(const Dictionary *dictionary, Text name, DirectivePlace *alias) {
    size_t end = 0;
    while (name.data[end] != ':' || name.data[end + 1] != ':') end++;
    uint32_t number = name_table_find(&dictionary->aliases, (Text){name.data, end});
    if (number == NAME_ABSENT) return (Candidates){0};
    const DirectivePlaces *places = &dictionary->alias_places.items[number];
    Text word = {name.data + end + 2, name.length - end - 2};
    VEC_EACH (place, places) {
        Candidates found = candidates_in(dictionary, place->directive->operand, word);
        if (found.count) return *alias = *place, found;
    }
    *alias = places->items[0];
    return (Candidates){0};
}

static Word *imported_word(const Analysis *analysis, Text module, Text word) {
    const Link *link = dictionary_import(analysis, module);
    return link && link->file ? candidate_that_wins(candidates_in(link->file->dictionary, module, word))
                              : NULL;
}

// The latest word so far, then an imported one, then a built-in, then the first word that is still to come.
static void choose_latest(const Analysis *analysis, NameParts parts, const Candidates *spellings,
                          Viewpoint from, Lookup *found) {
    for (int i = 0; i < SPELLING_COUNT && !found->word; i++) {
        found->word = latest_defined(spellings[i], from);
        if (found->word || !parts.qualified) continue;
        if (i == AS_WRITTEN) found->word = imported_word(analysis, parts.module, parts.word);
        if (i == EXPANDED && found->alias.directive)
            found->word = imported_word(analysis, found->alias.directive->operand, parts.word);
    }
    if (!found->word && !parts.qualified)
        found->builtin = builtin_find(analysis->syntax->dialect, parts.word);
    for (int i = 0; i < SPELLING_COUNT && !found->word && !found->builtin; i++)
        found->word = first_of(spellings[i]);
}

// A built-in, then a first definition that has been passed, then one that is still to come.
static void choose_first(const Analysis *analysis, Text name, const Candidates *spellings, Viewpoint from,
                         Lookup *found) {
    if (!from.is_address && (found->builtin = builtin_find(analysis->syntax->dialect, name))) return;
    for (int i = 0; i < SPELLING_COUNT && !found->word && !from.is_address; i++)
        if (spellings[i].count && is_defined_by(from, first_of(spellings[i])))
            found->word = first_of(spellings[i]);
    if (found->word) return;
    // Upstream looks again when all is compiled, from the program's last module. The module of the use comes
    // next.
    const Dictionary *dictionary = analysis->dictionary;
    Candidates at_end = dictionary->last_module.length
                            ? candidates_in(dictionary, dictionary->last_module, name)
                            : (Candidates){0};
    const Candidates order[] = {spellings[AS_WRITTEN], at_end, spellings[IN_MODULE], spellings[EXPANDED]};
    for (size_t i = 0; i < COUNT_OF(order) && !found->word; i++) found->word = first_of(order[i]);
}

Lookup dictionary_lookup(const Analysis *analysis, Text name, Viewpoint from) {
    const Dictionary *dictionary = analysis->dictionary;
    NameParts parts = name_split(name);
    Lookup found = {.holds_until_next_directive = !from.is_address};
    Candidates spellings[SPELLING_COUNT] = {dictionary_candidates(dictionary, name)};
    if ((!parts.qualified || analysis->root) && from.module.length)
        spellings[IN_MODULE] = candidates_in(dictionary, from.module, name);
    if (parts.qualified && analysis->root)
        spellings[EXPANDED] = expand_in_program(dictionary, name, &found.alias);
    else if (parts.qualified &&
             (found.alias = dictionary_alias(analysis, parts.module, from.token)).directive)
        spellings[EXPANDED] = candidates_in(dictionary, found.alias.directive->operand, parts.word);

    if (analysis->syntax->rules->first_definition_wins)
        choose_first(analysis, name, spellings, from, &found);
    else
        choose_latest(analysis, parts, spellings, from, &found);

    for (int i = 0; i < SPELLING_COUNT; i++)
        if (spellings[i].count &&
            !(from.owner && is_defined_by(from, candidate_at(spellings[i], spellings[i].count - 1))))
            found.holds_until_next_directive = false;
    if (found.word && text_equal_fold(found.word->name, name)) found.alias = (DirectivePlace){0};
    return found;
}

static Viewpoint viewpoint_at(const Analysis *analysis, uint32_t token) {
    const Syntax *syntax = analysis->syntax;
    Viewpoint from = {.token = token, .module = analysis_module_in_force(analysis, token)};
    uint32_t definition = syntax_definition_at(syntax, token);
    // Someone may be typing on at the end of an unclosed definition.
    if (definition == NO_INDEX && token && token == syntax->tokens.count) {
        definition = syntax_definition_at(syntax, token - 1);
        if (definition != NO_INDEX && syntax->definitions.items[definition].closed) definition = NO_INDEX;
    }
    if (definition != NO_INDEX && token > syntax->definitions.items[definition].first &&
        syntax->definitions.items[definition].kind == DEFINITION_WORD)
        from.owner = &analysis->words.items[definition];
    from.is_address = token < syntax->tokens.count && syntax_token(syntax, token).role == ROLE_ADDRESS;
    return from;
}

Meaning analysis_lookup(const Analysis *analysis, Text name, uint32_t token) {
    Lookup found = dictionary_lookup(analysis, name, viewpoint_at(analysis, token));
    return (Meaning){found.word, found.builtin};
}

Meaning analysis_lookup_use(const Analysis *analysis, uint32_t token, const Analysis *use,
                            uint32_t use_token) {
    Viewpoint from = viewpoint_at(analysis, token);
    from.is_address = syntax_token(use->syntax, use_token).role == ROLE_ADDRESS;
    Lookup found = dictionary_lookup(analysis, syntax_token_text(use->syntax, use_token), from);
    return (Meaning){found.word, found.builtin};
}

static ModuleMeaning module_named(const Analysis *analysis, Text name, DirectivePlace alias) {
    ModuleMeaning meaning = {.name = name, .alias_file = alias.file, .alias = alias.directive};
    const Link *link = dictionary_import(analysis, name);
    const Dictionary *dictionary = link && link->file ? link->file->dictionary : analysis->dictionary;
    uint32_t number = name_table_find(&dictionary->modules, name);
    if (number == NAME_ABSENT) return meaning;
    meaning.file = dictionary->module_places.items[number].file;
    meaning.declaration = dictionary->module_places.items[number].directive;
    meaning.name =
        meaning.declaration ? meaning.declaration->operand : name_table_text(&dictionary->modules, number);
    return meaning;
}

ModuleMeaning analysis_module(const Analysis *analysis, Text name, uint32_t token) {
    TokenRole role =
        token < analysis->syntax->tokens.count ? syntax_token(analysis->syntax, token).role : ROLE_NONE;
    DirectivePlace alias = role == ROLE_MODULE_NAME || role == ROLE_IMPORT_NAME
                               ? (DirectivePlace){0}
                               : dictionary_alias(analysis, name, token);
    return module_named(analysis, alias.directive ? alias.directive->operand : name, alias);
}

ModuleMeaning analysis_module_of_use(const Analysis *analysis, uint32_t token) {
    Text name = syntax_token_text(analysis->syntax, token), module = name_split(name).module;
    const Word *word = analysis_word_at(analysis, token);
    if (word && text_equal_fold(word->name, name)) return module_named(analysis, module, (DirectivePlace){0});
    DirectivePlace alias = dictionary_lookup(analysis, name, viewpoint_at(analysis, token)).alias;
    if (word && alias.directive && text_equal_fold(alias.directive->alias, module))
        return module_named(analysis, alias.directive->operand, alias);
    return analysis_module(analysis, module, token);
}
