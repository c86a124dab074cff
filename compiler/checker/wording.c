#include "compiler/checker/wording.h"

bool is_named_like_a_constant(Text name) {
    bool has_capital = false;
    for (size_t i = 0; i < name.length; i++) {
        if (name.data[i] >= 'a' && name.data[i] <= 'z') return false;
        has_capital |= name.data[i] >= 'A' && name.data[i] <= 'Z';
    }
    return has_capital;
}

const char *quote_token(Diagnostics *all, const Analysis *file, uint32_t token) {
    return diag_quote(all, syntax_token_text(file->syntax, token));
}

const char *describe_net(Arena *arena, int32_t net) {
    if (!net) return "leaves the depth as it is";
    return arena_printf(arena, "%s %d value%s", net > 0 ? "adds" : "removes", abs(net), plural(abs(net)));
}

const char *describe_callback(Arena *arena, bool varies, int32_t net) {
    return varies ? "changes the depth by different amounts" : describe_net(arena, net);
}

Body code_written_at(const Syntax *syntax, uint32_t token) {
    Token first = syntax_token(syntax, token);
    if (first.role != ROLE_QUOTATION)
        return (Body){token - (syntax_token_before(syntax, token).kind == TOKEN_DOLLAR), token + 1};
    const Quotation *quotation = &syntax->quotations.items[first.value];
    return (Body){token, quotation->body.end + quotation->closed};
}

Span span_of_code(const Syntax *syntax, Body code) {
    return (Span){syntax_token(syntax, code.start).start, syntax_token(syntax, code.end - 1).end};
}

void relate_to_file(Diagnostic *warning, const Analysis *file, const Analysis *other) {
    if (other == file) return;
    warning->related.path = other->path;
    warning->related.lines = &other->syntax->lines;
}
