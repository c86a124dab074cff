#include "vm/machine/screen.h"

#include "vm/machine/ops.h"

bool machine_type_has_screen(const MachineType *type) {
    return type->ops->screen != NULL;
}

const MachineScreen *machine_screen(const Machine *machine) {
    return machine_type_has_screen(machine->type) ? machine->type->ops->screen(machine) : NULL;
}

void machine_set_screen_size(Machine *machine, uint32_t width, uint32_t height) {
    machine->type->ops->add_screen(machine, width, height);
}

void machine_read_picture(const Machine *machine, uint8_t *rgb) {
    machine->type->ops->read_picture(machine, rgb);
}
