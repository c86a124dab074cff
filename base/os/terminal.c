#include "base/os/terminal.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

bool terminal_is_attached(FILE *stream) {
    return isatty(fileno(stream));
}

int terminal_read(void *bytes, size_t capacity, size_t *length) {
    for (;;) {
        ssize_t count = read(STDIN_FILENO, bytes, capacity);
        *length = count > 0 ? (size_t)count : 0;
        if (count >= 0) return 0;
        if (errno != EAGAIN && errno != EINTR) return errno;
        // The program that started us may have left the input non-blocking.
        poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, -1);
    }
}
