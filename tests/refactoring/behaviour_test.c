// Refactors programs at random and runs each result. LUX_PROGRAMS sets how many of each sort are tried.
#include <criterion/criterion.h>

#include "base/os/path.h"
#include "compiler/format/format.h"
#include "server/ide/completion.h"
#include "server/ide/refactor/move_files.h"
#include "server/ide/refactor/rename.h"
#include "tests/generator/generator.h"
#include "tests/refactoring/subject.h"
#include "tests/refactoring/workspaces.h"

enum { PROGRAMS = 15, ATTEMPTS = 20, LONGEST_TO_GROW = 20000 };

typedef void Attempt(Subject *subject, const Analysis *file);
typedef enum { ONE_FILE, IMPORTS, INCLUDES, SORT_COUNT } Sort;

static uint32_t pick(Subject *subject, uint32_t bound) {
    return random_below(&subject->random, bound);
}

static Token random_token(Subject *subject, const Analysis *file) {
    return syntax_token(file->syntax, pick(subject, file->syntax->tokens.count));
}

static Token random_name(Subject *subject, const Analysis *file) {
    Token token = random_token(subject, file);
    for (int i = 0; i < 50; i++, token = random_token(subject, file)) {
        if (token.kind == TOKEN_NAME &&
            !analysis_builtin_at(file, syntax_token_from(file->syntax, token.start)))
            break;
    }
    return token;
}

// Most new names are taken from the program itself, so that they clash.
static void try_rename(Subject *subject, const Analysis *file) {
    static const char *const FRESH[] = {"x0", "x1", "x2", "x3"};
    Token token = random_name(subject, file);
    Token model = pick(subject, 2) ? random_name(subject, file) : random_token(subject, file);
    NameParts other = name_split(text_slice(file->syntax->text, token_span(model)));
    Text name = pick(subject, 2) && other.qualified ? other.module : other.word;
    if (pick(subject, 3) == 0) name = text_of(RANDOM_PICK(&subject->random, FRESH));
    Arena arena = {0};
    Change change = {0};
    if (rename_symbol(&arena, &subject->workspace, file, token.start + pick(subject, token.end - token.start),
                      name, &change))
        subject->refused++;
    else if (change.edits.count > 0)
        subject_change(subject, &change, "rename");
    change_free(&change);
    arena_free(&arena);
}

static void try_extract(Subject *subject, const Analysis *file) {
    const Syntax *syntax = file->syntax;
    uint32_t first = pick(subject, syntax->tokens.count), last = first + pick(subject, 12);
    if (last + 1 < syntax->tokens.count)
        subject_try_action(subject, file, ACTION_EXTRACT,
                           (Span){syntax_token(syntax, first).start, syntax_token(syntax, last).end}, 0);
}

static void try_inline(Subject *subject, const Analysis *file) {
    uint32_t start = random_name(subject, file).start;
    if (file->syntax->text.length < LONGEST_TO_GROW)
        subject_try_action(subject, file, ACTION_INLINE, (Span){start, start}, 0);
}

static void try_rewrite(Subject *subject, const Analysis *file) {
    uint32_t start = (pick(subject, 2) ? random_name(subject, file) : random_token(subject, file)).start;
    subject_try_action(subject, file, ACTION_REWRITE,
                       (Span){start, pick(subject, 2) ? start : file->syntax->text.length}, 0);
}

static void try_format(Subject *subject, const Analysis *file) {
    uint32_t start = random_token(subject, file).start;
    Span range = {start, start + pick(subject, file->syntax->text.length - start)};
    FormatOptions options = {1 + pick(subject, 8), pick(subject, 2)};
    FormatEdits edits = {0};
    cr_assert(format_range(file->syntax, range, options, &edits));
    Arena arena = {0};
    Change change = {.aim = AIM_LAYOUT};
    VEC_EACH (edit, &edits.list) change_replace(&change, file, edit->span, edit->text);
    change_finish(&change);
    const char *refusal =
        gate_check(&(Gate){.arena = &arena, .workspace = &subject->workspace}, &change).refusal;
    cr_assert_null(refusal, "%s", refusal);
    if (change.edits.count > 0) subject_change(subject, &change, "format");
    change_free(&change);
    arena_free(&arena);
    format_edits_free(&edits);
}

static void try_removal(Subject *subject, const Analysis *file) {
    const Diagnostics *all = &file->diagnostics;
    const Diagnostic *hint = all->list.count ? &all->list.items[pick(subject, all->list.count)] : NULL;
    if (hint && (hint->code == DIAG_UNUSED_WORD || hint->code == DIAG_UNUSED_IMPORT))
        subject_try_action(subject, file, ACTION_QUICK_FIX, (Span){hint->span.start, hint->span.start}, 0);
}

static void try_move(Subject *subject, const Analysis *file) {
    static const char *const FOLDERS[] = {"", "", "lib/"}, *const NAMES[] = {"base", "more", "app",
                                                                             "b",    "x0",   "x1"};
    Arena arena = {0};
    const char *path = scratch_path(&subject->folder,
                                    arena_printf(&arena, "%s%s.lux", RANDOM_PICK(&subject->random, FOLDERS),
                                                 RANDOM_PICK(&subject->random, NAMES)));
    Change change = {0};
    vec_push(&change.moves, (FileMove){file->path, path});
    if (scratch_read(&subject->folder, path).data || move_files(&arena, &subject->workspace, &change))
        subject->refused++;
    else
        subject_change(subject, &change, "a move");
    change_free(&change);
    arena_free(&arena);
}

static void try_anything(Subject *subject, const Analysis *file) {
    static Attempt *const ALL[] = {try_rename, try_extract, try_inline, try_rewrite,
                                   try_format, try_removal, try_move};
    RANDOM_PICK(&subject->random, ALL)(subject, file);
}

static Subject generated_subject(Sort sort, uint64_t seed) {
    Scratch folder = scratch_new();
    if (sort == ONE_FILE) {
        Generated *program = generate_program(seed, (GeneratorOptions){.modules = seed % 4 != 0,
                                                                       .stack_comments = seed % 2,
                                                                       .untidy = seed % 3 != 0});
        scratch_write_bytes(&folder, "main.lux", (Text){program->text, program->length});
        generated_free(program);
    } else {
        write_workspace(&folder, sort == IMPORTS ? DIALECT_300K : DIALECT_CURRENT, seed);
    }
    Subject subject = subject_new(folder, seed);
    // These have arms that only a constant flag keeps from underflowing, and a new word hides that constant.
    subject.may_gain_warnings = sort == ONE_FILE;
    return subject;
}

static void try_in_some_file(Subject *subject, Attempt *attempt) {
    const Analysis *file = subject_file(subject, pick(subject, subject->paths.count));
    if (file->syntax->tokens.count > 0) attempt(subject, file);
}

static uint32_t program_count(void) {
    const char *scale = getenv("LUX_PROGRAMS");
    return scale ? strtoul(scale, NULL, 10) : PROGRAMS;
}

// The floor on how many succeed keeps a refactoring that always refuses from passing.
static void check_programs(Attempt *attempt, uint64_t first_seed, uint32_t least_percent) {
    uint32_t programs = program_count();
    for (Sort sort = ONE_FILE; sort < SORT_COUNT; sort++) {
        uint32_t done = 0, refused = 0;
        for (uint64_t seed = first_seed; seed < first_seed + programs; seed++) {
            Subject subject = generated_subject(sort, seed);
            for (int i = 0; i < ATTEMPTS; i++) try_in_some_file(&subject, attempt);
            done += subject.done;
            refused += subject.refused;
            subject_free(&subject);
        }
        cr_log_info("sort %d: %u done, %u refused", sort, done, refused);
        cr_expect_geq(done * 100, programs * ATTEMPTS * least_percent, "sort %d: only %u were done", sort,
                      done);
    }
}

Test(behaviour, survives_rename) {
    check_programs(try_rename, 1000000, 20);
}

Test(behaviour, survives_extract) {
    check_programs(try_extract, 2000000, 10);
}

Test(behaviour, survives_inline) {
    check_programs(try_inline, 3000000, 10);
}

Test(behaviour, survives_shuffles_and_stack_comments) {
    check_programs(try_rewrite, 4000000, 5);
}

Test(behaviour, survives_format) {
    check_programs(try_format, 5000000, 10);
}

Test(behaviour, survives_moves) {
    check_programs(try_move, 7000000, 15);
}

Test(behaviour, survives_them_mixed) {
    check_programs(try_anything, 6000000, 15);
}

// Takes each action of the kind in turn, and puts the file back after each.
static void try_each_action(Subject *subject, uint32_t index, ActionKind kind, Span selection) {
    char *text = mem_string(subject_file(subject, index)->syntax->text.data);
    for (uint32_t i = 0, count = 1; i < count; i++) {
        count = subject_try_action(subject, subject_file(subject, index), kind, selection, i);
        subject_write(subject, subject->paths.items[index], text_of(text));
    }
    free(text);
}

static void try_each_action_in_file(Subject *subject, uint32_t index) {
    for (uint32_t token = 0; token < subject_file(subject, index)->syntax->tokens.count; token++) {
        Span span = syntax_token_span(subject_file(subject, index)->syntax, token);
        try_each_action(subject, index, ACTION_INLINE, span);
        try_each_action(subject, index, ACTION_REWRITE, span);
    }
    // The fix for a warning is meant to change what the program does.
    for (uint32_t i = 0; i < subject_file(subject, index)->diagnostics.list.count; i++) {
        Diagnostic hint = subject_file(subject, index)->diagnostics.list.items[i];
        if (hint.severity == SEVERITY_HINT) try_each_action(subject, index, ACTION_QUICK_FIX, hint.span);
    }
}

Test(behaviour, survives_each_action_at_each_token) {
    for (Sort sort = IMPORTS; sort < SORT_COUNT; sort++) {
        for (uint64_t seed = 0; seed <= program_count() / 10; seed++) {
            Subject subject = generated_subject(sort, 8000000 + seed);
            for (uint32_t i = 0; i < subject.paths.count; i++) try_each_action_in_file(&subject, i);
            cr_log_info("sort %d: %u done, %u refused", sort, subject.done, subject.refused);
            cr_expect_gt(subject.done, subject.refused);
            subject_free(&subject);
        }
    }
}

// The word at the cursor is unknown. Completes it, and takes the directive that comes with it.
static void try_completion(Subject *subject, const Analysis *file, uint32_t cursor) {
    Arena arena = {0};
    Completions list = complete(&arena, subject->workspace.project, file, cursor);
    const Completion *item = list.items.count ? &list.items.items[0] : NULL;
    if (item && item->import.text) {
        Change change = {0};
        vec_push(&change.edits, item->import);
        change_replace(&change, file, list.typed, item->text);
        change_finish(&change);
        if (completion_check_import(&(Gate){.arena = &arena, .workspace = &subject->workspace}, item).refusal)
            subject->refused++;
        else
            subject_change(subject, &change, "completion");
        change_free(&change);
    }
    vec_free(&list.items);
    arena_free(&arena);
}

// A word that nothing calls uses the spare library. Loading that must leave the programs as they were without
// it.
static void try_loading(Subject *subject, uint32_t index) {
    const char *path = subject->paths.items[index];
    Arena *arena = &subject->folder.arena;
    Text text = text_of(arena_string(arena, subject_file(subject, index)->syntax->text));
    Text probing = text_of(arena_printf(arena, "%s@probe " SPARE_WORD " ;\n", text.data));
    uint32_t cursor = probing.length - strlen(" ;\n");
    subject_write(subject, path, probing);
    try_each_action(subject, index, ACTION_QUICK_FIX, (Span){cursor, cursor});
    try_completion(subject, subject_file(subject, index), cursor);
    subject_write(subject, path, text);
}

Test(behaviour, survives_a_new_import_or_include) {
    for (Sort sort = IMPORTS; sort < SORT_COUNT; sort++) {
        uint32_t done = 0, refused = 0;
        for (uint64_t seed = 0; seed < program_count(); seed++) {
            Subject subject = generated_subject(sort, 9000000 + seed);
            for (uint32_t i = 0; i < subject.paths.count; i++) {
                if (strcmp(path_name(subject.paths.items[i]), "spare.lux") != 0) try_loading(&subject, i);
            }
            done += subject.done;
            refused += subject.refused;
            subject_free(&subject);
        }
        cr_log_info("sort %d: %u done, %u refused", sort, done, refused);
        cr_expect_gt(done, refused / 2);
        cr_expect(sort == IMPORTS ? refused == 0 : refused > 0);
    }
}

static void try_every_selection(const char *program) {
    Scratch folder = scratch_new();
    scratch_write(&folder, "main.lux", program);
    Subject subject = subject_new(folder, 0);
    uint32_t count = subject_file(&subject, 0)->syntax->tokens.count;
    for (uint32_t first = 0; first < count; first++) {
        uint32_t start = syntax_token(subject_file(&subject, 0)->syntax, first).start;
        for (uint32_t last = first; last < count; last++)
            try_each_action(&subject, 0, ACTION_EXTRACT,
                            (Span){start, syntax_token(subject_file(&subject, 0)->syntax, last).end});
        try_each_action(&subject, 0, ACTION_INLINE, (Span){start, start});
    }
    cr_expect_gt(subject.done, 10, "%s", program);
    subject_free(&subject);
}

// These loops are far deeper than the return stack.
Test(every_selection, keeps_tail_calls) {
    try_every_selection("@down dup 0 > [ dec down ] [ drop \"done\" ] ?: ; 20000 down");
    try_every_selection("@down dup [ dup 1 and [ dec down ] [ 2 - down ] ?: ] ? ; 40001 down .");
    try_every_selection("@even dup 0 = [ dec odd ] !: ; @odd dup [ dec even ] ? ; 20000 even .");
}

Test(every_selection, keeps_what_exit_leaves) {
    try_every_selection("@f dup [ 1 . exit 2 . ] ? 3 . exit 4 . ; @g f 5 . ; @h 6 . f ; 1 g h . exit 7 .");
}

Test(every_selection, keeps_the_meaning_of_redefined_names) {
    try_every_selection("@a 1 ; @b a dup ; @a 2 ; @dup 3 ; @c a b dup ; a b c . . . @a 4 ;"
                        "MODULE M @b 5 ; @d b e ; @e 6 ; d c");
}

Test(every_selection, keeps_each_quotation_with_its_frame) {
    try_every_selection("@run CALL ; @f { n -- } [ n . ] run n [ n . ] SWAP DROP CALL ; 7 f");
    try_every_selection("@run ( q -- ) CALL ; @f { n m -- } [ n . ] m . run ; 7 8 f");
    try_every_selection("@g ; @f { n m -- } [ n . ] $g CALL [ ] DROP CALL ; 7 8 f");
    try_every_selection("@f { n m -- } [ n . ] m [ 1 . ] DROP DROP CALL m . ; 7 8 f");
    try_every_selection("@f { n -- } [ n . ] 5 GIRD m m . UNGIRD CALL ; 7 f");
    try_every_selection("@g { q -- } q CALL ; @f { n -- } [ 1 . ] g n [ 2 . ] !: n . ; 7 f 1 [ 3 . ] !: 0 f");
    try_every_selection("@none ; @g [ 1 . ] !: none ; RESERVE cell 4 ; 1 g 0 g 2 3 + .");
}
