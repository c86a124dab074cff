#include "server/rpc/uri.h"

#include <strings.h>

#include "base/buffer.h"
#include "base/os/path.h"

static bool is_letter(char c) {
    return ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z';
}

// What follows the scheme and the host, or NULL if the URI names no file of this machine.
static const char *local_part(const char *uri) {
    if (strncasecmp(uri, "file:/", 6) != 0) return NULL;
    if (uri[6] != '/') return uri + 5;
    if (strncasecmp(uri + 7, "localhost/", 10) == 0) return uri + 16;
    return uri[7] == '/' ? uri + 7 : NULL;
}

char *uri_to_path(const char *uri) {
    const char *at = local_part(uri);
    if (!at || strstr(at, "%00")) return mem_string(uri);
    Buffer decoded = {0};
    for (; *at; at++) {
        bool escaped = at[0] == '%' && ascii_hex_value(at[1]) >= 0 && ascii_hex_value(at[2]) >= 0;
        buffer_add_char(&decoded,
                        escaped ? (char)(ascii_hex_value(at[1]) * 16 + ascii_hex_value(at[2])) : *at);
        if (escaped) at += 2;
    }
    char *path = path_absolute(buffer_string(&decoded));
    buffer_free(&decoded);
    bool has_drive = is_letter(path[1]) && path[2] == ':' && (path[3] == '/' || !path[3]);
    if (has_drive) path[1] = ascii_lower(path[1]);
    return path;
}

char *uri_from_path(const char *path) {
    if (path[0] != '/') return mem_string(path);
    Buffer uri = {0};
    buffer_add_string(&uri, "file://");
    for (; *path; path++) {
        if (is_letter(*path) || ascii_is_digit(*path) || strchr("/-._~", *path))
            buffer_add_char(&uri, *path);
        else
            buffer_printf(&uri, "%%%02X", (unsigned char)*path);
    }
    return buffer_take(&uri);
}
