// generator.c: grows a program's tree from templates, keeping count of the stack as it goes.
#include "tests/generator/generator.h"

#include "tests/generator/evaluator.h"
#include "tests/support/random.h"

enum { DEEPEST_NESTING = 4, MOST_STATEMENTS = 5, MISTAKE_ODDS = 40, WORDS_WITHIN_REACH = 12 };

// A template is LUX with single spaces, in which `$n` is a number, `$s` a string, `$0` to `$9` one of the
// COMBINATORS, `$r` the word to recurse into, and `{ab}` a random block that takes a values and leaves b.
typedef struct {
    uint32_t takes, leaves;
    const char *text;
} Template;

static const struct {
    const char *name, *body;
} COMBINATORS[] = {
    {"apply", "call"}, {"times", "swap #:"}, {"twice", "2 #:"}, {"down", "[ 0 > ] swap |: drop"},
    {"choose", "?:"},  {"when", "?"},        {"while", "|:"},   {"both", "rot swap call swap call"},
};

// clang-format off
static const Template FLAT[] = {
    {0, 1, "$n"}, {0, 1, "$n"}, {0, 1, "$n"}, {0, 2, "$n $n"}, {0, 0, "$s"},
    {1, 2, "dup"}, {1, 0, "drop"}, {2, 2, "swap"}, {2, 3, "roll"}, {3, 3, "rot"}, {3, 3, "rot rot"},
    {2, 1, "+"}, {2, 1, "-"}, {2, 1, "*"}, {2, 1, "and"}, {2, 1, "or"}, {2, 1, "xor"}, {2, 1, "lshift"},
    {2, 1, "="}, {2, 1, "!="}, {2, 1, "<"}, {2, 1, ">"}, {1, 1, "inc"}, {1, 1, "dec"}, {1, 1, "negate"},
    {1, 1, "not"}, {2, 1, "1 or /"}, {2, 1, "1 or mod"}, {1, 1, "7 /"}, {1, 1, "-1 /"}, {1, 1, "10 mod"},
    {1, 1, "$n +"}, {1, 1, "$n -"}, {1, 1, "$n *"}, {1, 1, "$n and"}, {1, 1, "$n swap -"}, {1, 1, "0 ="},
    {1, 1, "$n <"}, {1, 1, "0 !="}, {1, 0, "."}, {1, 1, "dup ."}, {1, 0, "31 and 64 + emit"},
    {1, 1, "dup drop"}, {2, 2, "swap swap"}, {2, 1, "swap +"}, {2, 1, "swap <"}, {2, 1, "swap drop"},
};

static const Template NESTED[] = {
    {1, 0, "[ {00} ] ?"}, {2, 1, "[ {11} ] ?"}, {2, 1, "[ {11} ] !:"}, {3, 2, "0 = [ {22} ] ?"},
    {1, 1, "dup $n != [ {11} ] !:"}, {1, 1, "$n [ {11} ] ?"}, {0, 1, "$n [ {01} ] [ {01} ] ?:"},
    {1, 1, "[ {01} ] [ {01} ] ?:"}, {3, 1, "1 and [ {21} ] [ {21} ] ?:"}, {3, 2, "< [ {12} ] [ {12} ] ?:"},
    {0, 1, "[ {01} ] call"}, {2, 1, "[ {21} ] call"}, {1, 2, "[ {12} ] dip"}, {1, 2, "[ {11} ] keep"},
    {1, 1, "[ {11} ] 3 #:"}, {2, 2, "[ {22} ] 2 #:"}, {0, 0, "[ {00} ] 1 #:"}, {0, 0, "[ {00} ] -1 #:"},
    {0, 2, "[ {01} ] 2 #:"}, {2, 1, "3 mod [ {11} ] swap #:"},
    {0, 0, "2 [ 0 > ] [ {00} dec ] |: drop"}, {2, 2, "3 and [ {00} 0 != ] [ swap {11} swap dec ] |:"},
    {1, 0, "3 and [ ] [ dec ] |: drop"},
    // The same through computed quotations.
    {2, 1, "[ [ {11} ] ] [ [ {11} ] ] ?: call"}, {1, 1, "[ {11} ] [ {11} ] swap drop call"},
    {1, 1, "[ {11} ] swap [ {11} ] call swap call"}, {2, 2, "[ [ {11} ] ] [ [ {11} ] ] ?: keep"},
    {3, 1, "[ [ {11} ] ] [ [ {11} ] ] ?: [ {11} ] ?:"}, {2, 1, "[ {11} ] dup ?:"},
    {3, 1, "[ [ {11} ] ] [ [ {11} ] ] ?: !:"}, {2, 1, "[ [ {11} ] ] [ [ {11} ] ] ?: 2 #:"},
    {1, 0, "2 swap [ [ 0 > ] ] [ [ ] ] ?: [ {00} dec ] |: drop"},
    {1, 1, "[ {11} ] $0"}, {2, 1, "3 and [ {11} ] $1"}, {1, 1, "[ {11} ] $2"}, {0, 0, "2 [ {00} dec ] $3"},
    {2, 1, "[ {11} ] [ {11} ] $4"}, {2, 1, "[ {11} ] $5"}, {0, 1, "2 [ 0 > ] [ {00} dec ] $6"},
    {1, 1, "[ {11} ] [ {11} ] $7"},
};

// Bodies that count their argument down to nothing. The last five run a loop inside itself.
static const char *const RECURSIONS[] = {
    "dup 0 > [ dup {11} swap dec $r + ] ?",
    "dup 0 > [ {00} dec $r ] [ {11} ] ?:",
    "dup 1 < [ dup 1 and [ dec $r exit ] [ {00} dec $r ] ?: ] !:",
    "dup 0 > [ dec [ dup $r . {00} ] 2 #: ] ?",
    "dup 0 > [ dup dec swap [ dup $r . ] swap #: ] ?",
    "dup 0 > [ dec [ dup $r drop {00} ] $2 ] ?",
    "dup [ dec dup $r . ] $3 {11}",
    "dup [ 0 > ] [ dec dup $r . {00} ] $6 drop",
};
// clang-format on

static const int32_t NUMBERS[] = {0, 0,  1,  1,   2,  3,     -1,        -1,       5,
                                  8, 31, 32, 100, -7, 65536, INT32_MAX, INT32_MIN};
static const char *const STEMS[] = {"step", "mix", "fold-up", "ok?", "größe", "n>m", "x.y_", "tally"};
static const char *const MODULES[] = {"GEO", "Text", "UTIL"};

typedef struct {
    Generated *program;
    Random random;
    uint32_t callable;  // words below this index may be called freely
    uint32_t recursion; // what `$r` calls
    uint32_t nesting;
} Generator;

// The link that the next node hangs from.
typedef GenNode **End;

static bool one_in(Generator *g, uint32_t odds) {
    return random_below(&g->random, odds) == 0;
}

static End add(Generator *g, End end, GenKind kind, int32_t value) {
    *end = ARENA_NEW(&g->program->arena, GenNode, 1);
    **end = (GenNode){.kind = kind, .value = value, .id = g->program->node_count++};
    return &(*end)->next;
}

static End add_block(Generator *g, End end, uint32_t takes, uint32_t leaves);

static End add_piece(Generator *g, End end, Text piece) {
    const char *p = piece.data;
    if (p[0] == '{') return add_block(g, end, p[1] - '0', p[2] - '0');
    if (text_is(piece, "$n")) return add(g, end, GEN_NUMBER, RANDOM_PICK(&g->random, NUMBERS));
    if (text_is(piece, "$s")) return add(g, end, GEN_STRING, (int32_t)random_below(&g->random, 1000));
    if (text_is(piece, "$r")) return add(g, end, GEN_WORD, (int32_t)g->recursion);
    if (p[0] == '$') return add(g, end, GEN_WORD, p[1] - '0');
    for (GenKind kind = 0; kind < GEN_NUMBER; kind++)
        if (text_is(piece, generated_spelling(kind))) return add(g, end, kind, 0);
    return add(g, end, GEN_NUMBER, (int32_t)strtol(p, NULL, 10));
}

// Reads `*text` to its end, or past the `]` of the quotation that it is in.
static End add_pieces(Generator *g, End end, const char **text) {
    while (**text) {
        Text piece = {*text, strcspn(*text, " ")};
        *text += piece.length + strspn(*text + piece.length, " ");
        if (text_is(piece, "]")) break;
        if (!text_is(piece, "[")) {
            end = add_piece(g, end, piece);
            continue;
        }
        End quotation = end;
        end = add(g, end, GEN_QUOTATION, 0);
        End last = add_pieces(g, &(*quotation)->body, text);
        if (one_in(g, 25)) add_piece(g, add(g, last, GEN_EXIT, 0), text_of("$n"));
    }
    return end;
}

static End add_text(Generator *g, End end, const char *text) {
    return add_pieces(g, end, &text);
}

static End add_statement(Generator *g, End end, uint32_t *depth) {
    uint32_t word_count = g->callable - COUNT_OF(COMBINATORS);
    if (word_count > 0 && one_in(g, 5)) {
        uint32_t reach = word_count < WORDS_WITHIN_REACH ? word_count : WORDS_WITHIN_REACH;
        uint32_t index = g->callable - 1 - random_below(&g->random, reach);
        GenWord word = g->program->words.items[index];
        for (; *depth < word.takes; ++*depth) end = add_text(g, end, "$n");
        *depth += word.leaves - word.takes;
        return add(g, word.is_recursive ? add_text(g, end, "3 and") : end, GEN_WORD, (int32_t)index);
    }
    bool nests = g->nesting < DEEPEST_NESTING && one_in(g, 1 + 2 * g->nesting);
    Template statement = nests ? RANDOM_PICK(&g->random, NESTED) : RANDOM_PICK(&g->random, FLAT);
    for (; *depth < statement.takes; ++*depth) end = add_text(g, end, "$n");
    *depth += statement.leaves - statement.takes;
    return add_text(g, end, statement.text);
}

static End add_block(Generator *g, End end, uint32_t takes, uint32_t leaves) {
    uint32_t depth = takes;
    g->nesting++;
    for (uint32_t left = random_below(&g->random, MOST_STATEMENTS + 1); left > 0; left--) {
        end = add_statement(g, end, &depth);
        if (g->program->options.mistakes && one_in(g, MISTAKE_ODDS))
            end = add(g, end, random_below(&g->random, GEN_NUMBER + 1), 0);
    }
    g->nesting--;
    for (; depth < leaves; depth++) end = add_text(g, end, "$n");
    for (; depth > leaves; depth--) end = add_text(g, end, depth > 1 && one_in(g, 2) ? "xor" : ".");
    return end;
}

static void add_word(Generator *g, GenWord word, const char *body) {
    Generated *program = g->program;
    if (!word.name)
        word.name =
            arena_printf(&program->arena, "%s%u", RANDOM_PICK(&g->random, STEMS), program->words.count);
    // A module holds until the next one, so the words without any come first.
    bool in_module = program->words.count > 0 && vec_last(&program->words).module;
    if (program->options.modules && !word.is_combinator && (in_module || one_in(g, 2)))
        word.module = RANDOM_PICK(&g->random, MODULES);
    if (body)
        add_text(g, &word.body, body);
    else
        add_block(g, &word.body, word.takes, word.leaves);
    vec_push(&program->words, word);
}

// Adds a plain word, or a ring of one or two that recurse into each other.
static void add_words(Generator *g) {
    uint32_t first = g->callable = g->program->words.count;
    if (!one_in(g, 4)) {
        uint32_t takes = random_below(&g->random, 4);
        add_word(g, (GenWord){.takes = takes, .leaves = random_below(&g->random, 3)}, NULL);
        return;
    }
    uint32_t ring = one_in(g, 3) ? 2 : 1;
    for (uint32_t i = 0; i < ring; i++) {
        g->recursion = first + (i + 1) % ring;
        add_word(g, (GenWord){.takes = 1, .leaves = 1, .is_recursive = true},
                 RANDOM_PICK(&g->random, RECURSIONS));
    }
}

static void add_program(Generator *g) {
    Generated *program = g->program;
    for (size_t i = 0; i < COUNT_OF(COMBINATORS); i++)
        add_word(g, (GenWord){.name = COMBINATORS[i].name, .is_combinator = true}, COMBINATORS[i].body);
    uint32_t wanted = program->options.words ? program->options.words : random_below(&g->random, 7);
    while (program->words.count < COUNT_OF(COMBINATORS) + wanted) add_words(g);

    // A large program's last words call too deep to end soon, so its top-level code calls the first.
    uint32_t most = COUNT_OF(COMBINATORS) + WORDS_WITHIN_REACH;
    g->callable = program->words.count < most ? program->words.count : most;
    End end = &program->main;
    uint32_t depth = 0;
    for (uint32_t left = 2 + random_below(&g->random, 4); left > 0; left--) {
        uint32_t leaves = random_below(&g->random, 4);
        end = add_block(g, end, depth, leaves);
        depth = leaves;
    }
}

Generated *generate_program(uint64_t seed, GeneratorOptions options) {
    Random random = {seed};
    for (;;) {
        Generated *program = mem_zeroed(1, sizeof *program);
        program->seed = seed, program->options = options;
        add_program(&(Generator){.program = program, .random = {random_next(&random)}});

        Evaluation run = evaluate_program(program);
        bool is_usable = run.ending != ENDING_TOO_LONG && run.ending != ENDING_UNDEFINED;
        evaluation_free(&run);
        if (is_usable) {
            generated_render(program);
            return program;
        }
        generated_free(program);
    }
}

void generated_free(Generated *program) {
    free((void *)program->text);
    vec_free(&program->words);
    arena_free(&program->arena);
    free(program);
}

static bool shrink_list(Generated *program, End link, bool (*still_fails)(const Generated *)) {
    bool shrank = false;
    while (*link) {
        GenNode *first = *link, *last = first;
        // A run of up to four, since a combinator can only go together with its operands.
        for (int run = 0; run < 4 && last && *link == first; run++, last = last->next) {
            *link = last->next;
            generated_render(program);
            if (!still_fails(program)) *link = first;
        }
        shrank |= *link != first || shrink_list(program, &first->body, still_fails);
        if (*link == first) link = &first->next;
    }
    return shrank;
}

void generated_shrink(Generated *program, bool (*still_fails)(const Generated *program)) {
    for (bool shrank = true; shrank;) {
        shrank = shrink_list(program, &program->main, still_fails);
        VEC_EACH (word, &program->words) shrank |= shrink_list(program, &word->body, still_fails);
    }
    generated_render(program);
}
