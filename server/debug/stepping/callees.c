#include "server/debug/stepping/callees.h"

void callees_on_line(const Target *target, uint32_t address, CalleeList *callees) {
    const MapEntry *here = source_map_entry_at(target->map, address);
    if (!here || here->span.line == 0) return;
    size_t count;
    const MapEntry *const *stops =
        source_map_stops_on_lines(target->map, here->span.file, here->span.line, here->span.line, &count);
    for (size_t i = 0; i < count; i++) {
        const MapEntry *entry = stops[i];
        if (entry->symbol != here->symbol || entry->address < address) continue;
        if (entry->kind == MAP_CALL || (entry->kind == MAP_COMBINATOR && entry->targets[0] == MAP_NONE)) {
            vec_push(callees, (Callee){entry, MAP_NONE});
        } else if (entry->kind == MAP_COMBINATOR) {
            for (size_t k = 0; k < COUNT_OF(entry->targets) && entry->targets[k] != MAP_NONE; k++)
                vec_push(callees, (Callee){entry, entry->targets[k]});
        }
    }
}

void callee_add_label(const Target *target, Callee callee, Buffer *out) {
    const MapSymbol *symbols = target->map->symbols;
    MapSpan span = callee.entry->span;
    Text source = buffer_text(&target->sources.items[span.file].text);
    if (callee.quotation != MAP_NONE && symbols[callee.quotation].text)
        buffer_add_string(out, symbols[callee.quotation].text);
    else if (callee.entry->targets[0] != MAP_NONE)
        buffer_add_string(out, symbols[callee.entry->targets[0]].name);
    else if ((size_t)span.byte_offset + span.byte_length <= source.length)
        buffer_append(out, source.data + span.byte_offset, span.byte_length);
}
