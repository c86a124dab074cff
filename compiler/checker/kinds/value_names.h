// value_names.h: what the names in a stack comment say about their values. A word that only stores `width`
// for the host shows in no other way that it wants a number.
#pragma once

#include "compiler/names/analysis.h"

typedef struct {
    uint32_t numbers, addresses;              // a bit for each input, from the top
    bool result_is_number, result_is_address; // the top one
} NamedKinds;

NamedKinds named_kinds_of(const Word *word);
