// workspace_edit.h: a Change as a WorkspaceEdit, in the richest form that the client knows.
#pragma once

#include "server/ide/refactor/change.h"
#include "server/lsp/request.h"

bool client_renames_files(const Request *request);
// Leaves out the renaming of a file if the client cannot do it.
cJSON *workspace_edit_json(const Request *request, const Change *change);
