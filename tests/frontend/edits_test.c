// After any run of edits, a project must be, token for token and word for word, what a fresh one sees.
#include <criterion/criterion.h>

#include "base/utf8.h"
#include "compiler/names/dictionary.h"
#include "tests/frontend/edited_project.h"
#include "tests/generator/current/idioms.h"
#include "tests/support/expectation.h"
#include "tests/support/random.h"

#define EXPECT_SAME_AS_FRESH(edited, ...) \
    do { \
        char *difference_ = edited_project_difference(edited); \
        if (difference_) cr_assert_fail("%s\n%s", mem_printf(__VA_ARGS__), difference_); \
    } while (0)

// clang-format off
static const char *const CODE[] = {
    "dup", "drop", "swap", "+", "1", "0", "2dup", "/", "call", "exit", "nope", "w", "( a -- b )", "( -- )", "( q -- )",
    "( note )", "// note\n", "\n", "\r\n", "\"é\"", "[ 1 ]", "[ drop ] ?", "[ ] call", "[ w1 ]", "[ w2 ] 3 #:",
    "[ w3 ] [ w0 ] ?:", "0 [ exit 1 ] ?", "w0", "w0", "w1", "w1", "w2", "w3", "w4", "w5", "W2", "M::w6", "A::w7", "w6",
    "L::x", "LIB::apply", "LIB::back", "L::w1", "x", "apply", "back", "w8",
};
static const char *const CURRENT_CODE[] = {
    "{ a b }", "{ a -- n }", "a", "b!", "GIRD a", "UNGIRD", "$w1", "$w3 CALL", "$x", "cell LOADI", "p.x@", "HALT",
    "1 FRAME!", "0 LOCAL@", "1 UNFRAME!", "dip", "T\"t\"", "?", "'",
};
static const char *const FORMS[] = {
    "@w0 1 ;", "@w1 ( n -- n ) w0 + ;", "@w2 call ;", "@w3 [ w1 ] ;", "@w4 w5 ;", "@w5 dup [ w4 ] ? ;", "@w6 w2 ;",
    "@w7 w6 drop ;", "@w8 w8 ;", "@x 2 3 ;", "@dup 1 ;", "@M::w9 ;", "@.w1 ;", "@apply call w0 ;", "w7 .", "1 w1",
    "@w0 ( q -- ) dup call w0 ;", "@w1 [ [ w2 ] ] [ [ 1 ] ] ?: ;", "@w2 ( -- n ) w3 call ;", "@w8 [ w1 ] w2 w5 ;",
};
static const char *const CURRENT_FORMS[] = {
    "RESERVE cell 4 ;", "RESERVE big 2000000", "FIELDS p x y ;", "@w2 { q } q CALL ;", "@w0 $w3 ;",
    "@w1 1 FRAME! ;", "@w3 { a } w1 a ;", "@w4 HALT ;", "@w5 $w4 $w2 SWAP ;", "1 GIRD a",
};
static const char *const UPSETS[] = {
    "[", "]", ";", "@", "\n@", "\"", "\\", "(", ")", "//", "{", "}", "$", "::", ":", "“", "#!", " ", "\r", "LOADI",
    "@LOADI", "RESERVE", "\nFIELDS", "IMPORT LIB", "\nMODULE N\n", " AS ", "INCLUDE \"lib.lux\"", "\"two\nlines \"x",
};
// clang-format on

typedef struct {
    bool is_current;
    const char *heads[EDITED_FILES]; // of lib.lux, m.lux and user.lux
} Setting;

static const Setting SETTINGS[] = {
    {false, {"MODULE LIB\n", "MODULE M IMPORT LIB AS L IMPORT M AS A\n", "IMPORT M\nIMPORT M AS A\n"}},
    {false, {"MODULE LIB IMPORT M\n", "IMPORT LIB AS L\n@w0 ;\nMODULE M\n", "IMPORT M AS A IMPORT LIB\n"}},
    {true,
     {"@w0 ;\nMODULE LIB\n", "RESERVE cell 4 ;\n@w1 ;\nINCLUDE \"lib.lux\"\nIMPORT LIB AS L\nMODULE M\n",
      "VERSION 400000\n@w2 ;\nINCLUDE \"m.lux\"\nIMPORT M AS A\n"}},
    {true, {"@cell LOADI ;\n", "INCLUDE \"lib.lux\"\n", "@w3 ;\nINCLUDE \"lib.lux\"\n"}},
    // The library has no sign of its own, and is both included and imported.
    {false, {UTF8_BYTE_ORDER_MARK "MODULE LIB\r\n", "@x INCLUDE \"lib.lux\" ;\n", "IMPORT LIB AS L\n"}},
    {true,
     {"INCLUDE \"m.lux\"\nMODULE LIB\n", "INCLUDE \"lib.lux\"\nINCLUDE \"none.lux\"\n", "IMPORT LIB\n"}},
};

static const char *pick_code(Random *random, const Setting *setting) {
    return setting->is_current && random_below(random, 4) == 0 ? RANDOM_PICK(random, CURRENT_CODE)
                                                               : RANDOM_PICK(random, CODE);
}

static const char *pick_form(Random *random, const Setting *setting) {
    return setting->is_current && random_below(random, 4) == 0 ? RANDOM_PICK(random, CURRENT_FORMS)
                                                               : RANDOM_PICK(random, FORMS);
}

static EditedProject random_project(Random *random, const Setting *setting) {
    Buffer texts[EDITED_FILES] = {0};
    for (size_t file = 0; file < EDITED_FILES; file++) {
        buffer_add_string(&texts[file], setting->heads[file]);
        for (uint32_t forms = 4 + random_below(random, 20); forms > 0; forms--)
            buffer_printf(&texts[file], "%s%s", pick_form(random, setting), forms % 7 ? "\n" : " ");
    }
    EditedProject edited = edited_project_new(texts[0].data, texts[1].data, texts[2].data);
    for (size_t file = 0; file < EDITED_FILES; file++) buffer_free(&texts[file]);
    return edited;
}

// The first offset from `at` on that follows one of the characters, or the end.
static uint32_t after_one_of(Text text, uint32_t at, const char *characters) {
    while (at < text.length && !(at && strchr(characters, text.data[at - 1]))) at++;
    return at;
}

static uint32_t whole_character(Text text, uint32_t at) {
    while (at < text.length && utf8_is_continuation(text.data[at])) at++;
    return at < text.length ? at : (uint32_t)text.length;
}

// Several edits may come between two questions, and a question need not be about every file.
static void sometimes_compare(Random *random, EditedProject *edited, uint32_t seed) {
    if (random_below(random, 4) == 0)
        project_analyse(edited->project, EDITED_PATHS[random_below(random, 3)], NULL);
    if (random_below(random, 3) > 0) EXPECT_SAME_AS_FRESH(edited, "seed %u", seed);
}

static void type_keys(Random *random, EditedProject *edited, size_t file, uint32_t at, Text keys,
                      uint32_t seed) {
    for (uint32_t done = 0, next; done < keys.length; done = next) {
        next = whole_character(keys, done + 1);
        edited_project_edit(edited, file, (Span){at + done, at + done}, text_slice(keys, (Span){done, next}));
        sometimes_compare(random, edited, seed);
    }
}

static void edit_at_random(Random *random, EditedProject *edited, const Setting *setting, uint32_t seed) {
    size_t file = random_below(random, EDITED_FILES);
    Text text = buffer_text(&edited->texts[file]);
    uint32_t anywhere = whole_character(text, random_below(random, (uint32_t)text.length + 1));
    uint32_t word = after_one_of(text, anywhere, " "), line = after_one_of(text, anywhere, "\n");
    Buffer typed = {0};
    Span span = {word, word};
    switch (random_below(random, 10)) {
    case 0: span.end = after_one_of(text, word + (word < text.length), " "); break;
    case 1: span = (Span){line, after_one_of(text, line + (line < text.length), "\n")}; break;
    case 2:
        span = (Span){line, line};
        buffer_printf(&typed, "%s\n", pick_form(random, setting));
        break;
    case 3:
        buffer_printf(&typed, "%s\n", pick_form(random, setting));
        type_keys(random, edited, file, line, buffer_text(&typed), seed);
        buffer_free(&typed);
        return;
    case 4:
    case 5: {
        // These break the text, and are mostly taken back, so that it does not end up as noise.
        span = (Span){anywhere,
                      whole_character(text, anywhere + random_below(random, 3) * random_below(random, 12))};
        char *removed = mem_copy(text.data + span.start, span.end - span.start);
        Text upset = text_of(RANDOM_PICK(random, UPSETS));
        edited_project_edit(edited, file, span, upset);
        sometimes_compare(random, edited, seed);
        span.end = span.start + (uint32_t)upset.length;
        buffer_add_text(&typed, random_below(random, 6) ? text_of(removed) : upset);
        free(removed);
        break;
    }
    default: buffer_printf(&typed, "%s ", pick_code(random, setting));
    }
    edited_project_edit(edited, file, span, buffer_text(&typed));
    sometimes_compare(random, edited, seed);
    buffer_free(&typed);
}

Test(edits, any_run_gives_what_a_fresh_analysis_does) {
    const char *asked = getenv("LUX_SEEDS");
    uint32_t seeds = asked ? (uint32_t)strtoul(asked, NULL, 10) : 24, comparisons = 0, telling = 0;
    for (uint32_t seed = 0; seed < seeds; seed++) {
        Random random = {seed};
        const Setting *setting = &SETTINGS[seed % COUNT_OF(SETTINGS)];
        EditedProject edited = random_project(&random, setting);
        // A dialect that is set gives a file two trees whenever its text suggests the other one.
        if (seed % 5 == 4)
            edited_project_set_dialect(&edited, seed % 10 == 4 ? DIALECT_300K : DIALECT_CURRENT);
        for (uint32_t round = 0; round < 40; round++) edit_at_random(&random, &edited, setting, seed);
        comparisons += edited.comparisons;
        telling += edited.comparisons_after_edits;
        edited_project_free(&edited);
    }
    cr_expect_gt(telling, comparisons * 3 / 4, "only %u of %u comparisons were of edited analyses", telling,
                 comparisons);
}

// Goes from one text of m.lux to the other and back, as whole texts.
static void swap_texts(const char *first, const char *second) {
    EditedProject edited = edited_project_new("", first, "");
    for (int turn = 0; turn < 4; turn++) {
        EXPECT_SAME_AS_FRESH(&edited, "turn %d of %s", turn, first);
        edited_project_open(&edited, 1, turn % 2 ? first : second);
    }
    edited_project_free(&edited);
}

Test(edits, reach_callers_through_words_whose_effects_look_the_same) {
    swap_texts("@run call ;\n@f [ 1 ] run ;", "@run call drop ;\n@f [ 1 ] run ;");
    swap_texts("@g ;\n@run call g ;\n@f [ 1 ] run ;", "@g drop ;\n@run call g ;\n@f [ 1 ] run ;");
    swap_texts("@op [ + ] ;\n@f op call ;", "@op [ dup ] ;\n@f op call ;");
    swap_texts("@a ;\n@op [ + ] ;\n@g call op call ;\n@f ( -- ) [ ] g ;",
               "@a [ ] drop ;\n@op [ + ] ;\n@g call op call ;\n@f ( -- ) [ ] g ;");
    swap_texts("@a 1 ;\n@b a ;\n@c b ;", "@a c ;\n@b a ;\n@c b ;");
    swap_texts("@a dup [ b ] ? ;\n@b a ;", "@a dup [ ] ? ;\n@b a ;");
}

// The token at `offset`, or now and then its whole line.
static Span pick_to_remove(Random *random, Text text) {
    const char *separators = random_below(random, 5) ? " \n" : "\n";
    uint32_t start = after_one_of(text, random_below(random, (uint32_t)text.length), separators);
    return (Span){start, after_one_of(text, start + (start < text.length), separators)};
}

// A warning about kinds, or about a word with no comment, rests on words that the edited one never calls.
Test(edits, carry_facts_and_blame_across_the_program) {
    for (uint32_t seed = 0, seeds = (uint32_t)seed_count(40); seed < seeds; seed++) {
        Random random = {seed};
        Buffer program = {0};
        idioms_write(seed * 12 + 11, &program);
        uint32_t half = after_one_of(buffer_text(&program), (uint32_t)program.length / 2, "\n");
        char *library = mem_copy(program.data, half),
             *rest = mem_printf("INCLUDE \"lib.lux\"\n%s", program.data + half);
        EditedProject edited = edited_project_new(library, rest, "");
        for (int edits = 0; edits < 30; edits++) {
            size_t file = random_below(&random, 2);
            Span span = pick_to_remove(&random, buffer_text(&edited.texts[file]));
            char *removed = mem_copy(edited.texts[file].data + span.start, span.end - span.start);
            edited_project_edit(&edited, file, span, text_of(""));
            EXPECT_SAME_AS_FRESH(&edited, "seed %u", seed);
            if (random_below(&random, 4))
                edited_project_edit(&edited, file, (Span){span.start, span.start}, text_of(removed));
            free(removed);
        }
        edited_project_free(&edited);
        buffer_free(&program);
        free(library);
        free(rest);
    }
}

static void expect_script(const char *script) {
    char *difference = edited_project_run_script(script);
    cr_expect_null(difference, "%s\n%s", script, difference);
    free(difference);
}

Test(edits, reach_other_files) {
    // An imported word wins over one of the file's own that is still to come.
    expect_script("MODULE LIB\n`~@x 1 ;`~IMPORT LIB AS L\n@a L::x ;\nMODULE L\n@x ;");
    expect_script("@x ;\n`~1`~@a INCLUDE \"lib.lux\" 2 ;\n@b a ;");
    expect_script("MODULE LIB @x `1~drop` ;~MODULE M IMPORT LIB @y LIB::x ;~IMPORT M @z M::y ;");
}

// A comment after INCLUDE makes it no sign, so only the third file is a reason for the current dialect.
Test(edits, free_a_ring_of_includes_of_a_dialect_that_has_lost_its_cause) {
    expect_script("INCLUDE ( c ) \"m.lux\"\n~INCLUDE ( c ) \"lib.lux\"\n~`INCLUDE \"m.lux\"~`");
    expect_script("INCLUDE ( c ) \"m.lux\"\n~INCLUDE `~( c ) `\"lib.lux\"\n~");
}

// `x` is checked in every update, and follows `y` to what `op` leaves, before the turn of `op` has come.
Test(edits, follow_the_code_that_a_word_leaves_when_it_moves) {
    expect_script("@x [ ] y [ ] ;\n@y call op call ;\n@n `~[ drop ] drop` ;\n@op [ 1 ] ;");
    expect_script("@x [ ] y [ ] ;\n@y CALL op CALL ;\n`~@n ;\n`@op $go ;\n@no DROP ;\n@go 1 ;");
    expect_script("@n `~[ ] drop` ;\n@a [ 0 a drop ] ? [ 1 ] ;");
}

Test(edits, reach_callers_whatever_has_changed_for_them) {
    expect_script("@a $b CALL ;\n@b `1~DROP` ;");
    expect_script("VERSION 400000\n@a `a~HALT` ;\n@b a 1 ;");
    expect_script("VERSION 400000\n@a `~0 FRAME!` ;\n@b { x } a x ;");
    expect_script("@a `~( x -- x )` ;\n@b a ;");
    expect_script("@a ( q -- ) `call~drop` ;\n@b [ 1 ] a ;");
}

Test(edits, renew_what_is_said_of_words_that_were_not_edited) {
    expect_script("`~@a 1 ;\n`@b ;\n@a 2 ;");
    expect_script("@a M::x ;\n`~@M::y ;`");
    expect_script("@a a ;\n@c `1~2` ;");
    expect_script("@a dup [ b ] ? 2dup ;\n@b drop 0 a ;\n@c `1~2` ;");
    expect_script("VERSION 400000\n@a ? ;\n@b `]~` ;");
    expect_script("VERSION 400000\nMODULE M\n@dup ;\n@b `~DUP` ;");
    expect_script("RESERVE a `4~3000000` ;\nRESERVE b `4~8` ;\nRESERVE z 3000000 ;");
}

// A fresh analysis comes to the cycle through `x`, which an edit to `z` leaves alone.
Test(edits, solve_a_cycle_alike_wherever_it_is_entered) {
    expect_script("@x c ;\n@a b ;\n@b drop c ;\n@c a ;\n@z `1~2` ;");
}

Test(edits, keep_track_of_what_is_left_open) {
    expect_script("@a `~1 2 3 ` ;\n@b ( x ) (");
    expect_script("@a ( x `(~` ) ;");
    expect_script("[ @a ;\nRESERVE b 4 ;\nRESERVE c 4 ;\nRESERVE d 4 ;\nRESERVE e 4 ;\n`~]`");
}

Test(edits, undo_a_binding_that_a_caller_has_chosen) {
    EditedProject edited = edited_project_new("@a b ;\n@b ;\n@c 1 ;", "", "");
    Analysis *file = (Analysis *)project_analyse(edited.project, EDITED_PATHS[0], NULL);
    uint32_t call = file->words.items[0].definition->body.start, end = (uint32_t)edited.texts[0].length;
    analysis_bind(file, call, (Meaning){.word = &file->words.items[2]});
    cr_expect_eq(analysis_word_at(file, call), &file->words.items[2]);
    edited_project_edit(&edited, 0, (Span){end, end}, text_of("\n"));
    EXPECT_SAME_AS_FRESH(&edited, "after a binding");
    edited_project_free(&edited);
}

static size_t bytes_held(const Analysis *file) {
    return arena_size(&file->arena) + arena_size(&file->syntax->arena) +
           file->far_bindings.count * sizeof(FarBinding) + file->dictionary->words.count * sizeof(Word) +
           file->dictionary->mentions.all.count * sizeof(NameMention);
}

// Each round writes its number between `head` and `tail`, in place of what the last one wrote.
static void expect_memory_to_level_off(const char *before, const char *head, const char *tail) {
    enum { ROUNDS = 8000 };
    EditedProject edited = edited_project_new(before, "", "IMPORT LIB\n@use LIB::x [ ] ;");
    Span span = {(uint32_t)strlen(before), (uint32_t)strlen(before)};
    size_t most_in_half[2] = {0};
    for (int round = 0; round < ROUNDS; round++) {
        char *text = mem_printf("%s%d%s", head, round, tail);
        edited_project_edit(&edited, 0, span, text_of(text));
        span.end = span.start + (uint32_t)strlen(text);
        free(text);
        size_t held = bytes_held(project_analyse(edited.project, EDITED_PATHS[0], NULL)) +
                      bytes_held(project_analyse(edited.project, EDITED_PATHS[2], NULL));
        size_t *most = &most_in_half[round >= ROUNDS / 2];
        if (held > *most) *most = held;
    }
    cr_expect_lt(most_in_half[1], most_in_half[0] * 5 / 4, "%s", head);
    edited_project_free(&edited);
}

Test(edits, do_not_add_to_the_memory_for_ever) {
    expect_memory_to_level_off("MODULE LIB @x ;\n", "@w", " ;");
    expect_memory_to_level_off("MODULE LIB @y ; @z ;\n", "@x ", " y z ;");
}

// In the pattern, % is the number of the round, and & the next.
static char *repeated(const char *before, const char *pattern, int count, const char *after) {
    Buffer text = {0};
    buffer_add_string(&text, before);
    for (int i = 0; i < count; i++) {
        for (const char *c = pattern; *c; c++) {
            if (*c == '%' || *c == '&')
                buffer_printf(&text, "%d", i + (*c == '&'));
            else
                buffer_add_char(&text, *c);
        }
    }
    buffer_add_string(&text, after);
    return buffer_take(&text);
}

static void swap_ends(const char *const before[2], const char *pattern, int count,
                      const char *const after[2]) {
    char *first = repeated(before[0], pattern, count, after[0]),
         *second = repeated(before[1], pattern, count, after[1]);
    swap_texts(first, second);
    free(first);
    free(second);
}

#define BOTH(...) ((const char *const[]){__VA_ARGS__})

Test(edits, reach_text_that_is_far_away) {
    const char *words = "@f% ( -- n ) % ;\n";
    swap_ends(BOTH("@a ( open\n", "@a ( open\n"), words, 40, BOTH("@z ;", "@z ) ;"));
    swap_ends(BOTH("@a \"two\n@b lines\" ;\n", "@a \"two\n@b lines\" ;\n"), words, 40,
              BOTH("@z ;", "@z \" ;"));
    swap_ends(BOTH("VERSION 400000 @a 1\n@z ;\n", "VERSION 400000 @a 1\n@z ;\n"), words, 40,
              BOTH("@y ;", "@z ;"));
    swap_ends(BOTH("@a LOADI ;\n", "@a LOADI ;\n"), words, 40, BOTH("@LOAD ;", "@LOADI ;"));
    swap_ends(BOTH("@a LOADI ;\n", "@a LOADI ;\n"), words, 40, BOTH("// @LOADI ;", "@LOADI ;"));
    swap_ends(BOTH("@a $z ;\n", "@a $z ;\n"), words, 40, BOTH("@y ;", "@z ;"));
    swap_ends(BOTH("@a $z LOADI ;\n", "@a $z LOADI ;\n"), words, 40, BOTH("@y ;", "@z ;"));
    swap_ends(BOTH("@a ( open\n@b LOADI ;\n", "@a ( open\n@b LOADI ;\n"), words, 40, BOTH("@z ;", "@z ) ;"));
    swap_ends(BOTH("@a ;\n", "@a ;\n"), words, 40, BOTH("@z { a ;", "@z { a } ;"));
    swap_ends(BOTH("RESERVE a 4 ;\n", "RESERVE a 3000000 ;\n"), words, 40,
              BOTH("RESERVE z 3000000", "RESERVE z 3000000"));
}

Test(edits, agree_with_a_fresh_analysis_past_the_limits) {
    swap_ends(BOTH("@a ;\n", "@a g ;\n"), "@f% ( -- ) % ;\n", MAX_WARNINGS + 20,
              BOTH("@g ( -- ) 1 ;", "@g ( -- ) 1 ;"));
    swap_ends(BOTH("@a ;\n", "@a b ;\n"), "@f% oops% ] ;\n", MAX_ERRORS, BOTH("", ""));
    swap_ends(BOTH("", ""), "@f% ] ;\n", MAX_ERRORS, BOTH("@z { a ;", "@z { a } ;"));
    swap_ends(BOTH("@a g ;\n@b ;\n", "@a g ;\n@b 1 ;\n"), "@f% [ dup 0 > ] [ dec ] |: ;\n", MAX_HINTS + 20,
              BOTH("@g [ dup 0 > ] [ dec ] |: ;", "@g [ dup 0 > ] [ dec ] |: ;"));
    // Each of these runs its quotation twice as often as the one before, so the later ones use up the budget.
    swap_ends(BOTH("@t0 call ;\n", "@t0 drop ;\n"), "@t& dup t% t% ;\n@u% [ ] t% ;\n", 40, BOTH("", ""));
    // Only the words that were there and those that come, taken together, leave nothing over for `m`.
    char *script =
        repeated("@t0 call ;\n", "@t& dup t% t% ;\n", 20,
                 "@a [ ] t20 ; @b [ ] t20 ; @c [ ] t20 ; @d [ ] t20 ; @e [ ] t20 ; @f [ ] t20 ;\n"
                 "`~@g [ ] t20 ; @h [ ] t20 ; @i [ ] t20 ; @j [ ] t20 ; @k [ ] t20 ;`\n@m [ ] t8 ;");
    expect_script(script);
    free(script);
}

typedef struct {
    const Analysis *file;
    uint32_t id, changed_in_update;
} WordIdentity;

static WordIdentity identity_of(EditedProject *edited, size_t file, const char *name) {
    const Analysis *analysis = project_analyse(edited->project, EDITED_PATHS[file], NULL);
    const Word *word = analysis_lookup(analysis, text_of(name), analysis->syntax->tokens.count).word;
    cr_assert_not_null(word, "%s", name);
    return (WordIdentity){word->file, word->id, word->changed_in_update};
}

// A combinator counts as changed whenever it is checked, so `run` and `use` show whether they were.
static void expect_typing_leaves_the_rest_alone(const char *library, const char *user, const char *keys) {
    EditedProject edited = edited_project_new(library, "", user);
    const char *names[] = {"LIB::run", "use"};
    WordIdentity before[] = {identity_of(&edited, 2, names[0]), identity_of(&edited, 2, names[1])};
    uint32_t at = (uint32_t)(strstr(library, "@run") - library);
    for (const char *key = keys; *key; key++, at++) {
        edited_project_edit(&edited, 0, (Span){at, at}, (Text){key, 1});
        for (size_t i = 0; i < COUNT_OF(names) && key > keys; i++) {
            WordIdentity now = identity_of(&edited, 2, names[i]);
            cr_assert(now.file == before[i].file && now.id == before[i].id &&
                          now.changed_in_update == before[i].changed_in_update,
                      "%s was checked again after `%.*s`", names[i], (int)(key + 1 - keys), keys);
        }
        // The first key opens a line for the others.
        if (key == keys) at--;
    }
    EXPECT_SAME_AS_FRESH(&edited, "%s", keys);
    edited_project_free(&edited);
}

Test(edits, leave_alone_the_words_and_files_that_they_do_not_reach) {
    expect_typing_leaves_the_rest_alone("MODULE LIB\n@one 1 ;\n@broken [ ;\n@run call ;\n",
                                        "IMPORT LIB\n@use LIB::run ;\n",
                                        "\n@new ( a -- b ) [ one + ] run \"!\" ;");
    expect_typing_leaves_the_rest_alone("MODULE LIB\n@one 1 LOADI ;\n@broken [ ;\n@run CALL ;\n",
                                        "INCLUDE \"lib.lux\"\n@use LIB::run ;\n",
                                        "\n@new { a -- b } a [ one + ] run ;");
}
