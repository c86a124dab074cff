// Reads a fixture, runs its cases, and writes it out again with the real answers for comparison.
#include "tests/lsp/support/fixture.h"

#include <criterion/criterion.h>

#include "base/os/file.h"

typedef struct {
    bool set;
    uint32_t file, offset;
} Marker;

typedef struct {
    Fixture fixture;
    Marker markers[10];
    const char *title, *capabilities, *settings;
    bool started, listed_diagnostics;
} Case;

typedef struct {
    const char *heading; // the whole line
    Text body;
} Section;

static bool is_heading(const char *line) {
    return strncmp(line, "=== ", 4) == 0 || strncmp(line, "--- ", 4) == 0 || strncmp(line, ">>> ", 4) == 0;
}

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return *line ? line + 1 : line;
}

static Section read_section(const char **at, Arena *arena) {
    Section section = {arena_string(arena, (Text){*at, strcspn(*at, "\n")}), {next_line(*at), 0}};
    for (*at = section.body.data; **at && !is_heading(*at);) *at = next_line(*at);
    section.body.length = *at - section.body.data;
    return section;
}

static void add_file(Case *test, const char *heading, Text body) {
    Scratch *scratch = &test->fixture.editor->scratch;
    Buffer text = {0};
    for (size_t i = 0; i < body.length; i++) {
        Text rest = {body.data + i, body.length - i};
        if (rest.data[0] == '$' && ascii_is_digit(rest.data[1])) {
            test->markers[body.data[++i] - '0'] = (Marker){true, test->fixture.files.count, text.length};
        } else if (text_starts_with(rest, "␍")) {
            buffer_add_char(&text, '\r');
            i += strlen("␍") - 1;
        } else if (text_is(rest, "∎\n")) {
            break;
        } else {
            buffer_add_char(&text, rest.data[0]);
        }
    }
    bool closed = text_ends_with(text_of(heading), " closed");
    FixtureFile file = {arena_string(&scratch->arena, (Text){heading, strlen(heading) - (closed ? 7 : 0)}),
                        text_of(arena_string(&scratch->arena, buffer_text(&text))),
                        !closed && !text_ends_with(text_of(heading), ".json")};
    if (!strchr(file.name, ':')) scratch_write_bytes(scratch, file.name, file.text);
    vec_push(&test->fixture.files, file);
    buffer_free(&text);
}

static void start_server(Case *test) {
    Editor *editor = test->fixture.editor;
    cJSON *capabilities = client_json(test->capabilities ? test->capabilities : FULL_CAPABILITIES);
    cJSON *settings = client_json(test->settings ? test->settings : "{}");
    editor_initialize(editor, "{'capabilities':%j,'initializationOptions':%j}", capabilities, settings);
    VEC_EACH (file, &test->fixture.files) {
        if (file->open) editor_open(editor, file->name, file->text.data);
    }
    editor_settle(editor);
    test->started = true;
}

static void aim(Case *test, const char *words) {
    Marker ends[2] = {test->markers[0], test->markers[0]};
    for (int i = 0; i < 2 && words[0] == ' ' && words[1] == '$' && ascii_is_digit(words[2]);
         i++, words += 3) {
        ends[i] = ends[1] = test->markers[words[2] - '0'];
        cr_assert(ends[i].set, "%s: there is no marker $%c", test->title, words[2]);
    }
    Fixture *fixture = &test->fixture;
    if (!fixture->files.items) {
        cr_assert_fail("%s: the case has no file", test->title);
        return;
    }
    fixture->file = &fixture->files.items[ends[0].file];
    fixture->span = (Span){ends[0].offset, ends[0].set ? ends[1].offset : fixture->file->text.length};
    fixture->argument = words + (*words == ' ');
}

static void run_check(Case *test, const char *line, const Check checks[], Buffer *out) {
    if (!test->started) start_server(test);
    Text name = {line, strcspn(line, " ")};
    aim(test, line + name.length);
    if (text_is(name, "diagnostics")) {
        test->listed_diagnostics = true;
        fixture_print_diagnostics(&test->fixture);
    } else {
        while (checks->name && !text_is(name, checks->name)) checks++;
        cr_assert(checks->name, "%s: there is no check `%s`", test->title, line);
        checks->run(&test->fixture);
    }
    buffer_printf(out, ">>> %s\n%s", line, buffer_string(&test->fixture.output));
    buffer_free(&test->fixture.output);
}

static bool has_error_or_warning(Fixture *fixture) {
    VEC_EACH (file, &fixture->files) {
        const cJSON *diagnostics = editor_diagnostics(fixture->editor, file->name), *diagnostic;
        cJSON_ArrayForEach (diagnostic, diagnostics) {
            if (json_integer(diagnostic, "severity", 1) <= 2) return true;
        }
    }
    return false;
}

static void run_case(const char *title, const char **at, const Check checks[], Buffer *out) {
    Case test = {.fixture.editor = editor_new(), .title = title};
    Arena *arena = &test.fixture.editor->scratch.arena;
    while (**at && **at != '=') {
        Section section = read_section(at, arena);
        const char *heading = section.heading + 4;
        if (section.heading[0] == '>') {
            run_check(&test, heading, checks, out);
            continue;
        }
        buffer_printf(out, "--- %s\n%.*s", heading, TEXT_ARG(section.body));
        if (strcmp(heading, "capabilities") == 0)
            test.capabilities = arena_string(arena, section.body);
        else if (strcmp(heading, "settings") == 0)
            test.settings = arena_string(arena, section.body);
        else
            add_file(&test, heading, section.body);
    }
    cr_assert(test.started, "%s: the case has no check", title);
    if (!test.listed_diagnostics && has_error_or_warning(&test.fixture))
        run_check(&test, "diagnostics", checks, out);
    vec_free(&test.fixture.files);
    editor_free(test.fixture.editor);
}

void fixture_run(const char *name, const Check checks[]) {
    Arena arena = {0};
    const char *path = arena_printf(&arena, "%s/tests/lsp/fixtures/%s.txt", LUX_SOURCE_DIR, name);
    Buffer file = {0}, updated = {0};
    cr_assert_eq(file_read(path, MAX_SOURCE_BYTES, &file).status, FILE_OK, "cannot read %s", path);
    cr_assert(text_starts_with(buffer_text(&file), "=== "), "%s must start with a title", path);
    bool updating = getenv("LUX_UPDATE") != NULL;

    for (const char *at = file.data; *at;) {
        const char *start = at;
        Section title = read_section(&at, &arena);
        Buffer actual = {0};
        buffer_append(&actual, start, at - start);
        run_case(title.heading, &at, checks, &actual);
        if (*at) buffer_add_char(&actual, '\n');
        Text expected = {start, at - start};
        cr_expect(updating || text_equal(expected, buffer_text(&actual)),
                  "in %s, expected\n%.*s\nbut got\n%s", path, TEXT_ARG(expected), actual.data);
        buffer_add_text(&updated, buffer_text(&actual));
        buffer_free(&actual);
    }
    if (updating) cr_expect_eq(file_write(path, buffer_text(&updated)).status, FILE_OK);
    buffer_free(&updated);
    buffer_free(&file);
    arena_free(&arena);
}
