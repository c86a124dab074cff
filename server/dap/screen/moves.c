#include "server/dap/screen/moves.h"

#include <inttypes.h>

#include "server/dap/run_state.h"

char *moves_go_to_frame(Adapter *adapter, int64_t frame) {
    Debugger *debugger = adapter->launch.debugger;
    uint64_t first = history_timeline(debugger->history).first_frame;
    if (adapter->run == RUN_WAITING) return mem_string("The program has not started yet.");
    if (adapter->run == RUN_NONE || debugger->state == DEBUGGER_ENDED)
        return mem_string("The program has ended. Restart it to go to a frame.");
    if (frame < 1 || frame > MAX_FRAME)
        return mem_printf("There is no frame %" PRId64 ": frames count from 1 to %d.", frame, MAX_FRAME);
    if ((uint64_t)frame < first)
        return mem_printf("Frame %" PRId64 " is forgotten: the oldest that there was room to keep is %" PRIu64
                          ".",
                          frame, first);
    run_begin_move(adapter);
    debugger_go_to_frame(debugger, (uint64_t)frame);
    return NULL;
}

char *moves_go_to_pixel(Adapter *adapter, ScreenBuffer buffer, int64_t x, int64_t y) {
    Debugger *debugger = adapter->launch.debugger;
    const Machine *machine = debugger_machine(debugger);
    const MachineScreen *screen = machine_screen(machine);
    if (!screen->is_open) return mem_string("The program has not opened the screen at this point.");
    if (x < 0 || x >= screen->width || y < 0 || y >= screen->height)
        return mem_printf("The pixel %" PRId64 ", %" PRId64 " is outside the screen, which is %" PRIu32
                          " by %" PRIu32 ".",
                          x, y, screen->width, screen->height);
    ScreenPoint point = {(uint32_t)x, (uint32_t)y};
    if (!pixel_has_origin(machine, buffer, point))
        return mem_printf("Nothing has drawn the pixel %" PRId64 ", %" PRId64 "%s.", x, y,
                          pixel_has_origin(machine, BACK_BUFFER, point)
                              ? " of this picture, only that of the frame that is still being drawn"
                              : " at this point");
    run_begin_move(adapter);
    debugger_go_to_pixel(debugger, buffer, point);
    return NULL;
}
