#include "server/debug/evaluate/snippet.h"

#include <inttypes.h>

#include "compiler/syntax/syntax.h"
#include "server/debug/inspect/slots.h"

enum {
    GETTER_BYTES = MACHINE_CONSTANT_ROUTINE_BYTES, // also room for a cell and the padding that aligns it
    // A condition on a word or a cell runs in a few places by turns.
    MAX_KEPT_SNIPPETS = 32,
};

const MachineType *snippet_machine(const Target *target) {
    if (target->type->runs_lux) return target->type;
    return machine_type_named(dialect_rules(session_dialect(target->snippets))->machine);
}

static void snippet_free(Snippet *snippet) {
    compilation_free(snippet->code);
    string_list_free(&snippet->getter_names);
    vec_free(&snippet->key);
    free(snippet);
}

void expression_reset(Expression *expression) {
    VEC_EACH (snippet, &expression->snippets) snippet_free(*snippet);
    vec_free(&expression->snippets);
    vec_free(&expression->names);
    expression->is_parsed = expression->defines_words = false;
}

void expression_free(Expression *expression) {
    expression_reset(expression);
    free(expression->text);
}

// ---- Names

static void read_names(Expression *expression, Dialect dialect) {
    Buffer repaired = {0};
    buffer_add_repaired(&repaired, text_of(expression->text));
    free(expression->text);
    expression->text = buffer_take(&repaired);
    Syntax *syntax = syntax_parse(text_of(expression->text), dialect);
    for (uint32_t i = 0; i < syntax->tokens.count; i++) {
        Token token = syntax_token(syntax, i);
        expression->defines_words |= token.kind == TOKEN_AT;
        if (token.kind == TOKEN_NAME)
            vec_push(&expression->names, (ExpressionName){token_span(token), token.role == ROLE_CALL});
    }
    // A word would outlive the locals and getters that it used.
    if (expression->defines_words) expression->names.count = 0;
    expression->is_parsed = true;
    syntax_free(syntax);
}

static Text name_at(const Expression *expression, Span span) {
    return (Text){expression->text + span.start, span.end - span.start};
}

static Text without_setter_sign(Text name) {
    return (Text){name.data, name.length - text_ends_with(name, "!")};
}

// A word of the same name must not stand in for such a local.
static char *refuse_lost_locals(const Expression *expression, const Surroundings *around) {
    const Locals *locals = &around->locals;
    VEC_EACH (each, &expression->names) {
        Text name = name_at(expression, each->span);
        if (surroundings_local(around, name)) continue;
        if (!locals_have_lost(locals, name)) name = without_setter_sign(name);
        if (locals_have_lost(locals, name))
            return mem_printf("the local `%.*s` cannot be found: the open frames are not those of the source",
                              TEXT_ARG(name));
    }
    return NULL;
}

// ---- Getters

static uint32_t getter_address(const Snippet *snippet, const MachineType *type, uint32_t index) {
    uint32_t start = snippet->origin + index * GETTER_BYTES, cell_bytes = type->cell_bytes;
    return type->has_pointers ? (start + cell_bytes - 1) / cell_bytes * cell_bytes : start;
}

// A getter is a cell to load. On a machine that cannot load, it is a routine to call.
static const char *getter_word(const Target *target) {
    return snippet_machine(target)->has_pointers ? "LOADI" : "call";
}

static void use_getters(Snippet *snippet, const Expression *expression, const Surroundings *around,
                        Buffer *out) {
    uint32_t copied = 0;
    VEC_EACH (each, &expression->names) {
        Text name = name_at(expression, each->span);
        Cell cell;
        if (!each->is_call || !surroundings_means_cell(around, name, &cell)) continue;
        buffer_printf(out, "%.*s %" PRIu32 " %s ", (int)(each->span.start - copied),
                      expression->text + copied,
                      getter_address(snippet, snippet_machine(around->target), snippet->getter_names.count),
                      getter_word(around->target));
        vec_push(&snippet->getter_names, mem_copy(name.data, name.length));
        copied = each->span.end;
    }
    buffer_add_string(out, expression->text + copied);
}

static char *add_getter(const Snippet *snippet, uint32_t index, const Surroundings *around, Buffer *bytes) {
    const char *name = snippet->getter_names.items[index];
    Cell cell;
    if (!surroundings_find_cell(around, text_of(name), &cell))
        return mem_printf("`%s` has no value here", name);
    int64_t value = cell_read(around->machine, cell);
    if (!value_fits_lux(value)) return mem_printf("`%s` does not fit in LUX's 32 bits", name);

    uint8_t getter[GETTER_BYTES] = {0};
    const MachineType *type = snippet_machine(around->target);
    uint32_t padding = (getter_address(snippet, type, index) - snippet->origin) % GETTER_BYTES;
    if (type->has_pointers)
        cell_encode(type, value, getter + padding);
    else
        machine_encode_constant_routine(type, (int32_t)value, getter);
    buffer_append(bytes, getter, sizeof getter);
    return NULL;
}

char *snippet_load(const Snippet *snippet, const Surroundings *around, Machine *copy) {
    Buffer bytes = {0};
    char *error = NULL;
    for (uint32_t i = 0; i < snippet->getter_names.count && !error; i++)
        error = add_getter(snippet, i, around, &bytes);
    buffer_add_text(&bytes, buffer_text(&snippet->code->image));
    if (!error && !machine_add_code(copy, (const uint8_t *)bytes.data, bytes.length))
        error = mem_string("memory is full");
    buffer_free(&bytes);
    return error;
}

// ---- Compiling

typedef VEC(SnippetLocal) SnippetLocals;

static void add_used_locals(const Expression *expression, const Surroundings *around, Arena *arena,
                            SnippetLocals *used) {
    VEC_EACH (each, &expression->names) {
        const Local *local = surroundings_local(around, name_at(expression, each->span));
        bool is_new = local && used->count < MAX_SNIPPET_LOCALS;
        VEC_EACH (earlier, used) is_new = is_new && earlier->slot != (int32_t)local->slot;
        if (is_new) vec_push(used, (SnippetLocal){arena_string(arena, local->name), (int32_t)local->slot});
    }
}

static void compile(Snippet *snippet, const Expression *expression, const Surroundings *around) {
    Arena arena = {0};
    SnippetLocals locals = {0};
    add_used_locals(expression, around, &arena, &locals);
    Buffer rewritten = {0};
    use_getters(snippet, expression, around, &rewritten);
    snippet->is_getter_word_hidden =
        snippet->getter_names.count > 0 &&
        session_lookup(around->target->snippets, text_of(getter_word(around->target)), around->place).word;
    uint32_t base = snippet->origin + snippet->getter_names.count * GETTER_BYTES;
    snippet->code = session_compile(around->target->snippets, buffer_text(&rewritten),
                                    (SnippetSetting){base, around->place, locals.items, locals.count});
    buffer_free(&rewritten);
    vec_free(&locals);
    arena_free(&arena);
}

static IndexList key_of(const Expression *expression, const Surroundings *around, uint32_t origin) {
    IndexList key = {0};
    vec_push(&key, origin);
    vec_push(&key, around->place ? around->place->file : MAP_NONE);
    vec_push(&key, around->place ? around->place->byte_offset : MAP_NONE);
    VEC_EACH (each, &expression->names) {
        Text name = name_at(expression, each->span);
        const Local *local = surroundings_local(around, name);
        size_t position;
        vec_push(&key, local ? local->slot : MAP_NONE);
        vec_push(&key, around->is_innermost && slot_find(around->target, around->machine, name, &position));
    }
    return key;
}

static const Snippet *find_or_compile(Expression *expression, const Surroundings *around, uint32_t origin) {
    IndexList key = key_of(expression, around, origin);
    VEC_EACH (kept, &expression->snippets) {
        if (memcmp((*kept)->key.items, key.items, key.count * sizeof *key.items) != 0) continue;
        vec_free(&key);
        return *kept;
    }
    if (expression->snippets.count == MAX_KEPT_SNIPPETS) snippet_free(vec_pop(&expression->snippets));
    Snippet *snippet = mem_alloc(sizeof *snippet);
    *snippet = (Snippet){.key = key, .origin = origin};
    compile(snippet, expression, around);
    vec_push(&expression->snippets, snippet);
    return snippet;
}

const Snippet *snippet_of(Expression *expression, const Surroundings *around, uint32_t origin, char **error) {
    if (!expression->is_parsed) read_names(expression, session_dialect(around->target->snippets));
    *error = refuse_lost_locals(expression, around);
    if (*error) return NULL;
    const Snippet *snippet = find_or_compile(expression, around, origin);
    if (snippet->is_getter_word_hidden) {
        *error = mem_printf("`%s` can only be read on its own, as the program's word `%s` hides the built-in",
                            snippet->getter_names.items[0], getter_word(around->target));
        return NULL;
    }
    if (snippet->code->status == COMPILE_OK) return snippet;
    const Problem *first = problems_first_error(&snippet->code->problems);
    *error = first->help ? mem_printf("%s; %s", first->message, first->help) : mem_string(first->message);
    return NULL;
}
