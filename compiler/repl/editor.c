#include "compiler/repl/editor.h"

#include <errno.h>
#include <histedit.h>
#include <langinfo.h>
#include <locale.h>

#include "base/cli.h"
#include "base/os/folder.h"
#include "base/os/process.h"
#include "base/os/terminal.h"
#include "base/utf8.h"

enum { HISTORY_LINES = 1000, LIST_WIDTH = 78 };

struct Editor {
    Repl *repl;
    EditLine *line_editor;
    History *history;
    char *history_path; // NULL if there is no place for it
    const char *prompt;
    bool is_cancelled; // Ctrl-C has ended the line
};

static Editor *editor_of(EditLine *line_editor) {
    void *editor = NULL;
    el_get(line_editor, EL_CLIENTDATA, &editor);
    return editor;
}

static const char *current_prompt(EditLine *line_editor) {
    return editor_of(line_editor)->prompt;
}

static unsigned char cancel_line(EditLine *line_editor, int key) {
    (void)key;
    editor_of(line_editor)->is_cancelled = true;
    return CC_EOF;
}

// ---- Completion

static Text shared_start(const StringList *names) {
    Text shared = text_of(names->items[0]);
    VEC_EACH (name, names) {
        size_t same = 0;
        while (same < shared.length && ascii_lower(shared.data[same]) == ascii_lower((*name)[same])) same++;
        shared = utf8_truncate(shared, same);
    }
    return shared;
}

static void list_names(const StringList *names) {
    size_t column = LIST_WIDTH;
    VEC_EACH (name, names) {
        if (column + strlen(*name) >= LIST_WIDTH) putchar('\n'), column = 0;
        column += (size_t)printf("%s  ", *name);
    }
    putchar('\n');
}

static unsigned char complete(EditLine *line_editor, int key) {
    (void)key;
    const LineInfo *line = el_line(line_editor);
    const char *start = line->cursor;
    while (start > line->buffer && !strchr(" \t[];@\"()", start[-1])) start--;
    Text prefix = {start, (size_t)(line->cursor - start)};
    if (prefix.length == 0) return el_insertstr(line_editor, "    ") == 0 ? CC_REFRESH : CC_ERROR;

    StringList names = {0};
    bool follows_import =
        text_is_fold(text_trim((Text){line->buffer, (size_t)(start - line->buffer)}), "IMPORT");
    (follows_import ? session_complete_module : session_complete)(editor_of(line_editor)->repl->session,
                                                                  prefix, &names);
    if (start == line->buffer) repl_complete_command(prefix, &names);
    if (names.count == 0) return CC_REFRESH_BEEP;

    Text shared = shared_start(&names);
    char *rest = mem_printf("%.*s%s", (int)(shared.length - prefix.length), shared.data + prefix.length,
                            names.count == 1 ? " " : "");
    bool inserts = rest[0] != '\0';
    if (inserts)
        el_insertstr(line_editor, rest);
    else
        list_names(&names);
    free(rest);
    string_list_free(&names);
    return inserts ? CC_REFRESH : CC_REDISPLAY;
}

// ---- History

static char *find_history_path(void) {
    const char *state = process_variable("XDG_STATE_HOME"), *home = process_variable("HOME");
    if (state && state[0] == '/') return mem_printf("%s/lux/history", state);
    return home ? mem_printf("%s/.local/state/lux/history", home) : NULL;
}

// H_SAVE does not notice a full disk, and macOS lacks H_SAVE_FP, so the lines are read back and counted.
static bool save_history(History *lines, const char *path) {
    HistEvent event;
    int saved = history(lines, &event, H_SAVE, path);
    History *copy = history_init();
    if (!copy) return false;
    bool is_whole = saved >= 0 && history(copy, &event, H_LOAD, path) == saved;
    history_end(copy);
    return is_whole;
}

// Saved after each line and renamed into place, so that neither a kill nor a full disk loses the old lines.
// History is a convenience, so a failure is not worth a message.
static void remember(Editor *editor, const char *line) {
    HistEvent event;
    history(editor->history, &event, H_ENTER, line);
    if (!editor->history_path) return;
    folder_create_above(editor->history_path);
    char *draft = mem_printf("%s.%ld", editor->history_path, process_id());
    if (!save_history(editor->history, draft) || !file_rename(draft, editor->history_path))
        file_remove(draft);
    free(draft);
}

// ---- Reading

// libedit drops what the locale cannot spell, and LUX is UTF-8 whatever the locale.
static void use_utf8(void) {
    setlocale(LC_CTYPE, "");
    if (strcmp(nl_langinfo(CODESET), "ANSI_X3.4-1968") == 0) setlocale(LC_CTYPE, "C.UTF-8");
}

Editor *editor_new(Repl *repl) {
    if (!terminal_is_attached(stdin) || !terminal_is_attached(stdout)) return NULL;
    use_utf8();
    EditLine *line_editor = el_init(PROGRAM, stdin, stdout, stderr);
    if (!line_editor) return NULL;
    Editor *editor = mem_alloc(sizeof *editor);
    *editor = (Editor){.repl = repl, .line_editor = line_editor, .history = history_init()};
    if (!editor->history) abort(); // out of memory

    HistEvent event;
    history(editor->history, &event, H_SETSIZE, HISTORY_LINES);
    history(editor->history, &event, H_SETUNIQUE, 1);
    editor->history_path = find_history_path();
    if (editor->history_path) history(editor->history, &event, H_LOAD, editor->history_path);

    el_set(line_editor, EL_CLIENTDATA, editor);
    el_set(line_editor, EL_PROMPT, current_prompt);
    el_set(line_editor, EL_EDITOR, "emacs");
    el_set(line_editor, EL_SIGNAL, 1);
    el_set(line_editor, EL_HIST, history, editor->history);
    el_set(line_editor, EL_ADDFN, "lux-complete", "Complete a name", complete);
    el_set(line_editor, EL_BIND, "^I", "lux-complete", NULL);
    // While a line is edited, Ctrl-C is a key. As a signal it can come just before the read, and macOS
    // retries that.
    el_set(line_editor, EL_SETTY, "-d", "intr=", "-intr", NULL);
    el_set(line_editor, EL_ADDFN, "lux-cancel", "Cancel the line", cancel_line);
    el_set(line_editor, EL_BIND, "^C", "lux-cancel", NULL);
    el_set(line_editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(line_editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_set(line_editor, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
    el_set(line_editor, EL_BIND, "\\e[1;5C", "em-next-word", NULL);
    el_set(line_editor, EL_BIND, "\\e[1;5D", "ed-prev-word", NULL);
    el_source(line_editor, NULL);
    return editor;
}

void editor_free(Editor *editor) {
    if (!editor) return;
    el_end(editor->line_editor);
    history_end(editor->history);
    free(editor->history_path);
    free(editor);
}

ReadResult editor_read(Editor *editor, const char *prompt, Buffer *text) {
    editor->prompt = prompt;
    editor->is_cancelled = false;
    int count = 0;
    errno = 0;
    const char *typed = el_gets(editor->line_editor, &count);
    if (editor->is_cancelled) return READ_INTERRUPTED;
    if (!typed) return count < 0 && errno == EINTR ? READ_INTERRUPTED : READ_END;
    if (text_trim(text_of(typed)).length > 0) remember(editor, typed);

    TextFormat format;
    if (!decode_text(text_of(typed), text, &format)) buffer_add_repaired(text, text_of(typed));
    if (!text_ends_with(buffer_text(text), "\n")) buffer_add_char(text, '\n');
    return READ_LINE;
}
