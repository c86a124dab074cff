#include "server/ide/documentation.h"

#include "base/utf8.h"
#include "compiler/checker/state.h"
#include "compiler/pictures/kind_text.h"
#include "compiler/pictures/trace.h"

// What fits in a pop-up.
enum { MAX_LISTED_WORDS = 40, MAX_NAME_COLUMN = 32, MAX_COMMENT_BYTES = 4000, MAX_SHOWN_BODY_BYTES = 60 };

// Frees `comment`.
static void add_comment(Arena *arena, Buffer *comment, Markup *markup) {
    Text whole = text_trim(buffer_text(comment)), shown = utf8_truncate(whole, MAX_COMMENT_BYTES);
    const char *text = shown.length < whole.length ? arena_printf(arena, "%.*s…", TEXT_ARG(shown)) : NULL;
    markup_comment(markup, text ? text_of(text) : shown);
    buffer_free(comment);
}

static void add_signature(Arena *arena, Text name, const char *effect, Markup *markup) {
    markup_code_block(markup, text_of(arena_printf(arena, "%.*s %s", TEXT_ARG(name), effect)));
}

// Ends a sentence with a piece of the user's text.
static void end_with_code(Markup *markup, const char *sentence, Text code) {
    markup_paragraph(markup);
    markup_printf(markup, "%s ", sentence);
    markup_code(markup, code);
}

// What lies between the brackets, with one space between values.
static const char *effect_values(Arena *arena, Text effect) {
    char *values = arena_string(arena, text_trim((Text){effect.data + 1, effect.length - 2})), *out = values;
    for (const char *in = values; *in; in++)
        if (!ascii_is_space(*in) || !ascii_is_space(in[1])) *out++ = ascii_is_space(*in) ? ' ' : *in;
    *out = '\0';
    return values;
}

// The signature has one plain name for each value, and so may say less than the comment does.
static void add_written_effect(Arena *arena, const Word *word, const NamedEffect *effect, Markup *markup) {
    Text comment =
        text_slice(word->file->syntax->text, syntax_effect_span(word->file->syntax, word->definition));
    if (comment.length < 2 || comment.data[0] != '(') return;
    const char *written = effect_values(arena, comment);
    if (strcmp(written, effect_values(arena, text_of(effect->text))) != 0)
        end_with_code(markup, "Its stack comment is", text_of(arena_printf(arena, "( %s )", written)));
}

// Empty unless the code is a few words on one line, which say more than any sentence about them.
static Text short_body(const Word *word) {
    const Syntax *syntax = word->file->syntax;
    Body body = word->definition->body;
    uint32_t first = syntax_first_code(syntax, body), last = body.end - 1;
    if (first == body.end) return text_of("");
    while (token_is_comment(syntax_token(syntax, last))) last--;
    Text code =
        text_slice(syntax->text, (Span){syntax_token(syntax, first).start, syntax_token(syntax, last).end});
    bool fits = code.length <= MAX_SHOWN_BODY_BYTES && !memchr(code.data, '\n', code.length) &&
                !memchr(code.data, '\r', code.length);
    return fits ? code : text_of("");
}

static bool body_contradicts_comment(const Word *word) {
    const Effect *body = &word->inferred, *comment = &word->effect;
    return body->kind == EFFECT_KNOWN && !body->suppresses_warnings &&
           (body->always_takes > comment->takes ||
            body->leaves + comment->takes != comment->leaves + body->takes);
}

static void explain_constant(const Syntax *syntax, Body body, Markup *markup) {
    Token number = syntax_token(syntax, syntax_first_code(syntax, body));
    Text spelling = text_slice(syntax->text, token_span(number));
    end_with_code(markup, "A constant:", spelling);
    if (memchr(spelling.data, 'x', spelling.length) || memchr(spelling.data, 'X', spelling.length))
        markup_printf(markup, " (%d)", number.number);
}

static void explain_effect(Arena *arena, const Word *word, const NamedEffect *effect, Markup *markup) {
    add_written_effect(arena, word, effect, markup);
    if (effect->kind != EFFECT_KNOWN) {
        markup_paragraph(markup);
        markup_printf(markup, "%s", effect_explanation(effect->kind));
    } else if (effect->declared && body_contradicts_comment(word)) {
        end_with_code(markup, "That is what its comment says, but its body does",
                      text_of(effect_of_body(arena, word).text));
    } else if (definition_is_constant(word->file->syntax, word->definition)) {
        explain_constant(word->file->syntax, word->definition->body, markup);
    } else if (!effect->declared && short_body(word).length) {
        end_with_code(markup, "The effect is inferred from its body:", short_body(word));
    } else if (!effect->declared) {
        markup_paragraph(markup);
        markup_printf(markup, "The effect is inferred from its body.");
    }
}

static const char *explain_storage(Arena *arena, const Definition *definition) {
    int bytes = definition->number;
    switch ((DefinitionKind)definition->kind) {
    case DEFINITION_WORD: break;
    case DEFINITION_RESERVE:
        return arena_printf(arena, "The address of %d reserved byte%s.", bytes, bytes == 1 ? "" : "s");
    case DEFINITION_RECORD_SIZE: return arena_printf(arena, "The size of the record: %d bytes.", bytes);
    case DEFINITION_FIELD_OFFSET:
        return arena_printf(arena, "The offset of the field in its record: %d bytes.", bytes);
    case DEFINITION_FIELD_READ:
        return arena_printf(arena, "Reads the field at offset %d of a record.", bytes);
    case DEFINITION_FIELD_WRITE:
        return arena_printf(arena, "Writes the field at offset %d of a record.", bytes);
    }
    return NULL;
}

void document_kind(const char *text, Markup *markup) {
    const char *open = strchr(text, '`'), *close = strrchr(text, '`');
    markup_printf(markup, "%.*s", (int)(open ? (size_t)(open - text) : strlen(text)), text);
    if (!open) return;
    markup_code(markup, (Text){open + 1, (size_t)(close - open - 1)});
    markup_printf(markup, "%s", close + 1);
}

// "It takes `p` as an address and `n` as a number."
static void explain_parameters(const Word *word, const NamedEffect *effect, Markup *markup) {
    uint32_t known = 0, shown = 0, count = effect->input_count;
    for (uint32_t depth = 0; depth < count; depth++) known += kind_of_parameter(word, depth) != KIND_UNKNOWN;
    for (uint32_t depth = count; known && depth-- > 0;) {
        KindTag kind = kind_of_parameter(word, depth);
        if (kind == KIND_UNKNOWN) continue;
        if (!shown) markup_paragraph(markup);
        markup_printf(markup, !shown ? "It takes " : shown + 1 < known ? ", " : " and ");
        markup_code(markup, text_of(effect->inputs[count - 1 - depth]));
        markup_printf(markup, " as %s%s",
                      kind == KIND_ADDRESS ? "an address"
                      : kind == KIND_CODE  ? "code"
                                           : "a number",
                      ++shown == known ? "." : "");
    }
}

static void explain_kinds(Arena *arena, const Word *word, const NamedEffect *effect, Markup *markup) {
    const char *content = kind_text_of_content(word);
    if (content) {
        markup_paragraph(markup);
        markup_printf(markup, "The cell there holds %s.", content);
    }
    if (word->definition->kind != DEFINITION_WORD ||
        definition_is_constant(word->file->syntax, word->definition))
        return;
    explain_parameters(word, effect, markup);
    const Effect *results = &word->effect;
    const char *top = results->value_count && word->file->syntax->rules->has_memory
                          ? kind_text(arena, word->file, word, results->values[results->value_count - 1].kind)
                          : NULL;
    if (!top) return;
    markup_paragraph(markup);
    markup_printf(markup, results->leaves == 1 ? "It leaves " : "Its top result is ");
    document_kind(top, markup);
    markup_printf(markup, ".");
}

void document_word(Arena *arena, const Word *word, Markup *markup) {
    NamedEffect effect = effect_of_word(arena, word);
    add_signature(arena, word->name, effect.text, markup);
    Buffer comment = {0};
    syntax_add_documentation(word->file->syntax, word->definition, &comment);
    add_comment(arena, &comment, markup);

    const char *storage = explain_storage(arena, word->definition);
    if (storage) {
        markup_paragraph(markup);
        markup_printf(markup, "%s", storage);
    } else {
        explain_effect(arena, word, &effect, markup);
    }
    explain_kinds(arena, word, &effect, markup);
}

void document_builtin(Arena *arena, const Builtin *builtin, Markup *markup) {
    add_signature(arena, text_of(builtin->name), builtin->picture, markup);
    markup_paragraph(markup);
    markup_printf(markup, "%s", builtin->summary);
    if (builtin->example && *builtin->example)
        markup_code_block(markup,
                          text_of(arena_printf(arena, "%s  // %s", builtin->example, builtin->result)));
}

static void list_words(Arena *arena, const WordList *words, Markup *markup) {
    uint32_t shown = words->count < MAX_LISTED_WORDS ? words->count : MAX_LISTED_WORDS;
    size_t width = 0;
    for (uint32_t i = 0; i < shown; i++) {
        size_t length = name_split(words->items[i]->name).word.length;
        if (length > width && length <= MAX_NAME_COLUMN) width = length;
    }
    Buffer list = {0};
    for (uint32_t i = 0; i < shown; i++) {
        Text name = name_split(words->items[i]->name).word;
        buffer_printf(&list, "%s%-*.*s %s", i ? "\n" : "", (int)width, TEXT_ARG(name),
                      effect_of_word(arena, words->items[i]).text);
    }
    if (shown < words->count) buffer_printf(&list, "\n// and %u more", words->count - shown);
    markup_code_block(markup, buffer_text(&list));
    buffer_free(&list);
}

void document_module(Arena *arena, const Analysis *file, const ModuleMeaning *module, Markup *markup) {
    markup_code_block(markup, text_of(arena_printf(arena, "MODULE %.*s", TEXT_ARG(module->name))));
    if (module->file && module->declaration) {
        Buffer comment = {0};
        syntax_add_comments_above(module->file->syntax, module->declaration->first, &comment);
        add_comment(arena, &comment, markup);
    }
    WordList words = {0};
    analysis_module_words(file, module->name, &words);
    if (words.count) {
        list_words(arena, &words, markup);
    } else {
        markup_paragraph(markup);
        markup_printf(markup, module->file ? "It has no words yet." : "No module of this name was found.");
    }
    vec_free(&words);
}
