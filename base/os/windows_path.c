#include "base/os/windows_path.h"

#include "base/memory.h"
#include "base/text.h"

#define SHARE_PREFIX "/file:"

static bool starts_with_drive(const char *text) {
    return ascii_lower(text[0]) >= 'a' && ascii_lower(text[0]) <= 'z' && text[1] == ':';
}

static bool is_on_drive(const char *path) {
    return path[0] == '/' && starts_with_drive(path + 1) && (path[3] == '/' || !path[3]);
}

static bool is_on_share(const char *path) {
    return text_starts_with(text_of(path), SHARE_PREFIX);
}

static char *replace_all(char *text, char old, char replacement) {
    for (char *at = text; (at = strchr(at, old)); at++) *at = replacement;
    return text;
}

bool windows_path_is_ours(const char *path) {
    return is_on_drive(path) || is_on_share(path);
}

bool windows_path_is_absolute(const char *written) {
    if (starts_with_drive(written)) return written[2] == '\\' || written[2] == '/';
    return written[0] == '\\' && written[1] == '\\' && written[2];
}

char *windows_path_read(const char *written) {
    char *path = !windows_path_is_absolute(written) ? mem_string(written)
                 : written[0] == '\\'               ? mem_printf(SHARE_PREFIX "%s", written + 2)
                                      : mem_printf("/%c%s", ascii_lower(written[0]), written + 1);
    return replace_all(path, '\\', '/');
}

char *windows_path_write(const char *path) {
    if (!windows_path_is_ours(path)) return mem_string(path);
    char *written = is_on_share(path) ? mem_printf("//%s", path + strlen(SHARE_PREFIX))
                                      : mem_printf("%s%s", path + 1, path[3] ? "" : "/");
    return replace_all(written, '/', '\\');
}
