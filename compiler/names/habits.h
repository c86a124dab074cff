// habits.h: help for names that LUX lacks, but that people reach for. Each returns whether it gave any.
#pragma once

#include "compiler/names/analysis.h"

bool suggest_from_habit(Analysis *analysis, Diagnostic *error, Text name);
bool suggest_from_library(Analysis *analysis, Diagnostic *error, Text name);
// The bundled module whose name is one slip away, or NULL.
const char *library_module_near(Text name);
