// The date is worked out here because gmtime reads the system's time zone files.
#include "vm/cloister/clock.h"

#include "vm/machine/ops.h"

enum {
    FIRST_YEAR = 2000,
    FIRST_UNIX_SECOND = 946684800,
    SECONDS_IN_DAY = 24 * 60 * 60,
    DAYS_IN_400_YEARS = 146097, // after which the calendar repeats
};

static unsigned days_in_month(uint64_t year, unsigned month) {
    static const uint8_t DAYS[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return DAYS[month - 1] + (month == 2 && is_leap);
}

static uint64_t pack_date(uint64_t days) {
    uint64_t year = FIRST_YEAR + days / DAYS_IN_400_YEARS * 400;
    unsigned month = 1;
    for (days %= DAYS_IN_400_YEARS; days >= days_in_month(year, month);) {
        days -= days_in_month(year, month);
        year += month / 12;
        month = month % 12 + 1;
    }
    return year << 16 | month << 8 | (days + 1);
}

void clock_encode(ClockStart start, uint64_t milliseconds, uint8_t bytes[CLOCK_BYTES]) {
    uint64_t unix_seconds =
        (start.unix_seconds ? start.unix_seconds : FIRST_UNIX_SECOND) + milliseconds / 1000;
    uint64_t seconds =
        (uint64_t)((int64_t)unix_seconds + (int64_t)60 * start.minutes_east - FIRST_UNIX_SECOND);
    uint64_t of_day = seconds % SECONDS_IN_DAY;
    little_endian_write(bytes, 4, unix_seconds);
    little_endian_write(bytes + 4, 4, pack_date(seconds / SECONDS_IN_DAY));
    little_endian_write(bytes + 8, 4, of_day / 3600 << 16 | of_day / 60 % 60 << 8 | of_day % 60);
    little_endian_write(bytes + 12, 4, milliseconds);
}
