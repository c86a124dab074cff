// extract.c: moves the selected code into a new word, above the code that it came from.
#include "compiler/pictures/trace.h"
#include "server/ide/refactor/action.h"
#include "server/ide/refactor/code.h"
#include "server/ide/source_lines.h"

typedef struct {
    Arena *arena;
    Project *project;
    const Analysis *file;
    const Syntax *syntax;
    Body code;
    Body around;      // the body that it is part of
    const Word *word; // the one that it is in, or NULL
    IndexList locals; // the names of those that it reads, and that are declared before it
    NamedEffect effect;
} Extraction;

static bool is_in_directive(Token token) {
    return token.role >= ROLE_KEYWORD && token.role <= ROLE_OPERAND;
}

static bool is_only_code(const Syntax *syntax, Body tokens) {
    bool has_code = false;
    for (uint32_t i = tokens.start; i < tokens.end; i++) {
        Token token = syntax_token(syntax, i);
        if (token.kind == TOKEN_AT || token.kind == TOKEN_SEMICOLON || token.role == ROLE_DEFINITION_NAME ||
            is_in_directive(token))
            return false;
        has_code = has_code || token_is_code(token);
    }
    return has_code;
}

static const char *check_is_whole(const Syntax *syntax, Body code) {
    int depth = 0;
    for (uint32_t i = code.start; i < code.end && depth >= 0; i++) {
        Token token = syntax_token(syntax, i);
        if (token.role == ROLE_ERROR || token.malformed) return "The selection has a syntax error.";
        depth += (token.kind == TOKEN_OPEN_BRACKET || token.kind == TOKEN_OPEN_BRACE) -
                 (token.kind == TOKEN_CLOSE_BRACKET || token.kind == TOKEN_CLOSE_BRACE);
    }
    if (depth != 0) return "The selection has a bracket without its partner.";
    Token first = syntax_token(syntax, code.start);
    bool starts_whole = first.kind == TOKEN_DOLLAR || (token_is_code(first) && first.role != ROLE_ADDRESS);
    return starts_whole ? NULL : "The selection starts in the middle of something.";
}

static bool runs_to_the_end(const Extraction *extraction) {
    Body rest = {extraction->code.end, extraction->around.end};
    return syntax_first_code(extraction->syntax, rest) == rest.end;
}

static const char *check_exits(const Extraction *extraction) {
    uint32_t exit = code_find_exit(extraction->file, extraction->code);
    // Where there are locals, even an exit at the very end matters: it skips the closing of their frames.
    bool has_locals = dialect_rules(extraction->syntax->dialect)->has_locals;
    if (exit != NO_INDEX && (has_locals || !runs_to_the_end(extraction)))
        return arena_printf(extraction->arena,
                            "`%.*s` would leave only the new word, and the code after it would run.",
                            TEXT_ARG(syntax_token_text(extraction->syntax, exit)));
    return NULL;
}

static bool recurses(const Extraction *extraction, Body tokens) {
    for (uint32_t i = tokens.start; i < tokens.end; i++) {
        const Word *callee = analysis_word_at(extraction->file, i);
        if (callee && callee->cycle == extraction->word->cycle) return true;
    }
    return false;
}

static bool splits(Body code, Body whole) {
    return (whole.start < code.start && code.start < whole.end) ||
           (whole.start < code.end && code.end < whole.end);
}

// A call in an arm is a tail call only while the arm stands, as a literal, before its combinator.
static const char *check_tail_calls(const Extraction *extraction) {
    if (!extraction->word || !extraction->word->cycle) return NULL;
    const Syntax *syntax = extraction->syntax;
    Body body = extraction->around;
    uint32_t last = NO_INDEX, second = NO_INDEX, third = NO_INDEX;
    for (uint32_t i = syntax_first_code(syntax, body); i < body.end; i = syntax_next_code(syntax, body, i)) {
        third = second, second = last, last = i;
    }
    uint32_t first_arm = NO_INDEX;
    if (code_calls(extraction->file, last, BUILTIN_IF_ELSE)) first_arm = third;
    if (code_calls(extraction->file, last, BUILTIN_IF) || code_calls(extraction->file, last, BUILTIN_UNLESS))
        first_arm = second;
    Body branch = {first_arm, last + 1};
    if (first_arm == NO_INDEX || !splits(extraction->code, branch) || !recurses(extraction, branch))
        return NULL;
    return arena_printf(extraction->arena,
                        "Parted from its `%.*s`, the recursive call would no longer be a tail call.",
                        TEXT_ARG(syntax_token_text(syntax, last)));
}

static const char *check_numbered_frames(const Extraction *extraction) {
    const Analysis *file = extraction->file;
    int open = 0;
    for (uint32_t i = extraction->code.start; i < extraction->code.end && open >= 0; i++) {
        open += code_calls(file, i, BUILTIN_FRAME) - code_calls(file, i, BUILTIN_UNFRAME);
        if (open == 0 &&
            (code_calls(file, i, BUILTIN_LOCAL_READ) || code_calls(file, i, BUILTIN_LOCAL_WRITE)))
            open = -1;
    }
    return open == 0 ? NULL : "The selection shares a numbered frame with the code around it.";
}

static bool has_index(const IndexList *list, uint32_t index) {
    VEC_EACH (item, list) {
        if (*item == index) return true;
    }
    return false;
}

// The locals that the code reads from outside become inputs of the new word.
static const char *collect_locals(Extraction *extraction) {
    const Syntax *syntax = extraction->syntax;
    Body code = extraction->code;
    int open = code_open_frames(syntax, code);
    if (open < 0) return "The selection closes a frame of locals that it does not open.";
    if (open > 0 && !runs_to_the_end(extraction))
        return "The selection declares locals that the code after it can see.";
    for (uint32_t i = code.start; i < code.end; i++) {
        Token token = syntax_token(syntax, i);
        if ((token.role != ROLE_LOCAL_READ && token.role != ROLE_LOCAL_WRITE) || token.value >= code.start)
            continue;
        if (token.role == ROLE_LOCAL_WRITE)
            return arena_printf(extraction->arena,
                                "The selection sets the local `%.*s`, which a new word cannot reach.",
                                TEXT_ARG(syntax_token_text(syntax, token.value)));
        if (!has_index(&extraction->locals, token.value)) vec_push(&extraction->locals, token.value);
    }
    return NULL;
}

static const StackTrace *trace_of(const Extraction *extraction) {
    uint32_t definition = extraction->word ? extraction->word - extraction->file->words.items : NO_INDEX;
    return stack_trace(extraction->arena, extraction->file, definition, extraction->code);
}

static bool has_quotation_on_top(StackPicture stack, uint32_t count) {
    for (uint32_t depth = 1; depth <= count && depth <= stack.count; depth++) {
        if (stack.slots[stack.count - depth].kind == SLOT_QUOTATION) return true;
    }
    return false;
}

static bool takes_or_leaves_quotation(const Extraction *extraction) {
    const StackTrace *trace = trace_of(extraction);
    Span span = code_span(extraction->syntax, extraction->code);
    uint32_t first = syntax_first_code(extraction->syntax, extraction->code);
    return has_quotation_on_top(stack_before(trace, first), extraction->effect.input_count) ||
           has_quotation_on_top(stack_at_offset(trace, span.end), extraction->effect.output_count);
}

// A quotation finds its locals in whichever frame is newest, so it must not cross into or out of a new one.
static const char *check_quotations_keep_their_frame(const Extraction *extraction) {
    if (extraction->locals.count == 0) return NULL;
    const Syntax *syntax = extraction->syntax;
    Body code = extraction->code;
    int waiting = 0;
    for (uint32_t i = syntax_first_code(syntax, code); i < code.end && waiting >= 0;
         i = syntax_next_code(syntax, code, i)) {
        const Builtin *builtin = analysis_builtin_at(extraction->file, i);
        waiting += syntax_token(syntax, i).role == ROLE_QUOTATION;
        if (builtin && builtin->group == GROUP_COMBINATOR)
            waiting -= builtin->op == BUILTIN_IF_ELSE || builtin->op == BUILTIN_WHILE ? 2 : 1;
    }
    if (waiting == 0 && extraction->effect.kind != EFFECT_DEPENDS && !takes_or_leaves_quotation(extraction))
        return NULL;
    return "The selection uses locals, and shares a quotation with the code around it.";
}

static const char *check(Extraction *extraction) {
    const char *refusal = check_is_whole(extraction->syntax, extraction->code);
    if (refusal) return refusal;
    extraction->around = code_body_around(extraction->syntax, extraction->code.start);
    extraction->effect = effect_of_code(extraction->arena, extraction->file, extraction->code);
    refusal = check_exits(extraction);
    if (!refusal) refusal = check_tail_calls(extraction);
    if (!refusal) refusal = check_numbered_frames(extraction);
    if (!refusal) refusal = collect_locals(extraction);
    return refusal ? refusal : check_quotations_keep_their_frame(extraction);
}

static bool is_taken(const Extraction *extraction, const AnalysisList *programs, Text name) {
    const Syntax *syntax = extraction->syntax;
    bool taken = false;
    // The table may still hold a name that has been deleted.
    if (syntax_name_count(syntax, name).anywhere) {
        for (uint32_t i = 0; i < syntax->tokens.count && !taken; i++)
            taken = text_equal_fold(syntax_token_text(syntax, i), name);
    }
    VEC_EACH (file, programs) taken = taken || analysis_lookup(*file, name, extraction->code.start).word;
    return taken;
}

static const char *fresh_name(const Extraction *extraction) {
    AnalysisList programs = {0};
    project_analyse_everywhere(extraction->project, extraction->file->path, &programs);
    const char *name = "extracted";
    for (uint32_t number = 2; is_taken(extraction, &programs, text_of(name)); number++)
        name = arena_printf(extraction->arena, "extracted-%u", number);
    vec_free(&programs);
    return name;
}

static void add_locals(const Extraction *extraction, Buffer *out) {
    VEC_EACH (local, &extraction->locals)
        buffer_printf(out, "%.*s ", TEXT_ARG(syntax_token_text(extraction->syntax, *local)));
}

static void add_names(const char *const *names, uint32_t count, Buffer *out) {
    for (uint32_t i = 0; i < count; i++) buffer_printf(out, "%s ", names[i]);
}

static uint32_t index_of(const char *const *names, uint32_t count, const char *name) {
    uint32_t i = 0;
    while (i < count && strcmp(names[i], name) != 0) i++;
    return i;
}

// If the code's inputs are values that the word around it has named, they keep those names.
static NamedEffect with_names_from_around(const Extraction *extraction) {
    NamedEffect effect = extraction->effect;
    uint32_t count = effect.input_count, first = syntax_first_code(extraction->syntax, extraction->code);
    if (!extraction->word || count == 0) return effect;
    StackPicture stack = stack_before(trace_of(extraction), first);
    if (stack.count < count) return effect;
    const char **names = ARENA_NEW(extraction->arena, const char *, count + effect.output_count);
    for (uint32_t i = 0; i < count; i++) {
        const Slot *slot = &stack.slots[stack.count - count + i];
        if (!slot->is_declared_input || index_of(names, i, slot->name) < i) return effect;
        names[i] = slot->name;
    }
    for (uint32_t i = 0; i < effect.output_count; i++) {
        const char *name = effect.outputs[i];
        uint32_t input = index_of(effect.inputs, count, name);
        bool clashes = index_of(names, count, name) < count;
        names[count + i] =
            input < count ? names[input] : arena_printf(extraction->arena, "%s%s", name, clashes ? "'" : "");
    }
    effect.inputs = names;
    effect.outputs = names + count;
    return effect;
}

static void add_header(const Extraction *extraction, const char *name, Buffer *out) {
    NamedEffect effect = with_names_from_around(extraction);
    bool has_locals = extraction->locals.count > 0, known = effect.kind == EFFECT_KNOWN;
    bool in_braces = has_locals && effect.input_count == 0;
    buffer_printf(out, "@%s", name);
    if (known) {
        buffer_add_string(out, in_braces ? " { " : " ( ");
        add_names(effect.inputs, effect.input_count, out);
        add_locals(extraction, out);
        buffer_add_string(out, "-- ");
        add_names(effect.outputs, effect.output_count, out);
        buffer_add_char(out, in_braces ? '}' : ')');
    }
    if (has_locals && !(known && in_braces)) {
        buffer_add_string(out, " { ");
        add_locals(extraction, out);
        buffer_add_char(out, '}');
    }
}

static uint32_t outermost_bracket(const Syntax *syntax, uint32_t token) {
    for (uint32_t i = syntax_quotation_at(syntax, token); i != NO_INDEX;
         i = syntax->quotations.items[i].parent)
        token = syntax->quotations.items[i].body.start - 1;
    return token;
}

// The token before which the new word goes: the start of the enclosing word, or of a line of top-level code.
static uint32_t place_above(const Extraction *extraction) {
    const Syntax *syntax = extraction->syntax;
    uint32_t token = extraction->word ? extraction->word->definition->first
                                      : outermost_bracket(syntax, extraction->code.start);
    while (!extraction->word && !token_starts_line(syntax, token)) {
        uint32_t previous = outermost_bracket(syntax, token - 1);
        if (syntax_definition_at(syntax, previous) != NO_INDEX ||
            is_in_directive(syntax_token(syntax, previous)))
            break;
        token = previous;
    }
    return syntax_comments_above(syntax, token);
}

// Whether the word stands directly below another, as short ones often do.
static bool is_in_dense_list(const Extraction *extraction, uint32_t place) {
    const Syntax *syntax = extraction->syntax;
    uint32_t line = line_index_line(&syntax->lines, syntax_token(syntax, place).start);
    return extraction->word && line > 0 && !line_is_blank(syntax, line - 1);
}

static void write_change(const Extraction *extraction, const char *name, Change *change) {
    const Syntax *syntax = extraction->syntax;
    const char *ending = line_ending(syntax);
    Span span = code_span(syntax, extraction->code);
    bool one_line = span_is_one_line(syntax, span);
    CopyLayout layout = {.indentation = line_indent_unit(syntax), .line_ending = ending};
    uint32_t place = place_above(extraction);

    Buffer text = {0};
    if (!token_starts_line(syntax, place)) buffer_add_string(&text, ending);
    add_header(extraction, name, &text);
    if (one_line)
        buffer_add_char(&text, ' ');
    else
        buffer_printf(&text, "%s%.*s", ending, TEXT_ARG(layout.indentation));
    CopiedCode copy = {extraction->file, extraction->code, text.length};
    code_add_copy(syntax, extraction->code, layout, &text);
    buffer_printf(&text, "%s;%s", one_line ? " " : ending, ending);
    if (!one_line || !is_in_dense_list(extraction, place)) buffer_add_string(&text, ending);
    change_insert(change, extraction->file, syntax_token(syntax, place).start,
                  arena_string(extraction->arena, buffer_text(&text)));
    vec_last(&change->edits).copy = copy;

    buffer_truncate(&text, 0);
    add_locals(extraction, &text);
    buffer_add_string(&text, name);
    change_replace_code(extraction->arena, change, extraction->file, span, buffer_text(&text),
                        (CopiedCode){0});
    buffer_free(&text);
}

void offer_extract(const ActionRequest *request, CodeActions *actions) {
    const Syntax *syntax = request->file->syntax;
    Body code = code_trimmed(syntax, code_tokens_in(syntax, request->selection));
    if (request->selection.start == request->selection.end || !is_only_code(syntax, code)) return;
    uint32_t definition = syntax_definition_at(syntax, code.start);
    Extraction extraction = {.arena = request->arena,
                             .project = request->workspace->project,
                             .file = request->file,
                             .syntax = syntax,
                             .code = code,
                             .word = definition == NO_INDEX ? NULL : &request->file->words.items[definition]};
    CodeAction action = {
        .kind = ACTION_EXTRACT, .title = "Extract into a word", .refusal = check(&extraction)};
    if (!action.refusal) {
        action.new_word = fresh_name(&extraction);
        write_change(&extraction, action.new_word, &action.change);
    }
    action_add(actions, action);
    vec_free(&extraction.locals);
}
