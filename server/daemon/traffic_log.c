#include "server/daemon/traffic_log.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/os/clock.h"

struct TrafficLog {
    int descriptor;
    uint64_t start_nanoseconds;
};

static TrafficLog *open_file(const char *path) {
    // For its owner alone, since it holds the text of every open file. A FIFO with no reader must not block
    // us.
    int descriptor = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0600);
    if (descriptor < 0) return NULL;
    TrafficLog *log = mem_alloc(sizeof *log);
    *log = (TrafficLog){descriptor, clock_nanoseconds()};
    return log;
}

bool traffic_log_open(const char *path, const char *program, TrafficLog **log) {
    *log = NULL;
    if (path) {
        *log = open_file(path);
        return *log != NULL;
    }
    const char *folder = getenv("LUX_LOG_DIR");
    if (folder && *folder) {
        Buffer name = {0};
        buffer_printf(&name, "%s/%s-%ld.jsonl", folder, program, (long)getpid());
        *log = open_file(name.data);
        buffer_free(&name);
    }
    return true;
}

static void write_line(void *context, const char *event, const char *json, size_t size) {
    const TrafficLog *log = context;
    Buffer line = {0};
    buffer_printf(&line,
                  "{\"ms\":%" PRIu64 ",\"%s\":", (clock_nanoseconds() - log->start_nanoseconds) / 1000000,
                  event);
    buffer_append(&line, json, size);
    buffer_append(&line, "}\n", 2);
    for (size_t done = 0; done < line.length;) {
        ssize_t written = write(log->descriptor, line.data + done, line.length - done);
        if (written <= 0) break;
        done += written;
    }
    buffer_free(&line);
}

void traffic_log_attach(TrafficLog *log, Connection *connection) {
    if (log) connection_set_observer(connection, (ConnectionObserver){log, write_line});
}

void traffic_log_close(TrafficLog *log) {
    if (!log) return;
    close(log->descriptor);
    free(log);
}
