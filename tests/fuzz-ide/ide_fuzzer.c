// Asks every editing feature about any text. The first bytes choose the selection and the new name.
// What follows a form feed is lib.lux, which the rest can import or include.
#include "base/utf8.h"
#include "server/ide/completion.h"
#include "server/ide/inlay_hints.h"
#include "server/ide/refactor/code_actions.h"
#include "server/ide/refactor/move_files.h"
#include "server/ide/refactor/rename.h"
#include "server/ide/semantic_tokens.h"
#include "server/ide/signature_help.h"
#include "server/ide/typing.h"

enum { CHOICE_BYTES = 3 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition) {
    if (!condition) abort();
}

static uint32_t character_start(Text text, size_t offset) {
    return utf8_truncate(text, offset).length;
}

static void check_change(const Change *change) {
    VEC_EACH (edit, &change->edits) {
        require(edit->span.start <= edit->span.end && edit->span.end <= edit->file->syntax->text.length);
        if (edit > change->edits.items && edit[-1].file->syntax == edit->file->syntax) {
            require(edit[-1].span.end <= edit->span.start);
            continue;
        }
        Buffer text = {0};
        change_apply(change, edit->file, &text);
        require(utf8_valid_prefix(buffer_text(&text)) == text.length);
        buffer_free(&text);
    }
}

static void look(Arena *arena, Project *project, const Analysis *file, Span selection) {
    InlayHints hints = {0};
    inlay_hints(arena, file, selection, (HintKinds){true, true}, &hints);
    vec_free(&hints);

    SemanticTokens tokens = {0};
    semantic_tokens(file, (Span){0, file->syntax->text.length}, true, &tokens);
    for (uint32_t i = 1; i < tokens.count; i++)
        require(tokens.items[i - 1].span.end <= tokens.items[i].span.start);
    vec_free(&tokens);

    Signature signature = signature_help(arena, file, selection.start);
    require(signature.active == 0 || signature.active < signature.parameter_count);
    Markup markup = {.markdown = true};
    if (signature.label) signature_document(&signature, &markup);
    buffer_free(&markup.text);

    Completions completions = complete(arena, project, file, selection.start);
    require(completions.typed.start <= selection.start && completions.typed.end == selection.start);
    VEC_EACH (item, &completions.items)
        require(!item->import.text || item->import.span.end <= completions.typed.start);
    vec_free(&completions.items);
}

static void edit(Arena *arena, Project *project, const Analysis *file, Span selection, Text name) {
    Workspace workspace = {.project = project};
    CodeActions actions = {0};
    code_actions(&(ActionRequest){arena, &workspace, file, selection, {true, true, true, true}, false},
                 &actions);
    VEC_EACH (action, &actions) check_change(&action->change);
    code_actions_free(&actions);

    Change change = {0};
    if (!rename_symbol(arena, &workspace, file, selection.start, name, &change)) check_change(&change);
    change_free(&change);

    vec_push(&change.moves,
             (FileMove){"/fuzz/lib.lux", arena_printf(arena, "/fuzz/%.*s.lux", TEXT_ARG(name))});
    if (!move_files(arena, &workspace, &change)) check_change(&change);
    change_free(&change);

    FormatEdits edits = {0};
    format_after_typing(file->syntax, selection.start, (FormatOptions){0}, &edits);
    format_edits_free(&edits);

    // The formatter must never make an edit that the gate refuses.
    change.aim = AIM_LAYOUT;
    format_range(file->syntax, (Span){selection.start, file->syntax->text.length}, (FormatOptions){0},
                 &edits);
    VEC_EACH (each, &edits.list) change_replace(&change, file, each->span, each->text);
    change_finish(&change);
    require(!gate_check(&(Gate){.arena = arena, .workspace = &workspace}, &change).refusal);
    change_free(&change);
    format_edits_free(&edits);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < CHOICE_BYTES) return 0;
    Text text = {(const char *)data + CHOICE_BYTES, size - CHOICE_BYTES};
    text.length = utf8_valid_prefix(text);
    Project *project = project_new(&LOADER_NONE, NULL);
    const char *feed = memchr(text.data, '\f', text.length);
    if (feed) {
        project_open(project, "/fuzz/lib.lux", (Text){feed + 1, text.data + text.length - feed - 1}, NULL);
        text.length = feed - text.data;
    }
    project_open(project, "/fuzz/main.lux", text, NULL);
    const Analysis *file = project_analyse(project, "/fuzz/main.lux", NULL);
    if (file) {
        Arena arena = {0};
        uint32_t start = character_start(text, data[0] % (text.length + 1));
        Text name = text_of(arena_printf(&arena, "%c", data[2] & 0x7F));
        look(&arena, project, file, (Span){start, text.length});
        edit(&arena, project, file, (Span){start, character_start(text, start + data[1] % 32)}, name);
        arena_free(&arena);
    }
    project_free(project);
    return 0;
}
