#include "server/ide/symbol.h"

static bool is_field(const Word *word) {
    return word->definition->kind >= DEFINITION_FIELD_OFFSET;
}

static bool is_in_record(const Word *word) {
    return word->definition->kind == DEFINITION_RECORD_SIZE || is_field(word);
}

// The last `length` bytes of `span`, or all of it.
static Span tail(Span span, size_t length) {
    return length < span.end - span.start ? (Span){span.end - (uint32_t)length, span.end} : span;
}

// A use of T.f, T.f@, T.f! or T.SIZE, of which `use.span` is the whole. Names may hold dots, so go by length.
static uint32_t split_record_use(Symbol use, Symbol *symbols) {
    const Definition *definition = use.word->definition;
    bool has_suffix = definition->kind == DEFINITION_FIELD_READ || definition->kind == DEFINITION_FIELD_WRITE;
    Text member = is_field(use.word) ? syntax_token_text(use.word->file->syntax, definition->name_token)
                                     : text_of("SIZE");
    Span field = tail((Span){use.span.start, use.span.end - has_suffix}, member.length);

    uint32_t count = 0;
    if (field.start > use.span.start) {
        symbols[count] = use;
        symbols[count].kind = SYMBOL_RECORD;
        symbols[count++].span.end = field.start - 1;
    }
    if (is_field(use.word)) {
        use.kind = SYMBOL_FIELD;
        use.span = field;
        use.is_write = definition->kind == DEFINITION_FIELD_WRITE;
        symbols[count++] = use;
    }
    return count;
}

static uint32_t split_name(Symbol name, Symbol *symbols) {
    const Syntax *syntax = name.file->syntax;
    name.is_declaration = syntax_token(syntax, name.token).role == ROLE_DEFINITION_NAME;
    name.builtin = analysis_builtin_at(name.file, name.token);
    if (name.builtin) {
        name.kind = SYMBOL_BUILTIN;
        symbols[0] = name;
        return 1;
    }

    uint32_t count = 0;
    NameParts parts = name_split(syntax_token_text(syntax, name.token));
    if (parts.qualified && parts.module.length) {
        Symbol prefix = {
            .file = name.file, .token = name.token, .module = analysis_module_of_use(name.file, name.token)};
        prefix.kind = prefix.module.alias ? SYMBOL_ALIAS : SYMBOL_MODULE;
        prefix.span = (Span){name.span.start, name.span.start + (uint32_t)parts.module.length};
        symbols[count++] = prefix;
    }
    name.word = analysis_word_at(name.file, name.token);
    if (!name.word) return count;

    name.span = tail(tail(name.span, parts.word.length), name_split(name.word->name).word.length);
    if (is_in_record(name.word) && !name.is_declaration)
        return count + split_record_use(name, symbols + count);
    name.kind = is_field(name.word) ? SYMBOL_FIELD : is_in_record(name.word) ? SYMBOL_RECORD : SYMBOL_WORD;
    symbols[count] = name;
    return count + 1;
}

uint32_t symbols_in_token(const Analysis *file, uint32_t token, Symbol symbols[MAX_TOKEN_SYMBOLS]) {
    Token at = syntax_token(file->syntax, token);
    Symbol symbol = {.file = file, .token = token, .span = token_span(at)};
    switch (at.role) {
    case ROLE_CALL:
    case ROLE_ADDRESS:
    case ROLE_DEFINITION_NAME: return split_name(symbol, symbols);
    case ROLE_LOCAL_NAME:
    case ROLE_LOCAL_READ:
    case ROLE_LOCAL_WRITE:
        symbol.kind = SYMBOL_LOCAL;
        symbol.is_declaration = at.role == ROLE_LOCAL_NAME;
        symbol.is_write = at.role == ROLE_LOCAL_WRITE;
        symbol.local = symbol.is_declaration ? token : at.value;
        symbol.span.end -= symbol.is_write;
        break;
    case ROLE_MODULE_NAME:
    case ROLE_IMPORT_NAME:
        symbol.kind = SYMBOL_MODULE;
        symbol.is_declaration = at.role == ROLE_MODULE_NAME;
        symbol.module = analysis_module(file, syntax_token_text(file->syntax, token), token);
        break;
    case ROLE_ALIAS_NAME: {
        const Directive *import = &file->syntax->directives.items[at.value];
        symbol.kind = SYMBOL_ALIAS;
        symbol.is_declaration = true;
        symbol.module = analysis_module(file, import->operand, import->operand_token);
        symbol.module.alias_file = file;
        symbol.module.alias = import;
        break;
    }
    case ROLE_INCLUDE_PATH: symbol.kind = SYMBOL_INCLUDE; break;
    default: return 0;
    }
    symbols[0] = symbol;
    return 1;
}

Symbol symbol_at(const Analysis *file, uint32_t offset) {
    Symbol none = {.file = file, .token = syntax_token_at(file->syntax, offset)};
    if (none.token == NO_INDEX) return none;
    uint32_t token = none.token;
    Token at = syntax_token(file->syntax, token);
    if ((at.kind == TOKEN_AT || at.kind == TOKEN_DOLLAR) && token + 1 < file->syntax->tokens.count) token++;

    Symbol symbols[MAX_TOKEN_SYMBOLS];
    uint32_t count = symbols_in_token(file, token, symbols);
    for (uint32_t i = count; i-- > 0;) {
        bool is_prefix = symbols[i].kind == SYMBOL_MODULE || symbols[i].kind == SYMBOL_ALIAS;
        // The module before an unknown word reaches over its `::`, but not over that word.
        if (is_prefix && offset >= symbols[i].span.end + 2) return none;
        if (i == 0 || offset >= symbols[i].span.start) return symbols[i];
    }
    return none;
}

Symbol symbol_of_word(const Word *word) {
    Symbol symbols[MAX_TOKEN_SYMBOLS];
    uint32_t token = word->definition->name_token;
    uint32_t count = token == NO_INDEX ? 0 : symbols_in_token(word->file, token, symbols);
    return count ? symbols[count - 1] : (Symbol){.file = word->file, .token = token};
}

static bool is_same_file(const Analysis *a, const Analysis *b) {
    return a->syntax == b->syntax;
}

static bool is_same_module(const Symbol *a, const Symbol *b) {
    if (!text_equal_fold(a->module.name, b->module.name)) return false;
    // The current dialect's modules belong to no one file. Elsewhere, an unknown one belongs to its user.
    if (a->file->root && b->file->root) return true;
    return is_same_file(a->module.file ? a->module.file : a->file, b->module.file ? b->module.file : b->file);
}

bool symbol_is_same(const Symbol *a, const Symbol *b) {
    if (a->kind != b->kind) return false;
    switch (a->kind) {
    case SYMBOL_NONE: return false;
    case SYMBOL_WORD: return word_is_same(a->word, b->word);
    case SYMBOL_BUILTIN: return a->builtin == b->builtin;
    case SYMBOL_MODULE: return is_same_module(a, b);
    case SYMBOL_ALIAS: return a->module.alias == b->module.alias;
    case SYMBOL_LOCAL: return is_same_file(a->file, b->file) && a->local == b->local;
    case SYMBOL_RECORD:
        return is_same_file(a->word->file, b->word->file) &&
               a->word->definition->first == b->word->definition->first;
    case SYMBOL_FIELD:
        return is_same_file(a->word->file, b->word->file) &&
               a->word->definition->name_token == b->word->definition->name_token;
    case SYMBOL_INCLUDE: return is_same_file(a->file, b->file) && a->token == b->token;
    }
    return false;
}

static Span span_of_token(const Analysis *file, uint32_t token) {
    return syntax_token_span(file->syntax, token);
}

SymbolPlace word_place(const Word *word) {
    Span whole = syntax_definition_span(word->file->syntax, word->definition);
    uint32_t name = word->definition->name_token;
    return (SymbolPlace){word->file, whole, name == NO_INDEX ? whole : span_of_token(word->file, name)};
}

static SymbolPlace directive_place(const Analysis *file, const Directive *directive, uint32_t name_token) {
    return (SymbolPlace){file, syntax_directive_span(file->syntax, directive),
                         span_of_token(file, name_token)};
}

static SymbolPlace module_place(const ModuleMeaning *module) {
    if (!module->file) return (SymbolPlace){0};
    if (module->declaration)
        return directive_place(module->file, module->declaration, module->declaration->operand_token);
    for (uint32_t i = 0; i < module->file->syntax->definitions.count; i++) {
        const Word *word = &module->file->words.items[i];
        if (text_equal_fold(name_split(word->name).module, module->name)) return word_place(word);
    }
    return (SymbolPlace){.file = module->file};
}

// A record's words follow one another, and its size comes first.
static const Word *size_word_of(const Word *word) {
    while (word > word->file->words.items && is_field(word)) word--;
    return word;
}

SymbolPlace symbol_definition(const Symbol *symbol) {
    switch (symbol->kind) {
    case SYMBOL_NONE:
    case SYMBOL_BUILTIN: break;
    case SYMBOL_WORD:
    case SYMBOL_FIELD: return word_place(symbol->word);
    case SYMBOL_RECORD: return word_place(size_word_of(symbol->word));
    case SYMBOL_MODULE:
    case SYMBOL_ALIAS: return module_place(&symbol->module);
    case SYMBOL_LOCAL: {
        Span name = span_of_token(symbol->file, symbol->local);
        return (SymbolPlace){symbol->file, name, name};
    }
    case SYMBOL_INCLUDE:
        return (SymbolPlace){
            .file = symbol->file->links[syntax_token(symbol->file->syntax, symbol->token).value].file};
    }
    return (SymbolPlace){0};
}

SymbolPlace symbol_declaration(const Symbol *symbol) {
    if (symbol->kind != SYMBOL_ALIAS) return symbol_definition(symbol);
    return directive_place(symbol->module.alias_file, symbol->module.alias,
                           symbol->module.alias->alias_token);
}
