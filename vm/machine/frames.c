#include "vm/machine/frames.h"

MapFrame *machine_frames(const Machine *machine, const SourceMap *map, size_t most_calls, size_t *count) {
    size_t depth = machine_call_depth(machine), kept = depth < most_calls ? depth : most_calls;
    uint32_t *returns = mem_zeroed(2 * kept + 1, sizeof *returns), *targets = returns + kept;
    bool has_targets = false;
    for (size_t i = 0; i < kept; i++) {
        MachineCall call = machine_call(machine, kept - 1 - i);
        returns[i] = call.return_address;
        targets[i] = call.target;
        has_targets = call.is_detailed;
    }
    MapFrame *frames =
        source_map_backtrace(map, machine_pc(machine), returns, has_targets ? targets : NULL, kept, count);
    free(returns);
    for (size_t i = 0; i < *count && kept < depth; i++) {
        frames[i].return_depth += depth - kept;
        frames[i].counter_cell = MAP_NONE; // where a counter is kept depends on all the frames below it
    }
    return frames;
}
