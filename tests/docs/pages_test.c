// Holds the documentation to the product. A block fenced as
//   lux             has no error or warning, and runs
//   output          directly after such a block, is what it prints
//   lux error=CODE  has that diagnostic
//   lux fragment    cannot stand alone, and is left out
// A block that starts with a comment such as `// geo.lux` is saved by that name, for later ones to import.
#include <criterion/criterion.h>
#include <stdio.h>
#include <unistd.h>

#include "base/os/path.h"
#include "compiler/syntax/diagnostic.h"
#include "tests/docs/markdown.h"
#include "tests/support/process.h"

static const char *save(Scratch *scratch, const Block *block) {
    char name[64];
    bool named = sscanf(block->code, "// %63[a-z0-9_./-]", name) == 1 && path_has_extension(name, ".lux");
    return scratch_write(scratch, named ? name : "example.lux", block->code);
}

// A fence cannot show whether the last line is ended.
static bool prints(const char *printed, const Block *output) {
    return text_is(text_of(printed), output->code) ||
           text_equal(text_of(printed), (Text){output->code, strlen(output->code) - 1});
}

// What is wrong with the block, or NULL.
static const char *block_fault(Scratch *scratch, const Block *block, const Block *output) {
    if (strcmp(block->info, "lux fragment") == 0) return NULL;
    const char *file = save(scratch, block);
    Outcome check = RUN(scratch, NULL, "luxc", "--check", "--strict", file);

    char code[64];
    if (sscanf(block->info, "lux error=%63s", code) == 1) {
        if (strstr(check.err, arena_printf(&scratch->arena, "[%s]", code))) return NULL;
        return arena_printf(&scratch->arena, "no %s among:\n%s", code, check.err);
    }
    if (strcmp(block->info, "lux") != 0) return "unknown mark on the fence";
    if (check.status != 0) return check.err;

    Outcome run = RUN(scratch, NULL, "luxc", "--run", file);
    if (run.status != 0) return run.err;
    if (output && !prints(run.out, output)) return arena_printf(&scratch->arena, "it prints:\n%s", run.out);
    return NULL;
}

static const Block *output_of(const Page *page, const Block *block) {
    const Block *next = block + 1;
    bool exists = next < page->blocks.items + page->blocks.count;
    return exists && next->follows_block && strcmp(next->info, "output") == 0 ? next : NULL;
}

static bool link_resolves(const char *page_path, const char *target) {
    if (strchr(target, ':')) return true; // an address elsewhere
    size_t length = strcspn(target, "#");
    char *folder = path_folder(page_path);
    char *path = length ? mem_printf("%s/%.*s", folder, (int)length, target) : mem_string(page_path);
    bool resolves = access(path, F_OK) == 0;
    if (resolves && target[length] == '#' && path_has_extension(path, ".md")) {
        Page page = page_read(path);
        resolves = page_has_anchor(&page, target + length + 1);
        page_free(&page);
    }
    free(path);
    free(folder);
    return resolves;
}

Test(pages, every_lux_block_does_what_it_says) {
    StringList paths = project_pages();
    unsigned outputs = 0;
    VEC_EACH (path, &paths) {
        Page page = page_read(*path);
        Scratch scratch = scratch_new();
        VEC_EACH (block, &page.blocks) {
            if (strcmp(block->info, "lux") != 0 && !text_starts_with(text_of(block->info), "lux ")) continue;
            const char *fault = block_fault(&scratch, block, output_of(&page, block));
            cr_expect_null(fault, "%s:%u: %s", *path, block->line, fault);
            outputs += output_of(&page, block) != NULL;
        }
        scratch_remove(&scratch);
        page_free(&page);
    }
    cr_expect_gt(outputs, 0, "no block with an output was found");
    string_list_free(&paths);
}

Test(pages, every_relative_link_resolves) {
    StringList paths = project_pages();
    unsigned links = 0;
    VEC_EACH (path, &paths) {
        Page page = page_read(*path);
        VEC_EACH (link, &page.links) {
            cr_expect(link_resolves(*path, link->target), "%s:%u: no %s", *path, link->line, link->target);
        }
        links += page.links.count;
        page_free(&page);
    }
    cr_expect_gt(links, 0, "no link was found");
    string_list_free(&paths);
}

static bool has_wrong_and_right_example(const Page *page, const char *code) {
    for (uint32_t i = 0; i + 1 < page->blocks.count; i++) {
        const char *info = page->blocks.items[i].info;
        if (text_starts_with(text_of(info), "lux error=") && strcmp(info + strlen("lux error="), code) == 0)
            return strcmp(page->blocks.items[i + 1].info, "lux") == 0;
    }
    return false;
}

Test(pages, every_warning_has_a_section_with_examples) {
#define AS_WARNING_NAME(id, name, severity, unnecessary) \
    SEVERITY_##severity == SEVERITY_WARNING ? (name) : NULL,
    const char *const codes[] = {DIAGNOSTIC_CODES(AS_WARNING_NAME)};
    Page page = page_read(LUX_SOURCE_DIR "/docs/warnings.md");
    for (DiagnosticCode code = 0; code < DIAG_CODE_COUNT; code++) {
        if (!codes[code]) continue;
        cr_expect(page_has_anchor(&page, codes[code]), "no section for %s", codes[code]);
        // A page in UTF-8 cannot show a file that is not.
        if (code != DIAG_ENCODING)
            cr_expect(has_wrong_and_right_example(&page, codes[code]), "no examples for %s", codes[code]);
    }
    page_free(&page);
}

Test(pages, a_wrong_block_is_noticed) {
    static const struct {
        const char *markdown;
        bool wrong;
    } CASES[] = {
        {"```lux\n1 .\n```\n\n```output\n1\n```\n", false},
        {"```lux\n1 .\n```\n\n```output\n2\n```\n", true},
        {"- item\n  ```lux\n  nope\n  ```\n", true},
        {"```lux\ndrop\n```\n", true},
        {"```lux error=unknown-word\nnope\n```\n", false},
        {"```lux error=unknown-word\n1 .\n```\n", true},
        {"```lux fragment\nnope\n```\n", false},
        {"```lux fragmnet\n1 .\n```\n", true},
    };
    Scratch scratch = scratch_new();
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Page page = page_parse(text_of(CASES[i].markdown));
        const Block *block = page.blocks.items;
        bool wrong = block_fault(&scratch, block, output_of(&page, block)) != NULL;
        cr_expect_eq(wrong, CASES[i].wrong, "%s", CASES[i].markdown);
        page_free(&page);
    }
    scratch_remove(&scratch);
}

Test(pages, a_broken_link_is_noticed) {
    Scratch scratch = scratch_new();
    const char *path = scratch_write(&scratch, "a.md", "## The `-O1` flag\n");
    cr_expect(link_resolves(path, "a.md#the--o1-flag"));
    cr_expect(link_resolves(path, "#the--o1-flag"));
    cr_expect_not(link_resolves(path, "a.md#other"));
    cr_expect_not(link_resolves(path, "b.md"));
    scratch_remove(&scratch);
}
