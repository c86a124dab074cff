#include "compiler/codegen/nux/runtime.h"

#include "vm/include/nux.h"

#define ADDRESS_CHECK_NAME "<check-address>"

typedef struct {
    IrUnit *unit;
    uint32_t routine, origin;
} RuntimeWriter;

static RuntimeWriter start_routine(IrUnit *unit, const char *name, MapEntryKind kind) {
    MapEntry origin = source_map_entry(kind, 0, 0, (MapSpan){0});
    origin.symbol = source_map_add_symbol(unit->map, (MapSymbol){.kind = MAP_RUNTIME, .name = name});
    vec_push(&unit->origins, origin);
    vec_push(&unit->routines, (IrRoutine){.symbol = origin.symbol});
    return (RuntimeWriter){unit, unit->routines.count - 1, unit->origins.count - 1};
}

static void put_with(RuntimeWriter writer, uint8_t op, OperandKind kind, uint32_t operand) {
    vec_push(&writer.unit->routines.items[writer.routine].code,
             (IrInstruction){.op = op, .kind = kind, .operand = operand, .origin = writer.origin});
}

static void put(RuntimeWriter writer, IrOp op) {
    put_with(writer, op, OPERAND_NONE, 0);
}

// ---- The check of a call's address

uint32_t runtime_add_address_check(IrUnit *unit) {
    RuntimeWriter w = start_routine(unit, ADDRESS_CHECK_NAME, MAP_GLUE);
    put_with(w, IR_PUSH, OPERAND_END, 0);
    put(w, IR_OVER);
    put(w, IR_GT);
    put(w, IR_SWAP);
    put_with(w, IR_PUSH, OPERAND_NUMBER, NUX_IMAGE_BASE - 1);
    put(w, IR_GT);
    put(w, IR_AND);
    put(w, IR_RET);
    return w.routine;
}

uint32_t runtime_end_of_memory_cell(const SourceMap *map) {
    for (uint32_t i = 0; map && i < map->symbol_count; i++) {
        const MapSymbol *symbol = &map->symbols[i];
        if (symbol->kind == MAP_RUNTIME && strcmp(symbol->name, ADDRESS_CHECK_NAME) == 0)
            return symbol->address + 1;
    }
    return IR_NONE;
}

// ---- The loop stack
//
// LOAD and STORE take only fixed addresses, so the stack's pointer is the operand of the STORE at `top`.

// Up to 12 MB, which leaves most of the largest image to the code.
enum { MOST_RUNNING_LOOPS = 1 << 20 };

typedef struct {
    uint32_t top, bottom, last_cell; // labels
} LoopStack;

static void move_top(RuntimeWriter w, LoopStack stack, IrOp direction) {
    put_with(w, IR_LOAD, OPERAND_PATCH, stack.top);
    put_with(w, IR_PUSH, OPERAND_NUMBER, CELL_BYTES);
    put(w, direction);
    put(w, IR_DUP);
    put_with(w, IR_STORE, OPERAND_PATCH, stack.top);
}

// ( value -- ). A full loop stack is too much recursion, so it ends as a return stack overflow.
static uint32_t add_save(IrUnit *unit, LoopStack stack) {
    RuntimeWriter w = start_routine(unit, "<save-loop>", MAP_GLUE);
    uint32_t overflow = unit->label_count++;
    put_with(w, IR_LABEL, OPERAND_LABEL, stack.top);
    put_with(w, IR_STORE, OPERAND_LABEL, stack.bottom);
    move_top(w, stack, IR_ADD);
    put_with(w, IR_PUSH, OPERAND_LABEL, stack.last_cell);
    put(w, IR_GT);
    put_with(w, IR_JNZ, OPERAND_LABEL, overflow);
    put(w, IR_RET);
    put_with(w, IR_LABEL, OPERAND_LABEL, overflow);
    put_with(w, IR_PUSH, OPERAND_LABEL, overflow);
    put(w, IR_CALLSTACK); // the original NUX puts no bound on a plain CALL
    return w.routine;
}

// ( -- value )
static uint32_t add_restore(IrUnit *unit, LoopStack stack) {
    RuntimeWriter w = start_routine(unit, "<restore-loop>", MAP_GLUE);
    uint32_t load = unit->label_count++;
    move_top(w, stack, IR_SUB);
    put_with(w, IR_STORE, OPERAND_PATCH, load);
    put_with(w, IR_LABEL, OPERAND_LABEL, load);
    put_with(w, IR_LOAD, OPERAND_LABEL, stack.bottom);
    put(w, IR_RET);
    return w.routine;
}

// Room for as many running loops as the return stack has entries.
static void add_space(IrUnit *unit, LoopStack stack, uint32_t cells_per_loop, size_t stack_size) {
    size_t loops = stack_size > NUX_DEFAULT_STACK_SIZE ? stack_size : NUX_DEFAULT_STACK_SIZE;
    if (loops > MOST_RUNNING_LOOPS) loops = MOST_RUNNING_LOOPS;
    RuntimeWriter w = start_routine(unit, "<loop-stack>", MAP_DATA);
    put_with(w, IR_LABEL, OPERAND_LABEL, stack.bottom);
    put_with(w, IR_SPACE, OPERAND_NUMBER, (uint32_t)loops * cells_per_loop * CELL_BYTES);
    put_with(w, IR_LABEL, OPERAND_LABEL, stack.last_cell);
    put_with(w, IR_SPACE, OPERAND_NUMBER, CELL_BYTES);
}

static void keep_cells(IrUnit *unit, uint32_t routine, uint32_t save, uint32_t restore) {
    IrCode code = unit->routines.items[routine].code;
    unit->routines.items[routine].code = (IrCode){0};
    VEC_EACH (instruction, &code) {
        RuntimeWriter w = {unit, routine, instruction->origin};
        uint32_t loop = instruction->operand;
        bool enters = instruction->op == IR_ENTER_LOOP, leaves = instruction->op == IR_LEAVE_LOOP;
        bool is_kept = (enters || leaves) && unit->loops.items[loop].is_reentrant;
        uint32_t cell_count = is_kept ? unit->loops.items[loop].cell_count : 0;
        for (uint32_t i = 0; enters && i < cell_count; i++) {
            put_with(w, IR_LOAD, OPERAND_CELL, ir_cell(loop, i));
            put_with(w, IR_CALL, OPERAND_ROUTINE, save);
        }
        put_with(w, instruction->op, instruction->kind, instruction->operand);
        for (uint32_t i = cell_count; leaves && i > 0; i--) {
            put_with(w, IR_CALL, OPERAND_ROUTINE, restore);
            put_with(w, IR_STORE, OPERAND_CELL, ir_cell(loop, i - 1));
        }
    }
    vec_free(&code);
}

void runtime_add_loop_stack(IrUnit *unit, size_t stack_size) {
    uint32_t cells_per_loop = 0;
    VEC_EACH (loop, &unit->loops) {
        if (loop->is_reentrant && loop->cell_count > cells_per_loop) cells_per_loop = loop->cell_count;
    }
    if (cells_per_loop == 0) return;

    LoopStack stack = {unit->label_count, unit->label_count + 1, unit->label_count + 2};
    unit->label_count += 3;
    unit->loop_stack = stack.bottom;
    uint32_t routine_count = unit->routines.count;
    uint32_t save = add_save(unit, stack), restore = add_restore(unit, stack);
    add_space(unit, stack, cells_per_loop, stack_size);
    for (uint32_t routine = 0; routine < routine_count; routine++) keep_cells(unit, routine, save, restore);
}
