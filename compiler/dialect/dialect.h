// dialect.h: the two kinds of LUX. 300K compiles to NUX, and upstream's larger "current" one to NUXR.
#pragma once

#include "base/text.h"

typedef enum {
    DIALECT_AUTO, // a request to recognise the dialect from the text; never the dialect of a parsed file
    DIALECT_300K,
    DIALECT_CURRENT,
} Dialect;

// "auto", "300k" or "current", as in lux.json.
const char *dialect_name(Dialect dialect);
// Ignores case. Returns false for any other name.
bool dialect_from_name(Text name, Dialect *dialect);
