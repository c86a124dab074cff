// What the map of compiled code tells a debugger.
#include <criterion/criterion.h>

#include "tests/codegen/harness.h"
#include "vm/map/backtrace.h"
#include "vm/nux/opcodes.h"

// The entry for the first place where `text` stands.
static const MapEntry *entry_of(const Run *run, const char *text) {
    const char *source = run->program->sources.items[0].data;
    const SourceMap *map = run->program->map;
    for (uint32_t i = 0; i < map->entry_count; i++)
        if (map->entries[i].span.line && source + map->entries[i].span.byte_offset == strstr(source, text))
            return &map->entries[i];
    cr_assert_fail("no entry for %s", text);
    return NULL;
}

Test(debug_info, names_words_quotations_and_slots) {
    Run *run = run_new("MODULE GEO @area ( w h -- n ) swap 1 + * ;\n@f [ 2 ( c ) 3\n  area ] call ;", false);
    const SourceMap *map = run->program->map;
    cr_expect_str_eq(entry_of(run, "swap")->slot_names, "w h");
    cr_expect_str_eq(entry_of(run, "+")->slot_names, "h w ?");
    cr_expect_str_eq(entry_of(run, "*")->slot_names, "h ?");
    cr_expect_str_eq(entry_of(run, ";")->slot_names, "n");
    cr_expect_str_eq(source_map_symbol_named(map, "geo::AREA")->text, "( w h -- n )");

    const MapSymbol *quotation = &map->symbols[entry_of(run, "call")->targets[0]];
    cr_expect_str_eq(quotation->text, "[ 2 3 area ]");
    cr_expect_str_eq(quotation->name, "GEO::f");
    cr_expect_eq(source_map_symbol_at(map, quotation->address), quotation);
    cr_expect_str_eq(map->symbols[entry_of(run, "area ]")->targets[0]].name, "GEO::area");
    run_free(run);
}

Test(debug_info, only_recursive_tail_calls_lose_their_frame) {
    Run *run = run_new("@leaf ; @wrap leaf ; @loop dup [ dec loop ] ? ;", false);
    cr_expect_not(entry_of(run, "leaf ; @loop")->is_tail);
    cr_expect(entry_of(run, "loop ]")->is_tail);
    cr_expect(entry_of(run, "?")->is_tail);
    run_free(run);
}

Test(debug_info, each_run_of_a_reentered_loop_has_its_counter) {
    Run *run = run_finish(run_new("@f dup 4 = [ 0 / ] ? inc dup [ dup f ] swap #: ; 0 f", false));
    cr_assert_eq(run->status, NUX_DIVISION_BY_ZERO);
    size_t depth, count, size;
    const uint32_t *returns = nux_return_stack(run->vm, &depth);
    MapFrame *frames = source_map_backtrace(run->program->map, nux_pc(run->vm), returns, NULL, depth, &count);
    uint32_t rounds = 4;
    for (size_t i = 0; i < count; i++) {
        if (frames[i].counter_cell == MAP_NONE) continue;
        cr_expect(text_is(run_text(run, frames[i].span), "#:"));
        cr_expect_eq(nux_read_cell(nux_memory(run->vm, &size) + frames[i].counter_cell + NUX_CELL_SIZE),
                     rounds--);
    }
    cr_expect_eq(rounds, 0);
    free(frames);
    run_free(run);
}
