#include "compiler/syntax/stack_comment.h"

#include "base/utf8.h"

typedef struct {
    Text text;
    size_t at;
} CommentReader;

// One side of the `--`.
typedef struct {
    uint32_t count;       // of its first alternative
    uint32_t alternative; // the count of the one being read
    bool has_bar, is_uneven, is_open, has_query;
} Side;

static inline size_t space_length(Text text, size_t at) {
    if ((unsigned char)text.data[at] < 0x80) return ascii_is_space(text.data[at]);
    uint32_t c;
    size_t length = utf8_decode(text, at, &c);
    return unicode_is_space(c) ? length : 0;
}

static inline bool is_opener(char c) {
    return c == '(' || c == '[' || c == '{';
}

static inline void skip_spaces(CommentReader *reader) {
    for (size_t length;
         reader->at < reader->text.length && (length = space_length(reader->text, reader->at));)
        reader->at += length;
}

// A run of non-space characters, and any spaces that brackets in it enclose.
static inline void skip_run(CommentReader *reader) {
    for (unsigned depth = 0; reader->at < reader->text.length; reader->at++) {
        char c = reader->text.data[reader->at];
        if (is_opener(c))
            depth++;
        else if (depth && (c == ')' || c == ']' || c == '}'))
            depth--;
        else if (!depth && space_length(reader->text, reader->at))
            return;
    }
}

// Empty at the end.
static Text next_value(CommentReader *reader) {
    skip_spaces(reader);
    size_t start = reader->at;
    skip_run(reader);
    if (reader->at > start && reader->text.data[reader->at - 1] == ':') {
        CommentReader ahead = *reader;
        skip_spaces(&ahead);
        if (ahead.at < ahead.text.length && is_opener(ahead.text.data[ahead.at])) {
            skip_run(&ahead);
            *reader = ahead;
        }
    }
    return (Text){reader->text.data + start, reader->at - start};
}

static void end_alternative(Side *side) {
    if (!side->has_bar) side->count = side->alternative;
    side->is_uneven |= side->alternative != side->count;
    side->alternative = 0;
}

static void add_value(Side *side, Text value, TextList *values) {
    char first = value.data[0];
    if (first == '|' && value.length == 1) {
        end_alternative(side);
        side->has_bar = true;
        return;
    }
    if (first == '.' || first == "…"[0])
        side->is_open |= text_starts_with(value, "..") || text_is(value, "…");
    side->has_query |= first == '?' && value.length == 1;
    side->alternative++;
    if (values && !side->has_bar) vec_push(values, value);
}

static DeclaredKind kind_of(Side side, Dialect dialect) {
    if (side.is_open || (side.has_query && side.count == 1 && !side.has_bar)) return DECLARED_OPEN;
    if (side.has_bar && !dialect_rules(dialect)->effects_have_alternatives) return DECLARED_OPEN;
    return side.is_uneven ? DECLARED_VARIABLE : DECLARED_FIXED;
}

// The current dialect's authors write dashes as `--` in their sentences.
static bool is_prose(Text value) {
    static const char *const WORDS[] = {"the", "an", "is", "of", "or", "if", "see", "when", ";"};
    for (size_t i = 0; i < COUNT_OF(WORDS) && value.length <= 4; i++)
        if (text_is(value, WORDS[i])) return true;
    // An aside such as `(>=0)`, as against a quotation's own effect.
    return value.data[0] == '(' && !memchr(value.data, '-', value.length);
}

Declared stack_comment_read(Text inside, Dialect dialect, TextList *values) {
    CommentReader reader = {inside, 0};
    Side sides[2] = {{0}};
    bool mixes_in_prose = dialect_rules(dialect)->comments_mix_in_prose;
    uint32_t prose_words = 0, dividers = 0, values_before = values ? values->count : 0;
    for (Text value; (value = next_value(&reader)).length;) {
        if (value.length == 2 && value.data[0] == '-' && value.data[1] == '-')
            dividers++;
        else
            add_value(&sides[dividers > 0], value, values);
        prose_words += mixes_in_prose && is_prose(value);
    }
    end_alternative(&sides[0]);
    end_alternative(&sides[1]);
    DeclaredKind before = kind_of(sides[0], dialect), after = kind_of(sides[1], dialect);
    Declared declared = {before > after ? before : after, sides[0].count, sides[1].count};
    // A second `--` starts prose, or another effect: either way the count cannot be trusted.
    if (dividers != 1) declared = (Declared){.kind = dividers ? DECLARED_OPEN : DECLARED_NOTHING};
    if (prose_words) declared = (Declared){.kind = DECLARED_NOTHING};
    if (values && declared.kind != DECLARED_FIXED) values->count = values_before;
    return declared;
}

void stack_comment_read_inputs(Text inside, TextList *values) {
    CommentReader reader = {inside, 0};
    for (Text value; (value = next_value(&reader)).length && !text_is(value, "--");) {
        Side side = {0};
        add_value(&side, value, values);
        if (side.is_open || side.has_query || side.has_bar) values->count = 0;
        if (side.has_bar) return;
    }
}

bool stack_comment_read_outcomes(Text inside, DeclaredOutcomes *outcomes) {
    CommentReader reader = {inside, 0};
    Side inputs = {0}, results[2] = {{0}};
    Text value, tops[2] = {{0}};
    while ((value = next_value(&reader)).length && !text_is(value, "--")) add_value(&inputs, value, NULL);
    for (size_t bars = 0; (value = next_value(&reader)).length;) {
        if (text_is(value, "--") || (text_is(value, "|") && ++bars > 1)) return false;
        if (text_is(value, "|")) continue;
        add_value(&results[bars], value, NULL);
        tops[bars] = value;
    }
    if (inputs.has_bar || inputs.is_open || results[0].is_open || results[1].is_open || !tops[0].length ||
        !tops[1].length || text_is(tops[0], "0") == text_is(tops[1], "0"))
        return false;
    size_t found = text_is(tops[0], "0");
    *outcomes = (DeclaredOutcomes){.takes = inputs.alternative,
                                   .leaves = {results[!found].alternative, results[found].alternative},
                                   .is_0_or_1 = text_is(tops[found], "1")};
    return outcomes->leaves[0] != outcomes->leaves[1];
}

Declared stack_comment_read_nested(Text value, Dialect dialect) {
    const char *open = memchr(value.data, '(', value.length), *close = value.data + value.length - 1;
    if (!open || *close != ')') return (Declared){.kind = DECLARED_NOTHING};
    return stack_comment_read((Text){open + 1, (size_t)(close - open - 1)}, dialect, NULL);
}

void stack_comment_add_name(Text value, Buffer *out) {
    size_t start = out->length, end = 0;
    while (end < value.length && !is_opener(value.data[end])) end++;
    CommentReader inner = {value, end + (end < value.length)};
    if (end < value.length) {
        // Brackets that hold one plain run, as in x[i], are part of the name; any other group is a
        // quotation's.
        skip_run(&inner);
        bool is_index =
            end > 0 && value.data[end] != '(' && value.data[end - 1] != ':' && inner.at == value.length;
        if (is_index) end = value.length;
    }
    for (size_t at = 0; at < end && !space_length(value, at); at++) {
        char c = value.data[at];
        bool doubles_dash = c == '-' && out->length > start && out->data[out->length - 1] == '-';
        if (c != '(' && c != ')' && !doubles_dash) buffer_add_char(out, c);
    }
    if (end < value.length && out->length > start && out->data[out->length - 1] == ':')
        buffer_truncate(out, out->length - 1);
    if (out->length == start) buffer_add_char(out, 'q');
}
