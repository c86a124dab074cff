#include "server/debug/replay/recorder.h"

#include <stdio.h>

// One instruction can print megabytes, so even a silent replay must pause now and then.
enum { MUTED_BYTES_PER_PAUSE = 1024 * 1024 };

static bool print(void *context, const char *bytes, size_t length) {
    Recorder *recorder = context;
    if (!recorder->is_replaying) return recorder->world.print(recorder->world.context, (Text){bytes, length});
    recorder->muted_bytes += length;
    if (recorder->muted_bytes < MUTED_BYTES_PER_PAUSE) return true;
    recorder->muted_bytes = 0;
    return false;
}

static int read_byte(void *context) {
    Recorder *recorder = context;
    if (recorder->cursor.input_bytes >= recorder->world.input.length) return MACHINE_INPUT_END;
    return (unsigned char)recorder->world.input.data[recorder->cursor.input_bytes++];
}

// The sandbox speaks of the `nux` command's flag, which under the debugger is a launch option.
static bool refuse(MachineMessage *reason) {
    static const char FLAG[] = "--allow-files";
    MachineMessage given = *reason;
    const char *flag = strstr(given.text, FLAG);
    if (flag)
        snprintf(reason->text, sizeof reason->text, "%.*s`allowFiles`%s", (int)(flag - given.text),
                 given.text, flag + strlen(FLAG));
    return false;
}

// The index of the reading that answered the read of this number; the count if there is none yet.
static uint32_t find_reading(const Recorder *recorder, uint64_t number) {
    uint32_t low = 0, high = recorder->readings.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (recorder->readings.items[middle].end <= number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// A loop that reads one file again and again costs one copy.
static void record(Recorder *recorder, Text content) {
    Reading *last = recorder->readings.count ? &vec_last(&recorder->readings) : NULL;
    uint64_t end = recorder->cursor.file_reads + 1;
    if (last && text_equal((Text){last->bytes, last->length}, content)) {
        last->end = end;
        return;
    }
    vec_push(&recorder->readings, (Reading){end, mem_copy(content.data, content.length), content.length});
    recorder->recorded_bytes += sizeof(Reading) + content.length;
}

static bool read_file(void *context, const char *name, size_t limit, uint8_t **bytes, size_t *length,
                      MachineMessage *reason) {
    Recorder *recorder = context;
    uint32_t index = find_reading(recorder, recorder->cursor.file_reads);
    if (index < recorder->readings.count) {
        const Reading *reading = &recorder->readings.items[index];
        *bytes = (uint8_t *)mem_copy(reading->bytes, reading->length);
        *length = reading->length;
    } else {
        if (!sandbox_read(recorder->world.sandbox, name, limit, bytes, length, reason)) return refuse(reason);
        record(recorder, (Text){*length ? (const char *)*bytes : "", *length});
    }
    recorder->cursor.file_reads++;
    return true;
}

static bool write_file(void *context, const char *name, const uint8_t *bytes, size_t length,
                       MachineMessage *reason) {
    const Recorder *recorder = context;
    return recorder->is_replaying || sandbox_write(recorder->world.sandbox, name, bytes, length, reason) ||
           refuse(reason);
}

MachineHost recorder_host(Recorder *recorder) {
    return (MachineHost){.context = recorder,
                         .write = print,
                         .read_byte = read_byte,
                         .read_file = read_file,
                         .write_file = write_file};
}

static void forget(Recorder *recorder, uint32_t first, uint32_t end) {
    if (first == end) return;
    Reading *readings = recorder->readings.items;
    for (uint32_t i = first; i < end; i++) {
        recorder->recorded_bytes -= sizeof(Reading) + readings[i].length;
        free(readings[i].bytes);
    }
    memmove(readings + first, readings + end, (recorder->readings.count - end) * sizeof *readings);
    recorder->readings.count -= end - first;
}

void recorder_forget_future(Recorder *recorder) {
    uint64_t done = recorder->cursor.file_reads;
    uint32_t kept = done ? find_reading(recorder, done - 1) + 1 : 0;
    if (kept > recorder->readings.count) return;
    forget(recorder, kept, recorder->readings.count);
    if (kept) vec_last(&recorder->readings).end = done;
}

void recorder_forget_before(Recorder *recorder, uint64_t first_kept) {
    forget(recorder, 0, find_reading(recorder, first_kept));
}

void recorder_free(Recorder *recorder) {
    forget(recorder, 0, recorder->readings.count);
    vec_free(&recorder->readings);
}
