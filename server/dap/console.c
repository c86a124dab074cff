// console.c: the requests that take LUX from the user: watches, hovers, the console and its completions.
#include "base/line_index.h"
#include "compiler/pictures/trace.h"
#include "server/dap/handlers.h"
#include "server/dap/sources.h"

enum { MAX_COMPLETIONS = 1000 };

static void keep_definitions(Adapter *adapter, const Expression *expression, Buffer *result) {
    WordList defined = {0};
    session_keep(adapter->launch.target->snippets, text_of(expression->text), &defined);
    VEC_EACH (word, &defined) buffer_printf(result, "Defined %.*s\n", TEXT_ARG((*word)->name));
    vec_free(&defined);
    hits_forget_code(&adapter->breakpoints);
}

static void run_live(Adapter *adapter, Request *request, const Expression *expression,
                     const Evaluation *evaluation, Buffer *result) {
    Target *target = adapter->launch.target;
    Machine *machine = debugger_machine(adapter->launch.debugger);
    // With no stack to leave it on, or no way to push it, a value is only shown.
    if (target->type->stack_count == 0 || !evaluation->vm) {
        evaluation_add_result(evaluation, target, result);
        return;
    }
    Applied applied = evaluation_apply(evaluation, expression, machine);
    if (applied == APPLY_REFUSED) {
        request_fail(request, "The machine has no room for the result.");
        return;
    }
    if (applied == APPLY_CHANGED) {
        if (expression->code->makes_quotations) target_note_quotations(target, expression->code);
        adapter_note_edit(adapter);
    }
    output_print(adapter, CHANNEL_OUTPUT, buffer_text(&evaluation->output));
    output_flush(adapter, false);
    keep_definitions(adapter, expression, result);
    value_add_stack(machine, result);
}

void handle_evaluate(Adapter *adapter, Request *request) {
    const char *text = json_string(request->arguments, "expression");
    const char *context = json_string(request->arguments, "context");
    int64_t frame = json_integer(request->arguments, "frameId", 0);
    if (!text) request_fail(request, "There is no expression.");
    if (!text || (frame != 0 && !adapter_frame(adapter, request, frame))) return;

    const Target *target = adapter->launch.target;
    bool is_live = context && strcmp(context, "repl") == 0;
    Expression expression = {.text = mem_string(text)};
    Evaluation evaluation =
        expression_evaluate(&expression, target, debugger_machine(adapter->launch.debugger),
                            is_live ? CONSOLE_STEPS : WATCH_STEPS);
    Buffer result = {0};
    if (evaluation.error)
        request_fail(request, "%s", evaluation.error);
    else if (is_live)
        run_live(adapter, request, &expression, &evaluation, &result);
    else
        evaluation_add_result(&evaluation, target, &result);
    json_add_text(request->body, "result", buffer_string(&result), result.length);
    json_add_integer(request->body, "variablesReference", 0);
    buffer_free(&result);
    evaluation_release(&evaluation);
    expression_free(&expression);
}

// ---- Completions

// The part of a name that stands before the cursor.
static Span find_prefix(const Adapter *adapter, const Request *request, const LineIndex *lines) {
    Position cursor = {sources_read_line(adapter, request->arguments, "line", 1) - 1,
                       sources_read_column(adapter, request->arguments, "column", INT32_MAX) - 1};
    uint32_t end = line_index_offset(lines, cursor, COLUMN_UTF16);
    Syntax *syntax = syntax_parse((Text){lines->text.data, end}, DIALECT_300K);
    const Token *last = syntax->tokens.count > 0 ? &vec_last(&syntax->tokens) : NULL;
    Span prefix = {last && last->kind == TOKEN_NAME && last->end == end ? last->start : end, end};
    syntax_free(syntax);
    return prefix;
}

static void add_meaning(const Analysis *analysis, const char *name, cJSON *item) {
    Meaning meaning = analysis_lookup(analysis, text_of(name), analysis->syntax->tokens.count);
    json_add_string(item, "type", meaning.word ? "function" : "keyword");
    if (meaning.builtin) json_add_string(item, "detail", meaning.builtin->picture);
    if (!meaning.word) return;
    Arena arena = {0};
    json_add_string(item, "detail", effect_of_word(&arena, meaning.word).text);
    arena_free(&arena);
}

void handle_completions(Adapter *adapter, Request *request) {
    cJSON *targets = json_add_array(request->body, "targets");
    const char *given = json_string(request->arguments, "text");
    Buffer text = {0};
    if (given && strlen(given) <= MAX_EXPRESSION_BYTES) buffer_add_repaired(&text, text_of(given));
    LineIndex lines;
    line_index_build(&lines, buffer_text(&text));
    Span prefix = find_prefix(adapter, request, &lines);
    uint32_t start = line_index_position(&lines, prefix.start, COLUMN_UTF16).column;
    uint32_t end = line_index_position(&lines, prefix.end, COLUMN_UTF16).column;

    Session *snippets = adapter->launch.target->snippets;
    StringList names = {0};
    session_complete(snippets, text_slice(lines.text, prefix), &names);
    const Analysis *analysis = session_analysis(snippets);
    for (uint32_t i = 0; i < names.count && i < MAX_COMPLETIONS; i++) {
        cJSON *item = json_add_object(targets, NULL);
        json_add_string(item, "label", names.items[i]);
        add_meaning(analysis, names.items[i], item);
        // VS Code and nvim-dap both count `start` from 0, whatever they say of columns.
        json_add_integer(item, "start", start);
        json_add_integer(item, "length", end - start);
    }
    string_list_free(&names);
    line_index_free(&lines);
    buffer_free(&text);
}
