#include "compiler/checker/kinds/flow.h"

#include "compiler/checker/kinds/notes.h"

static int32_t note(const Checker *checker, KindUse use) {
    if (!checker->context.uses || !checker->at.own) return NO_USE;
    use.token = checker->warning_token;
    use.always_runs = !checker->open_branches;
    return uses_add(checker->context.uses, use);
}

static const Value *keep_if_code(const Checker *checker, Value value) {
    bool is_wanted = checker->context.uses && value_is_code(value);
    return is_wanted ? arena_copy(checker->context.arena, &value, sizeof value) : NULL;
}

int32_t flow_use(const Checker *checker, UseRole role, Value value) {
    return note(checker, (KindUse){.role = role, .value = value.kind});
}

static void note_pair(const Checker *checker, UseRole role, Value value, Value other) {
    note(checker, (KindUse){.role = role, .value = value.kind, .other = other.kind});
}

static bool may_be_static_address(ValueKind kind) {
    return kind.tag == KIND_ADDRESS || kind_has_named_base(kind);
}

// Dividing by 4 is how an address is aligned. By another power of two it might be, for a buffer.
static void note_division(const Checker *checker, BuiltinOp op, Value a, Value b) {
    flow_use(checker, USE_AS_NUMBER, b);
    int32_t n = b.kind.has_offset && kind_is_numeric(b.kind) ? b.kind.offset : 0;
    bool is_shift = op == BUILTIN_SHR || op == BUILTIN_SAR;
    if (n == (is_shift ? 2 : CELL_SIZE)) return;
    flow_use(checker,
             is_shift || (n > 2 && !(n & (n - 1))) ? USE_AS_BITS
             : n                                   ? USE_AS_NUMBER
                                                   : USE_AS_LIKELY_NUMBER,
             a);
}

static void note_operands(const Checker *checker, BuiltinOp op, Value a, Value b) {
    switch (op) {
    case BUILTIN_ADD:
        if (may_be_static_address(b.kind)) note_pair(checker, USE_ADDED_TO_ADDRESS, a, b);
        if (may_be_static_address(a.kind)) note_pair(checker, USE_ADDED_TO_ADDRESS, b, a);
        break;
    case BUILTIN_SUB:
        note_pair(checker,
                  a.kind.tag == KIND_ZERO && !a.kind.may_be_guarded ? USE_AS_LIKELY_NUMBER : USE_ORDERED, b,
                  a);
        break;
    case BUILTIN_MUL:
    case BUILTIN_SHL:
        flow_use(checker, op == BUILTIN_MUL ? USE_AS_NUMBER : USE_AS_BITS, a);
        flow_use(checker, USE_AS_NUMBER, b);
        break;
    case BUILTIN_DIV:
    case BUILTIN_MOD:
    case BUILTIN_DIVMOD:
    case BUILTIN_SHR:
    case BUILTIN_SAR: note_division(checker, op, a, b); break;
    case BUILTIN_NEGATE:
    case BUILTIN_ABS: flow_use(checker, USE_AS_LIKELY_NUMBER, a); break;
    case BUILTIN_NOT: flow_use(checker, USE_AS_BITS, a); break;
    case BUILTIN_AND:
    case BUILTIN_OR:
    case BUILTIN_XOR:
        if (a.kind.tag == KIND_FLAG) flow_use(checker, USE_AS_BITS, b);
        if (b.kind.tag == KIND_FLAG || (kind_is_numeric(b.kind) && !kind_aligns(BUILTIN_AND, b.kind)))
            flow_use(checker, USE_AS_BITS, a);
        break;
    case BUILTIN_INC:
    case BUILTIN_DEC: break;
    case BUILTIN_EQ:
    case BUILTIN_NE:
        note_pair(checker, USE_COMPARED, a, b);
        note_pair(checker, USE_COMPARED, b, a);
        break;
    default:
        note_pair(checker, USE_ORDERED, a, b);
        note_pair(checker, USE_ORDERED, b, a);
        break;
    }
}

ValueKind flow_compute(const Checker *checker, const Builtin *builtin, Value a, Value b) {
    if (checker->context.uses) note_operands(checker, builtin->op, a, b);
    return kind_computed(builtin->op, a.kind, b.kind, checker->warning_token);
}

static ValueKind content_of(ValueKind address, uint32_t token) {
    return (ValueKind){
        .source = SOURCE_MEMORY, .root = kind_cell(address), .has_offset = true, .token = token};
}

ValueKind flow_load(const Checker *checker, ValueKind address) {
    note(checker, (KindUse){.role = USE_LOAD, .value = address});
    return content_of(address, checker->warning_token);
}

static void note_stored(const Checker *checker, Value value, ValueKind address) {
    note(checker, (KindUse){.role = USE_STORED,
                            .value = value.kind,
                            .other = address,
                            .code = keep_if_code(checker, value)});
}

void flow_store(const Checker *checker, Value value, ValueKind address) {
    note(checker, (KindUse){.role = USE_STORE, .value = address, .other = value.kind});
    note_stored(checker, value, address);
}

void flow_arms(const Checker *checker, const StackState *a, const StackState *b) {
    for (uint32_t depth = 0; checker->context.uses && depth < a->count && depth < b->count; depth++) {
        Value first = state_peek(a, depth), second = state_peek(b, depth);
        if (kind_equal(first.kind, second.kind)) continue;
        note_pair(checker, USE_JOINED, first, second);
        note_pair(checker, USE_JOINED, second, first);
    }
}

// ---- Calls

static bool is_accessor(const Word *word) {
    return word->definition->kind == DEFINITION_FIELD_READ ||
           word->definition->kind == DEFINITION_FIELD_WRITE;
}

// The words of one field stand in a row: T.f, T.f@ and T.f!.
static ValueKind field_offset(const Word *word) {
    const Word *offset = word - (word->definition->kind - DEFINITION_FIELD_OFFSET);
    return kind_of_constant((ValueKind){0}, word->definition->number, cell_id_of(offset));
}

static ValueKind field_address(const Checker *checker, const StackState *state, const Word *accessor) {
    return kind_sum(state_peek(state, 0).kind, field_offset(accessor), checker->warning_token);
}

ValueKind flow_data_word(const Word *word) {
    DefinitionKind kind = word->definition->kind;
    if (kind == DEFINITION_RESERVE)
        return (ValueKind){
            .tag = KIND_ADDRESS, .source = SOURCE_NAME, .root = cell_id_of(word), .has_offset = true};
    if (kind == DEFINITION_RECORD_SIZE) return kind_of_number(word->definition->number, 0);
    return kind == DEFINITION_FIELD_OFFSET ? field_offset(word) : (ValueKind){.source = SOURCE_MEMORY};
}

static void note_argument(const Checker *checker, Value argument, InputUse input) {
    if (input.stored_in) {
        ValueKind cell = {.field = input.stored_in};
        note(checker, (KindUse){.role = USE_STORE, .value = cell, .other = argument.kind, .input = input});
        note_stored(checker, argument, cell);
    }
    if (input.bits & INPUT_AS_ADDRESS)
        note(checker, (KindUse){.role = USE_AS_ADDRESS, .value = argument.kind, .input = input});
    else if (input.bits & INPUT_AS_NUMBER)
        flow_use(checker, USE_AS_NUMBER, argument);
    else if (input.bits & INPUT_AS_LIKELY_NUMBER)
        flow_use(checker, USE_AS_LIKELY_NUMBER, argument);
    else if (!input.stored_in || input.bits & INPUT_CALLED)
        flow_use(checker, input.bits & INPUT_CALLED ? USE_CALLED : USE_UNSEEN, argument);
}

void flow_arguments(const Checker *checker, const StackState *state, const Word *word) {
    if (!checker->context.uses || !checker->at.own) return;
    if (is_accessor(word)) {
        if (word->definition->kind == DEFINITION_FIELD_READ)
            flow_load(checker, field_address(checker, state, word));
        else
            flow_store(checker, state_peek(state, 1), field_address(checker, state, word));
        return;
    }
    // The notes of a word in the same recursion are still those of its earlier text.
    const KindNotes *notes = word->cycle && word->cycle == checker_cycle(checker) ? NULL : word->kind_notes;
    uint32_t count = word->effect.kind == EFFECT_KNOWN ? word->effect.takes : state->count;
    if (notes && notes->input_count > count) count = notes->input_count;
    for (uint32_t depth = 0; depth < count && depth < TRACKED_VALUES; depth++)
        note_argument(checker, state_peek(state, depth),
                      notes && depth < notes->input_count ? notes->inputs[depth] : (InputUse){0});
}

// What the callee made of its inputs, made of the arguments instead.
static ValueKind from_arguments(const StackState *state, ValueKind result, uint32_t token) {
    ValueKind sum = {0};
    bool is_first = true;
    for (uint32_t depth = 0; depth < KNOWN_INPUTS; depth++) {
        if (!(result.root >> depth & 1)) continue;
        ValueKind argument = state_peek(state, depth).kind;
        sum = is_first ? argument : kind_sum(sum, argument, token);
        is_first = false;
    }
    if (kind_is_unchanged(result)) return result.may_be_null ? kind_join(sum, kind_of_number(0, token)) : sum;
    if (result.is_scaled || result.may_be_null || result.may_be_distance) return (ValueKind){.token = token};
    ValueKind added = {.tag = result.has_other_terms ? KIND_UNKNOWN : KIND_NUMBER,
                       .has_offset = result.has_offset,
                       .may_be_guarded = result.may_be_guarded,
                       .offset = result.offset};
    sum = kind_sum(sum, added, token);
    if (result.field && !kind_is_numeric(sum)) {
        sum.field = result.field;
        sum.is_past_field = result.is_past_field;
        if (sum.source != SOURCE_NAME) sum.token = token;
    }
    return sum;
}

ValueKind flow_result(const Checker *checker, const StackState *state, const Word *word, Value result) {
    uint32_t token = checker->warning_token;
    ValueKind kind = result.kind;
    if (kind.source == SOURCE_INPUTS) return from_arguments(state, kind, token);
    if (word && is_accessor(word)) return content_of(field_address(checker, state, word), token);
    if (word && !word->effect.takes && word->effect.leaves == 1 && checker->file->syntax->rules->has_memory) {
        // `@score state 8 + ;` names a cell as well as RESERVE does.
        bool names_part = kind.tag == KIND_ADDRESS && kind.has_offset && kind.offset && !kind.field;
        if (result.form == VALUE_NUMBER) kind = kind_of_constant(kind, result.number, cell_id_of(word));
        if (names_part) kind.field = cell_id_of(word);
    }
    kind.token = token;
    return kind;
}
