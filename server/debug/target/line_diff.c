#include "server/debug/target/line_diff.h"

#include "base/name_table.h"

enum {
    // Lines added and removed, of those that both versions have. Finding so many takes 16 MB.
    MOST_EDITS = 2000,
    LIKENESS_WINDOW = 100, // the lines among which an edited one is looked for
};

typedef struct {
    DiffSide before, after;
} Diff;

static void pair(Diff diff, uint32_t before, uint32_t after) {
    diff.before.partners[before] = after;
    diff.after.partners[after] = before;
}

// ---- Equal lines

// A line that the other version has too, with a number for its text.
typedef struct {
    uint32_t line, text;
} SharedLine;

typedef VEC(SharedLine) SharedLines;

static SharedLines shared_lines_of(DiffSide side, const NameTable *texts, const bool *is_shared) {
    SharedLines shared = {0};
    for (uint32_t i = 0; i < side.count; i++) {
        uint32_t text = name_table_find(texts, side.lines[i]);
        if (text != NAME_ABSENT && is_shared[text]) vec_push(&shared, (SharedLine){i, text});
    }
    return shared;
}

// Myers's search for the fewest edits. With `edits` of them, and `lead` more lines taken from the first list
// than from the second, it gets as far in the first as this element says.
static int32_t *reach_at(int32_t *reach, int32_t edits, int32_t lead) {
    return reach + (size_t)edits * edits + edits + lead;
}

static bool ends_in_addition(int32_t *reach, int32_t edits, int32_t lead) {
    return lead == -edits ||
           (lead != edits && *reach_at(reach, edits - 1, lead - 1) < *reach_at(reach, edits - 1, lead + 1));
}

// Where in the first list the equal lines after the last edit begin.
static int32_t after_last_edit(int32_t *reach, int32_t edits, int32_t lead) {
    if (edits == 0) return 0;
    return ends_in_addition(reach, edits, lead) ? *reach_at(reach, edits - 1, lead + 1)
                                                : *reach_at(reach, edits - 1, lead - 1) + 1;
}

static void pair_along_path(Diff diff, const SharedLines *a, const SharedLines *b, int32_t *reach,
                            int32_t edits) {
    for (int32_t lead = (int32_t)a->count - (int32_t)b->count; edits >= 0; edits--) {
        for (int32_t i = after_last_edit(reach, edits, lead); i < *reach_at(reach, edits, lead); i++)
            pair(diff, a->items[i].line, b->items[i - lead].line);
        if (edits > 0) lead += ends_in_addition(reach, edits, lead) ? 1 : -1;
    }
}

// Pairs nothing if the versions are too far apart.
static void pair_shared_lines(Diff diff, const SharedLines *a, const SharedLines *b) {
    if (a->count == 0 || b->count == 0) return;
    int32_t a_count = (int32_t)a->count, b_count = (int32_t)b->count;
    VEC(int32_t) reach = {0};
    bool has_arrived = false;
    for (int32_t edits = 0; edits <= MOST_EDITS && !has_arrived; edits++) {
        vec_reserve(&reach, (uint32_t)((edits + 1) * (edits + 1)));
        for (int32_t lead = -edits; lead <= edits && !has_arrived; lead += 2) {
            int32_t i = after_last_edit(reach.items, edits, lead);
            while (i < a_count && i - lead < b_count && a->items[i].text == b->items[i - lead].text) i++;
            *reach_at(reach.items, edits, lead) = i;
            has_arrived = i == a_count && i - lead == b_count;
        }
        if (has_arrived) pair_along_path(diff, a, b, reach.items, edits);
    }
    vec_free(&reach);
}

// Blank lines are left for later, as they would pair by chance and keep the lines around them apart.
static void pair_equal_lines(Diff diff) {
    NameTable texts = {.exact_case = true};
    for (uint32_t i = 0; i < diff.before.count; i++)
        if (diff.before.lines[i].length > 0) name_table_add(&texts, diff.before.lines[i]);
    bool *is_shared = mem_zeroed(texts.entries.count + 1, sizeof *is_shared);
    for (uint32_t i = 0; i < diff.after.count; i++) {
        uint32_t text = name_table_find(&texts, diff.after.lines[i]);
        if (text != NAME_ABSENT) is_shared[text] = true;
    }
    SharedLines a = shared_lines_of(diff.before, &texts, is_shared),
                b = shared_lines_of(diff.after, &texts, is_shared);
    pair_shared_lines(diff, &a, &b);
    vec_free(&a);
    vec_free(&b);
    free(is_shared);
    name_table_free(&texts);
}

// ---- Edited lines

SharedEnds line_shared_ends(Text a, Text b) {
    size_t shorter = a.length < b.length ? a.length : b.length;
    SharedEnds shared = {0};
    while (shared.start < shorter && a.data[shared.start] == b.data[shared.start]) shared.start++;
    while (shared.start + shared.end < shorter &&
           a.data[a.length - 1 - shared.end] == b.data[b.length - 1 - shared.end])
        shared.end++;
    return shared;
}

// 0 if they have too little in common. The start counts double: a line with a comment added is more like it
// than a comment that ends in the same words.
static size_t likeness(Text a, Text b) {
    SharedEnds shared = line_shared_ends(a, b);
    size_t shorter = a.length < b.length ? a.length : b.length;
    return 2 * (shared.start + shared.end) > shorter ? 2 * shared.start + shared.end : 0;
}

// The line in `among` that is most like `text`, or LINE_UNPAIRED.
static uint32_t most_like(Text text, DiffSide side, Span among) {
    uint32_t best = LINE_UNPAIRED;
    size_t most = 0;
    for (uint32_t i = among.start; i < among.end && i - among.start < LIKENESS_WINDOW; i++) {
        size_t score = likeness(text, side.lines[i]);
        if (score > most) best = i, most = score;
    }
    return best;
}

// Two lines pair if each is the other's best.
static void pair_like_lines(Diff diff, Span before, Span after) {
    for (; before.start < before.end; before.start++) {
        uint32_t best = most_like(diff.before.lines[before.start], diff.after, after);
        if (best == LINE_UNPAIRED || most_like(diff.after.lines[best], diff.before, before) != before.start)
            continue;
        pair(diff, before.start, best);
        after.start = best + 1;
    }
}

// As many lines as there were have been rewritten where they stand.
static void pair_in_place(Diff diff, Span before, Span after) {
    if (before.end - before.start != after.end - after.start) return;
    while (before.start < before.end) pair(diff, before.start++, after.start++);
}

// Calls `fill` for each stretch between two pairs.
static void fill_gaps(Diff diff, void (*fill)(Diff diff, Span before, Span after)) {
    Span before = {0}, after = {0};
    for (; before.end <= diff.before.count; before.end++) {
        after.end = before.end < diff.before.count ? diff.before.partners[before.end] : diff.after.count;
        if (after.end == LINE_UNPAIRED) continue;
        fill(diff, before, after);
        before.start = before.end + 1;
        after.start = after.end + 1;
    }
}

void line_diff(DiffSide before, DiffSide after) {
    for (uint32_t i = 0; i < before.count; i++) before.partners[i] = LINE_UNPAIRED;
    for (uint32_t i = 0; i < after.count; i++) after.partners[i] = LINE_UNPAIRED;
    Diff diff = {before, after};
    pair_equal_lines(diff);
    fill_gaps(diff, pair_like_lines);
    fill_gaps(diff, pair_in_place);
}
