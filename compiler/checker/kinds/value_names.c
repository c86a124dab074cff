#include "compiler/checker/kinds/value_names.h"

#include "compiler/checker/kinds/kind.h"

static bool is_one_of(Text name, const char *const *names) {
    for (; name.length && *names; names++)
        if (ascii_lower(name.data[0]) == **names && text_is_fold(name, *names)) return true;
    return false;
}

// What follows the last hyphen or underscore, as in `max-len`.
static Text last_part(Text name) {
    size_t start = name.length;
    while (start && name.data[start - 1] != '-' && name.data[start - 1] != '_') start--;
    return (Text){name.data + start, name.length - start};
}

// `n` and `x` are left out, since they stand for any value in many comments.
static bool names_a_number(Text name) {
    static const char *const NAMES[] = {"w",    "h",     "width",  "height", "len",  "length", "count",
                                        "size", "color", "colour", "scale",  "idx",  "index",  "fd",
                                        "char", "ch",    "byte",   "flag",   "bool", NULL};
    return is_one_of(last_part(name), NAMES);
}

static bool names_an_address(Text name) {
    static const char *const NAMES[] = {"addr", "address", "ptr", "buf", "cell", NULL};
    return is_one_of(last_part(name), NAMES);
}

// Such as `x y` or `mx my`.
static bool are_coordinates(Text a, Text b) {
    return a.length == b.length && a.length <= 2 && text_ends_with(a, "x") && text_ends_with(b, "y");
}

NamedKinds named_kinds_of(const Word *word) {
    NamedKinds kinds = {0};
    TextList names = {0};
    syntax_declared_values(word->file->syntax, word->definition, &names);
    uint32_t takes = names.count ? word->definition->declared.takes : 0;
    for (uint32_t depth = 0; depth < takes && depth < KNOWN_INPUTS; depth++) {
        Text name = names.items[takes - 1 - depth];
        if (names_a_number(name)) kinds.numbers |= 1u << depth;
        if (names_an_address(name)) kinds.addresses |= 1u << depth;
        // As the only inputs, they may be any two values.
        if (depth && takes > 2 && are_coordinates(name, names.items[takes - depth]))
            kinds.numbers |= 3u << (depth - 1);
    }
    static const char *const RESULTS[] = {"n", "f", "i", "id", "v", "val", "value", NULL};
    Text result = names.count > takes ? vec_last(&names) : (Text){"", 0};
    kinds.result_is_address = names_an_address(result);
    kinds.result_is_number = names_a_number(result) || is_one_of(result, RESULTS) ||
                             text_ends_with(result, "?") ||
                             (!kinds.result_is_address && text_ends_with(word->name, "@"));
    vec_free(&names);
    return kinds;
}
