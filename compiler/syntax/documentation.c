// The comments that document a definition or a module, and those that silence a warning.
#include "compiler/syntax/syntax.h"

static uint32_t first_line(const Syntax *syntax, uint32_t token) {
    return line_index_line(&syntax->lines, syntax_token(syntax, token).start);
}

static uint32_t last_line(const Syntax *syntax, uint32_t token) {
    return line_index_line(&syntax->lines, syntax_token(syntax, token).end - 1);
}

Text syntax_allowed_code(const Syntax *syntax, uint32_t index) {
    Token token = syntax_token(syntax, index);
    if (!token_is_comment(token) || token.malformed) return (Text){0};
    Text text = syntax_token_text(syntax, index);
    if (text.length < 2) return (Text){0};
    text = text_trim((Text){text.data + (token.kind == TOKEN_COMMENT ? 1 : 2), text.length - 2});
    if (!text_starts_with(text, ALLOW_PREFIX)) return (Text){0};
    text = text_trim((Text){text.data + strlen(ALLOW_PREFIX), text.length - strlen(ALLOW_PREFIX)});
    // A reason may follow it.
    size_t length = 0;
    while (length < text.length && !ascii_is_space(text.data[length]) && !strchr(",;:", text.data[length]))
        length++;
    return (Text){text.data, length};
}

static bool is_prose(const Syntax *syntax, uint32_t index) {
    if (index >= syntax->tokens.count) return false;
    Token token = syntax_token(syntax, index);
    // An unclosed comment holds the rest of the file, or nothing but its `(`.
    return token_is_comment(token) && !token.malformed && token.role == ROLE_NONE &&
           syntax->text.data[token.start] != '#';
}

// A rule across the page, such as ( --- Drawing --- ), heads a section and documents no one word.
static bool is_banner(Text comment) {
    Text inside = text_trim((Text){comment.data + (comment.data[0] == '(' ? 1 : 2), comment.length - 2});
    return text_starts_with(inside, "---") || text_starts_with(inside, "===");
}

uint32_t syntax_comments_above(const Syntax *syntax, uint32_t token) {
    uint32_t first = token;
    for (; first > 0 && is_prose(syntax, first - 1); first--) {
        bool follows_code = first > 1 && last_line(syntax, first - 2) == first_line(syntax, first - 1);
        bool adjoins = last_line(syntax, first - 1) + 1 >= first_line(syntax, first);
        if (follows_code || !adjoins || is_banner(syntax_token_text(syntax, first - 1))) break;
    }
    return first;
}

static void add_line(Text line, size_t start, Buffer *out) {
    if (out->length > start) buffer_add_char(out, '\n');
    buffer_add_text(out, line);
}

static void add_comment(const Syntax *syntax, uint32_t token, size_t start, Buffer *out) {
    if (syntax_allowed_code(syntax, token).length) return;
    Text text = syntax_token_text(syntax, token);
    if (syntax_token(syntax, token).kind == TOKEN_LINE_COMMENT) {
        while (text_starts_with(text, "/")) text = (Text){text.data + 1, text.length - 1};
        // Indentation past the first space is the author's, as in an example.
        if (text_starts_with(text, " ")) text = (Text){text.data + 1, text.length - 1};
        while (text.length && ascii_is_space(text.data[text.length - 1])) text.length--;
        add_line(text, start, out);
        return;
    }
    text = text_trim((Text){text.data + 1, text.length - 2});
    while (text.length) {
        size_t end = 0;
        while (end < text.length && text.data[end] != '\n' && text.data[end] != '\r') end++;
        add_line(text_trim((Text){text.data, end}), start, out);
        if (end + 1 < text.length && text.data[end] == '\r' && text.data[end + 1] == '\n') end++;
        if (end < text.length) end++;
        text = (Text){text.data + end, text.length - end};
    }
}

void syntax_add_comments_above(const Syntax *syntax, uint32_t token, Buffer *out) {
    size_t start = out->length;
    for (uint32_t i = syntax_comments_above(syntax, token); i < token; i++)
        add_comment(syntax, i, start, out);
}

static void add_comment_beside(const Syntax *syntax, uint32_t token, size_t start, Buffer *out) {
    if (is_prose(syntax, token + 1) && first_line(syntax, token + 1) == last_line(syntax, token))
        add_comment(syntax, token + 1, start, out);
}

void syntax_add_documentation(const Syntax *syntax, const Definition *definition, Buffer *out) {
    size_t start = out->length;
    syntax_add_comments_above(syntax, definition->first, out);
    if (definition->name_token == NO_INDEX) return;
    add_comment_beside(syntax, definition->name_token, start, out);
    if (definition->closed) add_comment_beside(syntax, definition->body.end, start, out);
}
