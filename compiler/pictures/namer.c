#include "compiler/pictures/namer.h"

#include "base/utf8.h"
#include "compiler/syntax/frame_comment.h"

// A longer expression says less than a plain `n`, and pushes the rest of a hint off the screen.
enum { LONGEST_EXPRESSION = 18, LONGEST_GIVEN = 40 };

Namer namer_new(Arena *arena) {
    return (Namer){.arena = arena, .names = {.exact_case = true}};
}

void namer_free(Namer *namer) {
    name_table_free(&namer->names);
    vec_free(&namer->shapes);
    vec_free(&namer->declared);
}

uint32_t namer_intern(Namer *namer, Text text, NameShape shape) {
    text = utf8_truncate(text, LONGEST_GIVEN);
    uint32_t number = name_table_find(&namer->names, text);
    if (number == NAME_ABSENT) {
        number = name_table_add(&namer->names, text_of(arena_string(namer->arena, text)));
        vec_push(&namer->shapes, (uint8_t)shape);
    }
    return number + 1;
}

uint32_t namer_intern_buffer(Namer *namer, Buffer *text, NameShape shape) {
    bool too_long = shape > SHAPE_ATOM && text->length > LONGEST_EXPRESSION;
    uint32_t name = too_long ? 0 : namer_intern(namer, buffer_text(text), shape);
    buffer_free(text);
    return name;
}

uint32_t namer_given(Namer *namer, Text text) {
    return namer_intern(namer, text, SHAPE_GIVEN);
}

uint32_t namer_declared(Namer *namer, Text value) {
    Buffer text = {0};
    stack_comment_add_name(value, &text);
    return namer_intern_buffer(namer, &text, SHAPE_GIVEN);
}

const char *namer_text(const Namer *namer, uint32_t name) {
    return name_table_text(&namer->names, name - 1).data;
}

NameShape namer_shape(const Namer *namer, uint32_t name) {
    return namer->shapes.items[name - 1];
}

bool namer_is_input_name(const Namer *namer, uint32_t name) {
    for (uint32_t depth = 0; depth < MAX_NAMED_INPUTS; depth++)
        if (namer->inputs[depth] == name) return true;
    return false;
}

static bool is_among(const TextList *names, const char *name) {
    VEC_EACH (each, names) {
        if (text_is(*each, name)) return true;
    }
    return false;
}

void namer_finish_inputs(Namer *namer, uint32_t count, const TextList *taken) {
    namer->learning = false;
    unsigned next = 0;
    for (uint32_t depth = count < MAX_NAMED_INPUTS ? count : MAX_NAMED_INPUTS; depth-- > 0;) {
        while (!namer->inputs[depth]) {
            // `n` is kept for results.
            const char *letter = next < 13 ? arena_printf(namer->arena, "%c", 'a' + next)
                                           : arena_printf(namer->arena, "x%u", next + 1);
            uint32_t name = namer_given(namer, text_of(letter));
            if (!namer_is_input_name(namer, name) && !is_among(taken, letter)) namer->inputs[depth] = name;
            next++;
        }
    }
}

uint32_t namer_name_of(Namer *namer, Value value) {
    if (value.name) return value.name;
    if (value.form == VALUE_INPUT) return value.index < MAX_NAMED_INPUTS ? namer->inputs[value.index] : 0;
    if (value.form != VALUE_NUMBER) return 0;
    Buffer digits = {0};
    buffer_printf(&digits, "%d", value.number);
    return namer_intern_buffer(namer, &digits, value.number < 0 ? SHAPE_SUM : SHAPE_ATOM);
}

Text namer_stem(const Namer *namer, uint32_t name) {
    if (!name || namer_shape(namer, name) != SHAPE_GIVEN) return text_of("");
    Text text = namer_unnumbered(namer, name);
    return (Text){text.data, text.length - (text.length > 1 && text_ends_with(text, "'"))};
}

static const char *const NUMBERS[] = {"₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"};

Text namer_unnumbered(const Namer *namer, uint32_t name) {
    Text text = text_of(namer_text(namer, name));
    for (size_t i = 0; i < COUNT_OF(NUMBERS); i++) {
        if (text.length > strlen(NUMBERS[i]) && text_ends_with(text, NUMBERS[i]))
            return (Text){text.data, text.length - strlen(NUMBERS[i])};
    }
    return text;
}

static bool is_on_stack(const StackState *state, const Value *except, uint32_t name) {
    for (const Value *value = state->values; value < state->values + state->count; value++) {
        if (value != except && value->name == name) return true;
    }
    return false;
}

void namer_name_result(Namer *namer, const StackState *state, Value *result, uint32_t name) {
    uint32_t plain = name;
    for (size_t i = 0; name && is_on_stack(state, result, name); i++) {
        const char *text = namer_text(namer, plain);
        name = i == COUNT_OF(NUMBERS)
                   ? 0
                   : namer_intern(namer, text_of(arena_printf(namer->arena, "%s%s", text, NUMBERS[i])),
                                  namer_shape(namer, plain));
    }
    result->name = name;
}

uint32_t namer_application(Namer *namer, Text word, uint32_t count) {
    Buffer text = {0};
    buffer_add_text(&text, word);
    bool is_named = count > 0 && count <= MAX_NAMED_INPUTS;
    for (uint32_t depth = count; is_named && depth-- > 0;) {
        is_named = namer->arguments[depth] != 0;
        if (is_named)
            buffer_printf(&text, "%c%s", depth + 1 == count ? '(' : ',',
                          namer_text(namer, namer->arguments[depth]));
    }
    buffer_add_char(&text, ')');
    uint32_t name = namer_intern(
        namer, is_named && text.length <= LONGEST_EXPRESSION ? buffer_text(&text) : word, SHAPE_ATOM);
    buffer_free(&text);
    return name;
}

static bool mentions(const Namer *namer, uint32_t name, Text stem) {
    return name && strstr(namer_text(namer, name), arena_string(namer->arena, stem));
}

// Whether `primed` is `plain` with primes added, as "n'-1" is "n-1".
static bool adds_primes(const char *primed, const char *plain) {
    for (; *primed; primed++) {
        if (*primed == *plain)
            plain++;
        else if (*primed != '\'')
            return false;
    }
    return !*plain;
}

uint32_t namer_join(Namer *namer, Value a, Value b) {
    if (a.name == b.name && value_equal(a, b)) return a.name;
    uint32_t first = namer_name_of(namer, a), second = namer_name_of(namer, b);
    if (first == second) return first;
    if (first && second && adds_primes(namer_text(namer, first), namer_text(namer, second))) return first;
    if (first && second && adds_primes(namer_text(namer, second), namer_text(namer, first))) return second;
    // One path changes `n`, and the other leaves it. Where another given value takes its place, neither name
    // fits.
    Text stem = namer_stem(namer, first), other = namer_stem(namer, second);
    if (stem.length && other.length && !text_equal(stem, other) && b.form == VALUE_INPUT) return 0;
    if (!stem.length && (b.form == VALUE_INPUT || mentions(namer, first, other))) stem = other;
    if (!stem.length) return 0;
    Buffer primed = {0};
    buffer_printf(&primed, "%.*s'", TEXT_ARG(stem));
    return namer_intern_buffer(namer, &primed, SHAPE_GIVEN);
}

static bool add_operand(Namer *namer, Buffer *out, Value value, NameShape loosest) {
    uint32_t name = namer_name_of(namer, value);
    if (!name) return false;
    buffer_printf(out, namer_shape(namer, name) > loosest ? "(%s)" : "%s", namer_text(namer, name));
    return true;
}

uint32_t namer_operation(Namer *namer, const Builtin *builtin, Value a, Value b) {
    static const struct {
        const char *before, *between, *after;
        NameShape shape, left,
            right; // of the result, and the loosest that each operand may have without brackets
    } FORMS[BUILTIN_OP_COUNT] = {
        [BUILTIN_ADD] = {"", "+", "", SHAPE_SUM, SHAPE_SUM, SHAPE_PRODUCT},
        [BUILTIN_SUB] = {"", "-", "", SHAPE_SUM, SHAPE_SUM, SHAPE_PRODUCT},
        [BUILTIN_MUL] = {"", "*", "", SHAPE_PRODUCT, SHAPE_PRODUCT, SHAPE_ATOM},
        [BUILTIN_DIV] = {"", "/", "", SHAPE_PRODUCT, SHAPE_PRODUCT, SHAPE_ATOM},
        [BUILTIN_MOD] = {"", "%", "", SHAPE_PRODUCT, SHAPE_PRODUCT, SHAPE_ATOM},
        [BUILTIN_INC] = {"", NULL, "+1", SHAPE_SUM, SHAPE_SUM, SHAPE_ATOM},
        [BUILTIN_DEC] = {"", NULL, "-1", SHAPE_SUM, SHAPE_SUM, SHAPE_ATOM},
        [BUILTIN_NEGATE] = {"-", NULL, "", SHAPE_SUM, SHAPE_PRODUCT, SHAPE_ATOM},
        [BUILTIN_NOT] = {"~", NULL, "", SHAPE_PRODUCT, SHAPE_ATOM, SHAPE_ATOM},
        [BUILTIN_AND] = {"", "&", "", SHAPE_LOOSE, SHAPE_ATOM, SHAPE_ATOM},
        [BUILTIN_OR] = {"", "|", "", SHAPE_LOOSE, SHAPE_ATOM, SHAPE_ATOM},
        [BUILTIN_XOR] = {"", "^", "", SHAPE_LOOSE, SHAPE_ATOM, SHAPE_ATOM},
        [BUILTIN_LSHIFT] = {"", "<<", "", SHAPE_LOOSE, SHAPE_ATOM, SHAPE_ATOM},
        [BUILTIN_SHL] = {"", "<<", "", SHAPE_LOOSE, SHAPE_ATOM, SHAPE_ATOM},
        [BUILTIN_EQ] = {"", "=", "", SHAPE_LOOSE, SHAPE_SUM, SHAPE_SUM},
        [BUILTIN_NE] = {"", "!=", "", SHAPE_LOOSE, SHAPE_SUM, SHAPE_SUM},
        [BUILTIN_LT] = {"", "<", "", SHAPE_LOOSE, SHAPE_SUM, SHAPE_SUM},
        [BUILTIN_GT] = {"", ">", "", SHAPE_LOOSE, SHAPE_SUM, SHAPE_SUM},
        [BUILTIN_LE] = {"", "<=", "", SHAPE_LOOSE, SHAPE_SUM, SHAPE_SUM},
        [BUILTIN_GE] = {"", ">=", "", SHAPE_LOOSE, SHAPE_SUM, SHAPE_SUM},
    };
    Buffer text = {0};
    buffer_add_string(&text, FORMS[builtin->op].before);
    bool named = add_operand(namer, &text, a, FORMS[builtin->op].left);
    if (FORMS[builtin->op].between) {
        buffer_add_string(&text, FORMS[builtin->op].between);
        named = named && add_operand(namer, &text, b, FORMS[builtin->op].right);
    }
    buffer_add_string(&text, FORMS[builtin->op].after);
    if (named) return namer_intern_buffer(namer, &text, FORMS[builtin->op].shape);
    buffer_free(&text);
    return 0;
}

uint32_t namer_fetched(Namer *namer, Value address) {
    uint32_t name = namer_name_of(namer, address);
    if (!name || namer_shape(namer, name) > SHAPE_ATOM) return 0;
    return namer_intern(namer, text_of(arena_printf(namer->arena, "%s@", namer_text(namer, name))),
                        SHAPE_ATOM);
}

uint32_t namer_token(Namer *namer, const Syntax *syntax, uint32_t index) {
    Token token = syntax_token(syntax, index);
    if (token.role == ROLE_LOCAL_READ) return namer_declared(namer, syntax_token_text(syntax, token.value));
    if (token.role == ROLE_NUMBER) {
        Text spelling = syntax_token_text(syntax, index);
        return spelling.length > 2 && ascii_lower(spelling.data[1]) == 'x'
                   ? namer_intern(namer, spelling, SHAPE_ATOM)
                   : 0;
    }
    if (token.role == ROLE_STRING) return namer_intern(namer, text_of("str"), SHAPE_ATOM);
    return namer_intern(
        namer, text_of(arena_printf(namer->arena, "$%.*s", TEXT_ARG(syntax_token_text(syntax, index)))),
        SHAPE_ATOM);
}

static void learn_name(Namer *namer, Value value, uint32_t name) {
    if (!namer->learning || value.form != VALUE_INPUT || value.index >= MAX_NAMED_INPUTS) return;
    if (!namer->inputs[value.index] && !namer_is_input_name(namer, name)) namer->inputs[value.index] = name;
}

void namer_learn(Namer *namer, Value value, Text name) {
    if (namer->learning) learn_name(namer, value, namer_declared(namer, name));
}

void namer_learn_locals(Namer *namer, const StackState *state, const Syntax *syntax, uint32_t frame_token) {
    uint32_t remaining = syntax_token(syntax, frame_token).value;
    for (uint32_t i = frame_token + 1; remaining && i < syntax->tokens.count; i++)
        if (syntax_token(syntax, i).role == ROLE_LOCAL_NAME)
            namer_learn(namer, state_peek(state, --remaining), syntax_token_text(syntax, i));
}

// A comment such as ( 0:h 1:w ) after FRAME! names the slots. Without one, they are named after what went in.
const uint32_t *namer_frame_slots(Namer *namer, const StackState *state, const Syntax *syntax,
                                  const CheckedFrame *frame) {
    if (frame->size > TRACKED_VALUES) return NULL;
    uint32_t *names = ARENA_NEW(namer->arena, uint32_t, frame->size);
    for (uint32_t slot = 0; slot < frame->size; slot++) {
        uint32_t name = namer_name_of(namer, state_peek(state, slot));
        if (name && namer_shape(namer, name) == SHAPE_GIVEN) names[slot] = name;
    }
    Text given[TRACKED_VALUES] = {0};
    frame_comment_read(syntax, frame->token, frame->size, given);
    for (uint32_t slot = 0; slot < frame->size; slot++) {
        if (!given[slot].length) continue;
        names[slot] = namer_declared(namer, given[slot]);
        learn_name(namer, state_peek(state, slot), names[slot]);
    }
    return names;
}
