#include "compiler/format/indenter.h"

#include "compiler/format/layout.h"

static bool innermost_is(const Indenter *indenter, BlockKind kind) {
    return indenter->open.count > 0 && vec_last(&indenter->open).kind == kind;
}

static bool is_data_keyword(const Syntax *syntax, uint32_t token) {
    Text text = syntax_token_text(syntax, token);
    return syntax_token(syntax, token)->role == ROLE_KEYWORD &&
           (text_is_fold(text, "FIELDS") || text_is_fold(text, "RESERVE"));
}

// FIELDS and RESERVE need no `;`, and so end at whatever is not part of them.
static bool continues_data(const Token *token) {
    return token->role == ROLE_DEFINITION_NAME || token->role == ROLE_OPERAND || token_is_comment(token) ||
           token->kind == TOKEN_SEMICOLON || token->kind == TOKEN_STRAY;
}

// Forgets the blocks that were left open, once `token` shows that they are over.
static void abandon_blocks(Indenter *indenter, const Token *token) {
    bool is_directive = token->role == ROLE_KEYWORD && indenter->syntax->dialect == DIALECT_300K;
    bool ends_data = innermost_is(indenter, BLOCK_DATA) && !continues_data(token);
    if (token->role == ROLE_DEFINITION || is_directive || ends_data) {
        indenter->open.count = 0;
        indenter->line_level = 0;
    } else if (token->kind == TOKEN_CLOSE_BRACKET && innermost_is(indenter, BLOCK_LOCALS)) {
        indenter->open.count--;
    }
}

// The place among the open blocks of the one that `token` closes, or NO_INDEX.
static uint32_t block_closed_by(const Indenter *indenter, uint32_t index) {
    if (indenter->open.count == 0) return NO_INDEX;
    const Token *token = syntax_token(indenter->syntax, index);
    BlockKind outermost = indenter->open.items[0].kind;
    if (token->kind == TOKEN_SEMICOLON && (outermost == BLOCK_WORD || outermost == BLOCK_DATA)) return 0;
    bool closes = (token->kind == TOKEN_CLOSE_BRACKET && innermost_is(indenter, BLOCK_QUOTATION)) ||
                  (token->kind == TOKEN_CLOSE_BRACE && innermost_is(indenter, BLOCK_LOCALS)) ||
                  vec_last(&indenter->open).ungird == index;
    return closes ? indenter->open.count - 1 : NO_INDEX;
}

static void open_block(Indenter *indenter, BlockKind kind) {
    vec_push(&indenter->open, (OpenBlock){kind, indenter->line_level, NO_INDEX});
}

// A frame of locals is a block only if an UNGIRD starts a line to close it, as a `]` would.
static void open_frame(Indenter *indenter, uint32_t opener) {
    const Syntax *syntax = indenter->syntax;
    bool line_opens_block =
        indenter->open.count > 0 && vec_last(&indenter->open).level == indenter->line_level;
    if (line_opens_block || opener + 1 == syntax->tokens.count) return;
    const Token *local = syntax_token(syntax, opener + 1);
    uint32_t closer = local->role == ROLE_LOCAL_NAME ? local->value : NO_INDEX;
    if (closer >= syntax->tokens.count || syntax_token(syntax, closer)->role != ROLE_UNGIRD) return;
    bool is_in_same_body = syntax_quotation_at(syntax, closer) == syntax_quotation_at(syntax, opener);
    if (is_in_same_body && layout_starts_line(syntax, closer)) {
        vec_push(&indenter->open, (OpenBlock){BLOCK_FRAME, indenter->line_level, closer});
    }
}

uint32_t indenter_pass(Indenter *indenter, uint32_t token, bool starts_line) {
    const Token *passed = syntax_token(indenter->syntax, token);
    abandon_blocks(indenter, passed);
    if (starts_line) indenter->line_level = indenter_inner_level(indenter);

    uint32_t closed = block_closed_by(indenter, token);
    if (closed != NO_INDEX) {
        indenter->line_level = indenter->open.items[closed].level;
        indenter->open.count = closed;
    }
    if (passed->role == ROLE_DEFINITION) open_block(indenter, BLOCK_WORD);
    if (passed->role == ROLE_QUOTATION) open_block(indenter, BLOCK_QUOTATION);
    if (passed->role == ROLE_FRAME) open_frame(indenter, token);
    if (passed->role == ROLE_FRAME && passed->kind == TOKEN_OPEN_BRACE) open_block(indenter, BLOCK_LOCALS);
    if (is_data_keyword(indenter->syntax, token)) open_block(indenter, BLOCK_DATA);
    return indenter->line_level;
}

uint32_t indenter_inner_level(const Indenter *indenter) {
    if (indenter->open.count == 0) return 0;
    uint32_t level = vec_last(&indenter->open).level + 1;
    return level < MAX_INDENT_LEVELS ? level : MAX_INDENT_LEVELS;
}

void indenter_free(Indenter *indenter) {
    vec_free(&indenter->open);
}
