// wording.h: pieces that several of the checker's warnings share.
#pragma once

#include "compiler/names/analysis.h"

static inline const char *plural(int64_t count) {
    return count == 1 ? "" : "s";
}

// In capitals, that is.
bool is_named_like_a_constant(Text name);
const char *quote_token(Diagnostics *all, const Analysis *file, uint32_t token);
// Such as "adds 1 value" or "leaves the depth as it is".
const char *describe_net(Arena *arena, int32_t net);
const char *describe_callback(Arena *arena, bool varies, int32_t net);
// The tokens of the quotation that opens at `token`, of the `$name` that ends there, or else that token.
Body code_written_at(const Syntax *syntax, uint32_t token);
Span span_of_code(const Syntax *syntax, Body code);
// Says that the related place of a warning in `file` is in `other`, which may be the same.
void relate_to_file(Diagnostic *warning, const Analysis *file, const Analysis *other);
