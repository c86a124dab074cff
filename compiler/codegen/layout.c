// layout.c: gives everything an address, and writes the bytes and the entries of the source map.
#include "compiler/codegen/ir.h"
#include "vm/nux/opcodes.h"

typedef struct {
    IrUnit *unit;
    LayoutOptions options;
    uint32_t *labels, *routines, *strings, *loop_cells; // their addresses
    uint32_t end;                                       // of all that has been placed

    Buffer *image;
    uint32_t address;
    uint32_t origin, entry_start; // of the entry being written
    uint32_t loop_start;
} ImageLayout;

static uint32_t size_of(IrInstruction instruction) {
    if (ir_is_machine_op(instruction)) return ir_op_info(instruction)->size;
    return instruction.op == IR_SPACE ? instruction.operand : 0;
}

static void place_code(ImageLayout *layout) {
    IrUnit *unit = layout->unit;
    uint32_t address = layout->address;
    for (uint32_t i = 0; i < unit->routines.count; i++) {
        layout->routines[i] = unit->routines.items[i].linked_address;
        if (layout->routines[i]) continue;
        MapSymbol *symbol = &unit->map->symbols[unit->routines.items[i].symbol];
        symbol->address = layout->routines[i] = address;
        VEC_EACH (instruction, &unit->routines.items[i].code) {
            if (instruction->op == IR_LABEL) layout->labels[instruction->operand] = address;
            address += size_of(*instruction);
        }
        symbol->size = address - symbol->address;
    }
    layout->end = address;
}

static void place_strings(ImageLayout *layout) {
    for (uint32_t i = 0; i < layout->unit->strings.count; i++) {
        layout->strings[i] = layout->end;
        layout->end += (uint32_t)layout->unit->strings.items[i].bytes.length + 1;
    }
}

// Cells go into scratch memory while it lasts, and then after the code.
static void place_cells(ImageLayout *layout) {
    uint32_t free_scratch = layout->options.scratch_bytes;
    for (uint32_t i = 0; i < layout->unit->loops.count; i++) {
        uint32_t size = layout->unit->loops.items[i].cell_count * CELL_BYTES;
        if (!layout->unit->loops.items[i].is_in_memory) {
            layout->loop_cells[i] = MAP_NONE;
        } else if (size <= free_scratch) {
            layout->loop_cells[i] = free_scratch -= size;
        } else {
            layout->loop_cells[i] = layout->end;
            layout->end += size;
        }
    }
}

static uint32_t resolve(const ImageLayout *layout, IrInstruction instruction) {
    uint32_t operand = instruction.operand;
    switch ((OperandKind)instruction.kind) {
    case OPERAND_NONE:
    case OPERAND_NUMBER: break;
    case OPERAND_LABEL: return layout->labels[operand];
    case OPERAND_PATCH: return layout->labels[operand] + 1;
    case OPERAND_ROUTINE: return layout->routines[operand];
    case OPERAND_STRING: return layout->strings[operand];
    case OPERAND_CELL:
        return layout->loop_cells[operand / MOST_LOOP_CELLS] + operand % MOST_LOOP_CELLS * CELL_BYTES;
    case OPERAND_END: return layout->end;
    }
    return operand;
}

static void close_entry(ImageLayout *layout) {
    if (layout->address == layout->entry_start) return;
    MapEntry *origin = &layout->unit->origins.items[layout->origin];
    origin->address = layout->entry_start;
    origin->size = layout->address - layout->entry_start;
    source_map_add_entry(layout->unit->map, *origin);
    origin->kind = MAP_GLUE; // inlining may split a word's code, and only its first part is a place to stop
    layout->entry_start = layout->address;
}

static void record_loop(ImageLayout *layout, uint32_t index) {
    IrLoop loop = layout->unit->loops.items[index];
    source_map_add_loop(layout->unit->map, (MapLoop){layout->loop_start, layout->address - layout->loop_start,
                                                     layout->loop_cells[index], loop.cell_count,
                                                     loop.is_counted, loop.is_reentrant});
}

static void write_instruction(ImageLayout *layout, IrInstruction instruction) {
    if (instruction.op == IR_ENTER_LOOP) layout->loop_start = layout->address;
    if (instruction.op == IR_LEAVE_LOOP && !layout->unit->map->is_optimized)
        record_loop(layout, instruction.operand);
    uint32_t size = size_of(instruction);
    if (size == 0) return;

    if (instruction.origin != layout->origin) close_entry(layout);
    layout->origin = instruction.origin;
    layout->address += size;
    if (instruction.op == IR_SPACE) {
        buffer_add_repeated(layout->image, 0, size);
        return;
    }
    uint8_t bytes[1 + CELL_BYTES] = {layout->options.opcode_of(instruction.op)};
    nux_write_cell(bytes + 1, resolve(layout, instruction));
    buffer_append(layout->image, bytes, size);
}

static void write_data(ImageLayout *layout, Text bytes, uint32_t size, MapSpan span) {
    buffer_add_text(layout->image, bytes);
    buffer_add_repeated(layout->image, 0, size - bytes.length);
    source_map_add_entry(layout->unit->map, source_map_entry(MAP_DATA, layout->address, size, span));
    layout->address += size;
}

void layout_write(IrUnit *unit, LayoutOptions options, Buffer *image) {
    size_t count = (size_t)unit->label_count + unit->routines.count + unit->strings.count + unit->loops.count;
    ImageLayout layout = {.unit = unit,
                          .options = options,
                          .labels = mem_zeroed(count, sizeof *layout.labels),
                          .image = image,
                          .address = options.base,
                          .entry_start = options.base};
    layout.routines = layout.labels + unit->label_count;
    layout.strings = layout.routines + unit->routines.count;
    layout.loop_cells = layout.strings + unit->strings.count;
    place_code(&layout);
    place_strings(&layout);
    place_cells(&layout);
    while (layout.end % options.alignment != 0) layout.end++;

    VEC_EACH (routine, &unit->routines) {
        VEC_EACH (instruction, &routine->code) write_instruction(&layout, *instruction);
    }
    close_entry(&layout);
    VEC_EACH (string, &unit->strings)
        write_data(&layout, string->bytes, (uint32_t)string->bytes.length + 1, string->span);
    write_data(&layout, text_of(""), layout.end - layout.address, (MapSpan){0});

    if (unit->loop_stack != IR_NONE) unit->map->loop_stack = layout.labels[unit->loop_stack];
    free(layout.labels);
}
