// move_files.c: workspace/willRenameFiles.
#include "server/ide/refactor/move_files.h"
#include "base/os/path.h"
#include "server/lsp/feature.h"
#include "server/lsp/workspace_edit.h"
#include "server/rpc/uri.h"

// NULL unless the URI is that of a file or folder.
static const char *path_of(const Request *request, const char *uri) {
    if (!uri) return NULL;
    char *path = uri_to_path(uri);
    const char *kept = path[0] == '/' ? arena_string(request->arena, text_of(path)) : NULL;
    free(path);
    return kept;
}

// The editor moves the files whatever we answer, so a refusal is a warning and no error.
static cJSON *will_rename(Request *request) {
    Change change = {0};
    const cJSON *files = json_array(request->params, "files"), *file;
    cJSON_ArrayForEach (file, files) {
        FileMove move = {path_of(request, json_string(file, "oldUri")),
                         path_of(request, json_string(file, "newUri"))};
        if (move.from && move.to) vec_push(&change.moves, move);
    }
    const char *refusal = move_files(request->arena, request->workspace, &change);
    if (refusal)
        request->warning = arena_printf(request->arena, "The code was not updated for the move of %s. %s",
                                        path_name(change.moves.items[0].from), refusal);
    change.moves.count = 0;
    cJSON *result = !refusal && change.edits.count ? workspace_edit_json(request, &change) : NULL;
    change_free(&change);
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    if (!client_supports(request, "workspace.fileOperations.willRename")) return;
    cJSON *workspace = cJSON_GetObjectItemCaseSensitive(capabilities, "workspace");
    cJSON *options = json_add_object(json_add_object(workspace, "fileOperations"), "willRename");
    cJSON *filter = json_add_object(json_add_array(options, "filters"), NULL);
    json_add_string(filter, "scheme", "file");
    // An included file may have any extension, and any folder may hold one.
    json_add_string(json_add_object(filter, "pattern"), "glob", "**/*");
}

static const Method METHODS[] = {{"workspace/willRenameFiles", will_rename, NEEDS_INDEX}, {0}};
const Feature move_files_feature = {METHODS, advertise};
