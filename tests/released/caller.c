// A program written against release 0.1.0's headers and libraries. Never edit it to suit a later release.
#include <lux.h>
#include <nux.h>
#include <nux/opcodes.h>

#include <stdio.h>
#include <string.h>

static bool print(void *stream, const char *text, size_t length) {
    return fwrite(text, 1, length, stream) == length;
}

static LuxProgram *compile(const char *source) {
    LuxOptions *options = lux_options_new();
    lux_options_set_optimize(options, false);
    LuxProgram *program = lux_compile(source, strlen(source), "caller.lux", options);
    lux_options_free(options);
    return program;
}

static void show_refusal(const char *source) {
    LuxProgram *program = compile(source);
    const LuxDiagnostic *first = lux_diagnostic(program, 0);
    printf("%s %s at %u\n", lux_image(program, NULL) ? "image" : "no image", first ? first->code : "",
           first ? (unsigned)first->range.column : 0);
    lux_program_free(program);
}

static void run_to_fault(const char *source) {
    LuxProgram *program = compile(source);
    size_t size;
    const uint8_t *image = lux_image(program, &size);
    Nux *vm = nux_new(image, size, 0);
    nux_set_output(vm, print, stdout);
    NuxStatus status = nux_run(vm, NUX_UNLIMITED);
    const char *word = "";
    lux_locate(program, nux_pc(vm), NULL, NULL, &word);
    printf(" %s in %s\n", nux_status_text(status), word);
    nux_free(vm);
    lux_program_free(program);
}

static void step_bytecode(void) {
    const uint8_t image[] = {NUX_OP_PUSH, 0, 0, 0, 7, NUX_OP_MUL, NUX_OP_HALT};
    char text[NUX_TEXT_SIZE];
    int32_t result = 0;
    Nux *vm = nux_new(image, sizeof image, NUX_DEFAULT_STACK_SIZE);
    nux_push(vm, 6);
    nux_set_breakpoint(vm, NUX_IMAGE_BASE + 5, true);
    bool stopped = nux_run(vm, NUX_UNLIMITED) == NUX_BREAKPOINT;
    Nux *copy = nux_copy(vm);
    nux_step(copy);
    nux_pop(copy, &result);
    nux_disassemble(image, sizeof image, text);
    printf("%s, %d, %d\n", text, stopped, (int)result);
    nux_free(copy);
    nux_free(vm);
}

int main(void) {
    step_bytecode();
    run_to_fault("@half 0 / ; 1 . 8 half");
    show_refusal("1 nope");
    // This caller would hand any image to nux_new, so it must not be given one for another machine.
    show_refusal("VERSION 399000 1 .");
    return 0;
}
