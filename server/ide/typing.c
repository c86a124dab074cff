#include "server/ide/typing.h"

void format_after_typing(const Syntax *syntax, uint32_t offset, FormatOptions options, FormatEdits *edits) {
    uint32_t index = offset ? syntax_token_from(syntax, offset - 1) : NO_INDEX;
    if (index < syntax->tokens.count && syntax_token(syntax, index).start < offset) {
        Token typed = syntax_token(syntax, index);
        if (token_is_comment(typed) || typed.kind == TOKEN_STRING) return;
        uint32_t definition = syntax_definition_at(syntax, index);
        if (typed.kind == TOKEN_SEMICOLON && definition != NO_INDEX &&
            format_range(syntax, syntax_definition_span(syntax, &syntax->definitions.items[definition]),
                         options, edits)) {
            // Text put at the cursor, such as a file's last line ending, would carry the cursor along.
            while (edits->list.count && vec_last(&edits->list).span.start >= offset) edits->list.count--;
            return;
        }
    }
    format_indent_line(syntax, line_index_line(&syntax->lines, offset), options, edits);
}
