// Pictures of the stack at each point of a body.
#include "compiler/pictures/kind_text.h"
#include "compiler/pictures/log.h"
#include "compiler/pictures/named_effect.h"

struct StackTrace {
    Arena *arena;
    const Analysis *file;
    const Syntax *syntax;
    Body body;
    uint32_t definition;
    PictureLog log;
    LoggedStack entry;
    const char **names; // by a value's name
};

static void record_run(StackTrace *trace, Namer *namer, const Analysis *file, const Word *word) {
    PictureLog *log = &trace->log;
    log->input_count = word ? name_inputs(namer, file, word, trace->body) : 0;
    log->has_inputs_of_word = true;
    log->has_declared_inputs = word && word->definition->declared.kind == DECLARED_FIXED;
    log->is_open = word ? !log->has_declared_inputs && word->inferred.kind != EFFECT_KNOWN
                        : file->root && file->root != file;
    Checker checker = naming_checker(namer, file, trace->body);
    checker.definition = trace->definition;
    checker.starts_empty = !word && !log->is_open;
    StackState state;
    state_init(&state);
    picture_log_note_into(log, &trace->entry, &state);
    namer->log = log;
    run_body(&checker, &state, file, trace->body, true);
    namer->log = NULL;
}

// A quotation that is stored or handed on is shown by itself, from inputs of its own.
static void record_unrun_quotations(StackTrace *trace, Namer *namer, const Analysis *file) {
    PictureLog *log = &trace->log;
    log->has_inputs_of_word = log->has_declared_inputs = false;
    log->is_open = true;
    for (uint32_t index = log->first_quotation; picture_log_quotation(log, index, BEFORE); index++) {
        const Quotation *quotation = &file->syntax->quotations.items[index];
        bool is_wanted =
            quotation->definition == trace->definition && quotation->body.end >= log->wanted.start;
        if (!is_wanted || picture_log_quotation(log, index, BEFORE)->reached) continue;
        const LoggedStack *pushed = picture_log_token(log, quotation->body.start - 1, BEFORE);
        if (pushed && !pushed->reached) continue;
        log->input_count = name_inputs(namer, file, NULL, quotation->body);
        Checker checker = naming_checker(namer, file, quotation->body);
        checker.definition = trace->definition;
        namer->log = log;
        StackState state;
        state_init(&state);
        call_value(&checker, &state, (Value){.form = VALUE_QUOTATION, .index = index, .owner = file});
        namer->log = NULL;
    }
}

const StackTrace *stack_trace(Arena *arena, const Analysis *analysis, uint32_t definition, Body wanted) {
    const Word *word = definition == NO_INDEX ? NULL : &analysis->words.items[definition];
    StackTrace *trace = ARENA_NEW(arena, StackTrace, 1);
    *trace = (StackTrace){.arena = arena,
                          .file = analysis,
                          .syntax = analysis->syntax,
                          .definition = definition,
                          .body = word ? word->definition->body : syntax_top_level(analysis->syntax)};
    if (wanted.start < trace->body.start) wanted.start = trace->body.start;
    if (wanted.end > trace->body.end) wanted.end = trace->body.end;
    if (wanted.start > wanted.end) wanted.start = wanted.end;
    trace->log = picture_log_new(arena, analysis->syntax, wanted);
    if (word && word->definition->kind != DEFINITION_WORD) return trace;

    Namer namer = namer_new(arena);
    trace->log.context = (JoinContext){.arena = arena, .observer = observer_for(&namer)};
    record_run(trace, &namer, analysis, word);
    record_unrun_quotations(trace, &namer, analysis);
    trace->log.context.observer = NULL;
    trace->names = ARENA_NEW(arena, const char *, namer.names.entries.count + 1);
    for (uint32_t name = 1; name <= namer.names.entries.count; name++)
        trace->names[name] = namer_text(&namer, name);
    namer_free(&namer);
    return trace;
}

static Slot slot_of(const StackTrace *trace, const LoggedStack *stack, Value value) {
    static const SlotKind KINDS[] = {[KIND_UNKNOWN] = SLOT_ANY,
                                     [KIND_ZERO] = SLOT_NUMBER,
                                     [KIND_FLAG] = SLOT_FLAG,
                                     [KIND_NUMBER] = SLOT_NUMBER,
                                     [KIND_INVERTED_FLAG] = SLOT_NUMBER,
                                     [KIND_ADDRESS] = SLOT_ADDRESS,
                                     [KIND_STRING] = SLOT_STRING,
                                     [KIND_CODE] = SLOT_ANY};
    // A quotation that is shown by itself has inputs of its own.
    const Word *word = trace->definition != NO_INDEX && stack->has_inputs_of_word
                           ? &trace->file->words.items[trace->definition]
                           : NULL;
    bool is_flag = value.form == VALUE_FLAG || value.form == VALUE_OUTCOME;
    Slot slot = {.name = trace->names[value.name],
                 .kind = value_is_code(value) ? SLOT_QUOTATION
                         : is_flag            ? SLOT_FLAG
                                              : KINDS[kind_as_known(trace->file, word, value.kind)],
                 .kind_text = kind_text(trace->arena, trace->file, word, value.kind)};
    if (!slot.name) slot.name = slot.kind == SLOT_QUOTATION ? "[…]" : is_flag ? "flag" : NAMELESS_SLOT;
    slot.is_declared_input = stack->has_declared_inputs && value.form == VALUE_INPUT &&
                             value.index < trace->syntax->definitions.items[trace->definition].declared.takes;
    return slot;
}

static StackPicture picture_of(const StackTrace *trace, const LoggedStack *stack) {
    if (!stack || !stack->reached) return (StackPicture){0};
    Slot *slots = ARENA_NEW(trace->arena, Slot, stack->count);
    for (uint32_t i = 0; i < stack->count; i++)
        slots[i] = slot_of(trace, stack, stack->values[stack->count - 1 - i]);
    return (StackPicture){true, stack->complete, stack->count, slots};
}

static StackPicture picture_at(const StackTrace *trace, uint32_t index, Moment moment) {
    if (index >= trace->syntax->tokens.count) return (StackPicture){0};
    Token token = syntax_token(trace->syntax, index);
    if (token.role == ROLE_QUOTATION_END)
        return picture_of(trace, picture_log_quotation(&trace->log, token.value, moment));
    return picture_of(trace, picture_log_token(&trace->log, index, moment));
}

StackPicture stack_before(const StackTrace *trace, uint32_t token) {
    return picture_at(trace, token, BEFORE);
}

StackPicture stack_after(const StackTrace *trace, uint32_t token) {
    return picture_at(trace, token, AFTER);
}

// The element that runs last before the token `next`: a token of code, which for a whole quotation is its
// `[`. With `*opens` set it is the `[` of the quotation that `next` is first in. NO_INDEX at the start of the
// body.
static uint32_t element_before(const Syntax *syntax, Body body, uint32_t next, bool *opens) {
    for (uint32_t i = next < body.end ? next : body.end; i-- > body.start;) {
        Token token = syntax_token(syntax, i);
        *opens = token.role == ROLE_QUOTATION;
        bool is_element = token_is_code(token) || token.role == ROLE_QUOTATION_END;
        uint32_t definition = is_element && body.start == 0 ? syntax_definition_at(syntax, i) : NO_INDEX;
        if (definition != NO_INDEX)
            i = syntax->definitions.items[definition].first;
        else if (token.role == ROLE_QUOTATION_END)
            return syntax->quotations.items[token.value].body.start - 1;
        else if (is_element)
            return i;
    }
    return NO_INDEX;
}

StackPicture stack_at_offset(const StackTrace *trace, uint32_t offset) {
    const Syntax *syntax = trace->syntax;
    uint32_t next = syntax_token_from(syntax, offset);
    bool opens = false;
    uint32_t previous = element_before(syntax, trace->body, next, &opens);
    if (previous == NO_INDEX) return picture_of(trace, &trace->entry);
    if (opens)
        return picture_of(trace,
                          picture_log_quotation(&trace->log, syntax_token(syntax, previous).value, BEFORE));
    StackPicture picture = stack_after(trace, previous);
    bool was_wanted = picture_log_token(&trace->log, previous, AFTER);
    return was_wanted || next >= trace->body.end ? picture : stack_before(trace, next);
}

StackPicture stack_at_cursor(Arena *arena, const Analysis *analysis, uint32_t offset) {
    const Syntax *syntax = analysis->syntax;
    uint32_t next = syntax_token_from(syntax, offset),
             definition = next ? syntax_definition_at(syntax, next - 1) : NO_INDEX;
    if (definition != NO_INDEX && syntax->definitions.items[definition].closed &&
        next > syntax->definitions.items[definition].body.end)
        definition = NO_INDEX;
    Body body =
        definition == NO_INDEX ? syntax_top_level(syntax) : syntax->definitions.items[definition].body;
    bool opens = false;
    uint32_t previous = element_before(syntax, body, next, &opens);
    Body wanted = previous == NO_INDEX ? (Body){0, 0} : (Body){previous, previous + 1};
    return stack_at_offset(stack_trace(arena, analysis, definition, wanted), offset);
}

const char *stack_picture_text(Arena *arena, StackPicture picture) {
    Buffer text = {0};
    if (picture.reached && !picture.complete) buffer_add_string(&text, "…");
    for (uint32_t i = 0; i < picture.count; i++)
        buffer_printf(&text, "%s%s", text.length ? " " : "", picture.slots[i].name);
    const char *result = arena_string(arena, buffer_text(&text));
    buffer_free(&text);
    return result;
}
