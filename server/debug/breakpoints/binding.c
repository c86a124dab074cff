#include "server/debug/breakpoints/binding.h"

#include "compiler/syntax/syntax.h"

// The word after the braces or GIRDs with which a routine starts, so that a stop there sees its locals.
static const MapEntry *past_parameters(const Target *target, const MapEntry *entry) {
    const SourceMap *map = target->map;
    if (map->is_optimized || entry->symbol == MAP_NONE ||
        map->symbols[entry->symbol].address != entry->address)
        return entry;
    for (const MapEntry *next; (next = source_map_stop_at(map, entry->address + entry->size)); entry = next) {
        const MapLocals *opened =
            next->locals != entry->locals && next->locals != MAP_NONE ? &map->locals[next->locals] : NULL;
        if (!opened || !opened->is_named || opened->parent != entry->locals || next->symbol != entry->symbol)
            break;
    }
    return entry;
}

// ---- Lines

// The word that holds the column, else the next one, else the last.
static size_t pick_by_column(const MapEntry *const *stops, size_t count, uint32_t column) {
    size_t next = 0;
    while (next < count && stops[next]->span.utf16_column <= column) next++;
    if (next == 0) return 0;
    MapSpan before = stops[next - 1]->span;
    bool holds_it = before.end_line > before.line || column < before.end_utf16_column;
    return holds_it || next == count ? next - 1 : next;
}

// On a line such as `] 10 #:` the bracket belongs to the lines above.
static size_t pick_for_line(const Target *target, const MapEntry *const *stops, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!target_is_closer(target, stops[i])) return i;
    return 0;
}

static bool is_within(MapSpan span, MapSpan outer) {
    return span.byte_offset - outer.byte_offset < outer.byte_length;
}

// A line whose only code is one quotation stands for what runs inside it, and not for pushing it.
static size_t enter_lone_quotation(const Target *target, const MapEntry *const *stops, size_t count,
                                   size_t first) {
    const MapSymbol *symbols = target->map->symbols;
    if (first + 1 == count || stops[first]->symbol == MAP_NONE || stops[first + 1]->symbol == MAP_NONE)
        return first;
    const MapSymbol *owner = &symbols[stops[first]->symbol], *inner = &symbols[stops[first + 1]->symbol];
    bool is_defined_here = owner->kind == MAP_WORD && owner->span.line == stops[first]->span.line;
    if (is_defined_here || inner->kind != MAP_QUOTATION ||
        inner->span.byte_offset != stops[first]->span.byte_offset)
        return first;
    for (size_t i = first + 1; i < count; i++)
        if (!is_within(stops[i]->span, inner->span) && !target_is_closer(target, stops[i])) return first;
    return first + 1;
}

// The optimiser may have copied a word to several places, and cut each copy into several entries.
static void add_copies(Breakpoint *breakpoint, const Target *target, const MapEntry *const *stops,
                       size_t count, const MapEntry *chosen) {
    const MapEntry *previous = NULL;
    for (size_t i = 0; i < count; i++) {
        if (stops[i]->span.utf16_column != chosen->span.utf16_column) continue;
        if (!previous || (target->map->is_optimized && stops[i]->inlined_at != previous->inlined_at))
            vec_push(&breakpoint->addresses, stops[i]->address);
        previous = stops[i];
    }
    breakpoint->span = chosen->span;
}

// Whether the entry is a `;` or `]` that never runs, because the word before it always jumps away.
// A conditional in tail position may go on to the `;` or `]`, unless it has a quotation for either case.
static bool is_unreachable_closer(const Target *target, const MapEntry *entry) {
    if (!target->type->has_locals || !target_is_closer(target, entry) || entry == target->map->entries)
        return false;
    const MapEntry *before = entry - 1;
    return before->is_tail && before->symbol == entry->symbol &&
           (before->kind == MAP_CALL || before->targets[1] != MAP_NONE);
}

Position binding_locate(const BreakpointSpec *spec, const Target *target) {
    Position asked = {spec->line, spec->utf16_column};
    uint32_t file =
        target && spec->kind == BREAK_ON_LINE ? target_find_source(target, spec->subject) : MAP_NONE;
    const Revision *revision = file == MAP_NONE ? NULL : target->sources.items[file].revision;
    return revision && !spec->is_in_copy ? revision_launched_position(revision, asked) : asked;
}

static const char *bind_line(Breakpoint *breakpoint, const Target *target) {
    const BreakpointSpec *spec = &breakpoint->spec;
    uint32_t file = target_find_source(target, spec->subject);
    if (file == MAP_NONE) return "This file is not part of the program.";
    Position asked = breakpoint->launched;
    if (asked.line == 0)
        return spec->is_in_copy ? "This copy is of an earlier launch."
                                : "This line has changed since the launch. Restart to use it.";
    size_t count;
    const MapEntry *const *stops =
        source_map_stops_on_lines(target->map, file, asked.line, UINT32_MAX, &count);
    if (count == 0) return "No code runs on this line or below it.";

    uint32_t line = stops[0]->span.line;
    stops = source_map_stops_on_lines(target->map, file, line, line, &count);
    const MapEntry *chosen =
        asked.column > 0 && line == asked.line
            ? stops[pick_by_column(stops, count, asked.column)]
            : past_parameters(
                  target,
                  stops[enter_lone_quotation(target, stops, count, pick_for_line(target, stops, count))]);
    if (is_unreachable_closer(target, chosen))
        return "This is never reached, as the word before it is a tail call.";
    stops = source_map_stops_on_lines(target->map, chosen->span.file, chosen->span.line, chosen->span.line,
                                      &count);
    add_copies(breakpoint, target, stops, count, chosen);
    return NULL;
}

// ---- Names

static void add_address(Breakpoint *breakpoint, const Target *target, uint32_t address) {
    const MapEntry *entry = source_map_entry_at(target->map, address);
    if (entry && breakpoint->span.line == 0) breakpoint->span = entry->span;
    vec_push(&breakpoint->addresses, address);
}

static void add_inlined_starts(Breakpoint *breakpoint, const Target *target, uint32_t symbol) {
    const SourceMap *map = target->map;
    bool *is_seen = mem_zeroed(map->inline_count + 1, sizeof *is_seen);
    for (uint32_t i = 0; i < map->entry_count; i++) {
        // The copy of `symbol` may begin with a copy of another word.
        uint32_t owner = map->entries[i].symbol, call = map->entries[i].inlined_at;
        while (call != MAP_NONE && owner != symbol)
            owner = map->inlines[call].symbol, call = map->inlines[call].parent;
        if (call == MAP_NONE || is_seen[call]) continue;
        is_seen[call] = true;
        add_address(breakpoint, target, map->entries[i].address);
    }
    free(is_seen);
}

static void add_symbols_named(Breakpoint *breakpoint, const Target *target, Text name, bool in_any_module) {
    const SourceMap *map = target->map;
    for (uint32_t i = 0; i < map->symbol_count; i++) {
        const MapSymbol *symbol = &map->symbols[i];
        if (symbol->kind != MAP_WORD && symbol->kind != MAP_LABEL && symbol->kind != MAP_MAIN) continue;
        Text own = in_any_module ? name_split(text_of(symbol->name)).word : text_of(symbol->name);
        if (!text_equal_fold(own, name)) continue;
        const MapEntry *first = symbol->address != MAP_NONE ? source_map_stop_at(map, symbol->address) : NULL;
        if (symbol->address != MAP_NONE)
            add_address(breakpoint, target,
                        first ? past_parameters(target, first)->address : symbol->address);
        if (map->inline_count > 0) add_inlined_starts(breakpoint, target, i);
    }
}

static const char *bind_name(Breakpoint *breakpoint, const Target *target) {
    Text name = text_trim(text_of(breakpoint->spec.subject));
    add_symbols_named(breakpoint, target, name, false);
    if (breakpoint->addresses.count == 0) add_symbols_named(breakpoint, target, name, true);
    if (breakpoint->addresses.count > 0) return NULL;
    // It may go through an alias.
    const Analysis *analysis = session_analysis(target->snippets);
    const Word *word = analysis_lookup(analysis, name, analysis->syntax->tokens.count).word;
    if (word) add_symbols_named(breakpoint, target, word->name, false);
    return breakpoint->addresses.count > 0 ? NULL : "The program has no word or label of this name.";
}

// ---- Addresses

static const char *bind_instruction(Breakpoint *breakpoint, const Target *target) {
    int64_t offset = breakpoint->spec.offset, unit = target->type->unit_bytes;
    if (offset < 0 || offset % unit != 0 || (uint64_t)offset < target->code_start ||
        (uint64_t)offset >= target->code_end)
        return "There is no code at this address.";
    add_address(breakpoint, target, (uint32_t)(offset / unit));
    return NULL;
}

const char *binding_find(Breakpoint *breakpoint, const Target *target) {
    switch (breakpoint->spec.kind) {
    case BREAK_ON_LINE: return bind_line(breakpoint, target);
    case BREAK_ON_NAME: return bind_name(breakpoint, target);
    case BREAK_ON_INSTRUCTION: return bind_instruction(breakpoint, target);
    case BREAK_ON_WRITE: break;
    }
    return breakpoint->spec.offset >= 0 && breakpoint->spec.length > 0
               ? NULL
               : "Only writes to a cell of memory can be watched.";
}
