// documents.h: the buffers that the editor has open.
// Invariant: each text is held once. The project holds that of a LUX file, and takes each keystroke as an
// edit. The document holds any other, and also one that the project has yet to get, or has refused.
#pragma once

#include <cJSON.h>

#include "compiler/project/project.h"
#include "vm/machine/program.h"

typedef enum {
    DOCUMENT_LUX,
    DOCUMENT_MACHINE, // a source for one of the other machines
    DOCUMENT_OTHER,   // such as lux.json, on which there is nothing to say
} DocumentKind;

typedef struct {
    char *uri, *path;
    char *identity; // the same for two documents that are one file, as through a symlink
    DocumentKind kind;
    ProgramKind program; // of a DOCUMENT_MACHINE
    int32_t version;
    Buffer text; // empty while it `is_in_project`
    bool is_in_project;
    bool unsynced;      // the next documents_sync is to give this text to the project
    bool shadowed;      // the project has the text of another document with this identity
    FileResult failure; // why the project refused the text
    bool unpublished;   // diagnostics are owed for this version
    uint64_t published_serial;

    // The semantic tokens last sent, which the next delta is against.
    IndexList sent_tokens;
    uint64_t sent_tokens_id;
} Document;

typedef VEC(Document *) Documents;

// Goes by the language, which may be NULL, and then by the extension. `program` may be NULL.
DocumentKind document_kind_of(const char *path, const char *language, ProgramKind *program);
Position position_from_json(const cJSON *position);

Document *documents_find(const Documents *documents, const char *path);
// The document that a request or notification names in `textDocument.uri`, or NULL.
Document *documents_find_named(const Documents *documents, const cJSON *params);

// These take the parameters of didOpen and didChange, and ignore any that make no sense.
void documents_open(Documents *documents, Project *project, const cJSON *params);
void document_change(Document *document, Project *project, const cJSON *params, ColumnUnit unit);
void documents_close(Documents *documents, Project *project, Document *document);
// A NUL follows it.
Text document_text(const Document *document, Project *project);
// Call this before the project is made to forget its files.
void document_take_text_back(Document *document, Project *project);
// Gives the project each text that it lacks.
void documents_sync(Documents *documents, Project *project);
void documents_free(Documents *documents);
