// Runs LUX of the current dialect a frame at a time, and serves it a device: a die that it reads.
//   cc embed_nuxr.c $(pkg-config --cflags --libs lux nuxr) -o embed-nuxr
#include <lux.h>
#include <nuxr.h>

#include <stdio.h>
#include <string.h>

enum { STEPS_IN_FRAME = 1000000, FRAME_COUNT = 3 };

static const char SOURCE[] = "VERSION 399000\n"
                             "RESERVE TOTAL 4 ;\n"
                             "@score { pips -- } TOTAL LOADI pips + TOTAL STOREI ;\n"
                             "[ 1 ] [ 0x10000 LOADI score TOTAL LOADI . YIELD ] |:\n";

static bool print(void *context, const char *bytes, size_t length) {
    (void)context;
    printf("total %.*s\n", (int)length, bytes);
    return true;
}

static bool read_die(void *context, uint32_t address, int32_t *value) {
    int *rolls = context;
    *value = 6 - (*rolls)++ % 6;
    return address == NUXR_DEVICE_START; // any other load is a fault
}

static bool play(Nuxr *vm) {
    int rolls = 0;
    nuxr_set_output(vm, print, NULL);
    nuxr_set_devices(vm, (NuxrDevices){.context = &rolls, .load = read_die});
    for (int frame = 0; frame < FRAME_COUNT; frame++) {
        NuxrStatus status = nuxr_run(vm, STEPS_IN_FRAME);
        if (status == NUXR_YIELDED) continue;
        fprintf(stderr, "%s at %u\n", nuxr_status_text(status), (unsigned)nuxr_pc(vm));
        return false;
    }
    return true;
}

int main(void) {
    LuxOptions *options = lux_options_new();
    lux_options_allow_nuxr(options, true);
    LuxProgram *program = lux_compile(SOURCE, strlen(SOURCE), "dice.lux", options);
    size_t size;
    const uint8_t *file = lux_image(program, &size);
    if (!file) fputs(lux_report(program), stderr);

    Nuxr *vm = file && lux_image_is_nuxr(program) ? nuxr_new(file, size, 0) : NULL;
    bool succeeded = vm && play(vm);
    nuxr_free(vm);
    lux_program_free(program);
    lux_options_free(options);
    return succeeded ? 0 : 1;
}
