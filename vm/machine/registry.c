// registry.c: the list of machines, and which of them a file is for.
#include "vm/machine/registry.h"

#include "base/os/path.h"
#include "vm/guests/chaneque/chaneque.h"
#include "vm/guests/muxleq/muxleq.h"
#include "vm/guests/neu/neu.h"
#include "vm/guests/vml/vml.h"
#include "vm/nux/adapter.h"
#include "vm/nuxr/adapter.h"

// Where two share an extension, the earlier one has it.
static const MachineType *const TYPES[] = {&NUX_MACHINE, &MUXLEQ_MACHINE,   &NEU_MACHINE,
                                           &VML_MACHINE, &CHANEQUE_MACHINE, &NUXR_MACHINE};

const MachineType *machine_type_at(size_t index) {
    return index < COUNT_OF(TYPES) ? TYPES[index] : NULL;
}

const MachineType *machine_type_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(TYPES); i++)
        if (text_is_fold(text_of(name), TYPES[i]->name)) return TYPES[i];
    return NULL;
}

static bool refuse_with_names(MachineMessage *reason, const char *before, const char *name,
                              const char *after) {
    Buffer names = {0};
    const MachineType *type;
    for (size_t i = 0; (type = machine_type_at(i)); i++)
        buffer_printf(&names, "%s%s", i == 0 ? "" : machine_type_at(i + 1) ? ", " : " or ", type->name);
    machine_refuse(reason, "%s%s%s%s", before, name, after, names.data);
    buffer_free(&names);
    return false;
}

static const MachineFormat *format_of_path(const MachineType *type, const char *path) {
    for (size_t i = 0; i < type->ops->format_count; i++)
        if (path_has_extension(path, type->ops->formats[i].extension)) return &type->ops->formats[i];
    return NULL;
}

static ProgramKind kind_by_extension(const char *path) {
    for (size_t i = 0; i < COUNT_OF(TYPES); i++) {
        const MachineFormat *format = format_of_path(TYPES[i], path);
        if (format) return (ProgramKind){TYPES[i], format, NULL};
    }
    return (ProgramKind){TYPES[0], NULL, NULL};
}

bool program_kind_of_path(const char *path, const char *machine_name, ProgramKind *kind,
                          MachineMessage *reason) {
    ProgramKind usual = kind_by_extension(path);
    const MachineType *type = machine_name ? machine_type_named(machine_name) : usual.type;
    if (!type) return refuse_with_names(reason, "unknown machine `", machine_name, "`; choose ");

    *kind = (ProgramKind){type, format_of_path(type, path), NULL};
    if (!machine_name && type == &NUX_MACHINE) kind->candidate = &NUXR_MACHINE;
    if (kind->format) return true;
    bool is_assembly = usual.format && usual.format->is_source;
    if (usual.format && (!usual.format->is_common || (is_assembly && !type->ops->comment)))
        return machine_refuse(reason, "%s is a file for %s, not for %s", path, usual.type->title,
                              type->title);
    kind->format = &type->ops->formats[is_assembly ? 1 : 0];
    return true;
}

bool registry_check_settled(ProgramKind kind, const char *path, MachineMessage *reason) {
    return !kind.candidate || !path_has_extension(path, ".hex") ||
           refuse_with_names(reason, "", path, " could be for any machine; name one with --machine: ");
}

bool program_kind_of_language(const char *language, ProgramKind *kind) {
    for (size_t t = 0; t < COUNT_OF(TYPES); t++) {
        for (size_t i = 0; i < TYPES[t]->ops->format_count; i++) {
            const MachineFormat *format = &TYPES[t]->ops->formats[i];
            if (!format->language || strcmp(format->language, language) != 0) continue;
            *kind = (ProgramKind){TYPES[t], format, NULL};
            return true;
        }
    }
    return false;
}
