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
        FileResult failure;
        const char *unread = project_unreadable_file(request->project, &failure);
        if (unread)
            request->warning =
                arena_printf(request->arena, "Nothing is renamed in %s, which cannot be read: %s.", unread,
                             failure.reason);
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
