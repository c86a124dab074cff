#include "tests/host/rig.h"

#include <assert.h>

#include "vm/nuxr/opcodes.h"

// It takes b, c, a and the command from the stack, and leaves the result.
static const char CALLER[] = "\x21\x00\x60\x00\x05"  // JMP to the next
                             "\x29\x00\x01\x00\xD4"  // STORE the command
                             "\x29\x00\x01\x00\xD8"  // STORE a
                             "\x29\x00\x01\x01\x24"  // STORE c
                             "\x29\x00\x01\x00\xDC"  // STORE b
                             "\x28\x00\x01\x00\xD0"; // LOAD the result

static FrameInput start_frame(void *context, uint64_t frame) {
    Rig *rig = context;
    vec_push(&rig->frames_asked, (uint32_t)frame);
    FrameInput input = events_of_frame(&rig->events, frame);
    input.milliseconds += rig->clock_offset;
    return input;
}

static int64_t use_disk(void *context, const DiskRequest *request, Buffer *answer) {
    assert(request->path[0] != '/' && !strstr(request->path, ".."));
    MachineMessage refusal;
    return sandbox_use_disk(((Rig *)context)->sandbox, request, answer, &refusal);
}

static bool write_log(void *context, const char *bytes, size_t length) {
    buffer_append(&((Rig *)context)->log, bytes, length);
    return true;
}

Rig *rig_new_for(Text image, uint32_t width, uint32_t height, const char *events) {
    Rig *rig = mem_zeroed(1, sizeof *rig);
    MachineMessage reason;
    MachineOptions options = {
        .host = {.context = rig, .start_frame = start_frame, .use_disk = use_disk, .write_log = write_log},
        .screen_width = width,
        .screen_height = height};
    rig->machine =
        machine_new(machine_type_named("nuxr"), (const uint8_t *)image.data, image.length, &options, &reason);
    if (!rig->machine || !events_parse("events", text_of(events), &rig->events, &reason)) abort();
    return rig;
}

Rig *rig_new(uint32_t width, uint32_t height, const char *events) {
    return rig_new_for(BYTES(CALLER), width, height, events);
}

void rig_free(Rig *rig) {
    machine_free(rig->machine);
    events_free(&rig->events);
    sandbox_free(rig->sandbox);
    vec_free(&rig->frames_asked);
    buffer_free(&rig->log);
    buffer_free(&rig->loaded);
    free(rig);
}

int32_t rig_call(Rig *rig, int32_t command, int32_t a, int32_t b, int32_t c) {
    Machine *machine = rig->machine;
    const int32_t arguments[] = {b, c, a, command};
    machine_set_stack_depth(machine, MACHINE_DATA_STACK, COUNT_OF(arguments));
    for (size_t i = 0; i < COUNT_OF(arguments); i++)
        machine_set_stack_value(machine, MACHINE_DATA_STACK, i, arguments[i]);
    machine_set_register(machine, MACHINE_PC_REGISTER, IMAGE);
    rig->stop = machine_run(machine, 5);

    // A copy loads the result, so that the next frame does not start before the next call.
    Machine *copy = machine_copy(machine);
    machine_set_host(copy, (MachineHost){0});
    if (machine_step(copy) != MACHINE_BUDGET_SPENT) abort();
    int32_t result = (int32_t)machine_stack_value(copy, MACHINE_DATA_STACK, 0);
    machine_free(copy);
    return result;
}

int32_t rig_store(Rig *rig, int32_t address, Text bytes) {
    machine_write_memory(rig->machine, 0, (uint32_t)address, (const uint8_t *)bytes.data, bytes.length);
    return address;
}

int32_t rig_store_string(Rig *rig, const char *string) {
    return rig_store(rig, TEXT, (Text){string, strlen(string) + 1});
}

int32_t rig_store_cells(Rig *rig, int32_t address, const int32_t *cells, size_t count) {
    uint8_t *bytes = mem_alloc(NUXR_CELL_SIZE * count + 1);
    for (size_t i = 0; i < count; i++) nuxr_write_cell(bytes + NUXR_CELL_SIZE * i, (uint32_t)cells[i]);
    rig_store(rig, address, (Text){(const char *)bytes, NUXR_CELL_SIZE * count});
    free(bytes);
    return address;
}

Text rig_load(Rig *rig, int32_t address, size_t length) {
    buffer_truncate(&rig->loaded, 0);
    buffer_add_repeated(&rig->loaded, '\0', length);
    machine_read_memory(rig->machine, 0, (uint32_t)address, (uint8_t *)rig->loaded.data, length);
    return buffer_text(&rig->loaded);
}

int32_t rig_open(Rig *rig, const char *path, int32_t flags) {
    return rig_call(rig, OPEN, rig_store_string(rig, path), flags, 0);
}

// With no length, the descriptor goes in the upper half of `a`.
static int32_t transfer(Rig *rig, int32_t command, int32_t descriptor, int32_t length) {
    return rig_call(rig, command, length ? descriptor : descriptor << 16, DATA, length);
}

int32_t rig_write(Rig *rig, int32_t descriptor, Text bytes) {
    rig_store(rig, DATA, bytes);
    return transfer(rig, WRITE, descriptor, (int32_t)bytes.length);
}

Text rig_read(Rig *rig, int32_t descriptor, int32_t length) {
    int32_t count = transfer(rig, POLL, descriptor, length);
    return count < 0 ? (Text){0} : rig_load(rig, DATA, (size_t)count);
}

int32_t rig_draw(Rig *rig, const int32_t *cells, size_t count) {
    int32_t descriptor = rig_open(rig, "/dev/draw", 0);
    rig_store_cells(rig, DATA, cells, count);
    int32_t result = transfer(rig, WRITE, descriptor, (int32_t)(NUXR_CELL_SIZE * count));
    MachineStop stop = rig->stop;
    rig_call(rig, CLOSE, descriptor, 0, 0);
    rig->stop = stop;
    return result;
}

uint8_t *picture_of(const Machine *machine) {
    const MachineScreen *screen = machine_screen(machine);
    uint8_t *rgb = mem_alloc((size_t)3 * screen->width * screen->height);
    machine_read_picture(machine, rgb);
    return rgb;
}

uint32_t pixel_of(const Machine *machine, uint32_t x, uint32_t y) {
    uint8_t *rgb = picture_of(machine);
    const uint8_t *at = rgb + 3 * ((size_t)y * machine_screen(machine)->width + x);
    uint32_t colour = (uint32_t)at[0] << 16 | (uint32_t)at[1] << 8 | at[2];
    free(rgb);
    return colour;
}
