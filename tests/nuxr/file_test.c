// Files: the header, the base, SHA-256, and the images of images.jsonl with what each must do.
#include <cJSON.h>
#include <criterion/criterion.h>

#include "base/os/file.h"
#include "tests/nuxr/assemble.h"
#include "vm/nuxr/header.h"

static const struct {
    const char *name;
    NuxrStatus status;
} FAULT_NAMES[] = {{"frame-range", NUXR_FRAME_RANGE},           {"bad-target", NUXR_BAD_TARGET},
                   {"write-into-image", NUXR_WRITE_INTO_IMAGE}, {"ran-off-image", NUXR_RAN_OFF_IMAGE},
                   {"operand-cut-off", NUXR_OPERAND_CUT_OFF},   {"unknown-opcode", NUXR_UNKNOWN_OPCODE}};

static const char *string_in(const cJSON *object, const char *key) {
    return cJSON_GetStringValue(cJSON_GetObjectItem(object, key));
}

static int number_in(const cJSON *object, const char *key) {
    return cJSON_GetObjectItem(object, key)->valueint;
}

static void check_ending(const cJSON *test, const Nuxr *vm, NuxrStatus status) {
    const char *name = string_in(test, "name"), *fault = string_in(test, "fault");
    NuxrStatus expected = NUXR_HALTED;
    for (size_t i = 0; fault && i < COUNT_OF(FAULT_NAMES); i++)
        if (strcmp(fault, FAULT_NAMES[i].name) == 0) expected = FAULT_NAMES[i].status;
    cr_expect_eq(status, expected, "%s: %s", name, nuxr_status_text(status));
    if (fault) cr_expect_eq(nuxr_pc(vm), number_in(test, "pc"), "%s", name);
    cr_expect_eq(nuxr_steps(vm), number_in(test, "steps"), "%s", name);
    size_t depth;
    const int32_t *values = nuxr_stack(vm, &depth);
    cJSON *stack = cJSON_CreateIntArray(values, (int)depth);
    cr_expect(cJSON_Compare(stack, cJSON_GetObjectItem(test, "stack"), true), "%s", name);
    cJSON_Delete(stack);
}

static void check_run(const cJSON *test, const Buffer *file, uint64_t budget) {
    Buffer output = {0};
    Nuxr *vm = nuxr_new((const uint8_t *)file->data, file->length, 0);
    cr_assert_not_null(vm, "%s", string_in(test, "name"));
    cr_expect_eq(nuxr_image_base(vm), number_in(test, "base"));
    nuxr_set_output(vm, append_output, &output);
    NuxrStatus status = NUXR_PAUSED;
    while (status == NUXR_PAUSED || status == NUXR_YIELDED) status = nuxr_run(vm, budget);
    check_ending(test, vm, status);
    cr_expect_str_eq(buffer_string(&output), string_in(test, "stdout"));
    nuxr_free(vm);
    buffer_free(&output);
}

static void expect_refusal(const void *file, size_t size, const char *field) {
    const char *reason = nuxr_check_file(file, size);
    cr_expect(reason && strstr(reason, field), "wanted `%s`, got: %s", field, reason ? reason : "no refusal");
    cr_expect_null(nuxr_new(file, size, 0));
}

static void check_image(const cJSON *test) {
    Buffer file = {0};
    for (const char *hex = string_in(test, "hex"); *hex; hex += 2)
        buffer_add_char(&file, (char)strtol((const char[]){hex[0], hex[1], '\0'}, NULL, 16));
    if (string_in(test, "refused")) {
        expect_refusal(file.data, file.length, string_in(test, "refused"));
    } else {
        check_run(test, &file, 1);
        check_run(test, &file, NUXR_UNLIMITED);
    }
    buffer_free(&file);
}

Test(file, images_do_what_is_recorded) {
    Buffer lines = {0};
    cr_assert_eq(file_read(LUX_SOURCE_DIR "/tests/nuxr/images.jsonl", SIZE_MAX >> 1, &lines).status, FILE_OK);
    size_t count = 0;
    const char *rest = buffer_string(&lines);
    for (cJSON *test; (test = cJSON_ParseWithOpts(rest, &rest, false)); count++) {
        check_image(test);
        cJSON_Delete(test);
    }
    cr_expect_eq(count, 17);
    buffer_free(&lines);
}

Test(file, a_written_header_loads_and_each_wrong_field_is_named) {
    uint8_t file[NUXR_HEADER_SIZE + 1] = {[NUXR_HEADER_SIZE] = NUXR_OP_HALT};
    Sha256Digest sources = sha256_of("source", 6);
    nuxr_write_header(file, sizeof file, NUXR_LEAST_VERSION, &sources);
    cr_expect_null(nuxr_check_file(file, sizeof file));
    cr_expect_arr_eq(file + 48, sources.bytes, sizeof sources.bytes);
    for (size_t size = 4; size < NUXR_HEADER_SIZE; size++) expect_refusal(file, size, "ends inside");
    for (size_t i = 4; i < sizeof file; i++) {
        file[i] ^= 0x80;
        expect_refusal(file, sizeof file,
                       i == 4 || i == 7 ? "version"
                       : i / 4 == 10    ? "length"
                       : i / 4 == 11    ? "reserved"
                                        : "digest");
        file[i] ^= 0x80;
    }
}

Test(file, the_first_jump_tells_the_base_and_the_image_must_fit_above_it) {
    static const struct {
        uint32_t target, size, base; // a base of 0 is a refusal
    } CASES[] = {{0x11005, 6, 0x11000},          {0x11006, 6, 0x600000},
                 {0x600005, 6, 0x600000},        {0, 6, 0x600000},
                 {0x600005, 0xA00000, 0x600000}, {0x600005, 0xA00001, 0},
                 {0x11005, 0xFEF000, 0x11000},   {0x11005, 0xFEF001, 0}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        uint8_t *file = mem_zeroed(CASES[i].size, 1);
        file[0] = NUXR_OP_JMP;
        nuxr_write_cell(file + 1, CASES[i].target);
        Nuxr *vm = nuxr_new(file, CASES[i].size, 0);
        cr_expect_eq(vm ? nuxr_image_base(vm) : 0, CASES[i].base, "case %zu", i);
        if (!vm) expect_refusal(file, CASES[i].size, "does not fit");
        nuxr_free(vm);
        free(file);
    }
}

static void expect_digest(Sha256Digest digest, const char *expected) {
    Buffer hex = {0};
    for (size_t i = 0; i < sizeof digest.bytes; i++) buffer_printf(&hex, "%02x", digest.bytes[i]);
    cr_expect_str_eq(hex.data, expected);
    buffer_free(&hex);
}

Test(file, sha256_of_known_messages) {
    expect_digest(sha256_of("", 0), "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
    expect_digest(sha256_of("abc", 3), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");

    // Letters `a`, as many as just fit the padding into the last block, just do not, and fill it.
    static const struct {
        size_t count;
        const char *digest;
    } RUNS[] = {{55, "9f4390f8d30c2dd92ec9f095b65e2b9ae9b0a925a5258e241c9f1e910f734318"},
                {56, "b35439a4ac6f0948b6d6f9e3c6af0f5f590ce20f1bde7090ef7970686ec6738a"},
                {64, "ffe054fe7ae0cb6dc65c3af9b61d5209f439851db43d0ba5997337df154668eb"},
                {1000000, "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0"}};
    for (size_t i = 0; i < COUNT_OF(RUNS); i++) {
        char *letters = memset(mem_alloc(RUNS[i].count), 'a', RUNS[i].count);
        expect_digest(sha256_of(letters, RUNS[i].count), RUNS[i].digest);
        Sha256 in_pieces = sha256_start();
        sha256_add(&in_pieces, letters, 7);
        sha256_add(&in_pieces, letters, RUNS[i].count - 7);
        expect_digest(sha256_finish(&in_pieces), RUNS[i].digest);
        free(letters);
    }
}
