#include "vm/cloister/devices.h"

#include "vm/cloister/clock.h"
#include "vm/cloister/disk.h"
#include "vm/cloister/draw.h"
#include "vm/cloister/font.h"
#include "vm/cloister/memory.h"
#include "vm/machine/ops.h"

enum {
    MAX_CLIPBOARD_BYTES = 65536,
    SHORT_KEY_BYTES = 4, // a key event without its modifiers
    LOG_WORK = 4096,
};

static const struct {
    const char *name;
    Device device;
    uint8_t face; // of a font
} NAMES[] = {
    {"draw", DEVICE_DRAW, 0},
    {"kbd", DEVICE_KEYBOARD, 0},
    {"mouse", DEVICE_MOUSE, 0},
    {"time", DEVICE_TIME, 0},
    {"audio", DEVICE_AUDIO, 0},
    {"snarf", DEVICE_CLIPBOARD, 0},
    {"launch", DEVICE_LAUNCH, 0},
    {"debug", DEVICE_LOG, 0},
    {"font/chicago", DEVICE_FONT, FACE_CHICAGO},
    {"font/geneva", DEVICE_FONT, FACE_GENEVA},
    {"font/monaco", DEVICE_FONT, FACE_MONACO},
};

// What follows `prefix` in `path`; NULL if it starts otherwise.
static const char *after(const char *path, const char *prefix) {
    return text_starts_with(text_of(path), prefix) ? path + strlen(prefix) : NULL;
}

static OpenFile font_file(uint8_t face, size_t length) {
    return (OpenFile){.device = DEVICE_FONT, .font = {(const char *)font_of_face(face), length}};
}

bool device_open(SystemCall *call, const char *path, int32_t flags, OpenFile *file) {
    const char *name = after(path, "/sys/") ? after(path, "/sys/") : after(path, "/dev/");
    // Programs that can open `menu` leave their menu bar to the host, which has none.
    if (!name || strcmp(name, "menu") == 0) return false;
    if (after(name, "file/")) return disk_open_file(call, after(name, "file/"), flags, file);
    if (after(name, "dir/") || strcmp(name, "dir") == 0)
        return disk_open_listing(call, name[3] ? name + 4 : "", file);

    *file = (OpenFile){.device = DEVICE_NONE};
    if (strcmp(name, "font/widths") == 0) *file = font_file(call->cloister->face, FONT_GLYPHS);
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        if (strcmp(name, NAMES[i].name) != 0) continue;
        *file = NAMES[i].device == DEVICE_FONT ? font_file(NAMES[i].face, FACE_FONT_BYTES)
                                               : (OpenFile){.device = NAMES[i].device};
    }
    if (file->device == DEVICE_DRAW) call->cloister->screen.is_open = true;
    return true;
}

// ---- Reading

static Text text_of_shared(const SharedBytes *shared) {
    return shared ? (Text){(const char *)shared->bytes, shared->size} : (Text){"", 0};
}

static int32_t read_from_position(SystemCall *call, OpenFile *file, Text content, MemoryRange buffer) {
    if (file->position >= content.length) return 0;
    int32_t count =
        memory_deliver(call, buffer, content.data + file->position, content.length - file->position);
    if (count > 0) file->position += (uint32_t)count;
    return count;
}

static int32_t read_event(SystemCall *call, EventQueue *queue, size_t length, MemoryRange buffer) {
    if (buffer.length < length) return CALL_FAILED;
    if (queue->count == 0) return 0;
    int32_t count = memory_deliver(call, buffer, queue->events[0], length);
    if (count > 0) queue_drop(queue);
    return count;
}

static int32_t read_window_size(SystemCall *call, MemoryRange buffer) {
    uint8_t bytes[4];
    little_endian_write(bytes, 2, call->cloister->screen.width);
    little_endian_write(bytes + 2, 2, call->cloister->screen.height);
    return buffer.length < sizeof bytes ? 0 : memory_deliver(call, buffer, bytes, sizeof bytes);
}

static int32_t read_time(SystemCall *call, MemoryRange buffer) {
    uint8_t bytes[CLOCK_BYTES];
    const Cloister *cloister = call->cloister;
    // A console program is never played live, but its host cannot know that when the first frame starts.
    clock_encode(cloister->screen.is_open ? cloister->date : (ClockStart){0}, cloister->milliseconds, bytes);
    return memory_deliver(call, buffer, bytes, sizeof bytes);
}

int32_t device_read(SystemCall *call, OpenFile *file, MemoryRange buffer) {
    Cloister *cloister = call->cloister;
    switch (file->device) {
    case DEVICE_DRAW: return read_window_size(call, buffer);
    case DEVICE_KEYBOARD:
        return read_event(call, &cloister->input.keyboard,
                          buffer.length < EVENT_BYTES ? SHORT_KEY_BYTES : EVENT_BYTES, buffer);
    case DEVICE_MOUSE: return read_event(call, &cloister->input.mouse, EVENT_BYTES, buffer);
    case DEVICE_TIME: return read_time(call, buffer);
    case DEVICE_FONT: return read_from_position(call, file, file->font, buffer);
    case DEVICE_CLIPBOARD: return read_from_position(call, file, text_of_shared(cloister->clipboard), buffer);
    case DEVICE_LISTING: return read_from_position(call, file, text_of_shared(file->text), buffer);
    case DEVICE_LAUNCH: return read_from_position(call, file, text_of(cloister->screen.launch_path), buffer);
    case DEVICE_DISK_FILE: return disk_read(call, file, buffer);
    case DEVICE_NONE:
    case DEVICE_AUDIO:
    case DEVICE_LOG: break;
    }
    return 0;
}

// ---- Writing

void device_log(SystemCall *call, Text text) {
    const MachineHost *host = call->host;
    call->work += LOG_WORK;
    if (text.length > 0 && host->write_log && !host->write_log(host->context, text.data, text.length))
        call->pauses = true;
}

void device_play_tone(SystemCall *call, int32_t hertz) {
    call->cloister->screen.tone_hertz = hertz;
    call->cloister->screen.tone_count++;
}

static int32_t write_log(SystemCall *call, MemoryRange buffer) {
    char *bytes = memory_copy(call, buffer);
    device_log(call, (Text){bytes, buffer.length});
    free(bytes);
    return (int32_t)buffer.length;
}

static int32_t write_tone(SystemCall *call, MemoryRange buffer) {
    uint8_t bytes[4];
    if (buffer.length < sizeof bytes) return 0;
    nuxr_read(call->vm, buffer.address, bytes, sizeof bytes);
    device_play_tone(call, (int32_t)little_endian_read(bytes, sizeof bytes));
    return sizeof bytes;
}

static int32_t write_clipboard(SystemCall *call, MemoryRange buffer) {
    SharedBytes *clipboard =
        shared_new(NULL, buffer.length < MAX_CLIPBOARD_BYTES ? buffer.length : MAX_CLIPBOARD_BYTES);
    nuxr_read(call->vm, buffer.address, clipboard->bytes, clipboard->size);
    call->work += clipboard->size;
    shared_release(call->cloister->clipboard);
    call->cloister->clipboard = clipboard;
    return (int32_t)clipboard->size;
}

static int32_t write_launch_path(SystemCall *call, MemoryRange buffer) {
    char path[SCREEN_TEXT_SIZE] = "";
    size_t length = buffer.length < sizeof path ? buffer.length : sizeof path - 1;
    nuxr_read(call->vm, buffer.address, path, length);
    while (length > 0 && (path[length - 1] == '\0' || path[length - 1] == '\r' || path[length - 1] == '\n'))
        path[--length] = '\0';
    if (!disk_path_is_allowed(path)) return CALL_FAILED;
    memcpy(call->cloister->screen.launch_path, path, sizeof path);
    return (int32_t)length;
}

int32_t device_write(SystemCall *call, OpenFile *file, MemoryRange buffer) {
    switch (file->device) {
    case DEVICE_DRAW: return draw_commands(call, buffer);
    case DEVICE_TIME: return CALL_FAILED;
    case DEVICE_AUDIO: return write_tone(call, buffer);
    case DEVICE_CLIPBOARD: return write_clipboard(call, buffer);
    case DEVICE_DISK_FILE: return disk_write(call, file, buffer);
    case DEVICE_LAUNCH: return write_launch_path(call, buffer);
    case DEVICE_LOG: return write_log(call, buffer);
    case DEVICE_NONE:
    case DEVICE_KEYBOARD:
    case DEVICE_MOUSE:
    case DEVICE_FONT:
    case DEVICE_LISTING: break;
    }
    return 0;
}

// ---- Positions

int32_t device_seek(OpenFile *file, int32_t offset) {
    if (file->device == DEVICE_FONT)
        offset = offset < 0 ? 0 : (size_t)offset > file->font.length ? (int32_t)file->font.length : offset;
    else if (file->device != DEVICE_DISK_FILE || offset < 0)
        return CALL_FAILED;
    file->position = (uint32_t)offset;
    return offset;
}

int32_t device_size(SystemCall *call, const OpenFile *file) {
    if (file->device == DEVICE_FONT) return (int32_t)file->font.length;
    return file->device == DEVICE_DISK_FILE ? disk_size(call, file) : CALL_FAILED;
}
