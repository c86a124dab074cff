#include "server/debug/evaluate/surroundings.h"

#include "server/debug/inspect/slots.h"

static const MapSpan *place_of(const Target *target, const Machine *machine, const MapFrame *call_frame) {
    if (!target->type->runs_lux || !target->has_words) return NULL;
    if (call_frame && call_frame->span.line != 0) return &call_frame->span;
    const MapEntry *entry =
        call_frame ? call_frame->entry : source_map_entry_at(target->map, machine_pc(machine));
    if (!entry) return NULL;
    // Glue has no source, but may belong to a word.
    if (entry->span.line != 0) return &entry->span;
    return entry->symbol == MAP_NONE ? NULL : &target->map->symbols[entry->symbol].span;
}

Surroundings surroundings_of(const Target *target, const Machine *machine, const MapFrame *call_frame) {
    bool is_innermost =
        !call_frame || (call_frame->return_depth == machine_call_depth(machine) && !call_frame->is_replaced);
    return (Surroundings){target, machine, place_of(target, machine, call_frame),
                          locals_of(target, machine, call_frame), is_innermost};
}

void surroundings_free(Surroundings *around) {
    locals_free(&around->locals);
}

const Local *surroundings_local(const Surroundings *around, Text name) {
    const Local *local = locals_lookup(&around->locals, name);
    if (local || !text_ends_with(name, "!")) return local;
    return locals_lookup(&around->locals, (Text){name.data, name.length - 1});
}

bool surroundings_find_cell(const Surroundings *around, Text name, Cell *cell) {
    size_t position;
    if (!around->is_innermost || !slot_find(around->target, around->machine, name, &position))
        return value_find(around->target, name, cell);
    *cell = (Cell){CELL_STACK, MACHINE_DATA_STACK, position};
    return true;
}

Meaning surroundings_meaning(const Surroundings *around, Text name) {
    Meaning meaning = session_lookup(around->target->snippets, name, around->place);
    return meaning.word || meaning.builtin ? meaning : session_lookup(around->target->snippets, name, NULL);
}

static bool is_local(const Surroundings *around, Text name) {
    return surroundings_local(around, name) || locals_have_lost(&around->locals, name);
}

bool surroundings_means_cell(const Surroundings *around, Text name, Cell *cell) {
    if (is_local(around, name) || !surroundings_find_cell(around, name, cell)) return false;
    Meaning meaning = session_lookup(around->target->snippets, name, around->place);
    return !meaning.word && !(meaning.builtin && around->target->type->runs_lux);
}

bool surroundings_means_value(const Surroundings *around, Text name) {
    if (is_local(around, name)) return locals_lookup(&around->locals, name) != NULL;
    Cell cell;
    if (surroundings_means_cell(around, name, &cell)) return true;
    Meaning meaning = surroundings_meaning(around, name);
    return meaning.word && meaning.word->definition->kind == DEFINITION_RESERVE;
}
