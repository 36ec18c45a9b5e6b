#include "harness/capture/formats/table_header.h"

#include <math.h>
#include <string.h>

#include "harness/capture/formats/table_cells.h"
#include "harness/capture/formats/table_preamble.h"

enum { ROWS_TO_SURVEY = 200, ROWS_OF_A_WORD = 16, USUAL_DECIMALS = 9 };

/* Times that never come closer than this, read as seconds, are likelier to be in another unit. */
static const double SLOWEST_BUS_STEP_S = 10e-6;

/* What the first rows hold in one column. */
typedef struct {
    bool starts_with_digit; /* a bare 0, 1 or X */
    int levels, other_numbers;
} Column;

typedef struct {
    char *first_time; /* the cell of the first row */
    int rows;
    int count;
    Column *columns;
    int decimals; /* of the times as written: the most */
    bool has_fixed_decimals;
    Timestamp last_time;
    double shortest_step;
} Survey;

static void survey_clear(Survey *survey)
{
    g_free(survey->first_time);
    g_free(survey->columns);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Survey, survey_clear)

static void survey_row(Survey *survey, const CsvRow *row, int time_column)
{
    for (int i = 0; i < survey->count; i++) {
        Column *column = &survey->columns[i];
        double number = 0;
        bool is_level = table_cell_level(csv_cell(row, i)) != CELL_OTHER;
        column->starts_with_digit |= survey->rows == 0 && is_level && csv_cell(row, i)[1] == '\0';
        column->levels += is_level;
        column->other_numbers += !is_level && csv_number(csv_cell(row, i), &number);
    }
    Timestamp time;
    if (timestamp_parse(csv_cell(row, time_column), '\0', 0, &time)) {
        double step = (double)(time.seconds - survey->last_time.seconds) +
                      (double)(time.ps - survey->last_time.ps) / 1e12;
        survey->shortest_step = survey->rows == 0 ? INFINITY : fmin(survey->shortest_step, step);
        survey->last_time = time;
        survey->has_fixed_decimals &= survey->rows == 0 || time.decimals == survey->decimals;
        survey->decimals = survey->rows == 0 ? time.decimals : MAX(survey->decimals, time.decimals);
    }
    survey->rows++;
}

/* One row does not tell a column's kind, as it may be damaged. Nor does it tell the decimals, as
 * some programs leave out zeros at the end. */
static Survey survey_rows(const Preamble *preamble, const CsvRow *row, int count)
{
    Survey survey = {g_strdup(csv_cell(row, preamble->time_column)), .count = count,
                     .columns = g_new0(Column, count), .has_fixed_decimals = true};
    survey_row(&survey, row, preamble->time_column);
    for (int i = 0; i < ROWS_TO_SURVEY && csv_next(preamble->csv, &row, NULL) == TEXT_READY; i++) {
        if (!table_row_is_comment(row)) {
            survey_row(&survey, row, preamble->time_column);
        }
    }
    return survey;
}

static bool holds_levels(const Survey *survey, int index)
{
    const Column *column = &survey->columns[index];
    if (column->starts_with_digit && (survey->rows < 10 || 2 * column->levels > survey->rows)) {
        return true;
    }
    return 2 * column->levels >= survey->rows && 10 * column->other_numbers <= column->levels;
}

/* sigrok counts in whole units. Version 0.5 cuts the period short (41 ns at 24 MHz) and starts at
 * one period; later ones start at 0 and cut each time short. */
static double sigrok_counts_per_sample(const TableHeader *header, TimeHeading time, double rate)
{
    if (header->first.seconds > 0 && rate * (double)header->first.seconds <= 1e15) {
        double scale = pow(1000, ceil(log10(rate * (double)header->first.seconds) / 3 - 1e-9));
        if (floor(scale / rate) == (double)header->first.seconds) {
            return (double)header->first.seconds;
        }
    }
    int exponent =
        time.unit == TIME_UNIT_SECONDS ? time.exponent : -3 * (int)ceil(log10(rate) / 3 - 1e-9);
    return pow(10, -exponent) / rate;
}

static bool has_times(const Preamble *preamble, const Survey *survey, int columns)
{
    if (preamble->listed_names) {
        return columns > (int)g_strv_length(preamble->listed_names);
    }
    const Column *column = &survey->columns[preamble->time_column];
    return preamble->time.names_time || preamble->time.unit == TIME_UNIT_SAMPLES ||
           2 * column->other_numbers >= survey->rows ||
           table_cell_level(survey->first_time) == CELL_OTHER;
}

static void find_clock(const Preamble *preamble, const Survey *survey, TableHeader *header)
{
    double rate = (double)preamble->recording->samplerate_hz;
    timestamp_parse(survey->first_time, '\0', 0, &header->first);
    if (!has_times(preamble, survey, header->columns)) {
        header->clock = CLOCK_ROWS;
    } else if (preamble->time.unit == TIME_UNIT_SAMPLES) {
        header->clock = CLOCK_COUNTER;
        header->counts_per_sample = 1;
    } else if (preamble->is_sigrok && rate > 0 && header->first.decimals == 0) {
        header->clock = CLOCK_COUNTER;
        header->counts_per_sample = sigrok_counts_per_sample(header, preamble->time, rate);
    } else {
        header->clock = CLOCK_SECONDS;
        header->unit_exponent = preamble->time.exponent;
        timestamp_parse(survey->first_time, '\0', header->unit_exponent, &header->first);
    }
}

/* Columns of anything but levels, such as analog ones, are left out. */
static void find_channels(const Preamble *preamble, const Survey *survey, TableHeader *header)
{
    Recording *recording = preamble->recording;
    int first = header->clock == CLOCK_ROWS ? 0 : 1;
    int listed = preamble->listed_names ? (int)g_strv_length(preamble->listed_names) : 0;
    for (int column = 0; column < header->columns; column++) {
        const char *name = preamble_heading(preamble, column);
        if (header->clock != CLOCK_ROWS && column == header->time_column) {
            continue;
        }
        if (column >= first && column - first < listed &&
            (!*name || !g_ascii_strcasecmp(name, "logic"))) {
            name = preamble->listed_names[column - first];
        }
        if (holds_levels(survey, column)) {
            g_array_append_val(header->channel_columns, column);
            recording_add_channel(recording, name);
        } else {
            g_ptr_array_add(recording->other_columns, g_strdup(name));
        }
    }
}

static const char *format_name(const Preamble *preamble)
{
    const char *heading = preamble_heading(preamble, 0);
    return preamble->is_dsview                        ? "DSView CSV"
           : preamble->is_sigrok                      ? "sigrok CSV"
           : !g_ascii_strcasecmp(heading, "Time [s]") ? "Saleae Logic 2 CSV"
           : !g_ascii_strcasecmp(heading, "Time[s]")  ? "Saleae Logic 1 or Kingst CSV"
                                                      : "CSV";
}

static bool require_unit(const Preamble *preamble, const Survey *survey, GError **error)
{
    if (preamble->time.unit == TIME_UNIT_SECONDS) {
        return true;
    }
    if (preamble->time.unit == TIME_UNIT_UNKNOWN) {
        return text_stream_refuse(csv_stream(preamble->csv), preamble->heading_line, error,
                                  "the unit of time in '%.60s' is not known; head the column "
                                  "'Time [s]', or with ms, us, ns or ps",
                                  preamble_heading(preamble, preamble->time_column));
    }
    if (survey->decimals <= 0) {
        return recording_refuse(preamble->recording, error,
                                "its times are whole numbers of no stated unit; head their "
                                "column 'Time [ns]' or the like, or export it with its header");
    }
    if (survey->rows >= ROWS_OF_A_WORD && survey->shortest_step > SLOWEST_BUS_STEP_S) {
        return recording_refuse(
            preamble->recording, error,
            "its times have no stated unit, and are too far apart for SPI if they are seconds; "
            "head their column 'Time [us]', 'Time [s]' or the like");
    }
    recording_note(preamble->recording,
                   "The file names no unit for its times, so they are read as seconds.");
    return true;
}

static bool describe_times(const Preamble *preamble, const Survey *survey,
                           const TableHeader *header, GError **error)
{
    Recording *recording = preamble->recording;
    int decimals = survey->decimals;
    if (header->first.is_date) {
        recording_note(recording, "Times count from the first row, %s.", survey->first_time);
    } else if (require_unit(preamble, survey, error)) {
        recording->origin_s = (double)header->first.seconds + (double)header->first.ps / 1e12;
        decimals -= header->unit_exponent;
    } else {
        return false;
    }
    decimals = survey->has_fixed_decimals ? decimals : MAX(decimals, USUAL_DECIMALS);
    recording->ticks_per_s = (double)TIMESTAMP_PS_PER_S;
    recording->step_ticks = llround(pow(10, 12 - CLAMP(decimals, 0, 12)));
    return true;
}

static bool require_columns(const Preamble *preamble, const TableHeader *header, GError **error)
{
    TextStream *stream = csv_stream(preamble->csv);
    if (header->channel_columns->len == 0) {
        return text_stream_refuse(stream, header->first_line, error,
                                  "no column holds levels of 0 and 1. Export the digital channels, "
                                  "one column each; a trace of current goes to --current");
    }
    /* To take rows for samples in a table that has times would make every interval wrong. */
    if (header->clock == CLOCK_ROWS && !preamble->is_sigrok &&
        (int)header->channel_columns->len < header->columns) {
        return text_stream_refuse(stream, header->first_line, error,
                                  "the first column is not the time; head the column of times "
                                  "'Time [s]' or the like");
    }
    return true;
}

TableHeader *table_header_read(Recording *recording, GError **error)
{
    g_autoptr(Csv) csv = csv_open(recording->path, error);
    g_auto(Preamble) preamble = {.recording = recording, .csv = csv};
    const CsvRow *row = csv ? preamble_read(&preamble, error) : NULL;
    if (!row) {
        return NULL;
    }
    g_autoptr(TableHeader) header = g_new(TableHeader, 1);
    *header = (TableHeader){.first_line = row->line,
                            .columns = preamble.headings ? (int)g_strv_length(preamble.headings)
                                                         : row->count,
                            .time_column = preamble.time_column,
                            .channel_columns = g_array_new(FALSE, FALSE, sizeof(int))};
    g_auto(Survey) survey = survey_rows(&preamble, row, header->columns);
    find_clock(&preamble, &survey, header);
    find_channels(&preamble, &survey, header);
    guint channels = header->channel_columns->len;
    int last_channel = channels ? g_array_index(header->channel_columns, int, channels - 1) : 0;
    header->fewest_cells = MAX(last_channel, header->time_column) + 1;
    recording->format = g_strdup(format_name(&preamble));
    if (!require_columns(&preamble, header, error)) {
        return NULL;
    }
    if (header->clock == CLOCK_SECONDS && !describe_times(&preamble, &survey, header, error)) {
        return NULL;
    }
    return g_steal_pointer(&header);
}

void table_header_free(TableHeader *header)
{
    if (header) {
        g_array_unref(header->channel_columns);
        g_free(header);
    }
}
