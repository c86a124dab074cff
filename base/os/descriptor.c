#include "base/os/descriptor.h"

#include <errno.h>
#include <unistd.h>

int descriptor_read_all(int descriptor, size_t most_bytes, Buffer *out) {
    size_t start = out->length;
    buffer_reserve(out, 0);
    for (;;) {
        char chunk[16384];
        ssize_t count = read(descriptor, chunk, sizeof chunk);
        if (count == 0) return 0;
        if (count < 0 && errno == EINTR) continue;
        if (count < 0 || out->length - start + (size_t)count > most_bytes) {
            buffer_truncate(out, start);
            return count < 0 ? errno : EFBIG;
        }
        buffer_append(out, chunk, (size_t)count);
    }
}

int descriptor_write_all(int descriptor, Text bytes) {
    for (size_t done = 0; done < bytes.length;) {
        ssize_t count = write(descriptor, bytes.data + done, bytes.length - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

int descriptor_close_after(int descriptor, int error) {
    return close(descriptor) != 0 && !error ? errno : error;
}
