#include "tests/docs/markdown.h"

#include <criterion/criterion.h>
#include <ctype.h>

#include "base/line_index.h"
#include "base/os/file.h"
#include "base/os/folder.h"

static const char *keep(Page *page, Text text) {
    return arena_printf(&page->arena, "%.*s", TEXT_ARG(text));
}

static Text after(Text text, size_t count) {
    return (Text){text.data + count, text.length - count};
}

static size_t leading(Text text, char c) {
    size_t count = 0;
    while (count < text.length && text.data[count] == c) count++;
    return count;
}

static void add_anchor(Page *page, Text heading) {
    Buffer anchor = {0};
    for (size_t i = 0; i < heading.length; i++) {
        char c = heading.data[i];
        if (c == ' ') buffer_add_char(&anchor, '-');
        if (isalnum((unsigned char)c) || c == '-' || c == '_') buffer_add_char(&anchor, ascii_lower(c));
    }
    vec_push(&page->anchors, keep(page, buffer_text(&anchor)));
    buffer_free(&anchor);
}

static void add_links(Page *page, Text line, uint32_t number) {
    static const char *const OPENERS[] = {"](", "src=\"", "href=\""};
    bool in_code = false;
    for (size_t i = 0; i < line.length; i++) {
        if (line.data[i] == '`') in_code = !in_code;
        for (size_t k = 0; k < COUNT_OF(OPENERS) && !in_code; k++) {
            if (!text_starts_with(after(line, i), OPENERS[k])) continue;
            const char *target = line.data + i + strlen(OPENERS[k]);
            vec_push(&page->links, (Link){keep(page, (Text){target, strcspn(target, ")\" \n")}), number});
        }
    }
}

static Text line_at(const LineIndex *lines, uint32_t line) {
    return text_slice(lines->text, line_index_span(lines, line));
}

// Returns the line of the closing fence.
static uint32_t add_block(Page *page, const LineIndex *lines, uint32_t opening, bool follows_block) {
    size_t indent = leading(line_at(lines, opening), ' ');
    Text fence = text_trim(line_at(lines, opening));
    size_t ticks = leading(fence, '`');
    Buffer code = {0};
    uint32_t line = opening + 1;
    for (; line < lines->starts.count && leading(text_trim(line_at(lines, line)), '`') < ticks; line++) {
        Text text = line_at(lines, line);
        size_t spaces = leading(text, ' ');
        buffer_add_text(&code, after(text, spaces < indent ? spaces : indent));
        buffer_add_char(&code, '\n');
    }
    const char *info = keep(page, text_trim(after(fence, ticks)));
    vec_push(&page->blocks, (Block){info, keep(page, buffer_text(&code)), opening + 1, follows_block});
    buffer_free(&code);
    return line;
}

Page page_parse(Text markdown) {
    Page page = {0};
    LineIndex lines = {0};
    line_index_build(&lines, markdown);
    bool follows_block = false;
    for (uint32_t line = 0; line < lines.starts.count; line++) {
        Text text = text_trim(line_at(&lines, line));
        if (text_starts_with(text, "```")) {
            line = add_block(&page, &lines, line, follows_block);
            follows_block = true;
        } else if (text.length > 0) {
            if (text.data[0] == '#') add_anchor(&page, text_trim(after(text, leading(text, '#'))));
            add_links(&page, text, line + 1);
            follows_block = false;
        }
    }
    line_index_free(&lines);
    return page;
}

Page page_read(const char *path) {
    Buffer text = {0};
    FileResult result = file_read(path, MAX_SOURCE_BYTES, &text);
    cr_assert_eq(result.status, FILE_OK, "cannot read %s: %s", path, result.reason);
    Page page = page_parse(buffer_text(&text));
    buffer_free(&text);
    return page;
}

bool page_has_anchor(const Page *page, const char *anchor) {
    VEC_EACH (known, &page->anchors) {
        if (strcmp(*known, anchor) == 0) return true;
    }
    return false;
}

void page_free(Page *page) {
    vec_free(&page->blocks);
    vec_free(&page->links);
    vec_free(&page->anchors);
    arena_free(&page->arena);
}

StringList project_pages(void) {
    StringList paths = {0};
    folder_find(LUX_SOURCE_DIR, ".md", &paths);
    cr_assert_gt(paths.count, 0);
    return paths;
}
