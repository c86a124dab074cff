// Binds each name in a file, from top to bottom.
#include "compiler/names/unknown.h"

// Most names mean the same all through a stretch between two directives, so each is looked up once there.
typedef struct {
    uint32_t stretch;
    uint32_t binding; // or FORESEEN plus the index of a word of this file that has not been called yet
} Remembered;

enum { FORESEEN = 1 << 30, TOKENS_AHEAD = 32 };

typedef struct {
    Analysis *analysis;
    Viewpoint from;
    Word *owner;            // of the body being read, or NULL
    Remembered *remembered; // by name
    uint32_t stretch;
    Suggester suggester;
} Resolver;

static void note_module_use(Analysis *analysis, Text name, Lookup found) {
    NameParts parts = name_split(name);
    if (!parts.qualified) return;
    const Analysis *file = found.alias.file;
    if (file)
        file->scope->alias_used[found.alias.directive - file->syntax->directives.items] = true;
    else
        name_table_add(&analysis->scope->modules_named, parts.module);
}

// The current dialect reads these two in capitals alone.
static void check_capitals(Analysis *analysis, uint32_t token, const Builtin *builtin) {
    if (text_is(syntax_token_text(analysis->syntax, token), builtin->name)) return;
    Span span = syntax_token_span(analysis->syntax, token);
    Diagnostic *error = diag_add(&analysis->diagnostics, DIAG_UNKNOWN_WORD, span,
                                 "`%s` must be written in capitals", builtin->name);
    diag_fix(&analysis->diagnostics, error, span, text_of(builtin->name), "Change to `%s`", builtin->name);
}

static void report_unusable(Analysis *analysis, uint32_t token, const Builtin *builtin) {
    Diagnostics *all = &analysis->diagnostics;
    Span span = syntax_token_span(analysis->syntax, token);
    Diagnostic *error =
        diag_add(all, DIAG_UNUSABLE_WORD, span,
                 "`%s` cannot be used: LUX has no way to give this instruction its address", builtin->name);
    if (builtin->group != GROUP_MEMORY) {
        diag_help(all, error, "to run code if a flag is set, write `flag [ … ] ?`");
        return;
    }
    const char *instead = arena_printf(&all->arena, "%sI", builtin->name);
    diag_help(all, error, "did you mean `%s`? It takes the address from the stack", instead);
    diag_fix(all, error, span, text_of(instead), "Change to `%s`", instead);
}

static uint32_t look_up(Resolver *resolver, uint32_t index) {
    Analysis *analysis = resolver->analysis;
    Token token = syntax_token(analysis->syntax, index);
    Text name = syntax_token_text(analysis->syntax, index);
    resolver->from.token = index;
    resolver->from.is_address = token.role == ROLE_ADDRESS;
    Lookup found = dictionary_lookup(analysis, name, resolver->from);
    note_module_use(analysis, name, found);

    uint32_t binding = 0;
    if (found.builtin) {
        binding = (uint32_t)(found.builtin - builtins_of(analysis->syntax->dialect).items) + 1;
        bool needs_capitals = found.builtin->op == BUILTIN_DIP || found.builtin->op == BUILTIN_KEEP;
        if (needs_capitals) check_capitals(analysis, index, found.builtin);
        bool is_unusable = found.builtin->op == BUILTIN_UNUSABLE;
        if (is_unusable) report_unusable(analysis, index, found.builtin);
        found.settled &= !needs_capitals && !is_unusable;
    } else if (found.word) {
        binding = FIRST_WORD_BINDING + analysis->targets.count;
        vec_push(&analysis->targets, found.word);
        // A 300K module is shared by its importers, and so is left as it is.
        if (found.word->file->dictionary == analysis->dictionary && found.word != resolver->owner)
            found.word->used = true;
        found.settled &= found.word != resolver->owner;
    } else {
        report_unknown_name(&resolver->suggester, resolver->from);
    }
    if (found.settled && binding)
        resolver->remembered[token.value] = (Remembered){resolver->stretch, binding};
    return binding;
}

// In 300K a name that is defined once means that word from there on, unless a global may hide it. Noting that
// in passing spares a look-up, which in a large file is several cache misses.
static void foresee_calls(Resolver *resolver, const Word *word) {
    const Analysis *analysis = resolver->analysis;
    const Dictionary *dictionary = analysis->dictionary;
    Text name = word->definition->name;
    if (analysis->root || dictionary->names.entries.count < dictionary->words.count || !name.length ||
        (resolver->from.module.length && dictionary->has_global_words) ||
        memchr(name.data, ':', name.length) || word->definition->has_errors)
        return;
    resolver->remembered[word->definition->name_number] =
        (Remembered){resolver->stretch, FORESEEN + (uint32_t)(word - analysis->words)};
}

static uint32_t bind_call(Resolver *resolver, uint32_t index, Remembered *known) {
    if (known->stretch != resolver->stretch) return look_up(resolver, index);
    if (known->binding < FORESEEN) return known->binding;
    Analysis *analysis = resolver->analysis;
    Word *word = &analysis->words[known->binding - FORESEEN];
    word->used = true;
    vec_push(&analysis->targets, word);
    return known->binding = FIRST_WORD_BINDING + analysis->targets.count - 1;
}

void resolve_names(Analysis *analysis) {
    const Syntax *syntax = analysis->syntax;
    Resolver resolver = {.analysis = analysis,
                         .from = {.module = analysis->outer_module},
                         .remembered = mem_zeroed(syntax->names.entries.count, sizeof(Remembered)),
                         .stretch = 1,
                         .suggester = {.analysis = analysis}};
    uint32_t body_end = NO_INDEX;
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        if (i + TOKENS_AHEAD < syntax->tokens.count) {
            Token later = syntax_token(syntax, i + TOKENS_AHEAD);
            mem_prefetch(&resolver.remembered[later.role == ROLE_CALL ? later.value : 0]);
        }
        if (i == body_end) {
            foresee_calls(&resolver, resolver.owner);
            resolver.owner = NULL;
            resolver.from.in_body = false;
        }
        if (token.role == ROLE_CALL) {
            analysis->bindings[i] = bind_call(&resolver, i, &resolver.remembered[token.value]);
        } else if (token.role == ROLE_ADDRESS) {
            analysis->bindings[i] = look_up(&resolver, i);
        } else if (token.role == ROLE_DEFINITION) {
            resolver.owner = &analysis->words[token.value];
            resolver.from.in_body = true;
            resolver.from.definitions_so_far = resolver.owner->order + 1;
            body_end = resolver.owner->definition->body.end;
        } else if (token.role == ROLE_MODULE_NAME || token.role == ROLE_ALIAS_NAME) {
            resolver.from.module = analysis_module_in_force(analysis, i);
            resolver.stretch++;
        }
    }
    for (uint32_t i = 0; i < syntax->directives.count; i++)
        if (!analysis->links[i].file) report_broken_link(&resolver.suggester, i);
    vec_free(&resolver.suggester.visible);
    free(resolver.remembered);
}
