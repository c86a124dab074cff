#include "server/lsp/workspace_edit.h"

bool client_renames_files(const Request *request) {
    return client_lists(request, "workspace.workspaceEdit.resourceOperations", "rename");
}

// A client that can rename files takes a list of steps, whether or not it also declares `documentChanges`.
static bool takes_steps(const Request *request, const Change *change) {
    return client_supports(request, "workspace.workspaceEdit.documentChanges") ||
           (change->moves.count && client_renames_files(request));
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
    cJSON *files = takes_steps(request, change) ? json_add_array(result, "documentChanges")
                                                : json_add_object(result, "changes");
    cJSON *edits = NULL;
    VEC_EACH (edit, &change->edits) {
        if (change_starts_file(change, edit)) edits = add_file(request, files, edit->file->path);
        json_add(edits, NULL, text_edit_json(request, edit->file, edit->span, text_of(edit->text)));
    }
    VEC_EACH (move, &change->moves) {
        if (!client_renames_files(request)) break;
        cJSON *step = json_add_object(files, NULL);
        json_add_string(step, "kind", "rename");
        json_add_string(step, "oldUri", request_uri(request, move->from));
        json_add_string(step, "newUri", request_uri(request, move->to));
    }
    return result;
}
