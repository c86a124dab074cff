// kept_reports.h: the warnings and findings of a word's last check.
//
// A file's diagnostics are made afresh in each update. Real programs have a dozen long words with a warning
// in them, and to check those again would cost several times as much as the key that was typed.
// Invariant: places count from the start of the definition, so they stay good when it moves.
#pragma once

#include "compiler/checker/findings.h"

// Where the lists stood before a check.
typedef struct {
    uint32_t diagnostics, findings, others;
} ReportsMark;

ReportsMark reports_mark(const Findings *findings, const Analysis *file);
bool reports_were_added(const Findings *findings, const Analysis *file, ReportsMark mark);
// Sets the word's `kept_reports` to what has been added since. Returns false if that rests on more than the
// word and its callees, or points outside it, and so cannot be kept.
bool reports_keep(const Findings *findings, Word *word, ReportsMark mark);
void reports_repeat(Findings *findings, const Word *word);
