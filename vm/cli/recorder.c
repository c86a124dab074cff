#include "vm/cli/recorder.h"

#include <errno.h>
#include <inttypes.h>

#include "base/os/path.h"

// A recording is plain text, so no content tells a slip of the hand from a wish to record again. The name
// does.
static bool is_named_like_a_program(const char *path) {
    static const char *const EXTENSIONS[] = {".lux", ".bin", ".map", ".json", ".png"};
    char *target = path_identity(path);
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(EXTENSIONS); i++) found |= path_has_extension(target, EXTENSIONS[i]);
    free(target);
    return found;
}

FileResult recorder_open(EventsRecorder *recorder, const char *path) {
    if (strcmp(path, "-") == 0) return (FileResult){FILE_FAILED, "standard output is taken by the program"};
    if (is_named_like_a_program(path))
        return (FileResult){FILE_FAILED, "it is named like another kind of file; end the name in .events"};
    bool is_new = file_metadata(path).stamp == 0;
    FILE *file = file_open_to_append(path);
    if (!file && errno == ENOENT) return (FileResult){FILE_FAILED, "its folder does not exist"};
    if (!file) return file_system_failure(errno);
    *recorder = (EventsRecorder){.path = path, .file = file, .made_file = is_new};
    buffer_add_string(&recorder->unsaved,
                      "# A recorded run. To play it again, give this file to --events.\n");
    return (FileResult){0};
}

static bool is_recording(const EventsRecorder *recorder) {
    return recorder->file && !recorder->has_stopped;
}

PRINTF_LIKE(3) static void add_line(EventsRecorder *recorder, uint64_t frame, const char *format, ...) {
    buffer_printf(&recorder->unsaved, "%" PRIu64 " ", frame);
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&recorder->unsaved, format, arguments);
    va_end(arguments);
    buffer_add_char(&recorder->unsaved, '\n');
    recorder->line_count++;
}

static void add_event(EventsRecorder *recorder, InputEvent event) {
    uint64_t frame = recorder->frame;
    switch (event.kind) {
    case INPUT_KEY_DOWN:
        if (event.modifiers)
            add_line(recorder, frame, "key down %" PRIu32 " %" PRIu32, event.code, event.modifiers);
        else
            add_line(recorder, frame, "key down %" PRIu32, event.code);
        break;
    case INPUT_KEY_UP: add_line(recorder, frame, "key up %" PRIu32, event.code); break;
    case INPUT_MOUSE_MOVE:
        add_line(recorder, frame, "mouse move %" PRIu32 " %" PRIu32, event.x, event.y);
        break;
    case INPUT_MOUSE_DOWN:
    case INPUT_MOUSE_UP:
        add_line(recorder, frame, "mouse %s %" PRIu32 " %" PRIu32 " %" PRIu32,
                 event.kind == INPUT_MOUSE_DOWN ? "down" : "up", event.x, event.y, event.button);
        break;
    }
}

void recorder_add_size(EventsRecorder *recorder, uint64_t frame, ScreenSize size) {
    if (is_recording(recorder))
        add_line(recorder, frame, "size %" PRIu32 " %" PRIu32, size.width, size.height);
}

void recorder_add_frame(EventsRecorder *recorder, uint64_t frame, FrameInput input,
                        uint64_t standard_milliseconds) {
    if (!is_recording(recorder)) return;
    recorder->frame = frame;
    if (input.date.unix_seconds && !recorder->date.unix_seconds) {
        recorder->date = input.date;
        buffer_printf(&recorder->unsaved, "date %" PRIu32 " %" PRId32 "\n", input.date.unix_seconds,
                      input.date.minutes_east);
    }
    uint64_t replayed =
        recorder->clock.frame ? clock_setting_read(recorder->clock, frame) : standard_milliseconds;
    if (input.milliseconds != replayed) {
        recorder->clock = (ClockSetting){(uint32_t)frame, (uint32_t)input.milliseconds};
        add_line(recorder, frame, "clock %" PRIu32, recorder->clock.milliseconds);
    }
    for (size_t i = 0; i < input.event_count; i++) add_event(recorder, input.events[i]);
}

static FileResult write_unsaved(EventsRecorder *recorder) {
    // A pipe or a device has nothing to empty.
    if (!recorder->has_saved && !path_is_not_regular(recorder->path))
        recorder->file = file_start_over(recorder->file, recorder->path);
    recorder->has_saved = true;
    Text text = buffer_text(&recorder->unsaved);
    bool is_written = recorder->file && fwrite(text.data, 1, text.length, recorder->file) == text.length &&
                      fflush(recorder->file) == 0;
    buffer_truncate(&recorder->unsaved, 0);
    recorder->has_stopped |= !is_written;
    return is_written ? (FileResult){0} : file_system_failure(errno);
}

static FileResult write_end(EventsRecorder *recorder) {
    if (recorder->frame > 0) add_line(recorder, recorder->frame, "end");
    recorder->has_stopped = true;
    return write_unsaved(recorder);
}

FileResult recorder_save(EventsRecorder *recorder) {
    // More than one frame of live input can add, so that the file never passes the limit.
    enum { SPARE_LINES = 1000 };
    if (!is_recording(recorder) || recorder->unsaved.length == 0) return (FileResult){0};
    if (recorder->line_count < MAX_EVENTS - SPARE_LINES) return write_unsaved(recorder);
    FileResult result = write_end(recorder);
    if (result.status != FILE_OK) return result;
    return (FileResult){FILE_TOO_LARGE, "an events file holds a million events, so the recording ends here"};
}

FileResult recorder_close(EventsRecorder *recorder, bool is_kept) {
    FileResult result = is_kept && is_recording(recorder) ? write_end(recorder) : (FileResult){0};
    if (recorder->file) fclose(recorder->file);
    if (recorder->made_file && !recorder->has_saved) file_remove(recorder->path);
    buffer_free(&recorder->unsaved);
    *recorder = (EventsRecorder){0};
    return result;
}
