#include "server/debug/replay/recording_host.h"

#include <stdio.h>

// One instruction can print megabytes, so even a silent replay must pause now and then.
enum { MUTED_BYTES_PER_PAUSE = 1024 * 1024 };

// ---- Text

static bool print(RecordingHost *recording, OutputChannel channel, Text text) {
    if (!recording->is_replaying) return recording->io.print(recording->io.context, channel, text);
    recording->muted_bytes += text.length;
    if (recording->muted_bytes < MUTED_BYTES_PER_PAUSE) return true;
    recording->muted_bytes = 0;
    return false;
}

static bool write_output(void *context, const char *bytes, size_t length) {
    return print(context, CHANNEL_OUTPUT, (Text){bytes, length});
}

static bool write_log(void *context, const char *bytes, size_t length) {
    return print(context, CHANNEL_PROGRAM_LOG, (Text){bytes, length});
}

static bool can_read(void *context, bool whole_line) {
    const RecordingHost *recording = context;
    ProgramInput *input = recording->io.input;
    if (!input->may_grow || input->has_ended) return true;
    size_t at = recording->consumed.input_bytes, left = input->bytes.length - at;
    input->is_wanted = left == 0 || (whole_line && !memchr(input->bytes.data + at, '\n', left));
    return !input->is_wanted;
}

static int read_byte(void *context) {
    static const char HINT[] = "The program wants input, and has none. Give it some with the launch option "
                               "`input`, `inputFile` or `askForInput`.\n";
    RecordingHost *recording = context;
    ProgramInput *input = recording->io.input;
    if (recording->consumed.input_bytes < input->bytes.length)
        return (unsigned char)input->bytes.data[recording->consumed.input_bytes++];
    if (input->is_missing && !input->has_ended && input->bytes.length == 0)
        recording->io.print(recording->io.context, CHANNEL_CONSOLE, text_of(HINT));
    input->has_ended = true;
    return MACHINE_INPUT_END;
}

// ---- Questions

static bool is_new_question(const RecordingHost *recording) {
    return recording->consumed.questions == recording->log.question_count;
}

static const LoggedAnswer *take_answer(RecordingHost *recording, QuestionKind kind) {
    return input_log_find(&recording->log, kind, recording->consumed.questions++);
}

// The sandbox speaks of the `nux` command's flag, which under the debugger is a launch option.
// Returns false, so that a refused call can end with it.
static bool name_launch_option(MachineMessage *reason) {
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
    RecordingHost *recording = context;
    if (is_new_question(recording)) {
        if (!sandbox_read(recording->io.sandbox, name, limit, bytes, length, reason))
            return name_launch_option(reason);
        input_log_add(&recording->log, QUESTION_FILE, 0,
                      (Text){*length ? (const char *)*bytes : "", *length});
        recording->consumed.questions++;
        return true;
    }
    Text content = take_answer(recording, QUESTION_FILE)->bytes;
    *bytes = (uint8_t *)mem_copy(content.data, content.length);
    *length = content.length;
    return true;
}

static bool write_file(void *context, const char *name, const uint8_t *bytes, size_t length,
                       MachineMessage *reason) {
    const RecordingHost *recording = context;
    return recording->is_replaying || sandbox_write(recording->io.sandbox, name, bytes, length, reason) ||
           name_launch_option(reason);
}

// The program sees only that the call failed, and may well try again in every screen frame.
static void tell_refusal(RecordingHost *recording, MachineMessage *refusal) {
    if (recording->has_told_refusal || !refusal->text[0]) return;
    recording->has_told_refusal = true;
    name_launch_option(refusal);
    char *line = mem_printf("The program was refused a file: %s\n", refusal->text);
    recording->io.print(recording->io.context, CHANNEL_CONSOLE, text_of(line));
    free(line);
}

static int64_t use_disk(void *context, const DiskRequest *request, Buffer *bytes) {
    RecordingHost *recording = context;
    if (is_new_question(recording)) {
        Buffer given = {0};
        MachineMessage refusal = {0};
        int64_t result = sandbox_use_disk(recording->io.sandbox, request, &given, &refusal);
        input_log_add(&recording->log, QUESTION_DISK, result, buffer_text(&given));
        buffer_free(&given);
        tell_refusal(recording, &refusal);
    }
    const LoggedAnswer *answer = take_answer(recording, QUESTION_DISK);
    if (answer->bytes.length > 0) buffer_add_text(bytes, answer->bytes);
    return answer->result;
}

// ---- Screen frames. An answer's result is the frame's number. Its bytes are a ClockSetting, and the events.

static uint64_t read_clock(ClockSetting clock, uint64_t frame) {
    return clock.frame == 0 ? frame_standard_milliseconds(frame) : clock_setting_read(clock, frame);
}

LoggedFrame logged_frame_of(const LoggedAnswer *answer) {
    if (answer->kind != QUESTION_SCREEN_FRAME) return (LoggedFrame){0};
    return (LoggedFrame){(uint64_t)answer->result, (const void *)(answer->bytes.data + sizeof(ClockSetting)),
                         (answer->bytes.length - sizeof(ClockSetting)) / sizeof(InputEvent)};
}

static FrameInput take_new_input(const ProgramIo *io, uint64_t frame, uint64_t expected_milliseconds) {
    LiveInput *live = io->live;
    if (!live)
        return io->events ? events_of_frame(io->events, frame)
                          : (FrameInput){.milliseconds = expected_milliseconds};
    FrameInput input = {live->events.items, live->events.count,
                        expected_milliseconds + live->delay_milliseconds, live->date};
    live->events.count = live->delay_milliseconds = 0;
    return input;
}

static void log_screen_frame(RecordingHost *recording, uint64_t frame) {
    ClockSetting clock = recording->consumed.clock;
    uint64_t expected = read_clock(clock, frame);
    FrameInput given = take_new_input(&recording->io, frame, expected);
    bool starts_live_clock = recording->io.live && recording->io.live->has_live_clock && clock.frame == 0;
    bool sets_clock = starts_live_clock || given.milliseconds != expected;
    if (!sets_clock && given.event_count == 0) {
        input_log_add_standard(&recording->log);
        return;
    }
    if (sets_clock) clock = (ClockSetting){(uint32_t)frame, (uint32_t)given.milliseconds};
    Buffer bytes = {0};
    buffer_append(&bytes, &clock, sizeof clock);
    if (given.event_count > 0) buffer_append(&bytes, given.events, given.event_count * sizeof *given.events);
    input_log_add(&recording->log, QUESTION_SCREEN_FRAME, (int64_t)frame, buffer_text(&bytes));
    buffer_free(&bytes);
}

static FrameInput start_screen_frame(void *context, uint64_t frame) {
    RecordingHost *recording = context;
    const ProgramIo *io = &recording->io;
    if (is_new_question(recording)) log_screen_frame(recording, frame);
    const LoggedAnswer *answer = take_answer(recording, QUESTION_SCREEN_FRAME);
    LoggedFrame logged = answer ? logged_frame_of(answer) : (LoggedFrame){0};
    if (answer) memcpy(&recording->consumed.clock, answer->bytes.data, sizeof(ClockSetting));
    // The date needs no log, as it is the same in the whole run.
    ClockStart date = io->live ? io->live->date : io->events ? io->events->date : (ClockStart){0};
    return (FrameInput){logged.events, logged.event_count, read_clock(recording->consumed.clock, frame),
                        date};
}

MachineHost recording_host_callbacks(RecordingHost *recording) {
    return (MachineHost){.context = recording,
                         .write = write_output,
                         .read_byte = read_byte,
                         .can_read = can_read,
                         .read_file = read_file,
                         .write_file = write_file,
                         .write_log = write_log,
                         .start_frame = start_screen_frame,
                         .use_disk = use_disk};
}

void recording_host_free(RecordingHost *recording) {
    input_log_free(&recording->log);
}
