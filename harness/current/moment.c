#include "harness/current/moment.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "harness/capture/csv.h"

static bool parse_date(const char *cell, int64_t *microseconds)
{
    if (!strpbrk(cell, "T ")) {
        return false;
    }
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) date = g_date_time_new_from_iso8601(cell, utc);
    if (date) {
        *microseconds =
            g_date_time_to_unix(date) * G_USEC_PER_SEC + g_date_time_get_microsecond(date);
    }
    return date != NULL;
}

/* A date before the time is passed over: its day and month may come in either order. */
static bool parse_clock(const char *cell, int64_t *microseconds)
{
    size_t date_length = strspn(cell, "0123456789/.-");
    const char *clock = cell[date_length] == ' ' ? cell + date_length + 1 : cell;
    g_auto(GStrv) parts = g_strsplit_set(clock, ": ", 5);
    guint count = g_strv_length(parts);
    double hours = 0;
    double minutes = 0;
    double seconds = 0;
    if (count < 3 || count > 4 || !strchr(clock, ':') || !csv_number(parts[0], &hours) ||
        !csv_number(parts[1], &minutes) || !csv_number(parts[2], &seconds)) {
        return false;
    }
    if (count == 4) {
        bool is_after_noon = g_ascii_strcasecmp(parts[3], "PM") == 0;
        if (!is_after_noon && g_ascii_strcasecmp(parts[3], "AM") != 0) {
            return false;
        }
        hours = fmod(hours, 12) + 12 * is_after_noon;
    }
    if (fmin(fmin(hours, minutes), seconds) < 0 || hours > 9999 || minutes > 59 || seconds >= 61) {
        return false;
    }
    *microseconds = llround((hours * 3600 + minutes * 60 + seconds) * G_USEC_PER_SEC);
    return true;
}

MomentKind moment_parse(const char *cell, int64_t *microseconds)
{
    if (!g_ascii_isdigit(*cell)) {
        return MOMENT_NONE;
    }
    if (parse_date(cell, microseconds)) {
        return MOMENT_DATE;
    }
    return parse_clock(cell, microseconds) ? MOMENT_CLOCK : MOMENT_NONE;
}
