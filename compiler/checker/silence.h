// silence.h: comments such as ( lux-allow uneven-loop ), each of which silences one code in one definition.
#pragma once

#include "compiler/names/analysis.h"

// Takes back the warnings and hints that such a comment covers. One that names no code is reported, if it
// stands where there is something to silence.
void silence_allowed_warnings(Analysis *analysis);
