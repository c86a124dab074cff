#include "compiler/repl/script.h"

#include <errno.h>
#include <stdio.h>

static void read_through(int last, Buffer *bytes) {
    int byte = 0;
    while (byte != last && bytes->length <= MAX_SOURCE_BYTES && (byte = getchar()) != EOF)
        buffer_add_char(bytes, (char)byte);
}

// UTF-16 cannot be cut into lines before it is decoded.
static bool may_be_wide(Text start) {
    return text_starts_with(start, "\xFF\xFE") || text_starts_with(start, "\xFE\xFF") ||
           memchr(start.data, '\0', start.length);
}

static ReadResult fail(Script *script, FileStatus status, const char *reason) {
    script->failure.status = status;
    snprintf(script->failure.reason, sizeof script->failure.reason, "%s", reason);
    return READ_END;
}

static ReadResult refill(Script *script, Buffer *bytes) {
    read_through('\n', bytes);
    bool is_first = !script->has_started;
    if (is_first && !ferror(stdin) && may_be_wide(buffer_text(bytes))) read_through(EOF, bytes);
    if (ferror(stdin) && errno == EINTR) {
        clearerr(stdin);
        return READ_INTERRUPTED;
    }
    if (ferror(stdin)) return fail(script, FILE_FAILED, errno == EISDIR ? "it is a folder" : strerror(errno));
    if (bytes->length > MAX_SOURCE_BYTES) return fail(script, FILE_TOO_LARGE, "a line is too long");
    if (bytes->length == 0) return READ_END;

    script->has_started = true;
    script->offset = 0;
    buffer_truncate(&script->text, 0);
    TextFormat format;
    if (decode_text(buffer_text(bytes), &script->text, &format)) return READ_LINE;
    if (is_first) return fail(script, FILE_BINARY, "it is binary, not source text");
    buffer_add_repaired(&script->text, buffer_text(bytes)); // the compiler points at the stray byte
    return READ_LINE;
}

ReadResult script_read(Script *script, Buffer *text) {
    if (script->offset == script->text.length) {
        Buffer bytes = {0};
        ReadResult result = refill(script, &bytes);
        buffer_free(&bytes);
        if (result != READ_LINE) return result;
    }
    const char *all = buffer_string(&script->text);
    size_t end = script->offset;
    while (end < script->text.length && all[end] != '\n' && all[end] != '\r') end++;
    buffer_append(text, all + script->offset, end - script->offset);
    buffer_add_char(text, '\n');
    if (all[end] == '\r') end++;
    if (all[end] == '\n') end++;
    script->offset = end;
    return READ_LINE;
}

void script_free(Script *script) {
    buffer_free(&script->text);
}
