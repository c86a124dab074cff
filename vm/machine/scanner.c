#include "vm/machine/scanner.h"

#include "base/utf8.h"

static const char ESCAPE_LETTERS[] = "ntrvfbae'\"\\0";
static const char ESCAPED_BYTES[] = "\n\t\r\v\f\b\a\033'\"\\"; // and its terminator

Scanner scanner_start(Build *build, uint32_t source, const char *comment) {
    const ProgramSource *file = &build->sources.items[source];
    return (Scanner){
        .build = build, .source = source, .text = {file->text, file->length}, .comment = comment};
}

bool scanner_next_line(Scanner *scanner) {
    Text text = scanner->text;
    // CRLF is read as two endings with an empty line between them, which does no harm.
    uint32_t at = scanner->has_started ? scanner->line_end + 1 : 0;
    if (at >= text.length) return false;
    scanner->has_started = true;
    scanner->at = scanner->taken_end = at;
    while (at < text.length && text.data[at] != '\n' && text.data[at] != '\r') at++;
    scanner->line_end = at;
    return true;
}

static Text rest_of_line(const Scanner *scanner) {
    return text_slice(scanner->text, (Span){scanner->at, scanner->line_end});
}

static size_t space_length(const Scanner *scanner) {
    uint32_t code_point;
    size_t length = utf8_decode(scanner->text, scanner->at, &code_point);
    return unicode_is_space(code_point) ? length : 0;
}

static bool at_comment(const Scanner *scanner) {
    return scanner->comment && text_starts_with(rest_of_line(scanner), scanner->comment);
}

bool scanner_at_end(Scanner *scanner) {
    while (scanner->at < scanner->line_end) {
        size_t length = space_length(scanner);
        if (length == 0) return at_comment(scanner);
        scanner->at += length;
    }
    return true;
}

char scanner_peek(Scanner *scanner) {
    return scanner_at_end(scanner) ? '\0' : scanner->text.data[scanner->at];
}

static SourcePlace taken_from(Scanner *scanner, uint32_t start) {
    if (scanner->at > start) scanner->taken_end = scanner->at;
    return (SourcePlace){scanner->source, {start, scanner->at}};
}

bool scanner_take(Scanner *scanner, const char *text) {
    if (scanner_at_end(scanner) || !text_starts_with(rest_of_line(scanner), text)) return false;
    scanner->at += strlen(text);
    scanner->taken_end = scanner->at;
    return true;
}

SourcePlace scanner_since(const Scanner *scanner, uint32_t start) {
    return (SourcePlace){scanner->source, {start, scanner->taken_end > start ? scanner->taken_end : start}};
}

static bool is_one_of(char c, const char *set) {
    return c != '\0' && strchr(set, c);
}

SourcePlace scanner_word(Scanner *scanner, const char *stops) {
    scanner_at_end(scanner);
    uint32_t start = scanner->at;
    while (scanner->at < scanner->line_end && space_length(scanner) == 0 && !at_comment(scanner) &&
           !is_one_of(scanner->text.data[scanner->at], stops))
        scanner->at++;
    return taken_from(scanner, start);
}

SourcePlace scanner_name(Scanner *scanner) {
    scanner_at_end(scanner);
    uint32_t start = scanner->at;
    for (; scanner->at < scanner->line_end; scanner->at++) {
        char c = ascii_lower(scanner->text.data[scanner->at]);
        if (c != '_' && !ascii_is_digit(c) && (c < 'a' || c > 'z')) break;
    }
    return taken_from(scanner, start);
}

QuoteError scanner_quoted(Scanner *scanner, const char *escapes, Buffer *out) {
    const char *text = scanner->text.data;
    char quote = scanner_peek(scanner);
    uint32_t start = scanner->at++;
    QuoteError error = {0};
    while (scanner->at < scanner->line_end) {
        char c = text[scanner->at++];
        if (c == quote) {
            taken_from(scanner, start);
            return error;
        }
        if (c != '\\' || scanner->at == scanner->line_end) {
            buffer_add_char(out, c);
            continue;
        }
        uint32_t backslash = scanner->at - 1, code_point;
        char letter = text[scanner->at];
        scanner->at += utf8_decode(scanner->text, scanner->at, &code_point);
        if (is_one_of(letter, escapes))
            buffer_add_char(out, ESCAPED_BYTES[strchr(ESCAPE_LETTERS, letter) - ESCAPE_LETTERS]);
        else if (!error.message)
            error = (QuoteError){"unknown escape", taken_from(scanner, backslash)};
    }
    return (QuoteError){"no closing quote on the line of", taken_from(scanner, start)};
}

char escape_letter(char byte) {
    const char *found = strchr(ESCAPED_BYTES, byte);
    return found ? ESCAPE_LETTERS[found - ESCAPED_BYTES] : '\0';
}

NumberStatus parse_digits(Text digits, unsigned base, uint64_t *value) {
    NumberStatus status = digits.length > 0 ? NUMBER_OK : NUMBER_MALFORMED;
    *value = 0;
    for (size_t i = 0; i < digits.length; i++) {
        int digit = ascii_hex_value(digits.data[i]);
        if (digit < 0 || (unsigned)digit >= base) return NUMBER_MALFORMED;
        if (*value > (UINT64_MAX - (unsigned)digit) / base) status = NUMBER_TOO_LARGE;
        *value = *value * base + (unsigned)digit;
    }
    return status;
}

NumberStatus parse_number(Text text, uint64_t *value) {
    char mark = text.length >= 2 && text.data[0] == '0' ? ascii_lower(text.data[1]) : '\0';
    if (mark != 'x' && mark != 'b') return parse_digits(text, 10, value);
    return parse_digits((Text){text.data + 2, text.length - 2}, mark == 'x' ? 16 : 2, value);
}
