#include "server/debug/target/target.h"

void target_forget_sources(Target *target) {
    VEC_EACH (source, &target->sources) {
        free(source->path);
        free(source->identity);
        revision_free(source->revision);
        buffer_free(&source->text);
    }
    vec_free(&target->sources);
    source_map_free(target->map);
    target->map = NULL;
}

void target_free(Target *target) {
    if (!target) return;
    session_free(target->snippets);
    VEC_EACH (typed, &target->typed_literals) free(typed->quotation);
    vec_free(&target->typed_literals);
    vec_free(&target->depths_before_edits);
    block_groups_free(&target->block_groups);
    target_forget_sources(target);
    free(target->name);
    free(target);
}

uint32_t target_find_source(const Target *target, const char *path) {
    char *identity = loader_identity(target->loader, path);
    uint32_t found = MAP_NONE;
    for (uint32_t i = 0; i < target->sources.count && found == MAP_NONE; i++) {
        const TargetSource *source = &target->sources.items[i];
        if (strcmp(source->path, path) == 0 || strcmp(source->identity, identity) == 0) found = i;
    }
    free(identity);
    return found;
}

bool target_refresh_source(Target *target, uint32_t index) {
    TargetSource *source = &target->sources.items[index];
    if (source->kind != SOURCE_FILE && source->kind != SOURCE_CHANGED) return false;
    uint64_t stamp = loader_stamp(target->loader, source->path);
    if (stamp != 0 && stamp == source->stamp) return false;
    source->stamp = stamp;

    Buffer text = {0};
    TextFormat format;
    bool is_read = loader_read(target->loader, source->path, &text, &format).status == FILE_OK;
    bool is_same = is_read && text_equal(buffer_text(&text), buffer_text(&source->text));
    revision_free(source->revision);
    source->revision =
        is_same ? NULL : revision_new(buffer_text(&source->text), is_read ? buffer_text(&text) : text_of(""));
    buffer_free(&text);
    SourceKind before = source->kind;
    source->kind = is_same ? SOURCE_FILE : SOURCE_CHANGED;
    return source->kind != before;
}

// The user may have stepped back to before it was typed. The machine's image then ends before it.
static const TypedLiteral *typed_literal_at(const Target *target, const Machine *machine, uint32_t address) {
    VEC_EACH (typed, &target->typed_literals) {
        if (address - typed->address < typed->size && address < machine_image_end(machine)) return typed;
    }
    return NULL;
}

const char *target_quotation_at(const Target *target, const Machine *machine, int64_t address) {
    if (address < 0 || address >= MAP_NONE) return NULL;
    const MapSymbol *symbol = source_map_symbol_at(target->map, (uint32_t)address);
    if (symbol) return symbol->kind == MAP_QUOTATION ? symbol->text : NULL;
    const TypedLiteral *typed = typed_literal_at(target, machine, (uint32_t)address);
    return typed ? typed->quotation : NULL;
}

static bool is_string(const MapEntry *entry) {
    return entry && entry->kind == MAP_DATA && entry->span.line != 0;
}

bool target_has_string_at(const Target *target, const Machine *machine, uint32_t address) {
    const TypedLiteral *typed = typed_literal_at(target, machine, address);
    return typed ? !typed->quotation : is_string(source_map_entry_at(target->map, address));
}

void target_note_typed_code(Target *target, const Compilation *snippet) {
    // Any that are recorded at these addresses were typed later in the run, before the user stepped back.
    while (target->typed_literals.count > 0 && vec_last(&target->typed_literals).address >= snippet->base)
        free(vec_pop(&target->typed_literals).quotation);
    const SourceMap *map = snippet->map;
    for (uint32_t i = 0; i < map->symbol_count; i++) {
        const MapSymbol *symbol = &map->symbols[i];
        if (symbol->kind == MAP_QUOTATION && symbol->text && symbol->address != MAP_NONE &&
            symbol->address >= snippet->base)
            vec_push(&target->typed_literals, (TypedLiteral){symbol->address, 1, mem_string(symbol->text)});
    }
    for (uint32_t i = 0; target->type->has_pointers && i < map->entry_count; i++) {
        const MapEntry *entry = &map->entries[i];
        if (is_string(entry))
            vec_push(&target->typed_literals, (TypedLiteral){entry->address, entry->size, NULL});
    }
}

bool target_is_closer(const Target *target, const MapEntry *entry) {
    return target->has_words && entry->kind == MAP_RETURN && entry->span.byte_length == 1;
}

const MapEntry *target_running_combinator(const Target *target, uint32_t address) {
    const MapEntry *entry = target->map->is_optimized ? NULL : source_map_entry_at(target->map, address);
    bool is_running = entry && entry->kind == MAP_COMBINATOR && !entry->is_tail && entry->address != address;
    return is_running ? entry : NULL;
}
