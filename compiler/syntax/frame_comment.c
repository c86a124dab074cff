#include "compiler/syntax/frame_comment.h"

static bool parts_entries(char c) {
    return ascii_is_space(c) || c == ',' || c == '(' || c == ')';
}

static void read_entry(Text entry, uint32_t size, Text *names) {
    uint64_t slot = 0;
    size_t colon = 0;
    for (; colon < entry.length && ascii_is_digit(entry.data[colon]) && slot < size; colon++)
        slot = slot * 10 + (unsigned)(entry.data[colon] - '0');
    if (colon && slot < size && colon + 1 < entry.length && entry.data[colon] == ':')
        names[slot] = (Text){entry.data + colon + 1, entry.length - colon - 1};
}

void frame_comment_read(const Syntax *syntax, uint32_t frame_token, uint32_t size, Text *names) {
    if (frame_token + 1 >= syntax->tokens.count || !token_is_comment(syntax_token(syntax, frame_token + 1)))
        return;
    Text comment = syntax_token_text(syntax, frame_token + 1);
    for (uint32_t start = 0, end; start < comment.length; start = end + 1) {
        for (end = start; end < comment.length && !parts_entries(comment.data[end]);) end++;
        read_entry(text_slice(comment, (Span){start, end}), size, names);
    }
}
