// input.h: the queues of key and mouse events, each held as the bytes that a program reads.
// Invariant: a queue fills whether or not its device is open, and loses new events once it is full.
#pragma once

#include "vm/machine/host.h"

enum { QUEUE_LENGTH = 63, EVENT_BYTES = 8 };

typedef struct {
    uint8_t events[QUEUE_LENGTH][EVENT_BYTES]; // the oldest first
    uint8_t count;
} EventQueue;

typedef struct {
    EventQueue keyboard, mouse;
    EventQueue both; // for call 9
} InputQueues;

void input_add(InputQueues *input, const InputEvent *event);
// Drops the oldest event, of which there must be one.
void queue_drop(EventQueue *queue);
// Takes the oldest event of either device, as one cell; 0 if there is none.
int32_t input_take_packed(InputQueues *input);
