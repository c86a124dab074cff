#include "server/ide/signature_help.h"

#include "compiler/pictures/trace.h"
#include "server/ide/refactor/code.h"
#include "server/ide/source_lines.h"

// The inputs of "name ( a b -- c )". Those below a `…` have no fixed place, and are left out.
static void find_parameters(Arena *arena, Signature *signature, uint32_t name_length) {
    const char *label = signature->label;
    signature->parameters = ARENA_NEW(arena, Parameter, strlen(label) / 2);
    for (uint32_t at = name_length + strlen(" ( ");;) {
        Span span = {at, at + strcspn(label + at, " ")};
        Text value = text_slice(text_of(label), span);
        if (text_is(value, "--") || !label[span.end]) return;
        if (text_is(value, "…") || text_is(value, "?"))
            signature->parameter_count = 0;
        else
            signature->parameters[signature->parameter_count++].span = span;
        at = span.end + 1;
    }
}

static Signature describe(Arena *arena, const Analysis *file, uint32_t token) {
    Signature signature = {0};
    const Builtin *builtin = analysis_builtin_at(file, token);
    const Word *word = analysis_word_at(file, token);
    if (builtin) {
        signature.label = arena_printf(arena, "%s %s", builtin->name, builtin->picture);
        signature.documentation = builtin->summary;
        find_parameters(arena, &signature, strlen(builtin->name));
        // An index or count says which values the picture's others are.
        uint32_t others = signature.parameter_count - builtin->takes;
        if (signature.parameter_count > builtin->takes)
            signature.parameters += others, signature.parameter_count -= others;
    } else if (word) {
        signature.label =
            arena_printf(arena, "%.*s %s", TEXT_ARG(word->name), effect_of_word(arena, word).text);
        Buffer documentation = {0};
        syntax_add_documentation(word->file->syntax, word->definition, &documentation);
        signature.documentation = arena_string(arena, buffer_text(&documentation));
        buffer_free(&documentation);
        find_parameters(arena, &signature, word->name.length);
    }
    return signature;
}

static void match_stack(Arena *arena, const Analysis *file, uint32_t token, Signature *signature) {
    uint32_t count = signature->parameter_count;
    if (count == 0) return;
    uint32_t definition = syntax_definition_at(file->syntax, token);
    StackPicture stack = stack_before(stack_trace(arena, file, definition, (Body){token, token + 1}), token);
    bool is_short = stack.reached && stack.complete && stack.count < count;
    signature->active = is_short ? stack.count : count - 1;
    // Code is typed from left to right, so a short stack holds the first inputs and lacks the last.
    for (uint32_t i = 0; i < count; i++) {
        uint32_t slot = is_short ? i : stack.count - count + i;
        if (slot < stack.count) signature->parameters[i].value = stack.slots[slot].name;
        signature->parameters[i].is_missing = is_short && slot >= stack.count;
    }
}

// `depth` is how far below the top the value at the cursor lies, or NO_INDEX if the cursor is on the word.
static Signature signature_of_call(Arena *arena, const Analysis *file, uint32_t token, uint32_t depth) {
    Signature signature = describe(arena, file, token);
    if (depth != NO_INDEX && depth >= signature.parameter_count) return (Signature){0};
    match_stack(arena, file, token, &signature);
    if (depth != NO_INDEX && !signature.parameters[signature.parameter_count - 1].is_missing)
        signature.active = signature.parameter_count - 1 - depth;
    return signature;
}

static bool pushes_one_value(const Analysis *file, uint32_t token) {
    const Word *word = analysis_word_at(file, token);
    switch (syntax_token(file->syntax, token).role) {
    case ROLE_NUMBER:
    case ROLE_QUOTATION:
    case ROLE_ADDRESS:
    case ROLE_LOCAL_READ: return true;
    case ROLE_STRING: return dialect_rules(file->syntax->dialect)->strings_push_address;
    case ROLE_CALL:
        return word && word->effect.kind == EFFECT_KNOWN && word->effect.takes == 0 &&
               word->effect.leaves == 1;
    default: return false;
    }
}

// The word that takes the value which `token` pushes, if only other such values stand between them.
static Signature signature_of_taker(Arena *arena, const Analysis *file, uint32_t token) {
    const Syntax *syntax = file->syntax;
    Body body = code_body_around(syntax, token);
    uint32_t depth = 0, next = syntax_next_code(syntax, body, token);
    for (; next < body.end && pushes_one_value(file, next); depth++)
        next = syntax_next_code(syntax, body, next);
    if (next == body.end || syntax_token(syntax, next).role != ROLE_CALL) return (Signature){0};
    return signature_of_call(arena, file, next, depth);
}

// The token at the cursor, else the one before it on its line.
static uint32_t token_near(const Syntax *syntax, uint32_t offset) {
    uint32_t token = syntax_token_at(syntax, offset), next = syntax_token_from(syntax, offset);
    bool before_closer = token != NO_INDEX && (syntax_token(syntax, token).kind == TOKEN_SEMICOLON ||
                                               syntax_token(syntax, token).kind == TOKEN_CLOSE_BRACKET);
    if (token != NO_INDEX && !before_closer) return token;
    if (next == 0 || !span_is_one_line(syntax, (Span){syntax_token(syntax, next - 1).end, offset}))
        return NO_INDEX;
    return next - 1;
}

static uint32_t quotation_around(const Syntax *syntax, uint32_t offset) {
    uint32_t next = syntax_token_from(syntax, offset);
    return next < syntax->tokens.count ? syntax_quotation_at(syntax, next) : NO_INDEX;
}

Signature signature_help(Arena *arena, const Analysis *file, uint32_t offset) {
    const Syntax *syntax = file->syntax;
    Signature signature = {0};
    uint32_t index = token_near(syntax, offset);
    if (index != NO_INDEX) {
        Token token = syntax_token(syntax, index);
        if (token_is_comment(token)) return signature;
        if (token.role == ROLE_CALL)
            signature = signature_of_call(arena, file, index, NO_INDEX);
        else if (token.role == ROLE_QUOTATION_END)
            signature = signature_of_taker(arena, file, syntax->quotations.items[token.value].body.start - 1);
        else if (pushes_one_value(file, index))
            signature = signature_of_taker(arena, file, index);
    }
    uint32_t quotation = quotation_around(syntax, offset);
    if (signature.label || quotation == NO_INDEX) return signature;
    uint32_t bracket = syntax->quotations.items[quotation].body.start - 1;
    return syntax_token(syntax, bracket).start < offset ? signature_of_taker(arena, file, bracket)
                                                        : signature;
}

bool signature_is_worth_opening(const Signature *signature) {
    if (signature->parameter_count == 0) return false;
    Text name = {signature->label, strcspn(signature->label, " ")};
    return !lexer_is_operator(name) || signature->parameters[signature->parameter_count - 1].is_missing;
}

void signature_document(const Signature *signature, Markup *markup) {
    uint32_t shown = 0;
    for (uint32_t i = 0; i < signature->parameter_count; i++) {
        const Parameter *parameter = &signature->parameters[i];
        if (!parameter->value && !parameter->is_missing) continue;
        if (shown++ == 0)
            markup_paragraph(markup);
        else
            markup_printf(markup, ", ");
        markup_code(markup, text_slice(text_of(signature->label), parameter->span));
        markup_printf(markup, parameter->value ? " ← " : " is missing");
        if (parameter->value) markup_code(markup, text_of(parameter->value));
    }
    if (!signature->documentation[0]) return;
    markup_paragraph(markup);
    markup_prose(markup, text_of(signature->documentation));
}
