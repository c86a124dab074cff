// Embeds the machine and the compiler: runs bytecode built by hand, and then a string of LUX.
//   cc embed.c $(pkg-config --cflags --libs lux) -o embed
#include <lux.h>
#include <nux.h>
#include <nux/opcodes.h>

#include <stdio.h>
#include <string.h>

// Enough for these programs, and an endless one cannot hang the host.
enum { STEP_BUDGET = 1000000 };

static bool write_to_stream(void *stream, const char *text, size_t length) {
    return fwrite(text, 1, length, stream) == length;
}

// Runs an image with one value on its stack, and shows the value that it leaves on top.
static bool run(const uint8_t *image, size_t size, int32_t argument) {
    Nux *vm = nux_new(image, size, NUX_DEFAULT_STACK_SIZE);
    if (!vm) return false;
    nux_set_output(vm, write_to_stream, stdout);
    nux_push(vm, argument);

    NuxStatus status = nux_run(vm, STEP_BUDGET);
    int32_t result;
    if (status != NUX_HALTED)
        fprintf(stderr, "%s at %u\n", nux_status_text(status), (unsigned)nux_pc(vm));
    else if (nux_pop(vm, &result))
        printf("%d\n", (int)result);
    nux_free(vm);
    return status == NUX_HALTED;
}

static bool run_bytecode(void) {
    const uint8_t times_seven[] = {NUX_OP_PUSH, 0, 0, 0, 7, NUX_OP_MUL, NUX_OP_HALT};
    return run(times_seven, sizeof times_seven, 6);
}

static bool run_source(const char *source, int32_t argument) {
    LuxProgram *program = lux_compile(source, strlen(source), "example.lux", NULL);
    size_t size;
    const uint8_t *image = lux_image(program, &size);
    if (!image) fputs(lux_report(program), stderr);
    bool succeeded = image && run(image, size, argument);
    lux_program_free(program);
    return succeeded;
}

int main(void) {
    const char *source = "@square ( n -- n ) dup * ;\n"
                         "dup . \" squared is \" square";
    return run_bytecode() && run_source(source, 12) ? 0 : 1;
}
