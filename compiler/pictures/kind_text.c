#include "compiler/pictures/kind_text.h"

#include "compiler/checker/kinds/facts.h"

static const char *const TAG_TEXTS[] = {[KIND_ZERO] = "a number",      [KIND_FLAG] = "a flag",
                                        [KIND_NUMBER] = "a number",    [KIND_INVERTED_FLAG] = "a number",
                                        [KIND_ADDRESS] = "an address", [KIND_STRING] = "a string",
                                        [KIND_CODE] = "code"};

KindTag kind_of_parameter(const Word *word, uint32_t depth) {
    DefinitionKind definition = word->definition->kind;
    if (definition == DEFINITION_FIELD_READ || definition == DEFINITION_FIELD_WRITE)
        return depth ? KIND_UNKNOWN : KIND_ADDRESS;
    const KindNotes *notes = word->kind_notes;
    InputUse input = notes && depth < notes->input_count ? notes->inputs[depth] : (InputUse){0};
    if (input.bits & INPUT_AS_ADDRESS) return KIND_ADDRESS;
    if (input.bits & INPUT_CALLED || facts_of(word->file, input.stored_in) >> FACT_CALLED_FOR)
        return KIND_CODE;
    return input.bits & (INPUT_AS_NUMBER | INPUT_AS_LIKELY_NUMBER) ? KIND_NUMBER : KIND_UNKNOWN;
}

static KindTag kind_of_inputs(const Word *word, uint32_t inputs) {
    KindTag sum = KIND_NUMBER;
    for (uint32_t depth = 0; inputs >> depth; depth++) {
        KindTag each = inputs >> depth & 1 ? kind_of_parameter(word, depth) : KIND_NUMBER;
        if (each == KIND_ADDRESS) return each;
        if (each != KIND_NUMBER) sum = inputs == 1u << depth ? each : KIND_UNKNOWN;
    }
    return sum;
}

KindTag kind_as_known(const Analysis *file, const Word *word, ValueKind kind) {
    if (kind.is_scaled || kind.may_be_distance) return KIND_UNKNOWN;
    if (kind.tag != KIND_UNKNOWN || !kind.source) return kind.tag;
    Facts facts = kind.source == SOURCE_INPUTS ? 0 : facts_of(file, kind.root);
    if (kind.source == SOURCE_NAME)
        return facts & (FACT(LOADED) | FACT(STORED_TO) | FACT(INDEXED)) ? KIND_ADDRESS : KIND_UNKNOWN;
    KindTag base = kind.source == SOURCE_MEMORY ? facts_content(facts)
                   : word                       ? kind_of_inputs(word, kind.root)
                                                : KIND_UNKNOWN;
    if (kind_is_unchanged(kind) || base == KIND_ADDRESS || base == KIND_STRING) return base;
    return (base == KIND_NUMBER || base == KIND_FLAG) && !kind.has_other_terms ? KIND_NUMBER : KIND_UNKNOWN;
}

static const char *address_text(Arena *arena, const Word *block, ValueKind kind) {
    Text name = name_split(block->name).word;
    if (!kind.has_offset) return arena_printf(arena, "an address in `%.*s`", TEXT_ARG(name));
    if (!kind.offset) return arena_printf(arena, "the address of `%.*s`", TEXT_ARG(name));
    return arena_printf(arena, "the address at offset %d of `%.*s`", kind.offset, TEXT_ARG(name));
}

const char *kind_text(Arena *arena, const Analysis *file, const Word *word, ValueKind kind) {
    KindTag tag = kind_as_known(file, word, kind);
    if (!file->syntax->rules->has_memory && tag != KIND_FLAG && tag != KIND_CODE) return NULL;
    const Word *block = tag == KIND_ADDRESS && kind.source == SOURCE_NAME ? cell_word(file, kind.root) : NULL;
    const char *text = block ? address_text(arena, block, kind) : TAG_TEXTS[tag];
    return text && kind.may_be_null && tag >= KIND_ADDRESS ? arena_printf(arena, "%s, or none", text) : text;
}

const char *kind_text_of_content(const Word *word) {
    DefinitionKind definition = word->definition->kind;
    const Word *named =
        definition > DEFINITION_FIELD_OFFSET ? word - (definition - DEFINITION_FIELD_OFFSET) : word;
    Facts facts = facts_of(word->file, cell_id_of(named));
    return facts & FACT(INDEXED) ? NULL : TAG_TEXTS[facts_content(facts)];
}
