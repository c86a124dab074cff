#include "server/ide/outline.h"

#include "server/ide/documentation.h"
#include "server/ide/fuzzy.h"

typedef struct {
    const Syntax *syntax;
    Outline *outline;
    uint32_t module, record; // the items that are open, or NO_INDEX
} OutlineBuilder;

static uint32_t add_item(OutlineBuilder *builder, OutlineItem item) {
    OutlineItem *items = builder->outline->items;
    if (item.span.end < item.name_span.end) item.span.end = item.name_span.end;
    for (uint32_t above = item.parent; above != NO_INDEX; above = items[above].parent)
        if (items[above].span.end < item.span.end) items[above].span.end = item.span.end;
    vec_push(builder->outline, item);
    return builder->outline->count - 1;
}

static void add_directive(OutlineBuilder *builder, const Directive *directive) {
    if (directive->kind != DIRECTIVE_MODULE || !directive->operand.length) return;
    Span name = syntax_token_span(builder->syntax, directive->operand_token);
    Span span = syntax_directive_span(builder->syntax, directive);
    builder->module =
        add_item(builder, (OutlineItem){OUTLINE_MODULE, directive->operand, span, name, NO_INDEX, NO_INDEX});
}

static void add_definition(OutlineBuilder *builder, uint32_t index) {
    const Syntax *syntax = builder->syntax;
    const Definition *definition = &syntax->definitions.items[index];
    if (definition->name_token == NO_INDEX) return;
    OutlineItem item = {.name = syntax_token_text(syntax, definition->name_token),
                        .span = syntax_definition_span(syntax, definition),
                        .name_span = syntax_token_span(syntax, definition->name_token),
                        .parent = builder->module,
                        .definition = index};
    switch ((DefinitionKind)definition->kind) {
    case DEFINITION_WORD:
        item.kind = definition_is_constant(syntax, definition) ? OUTLINE_CONSTANT : OUTLINE_WORD;
        break;
    case DEFINITION_RESERVE: item.kind = OUTLINE_STORAGE; break;
    case DEFINITION_RECORD_SIZE: item.kind = OUTLINE_RECORD; break;
    case DEFINITION_FIELD_OFFSET:
        item.kind = OUTLINE_FIELD;
        item.span = item.name_span;
        item.parent = builder->record;
        break;
    case DEFINITION_FIELD_READ:
    case DEFINITION_FIELD_WRITE: return;
    }
    uint32_t added = add_item(builder, item);
    if (item.kind == OUTLINE_RECORD) builder->record = added;
}

void outline_of(const Syntax *syntax, Outline *outline) {
    OutlineBuilder builder = {syntax, outline, NO_INDEX, NO_INDEX};
    uint32_t directive = 0;
    for (uint32_t i = 0; i <= syntax->definitions.count; i++) {
        uint32_t until = i < syntax->definitions.count ? syntax->definitions.items[i].first : NO_INDEX;
        while (directive < syntax->directives.count && syntax->directives.items[directive].first < until)
            add_directive(&builder, &syntax->directives.items[directive++]);
        if (i < syntax->definitions.count) add_definition(&builder, i);
    }
}

// ---- Searching

static int compare_matches(const void *left, const void *right) {
    const OutlineMatch *a = left, *b = right;
    if (a->score != b->score) return a->score > b->score ? -1 : 1;
    int order = strcmp(a->path, b->path);
    return order ? order
                 : (a->item.name_span.start > b->item.name_span.start) -
                       (a->item.name_span.start < b->item.name_span.start);
}

static void keep_best(OutlineMatches *matches) {
    vec_sort(matches, compare_matches);
    if (matches->count > MAX_OUTLINE_MATCHES) matches->count = MAX_OUTLINE_MATCHES;
}

static int score_match(const OutlineMatch *match, NameParts query) {
    NameParts name = query.qualified ? name_split(match->item.name) : (NameParts){.word = match->item.name};
    int module_score = fuzzy_score(query.module, name.qualified ? name.module : match->container);
    int word_score = module_score == FUZZY_NO_MATCH ? FUZZY_NO_MATCH : fuzzy_score(query.word, name.word);
    if (word_score == FUZZY_NO_MATCH) return FUZZY_NO_MATCH;
    // Of two names that fit alike, the shorter comes first.
    enum { LONG_NAME = 64 };
    int brevity = query.word.length && name.word.length < LONG_NAME ? LONG_NAME - (int)name.word.length : 0;
    return (module_score + word_score) * LONG_NAME + brevity;
}

void outline_search(Project *project, const PathList *paths, Text query, OutlineMatches *matches) {
    NameParts parts = name_split(text_trim(query));
    Outline outline = {0};
    int bar = FUZZY_NO_MATCH; // what a match must beat, once there are enough
    VEC_EACH (path, paths) {
        const Syntax *syntax = project_syntax(project, *path, NULL);
        outline.count = 0;
        if (syntax) outline_of(syntax, &outline);
        VEC_EACH (item, &outline) {
            OutlineMatch match = {*path, syntax, *item,
                                  item->parent == NO_INDEX ? text_of("") : outline.items[item->parent].name,
                                  0};
            match.score = score_match(&match, parts);
            if (match.score <= bar) continue;
            vec_push(matches, match);
            if (matches->count < 2 * MAX_OUTLINE_MATCHES) continue;
            keep_best(matches);
            bar = vec_last(matches).score;
        }
    }
    keep_best(matches);
    vec_free(&outline);
}
