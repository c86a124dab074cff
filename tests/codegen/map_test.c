#include <criterion/criterion.h>

#include "base/buffer.h"
#include "tests/support/scratch.h"
#include "vm/map/backtrace.h"
#include "vm/map/map_json.h"

// Written once and never regenerated: every later release must still read it.
#define VERSION_1 LUX_SOURCE_DIR "/tests/codegen/maps/version-1.map"

static const char SOURCE[] = "\"\xF0\x9F\x98\x80\" f\r\n@f ( w -- )\n  [ f ] 2 #: ;";
static const char IMAGE[] = "any bytes";

static MapEntry entry(MapEntryKind kind, uint32_t address, uint32_t symbol, uint32_t offset,
                      uint32_t length) {
    MapEntry made = source_map_entry(kind, address, 10, source_map_span(0, offset, length));
    made.symbol = symbol;
    return made;
}

static SourceMap *sample(const char *path) {
    SourceMap *map = source_map_new("nux");
    source_map_add_file(map, path, SOURCE, strlen(SOURCE));
    source_map_add_symbol(map, (MapSymbol){MAP_MAIN, "<main>", NULL, 100, 20, {0}});
    source_map_add_symbol(map, (MapSymbol){MAP_WORD, "f", "( w -- )", 120, 10, source_map_span(0, 11, 1)});
    source_map_add_symbol(map, (MapSymbol){MAP_QUOTATION, "f", "[ f ]", 130, 10, source_map_span(0, 24, 5)});
    MapEntry call = entry(MAP_CALL, 130, 2, 26, 1);
    call.targets[0] = 1, call.is_tail = true, call.slot_names = "? w\"";
    source_map_add_entry(map, call);
    source_map_add_entry(map, entry(MAP_STEP, 100, 0, 0, 6));
    source_map_add_entry(map, entry(MAP_CALL, 110, 0, 7, 1));
    source_map_add_entry(map, entry(MAP_COMBINATOR, 120, 1, 32, 2));
    MapEntry inlined = entry(MAP_GLUE, 140, 1, 30, 1);
    inlined.inlined_at = source_map_add_inline(map, (MapInline){source_map_span(0, 7, 1), 0, MAP_NONE});
    source_map_add_entry(map, inlined);
    source_map_add_loop(map, (MapLoop){122, 6, 4, 2, true, true});
    map->loop_stack = 200;
    source_map_finish(map, IMAGE, sizeof IMAGE);
    return map;
}

static void expect_sample(const SourceMap *map) {
    cr_expect(source_map_fits_image(map, IMAGE, sizeof IMAGE));
    cr_expect_not(source_map_fits_image(map, IMAGE, sizeof IMAGE - 1));
    cr_expect(source_map_fits_source(map, 0, SOURCE, strlen(SOURCE)));
    cr_expect_not(source_map_fits_source(map, 0, "f", 1));

    cr_expect_eq(source_map_stop_at(map, 110)->span.utf16_column, 6, "the emoji is two units");
    cr_expect_null(source_map_stop_at(map, 111));
    cr_expect_null(source_map_stop_at(map, 140));
    cr_expect_eq(source_map_entry_at(map, 119)->address, 110);
    cr_expect_null(source_map_entry_at(map, 99));
    cr_expect_null(source_map_entry_at(map, 150));
    cr_expect_str_eq(source_map_entry_at(map, 130)->slot_names, "? w\"");
    cr_expect(source_map_entry_at(map, 130)->is_tail);
    cr_expect_str_eq(source_map_symbol_at(map, 130)->text, "[ f ]");
    cr_expect_null(source_map_symbol_at(map, 131));
    cr_expect_eq(source_map_symbol_named(map, "F")->address, 120);
    cr_expect_str_eq(source_map_name_at(map, 135), "f");

    size_t count;
    cr_expect_null(source_map_stops_on_lines(map, 0, 2, 2, &count));
    const MapEntry *const *stops = source_map_stops_on_lines(map, 0, 2, UINT32_MAX, &count);
    cr_assert_eq(count, 2);
    cr_expect(stops[0]->address == 130 && stops[1]->address == 120);
}

Test(map, looks_up_by_address_line_and_name) {
    SourceMap *map = sample("sample.lux");
    expect_sample(map);
    source_map_free(map);
}

Test(map, reads_version_1) {
    Scratch scratch = scratch_new();
    Text json = scratch_read(&scratch, VERSION_1);
    SourceMap *map;
    cr_assert_eq(source_map_from_json(json.data, json.length, "/project/out", &map), MAP_OK);
    expect_sample(map);
    cr_expect_str_eq(map->files[0].path, "/project/sample.lux");
    source_map_free(map);
    scratch_remove(&scratch);
}

Test(map, refuses_what_it_cannot_trust) {
    static const struct {
        const char *from, *to;
        MapStatus status;
    } edits[] = {
        {"\"version\":1", "\"version\":2", MAP_TOO_NEW},
        {"\"version\":1", "\"version\":1,\"later\":[]", MAP_OK},
        {"lux-source-map", "other", MAP_MALFORMED},
        {"\"target\":1", "\"target\":3", MAP_MALFORMED},
        {"\"inlinedAt\":0", "\"inlinedAt\":1", MAP_MALFORMED},
        {"{\"symbol\":0", "{\"symbol\":0,\"parent\":0", MAP_MALFORMED},
        {"\"span\":[0", "\"span\":[1", MAP_MALFORMED},
        {"\"size\":10", "\"size\":-1", MAP_MALFORMED},
        {"\"size\":10", "\"size\":1e99", MAP_MALFORMED},
        {"\"loops\":[", "", MAP_MALFORMED},
    };
    Scratch scratch = scratch_new();
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        Buffer json = {0};
        buffer_add_text(&json, scratch_read(&scratch, VERSION_1));
        size_t at = (size_t)(strstr(json.data, edits[i].from) - json.data);
        buffer_replace(&json, at, at + strlen(edits[i].from), text_of(edits[i].to));
        SourceMap *map;
        cr_expect_eq(source_map_from_json(json.data, json.length, NULL, &map), edits[i].status, "%zu", i);
        source_map_free(map);
        buffer_free(&json);
    }
    scratch_remove(&scratch);
}

Test(map, moves_with_its_project_and_notices_another_image) {
    Scratch scratch = scratch_new();
    SourceMap *map = sample(scratch_path(&scratch, "old/sample.lux"));
    char *json = source_map_to_json(map, scratch_path(&scratch, "old/out"));
    source_map_free(map);

    const char *image = scratch_path(&scratch, "new/out/a.bin");
    cr_expect_eq(source_map_load_beside(&LOADER_DISK, image, IMAGE, sizeof IMAGE, &map), MAP_MISSING);
    scratch_write(&scratch, "new/out/a.bin.map", json);
    cr_expect_eq(source_map_load_beside(&LOADER_DISK, image, "other", 5, &map), MAP_STALE);
    cr_assert_eq(source_map_load_beside(&LOADER_DISK, image, IMAGE, sizeof IMAGE, &map), MAP_OK);
    cr_expect_str_eq(map->files[0].path, scratch_path(&scratch, "new/sample.lux"));
    expect_sample(map);
    source_map_free(map);
    free(json);
    scratch_remove(&scratch);
}

Test(map, backtrace_finds_inlined_frames_and_saved_counters) {
    SourceMap *map = sample("sample.lux");
    const uint32_t returns[] = {120, 127, 127};
    size_t count;
    MapFrame *frames = source_map_backtrace(map, 140, returns, NULL, COUNT_OF(returns), &count);
    cr_assert_eq(count, 5);
    cr_expect_str_eq(frames[0].symbol->name, "f");
    cr_expect_str_eq(frames[1].symbol->name, "<main>");
    cr_expect_eq(frames[2].counter_cell, 4);
    cr_expect_eq(frames[3].counter_cell, 208);
    cr_expect_eq(frames[4].span.byte_offset, 7, "a return address counts to the call before it");
    free(frames);
    source_map_free(map);
}

Test(map, an_old_one_is_known_by_its_first_line) {
    Scratch scratch = scratch_new();
    SourceMap *map = source_map_new("nux");
    source_map_finish(map, "old", 3);
    char *json = source_map_to_json(map, NULL);
    source_map_free(map);
    json[strcspn(json, "\n") + 1] = '\0';
    scratch_write(&scratch, "a.bin.map", json);
    cr_expect_eq(source_map_load_beside(&LOADER_DISK, scratch_path(&scratch, "a.bin"), "new", 3, &map),
                 MAP_STALE);
    cr_expect_eq(source_map_load_beside(&LOADER_DISK, scratch_path(&scratch, "a.bin"), "old", 3, &map),
                 MAP_MALFORMED);
    free(json);
    scratch_remove(&scratch);
}
