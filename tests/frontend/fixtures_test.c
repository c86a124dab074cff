// Runs the cases in fixtures/. A case is a title, sources, and what the front end must say of the first:
//
//     == title
//     @f ( w h -- n ) swap (= h w) * ;     a (= …) comment holds the stack at that point
//     -- lib/other.lux                     starts another file, or names the first
//     + lib/other.lux                      makes a file known beforehand, as an index would
//     > 1 warning code «text» message      each diagnostic, in order and in full, with all that follows it:
//     >   help: message
//     >   see 2 «text» message             its related place; "lib/other.lux:2" if that is in another file
//     >   fix 1:5 «old» to «new» title     each of its fixes; "guess" for one that must be read first
//     = f ( w h -- n )                     a word's effect; also "takes 2, leaves 1", or its kind
//     ~ 3 name main.lux:1                  what the last `name` on line 3 calls; or "built-in"
//
// In these lines, ⏎ stands for a line break, and paths start at the case's folder.
// Hints are compared only in a case that lists one, or whose title starts with "no hint".
#include <criterion/criterion.h>

#include "base/os/folder.h"
#include "base/os/path.h"
#include "base/utf8.h"
#include "compiler/pictures/trace.h"
#include "compiler/project/project.h"
#include "tests/support/scratch.h"

typedef struct {
    Scratch scratch;
    const char *title, *main_path, *file_name;
    Buffer file_text, diagnostics;
    PathList known, effects, calls;
    bool checks_hints;
} Case;

// Adds one line in the form that a fixture has it.
PRINTF_LIKE(3) static void describe(Case *test, Buffer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *line = arena_vprintf(&test->scratch.arena, format, arguments);
    va_end(arguments);
    const char *folder = arena_printf(&test->scratch.arena, "%s/", test->scratch.folder);
    buffer_add_string(out, "> ");
    for (const char *at = line; *at; at++) {
        if (text_starts_with(text_of(at), folder))
            at += strlen(folder) - 1;
        else if (*at == '\n')
            buffer_add_string(out, "⏎");
        else
            buffer_add_char(out, *at);
    }
    buffer_add_char(out, '\n');
}

static void describe_diagnostic(Case *test, const Analysis *file, const Diagnostic *diagnostic, Buffer *out) {
    const LineIndex *lines = &file->syntax->lines;
    describe(test, out, "%u %s %s «%.*s» %s", line_index_line(lines, diagnostic->span.start) + 1,
             severity_name(diagnostic->severity), diagnostic_code_name(diagnostic->code),
             TEXT_ARG(text_slice(lines->text, diagnostic->span)), diagnostic->message);
    if (diagnostic->help) describe(test, out, "  help: %s", diagnostic->help);
    if (diagnostic->related.message) {
        const char *path = diagnostic->related.path;
        const LineIndex *there = path ? diagnostic->related.lines : lines;
        describe(test, out, "  see %s%s%u «%.*s» %s", path ? path : "", path ? ":" : "",
                 line_index_line(there, diagnostic->related.span.start) + 1,
                 TEXT_ARG(text_slice(there->text, diagnostic->related.span)), diagnostic->related.message);
    }
    for (uint32_t i = 0; i < diagnostic->fix_count; i++) {
        const Fix *fix = &diagnostic->fixes[i];
        Position start = line_index_position(lines, fix->span.start, COLUMN_UTF16);
        describe(test, out, "  %s %u:%u «%.*s» to «%s» %s", diagnostic->fixes_are_guesses ? "guess" : "fix",
                 start.line + 1, start.column + 1, TEXT_ARG(text_slice(lines->text, fix->span)), fix->text,
                 fix->title);
    }
}

static void check_diagnostics(Case *test, const Analysis *file) {
    Buffer described = {0};
    VEC_EACH (diagnostic, &file->diagnostics.list) {
        if (diagnostic->severity != SEVERITY_HINT || test->checks_hints)
            describe_diagnostic(test, file, diagnostic, &described);
    }
    const char *wanted = buffer_string(&test->diagnostics), *got = buffer_string(&described);
    cr_expect_str_eq(got, wanted, "%s:\nwanted\n%sgot\n%s", test->title, wanted, got);
    buffer_free(&described);
}

// Whether a "> " line is a diagnostic that stops at its «text», or before it.
static bool lacks_message(const char *line) {
    return line[2] != ' ' && (!strstr(line, "» ") || text_ends_with(text_trim(text_of(line)), "»"));
}

static void check_effect(Case *test, const Analysis *file, const char *line) {
    Arena *arena = &test->scratch.arena;
    Text name = {line, strcspn(line, " ")};
    const char *wanted = line + name.length + 1;
    const Word *word = analysis_lookup(file, name, file->syntax->tokens.count).word;
    cr_assert(word, "%s: no word for %s", test->title, line);
    const char *got =
        wanted[0] == '(' ? effect_of_word(arena, word).text
        : word->effect.kind == EFFECT_KNOWN
            ? arena_printf(arena, "takes %u, leaves %u", word->effect.takes, word->effect.leaves)
            : effect_kind_name(word->effect.kind);
    cr_expect_str_eq(got, wanted, "%s:\n  wanted %s\n  got    %s", test->title, line, got);
}

static void check_call(Case *test, const Analysis *file, const char *expectation) {
    char *rest;
    uint32_t line = (uint32_t)strtoul(expectation, &rest, 10) - 1, found = NO_INDEX;
    Text name = {rest + 1, strcspn(rest + 1, " ")};
    const Syntax *syntax = file->syntax;
    for (uint32_t i = 0; i < syntax->tokens.count; i++)
        if (line_index_line(&syntax->lines, syntax_token(syntax, i).start) == line &&
            text_equal(syntax_token_text(syntax, i), name))
            found = i;
    cr_assert(found != NO_INDEX, "%s: no token for %s", test->title, expectation);
    const Word *word = analysis_word_at(file, found);
    const char *got = analysis_builtin_at(file, found) ? "built-in" : "nothing";
    if (word) {
        const Syntax *home = word->file->syntax;
        const char *below = path_below(test->scratch.folder, word->file->path);
        got = arena_printf(
            &test->scratch.arena, "%s:%u", below ? below : path_name(word->file->path),
            line_index_line(&home->lines, syntax_token(home, word->definition->name_token).start) + 1);
    }
    cr_expect_str_eq(got, name.data + name.length + 1, "%s:\n  wanted %s\n  got    %s", test->title,
                     expectation, got);
}

static void check_stacks(Case *test, const Analysis *file) {
    Arena *arena = &test->scratch.arena;
    for (uint32_t i = 0; i < file->syntax->tokens.count; i++) {
        Text comment = syntax_token_text(file->syntax, i);
        if (!text_starts_with(comment, "(=")) continue;
        Text wanted = text_trim((Text){comment.data + 2, comment.length - 3});
        StackPicture picture = stack_at_cursor(arena, file, syntax_token(file->syntax, i).start);
        const char *got = picture.reached ? stack_picture_text(arena, picture) : "unreached";
        cr_expect(text_is(wanted, got), "%s:\n  wanted (= %.*s)\n  got    (= %s)", test->title,
                  TEXT_ARG(wanted), got);
    }
}

static void end_file(Case *test) {
    if (!test->file_name && !test->file_text.length) return;
    const char *path = scratch_write(&test->scratch, test->file_name ? test->file_name : "main.lux",
                                     buffer_string(&test->file_text));
    if (!test->main_path) test->main_path = path;
    buffer_free(&test->file_text);
}

static void run_case(Case *test) {
    end_file(test);
    Project *project =
        project_new(&LOADER_DISK, &(ProjectSettings){.roots = (const char *[]){test->scratch.folder, NULL},
                                                     .library = LUX_SOURCE_DIR "/compiler/std"});
    VEC_EACH (name, &test->known) project_syntax(project, scratch_path(&test->scratch, *name), NULL);
    const Analysis *file = project_analyse(project, test->main_path, NULL);
    cr_assert(file, "%s: unreadable", test->title);
    check_diagnostics(test, file);
    VEC_EACH (line, &test->effects) check_effect(test, file, *line);
    VEC_EACH (line, &test->calls) check_call(test, file, *line);
    check_stacks(test, file);
    project_free(project);
    vec_free(&test->known);
    buffer_free(&test->diagnostics);
    vec_free(&test->effects);
    vec_free(&test->calls);
    scratch_remove(&test->scratch);
}

static void take_line(Case *test, Text line) {
    const char *copy = arena_string(&test->scratch.arena, line);
    if (text_starts_with(line, "-- ")) {
        end_file(test);
        test->file_name = copy + 3;
    } else if (text_starts_with(line, "+ ")) {
        vec_push(&test->known, copy + 2);
    } else if (text_starts_with(line, "> ")) {
        cr_expect_not(lacks_message(copy), "%s: this expectation needs its message:\n%s", test->title, copy);
        buffer_printf(&test->diagnostics, "%s\n", copy);
        test->checks_hints |= text_starts_with(text_of(copy + strspn(copy, "> 0123456789")), "hint ");
    } else if (text_starts_with(line, "= ")) {
        vec_push(&test->effects, copy + 2);
    } else if (text_starts_with(line, "~ ")) {
        vec_push(&test->calls, copy + 2);
    } else if (line.length) {
        buffer_printf(&test->file_text, "%s\n", copy);
    }
}

static void run_cases(const char *text) {
    cr_assert(text_starts_with(text_of(text), "== "), "a fixture starts with a title");
    for (const char *at = text; *at;) {
        Text title = {at + 3, strcspn(at + 3, "\n")};
        Case test = {.scratch = scratch_new(), .checks_hints = text_starts_with(title, "no hint")};
        test.title = arena_string(&test.scratch.arena, title);
        for (at = title.data + title.length + 1; *at && strncmp(at, "== ", 3) != 0; at = strchr(at, '\n') + 1)
            take_line(&test, (Text){at, strcspn(at, "\n")});
        run_case(&test);
    }
}

Test(fixtures, in_files) {
    Scratch scratch = scratch_new();
    StringList paths = {0};
    folder_find(LUX_SOURCE_DIR "/tests/frontend/fixtures", ".txt", &paths);
    cr_assert_gt(paths.count, 0);
    VEC_EACH (path, &paths) run_cases(scratch_read(&scratch, *path).data);
    string_list_free(&paths);
    scratch_remove(&scratch);
}

Test(fixtures, with_bytes_that_an_editor_would_spoil) {
    run_cases("== a control character\n"
              "1 \x01 .\n"
              "> 1 error bad-character «\x01» the control character U+0001 cannot stand here\n"
              ">   fix 1:3 «\x01» to «» Remove the character\n"
              "== Windows-1252\n"
              "\"th\xE9 \xE0\"\n"
              "> 1 warning encoding «é» this file is not UTF-8, and was read as Windows-1252\n"
              ">   help: save it as UTF-8\n");
}

// The first and last of each range.
Test(fixtures, with_invisible_characters) {
    static const uint32_t CHARACTERS[] = {0xAD, 0x200B, 0x200F, 0x202A, 0x202E, 0x2060, 0x2069, 0xFEFF};
    for (size_t i = 0; i < COUNT_OF(CHARACTERS); i++) {
        char bytes[5] = {0};
        utf8_encode(CHARACTERS[i], bytes);
        char *text = mem_printf("== an invisible character\n1 du%sp\n"
                                "> 1 error unknown-word «du%sp» unknown word `du%sp`: "
                                "it holds the invisible character U+%04X\n"
                                ">   help: remove that character\n"
                                ">   fix 1:5 «%s» to «» Remove U+%04X\n",
                                bytes, bytes, bytes, CHARACTERS[i], bytes, CHARACTERS[i]);
        run_cases(text);
        free(text);
    }
}

static const char *repeated(Arena *arena, const char *piece, size_t count) {
    size_t length = strlen(piece);
    char *text = arena_alloc(arena, count * length + 1);
    for (size_t i = 0; i < count * length; i++) text[i] = piece[i % length];
    return text;
}

// Each of these is just past a limit.
Test(fixtures, too_long_to_write_out) {
    Arena arena = {0};
    Buffer cases = {0};
    buffer_printf(&cases,
                  "== nesting\n%s\n[\n%s\n"
                  "> 2 error limit-exceeded «[» quotations nest more than 256 deep\n",
                  repeated(&arena, "[", 256), repeated(&arena, "]", 257));

    const char *name = repeated(&arena, "a", 256), *string = repeated(&arena, "a", 4096);
    buffer_printf(&cases,
                  "== a name and a string\nVERSION 399000 @%s \"%s\" ;\n"
                  "> 1 error limit-exceeded «%s» a name has at most 255 characters, and this one has 256\n"
                  "> 1 warning limit-exceeded «\"%s\"» this string has 4096 bytes, and is cut after 4095\n",
                  name, string, name, string);

    buffer_add_string(&cases, "== fields\nFIELDS Wide");
    for (int i = 1; i <= 34; i++) buffer_printf(&cases, " f%d", i);
    buffer_add_string(&cases, " ;\n> 1 error limit-exceeded «f33» a record has at most 32 fields\n");

    buffer_add_string(&cases, "== spellings of a path\n");
    for (size_t i = 0; i <= 101; i++)
        buffer_printf(&cases, "INCLUDE \"%sa.lux\"\n", repeated(&arena, "./", i));
    buffer_printf(&cases,
                  "-- a.lux\n1 .\n> 102 error limit-exceeded «\"%sa.lux\"» "
                  "files are included again more than 100 times, under other spellings\n",
                  repeated(&arena, "./", 101));

    buffer_printf(&cases,
                  "== errors\n%s\n%s"
                  "> 1 error limit-exceeded «» too many errors: only 1000 of 1001 are shown\n",
                  repeated(&arena, "nope ", 1001),
                  repeated(&arena, "> 1 error unknown-word «nope» unknown word `nope`\n", 1000));
    run_cases(buffer_string(&cases));
    buffer_free(&cases);
    arena_free(&arena);
}
