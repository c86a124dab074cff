#include "base/os/clock.h"

#include <time.h>

#include "base/os/wasi.h"

uint64_t clock_nanoseconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 * 1000 * 1000 + (uint64_t)now.tv_nsec;
}

void clock_sleep_until(uint64_t moment) {
    const uint64_t second = (uint64_t)1000 * 1000 * 1000, now = clock_nanoseconds();
    if (now >= moment) return;
    nanosleep(&(struct timespec){(time_t)((moment - now) / second), (long)((moment - now) % second)}, NULL);
}

int64_t clock_unix_seconds(int32_t *minutes_east) {
    time_t now = time(NULL);
#ifdef __wasi__
    *minutes_east = wasi_minutes_east();
#else
    struct tm local;
    *minutes_east = localtime_r(&now, &local) ? (int32_t)(local.tm_gmtoff / 60) : 0;
#endif
    return now;
}
