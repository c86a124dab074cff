#include "compiler/checker/kinds/messages.h"

#include "compiler/checker/kinds/facts.h"
#include "compiler/checker/wording.h"

static const char *name_of(Analysis *file, CellId cell) {
    return diag_quote(&file->diagnostics, name_split(cell_word(file, cell)->name).word);
}

static const char *builtin_verb(BuiltinOp op) {
    switch (op) {
    case BUILTIN_MUL: return "multiplies it";
    case BUILTIN_DIV:
    case BUILTIN_MOD:
    case BUILTIN_DIVMOD: return "takes it into a division";
    case BUILTIN_SUB: return "subtracts it from a number";
    case BUILTIN_PRINT:
    case BUILTIN_EMIT: return "prints it";
    case BUILTIN_TIMES: return "takes it as its count";
    default: return "takes it as a number";
    }
}

// What follows "but".
static const char *describe_misuse(const SuspicionPlace *place) {
    Analysis *file = place->file;
    const Suspicion *suspicion = place->suspicion;
    Arena *arena = &file->diagnostics.arena;
    if (suspicion->role == USE_RETURNED)
        return suspicion->evidence == AGAINST_LONE_CELL
                   ? arena_printf(arena, "the name or stack comment of `%s` promises a value",
                                  diag_quote(&file->diagnostics, place->word->name))
                   : "arithmetic on it leads out of that cell";
    const Builtin *builtin = analysis_builtin_at(file, place->start + suspicion->token);
    const char *verb = builtin ? builtin_verb(builtin->op) : "uses that input only as a number";
    if (suspicion->role == USE_AS_FLAG) verb = "takes it as a flag, which is then always true";
    if (suspicion->role == USE_CALLED) verb = "calls it as code";
    if (suspicion->role == USE_ADDED_TO_ADDRESS) verb = "adds it to another address";
    bool subtracts = builtin && builtin->op == BUILTIN_SUB;
    if ((suspicion->role == USE_COMPARED || suspicion->role == USE_ORDERED) && !subtracts)
        verb = "compares it with a number";
    if (suspicion->role == USE_JOINED) verb = "gets a number from its other arm";
    if (suspicion->role == USE_STORED)
        verb = suspicion->other_must_hold_numbers
                   ? arena_printf(arena, "stores it in `%s`, which holds numbers",
                                  name_of(file, suspicion->other))
                   : "stores it back there, after arithmetic";
    if (suspicion->evidence == AGAINST_LEAVING_A_LONE_CELL)
        verb = "gets it after arithmetic that leads out of that cell";
    return arena_printf(arena, "`%s` %s",
                        quote_token(&file->diagnostics, file, place->start + suspicion->token), verb);
}

// The tokens that give the address, up to where its LOADI belongs.
static Span address_span(const Analysis *file, ValueKind value, uint32_t start, AddressOf address) {
    uint32_t first = start + value.token,
             last = first + (address == ADDRESS_OF_LONE_CELL ? 0 : value.sum_distance);
    // A field is named just before its `+`.
    const Builtin *sum = analysis_builtin_at(file, last);
    if (sum && sum->op == BUILTIN_ADD && first == last &&
        token_is_code(syntax_token_before(file->syntax, last)))
        first--;
    return (Span){syntax_token(file->syntax, first).start, syntax_token(file->syntax, last).end};
}

static const char *describe_address(AddressOf address) {
    return address == ADDRESS_OF_LONE_CELL    ? "the address of a cell"
           : address == ADDRESS_OF_LONE_FIELD ? "the address of a field"
                                              : "an address";
}

static void offer_load(Diagnostics *all, Diagnostic *warning, const char *written) {
    diag_help(all, warning, "for the value at that address, write `%s LOADI`", written);
    diag_fix(all, warning, (Span){warning->span.end, warning->span.end}, text_of(" LOADI"), "Insert `LOADI`");
}

void report_address_as_value(const SuspicionPlace *place, AddressOf address) {
    Diagnostics *all = &place->file->diagnostics;
    const Syntax *syntax = place->file->syntax;
    Span span = address_span(place->file, place->suspicion->value, place->start, address);
    // Forth's `@` has a warning of its own, which names LOADI.
    uint32_t next = syntax_token_from(syntax, span.end);
    if (next < syntax->tokens.count && syntax_token(syntax, next).kind == TOKEN_AT &&
        syntax_token(syntax, next).role == ROLE_NONE)
        return;
    const char *written = diag_quote(all, text_slice(place->file->syntax->text, span));
    Diagnostic *warning = diag_add(all, DIAG_ADDRESS_AS_VALUE, span, "`%s` gives %s, but %s", written,
                                   describe_address(address), describe_misuse(place));
    offer_load(all, warning, written);
}

void report_result_as_value(const Word *word, AddressOf address) {
    Diagnostics *all = &word->file->diagnostics;
    Span span = address_span(word->file, word->kind_notes->result, word->definition->body.start, address);
    const char *written = diag_quote(all, text_slice(word->file->syntax->text, span));
    Diagnostic *warning =
        diag_add(all, DIAG_ADDRESS_AS_VALUE, span, "`%s` gives %s, but the callers of `%s` use it as a value",
                 written, describe_address(address), diag_quote(all, word->name));
    offer_load(all, warning, written);
}

static bool only_pushes_one(const Analysis *file, uint32_t token) {
    TokenRole role = syntax_token(file->syntax, token).role;
    const Word *word = role == ROLE_CALL ? analysis_word_at(file, token) : NULL;
    return role == ROLE_NUMBER || role == ROLE_LOCAL_READ ||
           (word && word->effect.kind == EFFECT_KNOWN && !word->effect.takes && word->effect.leaves == 1);
}

static void offer_swap(Analysis *file, Diagnostic *warning, uint32_t number, uint32_t store) {
    Diagnostics *all = &file->diagnostics;
    const Syntax *syntax = file->syntax;
    diag_help(all, warning, "the value comes first, and the address on top: `value address %s`",
              quote_token(all, file, store));
    if (number + 1 == store && number > 0 && only_pushes_one(file, number - 1) &&
        only_pushes_one(file, number)) {
        Span first = syntax_token_span(syntax, number - 1), second = syntax_token_span(syntax, number);
        const char *swapped =
            arena_printf(&all->arena, "%.*s%.*s%.*s", TEXT_ARG(text_slice(syntax->text, second)),
                         TEXT_ARG(text_slice(syntax->text, (Span){first.end, second.start})),
                         TEXT_ARG(text_slice(syntax->text, first)));
        diag_fix(all, warning, (Span){first.start, second.end}, text_of(swapped), "Swap the operands");
    } else {
        uint32_t at = syntax_token(syntax, store).start;
        diag_fix(all, warning, (Span){at, at}, text_of("SWAP "), "Swap the operands");
    }
}

static const char *describe_number(Analysis *file, ValueKind value) {
    Arena *arena = &file->diagnostics.arena;
    if (value.source == SOURCE_MEMORY)
        return arena_printf(arena, "the content of `%s`, which is %s", name_of(file, value.root),
                            kind_is_unchanged(value) ? "only ever a number" : "counted with here");
    if (value.tag == KIND_FLAG) return "a flag";
    return arena_printf(arena, "the %s number %d", kind_is_numeric(value) ? "small" : "unaligned",
                        value.offset);
}

void report_number_as_address(const SuspicionPlace *place) {
    Analysis *file = place->file;
    Diagnostics *all = &file->diagnostics;
    ValueKind value = place->suspicion->value;
    uint32_t user = place->start + place->suspicion->token;
    const char *what = describe_number(file, value);
    Diagnostic *warning = diag_add(all, DIAG_NUMBER_AS_ADDRESS, syntax_token_span(file->syntax, user),
                                   "`%s` needs an address, but gets %s", quote_token(all, file, user), what);
    const Word *callee = place->suspicion->role == USE_AS_ADDRESS ? analysis_word_at(file, user) : NULL;
    if (callee) {
        diag_relate(all, warning, syntax_token_span(callee->file->syntax, callee->definition->name_token),
                    "this word loads from that input, or stores to it; if it should not, the slip is here");
        relate_to_file(warning, file, callee->file);
    }
    if (place->suspicion->operands_are_swapped) offer_swap(file, warning, place->start + value.token, user);
}

void report_bad_offset(const SuspicionPlace *place) {
    Analysis *file = place->file;
    Diagnostics *all = &file->diagnostics;
    const Suspicion *suspicion = place->suspicion;
    const Word *block = cell_word(file, suspicion->value.root);
    uint32_t user = place->start + suspicion->token;
    Span span = syntax_token_span(file->syntax, user);
    const char *name = name_of(file, suspicion->value.root), *user_name = quote_token(all, file, user);
    if (suspicion->number % CELL_SIZE && suspicion->role != USE_AS_ADDRESS) {
        Diagnostic *warning =
            diag_add(all, DIAG_BAD_OFFSET, span,
                     "`%s` is given `%s` plus %d, which is no multiple of 4, and so stops the program",
                     user_name, name, suspicion->number);
        diag_help(all, warning, "offsets count bytes, and a cell has 4 of them");
        return;
    }
    Diagnostic *warning = diag_add(
        all, DIAG_BAD_OFFSET, span, "`%s` uses the cell at offset %d, but `%s` has only %d byte%s", user_name,
        suspicion->number, name, block->definition->number, plural(block->definition->number));
    int32_t last = (block->definition->number - 1) / CELL_SIZE * CELL_SIZE;
    if (last)
        diag_help(all, warning, "its cells are at offsets 0 to %d; past them lies another block", last);
    else
        diag_help(all, warning, "its only cell is at offset 0; past that lies another block");
    diag_relate(all, warning, syntax_token_span(block->file->syntax, block->definition->name_token),
                "`%s` is reserved here", name);
    relate_to_file(warning, file, block->file);
}

void report_callback(Findings *findings, const SuspicionPlace *place, int32_t needed_change) {
    Analysis *file = place->file;
    Diagnostics *all = &file->diagnostics;
    const Suspicion *suspicion = place->suspicion;
    Body code = code_written_at(file->syntax, place->start + suspicion->value.token);
    Diagnostic *warning =
        diag_add(all, DIAG_CALLBACK_MISMATCH, span_of_code(file->syntax, code),
                 "this callback %s, but the place that calls `%s` needs one that %s",
                 describe_callback(&all->arena, suspicion->callback_varies, suspicion->number),
                 name_of(file, suspicion->other), describe_net(&all->arena, needed_change));
    uint32_t call = 0;
    const Word *caller = facts_find_caller(file, suspicion->other, &call);
    if (caller) {
        diag_relate(all, warning, syntax_token_span(caller->file->syntax, call), "it is called here");
        relate_to_file(warning, file, caller->file);
    }
    Finding *finding = findings_add(findings, file, all, warning, code,
                                    suspicion->callback_varies ? 0 : suspicion->number - needed_change);
    if (finding) finding->is_of_call = suspicion->callback_varies;
}

void report_inverted_flag(Diagnostics *all, const Analysis *file, uint32_t inverter, uint32_t user) {
    const Builtin *builtin = analysis_builtin_at(file, inverter);
    Span span = syntax_token_span(file->syntax, inverter);
    Diagnostic *warning =
        diag_add(all, DIAG_INVERTED_FLAG, span,
                 "`%s` flips every bit of a flag and never gives 0, so `%s` always takes it for true",
                 quote_token(all, file, inverter), quote_token(all, file, user));
    diag_help(all, warning, "the opposite of a flag is `0 =`");
    if (builtin && builtin->op == BUILTIN_NOT)
        diag_fix(all, warning, span, text_of("0 ="), "Change to `0 =`");
}
