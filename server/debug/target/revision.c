#include "server/debug/target/revision.h"

#include "base/buffer.h"
#include "server/debug/target/line_diff.h"

// Following a word along an edited line reads the line, and a listing asks about every word.
enum { LONGEST_FOLLOWED_LINE = 4096 };

#define NO_OFFSET UINT32_MAX

typedef struct {
    LineIndex index;
    Buffer squeezed; // the text without its white space
    Text *lines;     // within that
    uint32_t *partners;
    bool *is_untouched; // by line: its partner has the very same bytes
} RevisionSide;

struct Revision {
    Buffer text;
    RevisionSide launched, saved;
};

static Text line_text(const RevisionSide *version, uint32_t line) {
    return text_slice(version->index.text, line_index_span(&version->index, line));
}

static DiffSide read_version(RevisionSide *version, Text text) {
    line_index_build(&version->index, text);
    uint32_t count = version->index.starts.count;
    version->lines = mem_zeroed(count, sizeof *version->lines);
    version->partners = mem_zeroed(count, sizeof *version->partners);
    version->is_untouched = mem_zeroed(count, sizeof *version->is_untouched);
    for (uint32_t line = 0; line < count; line++) {
        Text whole = line_text(version, line);
        for (size_t i = 0; i < whole.length; i++) {
            if (ascii_is_space(whole.data[i])) continue;
            buffer_add_char(&version->squeezed, whole.data[i]);
            version->lines[line].length++;
        }
    }
    const char *next = buffer_string(&version->squeezed);
    for (uint32_t line = 0; line < count; next += version->lines[line++].length)
        version->lines[line].data = next;
    return (DiffSide){version->lines, count, version->partners};
}

Revision *revision_new(Text launched, Text saved) {
    Revision *revision = mem_zeroed(1, sizeof *revision);
    buffer_add_text(&revision->text, saved);
    RevisionSide *before = &revision->launched, *after = &revision->saved;
    line_diff(read_version(before, launched), read_version(after, buffer_text(&revision->text)));
    for (uint32_t line = 0; line < before->index.starts.count; line++) {
        uint32_t partner = before->partners[line];
        if (partner != LINE_UNPAIRED && text_equal(line_text(before, line), line_text(after, partner)))
            before->is_untouched[line] = after->is_untouched[partner] = true;
    }
    return revision;
}

static void version_free(RevisionSide *version) {
    line_index_free(&version->index);
    buffer_free(&version->squeezed);
    free(version->lines);
    free(version->partners);
    free(version->is_untouched);
}

void revision_free(Revision *revision) {
    if (!revision) return;
    version_free(&revision->launched);
    version_free(&revision->saved);
    buffer_free(&revision->text);
    free(revision);
}

Text revision_text(const Revision *revision) {
    return buffer_text(&revision->text);
}

// ---- Following places

// Where the other version has the byte at `offset`, or else the next on its line that is not white space.
static uint32_t follow_byte(const RevisionSide *from, const RevisionSide *to, uint32_t offset) {
    uint32_t line = line_index_line(&from->index, offset), partner = from->partners[line];
    if (partner == LINE_UNPAIRED) return NO_OFFSET;
    Span own = line_index_span(&from->index, line), other = line_index_span(&to->index, partner);
    if (from->is_untouched[line]) return other.start + (offset - own.start);
    if (own.end - own.start > LONGEST_FOLLOWED_LINE || other.end - other.start > LONGEST_FOLLOWED_LINE)
        return NO_OFFSET;

    size_t preceding = 0; // bytes that are not white space
    for (uint32_t at = own.start; at < offset; at++) preceding += !ascii_is_space(from->index.text.data[at]);
    Text before = from->lines[line], after = to->lines[partner];
    SharedEnds shared = line_shared_ends(before, after);
    if (preceding >= shared.start) {
        if (preceding < before.length - shared.end) return NO_OFFSET;
        preceding = after.length - (before.length - preceding);
    }
    for (uint32_t at = other.start; at < other.end; at++)
        if (!ascii_is_space(to->index.text.data[at]) && preceding-- == 0) return at;
    return NO_OFFSET;
}

uint32_t revision_saved_line(const Revision *revision, uint32_t launched_line) {
    const RevisionSide *launched = &revision->launched;
    if (launched_line - 1 >= launched->index.starts.count) return 0;
    uint32_t partner = launched->partners[launched_line - 1];
    return partner == LINE_UNPAIRED ? 0 : partner + 1;
}

static bool is_word_byte_at(Text text, uint32_t offset) {
    return offset < text.length && !ascii_is_space(text.data[offset]) && !strchr("[]();/", text.data[offset]);
}

// Whether `20` has become `200`.
static bool has_grown(Text before, Span old, Text after, Span moved) {
    return (is_word_byte_at(after, moved.start - 1) && !is_word_byte_at(before, old.start - 1)) ||
           (is_word_byte_at(after, moved.end) && !is_word_byte_at(before, old.end));
}

bool revision_move_span(const Revision *revision, MapSpan *span) {
    if (!revision) return true;
    const RevisionSide *launched = &revision->launched, *saved = &revision->saved;
    Text before = launched->index.text, after = saved->index.text;
    if (span->byte_length == 0 || (size_t)span->byte_offset + span->byte_length > before.length) return false;
    Span old = {span->byte_offset, span->byte_offset + span->byte_length};
    uint32_t first = follow_byte(launched, saved, old.start),
             last = follow_byte(launched, saved, old.end - 1);
    if (first == NO_OFFSET || last == NO_OFFSET || last < first) return false;
    Span moved = {first, last + 1};
    // A quotation is the same one whatever has happened inside it.
    bool is_quotation = before.data[old.start] == '[';
    if (!is_quotation && (!text_equal(text_slice(before, old), text_slice(after, moved)) ||
                          has_grown(before, old, after, moved)))
        return false;

    Position start = line_index_position(&saved->index, moved.start, COLUMN_UTF16);
    Position end = line_index_position(&saved->index, moved.end, COLUMN_UTF16);
    *span = (MapSpan){span->file,       moved.start,  moved.end - moved.start, start.line + 1,
                      start.column + 1, end.line + 1, end.column + 1};
    return true;
}

Position revision_launched_position(const Revision *revision, Position saved) {
    const RevisionSide *from = &revision->saved, *to = &revision->launched;
    uint32_t line = saved.line - 1, count = from->index.starts.count;
    while (line < count && from->lines[line].length == 0) line++;
    if (line >= count || from->partners[line] == LINE_UNPAIRED) return (Position){0};
    Position launched = {from->partners[line] + 1, 0};
    if (saved.column == 0 || line != saved.line - 1) return launched;
    uint32_t offset = follow_byte(
        from, to, line_index_offset(&from->index, (Position){line, saved.column - 1}, COLUMN_UTF16));
    if (offset != NO_OFFSET)
        launched.column = line_index_position(&to->index, offset, COLUMN_UTF16).column + 1;
    return launched;
}

Span revision_launched_lines(const Revision *revision, Span saved) {
    const RevisionSide *from = &revision->saved;
    Span launched = {0};
    for (uint32_t line = saved.start - 1; line < saved.end && line < from->index.starts.count; line++) {
        if (from->partners[line] == LINE_UNPAIRED) continue;
        launched.end = from->partners[line] + 1;
        if (launched.start == 0) launched.start = launched.end;
    }
    return launched;
}
