// layout.c: gives everything an address, and writes the bytes and the entries of the source map.
#include "compiler/codegen/ir.h"
#include "vm/include/nux.h"

typedef struct {
    Unit *unit;
    uint32_t *labels, *routines, *loop_cells; // their addresses
    uint32_t code_end, end;

    Buffer *image;
    uint32_t address;
    uint32_t origin, entry_start; // of the entry being written
    uint32_t loop_start;
} Layout;

static uint32_t size_of(Instruction instruction) {
    if (ir_is_machine_op(instruction)) return nux_opcode_info(instruction.op)->size;
    return instruction.op == IR_SPACE ? instruction.operand : 0;
}

static void place_code(Layout *layout) {
    Unit *unit = layout->unit;
    uint32_t address = layout->address;
    for (uint32_t i = 0; i < unit->routines.count; i++) {
        MapSymbol *symbol = &unit->map->symbols[unit->routines.items[i].symbol];
        symbol->address = layout->routines[i] = address;
        VEC_EACH (instruction, &unit->routines.items[i].code) {
            if (instruction->op == IR_LABEL) layout->labels[instruction->operand] = address;
            address += size_of(*instruction);
        }
        symbol->size = address - symbol->address;
    }
    layout->code_end = layout->end = address;
}

// Cells go into scratch memory while it lasts, and then after the code.
static void place_cells(Layout *layout, uint32_t free_scratch) {
    for (uint32_t i = 0; i < layout->unit->loops.count; i++) {
        uint32_t size = layout->unit->loops.items[i].cell_count * NUX_CELL_SIZE;
        if (size <= free_scratch) {
            layout->loop_cells[i] = free_scratch -= size;
        } else {
            layout->loop_cells[i] = layout->end;
            layout->end += size;
        }
    }
}

static uint32_t resolve(const Layout *layout, Instruction instruction) {
    uint32_t operand = instruction.operand;
    switch ((OperandKind)instruction.kind) {
    case OPERAND_NONE:
    case OPERAND_NUMBER: break;
    case OPERAND_LABEL: return layout->labels[operand];
    case OPERAND_PATCH: return layout->labels[operand] + 1;
    case OPERAND_ROUTINE: return layout->routines[operand];
    case OPERAND_CELL:
        return layout->loop_cells[operand / MOST_LOOP_CELLS] + operand % MOST_LOOP_CELLS * NUX_CELL_SIZE;
    case OPERAND_END: return layout->end;
    }
    return operand;
}

static void close_entry(Layout *layout) {
    if (layout->address == layout->entry_start) return;
    MapEntry *origin = &layout->unit->origins.items[layout->origin];
    origin->address = layout->entry_start;
    origin->size = layout->address - layout->entry_start;
    source_map_add_entry(layout->unit->map, *origin);
    origin->kind = MAP_GLUE; // inlining may split a word's code, and only its first part is a place to stop
    layout->entry_start = layout->address;
}

static void record_loop(Layout *layout, uint32_t index) {
    Loop loop = layout->unit->loops.items[index];
    source_map_add_loop(layout->unit->map, (MapLoop){layout->loop_start, layout->address - layout->loop_start,
                                                     layout->loop_cells[index], loop.cell_count,
                                                     loop.is_counted, loop.is_reentrant});
}

static void write_instruction(Layout *layout, Instruction instruction) {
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
    uint8_t bytes[1 + NUX_CELL_SIZE] = {instruction.op};
    nux_write_cell(bytes + 1, resolve(layout, instruction));
    buffer_append(layout->image, bytes, size);
}

void layout_write(Unit *unit, uint32_t base, bool use_scratch, Buffer *image) {
    uint32_t *addresses =
        mem_zeroed((size_t)unit->label_count + unit->routines.count + unit->loops.count, sizeof *addresses);
    Layout layout = {.unit = unit,
                     .labels = addresses,
                     .routines = addresses + unit->label_count,
                     .loop_cells = addresses + unit->label_count + unit->routines.count,
                     .image = image,
                     .address = base,
                     .entry_start = base};
    place_code(&layout);
    place_cells(&layout, use_scratch ? NUX_IMAGE_BASE : 0);

    VEC_EACH (routine, &unit->routines) {
        VEC_EACH (instruction, &routine->code) write_instruction(&layout, *instruction);
    }
    close_entry(&layout);
    uint32_t cell_bytes = layout.end - layout.code_end;
    buffer_add_repeated(image, 0, cell_bytes);
    source_map_add_entry(unit->map, source_map_entry(MAP_DATA, layout.code_end, cell_bytes, (MapSpan){0}));

    if (unit->loop_stack != IR_NONE) unit->map->loop_stack = layout.labels[unit->loop_stack];
    source_map_finish(unit->map, image->data, image->length);
    free(addresses);
}
