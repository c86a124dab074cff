#include "server/ide/hover.h"

#include "base/os/path.h"
#include "base/utf8.h"
#include "compiler/pictures/trace.h"
#include "server/ide/documentation.h"
#include "server/ide/symbol.h"

typedef struct {
    Arena *arena;
    const Analysis *file;
    const Syntax *syntax;
    uint32_t token;
    Markup *markup;
} Hover;

static void start(Hover *hover, const char *signature, const char *explanation) {
    markup_code_block(hover->markup, text_of(signature));
    markup_paragraph(hover->markup);
    markup_printf(hover->markup, "%s", explanation);
}

static void add_origin(Hover *hover, const Analysis *home) {
    if (!home || home->syntax == hover->syntax) return;
    markup_paragraph(hover->markup);
    markup_printf(hover->markup, "From ");
    markup_code(hover->markup, text_of(path_name(home->path)));
}

static const char *picture_text(Hover *hover, StackPicture picture) {
    if (!picture.reached) return "(does not return)";
    const char *text = stack_picture_text(hover->arena, picture);
    return *text ? text : "(empty)";
}

static void add_stack(Hover *hover) {
    uint32_t definition = syntax_definition_at(hover->syntax, hover->token);
    const StackTrace *trace =
        stack_trace(hover->arena, hover->file, definition, (Body){hover->token, hover->token + 1});
    StackPicture before = stack_before(trace, hover->token);
    if (!before.reached) return;
    StackPicture after = stack_after(trace, hover->token);
    const char *lines = arena_printf(hover->arena, "stack before:  %s\nstack after:   %s",
                                     picture_text(hover, before), picture_text(hover, after));
    markup_rule(hover->markup);
    markup_table(hover->markup, text_of(lines));
    // A literal shows its kind, and a word's own description has told it.
    bool is_untold = analysis_builtin_at(hover->file, hover->token) ||
                     syntax_token(hover->syntax, hover->token).role == ROLE_LOCAL_READ;
    const char *top = after.count ? after.slots[after.count - 1].kind_text : NULL;
    if (!top || !is_untold) return;
    markup_paragraph(hover->markup);
    markup_printf(hover->markup, "On top after this is ");
    document_kind(top, hover->markup);
    markup_printf(hover->markup, ".");
}

// ---- Literals

static const char *character_name(Arena *arena, int32_t code) {
    switch (code) {
    case '\t': return "tab";
    case '\n': return "newline";
    case '\r': return "carriage return";
    case 0x1B: return "escape";
    case ' ': return "space";
    default: break;
    }
    bool is_control = code < ' ' || (code >= 0x7F && code <= 0xA0);
    // Surrogates, private use and the planes with no letters would show as boxes.
    bool has_no_shape = (code >= 0xD800 && code <= 0xF8FF) || (code & 0xFFFE) == 0xFFFE || code > 0x3134F;
    if (is_control || has_no_shape || unicode_width((uint32_t)code) == 0 || unicode_is_space((uint32_t)code))
        return NULL;
    char bytes[UTF8_LONGEST];
    return arena_printf(arena, "'%.*s'", (int)utf8_encode((uint32_t)code, bytes), bytes);
}

static void describe_number(Hover *hover, int32_t number) {
    Text spelling = utf8_truncate(syntax_token_text(hover->syntax, hover->token), 64);
    markup_code_block(hover->markup,
                      text_of(arena_printf(hover->arena, "%.*s ( -- n )", TEXT_ARG(spelling))));
    Buffer forms = {0};
    buffer_printf(&forms, "decimal    %d\nhex        0x%X", number, (uint32_t)number);
    const char *character = character_name(hover->arena, number);
    if (character) buffer_printf(&forms, "\ncharacter  %s", character);
    markup_table(hover->markup, buffer_text(&forms));
    buffer_free(&forms);
}

static void describe_string(Hover *hover) {
    if (dialect_rules(hover->syntax->dialect)->strings_push_address)
        start(hover, "\"…\" ( -- addr )", "Pushes the address of this text, which ends in a zero byte.");
    else
        start(hover, "\"…\" ( -- )", "Prints this text at once, and pushes nothing.");
}

static void describe_quotation(Hover *hover, const Quotation *quotation) {
    NamedEffect effect = effect_of_code(hover->arena, hover->file, quotation->body);
    start(hover, arena_printf(hover->arena, "[ … ] %s", effect.text),
          syntax_token(hover->syntax, hover->token).role == ROLE_QUOTATION
              ? "A quotation, with the effect of running it. Here it is only pushed."
              : "A quotation, with the effect of running it. The stack is the one that it runs on.");
    if (effect.kind != EFFECT_KNOWN) markup_printf(hover->markup, " %s", effect_explanation(effect.kind));
}

// ---- Words of the language itself

static bool describe_keyword(Hover *hover) {
    static const struct {
        const char *name, *form, *meaning,
            *meaning_with_include; // the last is NULL unless INCLUDE changes the meaning
    } KEYWORDS[] = {
        {"MODULE", "MODULE name", "Up to the next `MODULE` or the end of the file, `@x` defines `name::x`.",
         NULL},
        {"IMPORT", "IMPORT module AS alias",
         "Lets this file name `module::x`, loading `module.lux` unless the module is declared here. `AS "
         "alias` is optional.",
         "With `AS`, makes `alias::x` mean `module::x`. It loads nothing: `INCLUDE` does that."},
        {"AS", "IMPORT module AS alias", "Makes `alias::x` mean `module::x`.", NULL},
        {"INCLUDE", "INCLUDE \"path\"",
         "Splices in that file, once a program. The path starts at the project's root.", NULL},
        {"VERSION", "VERSION number", "States the version of LUX that the program was written for.", NULL},
        {"RESERVE", "RESERVE name size ;", "Sets aside `size` bytes, and defines `name ( -- addr )`.", NULL},
        {"FIELDS", "FIELDS T f g ;",
         "Lays out a record: defines `T.SIZE` and, for each field, `T.f`, `T.f@` and `T.f!`.", NULL},
        {"GIRD", "GIRD name ( value -- )",
         "Moves the top value into a new local. `name` reads it and `name!` sets it.", NULL},
        {"UNGIRD", "UNGIRD ( -- )", "Closes the innermost frame of locals.", NULL},
        {"{", "{ a b } ( a b -- )",
         "Moves values into new locals; the last name takes the top. `a` reads one and `a!` sets it.", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++) {
        if (!text_is_fold(syntax_token_text(hover->syntax, hover->token), KEYWORDS[i].name)) continue;
        bool differs =
            dialect_rules(hover->syntax->dialect)->joins_by_include && KEYWORDS[i].meaning_with_include;
        start(hover, KEYWORDS[i].form, differs ? KEYWORDS[i].meaning_with_include : KEYWORDS[i].meaning);
        return true;
    }
    return false;
}

// ---- Names

// The comment after the only FRAME! before the cursor in its definition, such as ( 0:h 1:w ); else NO_INDEX.
static uint32_t find_slot_comment(const Hover *hover) {
    uint32_t definition = syntax_definition_at(hover->syntax, hover->token), found = NO_INDEX;
    if (definition == NO_INDEX) return NO_INDEX;
    for (uint32_t i = hover->syntax->definitions.items[definition].body.start; i < hover->token; i++) {
        const Builtin *builtin = analysis_builtin_at(hover->file, i);
        if (!builtin || builtin->op != BUILTIN_FRAME) continue;
        if (found != NO_INDEX) return NO_INDEX;
        found = i + 1;
    }
    return found != NO_INDEX && token_is_comment(syntax_token(hover->syntax, found)) ? found : NO_INDEX;
}

static void add_slot_name(Hover *hover) {
    uint32_t comment = find_slot_comment(hover);
    if (comment == NO_INDEX || syntax_token(hover->syntax, hover->token - 1).role != ROLE_NUMBER) return;
    int32_t slot = syntax_token(hover->syntax, hover->token - 1).number;
    const char *text = arena_string(hover->arena, syntax_token_text(hover->syntax, comment));
    const char *label = arena_printf(hover->arena, "%d:", slot), *at = strstr(text, label);
    while (at && ascii_is_digit(at[-1])) at = strstr(at + 1, label);
    if (!at) return;
    Text name = {at + strlen(label), strcspn(at + strlen(label), " \t\r\n,)")};
    if (!name.length) return;
    markup_paragraph(hover->markup);
    markup_printf(hover->markup, "The comment on this frame calls slot %d ", slot);
    markup_code(hover->markup, name);
}

static void describe_local(Hover *hover, const Symbol *symbol) {
    Text name = syntax_token_text(hover->syntax, symbol->local);
    const char *signature =
        symbol->is_write ? arena_printf(hover->arena, "%.*s! ( %.*s -- )", TEXT_ARG(name), TEXT_ARG(name))
                         : arena_printf(hover->arena, "%.*s ( -- %.*s )", TEXT_ARG(name), TEXT_ARG(name));
    uint32_t line = line_index_line(&hover->syntax->lines, syntax_token(hover->syntax, symbol->local).start);
    start(hover, signature,
          arena_printf(hover->arena, "%s local, named on line %u.", symbol->is_write ? "Sets a" : "A",
                       line + 1));
}

static bool describe_include(Hover *hover, const Symbol *symbol) {
    const Analysis *included = symbol_definition(symbol).file;
    if (!included) return false;
    Text path = syntax_token_text(hover->syntax, hover->token);
    markup_code_block(hover->markup, text_of(arena_printf(hover->arena, "INCLUDE %.*s", TEXT_ARG(path))));
    markup_paragraph(hover->markup);
    uint32_t count = included->syntax->definitions.count;
    markup_code(hover->markup, text_of(path_name(included->path)));
    markup_printf(hover->markup, " defines %u word%s.", count, count == 1 ? "" : "s");
    return true;
}

static bool describe_symbol(Hover *hover, const Symbol *symbol) {
    switch (symbol->kind) {
    case SYMBOL_NONE: return false;
    case SYMBOL_WORD:
    case SYMBOL_RECORD:
    case SYMBOL_FIELD:
        document_word(hover->arena, symbol->word, hover->markup);
        add_origin(hover, symbol->word->file);
        break;
    case SYMBOL_BUILTIN:
        document_builtin(hover->arena, symbol->builtin, hover->markup);
        if (symbol->builtin->op == BUILTIN_LOCAL_READ || symbol->builtin->op == BUILTIN_LOCAL_WRITE)
            add_slot_name(hover);
        break;
    case SYMBOL_MODULE:
    case SYMBOL_ALIAS:
        document_module(hover->arena, hover->file, &symbol->module, hover->markup);
        add_origin(hover, symbol->module.file);
        break;
    case SYMBOL_LOCAL: describe_local(hover, symbol); break;
    case SYMBOL_INCLUDE: return describe_include(hover, symbol);
    }
    return true;
}

static bool describe_token(Hover *hover) {
    Token token = syntax_token(hover->syntax, hover->token);
    if (token.malformed) return false;
    switch (token.role) {
    case ROLE_NUMBER: describe_number(hover, token.number); return true;
    case ROLE_STRING: describe_string(hover); return true;
    case ROLE_QUOTATION:
    case ROLE_QUOTATION_END:
        describe_quotation(hover, &hover->syntax->quotations.items[token.value]);
        return true;
    case ROLE_KEYWORD:
    case ROLE_FRAME:
    case ROLE_UNGIRD: return describe_keyword(hover);
    default: return false;
    }
}

bool hover_at(Arena *arena, const Analysis *file, uint32_t offset, Markup *markup, Span *span) {
    Symbol symbol = symbol_at(file, offset);
    if (symbol.token == NO_INDEX) return false;
    Hover hover = {arena, file, file->syntax, symbol.token, markup};
    if (!describe_symbol(&hover, &symbol) && !describe_token(&hover)) return false;

    Token token = syntax_token(file->syntax, symbol.token);
    bool is_module = symbol.kind == SYMBOL_MODULE || symbol.kind == SYMBOL_ALIAS;
    *span = is_module ? symbol.span : token_span(token);
    if (!is_module && (token_is_code(token) || token.role == ROLE_QUOTATION_END)) add_stack(&hover);
    return true;
}
