// profile.h: where the steps of a run went: by word or label if there is a map, else by instruction.
#pragma once

#include "vm/machine/machine.h"
#include "vm/map/source_map.h"

typedef struct Profile Profile;

Profile *profile_new(const Machine *machine);
void profile_free(Profile *profile);
// Like machine_run, but counts each step by its address.
MachineStop profile_run(Profile *profile, Machine *machine, uint64_t budget);
// Adds the table. `map` may be NULL.
void profile_render(const Profile *profile, const Machine *machine, const SourceMap *map, Buffer *out);
