#include "server/debug/replay/recorder.h"

#include <stdio.h>

// One instruction can print megabytes, so even a silent replay must pause now and then.
enum { MUTED_BYTES_PER_PAUSE = 1024 * 1024 };

// ---- Text

static bool print(Recorder *recorder, Channel channel, Text text) {
    if (!recorder->is_replaying) return recorder->world.print(recorder->world.context, channel, text);
    recorder->muted_bytes += text.length;
    if (recorder->muted_bytes < MUTED_BYTES_PER_PAUSE) return true;
    recorder->muted_bytes = 0;
    return false;
}

static bool write_output(void *context, const char *bytes, size_t length) {
    return print(context, CHANNEL_OUTPUT, (Text){bytes, length});
}

static bool write_log(void *context, const char *bytes, size_t length) {
    return print(context, CHANNEL_PROGRAM_LOG, (Text){bytes, length});
}

static bool can_read(void *context, bool whole_line) {
    const Recorder *recorder = context;
    ProgramInput *input = recorder->world.input;
    if (!input->may_grow || input->has_ended) return true;
    size_t at = recorder->cursor.input_bytes, left = input->bytes.length - at;
    input->is_wanted = left == 0 || (whole_line && !memchr(input->bytes.data + at, '\n', left));
    return !input->is_wanted;
}

static int read_byte(void *context) {
    static const char HINT[] = "The program wants input, and has none. Give it some with the launch option "
                               "`input`, `inputFile` or `askForInput`.\n";
    Recorder *recorder = context;
    ProgramInput *input = recorder->world.input;
    if (recorder->cursor.input_bytes < input->bytes.length)
        return (unsigned char)input->bytes.data[recorder->cursor.input_bytes++];
    if (input->is_missing && !input->has_ended && input->bytes.length == 0)
        recorder->world.print(recorder->world.context, CHANNEL_CONSOLE, text_of(HINT));
    input->has_ended = true;
    return MACHINE_INPUT_END;
}

// ---- Questions

static bool is_new_question(const Recorder *recorder) {
    return recorder->cursor.questions == recorder->log.question_count;
}

static const Answer *take_answer(Recorder *recorder, QuestionKind kind) {
    return input_log_find(&recorder->log, kind, recorder->cursor.questions++);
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

// A refused read is a fault, after which the instruction asks again. So it is not logged.
static bool read_file(void *context, const char *name, size_t limit, uint8_t **bytes, size_t *length,
                      MachineMessage *reason) {
    Recorder *recorder = context;
    if (is_new_question(recorder)) {
        if (!sandbox_read(recorder->world.sandbox, name, limit, bytes, length, reason)) return refuse(reason);
        input_log_add(&recorder->log, QUESTION_FILE, 0, (Text){*length ? (const char *)*bytes : "", *length});
        recorder->cursor.questions++;
        return true;
    }
    Text content = take_answer(recorder, QUESTION_FILE)->bytes;
    *bytes = (uint8_t *)mem_copy(content.data, content.length);
    *length = content.length;
    return true;
}

static bool write_file(void *context, const char *name, const uint8_t *bytes, size_t length,
                       MachineMessage *reason) {
    const Recorder *recorder = context;
    return recorder->is_replaying || sandbox_write(recorder->world.sandbox, name, bytes, length, reason) ||
           refuse(reason);
}

// The program sees only that the call failed, and may well try again in every frame.
static void tell_refusal(Recorder *recorder, MachineMessage *refusal) {
    if (recorder->has_told_refusal || !refusal->text[0]) return;
    recorder->has_told_refusal = true;
    refuse(refusal);
    char *line = mem_printf("The program was refused a file: %s\n", refusal->text);
    recorder->world.print(recorder->world.context, CHANNEL_CONSOLE, text_of(line));
    free(line);
}

static int64_t use_disk(void *context, const DiskRequest *request, Buffer *bytes) {
    Recorder *recorder = context;
    if (is_new_question(recorder)) {
        Buffer given = {0};
        MachineMessage refusal = {0};
        int64_t result = sandbox_use_disk(recorder->world.sandbox, request, &given, &refusal);
        input_log_add(&recorder->log, QUESTION_DISK, result, buffer_text(&given));
        buffer_free(&given);
        tell_refusal(recorder, &refusal);
    }
    const Answer *answer = take_answer(recorder, QUESTION_DISK);
    if (answer->bytes.length > 0) buffer_add_text(bytes, answer->bytes);
    return answer->result;
}

static FrameInput start_frame(void *context, uint64_t frame) {
    Recorder *recorder = context;
    FrameInput standard = {.milliseconds = frame_standard_milliseconds(frame)};
    if (is_new_question(recorder)) {
        FrameInput given = recorder->world.events ? events_of_frame(recorder->world.events, frame) : standard;
        Text events = {given.event_count ? (const char *)given.events : "",
                       given.event_count * sizeof *given.events};
        if (given.event_count == 0 && given.milliseconds == standard.milliseconds)
            input_log_add_standard(&recorder->log);
        else
            input_log_add(&recorder->log, QUESTION_FRAME, (int64_t)given.milliseconds, events);
    }
    const Answer *answer = take_answer(recorder, QUESTION_FRAME);
    if (!answer) return standard;
    return (FrameInput){(const void *)answer->bytes.data, answer->bytes.length / sizeof(InputEvent),
                        (uint64_t)answer->result};
}

MachineHost recorder_host(Recorder *recorder) {
    return (MachineHost){.context = recorder,
                         .write = write_output,
                         .read_byte = read_byte,
                         .can_read = can_read,
                         .read_file = read_file,
                         .write_file = write_file,
                         .write_log = write_log,
                         .start_frame = start_frame,
                         .use_disk = use_disk};
}

void recorder_free(Recorder *recorder) {
    input_log_free(&recorder->log);
}
