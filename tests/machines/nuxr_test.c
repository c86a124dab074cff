// NUXR behind the interface: its files, its further stacks, and how it words faults and lists data.
#include "tests/machines/rig.h"
#include "tests/nuxr/assemble.h"
#include "vm/machine/listing.h"
#include "vm/nuxr/adapter.h"

enum { BASE = NUXR_GRAPHICAL_BASE };

static Rig *rig_of_code(const char *text) {
    Buffer code = {0};
    assemble_text(&code, text);
    Rig *rig = rig_of_image(&NUXR_MACHINE, code.data, code.length);
    buffer_free(&code);
    return rig;
}

#define FILE_OF(bytes) \
    { bytes, sizeof(bytes) - 1 }

Test(nuxr, the_first_bytes_settle_an_image_unless_its_machine_is_named) {
    static const struct {
        const char *name;
        Text bytes;
        const char *machine, *error;
    } CASES[] = {
        {"a.bin", FILE_OF("\x21\0\x60\0\5\x35"), "nuxr"},
        {"-", FILE_OF("\x21\0\1\x10\5\x35"), "nuxr"},
        {"a.rom", FILE_OF("NUXR\0\0\0\1"), "nuxr", "ends inside its NUXR header"},
        {"a.hex", FILE_OF("21 00 60 00 05 35"), "nuxr"},
        {"a.hex", FILE_OF("4e 55 58 52"), "nuxr", "ends inside its NUXR header"},
        {"a.bin", FILE_OF("\x1f"), "nux"},
        {"a.bin", FILE_OF("! a remark\n"), "nux", "source text"},
        {"a.bin", FILE_OF("NUXR is a word\n"), "nux", "source text"},
        {"nux:a.bin", FILE_OF("\x21\0\x60\0\0\0"), "nux"},
        {"nux:a.bin", FILE_OF("NUXR\0\0\0\1"), "nux", "a NUXR image, not an image for NUX"},
        {"nuxr:a.bin", FILE_OF("\x35"), "nuxr"},
        {"a.n", FILE_OF("\x21\0\x60\0\5"), "neu"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Text bytes = CASES[i].bytes;
        Program *program =
            program_build(rig_kind(CASES[i].name), CASES[i].name, bytes.data, bytes.length, &LOADER_NONE);
        cr_expect_str_eq(program->kind.type->name, CASES[i].machine, "case %zu", i);
        cr_assert_eq(program->error_count, CASES[i].error != NULL, "case %zu", i);
        if (CASES[i].error) cr_expect(strstr(program->errors[0].message, CASES[i].error), "case %zu", i);
        program_free(program);
    }
}

Test(nuxr, a_machine_knows_its_base_or_why_it_cannot_start) {
    Rig *rig = rig_new("a.hex", "21 00 01 10 05 35");
    cr_expect(machine_image_start(rig->machine) == 0x11000 && machine_image_end(rig->machine) == 0x11006);
    rig_free(rig);
    MachineMessage reason;
    cr_expect_null(machine_new(&NUXR_MACHINE, (const uint8_t *)"NUXR", 4, NULL, &reason));
    cr_expect(strstr(reason.text, "header"));
}

Test(nuxr, frames_loops_and_calls_show_through_the_interface) {
    Rig *rig = rig_of_code("7 8 2 FRAME 9 PUSHR CALL word word: YIELD HALT");
    Machine *machine = rig->machine;
    cr_expect_eq(machine_register(machine, MACHINE_FRAME_REGISTER), -1);
    cr_assert_eq(machine_run(machine, 100), MACHINE_YIELDED);
    cr_expect_eq(machine_stack_depth(machine, MACHINE_LOCALS_STACK), 3);
    cr_expect_eq(machine_stack_value(machine, MACHINE_LOCALS_STACK, 0), -1);
    cr_expect_eq(machine_stack_value(machine, MACHINE_LOCALS_STACK, 2), 8);
    cr_expect_eq(machine_stack_value(machine, MACHINE_LOOP_STACK, 0), 9);
    MachineCall call = machine_call(machine, 0);
    cr_expect(call.is_detailed && call.target == BASE + 27 && call.frame_pointer == 2 &&
              call.loop_depth == 1);

    cr_expect(machine_set_register(machine, MACHINE_FRAME_REGISTER, -1));
    const int64_t wrong[] = {-2, NUXR_LOCALS_SIZE, INT64_C(1) << 32};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        cr_expect_not(machine_set_register(machine, MACHINE_FRAME_REGISTER, wrong[i]));
    cr_expect_eq(machine_stack_depth(machine, MACHINE_LOCALS_STACK), 0);
    rig_free(rig);
}

Test(nuxr, the_image_can_grow_but_not_be_written) {
    Rig *rig = rig_of_code("HALT");
    Machine *machine = rig->machine;
    const uint8_t code[] = {NUXR_OP_YIELD};
    cr_expect_eq(machine_write_memory(machine, 0, BASE - 1, (const uint8_t *)"ab", 2), 0);
    cr_expect_eq(machine_write_memory(machine, 0, BASE + 1, code, 1), 1);
    machine_run(machine, 1);
    cr_assert(machine_add_code(machine, code, 1) &&
              machine_set_register(machine, MACHINE_PC_REGISTER, BASE + 1));
    cr_expect_eq(machine_write_memory(machine, 0, BASE + 1, code, 1), 0);
    cr_expect_eq(machine_run(machine, 5), MACHINE_YIELDED);
    rig_free(rig);
}

Test(nuxr, a_fault_names_its_cause) {
    static const RunCase CASES[] = {
        {"1 3 PICK", "the index is 3, and the stack below it is 1 deep"},
        {"-1 FRAME", "a frame cannot have -1 slots"},
        {"0 FRAME 4095 FRAME", "1 of the 4096 places for locals are in use, and this frame needs 4096"},
        {"1 UNFRAME", "no frame is open"},
        {"2 LOCALGET", "there is no slot 2, as no frame is open"},
        {"0 FRAME 1 LOCALGET", "slot 1 lies outside the locals, where the frame pointer is 0"},
        {"16 CALLSTACK", "address 16 (0x10) is outside the program's code"},
        {"LOAD 6", "address 6 (0x6) is not a multiple of 4"},
        {"1 -4 STOREI", "address -4 (0xFFFFFFFC) is outside the 16 MiB of memory"},
        {"again: CALL again", "calls nest at most 1024 deep"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Rig *rig = rig_of_code(CASES[i].text);
        cr_assert_eq(machine_run(rig->machine, 10000), MACHINE_FAULTED);
        cr_expect_str_eq(machine_fault(rig->machine)->detail.text, CASES[i].result);
        rig_free(rig);
    }
}

Test(nuxr, a_listing_shows_data_as_data) {
    Rig *rig = rig_of_code("HALT =0x48 =0x22 =10 =0 =0 =0xC3 HALT");
    SourceMap *map = source_map_new("nuxr");
    source_map_add_entry(map, source_map_entry(MAP_DATA, BASE + 1, 6, (MapSpan){0}));
    source_map_finish(map, "", 0);
    Buffer listing = {0};
    for (uint32_t address = BASE; address < machine_image_end(rig->machine);)
        address = listing_add_line(rig->machine, map, address, &listing);
    cr_expect_str_eq(listing.data, "6291456  HALT\n"
                                   "6291457  .ascii \"H\\\"\\n\"\n"
                                   "6291460  .byte 0x00, 0x00, 0xc3\n"
                                   "6291463  HALT\n");
    buffer_free(&listing);
    source_map_free(map);
    rig_free(rig);
}
