#include "compiler/codegen/fault.h"

#include <inttypes.h>

#include "base/utf8.h"
#include "vm/include/nux.h"
#include "vm/machine/frames.h"
#include "vm/machine/listing.h"
#include "vm/nux/opcodes.h"
#include "vm/nuxr/opcodes.h"

// A long backtrace keeps its two ends, and fits a screen.
enum { INNERMOST_SHOWN = 20, OUTERMOST_SHOWN = 10, MOST_QUOTED_BYTES = 40 };

typedef struct {
    const char *word;
    MapSpan span;
    size_t repeats;
} BacktraceLine;

typedef VEC(BacktraceLine) BacktraceLines;

void stack_render(const Machine *machine, Buffer *out) {
    buffer_add_char(out, '[');
    listing_add_stack(machine, SIZE_MAX, out);
    buffer_add_char(out, ']');
}

static Text text_at(const Compilation *program, MapSpan span) {
    return (Text){program->sources.items[span.file].data + span.byte_offset, span.byte_length};
}

static const Builtin *builtin_at(const Compilation *program, MapSpan span) {
    return builtin_find(program->dialect, text_at(program, span));
}

// A quotation counts as part of its word, so a combinator that runs one of its own word's is no call.
static bool runs_own_quotation(const Compilation *program, const MapFrame *frame, const MapFrame *callee) {
    return callee && callee->symbol->kind == MAP_QUOTATION && callee->symbol->name == frame->symbol->name &&
           builtin_at(program, frame->span);
}

static BacktraceLines find_calls(const Compilation *program, const Machine *machine) {
    size_t count;
    MapFrame *frames = machine_frames(machine, program->map, SIZE_MAX, &count);
    BacktraceLines calls = {0};
    const MapFrame *callee = NULL;
    for (size_t i = 0; i < count; i++) {
        const MapFrame *frame = &frames[i];
        if (!frame->symbol || frame->span.line == 0) continue;
        if (!runs_own_quotation(program, frame, callee)) {
            if (calls.count > 0 && memcmp(&vec_last(&calls).span, &frame->span, sizeof frame->span) == 0)
                vec_last(&calls).repeats++;
            else
                vec_push(&calls, (BacktraceLine){frame->symbol->name, frame->span, 1});
        }
        callee = frame;
    }
    free(frames);
    return calls;
}

// How many values the instruction that failed takes.
static size_t operand_count(const Machine *machine) {
    uint8_t opcode = 0;
    machine_read_memory(machine, MACHINE_CODE_SPACE, machine_pc(machine), &opcode, 1);
    bool is_nux = strcmp(machine_type(machine)->name, "nux") == 0;
    return is_nux ? nux_opcode_info(opcode)->in : nuxr_opcode_info(opcode)->in;
}

// The word lacks as many values as the instruction that failed, whatever the optimiser has made of it.
static void explain_underflow(const Builtin *builtin, size_t missing, Buffer *out) {
    bool takes_more =
        builtin->op == BUILTIN_WHILE_COPY || builtin->op == BUILTIN_WHILE || builtin->op == BUILTIN_FRAME;
    if (takes_more || missing > builtin->takes) return;
    buffer_printf(out, "needs %d value%s, but the stack ", builtin->takes, builtin->takes == 1 ? "" : "s");
    buffer_printf(out, missing < builtin->takes ? "has only %zu" : "is empty", builtin->takes - missing);
}

// Both machines give the faults that they share the same names.
static bool is_fault(const MachineFault *fault, NuxStatus status) {
    return strcmp(fault->name, nux_status_text(status)) == 0;
}

static void explain(const Compilation *program, const Machine *machine, MapSpan span, Buffer *out) {
    const MachineFault *fault = machine_fault(machine);
    size_t depth = machine_stack_depth(machine, MACHINE_DATA_STACK);
    const Builtin *builtin = builtin_at(program, span);
    if (is_fault(fault, NUX_STACK_UNDERFLOW) && builtin)
        explain_underflow(builtin, operand_count(machine) - depth, out);
    else if (is_fault(fault, NUX_INVALID_CALL_ADDRESS))
        buffer_printf(out, "%" PRId64 " is not a quotation",
                      machine_stack_value(machine, MACHINE_DATA_STACK, depth - 1));
    else if (is_fault(fault, NUX_STACK_OVERFLOW))
        buffer_printf(out, "the stack holds %zu values", depth);
    else if (is_fault(fault, NUX_RETURN_STACK_OVERFLOW))
        buffer_add_string(out, "the recursion is too deep");
    else
        buffer_add_string(out, fault->detail.text);
}

static void add_backtrace(const Compilation *program, const BacktraceLines *calls, Buffer *out) {
    buffer_add_string(out, "backtrace:\n");
    for (uint32_t i = 0; i < calls->count; i++) {
        if (i == INNERMOST_SHOWN && calls->count - i > OUTERMOST_SHOWN) {
            size_t hidden = 0;
            for (; calls->count - i > OUTERMOST_SHOWN; i++) hidden += calls->items[i].repeats;
            buffer_printf(out, "    ... %zu more\n", hidden);
        }
        BacktraceLine call = calls->items[i];
        ProblemPlace place = problem_place(&program->lines.items[call.span.file], call.span.byte_offset);
        char *path = problems_display_path(&program->problems, program->map->files[call.span.file].path);
        char *line = mem_printf("    %s at %s:%u:%u", call.word, path,
                                program->lines_above.items[call.span.file] + place.line, place.column);
        report_add_printable(out, text_of(line));
        buffer_printf(out, call.repeats > 1 ? " (%zu times)\n" : "\n", call.repeats);
        free(line);
        free(path);
    }
}

void fault_render(const Compilation *program, const Machine *machine, Buffer *out) {
    const SourceMap *map = program->map;
    const MachineFault *fault = machine_fault(machine);
    BacktraceLines calls = find_calls(program, machine);
    MapSpan span = calls.count > 0 ? calls.items[0].span : (MapSpan){0};

    Buffer message = {0}, label = {0};
    if (!fault)
        buffer_printf(&message, "step limit reached after %" PRIu64 " steps", machine_steps(machine));
    else
        buffer_add_string(&message, fault->name);
    const MapEntry *entry = source_map_entry_at(map, machine_pc(machine));
    if (!entry || entry->kind == MAP_DATA || calls.count == 0) {
        buffer_printf(&message, " at address %" PRIu32, machine_pc(machine));
    } else {
        buffer_printf(&message, " in `%.*s`",
                      TEXT_ARG(utf8_truncate(text_at(program, span), MOST_QUOTED_BYTES)));
        if (fault) explain(program, machine, span, &label);
    }

    char *path = problems_display_path(&program->problems, map->files[span.file].path);
    Report report = {.path = path,
                     .lines = calls.count > 0 ? &program->lines.items[span.file] : NULL,
                     .span = {span.byte_offset, span.byte_offset + span.byte_length},
                     .lines_above = program->lines_above.items[span.file],
                     .severity = SEVERITY_ERROR,
                     .message = message.data,
                     .label = label.length > 0 ? label.data : NULL};
    report_render(&report, program->problems.colour, out);
    bool is_plain = calls.count == 1 && strcmp(calls.items[0].word, map->symbols[0].name) == 0;
    if (calls.count > 0 && !is_plain) add_backtrace(program, &calls, out);

    free(path);
    buffer_free(&message);
    buffer_free(&label);
    vec_free(&calls);
}
