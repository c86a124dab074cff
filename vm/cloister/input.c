#include "vm/cloister/input.h"

#include <assert.h>

#include "vm/machine/ops.h"

// A packed event has twelve bits for y, and the mouse device gives no more than that.
enum { Y_BITS = 12 };

// An event's first byte is its InputKind.
_Static_assert(INPUT_KEY_DOWN == 0 && INPUT_KEY_UP == 1 && INPUT_MOUSE_MOVE == 2 && INPUT_MOUSE_UP == 4, "");

static bool is_key(unsigned kind) {
    return kind == INPUT_KEY_DOWN || kind == INPUT_KEY_UP;
}

static void queue_add(EventQueue *queue, const uint8_t event[EVENT_BYTES]) {
    if (queue->count < QUEUE_LENGTH) memcpy(queue->events[queue->count++], event, EVENT_BYTES);
}

void input_add(InputQueues *input, const InputEvent *event) {
    uint8_t bytes[EVENT_BYTES] = {(uint8_t)event->kind};
    if (is_key(event->kind)) {
        little_endian_write(bytes + 2, 2, event->code);
        little_endian_write(bytes + 4, 4, event->kind == INPUT_KEY_DOWN ? event->modifiers : 0);
    } else {
        bytes[1] = event->kind == INPUT_MOUSE_MOVE ? 0 : (uint8_t)event->button;
        little_endian_write(bytes + 2, 2, event->x);
        little_endian_write(bytes + 4, 2, event->y % (1 << Y_BITS));
    }
    queue_add(is_key(event->kind) ? &input->keyboard : &input->mouse, bytes);
    queue_add(&input->both, bytes);
}

void queue_drop(EventQueue *queue) {
    assert(queue->count > 0);
    queue->count--;
    memmove(queue->events, queue->events + 1, (size_t)queue->count * EVENT_BYTES);
}

int32_t input_take_packed(InputQueues *input) {
    if (input->both.count == 0) return 0;
    const uint8_t *event = input->both.events[0];
    uint64_t kind = event[0], data = little_endian_read(event + 2, 2);
    if (!is_key(event[0])) data = (data << Y_BITS | little_endian_read(event + 4, 2)) & 0xFFFFFF;
    queue_drop(&input->both);
    return (int32_t)(kind << 24 | data);
}
