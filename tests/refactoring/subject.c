#include "tests/refactoring/subject.h"

#include <criterion/criterion.h>
#include <stdio.h>

#include "compiler/codegen/compile.h"
#include "tests/refactoring/interpreter.h"
#include "vm/include/nux.h"

static bool collect(void *buffer, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) buffer_add_char(buffer, text[i] ? text[i] : '0');
    return true;
}

static bool compile_and_run(const char *path, Buffer *behaviour) {
    Compilation *compilation = compile_file(path, &(CompileOptions){.brief_map = true});
    bool halted = false;
    if (compilation->status == COMPILE_OK) {
        Nux *vm = nux_new((const uint8_t *)compilation->image.data, compilation->image.length,
                          NUX_DEFAULT_STACK_SIZE);
        nux_set_output(vm, collect, behaviour);
        halted = nux_run(vm, 100000000) == NUX_HALTED;
        size_t depth;
        const int32_t *stack = nux_stack(vm, &depth);
        buffer_add_string(behaviour, "\non the stack:");
        for (size_t i = 0; i < depth; i++) buffer_printf(behaviour, " %d", stack[i]);
        nux_free(vm);
    }
    compilation_free(compilation);
    return halted;
}

// NULL if the program does not compile, or faults.
static char *behaviour_of(const Analysis *main) {
    Buffer behaviour = {0};
    if (main->root ? interpret(main, &behaviour) : compile_and_run(main->path, &behaviour))
        return buffer_take(&behaviour);
    buffer_free(&behaviour);
    return NULL;
}

// Adds the text of every file, for a failure's message, and gives the number of warnings.
static uint32_t survey(const Subject *subject, Buffer *texts) {
    AnalysisList files = {0};
    analysis_loaded_files(subject->main, &files);
    uint32_t warnings = 0;
    VEC_EACH (file, &files) {
        buffer_printf(texts, "--- %s\n%s\n", (*file)->path, (*file)->syntax->text.data);
        VEC_EACH (diagnostic, &(*file)->diagnostics.list) {
            if (diagnostic->severity <= SEVERITY_WARNING) buffer_printf(texts, "! %s\n", diagnostic->message);
        }
        warnings += (*file)->diagnostics.counts[SEVERITY_WARNING];
    }
    vec_free(&files);
    return warnings;
}

static void analyse(Subject *subject) {
    if (subject->project) project_free(subject->project);
    const char *roots[] = {subject->folder.folder, NULL};
    subject->project = project_new(&LOADER_DISK, &(ProjectSettings){.roots = roots});
    subject->main = project_analyse(subject->project, scratch_path(&subject->folder, "main.lux"), NULL);
    cr_assert_not_null(subject->main);
}

Subject subject_new(Scratch folder, uint64_t seed) {
    Subject subject = {.folder = folder, .random = {seed}};
    analyse(&subject);
    subject.behaviour = behaviour_of(subject.main);
    Buffer texts = {0};
    survey(&subject, &texts);
    cr_assert_not_null(subject.behaviour, "this does not run to its end:\n%s", texts.data);
    buffer_free(&texts);
    return subject;
}

void subject_free(Subject *subject) {
    free(subject->behaviour);
    project_free(subject->project);
    scratch_remove(&subject->folder);
}

// Not through file_write, which waits for the disk.
static void overwrite(const char *path, Text text) {
    remove(path);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(text.data, 1, text.length, file) != text.length || fclose(file) != 0) abort();
}

void subject_reset(Subject *subject, Text text) {
    if (text_equal(text, subject->main->syntax->text)) return;
    overwrite(subject->main->path, text);
    analyse(subject);
}

void subject_change(Subject *subject, const Change *change, const char *how) {
    Buffer story = {0};
    uint32_t warnings = survey(subject, &story);
    buffer_printf(&story, "became, by %s:\n", how);
    VEC_EACH (edit, &change->edits) {
        if (edit > change->edits.items && strcmp(edit[-1].file->path, edit->file->path) == 0) continue;
        Buffer text = {0};
        change_apply(change, edit->file, &text);
        overwrite(edit->file->path, buffer_text(&text));
        buffer_free(&text);
    }
    if (change->new_path) cr_assert_eq(rename(change->old_path, change->new_path), 0);

    analyse(subject);
    uint32_t new_warnings = survey(subject, &story);
    char *behaviour = behaviour_of(subject->main);
    if (!behaviour || strcmp(behaviour, subject->behaviour) != 0)
        cr_assert_fail("%s\nwhich gives\n%s\nfor\n%s", story.data, behaviour ? behaviour : "a fault",
                       subject->behaviour);
    if (new_warnings > warnings && !subject->may_gain_warnings)
        cr_assert_fail("%s\nwhich has a new warning", story.data);
    free(behaviour);
    buffer_free(&story);
    subject->done++;
}

void subject_try_action(Subject *subject, const Analysis *file, ActionKind kind, Span selection) {
    Arena arena = {0};
    ActionRequest request = {
        .arena = &arena, .project = subject->project, .file = file, .selection = selection};
    request.wanted[kind] = true;
    CodeActions actions = {0};
    code_actions(&request, &actions);
    if (actions.count > 0 && actions.items[0].refusal)
        subject->refused++;
    else if (actions.count > 0)
        subject_change(subject, &actions.items[0].change, actions.items[0].title);
    code_actions_free(&actions);
    arena_free(&arena);
}
