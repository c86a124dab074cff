// Hands the gate edits that no feature of ours would make, to show that it is the gate that stops them.
#include <criterion/criterion.h>

#include "server/ide/refactor/gate.h"
#include "tests/support/memory_files.h"

// Replaces the first `old` in the text. `reason` is part of the refusal, or NULL if the edit must pass.
static void expect_verdict(ChangeAim aim, const char *text, const char *old, const char *replacement,
                           const char *reason) {
    Workspace workspace = {.project = project_new(&LOADER_NONE, NULL)};
    project_open(workspace.project, "/test/main.lux", text_of(text), NULL);
    const Analysis *file = project_analyse(workspace.project, "/test/main.lux", NULL);
    uint32_t start = strstr(text, old) - text;
    Change change = {.aim = aim};
    change_replace(&change, file, (Span){start, start + strlen(old)}, replacement);
    change_finish(&change);
    Arena arena = {0};
    const char *refusal = gate_check(&(Gate){.arena = &arena, .workspace = &workspace}, &change).refusal;
    cr_expect(reason ? refusal && strstr(refusal, reason) : !refusal, "%s: %s", text,
              refusal ? refusal : "it passed");
    arena_free(&arena);
    change_free(&change);
    workspace_free(&workspace);
}

Test(gate, lets_white_space_change_where_it_means_nothing) {
    expect_verdict(AIM_LAYOUT, "@f\n  1 ;", "  ", "\t", NULL);
    expect_verdict(AIM_LAYOUT, "[1] call", "[", "[ ", NULL);
    expect_verdict(AIM_LAYOUT, "1 // one  \n", "  ", "", NULL);
}

Test(gate, keeps_white_space_that_means_something) {
    expect_verdict(AIM_LAYOUT, "1 2 +", " ", "", "read differently");
    expect_verdict(AIM_LAYOUT, "\"a  b\"", "  ", " ", "read differently");
    expect_verdict(AIM_LAYOUT, "( a\n  b )", "  ", "", "read differently");
    expect_verdict(AIM_LAYOUT, "1 // one\n2", "\n", " ", "read differently");
    expect_verdict(AIM_LAYOUT, "VERSION 399000 @f 1\n  @g 2 ;", "  ", "", "read differently");
    expect_verdict(AIM_LAYOUT, "@f ; $f DROP", "$", "$ ", "other dialect");
    expect_verdict(AIM_LAYOUT, "T \"a\"", " ", "", "other dialect");
}

Test(gate, holds_a_refactoring_to_the_effects_and_comments) {
    expect_verdict(AIM_REFACTOR, "@f 1 + ; 2 f .", "1 +", "inc", NULL);
    expect_verdict(AIM_REFACTOR, "@f 1 + ; 2 f .", "1 +", "1", "The effect of `f`");
    expect_verdict(AIM_REFACTOR, "@f 1 ( one ) + ; 2 f .", "1 ( one ) +", "inc", "would be lost");
}

Test(gate, lets_a_fix_change_effects_but_not_other_names) {
    expect_verdict(AIM_FIX_CODE, "@f 1 + ; 2 f .", "1 +", "1", NULL);
    expect_verdict(AIM_FIX_CODE, "@f 1 ; oops f .", "oops", "@f 2 ;", "would mean the word `f`");
}

static const char *refusal_to_remove_sign(Arena *arena, const char *library) {
    Workspace workspace = {.project = project_new(&LOADER_NONE, NULL)};
    project_open(workspace.project, "/test/main.lux", text_of("INCLUDE \"lib.lux\""), NULL);
    project_open(workspace.project, "/test/lib.lux", text_of(library), NULL);
    Change change = {0};
    change_remove(&change, project_analyse(workspace.project, "/test/lib.lux", NULL),
                  (Span){0, strlen("VERSION 399000")});
    change_finish(&change);
    const char *refusal = gate_check(&(Gate){.arena = arena, .workspace = &workspace}, &change).refusal;
    change_free(&change);
    workspace_free(&workspace);
    return refusal;
}

Test(gate, lets_an_included_file_lose_its_sign_unless_it_can_run_by_itself) {
    Arena arena = {0};
    cr_expect_null(refusal_to_remove_sign(&arena, "VERSION 399000 @third 2 ROLL ;"));
    cr_expect_not_null(refusal_to_remove_sign(&arena, "VERSION 399000 1 2 3 2 ROLL ."));
    arena_free(&arena);
}

// The importer is not edited, and does not name the new path, so only the moved file leads the gate to it.
Test(gate, refuses_a_move_that_leaves_an_importer_without_its_module) {
    MemoryFile files[] = {{"/test/main.lux", text_of("IMPORT GEO 3 GEO::square .")},
                          {"/test/geo.lux", text_of("MODULE GEO @square dup * ;")},
                          {0}};
    Loader loader = memory_files_loader(files);
    Workspace workspace = {.loader = &loader, .project = project_new(&loader, NULL)};
    vec_push(&workspace.folders, mem_string("/test"));
    cr_assert_not(analysis_has_errors(project_analyse(workspace.project, "/test/main.lux", NULL)));
    Change change = {0};
    vec_push(&change.moves, (FileMove){"/test/geo.lux", "/test/shapes.lux"});
    Arena arena = {0};
    const char *refusal = gate_check(&(Gate){.arena = &arena, .workspace = &workspace}, &change).refusal;
    cr_expect(refusal && strstr(refusal, "main.lux"), "%s", refusal ? refusal : "it passed");
    arena_free(&arena);
    change_free(&change);
    workspace_free(&workspace);
}
