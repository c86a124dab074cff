#include "compiler/names/resolve.h"

#include "compiler/names/bindings.h"
#include "compiler/names/queue.h"
#include "compiler/names/unknown.h"

// Most names mean the same all the way from one directive to the next, so each is looked up once there.
typedef struct {
    uint32_t name;
    uint32_t directives_passed; // plus 1, so that a zeroed entry matches nothing
    uint32_t binding;
} RecentLookup;

typedef struct {
    Analysis *analysis;
    Viewpoint from;
    uint32_t directives_passed;
    RecentLookup *recent; // by the last bits of a name's number
    uint32_t recent_mask;
    Suggester suggester;
} Resolver;

// The count of the uses of the IMPORT that a name goes through, or NULL.
static uint32_t *import_uses_of(const Analysis *analysis, Text name, DirectivePlace alias) {
    if (alias.file)
        return &alias.file->scope->alias_uses[alias.directive - alias.file->syntax->directives.items];
    NameParts parts = name_split(name);
    const Link *link = parts.qualified ? dictionary_import(analysis, parts.module) : NULL;
    return link ? &analysis->scope->module_uses[link - analysis->links] : NULL;
}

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

// Returns whether this built-in has to be checked wherever it stands.
static bool check_builtin(Analysis *analysis, uint32_t token, const Builtin *builtin) {
    bool needs_capitals = builtin->op == BUILTIN_DIP || builtin->op == BUILTIN_KEEP;
    if (needs_capitals) check_capitals(analysis, token, builtin);
    if (builtin_is_unusable(builtin->op)) report_unusable(analysis, token, builtin);
    return needs_capitals || builtin_is_unusable(builtin->op);
}

static void pass_directives(Resolver *resolver, uint32_t token) {
    const DirectiveList *directives = &resolver->analysis->syntax->directives;
    for (; resolver->directives_passed < directives->count; resolver->directives_passed++) {
        const Directive *next = &directives->items[resolver->directives_passed];
        if (next->first >= token) break;
        if (next->kind == DIRECTIVE_MODULE) resolver->from.module = next->operand;
    }
}

static uint32_t find_binding(Resolver *resolver, uint32_t index, Token token) {
    Analysis *analysis = resolver->analysis;
    pass_directives(resolver, index);
    RecentLookup *recent = &resolver->recent[token.value & resolver->recent_mask];
    if (token.role == ROLE_CALL && recent->name == token.value &&
        recent->directives_passed == resolver->directives_passed + 1)
        return recent->binding;

    Text name = text_slice(analysis->syntax->text, token_span(token));
    resolver->from.token = index;
    resolver->from.is_address = token.role == ROLE_ADDRESS;
    Lookup found = dictionary_lookup(analysis, name, resolver->from);
    uint32_t binding = binding_for(analysis, index, (Meaning){found.word, found.builtin},
                                   import_uses_of(analysis, name, found.alias));
    if (!found.word && !found.builtin)
        report_unknown_name(&resolver->suggester, resolver->from);
    else if (!(found.builtin && check_builtin(analysis, index, found.builtin)) &&
             found.holds_until_next_directive)
        *recent = (RecentLookup){token.value, resolver->directives_passed + 1, binding};
    return binding;
}

// Returns whether the token has come to stand for something else.
static bool resolve_token(Resolver *resolver, uint32_t index, Token token) {
    bool is_name = token.role == ROLE_CALL || token.role == ROLE_ADDRESS;
    return is_name && binding_set(resolver->analysis, index, find_binding(resolver, index, token));
}

static void resolve_word(Resolver *resolver, Word *word) {
    Analysis *analysis = resolver->analysis;
    uint32_t reports = diagnostics_total(&analysis->diagnostics), unknown = resolver->suggester.unknown_names;
    resolver->from.owner = word;
    word->own_uses = 0;
    word->rests_on_imports = false;
    for (uint32_t i = word->definition->body.start; i < word->definition->body.end; i++) {
        if (resolve_token(resolver, i, syntax_token(analysis->syntax, i)))
            word->needs_check = word->may_change = true;
        uint32_t binding = analysis->bindings.items[i];
        const Word *callee = binding_word(analysis, binding);
        // A word that is still to come gives way to an imported one, if a module gains that name.
        word->rests_on_imports |= binding >= FIRST_FAR_BINDING || (callee && word_comes_after(callee, word));
        word->own_uses += callee == word;
    }
    word->is_unsettled =
        diagnostics_total(&analysis->diagnostics) > reports || resolver->suggester.unknown_names > unknown;
}

// Resolves the top-level code from `at` up to `end`, and returns the token to go on from.
static uint32_t resolve_top_level(Resolver *resolver, uint32_t at, uint32_t end) {
    const Syntax *syntax = resolver->analysis->syntax;
    resolver->from.owner = NULL;
    while (at < end) {
        Token token = syntax_token(syntax, at);
        resolve_token(resolver, at, token);
        at = syntax_token_after(syntax, at);
    }
    return at;
}

void resolve_names(Analysis *analysis) {
    const Syntax *syntax = analysis->syntax;
    WordQueue words = queued_words(analysis);
    uint32_t recent_count = 64;
    while (recent_count < words.count) recent_count *= 2;
    Resolver resolver = {.analysis = analysis,
                         .from = {.module = analysis->outer_module},
                         .recent = mem_zeroed(recent_count, sizeof(RecentLookup)),
                         .recent_mask = recent_count - 1,
                         .suggester = {.analysis = analysis}};
    // All goes in source order, so that the first errors are the ones that are kept if there are too many.
    uint32_t top_level = 0;
    VEC_EACH (word, &words) {
        top_level = resolve_top_level(&resolver, top_level, (*word)->definition->first);
        if ((*word)->needs_names) resolve_word(&resolver, *word);
    }
    resolve_top_level(&resolver, top_level, syntax->tokens.count);
    for (uint32_t i = 0; i < syntax->directives.count; i++)
        if (!analysis->links[i].file) report_broken_link(&resolver.suggester, i);
    free(resolver.recent);
    vec_free(&words);
}
