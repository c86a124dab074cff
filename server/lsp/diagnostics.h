// diagnostics.h: writes a file's errors and warnings in the protocol's form, whichever way they are sent.
#pragma once

#include "server/lsp/request.h"

cJSON *diagnostic_json(const Request *request, const Analysis *file, const Diagnostic *diagnostic);
cJSON *diagnostics_of_file(const Request *request, const Analysis *file);
// For an open document that has no analysis: a source for another machine, or one that is too large.
cJSON *diagnostics_of_text(const Request *request, const Document *document);
// The one error of a broken lux.json, placed in that file.
cJSON *diagnostics_of_config(const Config *config);

// A library of the current dialect may use words that only its program has, so its errors are not to be
// believed until the index has shown whether there is such a program.
bool diagnostics_need_index(const Request *request, const Analysis *file);
// Pulling is offered only to a client that can be told to pull again when a module that it imports changes.
// `request` is the initialize request.
bool diagnostics_are_pulled(const Request *request);
