#include "base/os/path.h"

#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

#include "base/buffer.h"
#include "base/os/wasi.h"
#include "base/os/windows_path.h"

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
    const char *name = path_name(path), *dot = strrchr(name, '.');
    return dot && dot != name ? dot : name + strlen(name);
}

bool path_has_extension(const char *path, const char *extension) {
    return text_is_fold(text_of(path_extension(path)), extension);
}

char *path_with_extension(const char *path, const char *extension) {
    return mem_printf("%.*s%s", (int)(path_extension(path) - path), path, extension);
}

char *path_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash) return mem_string(".");
    return mem_copy(path, slash == path ? 1 : (size_t)(slash - path));
}

static char *join(const char *folder, const char *path) {
    if (path[0] == '/' || !folder[0] || strcmp(folder, ".") == 0) return mem_string(path);
    return mem_printf("%s%s%s", folder, text_ends_with(text_of(folder), "/") ? "" : "/", path);
}

char *path_join(const char *folder, const char *path) {
    if (!HAS_FOREIGN_PATHS || !(windows_path_is_ours(folder) || windows_path_is_absolute(path)))
        return join(folder, path);
    char *ours = windows_path_read(path), *joined = join(folder, ours);
    free(ours);
    return joined;
}

static void add_components(Buffer *out, const char *path) {
    while (*path) {
        Text component = {path, strcspn(path, "/")};
        path += component.length + (path[component.length] == '/');
        if (text_is(component, "..")) {
            if (out->length) buffer_truncate(out, (size_t)(strrchr(out->data, '/') - out->data));
        } else if (component.length && !text_is(component, ".")) {
            buffer_add_char(out, '/');
            buffer_add_text(out, component);
        }
    }
}

char *path_absolute(const char *path) {
    Buffer out = {0};
    char working[PATH_MAX];
    if (path[0] != '/' && getcwd(working, sizeof working)) add_components(&out, working);
    add_components(&out, path);
    if (!out.length) buffer_add_char(&out, '/');
    return buffer_take(&out);
}

// NULL if the path leads nowhere.
static char *real_path(const char *path) {
#ifdef __wasi__
    char *absolute = path_absolute(path), *real = wasi_real_path(absolute);
    free(absolute);
    return real;
#else
    return realpath(path, NULL);
#endif
}

char *path_identity(const char *path) {
    char *real = real_path(path);
    if (real) return real;
    char *absolute = path_absolute(path), *folder = path_folder(absolute), *real_folder = real_path(folder);
    real = path_join(real_folder ? real_folder : folder, path_name(absolute));
    free(real_folder);
    free(folder);
    free(absolute);
    return real;
}

bool path_is_same_file(const char *a, const char *b) {
    char *first = path_identity(a), *second = path_identity(b);
    bool is_same = strcmp(a, "-") != 0 && strcmp(b, "-") != 0 && strcmp(first, second) == 0;
    free(first);
    free(second);
    return is_same;
}

const char *path_below(const char *folder, const char *path) {
    size_t length = strlen(folder);
    if (length && folder[length - 1] == '/') length--;
    return strncmp(folder, path, length) == 0 && path[length] == '/' ? path + length + 1 : NULL;
}

char *path_in_system_style(const char *path) {
    return HAS_FOREIGN_PATHS ? windows_path_write(path) : mem_string(path);
}

char *path_for_display(const char *path) {
    char working[PATH_MAX];
    const char *relative = getcwd(working, sizeof working) && working[1] ? path_below(working, path) : NULL;
    return path_in_system_style(relative && *relative ? relative : path);
}

bool path_is_folder(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

bool path_is_not_regular(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && !S_ISREG(info.st_mode);
}

char *path_of_executable(void) {
#ifdef __APPLE__
    char path[PATH_MAX];
    uint32_t size = sizeof path;
    return _NSGetExecutablePath(path, &size) == 0 ? realpath(path, NULL) : NULL;
#elif defined(__wasi__)
    // There is no such file, but the bundled modules are found from here: see editors/shared/bundled.ts.
    return mem_string("/lux-bundled:/bin/lux.wasm");
#else
    return realpath("/proc/self/exe", NULL);
#endif
}
