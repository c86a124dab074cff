// Which machine a file is for, and what holds for building on any of them.
#include "tests/machines/rig.h"

Test(program, extensions_and_names_pick_the_machine) {
    static const struct {
        const char *name, *machine, *extension;
    } CASES[] = {
        {"a.bin", "nux", ".bin"},     {"a", "nux", ".bin"},
        {"A.MUX", "muxleq", ".mux"},  {"a.dec", "muxleq", ".dec"},
        {"a.n", "neu", ".n"},         {"a.chb", "chaneque", ".chb"},
        {"a.s", "vml", ".s"},         {"VML:a.bin", "vml", ".bin"},
        {"neu:a.bin", "neu", ".n"},   {"chaneque:a.s", "chaneque", ".cha"},
        {"neu:a.hex", "neu", ".hex"}, {"muxleq:-", "muxleq", ".dec"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        ProgramKind kind = rig_kind(CASES[i].name);
        cr_expect_str_eq(kind.type->name, CASES[i].machine, "%s", CASES[i].name);
        cr_expect_str_eq(kind.format->extension, CASES[i].extension, "%s", CASES[i].name);
    }
    ProgramKind kind;
    cr_expect_not(program_kind_of_path("a.mux", "neu", &kind, NULL));
    cr_expect_not(program_kind_of_path("a.s", "nux", &kind, NULL));
    cr_expect_not(program_kind_of_path("a.bin", "z80", &kind, NULL));
    cr_expect(program_kind_of_language("vml-asm", &kind) && kind.format == rig_kind("a.s").format);
    cr_expect_not(program_kind_of_language("lux", &kind));
}

static Program *build_repeated(const char *name, const char *piece, size_t count) {
    Buffer text = {0};
    for (size_t i = 0; i < count; i++) buffer_add_string(&text, piece);
    Program *program = rig_build(name, text.data);
    buffer_free(&text);
    return program;
}

Test(program, an_image_may_fill_its_machine_but_no_more) {
    static const struct {
        const char *name, *piece;
        size_t most;
    } CASES[] = {
        {"a.mux", ".word 0\n", 32768}, {"a.dec", "0,", 32768}, {"a.nb", "+\n", 20480}, {"a.n", "\1", 20480}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Program *full = build_repeated(CASES[i].name, CASES[i].piece, CASES[i].most);
        Program *over = build_repeated(CASES[i].name, CASES[i].piece, CASES[i].most + 5);
        cr_expect_eq(full->error_count, 0);
        cr_assert_eq(over->error_count, 1);
        cr_expect_str_eq(over->errors[0].code, "image-too-large");
        program_free(full);
        program_free(over);
    }
}

Test(program, errors_are_capped) {
    Program *program = build_repeated("a.cha", "oops\n", 5000);
    cr_assert_eq(program->error_count, 101);
    cr_expect_str_eq(program->errors[100].code, "too-many-errors");
    program_free(program);
}

Test(program, an_assembler_maps_statements_and_labels) {
    Program *program = rig_build("a.mux", "halt\rnext:\tout text ; why\r\ntext: .ascii \"é\"");
    const MapEntry *out = source_map_stop_at(program->map, 3);
    cr_assert_not_null(out);
    cr_expect(out->size == 3 && out->span.line == 2 && out->span.utf16_column == 7 &&
              out->span.byte_length == 8);
    cr_expect_eq(source_map_entry_at(program->map, 7)->kind, MAP_DATA);
    cr_expect_eq(source_map_symbol_named(program->map, "next")->address, 3);
    program_free(program);
}
