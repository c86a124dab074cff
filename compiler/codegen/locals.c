#include "compiler/codegen/locals.h"

#include "compiler/syntax/frame_comment.h"
#include "vm/include/nuxr.h"

typedef struct {
    const Analysis *file;
    SourceMap *map;
    Arena *arena;
    OpenFrames now;
    VEC(OpenFrames) at_brackets; // as they were at each `[` that is open
} FrameFinder;

// `names` are by slot, and those without one are empty.
static void add_to_map(FrameFinder *finder, const Text *names, uint32_t size, bool is_named) {
    Buffer list = {0};
    bool has_any = false;
    for (uint32_t slot = size; slot-- > 0;) {
        has_any |= names[slot].length > 0;
        buffer_add_text(&list, names[slot].length > 0 ? names[slot] : text_of("?"));
        if (slot > 0) buffer_add_char(&list, ' ');
    }
    MapLocals locals = {size, finder->now.locals, is_named, has_any ? buffer_string(&list) : NULL};
    finder->now.locals = source_map_add_locals(finder->map, locals);
    buffer_free(&list);
}

static void open_named(FrameFinder *finder, uint32_t opener) {
    const Syntax *syntax = finder->file->syntax;
    NamedFrame *frame = ARENA_NEW(finder->arena, NamedFrame, 1);
    *frame = (NamedFrame){finder->now.named, opener, syntax_token(syntax, opener).value, finder->now.locals};
    finder->now.named = frame;

    Text *names = mem_zeroed(frame->size, sizeof *names);
    for (uint32_t token = opener, left = frame->size; left > 0; token++)
        if (syntax_token(syntax, token).role == ROLE_LOCAL_NAME)
            names[--left] = syntax_token_text(syntax, token);
    add_to_map(finder, names, frame->size, true);
    free(names);
}

static void close_named(FrameFinder *finder) {
    const NamedFrame *frame = finder->now.named;
    finder->now = (OpenFrames){frame->outer, frame->outer_locals};
}

// Only a literal tells the size. Past any other, nothing is known of the frames around it either.
static void open_numbered(FrameFinder *finder, uint32_t opener) {
    const Syntax *syntax = finder->file->syntax;
    uint32_t before = opener;
    while (before > 0 && token_is_comment(syntax_token(syntax, --before))) continue;
    Token size = syntax_token(syntax, before);
    if (size.role != ROLE_NUMBER || size.value >= NUXR_LOCALS_SIZE) {
        finder->now.locals = MAP_NONE;
        return;
    }
    Text *names = mem_zeroed(size.value + 1, sizeof *names);
    frame_comment_read(syntax, opener, size.value, names);
    add_to_map(finder, names, size.value, false);
    free(names);
}

static void close_numbered(FrameFinder *finder) {
    const MapLocals *frame = finder->now.locals == MAP_NONE ? NULL : &finder->map->locals[finder->now.locals];
    finder->now.locals = frame && !frame->is_named ? frame->parent : MAP_NONE;
}

// The code after a quotation starts from where the quotation did, unless an UNGIRD in it reached outside.
static void end_quotation(FrameFinder *finder, Body body) {
    OpenFrames before = vec_pop(&finder->at_brackets);
    while (finder->now.named && finder->now.named->opener >= body.start) close_named(finder);
    if (finder->now.named == before.named) finder->now = before;
}

static void pass_token(FrameFinder *finder, uint32_t index) {
    const Syntax *syntax = finder->file->syntax;
    Token token = syntax_token(syntax, index);
    const Builtin *builtin = analysis_builtin_at(finder->file, index);
    if (token.role == ROLE_FRAME)
        open_named(finder, index);
    else if (token.role == ROLE_UNGIRD && finder->now.named)
        close_named(finder);
    else if (token.role == ROLE_QUOTATION)
        vec_push(&finder->at_brackets, finder->now);
    else if (token.role == ROLE_QUOTATION_END && finder->at_brackets.count > 0)
        end_quotation(finder, syntax->quotations.items[token.value].body);
    else if (builtin && builtin->op == BUILTIN_FRAME)
        open_numbered(finder, index);
    else if (builtin && builtin->op == BUILTIN_UNFRAME)
        close_numbered(finder);
}

FrameChanges locals_find(const Analysis *file, Body body, SourceMap *map, Arena *arena) {
    FrameFinder finder = {file, map, arena, .now = {NULL, MAP_NONE}};
    VEC(FrameChange) changes = {0};
    for (uint32_t i = body.start; i < body.end; i = syntax_token_after(file->syntax, i)) {
        OpenFrames before = finder.now;
        pass_token(&finder, i);
        if (finder.now.named != before.named || finder.now.locals != before.locals)
            vec_push(&changes, (FrameChange){i + 1, finder.now});
    }
    FrameChanges found = {arena_copy(arena, changes.items, changes.count * sizeof *changes.items),
                          changes.count};
    vec_free(&changes);
    vec_free(&finder.at_brackets);
    return found;
}

OpenFrames locals_open_at(FrameChanges changes, uint32_t token) {
    uint32_t passed = vec_search_first(change, &changes, change->token > token);
    return passed > 0 ? changes.items[passed - 1].frames : (OpenFrames){NULL, MAP_NONE};
}

LocalPlace locals_place(const Syntax *syntax, const NamedFrame *innermost, uint32_t token) {
    uint32_t name = syntax_token(syntax, token).value;
    LocalPlace place = {.frame = innermost};
    for (; place.frame->opener > name; place.frame = place.frame->outer)
        place.slots_above += place.frame->size + 1;
    for (uint32_t i = place.frame->opener; i < name; i++)
        place.position += syntax_token(syntax, i).role == ROLE_LOCAL_NAME;
    return place;
}
