// commands.c: runs luxc and nux inside the module, and lends the worker our rules for names.
#include <stdio.h>
#include <unistd.h>

#include "base/os/windows_path.h"
#include "server/rpc/uri.h"
#include "server/wasm/exports.h"

// The `main` of each, as cmake/Targets.cmake renames it.
int luxc_main(int argc, char **argv);
int nux_main(int argc, char **argv);

// The commands hand a relative name to the system as it is, so its backslashes must have gone by then.
static char *read_argument(const char *word, bool is_on_windows) {
    char *path = uri_read_client_path(word);
    if (!is_on_windows || path[0] == '/') return path;
    free(path);
    return windows_path_read(word);
}

int command_run(const char *words, int count) {
    char *folder = getcwd(NULL, 0);
    bool is_on_windows = folder && windows_path_is_ours(folder);
    free(folder);

    StringList arguments = {0};
    for (const char *word = words; (int)arguments.count < count; word += strlen(word) + 1)
        vec_push(&arguments, read_argument(word, is_on_windows));
    vec_push(&arguments, NULL);
    int status = (strcmp(words, "luxc") == 0 ? luxc_main : nux_main)(count, arguments.items);
    fflush(stdout);
    string_list_free(&arguments);
    return status;
}

bool command_enter_folder(const char *uri) {
    char *path = uri_read_client_path(uri);
    bool is_entered = chdir(path) == 0;
    free(path);
    return is_entered;
}

char *name_to_path(const char *uri) {
    return uri_to_path(uri);
}

char *name_to_uri(const char *path) {
    return uri_from_path(path);
}
