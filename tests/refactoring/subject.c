#include "tests/refactoring/subject.h"

#include <criterion/criterion.h>
#include <stdio.h>

#include "base/os/path.h"
#include "compiler/codegen/compile.h"
#include "tests/refactoring/workspaces.h"

enum { MOST_STEPS = 100000000 };

static bool collect(void *buffer, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) buffer_add_char(buffer, text[i] ? text[i] : '0');
    return true;
}

// Adds what the program prints and leaves. False if it does not compile, or does not run to its end.
static bool compile_and_run(const Subject *subject, const char *path, Buffer *behaviour) {
    Compilation *program =
        compile_file(path, &(CompileOptions){.root_folder = subject->folder.folder, .brief_map = true});
    MachineStop stop = MACHINE_FAULTED;
    if (program->status == COMPILE_OK) {
        MachineMessage reason;
        Machine *machine = machine_new(
            compilation_machine(program), (const uint8_t *)program->image.data, program->image.length,
            &(MachineOptions){.host = {.context = behaviour, .write = collect}}, &reason);
        cr_assert_not_null(machine, "%s", reason.text);
        do stop = machine_run(machine, MOST_STEPS);
        while (stop == MACHINE_PAUSED);
        buffer_add_string(behaviour, "\non the stack:");
        for (size_t i = 0; i < machine_stack_depth(machine, MACHINE_DATA_STACK); i++)
            buffer_printf(behaviour, " %d", (int)machine_stack_value(machine, MACHINE_DATA_STACK, i));
        buffer_add_char(behaviour, '\n');
        machine_free(machine);
    }
    compilation_free(program);
    return stop == MACHINE_HALTED;
}

// NULL if a program does not compile, or faults.
static char *behaviour_of(const Subject *subject) {
    Buffer behaviour = {0};
    VEC_EACH (path, &subject->programs) {
        if (compile_and_run(subject, *path, &behaviour)) continue;
        buffer_free(&behaviour);
        return NULL;
    }
    return buffer_take(&behaviour);
}

const Analysis *subject_file(const Subject *subject, uint32_t index) {
    return project_analyse(subject->workspace.project, subject->paths.items[index], NULL);
}

// Adds the text of every file, and gives the number of warnings.
static uint32_t survey(const Subject *subject, Buffer *texts) {
    uint32_t warnings = 0;
    for (uint32_t i = 0; i < subject->paths.count; i++) {
        const Analysis *file = subject_file(subject, i);
        buffer_printf(texts, "--- %s\n%s\n", file->path, file->syntax->text.data);
        VEC_EACH (diagnostic, &file->diagnostics.list) {
            if (diagnostic->severity <= SEVERITY_WARNING) buffer_printf(texts, "! %s\n", diagnostic->message);
        }
        warnings += file->diagnostics.counts[SEVERITY_WARNING];
    }
    return warnings;
}

static void read_files(Subject *subject) {
    workspace_forget_files(&subject->workspace);
    workspace_configure(&subject->workspace);
    VEC_EACH (path, &subject->paths)
        cr_assert_not_null(project_syntax(subject->workspace.project, *path, NULL));
}

Subject subject_new(Scratch folder, uint64_t seed) {
    Subject subject = {.folder = folder, .workspace.loader = &LOADER_DISK, .random = {seed}};
    vec_push(&subject.workspace.folders, mem_string(folder.folder));
    StringList found = {0};
    folder_find(folder.folder, ".lux", &found);
    VEC_EACH (path, &found) vec_push(&subject.paths, arena_string(&subject.folder.arena, text_of(*path)));
    string_list_free(&found);
    read_files(&subject);
    for (uint32_t i = 0; i < subject.paths.count; i++) {
        if (subject_file(&subject, i)->syntax->has_top_level_code || subject.paths.count == 1)
            vec_push(&subject.programs, subject.paths.items[i]);
    }
    subject.behaviour = behaviour_of(&subject);
    Buffer texts = {0};
    survey(&subject, &texts);
    cr_assert_not_null(subject.behaviour, "this does not run to its end:\n%s", texts.data);
    buffer_free(&texts);
    return subject;
}

void subject_free(Subject *subject) {
    free(subject->behaviour);
    vec_free(&subject->paths);
    vec_free(&subject->programs);
    workspace_free(&subject->workspace);
    scratch_remove(&subject->folder);
}

// Not through file_write, which waits for the disk.
static void overwrite(const char *path, Text text) {
    remove(path);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(text.data, 1, text.length, file) != text.length || fclose(file) != 0) abort();
}

void subject_write(Subject *subject, const char *path, Text text) {
    if (text_equal(text, project_syntax(subject->workspace.project, path, NULL)->text)) return;
    overwrite(path, text);
    read_files(subject);
}

static void follow_moves(Subject *subject, const Change *change, PathList *paths) {
    Arena *arena = &subject->folder.arena;
    VEC_EACH (path, paths) *path = arena_string(arena, text_of(change_moved_path(arena, change, *path)));
}

static void make_change(Subject *subject, const Change *change) {
    VEC_EACH (edit, &change->edits) {
        if (!change_starts_file(change, edit)) continue;
        Buffer text = {0};
        change_apply(change, edit->file, &text);
        overwrite(edit->file->path, buffer_text(&text));
        buffer_free(&text);
    }
    VEC_EACH (move, &change->moves) {
        scratch_write(&subject->folder, path_below(subject->folder.folder, move->to),
                      ""); // to make its folder
        cr_assert_eq(rename(move->from, move->to), 0);
    }
    follow_moves(subject, change, &subject->paths);
    follow_moves(subject, change, &subject->programs);
    read_files(subject);
}

static bool keeps_notes(const char *before, const char *after) {
    for (const char *note = before; (note = strstr(note, NOTE_START)); note++) {
        char whole[32];
        snprintf(whole, sizeof whole, "%.*s", (int)strcspn(note, ".") + 1, note);
        if (!strstr(after, whole)) return false;
    }
    return true;
}

void subject_change(Subject *subject, const Change *change, const char *how) {
    Buffer before = {0}, after = {0};
    bool may_lose_notes = change->fixes && change->fixes->code == DIAG_UNUSED_WORD;
    uint32_t warnings = survey(subject, &before);
    make_change(subject, change);
    uint32_t new_warnings = survey(subject, &after);
    char *behaviour = behaviour_of(subject);

    const char *harm = NULL;
    if (new_warnings > warnings && !subject->may_gain_warnings) harm = "has a new warning";
    if (!may_lose_notes && !keeps_notes(buffer_string(&before), buffer_string(&after)))
        harm = "has lost a comment";
    if (!behaviour || strcmp(behaviour, subject->behaviour) != 0)
        harm = arena_printf(&subject->folder.arena, "gives\n%s\nfor\n%s", behaviour ? behaviour : "a fault",
                            subject->behaviour);
    if (harm) cr_assert_fail("%sbecame, by %s:\n%s\nwhich %s", before.data, how, after.data, harm);
    free(behaviour);
    buffer_free(&before);
    buffer_free(&after);
    subject->done++;
}

uint32_t subject_try_action(Subject *subject, const Analysis *file, ActionKind kind, Span selection,
                            uint32_t number) {
    Arena arena = {0};
    ActionRequest request = {
        .arena = &arena, .workspace = &subject->workspace, .file = file, .selection = selection};
    request.wanted[kind] = true;
    CodeActions actions = {0};
    code_actions(&request, &actions);
    uint32_t count = actions.count;
    if (number < count && actions.items[number].refusal)
        subject->refused++;
    else if (number < count)
        subject_change(subject, &actions.items[number].change, actions.items[number].title);
    code_actions_free(&actions);
    arena_free(&arena);
    return count;
}
