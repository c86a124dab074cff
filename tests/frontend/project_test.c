#include <criterion/criterion.h>
#include <sys/stat.h>
#include <unistd.h>

#include "compiler/project/project.h"
#include "tests/support/random.h"
#include "tests/support/scratch.h"

static Scratch scratch;
static Project *project;

static Project *new_project(void) {
    return project_new(&LOADER_DISK, &(ProjectSettings){.roots = (const char *[]){scratch.folder, NULL}});
}

static void set_up(void) {
    scratch = scratch_new();
    project = new_project();
}

static void tear_down(void) {
    project_free(project);
    scratch_remove(&scratch);
}

TestSuite(project, .init = set_up, .fini = tear_down);

static const char *at(const char *name) {
    return scratch_path(&scratch, name);
}

static const char *codes_in(Project *in, const char *name) {
    FileResult failure;
    const Analysis *file = project_analyse(in, at(name), &failure);
    if (!file) return arena_string(&scratch.arena, text_of(failure.reason));
    const char *codes = "";
    VEC_EACH (diagnostic, &file->diagnostics.list)
        codes = arena_printf(&scratch.arena, "%s%s%s", codes, *codes ? " " : "",
                             diagnostic_code_name(diagnostic->code));
    return codes;
}

#define EXPECT_CODES(name, wanted) \
    cr_expect_str_eq(codes_in(project, name), wanted, "got: %s", codes_in(project, name))

Test(project, an_unsaved_module_reaches_its_importers_until_it_is_closed) {
    scratch_write(&scratch, "main.lux", "IMPORT GEO 2 3 GEO::area .");
    scratch_write(&scratch, "geo.lux", "MODULE GEO @area * ;");
    EXPECT_CODES("main.lux", "");
    project_open(project, at("geo.lux"), text_of("MODULE GEO @area * * ;"), NULL);
    EXPECT_CODES("main.lux", "stack-underflow");
    project_close(project, at("geo.lux"));
    EXPECT_CODES("main.lux", "");
}

Test(project, a_module_need_not_be_saved_yet) {
    scratch_write(&scratch, "main.lux", "IMPORT GEO GEO::x .");
    EXPECT_CODES("main.lux", "unknown-module unknown-module");
    project_open(project, at("geo.lux"), text_of("MODULE GEO @x 1 ;"), NULL);
    EXPECT_CODES("main.lux", "");
    project_close(project, at("geo.lux"));
    EXPECT_CODES("main.lux", "unknown-module unknown-module");
}

Test(project, an_edit_leaves_other_files_as_they_are) {
    scratch_write(&scratch, "main.lux", "IMPORT GEO GEO::x .");
    scratch_write(&scratch, "geo.lux", "MODULE GEO @x 1 ;");
    uint64_t serial = project_analyse(project, at("main.lux"), NULL)->links[0].file->serial;
    project_open(project, at("main.lux"), text_of("IMPORT GEO GEO::x inc ."), NULL);
    project_refresh(project);
    cr_expect_eq(project_analyse(project, at("main.lux"), NULL)->links[0].file->serial, serial);
}

Test(project, a_symlink_is_the_file_that_it_leads_to) {
    scratch_write(&scratch, "real/main.lux", "IMPORT GEO GEO::x .");
    scratch_write(&scratch, "real/geo.lux", "MODULE GEO @x 1 ;");
    cr_assert_eq(symlink("real/main.lux", at("link.lux")), 0);
    EXPECT_CODES("link.lux", "");
    project_open(project, at("link.lux"), text_of("nope"), NULL);
    EXPECT_CODES("real/main.lux", "unknown-word");
    cr_assert_eq(unlink(at("link.lux")), 0);
    EXPECT_CODES("link.lux", "unknown-word");
}

Test(project, what_is_no_source_is_named) {
    cr_assert_eq(mkfifo(at("pipe.lux"), 0600), 0);
    scratch_write_bytes(&scratch, "image.lux", (Text){"\0\0\0\0\5\1\0\2\x1c", 9});
    scratch_write(&scratch, "folder.lux/inside", "");
    cr_expect(strstr(codes_in(project, "pipe.lux"), "pipe"));
    cr_expect(strstr(codes_in(project, "image.lux"), "binary"));
    EXPECT_CODES("folder.lux", "it is a folder");
    EXPECT_CODES("gone.lux", "no such file or directory");
}

Test(project, windows_1252_gives_one_warning_at_its_first_character) {
    scratch_write(&scratch, "main.lux", "\"caf\xE9 na\xEFve\"");
    EXPECT_CODES("main.lux", "encoding");
    const Analysis *file = project_analyse(project, at("main.lux"), NULL);
    cr_expect(text_is(text_slice(file->syntax->text, file->diagnostics.list.items[0].span), "é"));
}

Test(project, an_edit_to_a_definition_may_end_the_warning_about_windows_1252) {
    scratch_write(&scratch, "main.lux", "@f \"caf\xE9\" 1 ;");
    EXPECT_CODES("main.lux", "encoding");
    project_open(project, at("main.lux"), text_of("@f \"café\" 2 ;"), NULL);
    EXPECT_CODES("main.lux", "");
}

Test(project, lux_json_may_be_utf16_and_says_where_it_is_wrong) {
    scratch_write(&scratch, "main.lux", "1 2 OVER . . .");
    Buffer bytes = {0};
    encode_text(text_of("{\"dialect\":\r\n\"current\"}"), (TextFormat){ENCODING_UTF16_LE, true, true, 0},
                &bytes);
    scratch_write_bytes(&scratch, "lux.json", buffer_text(&bytes));
    buffer_free(&bytes);
    EXPECT_CODES("main.lux", "");
    const Analysis *file = project_analyse(project, at("main.lux"), NULL);
    cr_expect_str_eq(project_dialect_reason(project, file), "lux.json says so");

    project_file_changed(project, scratch_write(&scratch, "lux.json", "{}\n,"));
    file = project_analyse(project, at("main.lux"), NULL);
    cr_expect(text_ends_with(text_of(file->diagnostics.list.items[0].message),
                             "lux.json: it is not valid JSON, at line 2, column 1"));
}

Test(project, a_nameless_file_imports_from_the_roots) {
    scratch_write(&scratch, "geo.lux", "MODULE GEO @x 1 ;");
    project_open_nameless(project, "untitled:1", text_of("IMPORT GEO GEO::x ."), NULL);
    cr_expect_eq(project_analyse(project, "untitled:1", NULL)->diagnostics.list.count, 0);
    project_close(project, "untitled:1");
    cr_expect_null(project_analyse(project, "untitled:1", NULL));
}

static const char *const NAMES[] = {"a.lux", "b.lux", "c.lux", "d.lux"};

static const char *random_source(Random *random, size_t file) {
    static const char *const PIECES[] = {"IMPORT A",
                                         "IMPORT B",
                                         "IMPORT C",
                                         "INCLUDE \"a.lux\"",
                                         "INCLUDE \"d.lux\"",
                                         "@x 1 ;",
                                         "@x drop ;",
                                         "@y A::x ;",
                                         "@z B::y C::x ;",
                                         "@o over ;",
                                         "A::x",
                                         "B::y .",
                                         "C::z",
                                         "@x 1 ;"};
    const char *text = arena_printf(&scratch.arena, "MODULE %c", (int)('A' + file));
    for (uint32_t n = random_below(random, 5); n > 0; n--)
        text = arena_printf(&scratch.arena, "%s\n%s", text, RANDOM_PICK(random, PIECES));
    return text;
}

// `unsaved` holds the text of each open file.
static void change_something(Random *random, const char *unsaved[]) {
    size_t file = random_below(random, COUNT_OF(NAMES));
    const char *path = at(NAMES[file]), *text = random_source(random, file);
    switch (random_below(random, 8)) {
    case 0: project_close(project, path), unsaved[file] = NULL; break;
    case 1: unlink(path), project_file_changed(project, path); break;
    case 2: scratch_write(&scratch, NAMES[file], text), project_file_changed(project, path); break;
    case 3:
        text = random_below(random, 4) ? "{}" : "{\"dialect\": \"300k\"}";
        project_file_changed(project, scratch_write(&scratch, "lux.json", text));
        break;
    default: project_open(project, path, text_of(unsaved[file] = text), NULL); break;
    }
}

Test(project, after_any_changes_the_answers_are_those_of_a_fresh_project) {
    Random random = {7};
    const char *unsaved[COUNT_OF(NAMES)] = {0};
    for (int round = 0; round < 500; round++) {
        change_something(&random, unsaved);
        Project *fresh = new_project();
        for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
            if (unsaved[i]) project_open(fresh, at(NAMES[i]), text_of(unsaved[i]), NULL);
            project_syntax(fresh, at(NAMES[i]), NULL);
            project_syntax(project, at(NAMES[i]), NULL);
        }
        const char *name = RANDOM_PICK(&random, NAMES), *got = codes_in(project, name),
                   *wanted = codes_in(fresh, name);
        cr_assert_str_eq(got, wanted, "round %d, %s: `%s`, not `%s`", round, name, got, wanted);
        project_free(fresh);
    }
}

Test(project, each_bundled_word_is_offered_for_its_bare_name) {
    project_configure(project, &(ProjectSettings){.library = LUX_SOURCE_DIR "/compiler/std"});
    Project *user = project_new(&LOADER_NONE, NULL);
    PathList modules = {0};
    project_importable_files(project, scratch_write(&scratch, "main.lux", ""), &modules);
    cr_assert_geq(modules.count, 4);
    VEC_EACH (path, &modules) {
        WordList words = {0};
        const Analysis *module = project_analyse(project, *path, NULL);
        analysis_module_words(module, name_table_text(&module->syntax->modules, 0), &words);
        VEC_EACH (word, &words) {
            Text name = name_split((*word)->name).word;
            project_open(user, "/main.lux", name, NULL);
            const char *help = project_analyse(user, "/main.lux", NULL)->diagnostics.list.items[0].help;
            const char *qualified = arena_string(&scratch.arena, (*word)->name);
            cr_expect(help && (strstr(help, qualified) || text_is(name, "over")), "%s", qualified);
        }
        vec_free(&words);
    }
    vec_free(&modules);
    project_free(user);
}
