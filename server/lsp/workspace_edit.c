#include "server/lsp/workspace_edit.h"

static bool client_takes_steps(const Request *request) {
    return client_supports(request, "workspace.workspaceEdit.documentChanges");
}

bool client_renames_files(const Request *request) {
    return client_takes_steps(request) &&
           client_lists(request, "workspace.workspaceEdit.resourceOperations", "rename");
}

// Gives the array that the file's edits go in.
static cJSON *add_file(const Request *request, cJSON *files, const char *path) {
    if (cJSON_IsObject(files)) return cJSON_AddArrayToObject(files, request_uri(request, path));
    cJSON *step = json_add_object(files, NULL);
    json_add(step, "textDocument", versioned_document_json(request, path));
    return json_add_array(step, "edits");
}

cJSON *workspace_edit_json(const Request *request, const Change *change) {
    cJSON *result = cJSON_CreateObject();
    cJSON *files = client_takes_steps(request) ? json_add_array(result, "documentChanges")
                                               : json_add_object(result, "changes");
    cJSON *edits = NULL;
    VEC_EACH (edit, &change->edits) {
        if (!edits || strcmp(edit[-1].file->path, edit->file->path) != 0)
            edits = add_file(request, files, edit->file->path);
        json_add(edits, NULL, text_edit_json(request, edit->file, edit->span, text_of(edit->text)));
    }
    if (change->new_path && client_renames_files(request)) {
        cJSON *step = json_add_object(files, NULL);
        json_add_string(step, "kind", "rename");
        json_add_string(step, "oldUri", request_uri(request, change->old_path));
        json_add_string(step, "newUri", request_uri(request, change->new_path));
    }
    return result;
}
