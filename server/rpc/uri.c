#include "server/rpc/uri.h"

#include <strings.h>

#include "base/buffer.h"
#include "base/os/path.h"
#include "base/os/windows_path.h"

static bool is_letter(char c) {
    return ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z';
}

// The length of the scheme that `text` starts with, without its colon, or 0. One letter is a drive.
static size_t scheme_length(const char *text) {
    size_t length = 0;
    while (is_letter(text[length]) ||
           (length && text[length] && (ascii_is_digit(text[length]) || strchr("+-.", text[length]))))
        length++;
    return length > 1 && text[length] == ':' ? length : 0;
}

// What follows the scheme and the host, or NULL if the URI names no file of this machine.
static const char *local_part(const char *uri) {
    if (strncasecmp(uri, "file:/", 6) != 0) return NULL;
    if (uri[6] != '/') return uri + 5;
    if (strncasecmp(uri + 7, "localhost/", 10) == 0) return uri + 16;
    return uri[7] == '/' ? uri + 7 : NULL;
}

// A query marks a view of a file, such as an old version from Git, beside which there are no other files.
static bool is_foreign_file(const char *uri) {
    size_t length = HAS_FOREIGN_PATHS ? scheme_length(uri) : 0;
    return length && uri[length + 1] == '/' && !strpbrk(uri, "?#") && strncasecmp(uri, "untitled:", 9) != 0;
}

static void add_decoded(Buffer *out, const char *at) {
    for (; *at; at++) {
        bool escaped = at[0] == '%' && ascii_hex_value(at[1]) >= 0 && ascii_hex_value(at[2]) >= 0;
        buffer_add_char(out, escaped ? (char)(ascii_hex_value(at[1]) * 16 + ascii_hex_value(at[2])) : *at);
        if (escaped) at += 2;
    }
}

static void add_encoded(Buffer *out, Text text, const char *plain_signs) {
    for (size_t i = 0; i < text.length; i++) {
        char c = text.data[i];
        if (is_letter(c) || ascii_is_digit(c) || strchr(plain_signs, c))
            buffer_add_char(out, c);
        else
            buffer_printf(out, "%%%02X", (unsigned char)c);
    }
}

char *uri_to_path(const char *uri) {
    const char *rest = local_part(uri);
    if ((!rest && !is_foreign_file(uri)) || strstr(uri, "%00")) return mem_string(uri);
    Buffer decoded = {0};
    if (!rest) {
        buffer_add_char(&decoded, '/');
        for (rest = uri; *rest != '/'; rest++) buffer_add_char(&decoded, ascii_lower(*rest));
        if (rest[1] == '/') rest += 2;
    }
    add_decoded(&decoded, rest);
    char *path = path_absolute(buffer_string(&decoded));
    buffer_free(&decoded);
    bool has_drive = is_letter(path[1]) && path[2] == ':' && (path[3] == '/' || !path[3]);
    if (has_drive) path[1] = ascii_lower(path[1]);
    return path;
}

static size_t foreign_scheme_length(const char *path) {
    return HAS_FOREIGN_PATHS && path[0] == '/' ? scheme_length(path + 1) : 0;
}

char *uri_from_path(const char *path) {
    if (path[0] != '/') return mem_string(path);
    Buffer uri = {0};
    size_t length = foreign_scheme_length(path);
    if (length) {
        Text host = {path + length + 2, strcspn(path + length + 2, "/")};
        buffer_printf(&uri, "%.*s:%s", (int)length, path + 1, host.length ? "//" : "");
        add_encoded(&uri, host, "-._~:@[]");
        path = host.data + host.length;
    } else {
        buffer_add_string(&uri, "file://");
    }
    add_encoded(&uri, text_of(*path ? path : "/"), "/-._~");
    // Without its slash, `C:` would be the working folder of that drive.
    if (HAS_FOREIGN_PATHS && !length && windows_path_is_ours(path) && !path[3]) buffer_add_char(&uri, '/');
    return buffer_take(&uri);
}

char *uri_read_client_path(const char *written) {
    if (HAS_FOREIGN_PATHS && windows_path_is_absolute(written)) return windows_path_read(written);
    bool is_uri = text_starts_with(text_of(written), "file:/") || is_foreign_file(written);
    return is_uri ? uri_to_path(written) : mem_string(written);
}

char *uri_write_client_path(const char *path) {
    bool needs_uri = foreign_scheme_length(path) && !windows_path_is_ours(path);
    return needs_uri ? uri_from_path(path) : path_in_system_style(path);
}
