#include "vm/machine/screen.h"

#include "vm/machine/ops.h"

bool machine_type_has_screen(const MachineType *type) {
    return type->ops->screen != NULL;
}

const MachineScreen *machine_screen(const Machine *machine) {
    return machine_type_has_screen(machine->type) ? machine->type->ops->screen(machine) : NULL;
}

void machine_read_picture(const Machine *machine, uint8_t *rgb) {
    machine->type->ops->read_picture(machine, rgb);
}
