#include "server/ide/source_lines.h"

const char *line_ending(const Syntax *syntax) {
    const char *end = syntax->text.data + line_index_span(&syntax->lines, 0).end;
    if (end[0] != '\r') return "\n";
    return end[1] == '\n' ? "\r\n" : "\r";
}

Text line_indent_unit(const Syntax *syntax) {
    VEC_EACH (definition, &syntax->definitions) {
        if (span_is_one_line(syntax, syntax_definition_span(syntax, definition))) continue;
        for (uint32_t i = definition->body.start; i < definition->body.end; i++) {
            if (!token_starts_line(syntax, i)) continue;
            Text indentation = line_indentation(syntax, syntax_token(syntax, i).start);
            if (indentation.length > 0) return indentation;
            break;
        }
    }
    return text_of("    ");
}

Text line_indentation(const Syntax *syntax, uint32_t offset) {
    Text line =
        text_slice(syntax->text, line_index_span(&syntax->lines, line_index_line(&syntax->lines, offset)));
    size_t length = 0;
    while (length < line.length && is_blank(line.data[length])) length++;
    return (Text){line.data, length};
}

bool line_is_blank(const Syntax *syntax, uint32_t line) {
    return text_trim(text_slice(syntax->text, line_index_span(&syntax->lines, line))).length == 0;
}

bool span_is_one_line(const Syntax *syntax, Span span) {
    return line_index_line(&syntax->lines, span.start) == line_index_line(&syntax->lines, span.end);
}

bool token_starts_line(const Syntax *syntax, uint32_t token) {
    if (token == 0) return true;
    return !span_is_one_line(syntax,
                             (Span){syntax_token(syntax, token - 1).end, syntax_token(syntax, token).start});
}
