#include "server/ide/completion.h"

#include "server/ide/completion_rank.h"
#include "server/ide/documentation.h"
#include "server/ide/refactor/code.h"
#include "server/ide/refactor/imports.h"
#include "server/ide/references.h"
#include "server/ide/source_lines.h"

// Each word that is not imported may cost the analysis of another file.
enum { MAX_IMPORT_OFFERS = 20 };

// Of two items that match and fit equally well, the one that is defined nearer to the cursor comes first.
typedef enum {
    NEAR_LOCAL,
    NEAR_OWN,
    NEAR_BUILTIN,
    NEAR_SNIPPET,
    NEAR_OTHER,
    NEAR_MODULE,
    NEAR_KEYWORD,
    NEAR_COUNT
} Nearness;

typedef struct {
    uint32_t rank; // lower is better
    Completion item;
} RankedCompletion;

typedef struct {
    Arena *arena;
    Project *project;
    const Analysis *file;
    uint32_t offset;
    uint32_t token; // the one being typed, or else the next
    uint32_t scope; // a token that sees the same names as the cursor does
    Text typed;
    NameParts parts; // of `typed`
    Text module;     // what its part before `::` stands for
    StackPicture stack;
    RankedCompletion best[MAX_COMPLETIONS];
    uint32_t count;
} Completer;

static const struct {
    BuiltinOp op;
    uint32_t takes;
    const char *also_called, *label, *text, *snippet;
} SNIPPETS[] = {
    {BUILTIN_IF, 1, "if", "[ … ] ?", "[ ] ?", "[ $1 ] ?$0"},
    {BUILTIN_IF_ELSE, 1, "if-else", "[ … ] [ … ] ?:", "[ ] [ ] ?:", "[ $1 ] [ $2 ] ?:$0"},
    {BUILTIN_UNLESS, 1, "unless", "[ … ] !:", "[ ] !:", "[ $1 ] !:$0"},
    {BUILTIN_WHILE_COPY, 1, "while", "[ … ] [ … ] |:", "[ ] [ ] |:", "[ ${1:0 >} ] [ ${2:dec} ] |:$0"},
    {BUILTIN_WHILE, 0, "while", "[ … ] [ … ] |:", "[ ] [ ] |:", "[ ${1:DUP 0 >} ] [ ${2:DEC} ] |:$0"},
    {BUILTIN_TIMES, 0, "times", "[ … ] n #:", "[ ] 10 #:", "[ $1 ] ${2:10} #:$0"},
    {BUILTIN_KEEP_BELOW, 1, "keep", "[ … ] keep", "[ ] keep", "[ $1 ] keep$0"},
    {BUILTIN_KEEP, 1, "keep", "[ … ] KEEP", "[ ] KEEP", "[ $1 ] KEEP$0"},
    {BUILTIN_DIP, 1, "dip", "[ … ] DIP", "[ ] DIP", "[ $1 ] DIP$0"},
};

// `adds_more` is for an item that writes more than the name, such as a directive.
static uint32_t rank_of(NameMatch match, bool adds_more, StackFit fit, Nearness nearness) {
    return ((match * 2 + adds_more) * (FIT_POOR + 1) + fit) * NEAR_COUNT + nearness;
}

// Asked before an item is made, so that ten thousand words cost little more than a hundred.
static bool has_room(const Completer *completer, uint32_t rank) {
    return completer->count < MAX_COMPLETIONS || rank < completer->best[MAX_COMPLETIONS - 1].rank;
}

static void propose(Completer *completer, uint32_t rank, Completion item) {
    if (!has_room(completer, rank)) return;
    if (!item.text) item.text = item.label;
    if (!item.filter) item.filter = item.label;
    uint32_t at = completer->count < MAX_COMPLETIONS ? completer->count++ : MAX_COMPLETIONS - 1;
    for (; at > 0 && completer->best[at - 1].rank > rank; at--) completer->best[at] = completer->best[at - 1];
    completer->best[at] = (RankedCompletion){rank, item};
}

static void propose_plain(Completer *completer, Text name, Nearness nearness, Completion item) {
    NameMatch match = match_name(completer->typed, name);
    if (match == MATCH_NONE) return;
    item.label = arena_string(completer->arena, name);
    propose(completer, rank_of(match, false, FIT_NEUTRAL, nearness), item);
}

static CompletionKind kind_of_word(const Word *word) {
    if (word->definition->kind == DEFINITION_RESERVE) return COMPLETION_CELL;
    if (word->definition->kind >= DEFINITION_RECORD_SIZE) return COMPLETION_FIELD;
    return definition_is_constant(word->file->syntax, word->definition) ? COMPLETION_CONSTANT
                                                                        : COMPLETION_WORD;
}

static NameMatch match_word(const Completer *completer, Text module, Text word) {
    if (completer->parts.qualified && !text_equal_fold(module, completer->module)) return MATCH_NONE;
    return match_name(completer->parts.word, word);
}

// After `G::`, the word is written through that same prefix.
static const char *with_typed_prefix(const Completer *completer, Text word) {
    return arena_printf(completer->arena, "%.*s::%.*s", TEXT_ARG(completer->parts.module), TEXT_ARG(word));
}

static Completion word_item(const Completer *completer, const Word *word, const char *label) {
    const char *filter = completer->parts.qualified ? label : name_split(text_of(label)).word.data;
    return (Completion){.kind = kind_of_word(word), .label = label, .filter = filter, .word = word};
}

static void propose_words(Completer *completer) {
    const Analysis *file = completer->file;
    WordList words = {0};
    analysis_visible_words(file, &words);
    Text in_force = analysis_module_in_force(file, completer->scope);
    VEC_EACH (entry, &words) {
        const Word *word = *entry;
        NameParts name = name_split(word->name);
        NameMatch match = match_word(completer, name.module, name.word);
        if (match == MATCH_NONE) continue;
        bool is_near = name.qualified ? text_equal_fold(name.module, in_force) : word->file == file;
        uint32_t rank =
            rank_of(match, false, fit_of_word(completer->stack, word), is_near ? NEAR_OWN : NEAR_OTHER);
        if (!has_room(completer, rank)) continue;
        // Of a word that is defined twice, the cursor may see the other definition.
        const Word *seen = analysis_lookup(file, word->name, completer->scope).word;
        if (seen && text_equal_fold(seen->name, word->name)) word = seen;
        const char *label = completer->parts.qualified
                                ? with_typed_prefix(completer, name.word)
                                : imports_spelling(completer->arena, file, word, completer->scope);
        if (label) propose(completer, rank, word_item(completer, word, label));
    }
    vec_free(&words);
}

// An editor cannot make two edits at one place, so at a file's very start the directive is left to the quick
// fix.
static void add_import(Arena *arena, const Analysis *file, const Importable *source, uint32_t start,
                       Completion *item) {
    Edit import = imports_insertion(arena, file, source, start);
    item->note = import.span.start < start ? source->directive : "not imported";
    if (import.span.start < start) item->import = import;
}

// Only by the start of a name: loose matches from files that are not imported would bury the rest.
static void propose_imports(Completer *completer, const ImportableList *sources) {
    NameParts name = completer->parts;
    if (name.qualified) name.module = completer->module;
    ImportableList found = {0};
    imports_find_words(sources, name, MAX_IMPORT_OFFERS, name.qualified ? MAX_COMPLETIONS : MAX_IMPORT_OFFERS,
                       &found);
    VEC_EACH (importable, &found) {
        NameMatch match = match_name(name.word, importable->word);
        if (!has_room(completer, rank_of(match, true, FIT_WANTS_THIS, NEAR_OTHER))) continue;
        const Word *word = importable_word(completer->project, importable);
        if (!word) continue;
        const char *label = completer->parts.qualified ? with_typed_prefix(completer, importable->word)
                                                       : importable_name(completer->arena, importable);
        Completion item = word_item(completer, word, label);
        add_import(completer->arena, completer->file, importable, completer->offset - completer->typed.length,
                   &item);
        propose(completer, rank_of(match, true, fit_of_word(completer->stack, word), NEAR_OTHER), item);
    }
    vec_free(&found);
}

static void propose_module(Completer *completer, NameTable *seen, Text name, const char *note) {
    Text typed = completer->typed;
    typed.length -= !completer->parts.qualified && text_ends_with(typed, ":");
    if (name.length == 0 || match_name(typed, name) == MATCH_NONE ||
        name_table_find(seen, name) != NAME_ABSENT)
        return;
    name_table_add(seen, name);
    Text label = text_of(arena_printf(completer->arena, "%.*s::", TEXT_ARG(name)));
    propose_plain(completer, label, NEAR_MODULE, (Completion){.kind = COMPLETION_MODULE, .note = note});
}

static void propose_modules(Completer *completer, const ImportableList *sources) {
    const Analysis *file = completer->file;
    NameTable seen = {0};
    AnalysisList program = {0};
    files_of_program(file, &program);
    VEC_EACH (part, &program) {
        VEC_EACH (directive, &(*part)->syntax->directives) {
            if (directive->kind != DIRECTIVE_MODULE && directive->kind != DIRECTIVE_IMPORT) continue;
            if (directive->alias.length)
                propose_module(completer, &seen, directive->alias,
                               arena_string(completer->arena, directive->operand));
            propose_module(completer, &seen, directive->operand, NULL);
        }
    }
    VEC_EACH (source, sources) propose_module(completer, &seen, source->module, "not imported");
    vec_free(&program);
    name_table_free(&seen);
}

static void propose_modules_to_import(Completer *completer) {
    const Syntax *syntax = completer->file->syntax;
    ImportableList found = {0};
    NameTable seen = {0};
    if (!completer->file->root)
        imports_find_sources(completer->arena, completer->project, completer->file, &found);
    WordList words = {0};
    analysis_visible_words(completer->file, &words);
    VEC_EACH (word, &words) vec_push(&found, (Importable){.module = name_split((*word)->name).module});
    VEC_EACH (module, &found) {
        bool is_done = imports_names_module(syntax, module->module) &&
                       !text_equal_fold(module->module, completer->typed);
        if (module->module.length == 0 || name_table_find(&seen, module->module) != NAME_ABSENT) continue;
        name_table_add(&seen, module->module);
        if (!is_done)
            propose_plain(completer, module->module, NEAR_MODULE, (Completion){.kind = COMPLETION_MODULE});
    }
    vec_free(&words);
    name_table_free(&seen);
    vec_free(&found);
}

static void propose_snippets(Completer *completer, const Builtin *builtin) {
    for (size_t i = 0; i < COUNT_OF(SNIPPETS); i++) {
        if (SNIPPETS[i].op != builtin->op) continue;
        const char *filter =
            match_name(completer->typed, text_of(builtin->name)) <= MATCH_PREFIX && completer->typed.length
                ? builtin->name
                : SNIPPETS[i].also_called;
        NameMatch match = match_name(completer->typed, text_of(filter));
        if (match > MATCH_PREFIX) continue;
        Completion item = {COMPLETION_SNIPPET,
                           SNIPPETS[i].label,
                           SNIPPETS[i].text,
                           SNIPPETS[i].snippet,
                           filter,
                           .note = SNIPPETS[i].also_called,
                           .builtin = builtin};
        // A word that is typed in full comes first, however badly it fits, or Enter would replace it.
        StackFit fit = fit_of_snippet(completer->stack, SNIPPETS[i].takes);
        propose(completer, rank_of(match, match == MATCH_EXACT, fit, NEAR_SNIPPET), item);
    }
}

static void propose_builtins(Completer *completer, const NameTable *locals) {
    BuiltinList builtins = builtins_of(completer->file->syntax->dialect);
    for (const Builtin *builtin = builtins.items; builtin < builtins.items + builtins.count; builtin++) {
        Text name = text_of(builtin->name);
        if (name_table_find(locals, name) != NAME_ABSENT ||
            !analysis_lookup(completer->file, name, completer->scope).builtin)
            continue;
        NameMatch match = match_name(completer->typed, name);
        if (match != MATCH_NONE)
            propose(completer, rank_of(match, false, fit_of_builtin(completer->stack, builtin), NEAR_BUILTIN),
                    (Completion){.kind = COMPLETION_BUILTIN,
                                 .label = builtin->name,
                                 .effect = builtin->picture,
                                 .builtin = builtin});
        propose_snippets(completer, builtin);
    }
}

static void propose_locals(Completer *completer, NameTable *names) {
    const Syntax *syntax = completer->file->syntax;
    IndexList locals = {0};
    code_locals_in_scope(syntax, completer->offset - completer->typed.length, &locals);
    while (locals.count > 0) {
        Text name = syntax_token_text(syntax, vec_pop(&locals));
        NameMatch match = match_name(completer->typed, name);
        if (name_table_find(names, name) != NAME_ABSENT) continue;
        name_table_add(names, name);
        const char *read = arena_string(completer->arena, name),
                   *write = arena_printf(completer->arena, "%s!", read);
        // A local is there to be read, so it ranks with the words that suit the stack.
        if (match != MATCH_NONE)
            propose(completer, rank_of(match, false, FIT_TAKES, NEAR_LOCAL),
                    (Completion){.kind = COMPLETION_LOCAL,
                                 .label = read,
                                 .effect = arena_printf(completer->arena, "( -- %s )", read)});
        propose_plain(completer, text_of(write), NEAR_LOCAL,
                      (Completion){.kind = COMPLETION_LOCAL,
                                   .effect = arena_printf(completer->arena, "( %s -- )", read)});
    }
    vec_free(&locals);
}

static void propose_keywords(Completer *completer, bool at_top_level) {
    for (const char *const *keyword = dialect_rules(completer->file->syntax->dialect)->keywords; *keyword;
         keyword++) {
        if (strcmp(*keyword, "AS") != 0 && (at_top_level || text_ends_with(text_of(*keyword), "GIRD")))
            propose_plain(completer, text_of(*keyword), NEAR_KEYWORD,
                          (Completion){.kind = COMPLETION_KEYWORD});
    }
}

typedef enum { PLACE_CODE, PLACE_ADDRESS, PLACE_IMPORT, PLACE_AFTER_IMPORT, PLACE_NEW_NAME } CursorPlace;

static bool is_in_braces(const Syntax *syntax, uint32_t previous) {
    // No more tokens than a frame's names and results could be; past that, it is not a list of locals.
    enum { LONGEST_LIST = 64 };
    for (uint32_t i = previous + 1; i-- > 0 && previous - i < LONGEST_LIST;) {
        Token token = syntax_token(syntax, i);
        if (token.kind != TOKEN_NAME || token_is_code(token)) return token.kind == TOKEN_OPEN_BRACE;
    }
    return false;
}

static CursorPlace place_after(const Syntax *syntax, uint32_t previous, uint32_t offset) {
    Token token = syntax_token(syntax, previous);
    Text text = syntax_token_text(syntax, previous);
    bool same_line = span_is_one_line(syntax, (Span){token.end, offset});
    if (token.kind == TOKEN_DOLLAR) return PLACE_ADDRESS;
    if (token.role == ROLE_KEYWORD) return text_is_fold(text, "IMPORT") ? PLACE_IMPORT : PLACE_NEW_NAME;
    if (token.role == ROLE_IMPORT_NAME && same_line) return PLACE_AFTER_IMPORT;
    if (token.kind == TOKEN_AT || token.role == ROLE_FRAME || is_in_braces(syntax, previous))
        return PLACE_NEW_NAME;
    bool in_data =
        token.role == ROLE_DEFINITION_NAME && syntax->definitions.items[token.value].kind != DEFINITION_WORD;
    return in_data && same_line ? PLACE_NEW_NAME : PLACE_CODE;
}

// Whether code typed at the cursor would stand in the definition of the token before it.
static bool continues_definition(const Syntax *syntax, uint32_t previous) {
    return syntax_definition_at(syntax, previous) != NO_INDEX &&
           syntax_token(syntax, previous).kind != TOKEN_SEMICOLON;
}

static void propose_code(Completer *completer, CursorPlace place, bool at_top_level) {
    if (completer->parts.qualified)
        completer->module = analysis_module(completer->file, completer->parts.module, completer->scope).name;
    if (place != PLACE_ADDRESS)
        completer->stack =
            stack_at_cursor(completer->arena, completer->file, completer->offset - completer->typed.length);
    if (place != PLACE_ADDRESS && !completer->parts.qualified) {
        NameTable locals = {0};
        propose_locals(completer, &locals);
        propose_builtins(completer, &locals);
        propose_keywords(completer, at_top_level);
        name_table_free(&locals);
    }
    propose_words(completer);
    ImportableList sources = {0};
    if (completer->typed.length > 0)
        imports_find_sources(completer->arena, completer->project, completer->file, &sources);
    propose_modules(completer, &sources);
    propose_imports(completer, &sources);
    vec_free(&sources);
}

// Finds the name that the cursor is in or just after. False in a comment, a string or a number.
static bool find_typed(Completer *completer, Completions *completions) {
    const Syntax *syntax = completer->file->syntax;
    uint32_t offset = completer->offset, index = syntax_token_from(syntax, offset ? offset - 1 : 0);
    completer->token = index;
    if (index < syntax->tokens.count && syntax_token(syntax, index).start < offset) {
        Token token = syntax_token(syntax, index);
        bool is_hash = text_is(syntax_token_text(syntax, index), "#"); // half of #:
        if (token.kind == TOKEN_NAME || is_hash) {
            completions->typed.start = token.start;
            completions->name_end = token.end;
        } else if (offset < token.end || token.malformed || token.kind == TOKEN_LINE_COMMENT ||
                   token.kind == TOKEN_NUMBER) {
            return false;
        } else {
            completer->token++;
        }
    }
    completer->typed = text_slice(syntax->text, completions->typed);
    completer->parts = name_split(completer->typed);
    return true;
}

static void propose_all(Completer *completer, Completions *completions) {
    const Syntax *syntax = completer->file->syntax;
    uint32_t previous = completer->token - 1;
    while (previous != NO_INDEX && token_is_comment(syntax_token(syntax, previous))) previous--;
    CursorPlace place =
        previous == NO_INDEX ? PLACE_CODE : place_after(syntax, previous, completions->typed.start);
    bool in_definition = previous != NO_INDEX && continues_definition(syntax, previous);
    completer->scope = in_definition && completer->typed.length == 0 ? previous : completer->token;
    completions->may_open_unasked = place == PLACE_ADDRESS || text_ends_with(completer->typed, "::");

    switch (place) {
    case PLACE_NEW_NAME: break;
    case PLACE_IMPORT: propose_modules_to_import(completer); break;
    case PLACE_AFTER_IMPORT:
        propose_plain(completer, text_of("AS"), NEAR_LOCAL, (Completion){.kind = COMPLETION_KEYWORD});
        break;
    case PLACE_CODE:
    case PLACE_ADDRESS: propose_code(completer, place, !in_definition); break;
    }
}

// Names ignore case. An item that would change nothing else must change nothing at all, since editors then
// let Enter start a new line.
static bool is_typed_already(const Completer *completer, const Completion *item) {
    if (item->snippet || !text_is_fold(completer->typed, item->text)) return false;
    if (!item->builtin) return item->word || item->kind == COMPLETION_LOCAL;
    return item->builtin->op != BUILTIN_DIP && item->builtin->op != BUILTIN_KEEP; // these need their capitals
}

Completions complete(Arena *arena, Project *project, const Analysis *file, uint32_t offset) {
    Completions completions = {.typed = {offset, offset}, .name_end = offset};
    if (complete_include_path(arena, project, file, offset, &completions)) return completions;
    Completer completer = {.arena = arena, .project = project, .file = file, .offset = offset};
    if (!find_typed(&completer, &completions)) return completions;
    propose_all(&completer, &completions);

    for (uint32_t i = 0; i < completer.count; i++) {
        Completion item = completer.best[i].item;
        if (is_typed_already(&completer, &item))
            item.text = item.filter = arena_string(arena, completer.typed);
        if (item.word) item.effect = effect_of_word(arena, item.word).text;
        vec_push(&completions.items, item);
    }
    return completions;
}

Completion completion_of_directive(Arena *arena, Project *project, const Analysis *file,
                                   const char *directive, uint32_t start) {
    Completion item = {0};
    ImportableList sources = {0};
    imports_find_sources(arena, project, file, &sources);
    VEC_EACH (source, &sources) {
        if (!item.note && strcmp(source->directive, directive) == 0)
            add_import(arena, file, source, start, &item);
    }
    vec_free(&sources);
    return item;
}

GateVerdict completion_check_import(const Gate *gate, const Completion *item) {
    Change change = {.aim = AIM_FIX_CODE};
    vec_push(&change.edits, item->import);
    change_finish(&change);
    GateVerdict verdict = gate_check(gate, &change);
    change_free(&change);
    return verdict;
}
