#include "reports/characterize/stress_log.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#include "harness/capture/csv.h"
#include "reports/csv.h"

/* The event comes last, so that a line that has one is whole. */
#define HEADS "time,passed_s,counted_s,refreshes,wanted_c,wanted_rh,read_c,read_rh,event"
enum { TIME, FIRST_NUMBER, SUMS = 3, NUMBERS = 7, EVENT = FIRST_NUMBER + NUMBERS };

static void add_line(GString *text, const StressEntry *entry)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(entry->time_s);
    g_autofree char *stamp = g_date_time_format_iso8601(time);
    const double numbers[NUMBERS] = {entry->passed_s, entry->counted_s, entry->refreshes,
                                     entry->wanted_c, entry->wanted_rh, entry->read_c,
                                     entry->read_rh};
    csv_add_text(text, stamp);
    for (int i = 0; i < NUMBERS; i++) {
        csv_add_number(text, numbers[i]);
    }
    csv_add_text(text, stress_event_names[entry->event]);
    csv_end_row(text);
}

static bool read_line(const Csv *csv, const CsvRow *row, StressEntry *entry, GError **error)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(csv_cell(row, TIME), NULL);
    if (!time) {
        return csv_refuse(csv, error, "'%s' is no time", csv_cell(row, TIME));
    }
    entry->time_s = g_date_time_to_unix(time);
    double *numbers[NUMBERS] = {&entry->passed_s, &entry->counted_s, &entry->refreshes,
                                &entry->wanted_c, &entry->wanted_rh, &entry->read_c,
                                &entry->read_rh};
    for (int i = 0; i < NUMBERS; i++) {
        const char *cell = csv_cell(row, FIRST_NUMBER + i);
        *numbers[i] = NAN;
        if ((*cell || i < SUMS) && !csv_number(cell, numbers[i])) {
            return csv_refuse(csv, error, "'%s' is not a number", cell);
        }
    }
    for (entry->event = 0; stress_event_names[entry->event]; entry->event++) {
        if (g_ascii_strcasecmp(csv_cell(row, EVENT), stress_event_names[entry->event]) == 0) {
            return true;
        }
    }
    return csv_refuse(csv, error, "'%s' is no event", csv_cell(row, EVENT));
}

/* After a power cut, a file may end in zeros that were never written. */
static bool cut_zeros(const char *path, GError **error)
{
    g_autofree char *text = NULL;
    gsize size = 0;
    if (!g_file_get_contents(path, &text, &size, error)) {
        return false;
    }
    bool is_utf16 = g_str_has_prefix(text, "\xFF\xFE");
    gsize end = size;
    while (!is_utf16 && end > 0 && text[end - 1] == '\0') {
        end--;
    }
    return end == size || truncate(path, (off_t)end) == 0 ||
           error_set(error, ERROR_OUTPUT, "cannot mend %s: %s", path, g_strerror(errno));
}

static bool read_lines(const char *path, GArray *entries, GError **error)
{
    g_autoptr(Csv) csv = cut_zeros(path, error) ? csv_open(path, error) : NULL;
    const char *const names[] = {"counted_s", NULL};
    const CsvRow *row = csv ? csv_find_header(csv, names, "the log of a stress", error) : NULL;
    if (!row) {
        return false;
    }
    g_autoptr(GError) torn = NULL;
    TextStatus status;
    while ((status = csv_next(csv, &row, error)) == TEXT_READY) {
        if (torn) {
            g_propagate_error(error, g_steal_pointer(&torn));
            return false;
        }
        StressEntry entry;
        if (read_line(csv, row, &entry, &torn)) {
            g_array_append_val(entries, entry);
        }
    }
    return status == TEXT_END;
}

GArray *stress_log_load(const SoakLog *folder, GError **error)
{
    g_autofree char *path = soak_log_path(folder, STRESS_LOG_FILE);
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(StressEntry));
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !read_lines(path, entries, error)) {
        return NULL;
    }
    g_autoptr(GString) text = g_string_new(NULL);
    csv_add_heads(text, HEADS);
    csv_end_row(text);
    for (guint i = 0; i < entries->len; i++) {
        add_line(text, &g_array_index(entries, StressEntry, i));
    }
    return soak_log_write(folder, STRESS_LOG_FILE, text->str, error) ? g_steal_pointer(&entries)
                                                                     : NULL;
}

bool stress_log_append(const SoakLog *folder, const StressEntry *entry, GError **error)
{
    g_autofree char *path = soak_log_path(folder, STRESS_LOG_FILE);
    g_autoptr(GString) line = g_string_new(NULL);
    add_line(line, entry);
    errno = ENOSPC; /* which a short write does not set */
    int file = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    bool is_written = file >= 0 && write(file, line->str, line->len) == (ssize_t)line->len &&
                      (fdatasync(file) == 0 || errno == EINVAL);
    if (!is_written) {
        error_set(error, ERROR_OUTPUT, "cannot write %s: %s", path, g_strerror(errno));
    }
    if (file >= 0) {
        close(file);
    }
    return is_written;
}
