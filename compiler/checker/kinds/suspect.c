#include "compiler/checker/kinds/suspect.h"

CellId producer_of(const Analysis *file, ValueKind address) {
    if (!kind_has_named_base(address) && !address.field) return 0;
    const Word *word = analysis_word_at(file, address.token);
    CellId id = word && word->definition->kind == DEFINITION_WORD ? cell_id_of(word) : 0;
    return address.sum_distance || id == address.root || id == address.field ? 0 : id;
}

static bool any_input_has(const BodyReading *reading, ValueKind value, unsigned bits, uint32_t named) {
    for (uint32_t depth = 0; value.source == SOURCE_INPUTS && value.root >> depth; depth++)
        if (value.root >> depth & 1 && (reading->inputs[depth].bits & bits || named >> depth & 1))
            return true;
    return false;
}

static bool is_number(const BodyReading *reading, ValueKind kind) {
    return kind_is_plain_number(kind) ||
           (!kind.has_other_terms && !kind.is_scaled &&
            any_input_has(reading, kind, INPUT_AS_NUMBER, reading->names.numbers) &&
            !any_input_has(reading, kind, INPUT_AS_ADDRESS, 0));
}

static int compare_tokens(const void *a, const void *b) {
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}

// As in `cell dup LOADI swap .`, where the author plainly knows that it is an address.
static bool is_also_used_as_address(const BodyReading *reading, ValueKind value) {
    const IndexList *tokens = &reading->tokens_of_addresses;
    uint32_t token = kind_last_token(value), at = vec_search_first(each, tokens, *each >= token);
    return at < tokens->count && tokens->items[at] == token;
}

static bool has_left_its_cell(ValueKind value) {
    return value.is_past_field || (value.source == SOURCE_NAME &&
                                   (!value.has_offset || value.offset < 0 || value.offset > CELL_SIZE));
}

// As in `n 1 + n STOREI`.
static bool is_stored_back(const KindUse *use) {
    CellId cell = kind_cell(use->other);
    ValueKind value = use->value;
    return use->role == USE_STORED && cell && kind_cell(value) != cell &&
           (value.field == cell || (value.source == SOURCE_NAME && value.root == cell));
}

static bool weigh_comparison(const BodyReading *reading, const KindUse *use, Suspicion *suspicion) {
    ValueKind other = use->other;
    // A zero that has come through a branch or a loop may be a null address that is yet to be set.
    if (kind_is_numeric(other) && !kind_is_plain_number(other)) {
        suspicion->evidence = AGAINST_CELL_THAT_IS_NOT_NULL;
        return use->role != USE_JOINED && !other.may_be_guarded && !use->value.may_be_null;
    }
    if (kind_is_plain_number(other) && use->role != USE_JOINED) suspicion->evidence = AGAINST_ANY_CELL;
    if (is_number(reading, other)) return true;
    if (other.tag != KIND_UNKNOWN || other.source == SOURCE_NAME || other.field || other.is_scaled)
        return false;
    if (has_left_its_cell(use->value) && use->role != USE_JOINED) {
        suspicion->evidence = AGAINST_LEAVING_A_LONE_CELL;
        return true;
    }
    suspicion->other = other.source == SOURCE_MEMORY ? other.root : 0;
    // Which of two addresses is the lower matters within a buffer, but not for a cell that holds a number.
    suspicion->one_must_hold_numbers =
        use->role == USE_ORDERED && other.source != SOURCE_INPUTS && (other.source || !other.has_offset);
    suspicion->other_must_hold_numbers = !suspicion->one_must_hold_numbers;
    return suspicion->one_must_hold_numbers || suspicion->other;
}

// Returns false if the use suits any address.
static bool weigh_use(const BodyReading *reading, const KindUse *use, Suspicion *suspicion) {
    bool has_left = has_left_its_cell(use->value);
    suspicion->evidence = AGAINST_LONE_CELL;
    switch (use->role) {
    case USE_AS_NUMBER: suspicion->evidence = AGAINST_ANY_CELL; return true;
    case USE_AS_LIKELY_NUMBER:
    case USE_AS_BITS:
    case USE_CALLED:
    case USE_ADDED_TO_ADDRESS: return true;
    case USE_COMPARED:
    case USE_ORDERED:
    case USE_JOINED: return weigh_comparison(reading, use, suspicion);
    case USE_AS_FLAG: suspicion->evidence = AGAINST_CELL_THAT_IS_NOT_NULL; return !use->value.may_be_null;
    case USE_STORED:
        suspicion->other = kind_cell(use->other);
        if (is_stored_back(use)) return true;
        suspicion->other_must_hold_numbers = !has_left;
        if (has_left) suspicion->evidence = AGAINST_LEAVING_A_LONE_CELL;
        return has_left || suspicion->other;
    case USE_RETURNED:
        if (reading->names.result_is_number) return true;
        suspicion->evidence = AGAINST_LEAVING_A_LONE_CELL;
        return has_left && !reading->names.result_is_address;
    default: return false;
    }
}

static bool suspect_address(const BodyReading *reading, const KindUse *use, Suspicion *suspicion) {
    ValueKind value = use->value;
    if (value.is_scaled || !(value.tag == KIND_ADDRESS || kind_has_named_base(value) || value.field))
        return false;
    // One that comes out of a call of `$name` has no place for a LOADI.
    const Builtin *source = analysis_builtin_at(reading->file, value.token);
    if (source && source->op != BUILTIN_ADD) return false;
    suspicion->kind = SUSPECT_ADDRESS_AS_VALUE;
    suspicion->producer = producer_of(reading->file, value);
    suspicion->has_address_as_base =
        value.tag == KIND_ADDRESS || kind_has_named_base(value) ||
        any_input_has(reading, value, INPUT_AS_ADDRESS, reading->names.addresses);
    const Word *field = cell_word(reading->file, value.field);
    suspicion->has_address_as_base |= field && field->definition->kind == DEFINITION_FIELD_OFFSET;
    if (!suspicion->has_address_as_base && !(value.source == SOURCE_MEMORY && value.root)) return false;
    return weigh_use(reading, use, suspicion) &&
           (is_stored_back(use) || !is_also_used_as_address(reading, value));
}

static bool suspect_number(const BodyReading *reading, const KindUse *use, Suspicion *suspicion) {
    ValueKind address = use->value, stored = use->other;
    suspicion->kind = SUSPECT_NUMBER_AS_ADDRESS;
    if (address.tag == KIND_FLAG) return true;
    if (!address.has_offset || address.may_be_guarded || address.offset >= MEMORY_SIZE) return false;
    suspicion->operands_are_swapped =
        use->role == USE_STORE &&
        (stored.tag == KIND_ADDRESS || kind_has_named_base(stored) ||
         any_input_has(reading, stored, INPUT_AS_ADDRESS, reading->names.addresses));
    return suspicion->operands_are_swapped || address.offset % CELL_SIZE || address.offset < 0 ||
           (address.root && address.root < FIRST_NAMED_CELL);
}

static bool suspect_offset(const BodyReading *reading, const KindUse *use, Suspicion *suspicion) {
    ValueKind address = use->value;
    if (!address.has_offset || address.may_be_guarded || address.is_scaled) return false;
    int64_t bytes = use->role == USE_AS_ADDRESS ? use->input.sure_bytes : CELL_SIZE,
            end = address.offset + bytes;
    const Word *block = address.tag == KIND_ADDRESS ? cell_word(reading->file, address.root) : NULL;
    int64_t size = block ? (block->definition->number + (int64_t)CELL_SIZE - 1) / CELL_SIZE * CELL_SIZE : 0;
    // A callee may add a field's offset, so only the furthest cell that it uses counts.
    bool is_outside = block && (end < CELL_SIZE || end > size);
    suspicion->kind = SUSPECT_BAD_OFFSET;
    suspicion->number = (int32_t)(end - CELL_SIZE);
    return is_outside || (address.offset % CELL_SIZE && use->role != USE_AS_ADDRESS);
}

// For what a cell holds, used as an address.
static bool suspect_content(const KindUse *use, Suspicion *suspicion) {
    ValueKind address = use->value, stored = use->other;
    if (address.source != SOURCE_MEMORY || !address.root) return false;
    suspicion->operands_are_swapped = use->role == USE_STORE && stored.tag == KIND_ADDRESS;
    // As in `n n LOADI 1 + STOREI`. With an aligned offset, that could link the head of a list.
    bool is_update = suspicion->operands_are_swapped && kind_cell(stored) == address.root && !address.field &&
                     address.has_offset && !address.has_other_terms && address.offset % CELL_SIZE;
    suspicion->kind = is_update ? SUSPECT_NUMBER_AS_ADDRESS : SUSPECT_CONTENT_AS_ADDRESS;
    return is_update || kind_is_unchanged(address);
}

// For a value that is loaded from or stored to.
static bool suspect_access(const BodyReading *reading, const KindUse *use, Suspicion *suspicion) {
    ValueKind address = use->value;
    if (use->role == USE_AS_ADDRESS && !use->input.sure_bytes) return false;
    bool is_odd_literal = !address.source && address.has_offset && !address.field &&
                          address.offset % CELL_SIZE && use->role != USE_AS_ADDRESS;
    if (kind_is_numeric(address) || is_odd_literal) return suspect_number(reading, use, suspicion);
    if (address.source == SOURCE_NAME) return suspect_offset(reading, use, suspicion);
    return suspect_content(use, suspicion);
}

static bool suspect(const BodyReading *reading, const KindUse *use, Suspicion *suspicion) {
    if (use->role <= USE_AS_ADDRESS) return suspect_access(reading, use, suspicion);
    if (use->code) {
        suspicion->kind = SUSPECT_CALLBACK;
        suspicion->other = kind_cell(use->other);
        suspicion->number = use->callback.net_change;
        suspicion->callback_varies = use->callback.varies;
        return suspicion->other && use->callback.is_known;
    }
    if (use->value.inverts_memory) {
        suspicion->kind = SUSPECT_INVERTED_CONTENT;
        return use->role == USE_AS_FLAG && use->value.root;
    }
    return !kind_is_numeric(use->value) && suspect_address(reading, use, suspicion);
}

static int compare_suspicions(const void *a, const void *b) {
    const Suspicion *left = a, *right = b;
    if (left->token != right->token) return left->token < right->token ? -1 : 1;
    return (int)left->value.token - (int)right->value.token;
}

// A loop is run several times, and so notes the same use again.
static bool repeats_one(const Suspicions *earlier, const Suspicion *suspicion) {
    enum { LOOKED_AT = 64 };
    for (uint32_t i = earlier->count; i-- > 0 && earlier->count - i <= LOOKED_AT;)
        if (!compare_suspicions(&earlier->items[i], suspicion) &&
            memcmp(&earlier->items[i], suspicion, sizeof *suspicion) == 0)
            return true;
    return false;
}

Suspicions find_suspicions(BodyReading *reading) {
    vec_sort(&reading->tokens_of_addresses, compare_tokens);
    Suspicions found = {0};
    VEC_EACH (use, &reading->uses->list) {
        Suspicion suspicion = {0};
        if (!suspect(reading, use, &suspicion)) continue;
        suspicion.value = kind_within(use->value, reading->start);
        suspicion.token = use->token - reading->start;
        suspicion.role = (uint8_t)use->role;
        if (!repeats_one(&found, &suspicion)) vec_push(&found, suspicion);
    }
    return found;
}
