// cloister.c: the host's life, its frames, and the device addresses through which calls are made.
#include "vm/cloister/calls.h"

enum {
    PORT_RESULT = 0x100D0,
    PORT_COMMAND = 0x100D4,
    PORT_A = 0x100D8,
    PORT_B = 0x100DC,
    PORT_C = 0x10124,
};

enum {
    CALL_WORK = 32,                // what even the cheapest call costs
    WORK_BETWEEN_PAUSES = 1 << 18, // some tenths of a millisecond
};

static uint32_t window_side(uint32_t wanted, uint32_t otherwise) {
    if (wanted == 0) return otherwise;
    return wanted < SCREEN_LEAST_SIDE  ? SCREEN_LEAST_SIDE
           : wanted > SCREEN_MOST_SIDE ? SCREEN_MOST_SIDE
                                       : wanted;
}

Cloister *cloister_new(uint32_t width, uint32_t height) {
    Cloister *cloister = mem_zeroed(1, sizeof *cloister);
    cloister->screen.frame = 1;
    cloister->canvas.width = cloister->screen.width = window_side(width, SCREEN_DEFAULT_WIDTH);
    cloister->canvas.height = cloister->screen.height = window_side(height, SCREEN_DEFAULT_HEIGHT);
    cloister->canvas.tag_address = NO_TAG_ADDRESS;
    cloister->window_number = 1;
    return cloister;
}

Cloister *cloister_copy(const Cloister *cloister) {
    Cloister *copy = memcpy(mem_alloc(sizeof *copy), cloister, sizeof *copy);
    canvas_retain(&copy->canvas);
    files_retain(&copy->files);
    shared_retain(copy->clipboard);
    return copy;
}

void cloister_free(Cloister *cloister) {
    if (!cloister) return;
    canvas_release(&cloister->canvas);
    files_release(&cloister->files);
    shared_release(cloister->clipboard);
    free(cloister);
}

size_t cloister_bytes_held(const Cloister *cloister) {
    return sizeof *cloister + canvas_bytes_held(&cloister->canvas) + files_bytes_held(&cloister->files) +
           shared_bytes_held(cloister->clipboard);
}

void cloister_start_frame(Cloister *cloister, const MachineHost *host) {
    if (cloister->frame_has_started) return;
    cloister->frame_has_started = true;
    uint64_t frame = cloister->screen.frame;
    FrameInput input = host->start_frame ? host->start_frame(host->context, frame)
                                         : (FrameInput){.milliseconds = frame_standard_milliseconds(frame)};
    cloister->milliseconds = input.milliseconds;
    cloister->date = input.date;
    for (size_t i = 0; i < input.event_count; i++) input_add(&cloister->input, &input.events[i]);
}

void cloister_end_frame(Cloister *cloister) {
    cloister->work += CALL_WORK;
    cloister->screen.frame++;
    cloister->frame_has_started = false;
}

void cloister_set_frame_as_in(Cloister *cloister, const Cloister *other) {
    cloister->screen.frame = other->screen.frame;
    cloister->frame_has_started = other->frame_has_started;
    cloister->milliseconds = other->milliseconds;
    cloister->date = other->date;
}

uint64_t cloister_work(const Cloister *cloister) {
    return cloister->work;
}

bool cloister_load(const Cloister *cloister, uint32_t address, int32_t *value) {
    if (address != PORT_RESULT) return false;
    *value = cloister->result;
    return true;
}

static NuxrStatus make_call(Cloister *cloister, Nuxr *vm, const MachineHost *host, int32_t b) {
    SystemCall call = {.cloister = cloister, .vm = vm, .host = host, .work = CALL_WORK};
    cloister->result = call_perform(&call, cloister->command, cloister->a, b, cloister->c);
    cloister->c = 0;
    call.pauses |= cloister->canvas.watch && cloister->canvas.watch->was_drawn;
    cloister->work += call.work;
    cloister->work_since_pause += call.work;
    if (!call.yields && !call.pauses && cloister->work_since_pause < WORK_BETWEEN_PAUSES) return NUXR_PAUSED;
    cloister->work_since_pause = 0;
    return call.yields ? NUXR_YIELDED : NUXR_INTERRUPTED;
}

NuxrStatus cloister_store(Cloister *cloister, Nuxr *vm, const MachineHost *host, uint32_t address,
                          int32_t value) {
    if (address == PORT_B) return make_call(cloister, vm, host, value);
    if (address == PORT_COMMAND) cloister->command = value;
    if (address == PORT_A) cloister->a = value;
    if (address == PORT_C) cloister->c = value;
    return NUXR_PAUSED;
}

const MachineScreen *cloister_screen(const Cloister *cloister) {
    return &cloister->screen;
}

Canvas *cloister_canvas(Cloister *cloister) {
    return &cloister->canvas;
}
