#include "server/ide/refactor/change.h"

#include "base/os/path.h"
#include "server/ide/source_lines.h"

void change_insert(Change *change, const Analysis *file, uint32_t offset, const char *text) {
    change_replace(change, file, (Span){offset, offset}, text);
}

void change_replace(Change *change, const Analysis *file, Span span, const char *text) {
    vec_push(&change->edits, (Edit){.file = file, .span = span, .text = text});
}

void change_respell(Change *change, const Analysis *file, Span span, const char *text) {
    vec_push(&change->edits, (Edit){.file = file, .span = span, .text = text, .kind = EDIT_RESPELL});
}

void change_declare_effect(Arena *arena, Change *change, const Word *word, const char *comment) {
    uint32_t name_end = syntax_token(word->file->syntax, word->definition->name_token).end;
    change_insert(change, word->file, name_end, arena_printf(arena, " %s", comment));
    vec_last(&change->edits).kind = EDIT_DECLARE_EFFECT;
}

// The lines from `first` to `last`, and a blank one beside them that would otherwise be left over.
static Span whole_lines(const Syntax *syntax, uint32_t first, uint32_t last) {
    bool blank_above = first > 0 && line_is_blank(syntax, first - 1);
    if ((first == 0 || blank_above) && line_is_blank(syntax, last + 1)) last++;
    uint32_t end = line_index_span(&syntax->lines, last + 1).start;
    if (blank_above && end == syntax->text.length) first--;
    return (Span){line_index_span(&syntax->lines, first).start, end};
}

static bool follows_removal(const Change *change, const Analysis *file, uint32_t offset) {
    const Edit *last = change->edits.count > 0 ? &vec_last(&change->edits) : NULL;
    return last && last->file == file && !last->text[0] && last->span.end == offset &&
           span_is_one_line(file->syntax, last->span);
}

void change_remove(Change *change, const Analysis *file, Span span) {
    const Syntax *syntax = file->syntax;
    const char *text = syntax->text.data;
    if (follows_removal(change, file, span.start)) span.start = vec_pop(&change->edits).span.start;
    uint32_t first = line_index_line(&syntax->lines, span.start);
    uint32_t last = line_index_line(&syntax->lines, span.end);
    Span wide = span;
    while (wide.start > 0 && is_blank(text[wide.start - 1])) wide.start--;
    while (is_blank(text[wide.end])) wide.end++;
    bool starts_line = wide.start == line_index_span(&syntax->lines, first).start;
    bool ends_line = wide.end == line_index_span(&syntax->lines, last).end;

    if (starts_line && ends_line)
        change_replace(change, file, whole_lines(syntax, first, last), "");
    else if (ends_line)
        change_replace(change, file, wide, "");
    else if (starts_line || wide.start < span.start)
        change_replace(change, file, (Span){span.start, wide.end}, "");
    else
        change_replace(change, file, span, wide.end > span.end ? "" : " ");
}

void change_replace_code(Arena *arena, Change *change, const Analysis *file, Span span, Text code,
                         CopiedCode copy) {
    if (code.length == 0) {
        change_remove(change, file, span);
        return;
    }
    Text text = file->syntax->text;
    bool pad_before =
        span.start > 0 && !ascii_is_space(text.data[span.start - 1]) && text.data[span.start - 1] != '[';
    bool ends_in_space = ascii_is_space(code.data[code.length - 1]);
    while (ends_in_space && is_blank(text.data[span.end])) span.end++;
    bool pad_after =
        !ends_in_space && !ascii_is_space(text.data[span.end]) && !strchr("];", text.data[span.end]);
    change_replace(
        change, file, span,
        arena_printf(arena, "%s%.*s%s", pad_before ? " " : "", TEXT_ARG(code), pad_after ? " " : ""));
    copy.offset += pad_before;
    vec_last(&change->edits).copy = copy;
}

static int compare_edits(const void *left, const void *right) {
    const Edit *a = left, *b = right;
    int by_path = strcmp(a->file->path, b->file->path);
    if (by_path) return by_path;
    if (a->span.start != b->span.start) return a->span.start < b->span.start ? -1 : 1;
    if (a->span.end != b->span.end) return a->span.end < b->span.end ? -1 : 1;
    return strcmp(a->text, b->text);
}

void change_finish(Change *change) {
    vec_sort(&change->edits, compare_edits);
    vec_remove_repeats(&change->edits, compare_edits);
    VEC_EACH (edit, &change->edits) {
        edit->growth = 0;
        if (!change_starts_file(change, edit)) {
            // Two removals can both claim the white space between them.
            if (edit->span.start < edit[-1].span.end) edit->span.start = edit[-1].span.end;
            if (edit->span.end < edit->span.start) edit->span.end = edit->span.start;
            edit->growth = edit[-1].growth;
        }
        edit->growth += (int64_t)strlen(edit->text) - (edit->span.end - edit->span.start);
    }
}

bool change_is_finished(const Change *change) {
    VEC_EACH (edit, &change->edits) {
        if (!change_starts_file(change, edit) && edit->span.start < edit[-1].span.end) return false;
    }
    return true;
}

void change_free(Change *change) {
    vec_free(&change->edits);
    vec_free(&change->moves);
}

static bool ends_after(const Edit *edit, const char *path, uint32_t offset) {
    int by_path = strcmp(edit->file->path, path);
    return by_path ? by_path > 0 : edit->span.end > offset;
}

// How many edits, of this file and those that sort before it, end at or before `offset`.
static uint32_t edits_before(const Change *change, const char *path, uint32_t offset) {
    return vec_search_first(edit, &change->edits, ends_after(edit, path, offset));
}

static const Edit *edit_if_in(const Change *change, uint32_t index, const char *path) {
    if (index >= change->edits.count) return NULL;
    const Edit *edit = &change->edits.items[index];
    return strcmp(edit->file->path, path) == 0 ? edit : NULL;
}

bool change_removes_token(const Change *change, const char *path, uint32_t offset) {
    const Edit *edit = edit_if_in(change, edits_before(change, path, offset), path);
    return edit && edit->kind != EDIT_RESPELL && edit->span.start <= offset;
}

uint32_t change_moved_offset(const Change *change, const char *path, uint32_t offset) {
    const Edit *last = edit_if_in(change, edits_before(change, path, offset) - 1, path);
    return last ? offset + last->growth : offset;
}

const char *change_moved_path(Arena *arena, const Change *change, const char *path) {
    VEC_EACH (move, &change->moves) {
        if (strcmp(move->from, path) == 0) return move->to;
        const char *rest = path_below(move->from, path);
        if (rest) return arena_printf(arena, "%s/%s", move->to, rest);
    }
    return path;
}

bool change_starts_file(const Change *change, const Edit *edit) {
    return edit == change->edits.items || strcmp(edit[-1].file->path, edit->file->path) != 0;
}

void change_apply(const Change *change, const Analysis *file, Buffer *out) {
    Text text = file->syntax->text;
    uint32_t copied = 0;
    VEC_EACH (edit, &change->edits) {
        if (strcmp(edit->file->path, file->path) != 0) continue;
        buffer_add_text(out, text_slice(text, (Span){copied, edit->span.start}));
        buffer_add_string(out, edit->text);
        copied = edit->span.end;
    }
    buffer_add_text(out, text_slice(text, (Span){copied, text.length}));
}
