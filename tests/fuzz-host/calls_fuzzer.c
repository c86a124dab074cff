// Any system calls, with any arguments and any answers from the disk, do no harm. A copy that was made before
// them is untouched by them, and then makes them with the same results. The input is a script. Each step is a
// byte that picks a Step, and then that step's values.
#include "tests/host/rig.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef enum { STEP_CALL, STEP_DRAW, STEP_STORE, STEP_COPY, STEP_KINDS } Step;

// The steps bound the time of one input, which the host bounds only call by call.
enum { MAX_STEPS = 48, MAX_SLOW_STEPS = 3, SIDE = 100 };

// Opened first, so that each has a small descriptor.
static const char *const PATHS[] = {"/dev/draw",        "/dev/kbd",         "/dev/mouse",  "/dev/time",
                                    "/dev/audio",       "/sys/snarf",       "/sys/launch", "/sys/debug",
                                    "/sys/font/widths", "/sys/font/geneva", "/sys/dir/a",  "/sys/file/a"};

static const int32_t NOTABLE[] = {-1,      INT32_MIN,  INT32_MAX,      0xFFFFFF,      2304,      8448,
                                  18688,   65536,      DATA,           TEXT,          IMAGE - 4, FRONT,
                                  0x100D0, MEMORY_END, MEMORY_END - 8, 100 << 16 | 64};

typedef struct {
    Text rest;
    uint64_t results; // a hash of them all
} Script;

static uint8_t next_byte(Script *script) {
    if (script->rest.length == 0) return 0;
    script->rest.length--;
    return (uint8_t)*script->rest.data++;
}

// One byte gives a small number or a notable one, and 255 takes four more.
static int32_t next_value(Script *script) {
    uint8_t first = next_byte(script);
    if (first < 224) return first < 192 ? first : 191 - first;
    if (first < 255) return NOTABLE[first % COUNT_OF(NOTABLE)];
    uint32_t value = 0;
    for (int i = 0; i < 4; i++) value = value << 8 | next_byte(script);
    return (int32_t)value;
}

static int64_t use_disk(void *context, const DiskRequest *request, Buffer *answer) {
    (void)context;
    if (request->path[0] == '/' || strstr(request->path, "..")) abort();
    if (request->operation == DISK_LIST || request->operation == DISK_READ)
        buffer_add_text(answer, BYTES("b\0A/\0\0a"));
    static const int64_t RESULTS[] = {0, 7, DISK_FAILED, INT64_MAX, INT64_MIN};
    return RESULTS[(request->offset + request->length + strlen(request->path) - 1) % COUNT_OF(RESULTS)];
}

static int32_t take_step(Rig *rig, Script *script) {
    int32_t values[16];
    Step step = next_byte(script) % STEP_KINDS;
    size_t count = step == STEP_CALL ? 4 : step == STEP_COPY ? 0 : next_byte(script) % COUNT_OF(values);
    for (size_t i = 0; i < count; i++) values[i] = next_value(script);
    if (step == STEP_CALL) return rig_call(rig, values[0], values[1], values[2], values[3]);
    if (step == STEP_DRAW)
        return rig_call(rig, WRITE, 100, rig_store_cells(rig, DATA, values, count), (int32_t)(4 * count));
    if (step == STEP_STORE) return rig_store_cells(rig, TEXT, values, count);
    Machine *copy = machine_copy(rig->machine);
    machine_free(rig->machine);
    rig->machine = copy;
    return 0;
}

static uint64_t play(Rig *rig, Text input) {
    Script script = {input, 0};
    for (int steps = 0, slow = 0; script.rest.length > 0 && steps < MAX_STEPS && slow < MAX_SLOW_STEPS;
         steps++) {
        rig->stop = MACHINE_BUDGET_SPENT;
        script.results = script.results * 31 + (uint32_t)take_step(rig, &script);
        if (rig->stop == MACHINE_FAULTED) abort();
        slow += rig->stop == MACHINE_PAUSED;
    }
    return script.results;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Rig *rig = rig_new(SIDE, SIDE, "1 key down 65 1\n1 mouse down 5 6\n1 key up 65\n");
    rig_open(rig, PATHS[0], 0);
    machine_set_host(rig->machine, (MachineHost){.use_disk = use_disk});
    for (size_t i = 1; i < COUNT_OF(PATHS); i++) rig_open(rig, PATHS[i], 2);
    DRAW(rig, 0, 10, 10, 50, 50, 0x336699, 7);

    Machine *before = machine_copy(rig->machine);
    uint64_t results = play(rig, (Text){(const char *)data, size});
    uint8_t *picture = picture_of(rig->machine);
    machine_free(rig->machine);
    rig->machine = before;
    if (play(rig, (Text){(const char *)data, size}) != results) abort();
    uint8_t *again = picture_of(rig->machine);
    if (memcmp(picture, again, (size_t)3 * SIDE * SIDE) != 0) abort();
    free(again);
    free(picture);
    rig_free(rig);
    return 0;
}
