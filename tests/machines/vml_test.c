#include "tests/machines/rig.h"
#include "tests/support/scratch.h"

#define MAIN(body) "method main { " body " }"

Test(vml, instructions_and_faults) {
    static const RunCase CASES[] = {
        {"halt\npush r0", "[]"},
        {".byte 0x06", "[]"},
        {"mov r1, $0x41\nshl r1, r1\ncpy r2, r1\npush r2", "[130]"},
        {"mov r1, $0x7\nstr r1, U$0x10\nmov r2, $0x8\nindl r3, r2, 0x8\npush r3", "[7]"},
        {"mov r1, $0x1122334455667788\nadr r2, 0xffd\nssf r1, r2\nlsf r3, r2\npush r3\nsys 0x3",
         "0x1122334455667788[]"},
        {"adr r1, 0x9\nbseq r0, r1\nbne .no\npush r1\n.no:", "[1 9]"},
        {"adr r1, 0x9\nsei r1, r1\nbseq r0, r1\nbeq .no\npush r1\n.no:", "[9]"},
        {"adr r0, .s\npush r0\nsys 0x1\nhalt\n.s: \"é;\\e\\\\\\\"\"", "é;\033\\\"[]"},
        {"pop r0", "stack underflow"},
        {".a: push r0\njmp .a", "stack overflow"},
        {".a: jsr .a", "stack overflow"},
        {"ret", "return stack underflow"},
        {"idiv r0, r1", "division by zero"},
        {"ldr r0, 0x8000000", "address out of range"},
        {"adr r1, 0x7fffffd\nstt r1, r1", "address out of range"},
        {"adr r0, 0x99\npush r0\nsys 0x1", "address out of range"},
        {".byte 0x00, 0x00, 0x01", "pc out of range"},
        {".byte 0x21, 0x00", "unknown opcode"},
        {"sys 0xa", "unknown syscall"},
        {"push r0\npush r0\nsys 0x8", "stack underflow"},
        {"push r0\npush r0\npush r0\nsys 0x9", "file error"},
    };
    EXPECT_RUNS("a.s", CASES);
}

Test(vml, assembly_errors) {
    static const ErrorCase CASES[] = {
        {"«MOV» r0, $0x1", "unknown-mnemonic"}, {"mov r0, «0x1»", "wrong-operands"},
        {"jmp «$0x1»", "wrong-operands"},       {"sys «1»", "wrong-operands"},
        {"push «r16»", "wrong-operands"},       {"«cpy r1»", "wrong-operands"},
        {"ret «r1»", "wrong-operands"},         {"jmp «0x100000000»", "out-of-range"},
        {"jmp «.away»", "undefined-label"},     {".a:\n«.a»: ret", "repeated-label"},
        {"\"«\\0»\"", "bad-literal"},
    };
    EXPECT_ERRORS("a.s", CASES);
}

Test(vml, language) {
    static const RunCase CASES[] = {
        {"method main{1}method later{2}", "[1]"},
        {"method order { 1 } method end { 2 } " MAIN("order end"), "[1 2]"},
        {MAIN("' ' '{' ''' 'é' '\"'"), "[32 123 39 233 34]"},
        {MAIN("\"\" 1 syscall \"a // {b}\\\"\" 1 syscall"), "a // {b}\"[]"},
        {MAIN("\"a\" \"b\" str= \"a\" \"b\" str!= \"a\" \"a\" str= 1 2 <"), "[0 1 1 1]"},
        {MAIN("-9223372036854775808 18446744073709551615"), "[9223372036854775808 18446744073709551615]"},
        {MAIN("-3 (float) 6 syscall 1.0e300 (int) 7 syscall 0.0 0.0 d/ (int)"), "-39223372036854775807[0]"},
        {MAIN("0.0 0.0 d/ dup dup 6 syscall d!="), "NaN[1]"},
        {MAIN("-1 2 syscall"), "0b1111111111111111111111111111111111111111111111111111111111111111[]"},
        {MAIN("0 while dup 2 < { 0 while dup 2 < { dup 0 syscall 1 + } 1 + }"), "0101[]"},
        {MAIN("if 1 1 = { 5 }"), "[5]"},
        {"memory 3 const a memory 1 const b " MAIN("b 258 !16 b b @8 b 1 + @8"), "[3 2 1]"},
        {"include \"std.vml\" include \"std.vml\" " MAIN("Sizeof(ptr) std-printu"), "8[]"},
        {MAIN("while 0 { }"), "stack underflow"},
        {MAIN("2 0 \"name\" 8 syscall"), "file error"},
    };
    EXPECT_RUNS("a.vml", CASES);
}

Test(vml, doubles_print_in_the_fewest_digits) {
    static const RunCase CASES[] = {
        {MAIN("0.0 6 syscall -0.0 6 syscall -1.0 0.0 d/ 6 syscall"), "0-0-inf[]"},
        {MAIN("1.5e-7 6 syscall"), "0.00000015[]"},
        {MAIN("100.0 6 syscall 123.456 6 syscall"), "100123.456[]"},
        {MAIN("1.0e23 6 syscall"), "100000000000000000000000[]"},
        {MAIN("-44.0 2.0 pow 6 syscall"), "0.00000000000005684341886080802[]"},
    };
    EXPECT_RUNS("a.vml", CASES);
}

Test(vml, compile_errors) {
    static const ErrorCase CASES[] = {
        {MAIN("«later»") " method later { }", "unknown-name"},
        {"method a { } let 1 const «a» " MAIN(""), "repeated-name"},
        {"method «dup» { } " MAIN(""), "bad-name"},
        {"method «$a» { } " MAIN(""), "bad-name"},
        {MAIN("«0x10»"), "bad-literal"},
        {MAIN("«1e5»"), "bad-literal"},
        {MAIN("«1.2.3»"), "bad-literal"},
        {MAIN("«1.0e999»"), "bad-literal"},
        {MAIN("«18446744073709551616»"), "bad-literal"},
        {MAIN("«'\\n'»"), "bad-literal"},
        {"memory «2.0» const a " MAIN("a"), "bad-literal"},
        {"let «b» const a " MAIN("a"), "bad-literal"},
        {"memory 134217728 const a memory «1» const b " MAIN("b"), "out-of-range"},
        {"let 1 «a» " MAIN(""), "syntax"},
        {"include «std» " MAIN(""), "syntax"},
        {"«method»", "syntax"},
        {"method «main»", "syntax"},
        {"method main «{» 1 if { }", "unbalanced-braces"},
        {MAIN("") " «}»", "unbalanced-braces"},
        {MAIN("«{» }"), "unbalanced-braces"},
        {MAIN("1 «if»"), "unbalanced-braces"},
        {"method a { 1\n«method» main { a }", "nested-method"},
        {"«1» 2 + " MAIN(""), "outside-method"},
        {"«»method other { }", "missing-main"},
        {"include «\"no such file.vml\"» " MAIN("its-word"), "missing-include"},
    };
    EXPECT_ERRORS("a.vml", CASES);
}

Test(vml, reads_lines) {
    Rig *rig =
        rig_new("a.vml", "method echo { 0 5 syscall 0 4 syscall \"|\" 1 syscall } " MAIN("echo echo echo"));
    rig->input = "longer\nend";
    cr_expect_eq(machine_run(rig->machine, 1000), MACHINE_HALTED);
    cr_expect_str_eq(rig->output.data, "longer|end||");
    rig_free(rig);
}

static FileResult read_unsaved(void *context, const char *path, Buffer *text, TextFormat *format) {
    (void)context;
    if (!strstr(path, "inner.vml")) return file_read_text(path, text, format);
    buffer_add_string(text, "let 1 const one oops");
    return (FileResult){.status = FILE_OK};
}

Test(vml, includes_each_file_once_from_beside_its_includer) {
    Scratch scratch = scratch_new();
    const char *text = "include \"lib/outer.vml\" include \"lib/../lib/inner.vml\" " MAIN("one two");
    const char *path = scratch_write(&scratch, "a.vml", text);
    scratch_write(&scratch, "lib/outer.vml",
                  "include \"../a.vml\" include \"inner.vml\" include \"std.vml\"");
    scratch_write(&scratch, "lib/inner.vml", "let 1 const one");
    scratch_write(&scratch, "lib/std.vml", "let 2 const two");

    Program *program = program_load(&LOADER_DISK, rig_kind("a.vml"), path, NULL);
    cr_expect_eq(program->error_count, 0);
    cr_expect_eq(program->source_count, 4);
    program_free(program);

    Loader loader = LOADER_DISK;
    loader.read_source = read_unsaved;
    program = program_build(rig_kind("a.vml"), path, text, strlen(text), &loader);
    cr_assert_eq(program->error_count, 1);
    cr_expect(strstr(program->sources[program->errors[0].source].path, "inner.vml"));
    cr_expect_eq(program->errors[0].start, 16);
    program_free(program);
    scratch_remove(&scratch);
}

Test(vml, maps_each_token_and_method) {
    Rig *rig = rig_new("a.vml", "method two { 2 }\nmethod main {\n  two drop\n}");
    const SourceMap *map = rig->program->map;
    size_t count;
    const MapEntry *const *stops = source_map_stops_on_lines(map, 0, 3, 3, &count);
    cr_assert_eq(count, 2);
    cr_expect(stops[0]->kind == MAP_CALL && stops[0]->span.utf16_column == 3 &&
              stops[0]->span.byte_length == 3);
    cr_expect_str_eq(map->symbols[stops[0]->targets[0]].name, "two");
    cr_expect_str_eq(source_map_name_at(map, stops[1]->address), "main");
    rig_free(rig);
}

Test(vml, copies_share_ram_until_it_is_written) {
    enum { MIB = 1 << 20 };
    Rig *rig = rig_new("a.vml", MAIN("0 while dup 4194304 < { dup 1 !8 4096 + }"));
    cr_expect_lt(machine_bytes_held(rig->machine), 8192);
    cr_assert_eq(machine_run(rig->machine, 1000000), MACHINE_HALTED);
    Machine *copies[50];
    for (size_t i = 0; i < COUNT_OF(copies); i++) {
        copies[i] = machine_copy(rig->machine);
        machine_write_memory(rig->machine, 1, 0, &(uint8_t){(uint8_t)(i + 2)}, 1);
    }
    size_t held = machine_bytes_held(rig->machine);
    for (size_t i = 0; i < COUNT_OF(copies); i++) held += machine_bytes_held(copies[i]);
    cr_expect(held > 4 * MIB && held < 5 * MIB, "%zu", held);
    rig_free(rig);
    for (size_t i = 0; i < COUNT_OF(copies); i++) {
        uint8_t byte;
        machine_read_memory(copies[i], 1, 0, &byte, 1);
        cr_expect_eq(byte, i + 1);
        machine_free(copies[i]);
    }
}
