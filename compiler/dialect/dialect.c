#include "compiler/dialect/dialect.h"

static const char *const NAMES[] = {"auto", "300k", "current"};

const char *dialect_name(Dialect dialect) {
    return NAMES[dialect];
}

bool dialect_from_name(Text name, Dialect *dialect) {
    for (Dialect each = DIALECT_AUTO; each <= DIALECT_CURRENT; each++) {
        if (!text_is_fold(name, NAMES[each])) continue;
        *dialect = each;
        return true;
    }
    return false;
}
