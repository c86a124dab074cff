// queue.h: the words that the next update of a file has to look at.
//
// The word is the unit of work. A new analysis has all its words in its queue. After that, a word gets there
// because its text has changed, because a name in it may mean something else, because a word that it calls
// may have changed, or because it had something to report, since a file's reports are always made afresh.
// Flags in the Word say how much of the work it needs; one that is unsettled needs all of it. Top-level code
// has no word, and is looked at in every update.
// Invariant: a word is in the queue, once, just when its `progress` is not WORD_UP_TO_DATE.
#pragma once

#include "compiler/names/analysis.h"

// To be checked only if a word that it calls turns out to have changed.
void queue_word(Word *word);
// To be resolved and checked, with its callers queued too.
void queue_for_all_work(Word *word);
void queue_all_words(Analysis *file);

// The steps of an update, in order. `files` are those that are updated together.
// Queues the words that an edit to another file, or the moving of words, may affect.
void queue_for_update(const AnalysisBatch *files);
// Once names are resolved, queues all that call a word which `may_change`, directly or not.
void queue_callers(const AnalysisBatch *files);
// Leaves only the words that are unsettled or have something to report.
void queue_clear(Analysis *file);

// In source order. The caller frees the list.
WordQueue queued_words(const Analysis *file);
