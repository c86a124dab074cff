// judge.h: holds the suspicions of a body against the program's facts, and reports those that are borne out.
#pragma once

#include "compiler/checker/findings.h"

// For the body of `word`, or for the top-level code if that is NULL. Returns whether it reported anything.
bool judge_suspicions(Findings *findings, Analysis *file, const Word *word);
