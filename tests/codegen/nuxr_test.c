// What the compiler writes for NUXR besides the code: the file, the map, and backtraces through tail calls.
#include <criterion/criterion.h>

#include "compiler/codegen/compile.h"
#include "tests/support/scratch.h"
#include "vm/include/nuxr.h"
#include "vm/machine/frames.h"
#include "vm/map/map_json.h"
#include "vm/nux/opcodes.h"
#include "vm/nuxr/sha256.h"

static Compilation *compile(const char *source, bool optimize) {
    CompileOptions options = {.loader = &LOADER_NONE, .dialect = DIALECT_CURRENT, .optimize = optimize};
    Compilation *program = compile_text(text_of(source), "<test>", &options);
    if (program->status != COMPILE_OK) cr_assert_fail("%s", problems_first_error(&program->problems)->report);
    return program;
}

static const uint8_t *bytes_of(const Compilation *program) {
    return (const uint8_t *)program->image.data;
}

Test(nuxr_file, has_a_header_that_a_loader_accepts) {
    enum { VERSION_AT = 4, SOURCES_AT = 48 };
    static const struct {
        const char *source;
        uint32_t version;
    } CASES[] = {{"", 399000}, {"VERSION 400000 \"odd\" VERSION 499000", 499000}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Compilation *program = compile(CASES[i].source, true);
        const uint8_t *file = bytes_of(program);
        cr_expect_null(nuxr_check_file(file, program->image.length));
        cr_expect_eq(nux_read_cell(file + VERSION_AT), CASES[i].version);
        cr_expect_eq(program->image.length % 4, 0);
        cr_expect_arr_eq(file + NUXR_HEADER_SIZE, "\x21\x00\x60\x00\x05", 5);
        Sha256Digest root = sha256_of(CASES[i].source, strlen(CASES[i].source)),
                     all = sha256_of(&root, sizeof root);
        cr_expect_arr_eq(file + SOURCES_AT, &all, sizeof all);
        compilation_free(program);
    }
}

static void expect_limit(Compilation *program, const char *cause) {
    const Problem *error = problems_first_error(&program->problems);
    cr_assert_not_null(error);
    cr_expect_str_eq(error->code, "limit-exceeded");
    cr_expect(strstr(error->message, cause), "%s", error->message);
    compilation_free(program);
}

Test(nuxr_file, must_end_before_the_blocks) {
    Buffer source = {0};
    for (int i = 0; i < 1100; i++) buffer_printf(&source, "\"%04000d\" DROP\n", i);
    CompileOptions options = {.loader = &LOADER_NONE, .dialect = DIALECT_CURRENT};
    expect_limit(compile_text(buffer_text(&source), "<test>", &options), "too large for a NUXR image");
    buffer_free(&source);
}

Test(nuxr_file, is_not_pushed_past_that_by_inlining) {
    Buffer source = {0};
    buffer_add_string(&source,
                      "@w { a } a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a ; @many ");
    for (int i = 0; i < 30000; i++) buffer_add_string(&source, "w ");
    buffer_add_string(&source, "; $many");
    compilation_free(compile(buffer_string(&source), true));
    buffer_free(&source);
}

Test(nuxr_file, a_file_included_again_and_again_is_refused) {
    Scratch scratch = scratch_new();
    Buffer source = {0};
    scratch_write(&scratch, "big.lux", "RESERVE HALF 2000000 ;");
    expect_limit(
        compile_file(scratch_write(&scratch, "twice.lux", "INCLUDE \"big.lux\" INCLUDE \"./big.lux\""),
                     &(CompileOptions){0}),
        "left to reserve");

    scratch_write(&scratch, "small.lux", "1 DROP");
    for (int i = 0; i < 102; i++) {
        buffer_add_string(&source, "INCLUDE \".");
        buffer_add_repeated(&source, '/', i + 1);
        buffer_add_string(&source, "small.lux\"\n");
    }
    expect_limit(compile_file(scratch_write(&scratch, "often.lux", source.data), &(CompileOptions){0}),
                 "100 times");
    buffer_free(&source);
    scratch_remove(&scratch);
}

// ---- The map

// As it comes back from its file.
static SourceMap *map_of(const char *source) {
    Compilation *program = compile(source, false);
    char *json = source_map_to_json(program->map, NULL);
    SourceMap *map;
    cr_assert_eq(source_map_from_json(json, strlen(json), NULL, &map), MAP_OK);
    free(json);
    compilation_free(program);
    return map;
}

// `frames` are those open at the word `word`, innermost first, with braces around the named ones.
static void expect_frames(const char *source, const char *word, const char *frames) {
    SourceMap *map = map_of(source);
    Buffer found = {0};
    const MapEntry *entry = map->entries;
    while (entry->span.line == 0 || entry->span.byte_offset != (uint32_t)(strstr(source, word) - source))
        entry++;
    for (uint32_t i = entry->locals; i != MAP_NONE; i = map->locals[i].parent) {
        const MapLocals *frame = &map->locals[i];
        buffer_printf(&found, frame->is_named ? "{%u %s}" : "(%u %s)", frame->size,
                      frame->names ? frame->names : "-");
    }
    cr_expect_str_eq(buffer_string(&found), frames, "%s at %s: %s", source, word, buffer_string(&found));
    buffer_free(&found);
    source_map_free(map);
}

Test(nuxr_map, says_which_locals_are_open) {
    const char *named = "@f { a b -- } 11 GIRD c [ 12 { d } 13 ] CALL UNGIRD 14 ; 15";
    expect_frames(named, "{ a", "");
    expect_frames(named, "11", "{2 a b}");
    expect_frames(named, "13", "{1 d}{1 c}{2 a b}");
    expect_frames(named, "CALL", "{1 c}{2 a b}");
    expect_frames(named, "14", "{2 a b}");
    expect_frames(named, "15", "");

    const char *numbered =
        "@f 3 FRAME! ( 0:h 2:x ) 11 [ 3 UNFRAME! 12 ] [ 13 ] ?: 1 FRAME! 14 1 UNFRAME! 15 FRAME! 16 ;";
    expect_frames(numbered, "11", "(3 x ? h)");
    expect_frames(numbered, "12", "");
    expect_frames(numbered, "13", "(3 x ? h)");
    expect_frames(numbered, "14", "(1 -)(3 x ? h)");
    expect_frames("@f { n } n FRAME! 11 ;", "11", "");
    expect_frames("1 GIRD top @f 11 ; 12 UNGIRD", "11", "");
    expect_frames("1 GIRD top @f 11 ; 12 UNGIRD", "12", "{1 top}");
}

Test(nuxr_map, has_each_block_that_can_be_named) {
    SourceMap *map = map_of("RESERVE A 1 ; MODULE M RESERVE B 6 ; RESERVE b 4 ; RESERVE C 4 ;");
    cr_assert_eq(map->block_count, 3);
    cr_expect_str_eq(source_map_block_at(map, 0xA00000)->name, "A");
    cr_expect_null(source_map_block_at(map, 0xA00001));
    cr_expect_str_eq(source_map_block_at(map, 0xA00009)->name, "M::B");
    cr_expect_null(source_map_block_at(map, 0xA0000C));
    cr_expect_eq(source_map_block_at(map, 0xA00010)->span.utf16_column, 60);
    source_map_free(map);
}

// ---- Tail calls

// `frames` are those at the fault, innermost first. A `~` marks one that a tail call has replaced.
static void expect_backtrace(const char *source, const char *frames) {
    Compilation *program = compile(source, false);
    Machine *machine =
        machine_new(compilation_machine(program), bytes_of(program), program->image.length, NULL, NULL);
    cr_assert_eq(machine_run(machine, 10000), MACHINE_FAULTED);
    size_t count;
    MapFrame *list = machine_frames(machine, program->map, SIZE_MAX, &count);
    Buffer found = {0};
    for (size_t i = 0; i < count; i++)
        buffer_printf(&found, "%s%s%.*s", i ? " " : "", list[i].is_replaced ? "~" : "",
                      (int)list[i].span.byte_length, source + list[i].span.byte_offset);
    cr_expect_str_eq(found.data, frames, "%s: %s", source, found.data);
    buffer_free(&found);
    free(list);
    machine_free(machine);
    compilation_free(program);
}

Test(nuxr_backtrace, gives_back_the_frames_that_tail_calls_replaced) {
    expect_backtrace("@c POPR ; @b c ; @a b ; a", "POPR ~c ~b a");
    expect_backtrace("@c POPR ; @a [ c ] [ 1 ] ?: ; 1 a", "POPR ~c ~?: a");
    expect_backtrace("@c POPR ; @a c ; $a CALL", "POPR ~c CALL");
    expect_backtrace("@c POPR ; @a DUP [ DEC a ] [ c ] ?: ; 3 a", "POPR ~c ~?: a");
}

Test(nuxr_backtrace, guesses_nothing_where_there_are_two_ways) {
    expect_backtrace("@d POPR ; @c d ; @x c ; @y c ; @a [ x ] [ y ] ?: ; 1 a", "POPR ~d ~?: a");
    expect_backtrace("@d POPR ; @c d ; @a JMPSTACK ; $c a", "POPR ~JMPSTACK a");
}
