#include "compiler/checker/kinds/judge.h"

#include "compiler/checker/kinds/facts.h"
#include "compiler/checker/kinds/messages.h"

static const Facts ACCESSED = FACT(LOADED) | FACT(STORED_TO);

// What the suspected value is the address of.
static AddressOf classify(const Analysis *file, const Suspicion *suspicion) {
    ValueKind value = suspicion->value;
    const Word *root = kind_has_named_base(value) ? cell_word(file, value.root) : NULL;
    Facts facts = root ? facts_of(file, value.root) : 0;
    bool is_reserved = root && root->definition->kind == DEFINITION_RESERVE;
    bool is_cell = is_reserved ? root->definition->number <= CELL_SIZE : (facts & ACCESSED) == ACCESSED;
    if (is_cell && !(facts & FACT(INDEXED))) return ADDRESS_OF_LONE_CELL;

    bool has_base =
        root ? is_reserved || facts & (ACCESSED | FACT(INDEXED))
             : suspicion->has_address_as_base || facts_of(file, value.root) & FACT(CONTENT_AS_ADDRESS);
    Facts field = facts_of(file, value.field);
    if (has_base && field & ACCESSED && !(field & FACT(INDEXED))) return ADDRESS_OF_LONE_FIELD;
    if (value.may_be_distance) return ADDRESS_OF_NOTHING;
    if (has_base && field & ACCESSED) return ADDRESS_OF_PART;
    if (value.tag != KIND_ADDRESS)
        return is_cell && kind_is_unchanged(value) ? ADDRESS_OF_BLOCK : ADDRESS_OF_NOTHING;
    return root && !kind_is_unchanged(value) ? ADDRESS_OF_PART : ADDRESS_OF_BLOCK;
}

// A record's inline buffer looks like a field too, if its first cell is used. But that holds no number.
static bool may_start_a_buffer(const Analysis *file, const Suspicion *suspicion, AddressOf address) {
    CellId cell = address == ADDRESS_OF_LONE_CELL ? suspicion->value.root : suspicion->value.field;
    Facts facts = facts_of(file, cell);
    if (facts_of(file, suspicion->other) & FACT(CONTENT_AS_ADDRESS)) return true;
    if (cell_word(file, cell)->definition->kind == DEFINITION_RESERVE) return !(facts & ACCESSED);
    return address == ADDRESS_OF_LONE_FIELD && !suspicion->value.is_past_field ? true
                                                                               : !(facts & FACT(LOADED));
}

static bool is_address_misused(const Analysis *file, const Suspicion *suspicion, AddressOf address) {
    Facts other = facts_of(file, suspicion->other);
    bool other_may_hold_addresses =
        other & FACT(CONTENT_AS_ADDRESS) || (suspicion->role != USE_STORED && other & FACT(HOLDS_ADDRESS));
    Facts own =
        facts_of(file, address == ADDRESS_OF_LONE_CELL ? suspicion->value.root : suspicion->value.field);
    if (suspicion->other_must_hold_numbers && (other_may_hold_addresses || !facts_show_numbers(other)))
        return false;
    if (suspicion->one_must_hold_numbers &&
        (other_may_hold_addresses || !(facts_show_numbers(other) || facts_show_numbers(own))))
        return false;
    // A cell that nothing loads by name may well be there only to be pointed at.
    if (suspicion->other_must_hold_numbers && !(own & FACT(LOADED)) && other & FACT(HOLDS_ADDRESS))
        return false;
    bool is_lone = address == ADDRESS_OF_LONE_CELL || address == ADDRESS_OF_LONE_FIELD;
    switch ((Evidence)suspicion->evidence) {
    case AGAINST_ANY_CELL: return address > ADDRESS_OF_BLOCK; // a block's own address may serve as a key
    case AGAINST_CELL_THAT_IS_NOT_NULL:
        // A test for null is a fair precaution with an address that some other word has given.
        if (facts_of(file, suspicion->producer) & FACT(RESULT_AS_ADDRESS)) return false;
        return is_lone || (address == ADDRESS_OF_PART && !suspicion->producer);
    case AGAINST_LONE_CELL: return is_lone;
    case AGAINST_LEAVING_A_LONE_CELL: return is_lone && !may_start_a_buffer(file, suspicion, address);
    }
    return false;
}

// If no caller takes a word's result for an address, then it is the word that lacks the LOADI.
static const Word *find_careless_producer(const Analysis *file, const Suspicion *suspicion) {
    const Word *producer = cell_word(file, suspicion->producer);
    bool is_careless = producer && producer->kind_notes && !kind_is_unknown(producer->kind_notes->result) &&
                       !(facts_of(file, suspicion->producer) & FACT(RESULT_AS_ADDRESS));
    return is_careless ? producer : NULL;
}

static bool judge_address(const SuspicionPlace *place) {
    AddressOf address = classify(place->file, place->suspicion);
    if (!is_address_misused(place->file, place->suspicion, address)) return false;
    const Word *producer = find_careless_producer(place->file, place->suspicion);
    if (producer && address >= ADDRESS_OF_LONE_FIELD)
        report_result_as_value(producer, address);
    else
        report_address_as_value(place, address);
    return true;
}

// Only a RESERVE is sure to start at zero, and to be reached by its name alone.
static bool holds_only(const Analysis *file, CellId cell, Facts allowed) {
    static const Facts HELD = FACT(HOLDS_FLAG) | FACT(HOLDS_NUMBER) | FACT(HOLDS_ADDRESS) |
                              FACT(HOLDS_STRING) | FACT(HOLDS_CODE) | FACT(HOLDS_UNKNOWN) | FACT(HOLDS_COUNT);
    const Word *word = cell_word(file, cell);
    Facts held = facts_of(file, cell) & HELD;
    return word && word->definition->kind == DEFINITION_RESERVE && held && !(held & ~allowed);
}

static bool judge_callback(Findings *findings, const SuspicionPlace *place) {
    const Suspicion *suspicion = place->suspicion;
    Facts facts = facts_of(place->file, suspicion->other), needs = facts >> FACT_CALLED_FOR;
    int64_t bit = (int64_t)suspicion->number - LEAST_NEEDED_CHANGE;
    bool fits =
        !suspicion->callback_varies && bit >= 0 && bit < FACT_COUNT - FACT_CALLED_FOR && needs >> bit & 1;
    if (!needs || fits || facts & FACT(CALLED_FREELY)) return false;
    int32_t need = LEAST_NEEDED_CHANGE;
    for (; !(needs & 1); needs >>= 1) need++;
    report_callback(findings, place, need);
    return true;
}

static bool judge(Findings *findings, const SuspicionPlace *place) {
    const Suspicion *suspicion = place->suspicion;
    CellId root = suspicion->value.root;
    switch ((SuspicionKind)suspicion->kind) {
    case SUSPECT_ADDRESS_AS_VALUE: return judge_address(place);
    case SUSPECT_CALLBACK: return judge_callback(findings, place);
    case SUSPECT_BAD_OFFSET: report_bad_offset(place); return true;
    case SUSPECT_NUMBER_AS_ADDRESS:
        if ((facts_of(place->file, root) & ACCESSED) == ACCESSED && suspicion->value.offset % CELL_SIZE == 0)
            return false;
        report_number_as_address(place);
        return true;
    case SUSPECT_CONTENT_AS_ADDRESS:
        // An address in low memory is a number too, but is not also counted with.
        if (!holds_only(place->file, root, FACT(HOLDS_FLAG) | FACT(HOLDS_NUMBER) | FACT(HOLDS_COUNT)) ||
            !(facts_of(place->file, root) & FACT(CONTENT_AS_NUMBER) ||
              holds_only(place->file, root, FACT(HOLDS_FLAG))))
            return false;
        report_number_as_address(place);
        return true;
    case SUSPECT_INVERTED_CONTENT:
        if (!holds_only(place->file, root, FACT(HOLDS_FLAG))) return false;
        report_inverted_flag(&place->file->diagnostics, place->file, place->start + suspicion->value.token,
                             place->start + suspicion->token);
        return true;
    }
    return false;
}

bool judge_suspicions(Findings *findings, Analysis *file, const Word *word) {
    const KindNotes *notes = word ? word->kind_notes : file->top_level_notes;
    bool has_reported = false;
    for (uint32_t i = 0; notes && i < notes->suspicion_count; i++)
        has_reported |= judge(findings, &(SuspicionPlace){file, word, word ? word->definition->body.start : 0,
                                                          &notes->suspicions[i]});
    return has_reported;
}
