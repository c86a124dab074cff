#include "compiler/checker/kinds/uses.h"

static void forget_inputs(ValueKind *kind) {
    if (kind->source != SOURCE_INPUTS) return;
    kind->source = SOURCE_NONE;
    kind->root = 0;
    kind->has_offset = false;
}

static void name_low_cell(ValueKind *address) {
    if (!kind_is_numeric(*address) || address->source || !address->has_offset || address->offset < 0 ||
        address->offset >= LEAST_PLAUSIBLE_ADDRESS || address->offset % CELL_SIZE)
        return;
    address->source = SOURCE_NAME;
    address->root = 1 + (CellId)address->offset / CELL_SIZE;
}

// Most uses are of plain numbers as numbers.
static bool is_worth_noting(const KindUse *use) {
    bool is_plain = kind_is_numeric(use->value) ? !use->value.inverts_memory : kind_is_unknown(use->value);
    return !is_plain || use->role <= USE_AS_ADDRESS || use->code;
}

int32_t uses_add(KindUses *uses, KindUse use) {
    if (uses->are_of_a_quotation) forget_inputs(&use.value), forget_inputs(&use.other);
    if (!is_worth_noting(&use)) return NO_USE;
    if (use.role <= USE_AS_ADDRESS) name_low_cell(&use.value);
    vec_push(&uses->list, use);
    return (int32_t)uses->list.count - 1;
}

static void note_if_lost(KindUses *uses, ValueKind kind, ValueKind joined) {
    CellId cell = kind_cell(kind);
    bool is_lost =
        cell ? cell != kind_cell(joined) : kind.source == SOURCE_MEMORY && kind.root != joined.root;
    if (is_lost) uses_add(uses, (KindUse){.role = USE_UNSEEN, .token = kind.token, .value = kind});
}

void uses_note_join(KindUses *uses, ValueKind a, ValueKind b, ValueKind joined) {
    note_if_lost(uses, a, joined);
    note_if_lost(uses, b, joined);
}
