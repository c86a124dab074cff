// console.c: the requests that take LUX from the user: watches, hovers, the console and its completions.
#include "base/line_index.h"
#include "compiler/pictures/trace.h"
#include "server/dap/addresses.h"
#include "server/dap/handles.h"
#include "server/dap/requests/handlers.h"
#include "server/dap/run_state.h"
#include "server/dap/sources.h"
#include "server/debug/evaluate/apply.h"
#include "server/debug/inspect/pointers.h"

enum { MAX_COMPLETIONS = 1000 };

static void keep_definitions(Adapter *adapter, const Expression *expression, const MapSpan *place,
                             Buffer *result) {
    WordList defined = {0};
    session_keep(adapter->launch.target->snippets, text_of(expression->text), place, &defined);
    VEC_EACH (word, &defined) buffer_printf(result, "Defined %.*s\n", TEXT_ARG((*word)->name));
    vec_free(&defined);
    hits_forget_code(&adapter->breakpoints);
}

static void run_live(Adapter *adapter, DapRequest *request, const Expression *expression,
                     const Evaluation *evaluation, const MapSpan *place, Buffer *result) {
    Target *target = adapter->launch.target;
    Machine *machine = debugger_machine(adapter->launch.debugger);
    ApplyResult applied = evaluation_apply(evaluation, target, machine);
    if (applied == APPLY_REFUSED) {
        dap_fail(request, "The machine has no room for the result.");
        return;
    }
    if (applied == APPLY_CHANGED) run_note_edit(adapter);
    output_print(adapter, CHANNEL_OUTPUT, buffer_text(&evaluation->output));
    output_flush(adapter, false);
    keep_definitions(adapter, expression, place, result);
    value_add_stack(target, machine, result);
}

// The address of a larger block opens, as the block itself does among the cells.
static VariableScope show_result(Adapter *adapter, DapRequest *request, const Evaluation *evaluation,
                                 EvaluationSetting how, Buffer *result) {
    evaluation_add_result(evaluation, how, result);
    bool shows_top = evaluation->has_top && evaluation->output.length == 0;
    if (!shows_top || !pointer_is_known(how.target, how.machine, evaluation->top)) return (VariableScope){0};
    address_add_reference(adapter, request->body,
                          (MemoryAddress){.space = how.target->type->data_space, .offset = evaluation->top});
    const MapBlock *block = source_map_block_at(how.target->map, (uint32_t)evaluation->top);
    return block && block->address == evaluation->top ? scope_of_block(handles_view(adapter), block)
                                                      : (VariableScope){0};
}

// Over `n!` the user wants to see n, and not what storing to it would leave.
static Text hovered_text(const Surroundings *around, Text text) {
    const Local *local = surroundings_local(around, text);
    return local ? local->name : text;
}

// Whether the text is several words. A hover has that only if the user selected them, and so wants them run.
static bool is_selection(const Target *target, Text text) {
    Buffer repaired = {0};
    buffer_add_repaired(&repaired, text);
    Syntax *syntax = syntax_parse(buffer_text(&repaired), session_dialect(target->snippets));
    bool has_gap = false;
    for (uint32_t i = 1; i < syntax->tokens.count; i++)
        has_gap |= syntax_token(syntax, i - 1).end < syntax_token(syntax, i).start;
    syntax_free(syntax);
    buffer_free(&repaired);
    return has_gap;
}

// Some clients send a `frameId` of 0 for none.
static const MapFrame *chosen_call_frame(Adapter *adapter, DapRequest *request) {
    return json_integer(request->arguments, "frameId", 0) != 0 ? handles_read_call_frame(adapter, request)
                                                               : NULL;
}

// `place` must not point into the call frame, which an edit frees.
static void evaluate(Adapter *adapter, DapRequest *request, Text text, EvaluationSetting how,
                     const MapSpan *place) {
    Expression expression = {.text = mem_copy(text.data, text.length)};
    Evaluation evaluation = expression_evaluate(&expression, how);
    Buffer result = {0};
    VariableScope children = {0};
    if (evaluation.error) dap_fail(request, "%s", evaluation.error);
    // With no stack to leave it on, or no way to push it, a value is only shown.
    else if (how.will_apply && how.target->type->stack_count > 0 && evaluation.copy)
        run_live(adapter, request, &expression, &evaluation, place, &result);
    else
        children = show_result(adapter, request, &evaluation, how, &result);
    children.call_frame = how.call_frame && children.count > 0
                              ? (size_t)(how.call_frame - handles_view(adapter)->call_frames.items)
                              : 0;
    json_add_text(request->body, "result", buffer_string(&result), result.length);
    handles_add_children(adapter, children, request->body);
    buffer_free(&result);
    evaluation_release(&evaluation);
    expression_free(&expression);
}

void handle_evaluate(Adapter *adapter, DapRequest *request) {
    const char *given = json_string(request->arguments, "expression");
    const char *context = json_string(request->arguments, "context");
    const MapFrame *call_frame = chosen_call_frame(adapter, request);
    if (!given) dap_fail(request, "There is no expression.");
    if (!given || request->error) return;

    EvaluationSetting how = {adapter->launch.target, debugger_machine(adapter->launch.debugger), call_frame,
                             false};
    Surroundings around = surroundings_of(how.target, how.machine, call_frame);
    bool is_hover = context && strcmp(context, "hover") == 0;
    Text text = is_hover ? hovered_text(&around, text_trim(text_of(given))) : text_of(given);
    bool is_value = surroundings_means_value(&around, text_trim(text));
    how.will_apply = context && strcmp(context, "repl") == 0 && !is_value;
    MapSpan place = around.place ? *around.place : (MapSpan){0};
    // Where a hover fails, the editor shows what the language server says of the word.
    if (is_hover && !is_value && (text.length > MAX_EXPRESSION_BYTES || !is_selection(how.target, text)))
        dap_fail(request, "This names no value.");
    else
        evaluate(adapter, request, text, how, &place);
    surroundings_free(&around);
}

// ---- Completions

// The part of a name that stands before the cursor.
static Span find_prefix(const Adapter *adapter, const DapRequest *request, const LineIndex *lines) {
    Position cursor = {sources_read_line(adapter, request->arguments, "line", 1) - 1,
                       sources_read_column(adapter, request->arguments, "column", INT32_MAX) - 1};
    uint32_t end = line_index_offset(lines, cursor, COLUMN_UTF16);
    Syntax *syntax =
        syntax_parse((Text){lines->text.data, end}, session_dialect(adapter->launch.target->snippets));
    Token last = syntax_token_before(syntax, syntax->tokens.count);
    Span prefix = {last.kind == TOKEN_NAME && last.end == end ? last.start : end, end};
    syntax_free(syntax);
    return prefix;
}

static void add_meaning(const Surroundings *around, Text name, cJSON *item) {
    Meaning meaning = surroundings_meaning(around, name);
    json_add_string(item, "type", meaning.word ? "function" : "keyword");
    if (meaning.builtin) json_add_string(item, "detail", meaning.builtin->picture);
    if (!meaning.word) return;
    Arena arena = {0};
    json_add_string(item, "detail", effect_of_word(&arena, meaning.word).text);
    arena_free(&arena);
}

// `replaced` is in UTF-16 columns.
static cJSON *add_completion(cJSON *targets, Text label, Span replaced) {
    cJSON *item = json_add_object(targets, NULL);
    json_add_text(item, "label", label.data, label.length);
    // VS Code and nvim-dap both count `start` from 0, whatever they say of columns.
    json_add_integer(item, "start", replaced.start);
    json_add_integer(item, "length", replaced.end - replaced.start);
    return item;
}

// A running program has no call frames. If the request names one of an earlier stop, the innermost will do.
static Surroundings surroundings_to_complete(Adapter *adapter, const DapRequest *request) {
    if (adapter->run != RUN_STOPPED) return (Surroundings){.target = adapter->launch.target};
    DapRequest lookup = {.arguments = request->arguments};
    const MapFrame *call_frame = chosen_call_frame(adapter, &lookup);
    free(lookup.error);
    return surroundings_of(adapter->launch.target, debugger_machine(adapter->launch.debugger), call_frame);
}

static void complete_locals(const Locals *locals, Text prefix, Span replaced, cJSON *targets) {
    VEC_EACH (local, &locals->list) {
        Text start = {local->name.data, prefix.length};
        if (local->is_hidden || local->name.length < prefix.length || !text_equal_fold(start, prefix))
            continue;
        if (local->name.length > 0)
            json_add_string(add_completion(targets, local->name, replaced), "type", "variable");
    }
}

void handle_completions(Adapter *adapter, DapRequest *request) {
    cJSON *targets = json_add_array(request->body, "targets");
    const char *given = json_string(request->arguments, "text");
    Buffer text = {0};
    if (given && strlen(given) <= MAX_EXPRESSION_BYTES) buffer_add_repaired(&text, text_of(given));
    LineIndex lines;
    line_index_build(&lines, buffer_text(&text));
    Span prefix = find_prefix(adapter, request, &lines);
    Span replaced = {line_index_position(&lines, prefix.start, COLUMN_UTF16).column,
                     line_index_position(&lines, prefix.end, COLUMN_UTF16).column};
    Surroundings around = surroundings_to_complete(adapter, request);
    complete_locals(&around.locals, text_slice(lines.text, prefix), replaced, targets);

    StringList names = {0};
    session_complete_at(around.target->snippets, text_slice(lines.text, prefix), around.place, &names);
    for (uint32_t i = 0; i < names.count && i < MAX_COMPLETIONS; i++) {
        Text name = text_of(names.items[i]);
        if (!locals_lookup(&around.locals, name))
            add_meaning(&around, name, add_completion(targets, name, replaced));
    }
    string_list_free(&names);
    surroundings_free(&around);
    line_index_free(&lines);
    buffer_free(&text);
}
