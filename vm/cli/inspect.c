#include "vm/cli/inspect.h"

#include <inttypes.h>

#include "base/cli.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "base/report.h"
#include "vm/machine/frames.h"
#include "vm/machine/listing.h"

// An overflow leaves thousands of each, and only the topmost help to find its cause.
enum { MAX_SHOWN_VALUES = 16, MAX_SHOWN_FRAMES = 12 };

// One file of the map, with its text if that is still what the map describes.
typedef struct {
    const InspectedProgram *inspected;
    const MapFile *file;
    char *path;
    Buffer text;
    LineIndex lines;
    bool is_current;
} SourceView;

static void view_close(SourceView *view) {
    free(view->path);
    buffer_free(&view->text);
    line_index_free(&view->lines);
    *view = (SourceView){.inspected = view->inspected};
}

static void view_open(SourceView *view, uint32_t file) {
    const InspectedProgram *inspected = view->inspected;
    if (view->file == &inspected->map->files[file]) return;
    view_close(view);
    view->file = &inspected->map->files[file];
    TextFormat encoding;
    if (inspected->program->map) {
        const ProgramSource *source = &inspected->program->sources[file];
        buffer_append(&view->text, source->text, source->length);
    } else {
        file_read_text(view->file->path, &view->text, &encoding);
    }
    view->path =
        view->file->path[0] == '/' ? path_for_display(view->file->path) : mem_string(view->file->path);
    view->is_current =
        source_map_fits_source(inspected->map, file, buffer_string(&view->text), view->text.length);
    if (view->is_current) line_index_build(&view->lines, buffer_text(&view->text));
}

// Adds the message with the source line at pc and a caret. False if that source is not to be had.
static bool add_located(const Runner *runner, SourceView *view, Report report, FILE *stream, Buffer *out) {
    const InspectedProgram *inspected = view->inspected;
    const MapEntry *entry =
        inspected->map ? source_map_entry_at(inspected->map, machine_pc(runner->machine)) : NULL;
    if (!entry || entry->span.line == 0) return false;
    view_open(view, entry->span.file);
    uint64_t end = (uint64_t)entry->span.byte_offset + entry->span.byte_length;
    if (!view->is_current || end > view->text.length) return false;
    report.path = view->path;
    report.lines = &view->lines;
    report.span = (Span){entry->span.byte_offset, (uint32_t)end};
    report_render(&report, cli_wants_colour(stream), out);
    return true;
}

static void add_state(const Runner *runner, const char *before_pc, const char *before_stack, size_t most,
                      Buffer *out) {
    buffer_printf(out, "%s%" PRIu32 "%s[", before_pc, machine_pc(runner->machine), before_stack);
    listing_add_stack(runner->machine, most, out);
    buffer_add_string(out, "]\n");
}

static int64_t first_value(const MachineType *type, size_t register_index) {
    if (type->has_locals && register_index == MACHINE_FRAME_REGISTER) return -1;
    return machine_type_has_screen(type) && register_index == SCREEN_FRAME_REGISTER ? 1 : 0;
}

// Leaves out the program counter, and those that hold what they start with.
static void add_registers(const Machine *machine, Buffer *out) {
    const MachineType *type = machine_type(machine);
    size_t start = out->length;
    for (size_t i = MACHINE_PC_REGISTER + 1; i < type->register_count; i++) {
        if (machine_register(machine, i) == first_value(type, i)) continue;
        buffer_printf(out, "%s %s=", out->length == start ? "  Registers:" : "", type->registers[i].name);
        listing_add_value(&type->registers[i], machine_register(machine, i), out);
    }
    if (out->length > start) buffer_add_char(out, '\n');
}

static void add_instruction(const Machine *machine, const char *title, Buffer *out) {
    MachineInstruction instruction;
    bool is_past_code =
        machine_type(machine)->is_image_read_only && machine_pc(machine) >= machine_image_end(machine);
    if (!is_past_code && machine_disassemble(machine, machine_pc(machine), &instruction))
        buffer_printf(out, "  %s: %s\n", title, instruction.text);
}

void inspect_trace(Runner *runner) {
    Buffer text = {0};
    buffer_add_string(&text, "=== Execution Trace ===\n\n");
    runner_print(runner, &text);
    RunnerState state = runner_advance(runner, 0, false);
    while (state == RUNNER_RUNNING) {
        add_state(runner, "PC=", " Stack=", SIZE_MAX, &text);
        runner_print(runner, &text);
        state = runner_advance(runner, 1, false);
    }
    buffer_free(&text);
}

// The first letter of the next line of input: 0 for an empty line, `q` at the end of input.
static char read_command(Runner *runner) {
    char command = '\0';
    int byte;
    while ((byte = runner_read_byte(runner)) != '\n' && byte != MACHINE_INPUT_END)
        if (!command && !ascii_is_space((char)byte)) command = ascii_lower((char)byte);
    return byte == MACHINE_INPUT_END && !command ? 'q' : command;
}

static char prompt(Runner *runner, SourceView *view, Buffer *text) {
    add_state(runner, "PC: ", ", Stack: ", SIZE_MAX, text);
    add_registers(runner->machine, text);
    add_instruction(runner->machine, "Next", text);
    const SourceMap *map = view->inspected->map;
    const char *name = map ? source_map_name_at(map, machine_pc(runner->machine)) : NULL;
    char *message = name ? mem_printf("in %s", name) : mem_string("from this line");
    add_located(runner, view, (Report){.severity = SEVERITY_NOTE, .message = message}, stdout, text);
    free(message);
    buffer_add_string(text, "> ");
    runner_print(runner, text);
    runner->ends_in_newline = true; // the user's Enter ends the line
    return read_command(runner);
}

void inspect_debug(Runner *runner, const InspectedProgram *inspected) {
    static const char KEYS[] = "Press Enter to step, 'q' to quit, 'c' to continue\n";
    SourceView view = {.inspected = inspected};
    Buffer text = {0};
    buffer_printf(&text, "=== NUX Debugger ===\n%s\n", KEYS);
    RunnerState state = runner_advance(runner, 0, true);
    for (char command; state == RUNNER_RUNNING && (command = prompt(runner, &view, &text)) != 'q';) {
        if (command == '\0' || command == 'c')
            state = runner_advance(runner, command ? UINT64_MAX : 1, true);
        else
            buffer_add_string(&text, KEYS);
        if (!runner->ends_in_newline) buffer_add_char(&text, '\n');
    }
    if (state == RUNNER_HALTED) buffer_add_string(&text, "Program halted\n");
    if (state == RUNNER_FRAMES_DONE) buffer_add_string(&text, "Last frame done\n");
    runner_print(runner, &text);
    buffer_free(&text);
    view_close(&view);
}

void inspect_disassemble(Runner *runner, const InspectedProgram *inspected) {
    const Machine *machine = runner->machine;
    Buffer line = {0};
    for (uint32_t address = machine_image_start(machine); address < machine_image_end(machine);) {
        address = listing_add_line(machine, inspected->map, address, &line);
        if (!runner_print(runner, &line)) break;
    }
    buffer_free(&line);
}

void inspect_final_stack(Runner *runner) {
    bool is_bare = listing_stack_is_bytes(runner->machine);
    Buffer text = {0};
    if (!is_bare) buffer_add_string(&text, "\nFinal stack: [");
    listing_add_stack(runner->machine, SIZE_MAX, &text);
    buffer_add_string(&text, is_bare ? "\n" : "]\n");
    runner_print(runner, &text);
    buffer_free(&text);
}

static void add_backtrace(const Runner *runner, SourceView *view, Buffer *out) {
    size_t count, shown = 0;
    MapFrame *frames = machine_frames(runner->machine, view->inspected->map, SIZE_MAX, &count);
    for (const MapFrame *frame = frames; frame < frames + count; frame++) {
        if (!frame->symbol || frame->span.line == 0 || shown++ >= MAX_SHOWN_FRAMES) continue;
        view_open(view, frame->span.file);
        char *line = mem_printf("  in %s at %s:%" PRIu32, frame->symbol->name, view->path, frame->span.line);
        report_add_printable(out, text_of(line));
        buffer_add_char(out, '\n');
        free(line);
    }
    if (shown > MAX_SHOWN_FRAMES) buffer_printf(out, "  and %zu more\n", shown - MAX_SHOWN_FRAMES);
    free(frames);
}

void inspect_failure(Runner *runner, const InspectedProgram *inspected) {
    const MachineFault *fault = machine_fault(runner->machine);
    Buffer message = {0}, text = {0};
    if (runner->state == RUNNER_FAULTED)
        buffer_printf(&message, "%s%s%s", fault->name, fault->detail.text[0] ? ": " : "", fault->detail.text);
    else
        buffer_printf(&message, "step limit reached: still running after --max-steps %" PRIu64,
                      runner->options->max_steps);

    SourceView view = {.inspected = inspected};
    Report report = {.path = inspected->path, .severity = SEVERITY_ERROR, .message = message.data};
    if (!add_located(runner, &view, report, stderr, &text))
        report_render(&report, cli_wants_colour(stderr), &text);
    add_state(runner, "  PC: ", ", Stack: ", MAX_SHOWN_VALUES, &text);
    add_registers(runner->machine, &text);
    add_instruction(runner->machine, "Instruction", &text);
    if (inspected->map) add_backtrace(runner, &view, &text);

    runner_print_error(runner, text.data);
    view_close(&view);
    buffer_free(&message);
    buffer_free(&text);
}

int inspect_start(Runner *runner, const InspectedProgram *inspected, ScreenSize size) {
    const Program *program = inspected->program;
    if (program->error_count > 0) {
        Buffer text = {0};
        program_render_errors(program, inspected->path, cli_wants_colour(stderr), &text);
        runner_print_error(runner, text.data);
        buffer_free(&text);
        return EXIT_PROGRAM_ERROR;
    }
    if (!runner_accepts_machine(runner, inspected->path, program->kind.type)) return EXIT_USAGE;
    MachineMessage reason;
    if (runner_start(runner, inspected->path, program->kind.type,
                     (Text){(const char *)program->image, program->image_size}, size, &reason))
        return EXIT_OK;
    runner_report(runner, "%s: %s", inspected->path, reason.text);
    return EXIT_PROGRAM_ERROR;
}
