// pairing.h: which uneven places could undo each other.
//
// One branch can make up for another only if it knows which way that went: from a value on the stack, or by
// testing the same local or cell. A place that has no such partner is a fault wherever the depth must be
// fixed, whatever else is uneven there.
#pragma once

#include "compiler/checker/unevenness.h"
#include "compiler/names/analysis.h"

// Fills in the names that a new place tests and sets, and the quotation that holds it.
void pairing_describe(const Analysis *file, UnevenPlace *place);
// Whether it lies inside a branch that tests the same, or is such a branch. The two may then be even after
// all.
bool pairing_is_nested_in_same_test(const Unevenness *unevenness, uint32_t index);
bool pairing_is_lone(const Unevenness *unevenness, uint32_t index);
