#include "compiler/names/dictionary.h"

// Each use of an alias may try all of its modules, so there must not be thousands.
enum { MAX_MODULES_OF_ALIAS = 64 };

static void add_module(Dictionary *dictionary, Text name, Place place) {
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
    if (alias == dictionary->alias_places.count) vec_push(&dictionary->alias_places, (PlaceList){0});
    PlaceList *places = &dictionary->alias_places.items[alias];
    VEC_EACH (place, places) {
        if (text_equal_fold(place->directive->operand, directive->operand)) return;
    }
    if (places->count < MAX_MODULES_OF_ALIAS) vec_push(places, (Place){file, directive});
}

static Text qualify(Arena *arena, Text module, Text name) {
    char *joined = arena_alloc(arena, module.length + 2 + name.length);
    memcpy(joined, module.data, module.length);
    joined[module.length] = joined[module.length + 1] = ':';
    memcpy(joined + module.length + 2, name.data, name.length);
    return (Text){joined, module.length + 2 + name.length};
}

static void add_word(Analysis *file, Word *word, Text module) {
    Dictionary *dictionary = file->dictionary;
    Text name = word->definition->name;
    NameParts parts = name_split(name);
    bool forced_global = file->syntax->dialect == DIALECT_CURRENT &&
                         word->definition->kind == DEFINITION_WORD && name.length > 1 && name.data[0] == '.';
    if (forced_global)
        word->name = (Text){name.data + 1, name.length - 1};
    else if (parts.qualified || !module.length || !name.length)
        word->name = name;
    else
        word->name = qualify(&file->arena, module, name);
    if (parts.qualified) add_module(dictionary, name_split(word->name).module, (Place){file, NULL});
    dictionary->has_global_words |= !parts.qualified && word->name.length <= name.length;
    word->order = dictionary->words.count;
    vec_push(&dictionary->words, word);
}

// Adds a file's words, with each file that it is the first to include spliced in. Returns its last module.
static Text add_file(Dictionary *dictionary, Analysis *file, Text module) {
    const Syntax *syntax = file->syntax;
    file->dictionary = dictionary;
    file->outer_module = module;
    file->scope = mem_zeroed(1, sizeof *file->scope);
    file->scope->alias_used = mem_zeroed(syntax->directives.count, sizeof(bool));
    uint32_t next_word = 0;
    for (uint32_t i = 0; i <= syntax->directives.count; i++) {
        const Directive *directive = i < syntax->directives.count ? &syntax->directives.items[i] : NULL;
        for (; next_word < syntax->definitions.count; next_word++) {
            if (directive && syntax->definitions.items[next_word].first > directive->first) break;
            add_word(file, &file->words[next_word], module);
        }
        if (!directive) break;
        if (directive->kind == DIRECTIVE_MODULE) {
            module = directive->operand;
            vec_push(&file->scope->modules, i);
            add_module(dictionary, module, (Place){file, directive});
        } else if (directive->kind == DIRECTIVE_IMPORT) {
            add_import(file, i);
        } else if (directive->kind == DIRECTIVE_INCLUDE) {
            Analysis *included = file->links[i].file;
            dictionary->lacks_a_file |= !included;
            if (included && !included->dictionary) add_file(dictionary, included, module);
        }
    }
    return module;
}

static void group_by_name(Dictionary *dictionary) {
    uint32_t count = dictionary->words.count, *numbers = mem_zeroed(count, sizeof *numbers);
    name_table_reserve(&dictionary->names, count);
    // Counted two places up, so that filling the groups moves each start into place.
    uint32_t *starts = dictionary->starts = mem_zeroed(count + 2, sizeof *starts);
    NameBatch batch = {0};
    for (uint32_t i = 0; i < count; i++)
        name_table_add_later(&dictionary->names, &batch, dictionary->words.items[i]->name, &numbers[i]);
    name_table_add_batch(&dictionary->names, &batch);
    for (uint32_t i = 0; i < count; i++) starts[numbers[i] + 2]++;
    for (uint32_t n = 2; n < count + 2; n++) starts[n] += starts[n - 1];
    dictionary->grouped = mem_zeroed(count, sizeof(Word *));
    for (uint32_t i = 0; i < count; i++)
        dictionary->grouped[starts[numbers[i] + 1]++] = dictionary->words.items[i];
    free(numbers);
}

void dictionary_build(Analysis *root) {
    Dictionary *dictionary = mem_zeroed(1, sizeof *dictionary);
    vec_reserve(&dictionary->words, root->syntax->definitions.count);
    dictionary->last_module = add_file(dictionary, root, text_of(""));
    group_by_name(dictionary);
}

void dictionary_free(Dictionary *dictionary) {
    if (!dictionary) return;
    vec_free(&dictionary->words);
    name_table_free(&dictionary->names);
    free(dictionary->starts);
    free((void *)dictionary->grouped);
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
    name_table_free(&scope->modules_named);
    free(scope->alias_used);
    free(scope);
}
