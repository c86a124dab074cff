#include "server/ide/inlay_hints.h"

#include "compiler/pictures/trace.h"
#include "server/ide/source_lines.h"

static bool is_within(Span range, uint32_t offset) {
    return range.start <= offset && offset <= range.end;
}

static const char *as_stack_comment(const Word *word, NamedEffect effect) {
    if (effect.kind != EFFECT_KNOWN || word->inferred.suppresses_warnings || word->definition->has_errors)
        return NULL;
    // A very long side is cut short, and then declares nothing.
    Text inside = {effect.text + 1, strlen(effect.text) - 2};
    Declared read = stack_comment_read(inside, word->file->syntax->dialect, NULL);
    bool is_true =
        read.kind == DECLARED_FIXED && read.takes == effect.input_count && read.leaves == effect.output_count;
    return is_true ? effect.text : NULL;
}

const char *inferred_stack_comment(Arena *arena, const Word *word) {
    return as_stack_comment(word, effect_of_body(arena, word));
}

static void add_effect_hint(Arena *arena, const Word *word, Span range, InlayHints *hints) {
    const Definition *definition = word->definition;
    if (definition->name_token == NO_INDEX || definition->declared.kind != DECLARED_NOTHING) return;
    uint32_t offset = syntax_token(word->file->syntax, definition->name_token).end;
    if (!is_within(range, offset)) return;
    NamedEffect effect = effect_of_body(arena, word);
    if (effect.kind == EFFECT_BROKEN) return;
    const char *comment = as_stack_comment(word, effect);
    vec_push(hints, (InlayHint){.offset = offset,
                                .is_effect = true,
                                .label = effect.text,
                                .tooltip = effect_explanation(effect.kind),
                                .word = word,
                                .comment = comment});
}

// Whether the stack after a token is worth showing if a line's code ends with it.
static bool moves_the_stack(Token token) {
    return token_is_code(token) || token.role == ROLE_QUOTATION_END || token.role == ROLE_LOCAL_NAME ||
           token.kind == TOKEN_CLOSE_BRACE;
}

// After the `;` and any comments that end the line, so that the hint pushes no text aside.
static uint32_t end_of_line(const Syntax *syntax, uint32_t token) {
    for (; token + 1 < syntax->tokens.count && !token_starts_line(syntax, token + 1); token++) {
        Token next = syntax_token(syntax, token + 1);
        bool trails = token_is_comment(next) || next.kind == TOKEN_SEMICOLON;
        if (!trails || !span_is_one_line(syntax, token_span(next))) break;
    }
    return syntax_token(syntax, token).end;
}

static bool ends_code_of_line(const Syntax *syntax, Body body, uint32_t token) {
    if (!moves_the_stack(syntax_token(syntax, token))) return false;
    for (uint32_t i = token + 1; i < body.end && !token_starts_line(syntax, i); i++) {
        if (moves_the_stack(syntax_token(syntax, i))) return false;
    }
    return true;
}

// What a word leaves at its end is called, for want of a better name, what its effect calls it.
static StackPicture with_result_names(Arena *arena, const Word *word, StackPicture stack) {
    NamedEffect effect = effect_of_word(arena, word);
    if (effect.kind != EFFECT_KNOWN || !stack.complete || effect.output_count != stack.count) return stack;
    Slot *slots = arena_copy(arena, stack.slots, stack.count * sizeof *slots);
    for (uint32_t i = 0; i < stack.count; i++) {
        if (strcmp(slots[i].name, NAMELESS_SLOT) != 0) continue;
        bool is_an_input = false;
        for (uint32_t input = 0; input < effect.input_count; input++)
            is_an_input |= strcmp(effect.inputs[input], effect.outputs[i]) == 0;
        slots[i].name = arena_printf(arena, "%s%s", effect.outputs[i], is_an_input ? "'" : "");
    }
    stack.slots = slots;
    return stack;
}

static bool ends_word(const Syntax *syntax, Body body, uint32_t token) {
    while (++token < body.end) {
        if (moves_the_stack(syntax_token(syntax, token))) return false;
    }
    return true;
}

static void add_stack_hints(Arena *arena, const Analysis *file, uint32_t index, Span range,
                            InlayHints *hints) {
    const Syntax *syntax = file->syntax;
    const Definition *definition = &syntax->definitions.items[index];
    if (span_is_one_line(syntax, syntax_definition_span(syntax, definition))) return;

    // A word may be far longer than the screen, so the trace keeps only the lines asked for.
    Span first_line = line_index_span(&syntax->lines, line_index_line(&syntax->lines, range.start));
    Body body = definition->body;
    Body wanted = {syntax_token_from(syntax, first_line.start), syntax_token_from(syntax, range.end) + 1};
    if (wanted.start < body.start) wanted.start = body.start;
    if (wanted.end > body.end) wanted.end = body.end;
    if (wanted.start >= wanted.end) return;
    const StackTrace *trace = stack_trace(arena, file, index, (Body){wanted.start, wanted.end + 1});

    for (uint32_t i = wanted.start; i < wanted.end; i++) {
        if (!ends_code_of_line(syntax, body, i) ||
            syntax_token(syntax, i).end == syntax_effect_span(syntax, definition).end)
            continue;
        uint32_t offset = end_of_line(syntax, i);
        if (!is_within(range, offset)) continue;
        StackPicture stack = stack_at_offset(trace, syntax_token(syntax, i).end);
        if (!stack.reached || (stack.count == 0 && !stack.complete)) continue;
        if (stack.count && ends_word(syntax, body, i))
            stack = with_result_names(arena, &file->words.items[index], stack);
        const char *values = stack.count ? stack_picture_text(arena, stack) : "∅";
        vec_push(hints, (InlayHint){.offset = offset, .label = arena_printf(arena, "→ %s", values)});
    }
}

void inlay_hints(Arena *arena, const Analysis *file, Span range, HintKinds kinds, InlayHints *hints) {
    const Syntax *syntax = file->syntax;
    uint32_t start = line_index_span(&syntax->lines, line_index_line(&syntax->lines, range.start)).start;
    for (uint32_t i = 0; i < syntax->definitions.count; i++) {
        const Definition *definition = &syntax->definitions.items[i];
        Span span = syntax_definition_span(syntax, definition);
        if (span.start > range.end) break;
        if (span.end < start || definition->kind != DEFINITION_WORD) continue;
        if (kinds.effects) add_effect_hint(arena, &file->words.items[i], range, hints);
        if (kinds.stack) add_stack_hints(arena, file, i, range, hints);
    }
}
