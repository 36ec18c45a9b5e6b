#include "harness/current/layout.h"

#include <math.h>
#include <string.h>

#include "harness/current/heading.h"

enum { MOST_COLUMNS = 256 };

/* The rows above the readings that matter. Both are NULL-terminated, or NULL. */
typedef struct {
    char **names, **units;
    bool is_comment; /* the names stood after a # */
    int rank;
} Header;

static void header_clear(Header *header)
{
    g_strfreev(header->names);
    g_strfreev(header->units);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Header, header_clear)

static char **copy_cells(const CsvRow *row, const char *prefix)
{
    char **cells = g_new0(char *, row->count + 1);
    for (int i = 0; i < row->count; i++) {
        const char *cell = row->cells[i];
        if (i == 0) {
            cell += g_str_has_prefix(cell, prefix) ? strlen(prefix) : strspn(cell, "# ");
        }
        cells[i] = g_strdup(cell);
    }
    return cells;
}

static int find_name(char **names, const char *wanted)
{
    for (int i = 0; names && names[i]; i++) {
        if (g_ascii_strcasecmp(names[i], wanted) == 0) {
            return i;
        }
    }
    return CSV_NO_COLUMN;
}

/* Where no heading speaks of current, these are what meters call their readings. */
static int find_current_by_name(char **names, const TraceOptions *options)
{
    if (options->column) {
        return find_name(names, options->column);
    }
    int column = find_name(names, "value");
    return column >= 0 ? column : find_name(names, "reading");
}

/* How much a row looks like the headings: a title may well speak of current or time too. */
static int rank_of(char **names, const TraceOptions *options)
{
    bool has_time = options->time_column && find_name(names, options->time_column) >= 0;
    bool has_current = find_current_by_name(names, options) >= 0;
    for (char **name = names; *name; name++) {
        HeadingKind kind = heading_parse(*name).kind;
        has_time |= kind == HEADING_TIME;
        has_current |= kind == HEADING_CURRENT;
    }
    return has_time + has_current;
}

static bool is_units_row(const CsvRow *row)
{
    bool has_unit = false;
    for (int i = 0; i < row->count; i++) {
        Heading heading = heading_parse(row->cells[i]);
        if (heading.is_named) {
            return false;
        }
        has_unit |= heading.kind == HEADING_CURRENT || heading_unit(row->cells[i], "A") > 0;
    }
    return has_unit;
}

static void take_heading_row(Header *header, const CsvRow *row, const TraceOptions *options)
{
    if (g_str_has_prefix(row->cells[0], "#= units=") || (header->rank > 0 && is_units_row(row))) {
        g_strfreev(header->units);
        header->units = copy_cells(row, "#= units=");
        return;
    }
    g_auto(GStrv) names = copy_cells(row, "#= header=");
    bool is_comment = row->cells[0][0] == '#';
    int rank = rank_of(names, options);
    bool is_setting = g_str_has_prefix(names[0], "= ");
    if (!is_setting && rank >= header->rank && (rank > 0 || (!is_comment && row->count > 1))) {
        header_clear(header);
        *header = (Header){g_steal_pointer(&names), NULL, is_comment, rank};
    }
}

/* A line of a preamble, such as "Rate,1000", has a number too, but starts with a word. */
static bool holds_readings(const CsvRow *row, const Header *header)
{
    double number = 0;
    int64_t date = 0;
    for (int i = 0; i < row->count && row->cells[0][0] != '#'; i++) {
        if (csv_number(row->cells[i], &number) || moment_parse(row->cells[i], &date)) {
            return true;
        }
        if (*row->cells[i] && header->rank < 2) {
            return false;
        }
    }
    return false;
}

static Heading heading_of(const Header *header, int column)
{
    bool has_unit = header->units && column < (int)g_strv_length(header->units);
    const char *unit = has_unit ? header->units[column] : "";
    Heading heading = heading_parse(header->names[column]);
    if (heading.scale > 0 || *unit == '\0') {
        return heading;
    }
    g_autofree char *joined =
        g_strconcat(header->names[column], strchr("([", *unit) ? " " : " [", unit, NULL);
    return heading_parse(joined);
}

/* The only column of its kind; of several, the only one that is called so and has a unit. */
static int find_kind(const Header *header, HeadingKind kind, bool *is_ambiguous)
{
    int found = CSV_NO_COLUMN;
    int best = 0;
    for (int i = 0; header->names[i]; i++) {
        Heading heading = heading_of(header, i);
        int rank = heading.kind == kind ? 1 + heading.is_named + 2 * (heading.scale > 0) : 0;
        if (rank > 0 && rank >= best) {
            *is_ambiguous = rank == best;
            found = rank > best ? i : found;
            best = rank;
        }
    }
    return found;
}

/* These layouts have units that their makers fix. */
static void recognise(const Header *header, Layout *layout)
{
    char **names = header->names;
    const char *current = names[layout->current_column];
    bool has_statistics = find_name(names, "current") >= 0 && find_name(names, "voltage") >= 0 &&
                          find_name(names, "power") >= 0 && find_name(names, "charge") >= 0 &&
                          find_name(names, "energy") >= 0;
    if (has_statistics || (header->is_comment && g_str_has_suffix(current, ".current"))) {
        layout->format = "Joulescope CSV";
        layout->maker = MAKER_JOULESCOPE;
        layout->seconds_per_unit = layout->seconds_per_unit > 0 ? layout->seconds_per_unit : 1;
        layout->amperes_per_unit = layout->amperes_per_unit > 0 ? layout->amperes_per_unit : 1;
    } else if (g_ascii_strcasecmp(current, "Current(uA)") == 0 &&
               (layout->time_column < 0 || find_name(names, "Timestamp(ms)") >= 0)) {
        layout->format = "Nordic PPK2 CSV";
        layout->maker = MAKER_NORDIC;
    } else if (g_ascii_strcasecmp(current, "Value") == 0 && find_name(names, "Timestamp") >= 0 &&
               layout->columns == 2 && layout->seconds_per_unit == 0) {
        layout->format = "Otii CSV";
        layout->maker = MAKER_OTII;
        layout->seconds_per_unit = 1;
    }
}

/* A Keithley buffer has "Relative Time", or else "Time" or "Seconds" with "Fractional Seconds". */
static bool choose_time_column(const Header *header, const TraceOptions *options, Layout *layout)
{
    char **names = header->names;
    int fraction = find_name(names, "fractional seconds");
    int relative =
        find_name(names, "reading") >= 0 ? find_name(names, "relative time") : CSV_NO_COLUMN;
    int whole = MAX(find_name(names, "time"), find_name(names, "seconds"));
    bool is_ambiguous = false;
    int column = find_kind(header, HEADING_TIME, &is_ambiguous);
    if (options->time_column) {
        column = find_name(names, options->time_column);
    } else if (relative >= 0 || (fraction >= 0 && whole >= 0)) {
        column = relative >= 0 ? relative : whole;
    }
    layout->time_column = column;
    if (column < 0 || column == layout->current_column) {
        return !options->time_column;
    }
    Heading heading = heading_of(header, column);
    layout->seconds_per_unit = heading.kind == HEADING_TIME ? heading.scale : 0;
    if (column == relative || (fraction >= 0 && column == whole)) {
        layout->format = "Keithley buffer CSV";
        layout->seconds_per_unit = 1;
        layout->fraction_column = column == whole ? fraction : CSV_NO_COLUMN;
        layout->counts_from_first = column == whole;
    }
    return true;
}

static bool choose_columns(const Header *header, const char *path, const TraceOptions *options,
                           Layout *layout, GError **error)
{
    bool is_ambiguous = false;
    layout->columns = (int)g_strv_length(header->names);
    layout->current_column =
        options->column ? CSV_NO_COLUMN : find_kind(header, HEADING_CURRENT, &is_ambiguous);
    if (layout->current_column < 0) {
        layout->current_column = find_current_by_name(header->names, options);
    }
    g_autofree char *all = g_strjoinv("', '", header->names);
    g_autofree char *names = g_utf8_substring(all, 0, MIN(g_utf8_strlen(all, -1), 300));
    if (layout->current_column < 0 || is_ambiguous) {
        return error_set(error, ERROR_INPUT,
                         "%s has %s column of current: name one of '%s' with --current-column",
                         path, is_ambiguous ? "more than one" : "no", names);
    }
    Heading current = heading_of(header, layout->current_column);
    if (current.kind == HEADING_TIME || (current.has_another && current.kind == HEADING_OTHER)) {
        return error_set(error, ERROR_INPUT, "%s: the column '%s' is not in amperes", path,
                         header->names[layout->current_column]);
    }
    layout->amperes_per_unit = current.scale;
    layout->unit_column = current.scale > 0 ? CSV_NO_COLUMN : find_name(header->names, "unit");
    if (!choose_time_column(header, options, layout)) {
        return error_set(
            error, ERROR_INPUT,
            "%s has no column of time headed '%s': name one of '%s' with --current-time-column",
            path, options->time_column, names);
    }
    recognise(header, layout);
    return true;
}

static bool settle_unit(double *stated, double given, const char *path, const char *what,
                        const char *flag, GError **error)
{
    if (*stated == 0 && given == 0) {
        return error_set(error, ERROR_INPUT, "%s does not say what unit its %s is in: give %s",
                         path, what, flag);
    }
    if (*stated > 0 && given > 0 && fabs(*stated / given - 1) > 1e-9) {
        return error_set(error, ERROR_INPUT,
                         "%s states another unit for its %s than %.*s does: leave that out", path,
                         what, (int)strcspn(flag, ","), flag);
    }
    *stated = *stated > 0 ? *stated : given;
    return true;
}

static bool settle_units(const CsvRow *first, const char *path, const TraceOptions *options,
                         Layout *layout, GError **error)
{
    if (layout->maker == MAKER_OTII && layout->amperes_per_unit + options->amperes_per_unit == 0) {
        return error_set(error, ERROR_INPUT,
                         "%s does not say what its values are: an Otii heads current, voltage and "
                         "power alike. If this is its current, give --current-unit A",
                         path);
    }
    if (layout->maker == MAKER_OTII && options->seconds_per_unit > 0 &&
        options->seconds_per_unit != 1) {
        layout->format = "CSV";
        layout->maker = MAKER_UNKNOWN;
        layout->seconds_per_unit = 0;
    }
    if (layout->unit_column >= 0) {
        const char *unit = csv_cell(first, layout->unit_column);
        layout->amperes_per_unit = heading_current_unit(unit);
        if (layout->amperes_per_unit == 0) {
            return error_set(error, ERROR_INPUT,
                             "%s: its readings are in '%.40s', which is no direct current", path,
                             unit);
        }
    }
    if (!settle_unit(&layout->amperes_per_unit, options->amperes_per_unit, path, "current",
                     "--current-unit, such as A, mA or uA", error)) {
        return false;
    }
    layout->rate_hz = options->rate_hz;
    if (layout->time_column < 0) {
        return options->rate_hz > 0 ||
               error_set(error, ERROR_INPUT,
                         "%s has no column headed 'time': name one with --current-time-column, or "
                         "give the readings a second with --current-rate",
                         path);
    }
    if (options->rate_hz > 0) {
        return error_set(error, ERROR_INPUT, "%s has its own times: leave out --current-rate",
                         path);
    }
    int64_t date = 0;
    layout->moments = moment_parse(csv_cell(first, layout->time_column), &date);
    layout->counts_from_first |= layout->moments != MOMENT_NONE;
    return layout->moments != MOMENT_NONE ||
           settle_unit(&layout->seconds_per_unit, options->seconds_per_unit, path, "time",
                       "--current-time-unit, such as s or ms", error);
}

static bool assume_columns(const CsvRow *first, const char *path, const TraceOptions *options,
                           Layout *layout, GError **error)
{
    bool has_times = options->rate_hz == 0 && first->count > 1;
    layout->time_column = has_times ? 0 : CSV_NO_COLUMN;
    layout->current_column = has_times;
    layout->columns = first->count;
    return (!options->column && !options->time_column && options->amperes_per_unit > 0) ||
           error_set(error, ERROR_INPUT,
                     "%s has no headings. If its columns are time and current, give "
                     "--current-time-unit and --current-unit; if the first is current, give "
                     "--current-rate and --current-unit",
                     path);
}

const CsvRow *layout_find(Csv *csv, const char *path, const TraceOptions *options, Layout *layout,
                          GError **error)
{
    *layout =
        (Layout){.format = "CSV", .fraction_column = CSV_NO_COLUMN, .unit_column = CSV_NO_COLUMN};
    g_auto(Header) header = {0};
    const CsvRow *row = NULL;
    TextStatus status = TEXT_READY;
    for (int i = 0; i <= CSV_MAX_TITLE_ROWS; i++) {
        status = csv_next(csv, &row, error);
        if (status != TEXT_READY) {
            break;
        }
        if (row->count > MOST_COLUMNS) {
            csv_refuse(csv, error, "more than the %d columns allowed", MOST_COLUMNS);
            return NULL;
        }
        if (holds_readings(row, &header)) {
            bool has_names = header.names && (header.rank > 0 || row->count > 1);
            bool is_laid_out = has_names ? choose_columns(&header, path, options, layout, error)
                                         : assume_columns(row, path, options, layout, error);
            return is_laid_out && settle_units(row, path, options, layout, error) ? row : NULL;
        }
        take_heading_row(&header, row, options);
    }
    if (status != TEXT_FAILED) {
        error_set(error, ERROR_INPUT,
                  "%s holds no reading: it is neither a .ppk2 file nor a table of time and current",
                  path);
    }
    return NULL;
}
