#include "tests/nuxr/assemble.h"

#include <stdio.h>

#include "base/arena.h"
#include "base/name_table.h"

enum { MAX_LABELS = 32 };

typedef struct {
    Arena arena;
    NameTable names;
    uint32_t addresses[MAX_LABELS];
} Labels;

uint32_t assemble_here(const Buffer *code) {
    return NUXR_GRAPHICAL_BASE + (uint32_t)code->length;
}

void assemble_op(Buffer *code, NuxrOpcode opcode, uint32_t operand) {
    uint8_t bytes[1 + NUXR_CELL_SIZE] = {opcode};
    nuxr_write_cell(bytes + 1, operand);
    buffer_append(code, bytes, nuxr_opcode_info(opcode)->size);
}

void assemble_land(Buffer *code, uint32_t address) {
    nuxr_write_cell((uint8_t *)code->data + (address - NUXR_GRAPHICAL_BASE) + 1, assemble_here(code));
}

static uint32_t *label_named(Labels *labels, const char *word) {
    const char *name = arena_string(&labels->arena, (Text){word, strcspn(word, ":")});
    uint32_t number = name_table_add(&labels->names, text_of(name));
    if (number >= MAX_LABELS) abort();
    return &labels->addresses[number];
}

static uint32_t number_of(Labels *labels, const char *word) {
    char *end;
    long long number = strtoll(word, &end, 0);
    if (*end == '\0') return (uint32_t)number;
    if (word[0] < 'a') abort(); // a misspelt opcode
    return *label_named(labels, word);
}

static void assemble_pass(Buffer *code, const char *text, Labels *labels) {
    char word[32];
    NuxrOpcode waiting = NUXR_OP_PUSH; // for the next number
    for (int used; sscanf(text, "%31s%n", word, &used) == 1; text += used) {
        int opcode = 0;
        while (opcode < NUXR_OPCODE_COUNT && strcmp(nuxr_opcode_info(opcode)->name, word) != 0) opcode++;
        if (opcode < NUXR_OPCODE_COUNT && nuxr_opcode_info(opcode)->size > 1) {
            waiting = opcode;
        } else if (opcode < NUXR_OPCODE_COUNT) {
            assemble_op(code, opcode, 0);
        } else if (strchr(word, ':')) {
            *label_named(labels, word) = assemble_here(code);
        } else if (word[0] == '=') {
            buffer_add_char(code, (char)number_of(labels, word + 1));
        } else {
            assemble_op(code, waiting, number_of(labels, word));
            waiting = NUXR_OP_PUSH;
        }
    }
}

void assemble_text(Buffer *code, const char *text) {
    Labels labels = {0};
    size_t start = code->length;
    assemble_pass(code, text, &labels); // only to find the labels
    buffer_truncate(code, start);
    assemble_pass(code, text, &labels);
    name_table_free(&labels.names);
    arena_free(&labels.arena);
}

bool append_output(void *buffer, const char *bytes, size_t length) {
    buffer_append(buffer, bytes, length);
    return true;
}

Nuxr *assemble_machine(const char *text, size_t stack_size, Buffer *output) {
    Buffer code = {0};
    assemble_text(&code, text);
    Nuxr *vm = nuxr_new((const uint8_t *)code.data, code.length, stack_size);
    if (output) nuxr_set_output(vm, append_output, output);
    buffer_free(&code);
    return vm;
}
