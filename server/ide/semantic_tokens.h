// semantic_tokens.h: says what each name is, where a grammar can only guess.
// Invariant: tokens are in order, never overlap and never span lines. Comments and strings get them only
// on request, since they would paint over a grammar's finer colours for stack comments and escapes.
#pragma once

#include "compiler/names/analysis.h"

// clang-format off
#define SEMANTIC_TYPES(X) \
    X(NAMESPACE, "namespace") X(FUNCTION, "function") X(KEYWORD, "keyword") X(OPERATOR, "operator") \
    X(VARIABLE, "variable") X(PARAMETER, "parameter") X(STRUCT, "struct") X(PROPERTY, "property") \
    X(NUMBER, "number") X(COMMENT, "comment") X(STRING, "string")
#define SEMANTIC_MODIFIERS(X) \
    X(DECLARATION, "declaration") X(DEFAULT_LIBRARY, "defaultLibrary") X(READONLY, "readonly") \
    X(MODIFICATION, "modification")
// clang-format on

#define AS_SEMANTIC_ENUM(id, name) SEMANTIC_##id,
typedef enum { SEMANTIC_TYPES(AS_SEMANTIC_ENUM) } SemanticType;
typedef enum { SEMANTIC_MODIFIERS(AS_SEMANTIC_ENUM) } SemanticModifier;

typedef struct {
    Span span;
    SemanticType type;
    uint32_t modifiers; // a bit for each SemanticModifier
} SemanticToken;

typedef VEC(SemanticToken) SemanticTokens;

// Adds those of each token that `range` overlaps. `with_text` adds comments and strings, for an editor that
// has no grammar.
void semantic_tokens(const Analysis *file, Span range, bool with_text, SemanticTokens *tokens);
