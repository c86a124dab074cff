#include "server/ide/fuzzy.h"

enum { WHOLE_BONUS = 2000, PREFIX_BONUS = 1000, RUN_BONUS = 6, PART_BONUS = 4, LONGEST_QUERY = 256 };

static bool starts_part(Text name, size_t at) {
    return at == 0 || strchr(":-_./", name.data[at - 1]);
}

// Takes each letter at its first chance from `from` on.
static int score_from(Text query, Text name, size_t from) {
    int score = 0;
    size_t matched = 0, after_last = SIZE_MAX;
    for (size_t at = from; at < name.length && matched < query.length; at++) {
        if (ascii_lower(name.data[at]) != ascii_lower(query.data[matched])) continue;
        score += 1 + (at == after_last ? RUN_BONUS : 0) + (starts_part(name, at) ? PART_BONUS : 0);
        after_last = at + 1;
        matched++;
    }
    return matched == query.length ? score : FUZZY_NO_MATCH;
}

int fuzzy_score(Text query, Text name) {
    if (query.length == 0) return 0;
    if (query.length > name.length || query.length > LONGEST_QUERY) return FUZZY_NO_MATCH;
    int best = score_from(query, name, 0);
    if (best == FUZZY_NO_MATCH) return best;
    if (text_equal_fold(query, (Text){name.data, query.length}))
        return best + (query.length == name.length ? WHOLE_BONUS : PREFIX_BONUS);
    // The first chance may spoil a run: `num` in `nine-numbers`.
    for (size_t at = 1; at < name.length && at < LONGEST_QUERY; at++) {
        int score = starts_part(name, at) ? score_from(query, name, at) : FUZZY_NO_MATCH;
        if (score > best) best = score;
    }
    return best;
}
