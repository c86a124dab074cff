#include "compiler/names/dictionary.h"

// Each use of an alias may try all of its modules, so there must not be thousands.
enum { MAX_MODULES_OF_ALIAS = 64 };

static void add_module(Dictionary *dictionary, Text name, DirectivePlace place) {
    uint32_t number = name_table_add(&dictionary->modules, name);
    if (number == dictionary->module_places.count)
        vec_push(&dictionary->module_places, place);
    else if (place.directive && !dictionary->module_places.items[number].directive)
        dictionary->module_places.items[number] = place;
}

static void add_import(Analysis *file, uint32_t index) {
    const Directive *directive = &file->syntax->directives.items[index];
    Scope *scope = file->scope;
    Dictionary *dictionary = file->dictionary;
    if (name_table_add(&scope->imports, directive->operand) == scope->import_directives.count)
        vec_push(&scope->import_directives, index);
    if (!directive->alias.length) return;
    uint32_t alias = name_table_add(&scope->aliases, directive->alias);
    if (alias == scope->alias_directives.count) vec_push(&scope->alias_directives, (IndexList){0});
    vec_push(&scope->alias_directives.items[alias], index);
    alias = name_table_add(&dictionary->aliases, directive->alias);
    if (alias == dictionary->alias_places.count) vec_push(&dictionary->alias_places, (DirectivePlaces){0});
    DirectivePlaces *places = &dictionary->alias_places.items[alias];
    VEC_EACH (place, places) {
        if (text_equal_fold(place->directive->operand, directive->operand)) return;
    }
    if (places->count < MAX_MODULES_OF_ALIAS) vec_push(places, (DirectivePlace){file, directive});
}

const Link *dictionary_import(const Analysis *analysis, Text module) {
    uint32_t number = name_table_find(&analysis->scope->imports, module);
    return number == NAME_ABSENT ? NULL : &analysis->links[analysis->scope->import_directives.items[number]];
}

const Directive *scope_directive_above(const Syntax *syntax, const IndexList *directives, uint32_t token) {
    uint32_t below = vec_search_first(index, directives, syntax->directives.items[*index].first >= token);
    return below ? &syntax->directives.items[directives->items[below - 1]] : NULL;
}

Text analysis_module_in_force(const Analysis *analysis, uint32_t token) {
    const Directive *directive = scope_directive_above(analysis->syntax, &analysis->scope->modules, token);
    return directive ? directive->operand : analysis->outer_module;
}

// ---- Words

uint32_t name_sketch(Text name) {
    enum { LONGEST = (1 << (32 - SKETCH_CHARACTER_BITS)) - 2 };
    uint32_t sketch = (name.length < LONGEST ? (uint32_t)name.length + 1 : LONGEST + 1)
                      << SKETCH_CHARACTER_BITS;
    for (size_t i = 0; i < name.length; i++)
        sketch |= 1U << (uint8_t)ascii_lower(name.data[i]) % SKETCH_CHARACTER_BITS;
    return sketch;
}

static Text qualify(Arena *arena, Text module, Text name) {
    char *joined = arena_alloc(arena, module.length + 2 + name.length);
    memcpy(joined, module.data, module.length);
    joined[module.length] = joined[module.length + 1] = ':';
    memcpy(joined + module.length + 2, name.data, name.length);
    return (Text){joined, module.length + 2 + name.length};
}

Word word_new(Analysis *file, const Definition *definition) {
    const Syntax *syntax = file->syntax;
    Text name = definition->name, module = analysis_module_in_force(file, definition->first);
    uint32_t directives_above = vec_search_first(each, &syntax->directives, each->first >= definition->first);
    Word word = {.file = file,
                 .definition = definition,
                 .name = name,
                 .stretch = file->scope->stretches.items[directives_above],
                 .names_its_module = name_split(name).qualified};
    if (syntax->rules->dot_makes_global && definition->kind == DEFINITION_WORD && name.length > 1 &&
        name.data[0] == '.')
        word.name = (Text){name.data + 1, name.length - 1};
    else if (module.length && name.length && !word.names_its_module)
        word.name = qualify(&file->arena, module, name);
    return word;
}

bool word_has_same_name(const Word *a, const Word *b) {
    return text_equal(a->name, b->name) && a->names_its_module == b->names_its_module;
}

static Candidates candidates_numbered(const Dictionary *dictionary, uint32_t name_number) {
    const Namesakes *namesakes = &dictionary->namesakes.items[name_number];
    if (namesakes->list == NO_INDEX)
        return (Candidates){dictionary, &namesakes->only, namesakes->only != NO_INDEX};
    const IndexList *list = &dictionary->namesake_lists.items[namesakes->list];
    return (Candidates){dictionary, list->items, list->count};
}

Candidates dictionary_candidates(const Dictionary *dictionary, Text name) {
    uint32_t number = name.length ? name_table_find(&dictionary->names, name) : NAME_ABSENT;
    return number == NAME_ABSENT ? (Candidates){0} : candidates_numbered(dictionary, number);
}

Candidates dictionary_namesakes(const Word *word) {
    return candidates_numbered(word->file->dictionary, word->name_number);
}

static void add_namesake(Dictionary *dictionary, Namesakes *namesakes, const Word *word) {
    if (namesakes->list == NO_INDEX) {
        namesakes->list = dictionary->namesake_lists.count;
        vec_push(&dictionary->namesake_lists, (IndexList){0});
        vec_push(&vec_last(&dictionary->namesake_lists), namesakes->only);
        namesakes->only = NO_INDEX;
    }
    IndexList *list = &dictionary->namesake_lists.items[namesakes->list];
    uint32_t at = vec_search_first(id, list, word_comes_after(dictionary->words.items[*id], word));
    vec_splice_zeros(list, at, at, 1);
    list->items[at] = word->id;
}

void dictionary_add(Word *word) {
    Analysis *file = word->file;
    Dictionary *dictionary = file->dictionary;
    word->id = dictionary->words.count;
    vec_push(&dictionary->words, word);
    file->sketches.items[word - file->words.items] = name_sketch(name_split(word->name).word);
    word->name_number = name_table_add(&dictionary->names, word->name);
    if (word->name_number == dictionary->namesakes.count)
        vec_push(&dictionary->namesakes, (Namesakes){NO_INDEX, NO_INDEX});
    Namesakes *namesakes = &dictionary->namesakes.items[word->name_number];
    if (namesakes->only == NO_INDEX && namesakes->list == NO_INDEX)
        namesakes->only = word->id;
    else
        add_namesake(dictionary, namesakes, word);
}

void dictionary_remove(const Word *word) {
    Dictionary *dictionary = word->file->dictionary;
    Namesakes *namesakes = &dictionary->namesakes.items[word->name_number];
    namesakes->only = NO_INDEX;
    if (namesakes->list != NO_INDEX)
        vec_keep_if(id, &dictionary->namesake_lists.items[namesakes->list], *id != word->id);
    dictionary->words.items[word->id] = NULL;
    if (word->kind_notes) vec_push(&dictionary->notes_of_deleted_words, word->kind_notes);
}

// ---- A new dictionary

// Adds the file's words from `next` on that start before `token`, and returns the index of the one after
// them.
static uint32_t add_words_before(Analysis *file, uint32_t next, uint32_t token) {
    const DefinitionList *definitions = &file->syntax->definitions;
    for (; next < definitions->count && definitions->items[next].first < token; next++) {
        Word *word = &file->words.items[next];
        *word = word_new(file, &definitions->items[next]);
        dictionary_add(word);
        if (word->names_its_module)
            add_module(file->dictionary, name_split(word->name).module, (DirectivePlace){file, NULL});
    }
    return next;
}

// Adds a file's words, with each file that it is the first to include spliced in.
static void add_file(Dictionary *dictionary, Analysis *file, Text module) {
    const DirectiveList *directives = &file->syntax->directives;
    Scope *scope = file->scope = mem_zeroed(1, sizeof *scope);
    scope->alias_uses = mem_zeroed(directives->count, sizeof(uint32_t));
    scope->module_uses = mem_zeroed(directives->count, sizeof(uint32_t));
    file->dictionary = dictionary;
    file->outer_module = module;
    vec_push(&dictionary->stretches, file);
    for (uint32_t i = 0, next_word = 0;; i++) {
        vec_push(&scope->stretches, dictionary->stretches.count - 1);
        next_word =
            add_words_before(file, next_word, i < directives->count ? directives->items[i].first : NO_INDEX);
        if (i == directives->count) return;
        const Directive *directive = &directives->items[i];
        if (directive->kind == DIRECTIVE_MODULE) {
            vec_push(&scope->modules, i);
            add_module(dictionary, directive->operand, (DirectivePlace){file, directive});
        } else if (directive->kind == DIRECTIVE_IMPORT) {
            add_import(file, i);
        } else if (directive->kind == DIRECTIVE_INCLUDE) {
            Analysis *included = file->links[i].file;
            dictionary->lacks_a_file |= !included;
            if (!included || included->dictionary) continue;
            add_file(dictionary, included, analysis_module_in_force(file, directive->first));
            vec_push(&dictionary->stretches, file);
        }
    }
}

void dictionary_build(Analysis *root) {
    Dictionary *dictionary = mem_zeroed(1, sizeof *dictionary);
    uint32_t count = root->words.count;
    vec_reserve(&dictionary->words, count);
    vec_reserve(&dictionary->namesakes, count);
    name_table_reserve(&dictionary->names, count);
    dictionary->reserved_at_most = UINT32_MAX; // not known yet
    add_file(dictionary, root, text_of(""));
    dictionary->last_module = analysis_module_in_force(root, root->syntax->tokens.count);
}

void dictionary_free(Dictionary *dictionary) {
    if (!dictionary) return;
    vec_free(&dictionary->words);
    name_table_free(&dictionary->names);
    vec_free(&dictionary->namesakes);
    VEC_EACH (list, &dictionary->namesake_lists) vec_free(list);
    vec_free(&dictionary->namesake_lists);
    vec_free(&dictionary->stretches);
    mentions_free(&dictionary->mentions);
    vec_free(&dictionary->cells);
    arena_free(&dictionary->cell_arena);
    vec_free(&dictionary->notes_of_deleted_words);
    name_table_free(&dictionary->modules);
    vec_free(&dictionary->module_places);
    name_table_free(&dictionary->aliases);
    VEC_EACH (places, &dictionary->alias_places) vec_free(places);
    vec_free(&dictionary->alias_places);
    free(dictionary);
}

void scope_free(Scope *scope) {
    if (!scope) return;
    vec_free(&scope->modules);
    name_table_free(&scope->imports);
    vec_free(&scope->import_directives);
    name_table_free(&scope->aliases);
    VEC_EACH (directives, &scope->alias_directives) vec_free(directives);
    vec_free(&scope->alias_directives);
    vec_free(&scope->stretches);
    free(scope->alias_uses);
    free(scope->module_uses);
    free(scope);
}
