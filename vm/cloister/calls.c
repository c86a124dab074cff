#include "vm/cloister/calls.h"

#include "vm/cloister/devices.h"
#include "vm/cloister/draw.h"
#include "vm/cloister/memory.h"

enum {
    CALL_CLAIM_WINDOW = 1,
    CALL_DRAW_STRING = 5,
    CALL_PLOT = 6,
    CALL_WINDOW_SIZE = 7,
    CALL_SET_WINDOW = 8,
    CALL_NEXT_EVENT = 9,
    CALL_OPEN = 10,
    CALL_CLOSE = 11,
    CALL_READ = 12,
    CALL_WRITE = 13,
    CALL_BIND = 14,
    CALL_TONE = 15,
    CALL_YIELD = 16,
    CALL_IS_ACTIVE = 17,
    CALL_WINDOW = 18,
    CALL_DRAW_GLYPH = 19,
    CALL_LOG = 20,
    CALL_TITLE = 22,
    CALL_SEEK = 23,
    CALL_SIZE = 24,
    CALL_WRITE_BLOCK = 25,
    CALL_POLL = 26,
};

enum { LOG_TEXT_SIZE = 512, BLOCK_CELLS = 5 };

static int32_t open_path(SystemCall *call, int32_t path_address, int32_t flags) {
    Files *files = &call->cloister->files;
    char path[SCREEN_TEXT_SIZE];
    // Opening may empty a file on disk, so first make sure that there is a descriptor to give.
    if (!memory_read_string(call, path_address, path, sizeof path) || files_are_full(files))
        return CALL_FAILED;
    int32_t descriptor = files_open_bound(files, path);
    if (descriptor != CALL_FAILED) return descriptor;
    OpenFile file;
    return device_open(call, path, flags, &file) ? files_add(files, file) : CALL_FAILED;
}

static int32_t bind_path(SystemCall *call, int32_t descriptor, int32_t path_address) {
    char path[SCREEN_TEXT_SIZE];
    bool is_bound = memory_read_string(call, path_address, path, sizeof path) &&
                    files_bind(&call->cloister->files, descriptor, path);
    return is_bound ? 0 : CALL_FAILED;
}

static int32_t transfer(SystemCall *call, int32_t command, int32_t descriptor, int32_t address,
                        int32_t length) {
    // With no length in `c`, `a` holds both.
    if (length == 0) {
        length = descriptor & 0xFFFF;
        descriptor = (int32_t)((uint32_t)descriptor >> 16);
    }
    OpenFile *file = files_find_open(&call->cloister->files, descriptor);
    MemoryRange buffer;
    if (!file || !memory_range_cut(address, length, &buffer)) return CALL_FAILED;
    if (command == CALL_WRITE) return device_write(call, file, buffer);
    int32_t count = device_read(call, file, buffer);
    bool is_input = file->device == DEVICE_KEYBOARD || file->device == DEVICE_MOUSE;
    call->yields = command == CALL_READ && is_input && count == 0;
    return count;
}

static int32_t write_block(SystemCall *call, int32_t address) {
    int32_t cells[BLOCK_CELLS];
    MemoryRange block, buffer;
    if (!memory_range(address, sizeof cells, &block)) return CALL_FAILED;
    memory_read_cells(call, block.address, BLOCK_CELLS, cells);
    OpenFile *file = files_find_open(&call->cloister->files, cells[0]);
    if (!file || cells[2] < 1 || !memory_range(cells[1], cells[2], &buffer)) return CALL_FAILED;
    return device_write(call, file, buffer);
}

static void log_string(SystemCall *call, int32_t address) {
    char text[LOG_TEXT_SIZE];
    if (!memory_read_string(call, address, text, sizeof text)) return;
    char *line = mem_printf("[LUX-DEBUG] %s\n", text);
    device_log(call, text_of(line));
    free(line);
}

int32_t call_perform(SystemCall *call, int32_t command, int32_t a, int32_t b, int32_t c) {
    Cloister *cloister = call->cloister;
    MachineScreen *screen = &cloister->screen;
    switch (command) {
    case CALL_OPEN: return open_path(call, a, b);
    case CALL_CLOSE: return files_close(&cloister->files, a) ? 0 : CALL_FAILED;
    case CALL_BIND: return bind_path(call, a, b);
    case CALL_READ:
    case CALL_POLL:
    case CALL_WRITE: return transfer(call, command, a, b, c);
    case CALL_WRITE_BLOCK: return write_block(call, a);
    case CALL_SEEK:
    case CALL_SIZE: {
        OpenFile *file = files_find_open(&cloister->files, a);
        if (!file) return CALL_FAILED;
        return command == CALL_SEEK ? device_seek(file, b) : device_size(call, file);
    }
    case CALL_NEXT_EVENT: return input_take_packed(&cloister->input);
    case CALL_WINDOW_SIZE: return (int32_t)(screen->width << 16 | screen->height);
    case CALL_IS_ACTIVE: return 1;
    case CALL_CLAIM_WINDOW:
        if (cloister->window_number == 0) cloister->window_number = 1;
        return cloister->window_number;
    case CALL_WINDOW: return cloister->window_number;
    case CALL_SET_WINDOW: cloister->window_number = a; break;
    case CALL_YIELD: call->yields = true; break;
    case CALL_TITLE: memory_read_string(call, a, screen->title, sizeof screen->title); break;
    case CALL_LOG: log_string(call, a); break;
    case CALL_TONE: device_play_tone(call, a); break;
    case CALL_PLOT: draw_pixel(call, b & 0xFFFF, (int32_t)((uint32_t)b >> 16), c); break;
    case CALL_DRAW_STRING: draw_plain_string(call, b); break;
    case CALL_DRAW_GLYPH:
        draw_plain_glyph(call, a, (uint8_t)((uint32_t)b >> 24), b >> 12 & 0xFFF, b & 0xFFF);
        break;
    default: break;
    }
    return 0;
}
