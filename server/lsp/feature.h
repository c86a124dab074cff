// feature.h: how a file in features/ adds requests to the server. features/NAME.c ends with:
//
//     static const Method METHODS[] = {{"textDocument/hover", hover, NEEDS_POSITION}, {0}};
//     const Feature hover_feature = {METHODS, advertise};
#pragma once

#include "server/lsp/request.h"

// What is made ready before a handler runs. If the file cannot be read or is not LUX, the answer is null.
enum {
    NEEDS_FILE = 1,                  // request->file, from textDocument.uri
    NEEDS_POSITION = 2 | NEEDS_FILE, // request->offset, from position
    NEEDS_RANGE = 4 | NEEDS_FILE,    // request->span, from range
    NEEDS_INDEX = 8,                 // waits, while other requests go on, until every file is known
};

typedef struct {
    const char *name;
    // Gives the result. NULL is sent as JSON null.
    cJSON *(*handle)(Request *request);
    unsigned needs;
} Method;

typedef struct {
    const Method *methods; // a zeroed one ends them
    // Adds to the server's capabilities. `request` is the initialize request.
    void (*advertise)(const Request *request, cJSON *capabilities);
} Feature;

// NULL if no feature has that method.
const Method *features_find_method(const char *name);
void features_advertise(const Request *request, cJSON *capabilities);
