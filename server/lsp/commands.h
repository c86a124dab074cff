// commands.h: commands that the editor carries out. It gets only those that it lists in its capabilities.
#pragma once

#include "server/lsp/request.h"

bool client_runs(const Request *request, const char *command);
// Gives the lens, item or action a command, and returns that.
cJSON *command_add(cJSON *owner, const char *title, const char *command);
// The same for a command whose arguments start with a file's URI. Returns the arguments.
cJSON *command_add_on_file(const Request *request, cJSON *owner, const char *title, const char *command,
                           const char *path);
