#include "compiler/checker/kinds/kind.h"

enum {
    LARGEST_FIELD_OFFSET = 1024, // a larger constant is more likely a table in low memory
    LARGEST_ALIGNMENT = 16,
    LONGEST_SUM = 63, // in tokens; see ValueKind.sum_distance
};

ValueKind kind_of_number(int32_t number, uint32_t token) {
    bool may_be_address = number >= LEAST_LIKELY_ADDRESS && number < MEMORY_SIZE;
    KindTag tag = may_be_address ? KIND_UNKNOWN : number ? KIND_NUMBER : KIND_ZERO;
    return (ValueKind){.tag = tag, .has_offset = true, .offset = number, .token = token};
}

ValueKind kind_of_constant(ValueKind value, int32_t number, CellId name) {
    if (value.source == SOURCE_NAME && (kind_is_numeric(value) || kind_is_unchanged(value))) return value;
    ValueKind kind = kind_of_number(number, 0);
    // A host's register is no cell of the program's, and no cell is at an odd address.
    if (!kind_is_numeric(kind) && (number < FIRST_IMAGE_ADDRESS || number % CELL_SIZE)) return kind;
    kind.source = SOURCE_NAME;
    kind.root = name;
    if (!kind_is_numeric(kind)) kind.offset = 0;
    return kind;
}

CellId kind_cell(ValueKind address) {
    if (address.is_scaled) return 0;
    if (address.field) return address.is_past_field ? 0 : address.field;
    bool is_name = address.source == SOURCE_NAME && (kind_is_numeric(address) || kind_is_unchanged(address));
    return is_name ? address.root : 0;
}

static bool is_large_literal(ValueKind kind) {
    return kind.tag == KIND_UNKNOWN && kind.source == SOURCE_NONE && kind.has_offset;
}

// Of two terms, the one with the higher rank is taken for the address, if the sum is one.
static int rank_as_base(ValueKind kind) {
    if (kind_is_numeric(kind)) return 0;
    if (kind.tag != KIND_UNKNOWN) return 6;
    if (kind.source == SOURCE_NAME || is_large_literal(kind)) return 5;
    if (kind.field) return 4;
    return kind.source == SOURCE_INPUTS ? 3 : kind.source == SOURCE_MEMORY ? 2 : 1;
}

static ValueKind computed_number(uint32_t token) {
    return (ValueKind){.tag = KIND_NUMBER, .token = token};
}

static void note_first_sum(ValueKind *sum, ValueKind base, uint32_t token) {
    bool is_named = base.source == SOURCE_NAME;
    if (is_named && !base.sum_distance && token > base.token && token - base.token <= LONGEST_SUM)
        sum->sum_distance = token - base.token;
    if (!is_named && sum->field && !base.field) sum->token = token;
}

ValueKind kind_sum(ValueKind a, ValueKind b, uint32_t token) {
    ValueKind base = rank_as_base(a) >= rank_as_base(b) ? a : b,
              term = rank_as_base(a) >= rank_as_base(b) ? b : a;
    int32_t offset = (int32_t)((uint32_t)a.offset + (uint32_t)b.offset);
    if (kind_is_numeric(base)) {
        ValueKind sum = a.has_offset && b.has_offset ? kind_of_number(offset, token) : computed_number(token);
        sum.may_be_guarded = a.may_be_guarded | b.may_be_guarded;
        return sum;
    }
    if (rank_as_base(term) >= 5) return (ValueKind){.token = token};

    ValueKind sum = base;
    sum.has_offset = base.has_offset && term.has_offset && kind_is_numeric(term);
    sum.offset = sum.has_offset ? offset : 0;
    sum.may_be_guarded |= term.may_be_guarded;
    sum.has_other_terms |= !kind_is_numeric(term);
    if (base.source == SOURCE_INPUTS && term.source == SOURCE_INPUTS) sum.root |= term.root;
    bool is_field = kind_is_numeric(term) && term.source == SOURCE_NAME && term.offset >= 0 &&
                    term.offset <= LARGEST_FIELD_OFFSET;
    if (is_field) sum.field = term.root;
    sum.is_past_field = !is_field && base.field;
    note_first_sum(&sum, base, token);
    return sum;
}

static ValueKind difference(ValueKind a, ValueKind b, uint32_t token) {
    if (kind_is_numeric(b)) {
        b.offset = (int32_t)(0 - (uint32_t)b.offset);
        b.source = SOURCE_NONE;
        return kind_sum(a, b, token);
    }
    if (kind_is_numeric(a) || (a.tag == KIND_ADDRESS && b.tag == KIND_ADDRESS)) return computed_number(token);
    // Less an unknown value, an address is either another address or a distance. We keep track of it only to
    // see that a lone cell has been left.
    if (rank_as_base(a) < 4 || rank_as_base(b) >= 4) return (ValueKind){.token = token};
    a = kind_sum(a, (ValueKind){0}, token);
    a.may_be_distance = true;
    return a;
}

bool kind_aligns(BuiltinOp op, ValueKind operand) {
    if (!kind_is_numeric(operand) || !operand.has_offset) return false;
    int32_t n = operand.offset;
    if (op == BUILTIN_SHL || op == BUILTIN_SHR || op == BUILTIN_SAR) return n >= 2 && n <= 4;
    if (op == BUILTIN_AND) return n < 0 || (n >= CELL_SIZE - 1 && n < LARGEST_ALIGNMENT && !(n & (n + 1)));
    return n >= CELL_SIZE && n <= LARGEST_ALIGNMENT && !(n & (n - 1));
}

static ValueKind scaled(ValueKind kind) {
    if (kind.tag != KIND_ADDRESS) kind.tag = KIND_UNKNOWN;
    kind.is_scaled = true;
    kind.has_offset = false;
    kind.offset = 0;
    return kind;
}

static bool is_flag(ValueKind kind) {
    return kind.tag == KIND_FLAG || kind.tag == KIND_ZERO ||
           (kind.tag == KIND_NUMBER && kind.has_offset && kind.offset == 1);
}

static ValueKind combine_bits(BuiltinOp op, ValueKind a, ValueKind b, uint32_t token) {
    if (op == BUILTIN_AND ? a.tag == KIND_FLAG || b.tag == KIND_FLAG : is_flag(a) && is_flag(b))
        return (ValueKind){.tag = KIND_FLAG, .token = token};
    if (op != BUILTIN_XOR && a.tag == KIND_INVERTED_FLAG && b.tag == KIND_INVERTED_FLAG) return b;
    if (kind_is_numeric(a) && kind_is_numeric(b)) return computed_number(token);
    if (op != BUILTIN_AND || !kind_is_numeric(b) || !b.has_offset) return (ValueKind){.token = token};
    if (b.offset < 0) return scaled(a);
    return b.offset < LEAST_LIKELY_ADDRESS ? computed_number(token) : (ValueKind){.token = token};
}

static ValueKind least_or_most(ValueKind a, ValueKind b, uint32_t token) {
    if (kind_is_numeric(a) && kind_is_numeric(b)) return computed_number(token);
    // Of an address and another value, the result may be either.
    return (ValueKind){.tag = a.tag == b.tag ? a.tag : KIND_UNKNOWN, .token = token};
}

ValueKind kind_computed(BuiltinOp op, ValueKind a, ValueKind b, uint32_t token) {
    switch (op) {
    case BUILTIN_ADD: return kind_sum(a, b, token);
    case BUILTIN_INC: return kind_sum(a, kind_of_number(1, token), token);
    case BUILTIN_DEC: return kind_sum(a, kind_of_number(-1, token), token);
    case BUILTIN_SUB: return difference(a, b, token);
    case BUILTIN_MUL:
    case BUILTIN_SHL: return a.is_scaled && kind_aligns(op, b) ? a : computed_number(token);
    case BUILTIN_DIV:
    case BUILTIN_SHR:
    case BUILTIN_SAR: return !kind_is_numeric(a) && kind_aligns(op, b) ? scaled(a) : computed_number(token);
    case BUILTIN_AND:
    case BUILTIN_OR:
    case BUILTIN_XOR: return combine_bits(op, a, b, token);
    case BUILTIN_NOT:
        return (ValueKind){.tag = a.tag == KIND_FLAG && !a.may_be_guarded ? KIND_INVERTED_FLAG : KIND_NUMBER,
                           .inverts_memory = a.source == SOURCE_MEMORY && kind_is_unchanged(a),
                           .root = a.source == SOURCE_MEMORY ? a.root : 0,
                           .token = token};
    case BUILTIN_MIN:
    case BUILTIN_MAX: return least_or_most(a, b, token);
    case BUILTIN_EQ:
    case BUILTIN_NE:
    case BUILTIN_LT:
    case BUILTIN_GT:
    case BUILTIN_LE:
    case BUILTIN_GE: return (ValueKind){.tag = KIND_FLAG, .token = token};
    default: return computed_number(token);
    }
}

bool kind_equal(ValueKind a, ValueKind b) {
    a.token = b.token;
    a.sum_distance = b.sum_distance;
    return memcmp(&a, &b, sizeof a) == 0;
}

static bool is_null_or_none(ValueKind kind) {
    return kind.tag == KIND_ZERO || (kind.tag == KIND_NUMBER && kind.has_offset && kind.offset == -1);
}

ValueKind kind_join(ValueKind a, ValueKind b) {
    if (kind_equal(a, b)) return a;
    if (kind_is_numeric(a) && kind_is_numeric(b)) {
        KindTag tag = a.tag == b.tag ? a.tag : is_flag(a) && is_flag(b) ? KIND_FLAG : KIND_NUMBER;
        return (ValueKind){.tag = tag, .has_offset = tag == KIND_ZERO, .token = a.token};
    }
    if (is_null_or_none(a) || is_null_or_none(b)) {
        ValueKind other = is_null_or_none(a) ? b : a;
        other.may_be_null = other.may_be_guarded = !kind_is_unknown(other);
        return kind_is_unknown(other) ? (ValueKind){0} : other;
    }
    ValueKind joined = {.tag = a.tag == b.tag ? a.tag : KIND_UNKNOWN, .token = a.token};
    joined.may_be_null = joined.tag && (a.may_be_null | b.may_be_null);
    if (a.source != b.source || a.root != b.root || !a.source || a.tag != b.tag) return joined;
    joined = a;
    joined.has_offset = a.has_offset && b.has_offset && a.offset == b.offset;
    joined.offset = joined.has_offset ? a.offset : 0;
    joined.field = a.field == b.field ? a.field : 0;
    joined.is_past_field = joined.field && (a.is_past_field | b.is_past_field);
    joined.may_be_null |= b.may_be_null;
    joined.may_be_guarded |= b.may_be_guarded;
    joined.may_be_distance |= b.may_be_distance;
    joined.has_other_terms |= b.has_other_terms;
    joined.is_scaled |= b.is_scaled;
    return joined;
}
