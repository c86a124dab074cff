// changes.h: carries an edit into an analysis, and works out which words it may affect.
//
// The word is the unit of work. Each file has a queue of the words that its next update has to look at, with
// flags in each word for how closely. A new analysis has all its words in the queue. After that, a word gets
// there because its text has changed, because a name in it may mean something else, because a word that it
// calls may have changed, or because it is unsettled: it had something to report, and reports are always made
// afresh. Top-level code has no word, and is looked at in every update.
#pragma once

#include "compiler/names/analysis.h"
#include "compiler/syntax/edit.h"

// `path` and `syntax` must outlive it. The caller fills in `links`, `root` and `is_library`, and then has
// dictionary_build give it its words.
Analysis *analysis_new(const char *path, const Syntax *syntax);
void analysis_free(Analysis *analysis);

// Call this right after syntax_edit. Returns false if a new analysis has to be made instead; this one, and
// all that are linked to it, can then only be freed.
bool analysis_take_change(Analysis *analysis, const SyntaxChange *change);
// Whether what edits have left behind outweighs the analysis itself, so that a new one should be made.
bool analysis_holds_too_much_garbage(const Analysis *analysis);

// The steps of an update that fill the queues. `files` are those that are updated together.
void queue_word(Word *word);
void queue_all_words(Analysis *file);
// The words that an edit to another file, or the moving of words, may affect.
void queue_for_update(const AnalysisBatch *files);
// Once names are resolved: all that call a word which `may_change`, directly or not.
void queue_callers(const AnalysisBatch *files);
// The words of the file's queue, in source order. The caller frees the list.
WordQueue queued_words(const Analysis *file);
// Ends the update.
void queue_clear(Analysis *file);
