// silence.h: comments such as ( lux-allow uneven-loop ), each of which silences one code in one definition.
#pragma once

#include "compiler/names/analysis.h"

// Takes back the warnings and hints that such a comment covers.
void silence_allowed_warnings(Analysis *analysis);
// Reports the comment at `token` if it tries to allow something that it cannot.
void check_allow_comment(Analysis *analysis, uint32_t token);
