// ops.c: how a running instruction reports to the common interface.
#include "vm/machine/ops.h"

#include <stdio.h>

#include "base/utf8.h"

// Up to here, an instruction costs about as much as a few plain ones.
enum { MAX_BYTES_WITHOUT_PAUSE = 4096 };

static void write_message(MachineMessage *message, const char *format, va_list arguments) {
    vsnprintf(message->text, sizeof message->text, format, arguments);
    // A name may have been cut short, or may come from a program's memory.
    message->text[utf8_valid_prefix(text_of(message->text))] = '\0';
}

bool machine_refuse(MachineMessage *reason, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (reason) write_message(reason, format, arguments);
    va_end(arguments);
    return false;
}

void machine_request_stop(Machine *machine, MachineStop stop) {
    if (stop > machine->stop) machine->stop = stop;
}

void machine_halt(Machine *machine) {
    machine->progress.halted = true;
    machine_request_stop(machine, MACHINE_HALTED);
}

bool machine_fail(Machine *machine, const char *name) {
    machine->fault.name = name;
    machine->fault.detail.text[0] = '\0';
    machine_request_stop(machine, MACHINE_FAULTED);
    return false;
}

bool machine_fail_with(Machine *machine, const char *name, const char *format, ...) {
    machine_fail(machine, name);
    va_list arguments;
    va_start(arguments, format);
    write_message(&machine->fault.detail, format, arguments);
    va_end(arguments);
    return false;
}

void machine_note_work(Machine *machine, uint64_t length) {
    machine->bytes_moved += length;
    if (length > MAX_BYTES_WITHOUT_PAUSE) machine_request_stop(machine, MACHINE_PAUSED);
}

void machine_note_store(Machine *machine, uint64_t offset, uint64_t length) {
    machine_note_work(machine, length);
    for (size_t i = 0; i < machine->watchpoints.count; i++) {
        MachineRange range = machine->watchpoints.items[i];
        bool overlaps =
            offset >= range.offset ? offset - range.offset < range.length : range.offset - offset < length;
        if (!overlaps || length == 0 || range.length == 0) continue;
        machine->watched_store = (MachineRange){offset, length};
        machine_request_stop(machine, MACHINE_WATCHPOINT);
        return;
    }
}

bool machine_forward_output(void *machine, const char *bytes, size_t length) {
    const MachineHost *host = &((Machine *)machine)->host;
    return !host->write || host->write(host->context, bytes, length);
}

void machine_output(Machine *machine, const char *bytes, size_t length) {
    machine_note_work(machine, length);
    if (length > 0 && !machine_forward_output(machine, bytes, length))
        machine_request_stop(machine, MACHINE_PAUSED);
}

bool machine_can_read(Machine *machine, bool whole_line) {
    const MachineHost *host = &machine->host;
    return !host->can_read || host->can_read(host->context, whole_line) ||
           machine_fail(machine, "waiting for input");
}

int machine_input(Machine *machine) {
    const MachineHost *host = &machine->host;
    return host->read_byte ? host->read_byte(host->context) : MACHINE_INPUT_END;
}

void instruction_printf(MachineInstruction *instruction, const char *format, ...) {
    size_t used = strlen(instruction->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(instruction->text + used, sizeof instruction->text - used, format, arguments);
    va_end(arguments);
}

void instruction_of_bytes(MachineInstruction *instruction, const uint8_t *bytes, uint32_t length) {
    *instruction = (MachineInstruction){.length = length, .is_data = true};
    for (uint32_t i = 0; i < length; i++)
        instruction_printf(instruction, "%s 0x%02x", i == 0 ? ".byte" : ",", bytes[i]);
}
