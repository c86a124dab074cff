// Runs the checker with names, and names the values that go into a call and come out of it. The two are one
// recursion, since a callee is run to learn what its results are called.
#include "compiler/pictures/log.h"
#include "compiler/pictures/named_effect.h"

void word_declared_values(const Word *word, TextList *values) {
    static const char *const EFFECTS[] = {[DEFINITION_RESERVE] = "-- addr",
                                          [DEFINITION_RECORD_SIZE] = "-- n",
                                          [DEFINITION_FIELD_OFFSET] = "-- offset",
                                          [DEFINITION_FIELD_READ] = "addr -- v",
                                          [DEFINITION_FIELD_WRITE] = "v addr --"};
    if (word->definition->kind == DEFINITION_WORD)
        syntax_declared_values(word->file->syntax, word->definition, values);
    else
        stack_comment_read(text_of(EFFECTS[word->definition->kind]), word->file->syntax->dialect, values);
}

void namer_before_call(Namer *namer, const StackState *state, const Word *word) {
    namer->declared.count = 0;
    if (word->effect.kind == EFFECT_KNOWN && word->definition->kind != DEFINITION_RESERVE)
        word_declared_values(word, &namer->declared);
    for (uint32_t depth = 0; depth < word->effect.takes && depth < MAX_NAMED_INPUTS; depth++) {
        if (namer->declared.count)
            namer_learn(namer, state_peek(state, depth),
                        namer->declared.items[word->effect.takes - 1 - depth]);
        namer->arguments[depth] = namer_name_of(namer, state_peek(state, depth));
    }
}

// How deep the input of that name lies, or NO_INDEX.
static uint32_t depth_of_input(const Namer *namer, const Word *word, Text name) {
    for (uint32_t depth = 0; depth < word->effect.takes && depth < MAX_NAMED_INPUTS; depth++)
        if (text_equal(namer->declared.items[word->effect.takes - 1 - depth], name)) return depth;
    return NO_INDEX;
}

// Writes a result such as `x*y` in terms of the arguments. Returns false if it is no formula of the inputs.
static bool name_formula(Namer *namer, const Word *word, Text formula, uint32_t *name) {
    static const char OPERATORS[] = "+-*/%";
    const char *at = arena_string(namer->arena, formula);
    if (!strpbrk(at, OPERATORS)) return false;
    NameShape shape = strpbrk(at, "+-") ? SHAPE_SUM : SHAPE_PRODUCT;
    Buffer text = {0};
    bool is_formula = true, is_named = true;
    for (size_t length; *at && is_formula; at += length) {
        length = strchr(OPERATORS, *at) ? 1 : strcspn(at, OPERATORS);
        uint32_t depth = depth_of_input(namer, word, (Text){at, length});
        uint32_t argument = depth == NO_INDEX ? 0 : namer->arguments[depth];
        if (argument)
            buffer_printf(&text, namer_shape(namer, argument) > SHAPE_ATOM ? "(%s)" : "%s",
                          namer_text(namer, argument));
        else
            buffer_append(&text, at, length);
        is_formula = depth != NO_INDEX || strchr(OPERATORS, *at) || strspn(at, "0123456789") == length;
        is_named &= depth == NO_INDEX || argument;
    }
    *name = is_formula && is_named ? namer_intern_buffer(namer, &text, shape) : 0;
    buffer_free(&text);
    return is_formula;
}

static uint32_t primed(Namer *namer, Text stem) {
    return namer_given(namer, text_of(arena_printf(namer->arena, "%.*s'", TEXT_ARG(stem))));
}

// A name that would pass for one of the caller's own inputs gets a prime, or is dropped if it says nothing.
static uint32_t name_apart(Namer *namer, Text given) {
    uint32_t name = namer_declared(namer, given);
    if (!namer_is_input_name(namer, name)) return name;
    return text_is(given, "n") ? 0 : primed(namer, namer_stem(namer, name));
}

static uint32_t name_result(Namer *namer, const Word *word, Text declared) {
    // A result that the comment calls by an input's name is that input, changed or not.
    uint32_t depth = depth_of_input(namer, word, declared), name;
    if (depth == NO_INDEX && text_ends_with(declared, "'"))
        depth = depth_of_input(namer, word, (Text){declared.data, declared.length - 1});
    Text stem = namer_stem(namer, depth == NO_INDEX ? 0 : namer->arguments[depth]);
    if (stem.length) return primed(namer, stem);
    return depth == NO_INDEX && name_formula(namer, word, declared, &name) ? name
                                                                           : name_apart(namer, declared);
}

// Without a comment, a short word's several results keep the names that its own callees give them.
static void name_inferred_results(Namer *namer, StackState *state, const Word *word) {
    enum { LONGEST_BODY = 64 };
    Body body = word->definition->body;
    if (namer->is_nested || word->effect.leaves < 2 || body.end - body.start > LONGEST_BODY) return;
    Namer inner = namer_new(namer->arena);
    inner.is_nested = true;
    StackState results;
    run_named(&inner, word->file, body, &results);
    for (uint32_t depth = 0; depth < word->effect.leaves && depth < state->count && depth < results.count;
         depth++) {
        Value *value = &state->values[state->count - 1 - depth];
        Text stem = namer_stem(&inner, state_peek(&results, depth).name);
        if (!value->name && value->form == VALUE_UNKNOWN && stem.length)
            namer_name_result(namer, state, value, name_apart(namer, stem));
    }
    namer_free(&inner);
}

// A constant, a variable's reader or a field's says more by its own name than by its comment's `n`.
static uint32_t name_after_word(Namer *namer, const Word *word) {
    Text name = name_split(word->name).word;
    if (word->definition->kind == DEFINITION_FIELD_READ)
        return namer_declared(namer, syntax_token_text(word->file->syntax, word->definition->name_token));
    return word->effect.takes == 0 && word->effect.leaves == 1 ? namer_intern(namer, name, SHAPE_ATOM) : 0;
}

void namer_after_call(Namer *namer, StackState *state, const Word *word) {
    const Effect *effect = &word->effect;
    uint32_t own_name = name_after_word(namer, word);
    if (own_name && state->count && !value_is_code(state->values[state->count - 1])) {
        Value *value = &state->values[state->count - 1];
        if (value->form == VALUE_NUMBER || word->definition->kind == DEFINITION_RESERVE)
            value->name = own_name; // it is the same each time
        else
            namer_name_result(namer, state, value, own_name);
        return;
    }
    for (uint32_t depth = 0; depth < effect->leaves && depth < state->count; depth++) {
        Value *value = &state->values[state->count - 1 - depth];
        bool passes_through = depth < effect->value_count &&
                              effect->values[effect->value_count - 1 - depth].form == VALUE_INPUT;
        if (passes_through || value->form == VALUE_INPUT || value->form == VALUE_NUMBER ||
            value_is_code(*value))
            continue;
        uint32_t name = value->name;
        if (namer->declared.count)
            name = name_result(namer, word, namer->declared.items[namer->declared.count - 1 - depth]);
        if (!name && effect->leaves == 1)
            name = namer_application(namer, name_split(word->name).word, effect->takes);
        namer_name_result(namer, state, value, name);
    }
    if (!namer->declared.count) name_inferred_results(namer, state, word);
}

const Observer *observer_for(Namer *namer) {
    namer->observer = (Observer){.namer = namer,
                                 .name_joined = namer_join,
                                 .name_computed = namer_operation,
                                 .name_loaded = namer_fetched,
                                 .name_pushed = namer_token,
                                 .name_slots = namer_frame_slots,
                                 .used_as = namer_learn,
                                 .taken_as_locals = namer_learn_locals,
                                 .before_call = namer_before_call,
                                 .after_call = namer_after_call,
                                 .at_token = picture_log_note,
                                 .at_quotation = picture_log_note_quotation};
    return &namer->observer;
}

Checker naming_checker(Namer *namer, const Analysis *file, Body code) {
    // An empty body has no token of its own, and an unclosed one may end where the next definition begins.
    uint32_t definition = code.start < code.end ? syntax_definition_at(file->syntax, code.start) : NO_INDEX;
    if (definition != NO_INDEX && file->syntax->definitions.items[definition].body.start > code.start)
        definition = NO_INDEX;
    Checker checker = checker_new(file, definition, code, namer->arena);
    checker.context.observer = observer_for(namer);
    return checker;
}

void run_named(Namer *namer, const Analysis *file, Body code, StackState *state) {
    Checker checker = naming_checker(namer, file, code);
    state_init(state);
    run_body(&checker, state, file, code, true);
}
