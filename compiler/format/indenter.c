#include "compiler/format/indenter.h"

#include "compiler/format/gap.h"

static bool innermost_is(const Indenter *indenter, BlockKind kind) {
    return indenter->open.count > 0 && vec_last(&indenter->open).kind == kind;
}

static bool is_data_keyword(const Syntax *syntax, uint32_t token) {
    Text text = syntax_token_text(syntax, token);
    return syntax_token(syntax, token).role == ROLE_KEYWORD &&
           (text_is_fold(text, "FIELDS") || text_is_fold(text, "RESERVE"));
}

// FIELDS and RESERVE need no `;`, and so end at whatever is not part of them.
static bool continues_data(Token token) {
    return token.role == ROLE_DEFINITION_NAME || token.role == ROLE_OPERAND || token_is_comment(token) ||
           token.kind == TOKEN_SEMICOLON || token.kind == TOKEN_STRAY;
}

// Forgets the blocks that were left open, once `token` shows that they are over.
static void abandon_blocks(Indenter *indenter, Token token) {
    bool ends_bodies = token.role == ROLE_KEYWORD && !indenter->syntax->rules->allows_directives_in_bodies;
    bool ends_data = innermost_is(indenter, BLOCK_DATA) && !continues_data(token);
    if (token.role == ROLE_DEFINITION || ends_bodies || ends_data) {
        indenter->open.count = 0;
        indenter->line_level = 0;
    } else if (token.kind == TOKEN_CLOSE_BRACKET && innermost_is(indenter, BLOCK_LOCALS)) {
        indenter->open.count--;
    }
}

// The place among the open blocks of the one that `token` closes, or NO_INDEX.
static uint32_t block_closed_by(const Indenter *indenter, uint32_t index) {
    if (indenter->open.count == 0) return NO_INDEX;
    Token token = syntax_token(indenter->syntax, index);
    BlockKind outermost = indenter->open.items[0].kind;
    if (token.kind == TOKEN_SEMICOLON && (outermost == BLOCK_WORD || outermost == BLOCK_DATA)) return 0;
    bool closes = (token.kind == TOKEN_CLOSE_BRACKET && innermost_is(indenter, BLOCK_QUOTATION)) ||
                  (token.kind == TOKEN_CLOSE_BRACE && innermost_is(indenter, BLOCK_LOCALS)) ||
                  vec_last(&indenter->open).ungird == index;
    return closes ? indenter->open.count - 1 : NO_INDEX;
}

static void open_block(Indenter *indenter, BlockKind kind) {
    vec_push(&indenter->open, (OpenBlock){kind, indenter->line_level, NO_INDEX, .is_flat = false});
}

// A frame of locals is a block only if an UNGIRD starts a line to close it, as a `]` would.
static void open_frame(Indenter *indenter, uint32_t opener) {
    const Syntax *syntax = indenter->syntax;
    bool line_opens_block =
        indenter->open.count > 0 && vec_last(&indenter->open).level == indenter->line_level;
    if (line_opens_block || opener + 1 == syntax->tokens.count) return;
    Token local = syntax_token(syntax, opener + 1);
    uint32_t closer = local.role == ROLE_LOCAL_NAME ? local.value : NO_INDEX;
    if (closer >= syntax->tokens.count || syntax_token(syntax, closer).role != ROLE_UNGIRD) return;
    bool is_in_same_body = syntax_quotation_at(syntax, closer) == syntax_quotation_at(syntax, opener);
    if (is_in_same_body && gap_starts_line(syntax, closer)) {
        vec_push(&indenter->open, (OpenBlock){BLOCK_FRAME, indenter->line_level, closer, .is_flat = false});
    }
}

static bool is_name(const Syntax *syntax, uint32_t token, const char *name) {
    return token < syntax->tokens.count && text_is(syntax_token_text(syntax, token), name);
}

static uint32_t code_before(const Syntax *syntax, uint32_t token) {
    while (token > 0 && token_is_comment(syntax_token(syntax, --token))) continue;
    return token;
}

static bool is_else_arm(const Syntax *syntax, const Quotation *arm) {
    return arm->closed && is_name(syntax, code_before(syntax, arm->body.start - 1), "]") &&
           is_name(syntax, arm->body.end + 1, "?:");
}

static bool ends_in_conditional(const Syntax *syntax, const Quotation *arm) {
    uint32_t last = code_before(syntax, arm->body.end);
    return is_name(syntax, last, "?:") || is_name(syntax, last, "?") || is_name(syntax, last, "!:");
}

static Text indentation_as_written(const Syntax *syntax, uint32_t token) {
    Text space = gap_as_written(syntax, token);
    size_t start = space.length;
    while (start > 0 && space.data[start - 1] != '\n' && space.data[start - 1] != '\r') start--;
    return (Text){space.data + start, space.length - start};
}

// People write a chain both flat and nested, and its first line tells which this is.
static bool is_flat_chain(const Indenter *indenter, uint32_t bracket) {
    const Syntax *syntax = indenter->syntax;
    const Quotation *arm = &syntax->quotations.items[syntax_token(syntax, bracket).value];
    bool is_in_flat_chain = indenter->open.count > 0 && vec_last(&indenter->open).is_flat;
    if (!is_else_arm(syntax, arm) || !(is_in_flat_chain || ends_in_conditional(syntax, arm))) return false;
    uint32_t first = arm->body.start;
    if (token_is_comment(syntax_token(syntax, first)) && !gap_starts_line(syntax, first)) first++;
    return gap_starts_line(syntax, first) && text_equal(indentation_as_written(syntax, first),
                                                        indentation_as_written(syntax, indenter->line_start));
}

uint32_t indenter_pass(Indenter *indenter, uint32_t token, bool starts_line) {
    Token passed = syntax_token(indenter->syntax, token);
    abandon_blocks(indenter, passed);
    if (starts_line) {
        indenter->line_start = token;
        indenter->line_level = indenter_inner_level(indenter);
    }

    uint32_t closed = block_closed_by(indenter, token);
    if (closed != NO_INDEX) {
        indenter->line_level = indenter->open.items[closed].level;
        indenter->open.count = closed;
    }
    if (passed.role == ROLE_DEFINITION) open_block(indenter, BLOCK_WORD);
    if (passed.role == ROLE_QUOTATION) {
        bool is_flat = is_flat_chain(indenter, token);
        open_block(indenter, BLOCK_QUOTATION);
        vec_last(&indenter->open).is_flat = is_flat;
    }
    if (passed.role == ROLE_FRAME) open_frame(indenter, token);
    if (passed.role == ROLE_FRAME && passed.kind == TOKEN_OPEN_BRACE) open_block(indenter, BLOCK_LOCALS);
    if (is_data_keyword(indenter->syntax, token)) open_block(indenter, BLOCK_DATA);
    return indenter->line_level;
}

uint32_t indenter_inner_level(const Indenter *indenter) {
    if (indenter->open.count == 0) return 0;
    uint32_t level = vec_last(&indenter->open).level + !vec_last(&indenter->open).is_flat;
    return level < MAX_INDENT_LEVELS ? level : MAX_INDENT_LEVELS;
}

void indenter_free(Indenter *indenter) {
    vec_free(&indenter->open);
}
