/* TIME. UNSPOOL_CLOCK=2024-02-29T13:05:00 fixes what it gives. */
#include <stdlib.h>
#include <time.h>

#include "internal.h"

enum { BINARY_TIME = 1, DECIMAL_TIME = 2 };

typedef struct {
    int year, month, day, hour, minute, second, millisecond;
} Moment;

static int days_in(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[month - 1] + (month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

static bool within(int value, int least, int most)
{
    return value >= least && value <= most;
}

static Moment fixed_moment(const char *text)
{
    Moment m = {0};
    int count = sscanf(text, "%4d-%2d-%2dT%2d:%2d:%2d.%3d", &m.year, &m.month, &m.day, &m.hour, &m.minute, &m.second,
                       &m.millisecond);
    if (count >= 3 && within(m.year, 1900, 2099) && within(m.month, 1, 12) && within(m.day, 1, days_in(m.year, m.month))
        && within(m.hour, 0, 23) && within(m.minute, 0, 59) && within(m.second, 0, 59) && m.millisecond >= 0)
        return m;
    stop_run("UNSPOOL_CLOCK needs a time from 1900 to 2099, such as 2024-02-29T13:05:00, not \"%s\"", text);
}

static Moment now(void)
{
    const char *fixed = getenv("UNSPOOL_CLOCK");
    if (fixed) return fixed_moment(fixed);
    struct timespec clock;
    const struct tm *t = timespec_get(&clock, TIME_UTC) ? localtime(&clock.tv_sec) : NULL;
    if (!t) stop_run("the time is not known");
    return (Moment){t->tm_year + 1900, t->tm_mon + 1, t->tm_mday, t->tm_hour, t->tm_min, t->tm_sec, (int)(clock.tv_nsec / 1000000)};
}

static int64_t day_of_year(Moment m)
{
    int64_t day = m.day;
    for (int month = 1; month < m.month; month++) day += days_in(m.year, month);
    return day;
}

/* A word with a decimal digit in each half byte. */
static int64_t digit_word(int64_t number)
{
    return wrap(uint_of(packed(number, 5)) >> 4);
}

/* Hundredths of a second since midnight, or HHMMSSth. */
static int64_t time_word(Moment m, int64_t unit)
{
    if (unit == BINARY_TIME) return ((m.hour * 60 + m.minute) * 60 + m.second) * 100 + m.millisecond / 10;
    if (unit != DECIMAL_TIME) stop_run("TIME is modelled only for DEC and BIN");
    return digit_word(((m.hour * 100 + m.minute) * 100 + m.second) * 100 + m.millisecond / 10);
}

/* The date is 0CYYDDDF, where C counts centuries from 1900. */
void time_of_day(int64_t unit, int64_t *time, int64_t *date)
{
    Moment m = now();
    *time = time_word(m, unit & 0x0F);
    *date = wrap(int_of(packed_unsigned((m.year - 1900) * 1000 + day_of_year(m), 4)));
}

/* The three words of LINKAGE=SYSTEM: the time, its finer digits, and the date. */
void time_and_date(int64_t request, Bytes area)
{
    Moment m = now();
    int64_t unit = request & 0xFF, type = shift_right(request, 8);
    int64_t dates[] = {m.year * 1000 + day_of_year(m), (m.month * 100 + m.day) * 10000 + m.year,
                       (m.day * 100 + m.month) * 10000 + m.year, (m.year * 100 + m.month) * 100 + m.day};
    set_int(part(area, 0, 4), time_word(m, unit));
    set_int(part(area, 4, 4), unit == DECIMAL_TIME ? (int64_t)(m.millisecond % 10) << 28 : 0);
    set_int(part(area, 8, 4), type >= 0 && type < 4 ? digit_word(dates[type]) : 0);
}
