// Reads a body's uses twice: for what they show about its inputs, and then for facts and suspicions.
#include "compiler/checker/kinds/notes.h"

#include "compiler/checker/kinds/suspect.h"

typedef VEC(CellNote) CellNotes;

// Whether the use shows that the value is a number. Comparing with 0 or -1 may be a test for "none".
static bool is_use_as_number(const KindUse *use) {
    if (use->value.is_scaled) return false;
    if (use->role == USE_ADDED_TO_ADDRESS) return use->other.tag == KIND_ADDRESS;
    return use->role == USE_AS_NUMBER ||
           ((use->role == USE_COMPARED || use->role == USE_ORDERED) && kind_is_plain_number(use->other));
}

// The InputUseBits for a value that is loaded from or stored to, here or by a callee. Else 0.
static unsigned use_as_address(const KindUse *use) {
    return use->role == USE_LOAD         ? INPUT_LOADED
           : use->role == USE_STORE      ? INPUT_STORED_TO
           : use->role == USE_AS_ADDRESS ? use->input.bits & INPUT_AS_ADDRESS
                                         : 0;
}

static void note_input(InputUse *input, const KindUse *use, bool is_named_as_number) {
    ValueKind value = use->value;
    bool is_itself = kind_is_unchanged(value);
    // As in `256 >=`, a word may ask whether it has been given an address or a small number.
    bool may_tell_them_apart =
        use->role == USE_ORDERED && use->other.has_offset && use->other.offset >= LEAST_PLAUSIBLE_ADDRESS;
    if (is_use_as_number(use) && !value.field && !may_tell_them_apart) input->bits |= INPUT_AS_NUMBER;
    if (is_named_as_number ? use->role != USE_RETURNED
                           : use->role == USE_AS_LIKELY_NUMBER && !value.is_scaled)
        input->bits |= INPUT_AS_LIKELY_NUMBER;
    if (use->role == USE_CALLED) input->bits |= INPUT_CALLED;
    if (use->role == USE_STORED && is_itself && !input->stored_in) input->stored_in = kind_cell(use->other);
    if (!use_as_address(use) || value.has_other_terms) return;
    input->bits |= is_itself ? use_as_address(use) : INPUT_INDEXED;
    int64_t bytes = use->role == USE_AS_ADDRESS ? use->input.sure_bytes : CELL_SIZE,
            end = value.offset + bytes;
    if (use->always_runs && value.has_offset && bytes && end > input->sure_bytes && end <= UINT16_MAX)
        input->sure_bytes = (uint16_t)end;
}

static void note_inputs(BodyReading *reading) {
    VEC_EACH (use, &reading->uses->list) {
        if (use->value.source != SOURCE_INPUTS) continue;
        for (uint32_t depth = 0; use->value.root >> depth; depth++)
            if (use->value.root >> depth & 1)
                note_input(&reading->inputs[depth], use, reading->names.numbers >> depth & 1);
    }
}

static void add_facts(CellNotes *notes, CellId cell, Facts facts, uint32_t call_token) {
    if (cell && facts) vec_push(notes, (CellNote){cell, facts, call_token});
}

static Facts facts_of_storing(ValueKind value, CellId cell) {
    if (value.source == SOURCE_MEMORY && value.root == cell && !value.has_other_terms)
        return FACT(HOLDS_COUNT);
    switch ((KindTag)value.tag) {
    case KIND_ZERO: return 0;
    case KIND_FLAG: return FACT(HOLDS_FLAG);
    case KIND_INVERTED_FLAG: return FACT(HOLDS_COUNT);
    case KIND_NUMBER:
        if (value.has_offset && value.offset == 1) return FACT(HOLDS_FLAG);
        return value.has_offset && value.offset == -1 ? FACT(HOLDS_COUNT) : FACT(HOLDS_NUMBER);
    case KIND_ADDRESS: return FACT(HOLDS_ADDRESS);
    case KIND_STRING: return FACT(HOLDS_STRING);
    case KIND_CODE: return FACT(HOLDS_CODE);
    case KIND_UNKNOWN: break;
    }
    return FACT(HOLDS_UNKNOWN);
}

// For a use of the address of a cell, or of an address near one.
static void note_cell(CellNotes *notes, const KindUse *use) {
    ValueKind value = use->value;
    CellId cell = kind_cell(value), base = kind_has_named_base(value) ? value.root : 0;
    unsigned bits = use_as_address(use);
    Facts facts = (bits & INPUT_LOADED ? FACT(LOADED) : 0) | (bits & INPUT_STORED_TO ? FACT(STORED_TO) : 0) |
                  (bits & INPUT_INDEXED ? FACT(INDEXED) : 0);
    if (use->role == USE_STORE)
        facts |= facts_of_storing(use->other, cell);
    else if (use->role == USE_AS_ADDRESS || use->role == USE_STORED || use->role == USE_UNSEEN)
        facts |= FACT(HOLDS_UNKNOWN);
    add_facts(notes, cell, facts, NO_INDEX);
    Facts nearby = (bits ? FACT(INDEXED) : 0) | (facts ? FACT(HOLDS_UNKNOWN) : 0);
    if (base != cell) add_facts(notes, base, nearby, NO_INDEX);
    if (value.field != cell) add_facts(notes, value.field, nearby, NO_INDEX);
}

// For a use of what a cell holds.
static void note_content(CellNotes *notes, const KindUse *use, uint32_t token) {
    ValueKind value = use->value;
    if ((is_use_as_number(use) || use->role == USE_AS_LIKELY_NUMBER) && !value.field)
        add_facts(notes, value.root, FACT(CONTENT_AS_NUMBER), NO_INDEX);
    if (use_as_address(use) && !value.has_other_terms)
        add_facts(notes, value.root, FACT(CONTENT_AS_ADDRESS), NO_INDEX);
    if (!kind_is_unchanged(value)) return;
    int32_t need = use->callback.net_change;
    if (use->role == USE_CALLED && use->callback.is_known && need >= LEAST_NEEDED_CHANGE &&
        need <= MOST_NEEDED_CHANGE)
        add_facts(notes, value.root, FACT(CALLED_FOR) << (need - LEAST_NEEDED_CHANGE), token);
    else if (use->role == USE_CALLED || use->role == USE_UNSEEN || use->role == USE_STORED)
        add_facts(notes, value.root, FACT(CALLED_FREELY), NO_INDEX);
}

static int compare_cell_notes(const void *a, const void *b) {
    const CellNote *left = a, *right = b;
    if (left->cell != right->cell) return left->cell < right->cell ? -1 : 1;
    return (left->call_token > right->call_token) - (left->call_token < right->call_token);
}

// Leaves one note for each cell.
static void merge_cell_notes(CellNotes *notes) {
    vec_sort(notes, compare_cell_notes);
    uint32_t count = 0;
    VEC_EACH (note, notes) {
        if (count && notes->items[count - 1].cell == note->cell)
            notes->items[count - 1].facts |= note->facts;
        else
            notes->items[count++] = *note;
    }
    notes->count = count;
}

static CellNotes note_cells(BodyReading *reading) {
    CellNotes notes = {0};
    VEC_EACH (use, &reading->uses->list) {
        if (!kind_is_numeric(use->value) || use_as_address(use)) note_cell(&notes, use);
        if (use->value.source == SOURCE_MEMORY) note_content(&notes, use, use->token - reading->start);
        if (!use_as_address(use) || !use->value.token) continue;
        add_facts(&notes, producer_of(reading->file, use->value), FACT(RESULT_AS_ADDRESS), NO_INDEX);
        if (!kind_is_numeric(use->value))
            vec_push(&reading->tokens_of_addresses, kind_last_token(use->value));
    }
    merge_cell_notes(&notes);
    return notes;
}

static bool are_alike(const void *a, const void *b, size_t size) {
    return !size || memcmp(a, b, size) == 0;
}

bool notes_differ_for_callers(const KindNotes *a, const KindNotes *b) {
    uint32_t count = a ? a->input_count : 0;
    return count != (b ? b->input_count : 0) ||
           (count && !are_alike(a->inputs, b->inputs, count * sizeof *a->inputs));
}

static bool say_the_same(const KindNotes *a, const KindNotes *b) {
    return !notes_differ_for_callers(a, b) && a->cell_count == b->cell_count &&
           a->suspicion_count == b->suspicion_count && are_alike(&a->result, &b->result, sizeof a->result) &&
           are_alike(a->cells, b->cells, a->cell_count * sizeof *a->cells) &&
           are_alike(a->suspicions, b->suspicions, a->suspicion_count * sizeof *a->suspicions);
}

static const KindNotes *keep(Arena *arena, KindNotes notes, const KindNotes *old) {
    if (!notes.input_count && !notes.cell_count && !notes.suspicion_count && kind_is_unknown(notes.result))
        return NULL;
    if (old && say_the_same(&notes, old)) return old;
    notes.inputs = arena_copy(arena, notes.inputs, notes.input_count * sizeof *notes.inputs);
    notes.cells = arena_copy(arena, notes.cells, notes.cell_count * sizeof *notes.cells);
    notes.suspicions = arena_copy(arena, notes.suspicions, notes.suspicion_count * sizeof *notes.suspicions);
    return arena_copy(arena, &notes, sizeof notes);
}

// Kept only if it is an address that the word may have meant to load from.
static ValueKind top_result(const BodyReading *reading) {
    VEC_EACH (use, &reading->uses->list) {
        bool is_address = kind_has_named_base(use->value) || use->value.field;
        if (use->role == USE_RETURNED && is_address && !reading->names.result_is_address)
            return kind_within(use->value, reading->start);
    }
    return (ValueKind){0};
}

const KindNotes *notes_from_uses(Analysis *file, const Word *word, const KindUses *uses,
                                 const KindNotes *old) {
    if (!uses->list.count) return NULL;
    BodyReading reading = {.file = file, .uses = uses};
    if (word) reading.start = word->definition->body.start, reading.names = named_kinds_of(word);
    note_inputs(&reading);
    // In a body that miscounts, a value may well have been taken for another.
    for (uint32_t i = 0; word && word->contradicts_comment && i < KNOWN_INPUTS; i++)
        reading.inputs[i].bits &= (uint16_t)~INPUT_AS_NUMBER, reading.inputs[i].sure_bytes = 0;
    CellNotes cells = note_cells(&reading);
    Suspicions suspicions =
        word && word->definition->has_errors ? (Suspicions){0} : find_suspicions(&reading);
    KindNotes notes = {reading.inputs, cells.items,      suspicions.items,    KNOWN_INPUTS,
                       cells.count,    suspicions.count, top_result(&reading)};
    while (notes.input_count && !reading.inputs[notes.input_count - 1].bits &&
           !reading.inputs[notes.input_count - 1].stored_in)
        notes.input_count--;
    const KindNotes *kept = keep(&file->arena, notes, old);
    vec_free(&cells);
    vec_free(&suspicions);
    vec_free(&reading.tokens_of_addresses);
    return kept;
}
