// outline.h: what a file defines, as a tree; and a search of what every file defines.
// Invariant: no name is empty, `name_span` lies within `span`, and a child lies within its parent.
#pragma once

#include "compiler/project/project.h"

typedef enum {
    OUTLINE_MODULE,
    OUTLINE_WORD,
    OUTLINE_CONSTANT,
    OUTLINE_STORAGE,
    OUTLINE_RECORD,
    OUTLINE_FIELD
} OutlineKind;

typedef struct {
    OutlineKind kind;
    Text name;
    Span span, name_span;
    uint32_t parent;     // an earlier item, or NO_INDEX
    uint32_t definition; // NO_INDEX for a module
} OutlineItem;

typedef VEC(OutlineItem) Outline;

// Adds the items in source order, so all that lies within an item comes directly after it.
void outline_of(const Syntax *syntax, Outline *outline);

typedef struct {
    const char *path;
    const Syntax *syntax;
    OutlineItem item;
    Text container; // the name of its parent, or empty
    int score;
} OutlineMatch;

typedef VEC(OutlineMatch) OutlineMatches;

// More than anyone scrolls through. Clients ask again as the query grows.
enum { MAX_OUTLINE_MATCHES = 256 };

// Fills `matches`, best first. A query with `::` is matched against `MODULE::name`.
void outline_search(Project *project, const PathList *paths, Text query, OutlineMatches *matches);
