#include "compiler/format/gap.h"

#include "base/utf8.h"

Text gap_as_written(const Syntax *syntax, uint32_t token) {
    uint32_t start = token > 0 ? syntax_token(syntax, token - 1).end : utf8_mark_length(syntax->text);
    return text_slice(syntax->text, (Span){start, syntax_token(syntax, token).start});
}

bool gap_starts_line(const Syntax *syntax, uint32_t token) {
    Text space = gap_as_written(syntax, token);
    for (size_t i = 0; i < space.length; i++) {
        if (space.data[i] == '\n' || space.data[i] == '\r') return true;
    }
    return token == 0;
}
