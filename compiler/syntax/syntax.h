// syntax.h: one version of one file, parsed. The tree is flat: tokens, and tables of token ranges.
// Invariant: any text gives a tree that holds every byte, and a broken definition costs no other its place.
// Invariant: a Syntax knows no other file, and only syntax_edit changes it. Parsing is safe on any thread.
//
// To visit the code of a body, without entering its quotations or, at top level, the definitions:
//
//     for (uint32_t i = syntax_first_code(syntax, body); i < body.end; i = syntax_next_code(syntax, body, i))
#pragma once

#include "base/line_index.h"
#include "compiler/syntax/diagnostic.h"
#include "compiler/syntax/lexer.h"
#include "compiler/syntax/sections.h"
#include "compiler/syntax/stack_comment.h"
#include "compiler/syntax/token_store.h"

// Quotations inside quotations. People stop near ten; the bound lets later passes recurse safely.
enum { MAX_NESTING = 256 };

// The current dialect's limits, which are upstream's. A string or a local's name is cut there; a longer name
// of any other kind, a lower VERSION or more reserved memory is an error.
enum {
    MAX_STRING_BYTES = 4095,
    MAX_NAME_BYTES = 255,
    MAX_LOCAL_NAME_BYTES = 31,
    LEAST_VERSION = 399000,
    MAX_RESERVED_BYTES = 3 << 20,
};

typedef struct {
    Body body;           // the `[` is at body.start - 1 and, if closed, the `]` at body.end
    uint32_t parent;     // the quotation around it, or NO_INDEX
    uint32_t definition; // NO_INDEX in top-level code
    bool closed;
} Quotation;

typedef enum {
    DEFINITION_WORD,         // @name body ;
    DEFINITION_RESERVE,      // RESERVE name size ;
    DEFINITION_RECORD_SIZE,  // FIELDS T f ; defines T.SIZE at the token T,
    DEFINITION_FIELD_OFFSET, // and T.f,
    DEFINITION_FIELD_READ,   // T.f@
    DEFINITION_FIELD_WRITE,  // and T.f! at the token f
} DefinitionKind;

typedef struct {
    Text name;           // without the module in force; empty if it is missing or illegal
    uint32_t first;      // the @, RESERVE or FIELDS
    uint32_t name_token; // NO_INDEX if `name` is empty
    Body body;           // if closed, the `;` is at body.end; only a DEFINITION_WORD has code
    Body effect_tokens;  // the comment or braces that declare its effect; empty if there are none
    Declared declared;
    int32_t number; // a RESERVE's bytes, a record's size or a field's offset
    uint8_t kind;   // DefinitionKind
    bool closed;
    bool has_errors; // of syntax
} Definition;

typedef enum { DIRECTIVE_MODULE, DIRECTIVE_IMPORT, DIRECTIVE_INCLUDE, DIRECTIVE_VERSION } DirectiveKind;

// One whose operand is missing is reported, and left out of the table.
typedef struct {
    DirectiveKind kind;
    uint32_t first, last;   // its keyword, and its last token
    uint32_t operand_token; // the module's name, the path or the number
    uint32_t alias_token;   // NO_INDEX without AS
    Text operand;           // a path is without its quotes and escapes
    Text alias;
} Directive;

typedef VEC(Definition) DefinitionList;
typedef VEC(Quotation) QuotationList;
typedef VEC(Directive) DirectiveList;

// How many tokens of a file are a given name.
typedef struct {
    uint32_t anywhere, in_definitions;
} NameCount;

typedef struct {
    Text text; // followed by a NUL
    LineIndex lines;
    Dialect dialect;
    const DialectRules *rules; // of that dialect
    // If the dialect was recognised by a sign: the first one, such as "`INCLUDE`", and its place. Else NULL.
    const char *sign;
    Span sign_span;

    TokenStore tokens; // read them with syntax_token
    // Each in source order. Their texts last until an edit `affects_everything`.
    DefinitionList definitions;
    QuotationList quotations;
    DirectiveList directives;
    bool has_top_level_code;
    NameTable modules;             // those that it declares
    IndexList module_declarations; // the first directive of each
    Diagnostics diagnostics;       // of syntax alone

    // The rest serves syntax_edit.
    Buffer own_text;
    NameTable names;            // all that it has, and some that it once had
    VEC(NameCount) name_counts; // numbered as `names`
    SectionIndex sections;
    IndexList unclosed_comments;  // see Lexer
    bool takes_dialect_from_text; // so an edit may change it
    uint32_t sign_is_safe_from;   // an edit from this offset on can undo the sign only by defining its word
    Arena arena;
    size_t arena_limit;
} Syntax;

// `text` must be UTF-8 and at most MAX_SOURCE_BYTES long; it is copied. Never NULL.
Syntax *syntax_parse(Text text, Dialect dialect);
void syntax_free(Syntax *syntax);

static inline Token syntax_token(const Syntax *syntax, uint32_t token) {
    return token_store_get(&syntax->tokens, token);
}

// The one before `token`, which may be the number of tokens. Before the first there is an empty, stray one.
static inline Token syntax_token_before(const Syntax *syntax, uint32_t token) {
    return token ? syntax_token(syntax, token - 1) : (Token){.kind = TOKEN_STRAY, .role = ROLE_NONE};
}

static inline Span syntax_token_span(const Syntax *syntax, uint32_t token) {
    return token_span(syntax_token(syntax, token));
}

static inline Text syntax_token_text(const Syntax *syntax, uint32_t token) {
    return text_slice(syntax->text, syntax_token_span(syntax, token));
}

static inline bool syntax_has_errors(const Syntax *syntax) {
    return syntax->diagnostics.counts[SEVERITY_ERROR] > 0;
}

static inline Body syntax_top_level(const Syntax *syntax) {
    return (Body){0, syntax->tokens.count};
}

// From its first token to its last, which is its `;` if it has one.
static inline Body definition_tokens(const Definition *definition) {
    return (Body){definition->first, definition->body.end + definition->closed};
}

// Whether its body is one number.
bool definition_is_constant(const Syntax *syntax, const Definition *definition);

// All zeros for a name that the file does not have.
NameCount syntax_name_count(const Syntax *syntax, Text name);

// Where the top-level code goes on after the definition that starts at `token`, past any others that follow
// it directly. The number of tokens if it does not go on.
uint32_t syntax_skip_definitions(const Syntax *syntax, uint32_t token);
// The token after this one, or syntax_skip_definitions if a definition of any kind starts here.
uint32_t syntax_token_after(const Syntax *syntax, uint32_t token);
// Both return body.end if there is no more code.
uint32_t syntax_first_code(const Syntax *syntax, Body body);
uint32_t syntax_next_code(const Syntax *syntax, Body body, uint32_t token);

// The token that holds `offset`. A cursor just after a name or number counts as on it, unless another starts
// there. NO_INDEX in white space.
uint32_t syntax_token_at(const Syntax *syntax, uint32_t offset);
// The first token that ends after `offset`, or the number of tokens.
uint32_t syntax_token_from(const Syntax *syntax, uint32_t offset);
// The definition, from its @ to its `;`, and the innermost quotation, brackets included, that hold a token.
uint32_t syntax_definition_at(const Syntax *syntax, uint32_t token);
uint32_t syntax_quotation_at(const Syntax *syntax, uint32_t token);
// The first quotation that opens at or after `token`, or the number of quotations.
uint32_t syntax_quotation_from(const Syntax *syntax, uint32_t token);

Span syntax_definition_span(const Syntax *syntax, const Definition *definition);
// Of the comment or braces that declare its effect; empty if there are none.
Span syntax_effect_span(const Syntax *syntax, const Definition *definition);
// The text between its brackets.
Text syntax_effect_text(const Syntax *syntax, const Definition *definition);
Span syntax_quotation_span(const Syntax *syntax, const Quotation *quotation);
Span syntax_directive_span(const Syntax *syntax, const Directive *directive);
// The first MODULE directive of that name, or NULL.
const Directive *syntax_find_module(const Syntax *syntax, Text name);

// Adds the values of a definition's fixed effect, as written and inputs first.
void syntax_declared_values(const Syntax *syntax, const Definition *definition, TextList *values);
// The code in a comment such as ( lux-allow uneven-loop ). Empty for any other token.
#define ALLOW_PREFIX "lux-allow "
Text syntax_allowed_code(const Syntax *syntax, uint32_t index);
// The first of the comments that stand directly above `token`, or `token` itself if there is none.
uint32_t syntax_comments_above(const Syntax *syntax, uint32_t token);
// Adds, as plain text without comment marks, the comments directly above a token.
void syntax_add_comments_above(const Syntax *syntax, uint32_t token, Buffer *out);
// The same for a definition, with the prose comments after its name and after its `;`.
void syntax_add_documentation(const Syntax *syntax, const Definition *definition, Buffer *out);

// A name cut at its last `::`. `module` is empty for a bare name.
typedef struct {
    Text module, word;
    bool qualified;
} NameParts;
NameParts name_split(Text name);
