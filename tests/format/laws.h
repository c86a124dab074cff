// laws.h: what the formatter promises of any text.
#pragma once

#include "compiler/format/format.h"

// NULL if every promise holds for `text`, which must be UTF-8; else the one that is broken.
const char *format_broken_law(Text text, Dialect dialect, FormatOptions options);
