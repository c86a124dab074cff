// rename.c: textDocument/prepareRename and textDocument/rename.
#include "server/ide/refactor/rename.h"
#include "base/os/path.h"
#include "server/lsp/feature.h"
#include "server/lsp/workspace_edit.h"

static cJSON *prepare(Request *request) {
    Span name;
    const char *refusal =
        rename_prepare(request->arena, request->project, request->file, request->offset, &name);
    if (refusal) return request_fail(request, ERROR_REQUEST_FAILED, "%s", refusal);
    cJSON *result = cJSON_CreateObject();
    json_add(result, "range", range_json(request, request->file, name));
    json_add_text(result, "placeholder", request->file->syntax->text.data + name.start,
                  name.end - name.start);
    return result;
}

// An editor shows only the start of a long message, so the workspace's folder is left out.
static const char *path_in_workspace(const Workspace *workspace, const char *path) {
    VEC_EACH (folder, &workspace->folders) {
        const char *below = path_below(*folder, path);
        if (below) return below;
    }
    return path;
}

// Only the workspace's sources count. The project also knows each path that a half-typed INCLUDE once named,
// and many of those are folders.
static const char *unreadable_source_warning(Request *request) {
    VEC_EACH (path, &request->workspace->sources) {
        FileResult failure;
        if (project_syntax(request->project, *path, &failure) || failure.status == FILE_MISSING) continue;
        return arena_printf(request->arena, "Nothing is renamed in %s, which cannot be read: %s.",
                            path_in_workspace(request->workspace, *path), failure.reason);
    }
    return NULL;
}

static cJSON *rename_everywhere(Request *request) {
    const char *new_name = json_string(request->params, "newName");
    if (!new_name) return request_fail(request, ERROR_INVALID_PARAMS, "The request has no `newName`.");
    Change change = {0};
    const char *refusal = rename_symbol(request->arena, request->workspace, request->file, request->offset,
                                        text_of(new_name), &change);
    cJSON *result = NULL;
    if (refusal) {
        request_fail(request, ERROR_REQUEST_FAILED, "%s", refusal);
    } else if (change.edits.count > 0) {
        result = workspace_edit_json(request, &change);
        request->warning = unreadable_source_warning(request);
        if (change.moves.count && !client_renames_files(request))
            request->warning =
                arena_printf(request->arena,
                             "This editor cannot rename files. Rename %s to %s yourself, or "
                             "IMPORT will not find the module.",
                             path_name(change.moves.items[0].from), path_name(change.moves.items[0].to));
    }
    change_free(&change);
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    if (client_supports(request, "textDocument.rename.prepareSupport"))
        json_add_bool(json_add_object(capabilities, "renameProvider"), "prepareProvider", true);
    else
        json_add_bool(capabilities, "renameProvider", true);
}

static const Method METHODS[] = {{"textDocument/prepareRename", prepare, NEEDS_POSITION},
                                 {"textDocument/rename", rename_everywhere, NEEDS_POSITION | NEEDS_INDEX},
                                 {0}};
const Feature rename_feature = {METHODS, advertise};
