// facts.h: what a whole program does with each cell, and which suspicions that bears out.
//
// Each fact is a count of the bodies whose notes show it, so an edit takes out the old notes of one body and
// puts in the new. Only when a count comes to or leaves zero are other words looked at, and then only those
// that have a suspicion about that cell.
#pragma once

#include "compiler/checker/kinds/notes.h"

// The cells whose facts have come or gone in one update.
typedef VEC(struct CellFacts *) ChangedCells;

// For `word`, or for the file's top-level code if that is NULL.
void facts_replace_notes(ChangedCells *changed, Analysis *file, Word *word, const KindNotes *notes);
void facts_forget_deleted_words(ChangedCells *changed, const Analysis *file);
// Once all notes are in, queues the words whose suspicions may have another answer now, and frees the list.
void facts_queue_watchers(ChangedCells *changed, const Analysis *file);

Facts facts_of(const Analysis *file, CellId cell);
// Whether all that the program shows of a cell's content suits a number, and no address.
bool facts_show_numbers(Facts facts);
// What a load from such a cell gives, as far as that is known.
KindTag facts_content(Facts facts);
// The first word that calls the cell's callback for a known change, and where in its body. NULL if only
// top-level code does.
const Word *facts_find_caller(const Analysis *file, CellId cell, uint32_t *token);
