// flow.h: what the checker calls at each step, to give results their kinds and to note how values are used.
#pragma once

#include "compiler/checker/checker.h"

// Notes a use of `value` at the cursor, if that is in the body under check. Returns what uses_add does.
int32_t flow_use(const Checker *checker, UseRole role, Value value);
// For an arithmetic, bit or comparing built-in. One that takes a single value has it as both operands.
ValueKind flow_compute(const Checker *checker, const Builtin *builtin, Value a, Value b);
ValueKind flow_load(const Checker *checker, ValueKind address);
void flow_store(const Checker *checker, Value value, ValueKind address);
// For the ends of two arms that leave equally many values.
void flow_arms(const Checker *checker, const StackState *a, const StackState *b);

// Both are for a call of `word` whose arguments are still on the stack.
void flow_arguments(const Checker *checker, const StackState *state, const Word *word);
// `result` is from the word's effect. The word is NULL for an effect that belongs to none.
ValueKind flow_result(const Checker *checker, const StackState *state, const Word *word, Value result);

// What a RESERVE or a word that FIELDS made leaves, as its effect has it.
ValueKind flow_data_word(const Word *word);
