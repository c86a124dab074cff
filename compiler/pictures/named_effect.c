#include "compiler/pictures/named_effect.h"

#include "compiler/pictures/trace.h"

uint32_t name_inputs(Namer *namer, const Analysis *file, const Word *word, Body code) {
    memset(namer->inputs, 0, sizeof namer->inputs);
    TextList declared = {0};
    if (word) word_declared_values(word, &declared);
    uint32_t count = declared.count ? word->definition->declared.takes : 0;
    bool is_open = word && word->definition->declared.kind > DECLARED_FIXED;
    if (is_open) {
        stack_comment_read_inputs(syntax_effect_text(file->syntax, word->definition), &declared);
        count = declared.count;
    }
    for (uint32_t depth = 0; depth < count && depth < MAX_NAMED_INPUTS; depth++)
        namer->inputs[depth] = namer_declared(namer, declared.items[count - 1 - depth]);
    if (is_open && word->effect.kind == EFFECT_KNOWN) count = 0; // inference has the last word

    StackState state;
    namer->learning = true;
    run_named(namer, file, code, &state);
    if (state.taken > count) count = state.taken;
    namer_finish_inputs(namer, count, &declared);
    vec_free(&declared);
    return count;
}

// Room for one side's names. A side that is too long to name starts with an ellipsis.
static const char **new_side(Arena *arena, uint32_t count, uint32_t *shown) {
    *shown = count > MAX_NAMED_INPUTS ? MAX_NAMED_INPUTS : count;
    const char **names = ARENA_NEW(arena, const char *, *shown);
    for (uint32_t i = 0; i < *shown; i++) names[i] = count > *shown && i == 0 ? "…" : NULL;
    return names;
}

static NamedEffect finish(Arena *arena, NamedEffect effect) {
    Buffer text = {0};
    buffer_add_char(&text, '(');
    for (uint32_t i = 0; i < effect.input_count; i++) buffer_printf(&text, " %s", effect.inputs[i]);
    buffer_add_string(&text,
                      effect.kind == EFFECT_KNOWN || effect.input_count || effect.kind == EFFECT_NEVER_RETURNS
                          ? " --"
                          : " ? --");
    for (uint32_t i = 0; i < effect.output_count; i++) buffer_printf(&text, " %s", effect.outputs[i]);
    buffer_add_string(&text, effect.kind == EFFECT_KNOWN ? " )" : " ? )");
    effect.text = arena_string(arena, buffer_text(&text));
    buffer_free(&text);
    return effect;
}

static bool is_taken(const NamedEffect *effect, const char *name) {
    for (uint32_t i = 0; i < effect->input_count; i++)
        if (effect->inputs[i] && strcmp(effect->inputs[i], name) == 0) return true;
    for (uint32_t i = 0; i < effect->output_count; i++)
        if (effect->outputs[i] && strcmp(effect->outputs[i], name) == 0) return true;
    return false;
}

// What to call a result that is not an input passed through, before it is made unique.
static const char *stem_for(Namer *namer, Value value) {
    if (value.name && namer_shape(namer, value.name) == SHAPE_GIVEN) {
        Text given = namer_unnumbered(namer, value.name);
        if (!text_ends_with(given, "'")) return namer_text(namer, namer_given(namer, given));
    }
    return value.form == VALUE_FLAG ? "flag" : value_is_code(value) ? "q" : "n";
}

static void name_outputs(Namer *namer, NamedEffect *effect, const StackState *state) {
    const char *stems[MAX_NAMED_INPUTS] = {0};
    for (uint32_t i = 0; i < effect->output_count; i++) {
        if (effect->outputs[i]) continue;
        Value value = state_peek(state, effect->output_count - 1 - i);
        if (value.form == VALUE_INPUT && value.index < effect->input_count)
            effect->outputs[i] = effect->inputs[effect->input_count - 1 - value.index];
        else
            stems[i] = stem_for(namer, value);
    }
    for (uint32_t i = 0; i < effect->output_count; i++) {
        if (!stems[i]) continue;
        bool shared = false;
        for (uint32_t other = 0; other < effect->output_count; other++)
            shared |= other != i && stems[other] && strcmp(stems[other], stems[i]) == 0;
        // A local that is read back goes by its input's name.
        Value value = state_peek(state, effect->output_count - 1 - i);
        if (!shared && value.name && stems[i] == namer_text(namer, value.name)) {
            effect->outputs[i] = stems[i];
            continue;
        }
        const char *name = shared || !is_taken(effect, stems[i]) ? stems[i]
                           : strcmp(stems[i], "n") == 0          ? "m"
                                                                 : stems[i];
        for (unsigned number = 1; (shared && name == stems[i]) || is_taken(effect, name); number++)
            name = arena_printf(namer->arena, "%s%u", stems[i], number + !shared);
        effect->outputs[i] = name;
    }
}

// The comment's names for the results still fit if it has as many.
static void keep_declared_outputs(Namer *namer, NamedEffect *effect, const Word *word) {
    TextList declared = {0};
    word_declared_values(word, &declared);
    if (declared.count && word->definition->declared.leaves == effect->output_count)
        for (uint32_t i = 0; i < effect->output_count; i++)
            effect->outputs[i] = namer_text(
                namer, namer_declared(namer, declared.items[declared.count - effect->output_count + i]));
    vec_free(&declared);
}

static NamedEffect describe(Arena *arena, const Analysis *file, const Word *word, Body code) {
    Namer namer = namer_new(arena);
    StackState state;
    uint32_t takes = name_inputs(&namer, file, word, code);
    run_named(&namer, file, code, &state);
    NamedEffect effect = {.kind = state_effect(arena, &state).kind};
    // A recursion was solved over many runs, and may have been found to vary where one more run shows
    // nothing.
    if (word && word->inferred.kind != EFFECT_KNOWN) effect.kind = word->inferred.kind;
    effect.inputs = new_side(arena, takes, &effect.input_count);
    for (uint32_t i = 0; i < effect.input_count; i++)
        if (!effect.inputs[i])
            effect.inputs[i] = namer_text(&namer, namer.inputs[effect.input_count - 1 - i]);
    if (effect.kind == EFFECT_KNOWN) {
        effect.outputs =
            new_side(arena, (uint32_t)(state_depth(&state) + (int32_t)takes), &effect.output_count);
        if (word) keep_declared_outputs(&namer, &effect, word);
        name_outputs(&namer, &effect, &state);
    }
    namer_free(&namer);
    return finish(arena, effect);
}

static NamedEffect describe_declared(Arena *arena, const Word *word, const TextList *values, uint32_t takes) {
    const char **names = ARENA_NEW(arena, const char *, values->count);
    Buffer name = {0};
    for (uint32_t i = 0; i < values->count; i++) {
        buffer_truncate(&name, 0);
        stack_comment_add_name(values->items[i], &name);
        names[i] = arena_string(arena, buffer_text(&name));
    }
    buffer_free(&name);
    return finish(arena, (NamedEffect){.declared = word->definition->kind == DEFINITION_WORD,
                                       .inputs = names,
                                       .input_count = takes,
                                       .outputs = names + takes,
                                       .output_count = values->count - takes});
}

NamedEffect effect_of_word(Arena *arena, const Word *word) {
    const Definition *definition = word->definition;
    if (definition->kind == DEFINITION_WORD && definition->declared.kind != DECLARED_FIXED) {
        NamedEffect effect = describe(arena, word->file, word, definition->body);
        if (definition->declared.kind != DECLARED_VARIABLE) return effect;
        return finish(
            arena,
            (NamedEffect){.kind = EFFECT_VARIES, .inputs = effect.inputs, .input_count = effect.input_count});
    }
    TextList values = {0};
    word_declared_values(word, &values);
    NamedEffect effect = describe_declared(arena, word, &values,
                                           definition->kind == DEFINITION_WORD ? definition->declared.takes
                                                                               : word->effect.takes);
    vec_free(&values);
    return effect;
}

NamedEffect effect_of_body(Arena *arena, const Word *word) {
    if (word->definition->kind != DEFINITION_WORD) return effect_of_word(arena, word);
    return describe(arena, word->file, word, word->definition->body);
}

NamedEffect effect_of_code(Arena *arena, const Analysis *analysis, Body code) {
    return describe(arena, analysis, NULL, code);
}
