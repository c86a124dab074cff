// infer.h: gives words their effects, callees first, and checks their bodies and the top-level code.
#pragma once

#include "compiler/checker/observer.h"

// For the queued words of files whose names have been resolved; see names/queue.h. Each word that is
// checked ends up with `needs_check` set. Updates and cycles of words are numbered from `counter`, which only
// grows.
void infer_effects(const AnalysisBatch *files, const EffectWriter *writer, uint32_t *counter);
