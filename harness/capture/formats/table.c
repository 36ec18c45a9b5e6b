/* The rows of a CSV export from Saleae, Kingst, DSView or sigrok: a time, and a level a channel. */
#include <math.h>
#include <string.h>

#include "harness/capture/batch.h"
#include "harness/capture/bytes.h"
#include "harness/capture/formats/digits.h"
#include "harness/capture/formats/formats.h"
#include "harness/capture/formats/table_cells.h"
#include "harness/capture/formats/table_header.h"

enum { SHAPE_WORDS = 32, LONGEST_SPAN_S = RECORDING_MAX_TICK / TIMESTAMP_PS_PER_S - 2 };

/* After its time, a row is nearly always the one before with other digits: ",0,1,1". Comparing
 * eight bytes at a time with that shape checks it far faster than splitting it would. */
typedef struct {
    size_t length; /* 0 if there is none */
    uint64_t expected[SHAPE_WORDS], compared[SHAPE_WORDS];
    uint8_t offsets[SELECTION_BITS]; /* of each selected level */
} Shape;

typedef struct {
    Recording *recording;
    const TableHeader *header;
    Csv *csv;
    TextCursor *cursor;
    int count;
    int columns[SELECTION_BITS];
    uint32_t selected;
    Shape shape;
    int64_t tick;     /* of the last row, or -1 */
    int64_t gap_tick; /* where the rows that have no data began, or -1 */
    Batch batch;
} Reading;

/* Returns -1 for a time that is before the first, or too long after it. */
static inline int64_t tick_of(const TableHeader *header, const Timestamp *time)
{
    int64_t seconds = time->seconds - header->first.seconds;
    if (header->clock == CLOCK_COUNTER) {
        double sample = ceil((double)seconds / header->counts_per_sample - 1e-3);
        return time->ps == 0 && sample >= 0 && sample < (double)RECORDING_MAX_TICK ? (int64_t)sample
                                                                                   : -1;
    }
    if (seconds < -1 || seconds > LONGEST_SPAN_S || time->is_date != header->first.is_date) {
        return -1;
    }
    return seconds * TIMESTAMP_PS_PER_S + time->ps - header->first.ps;
}

static void learn_shape(Reading *reading, const CsvRow *row)
{
    Shape *shape = &reading->shape;
    *shape = (Shape){0};
    char separator = csv_separator(reading->csv);
    int column = reading->header->clock == CLOCK_ROWS ? 0 : 1;
    const char *tail = column == 0 ? row->text : strchr(row->text, separator);
    if (!tail || reading->header->time_column > 0 || strlen(tail) >= sizeof shape->expected) {
        return;
    }
    uint8_t expected[sizeof shape->expected] = {0};
    uint8_t compared[sizeof shape->expected] = {0};
    size_t length = 0;
    /* In "1.0", all but the first digit must stay as it is. */
    for (bool is_past_digit = false; tail[length]; length++) {
        char next = tail[length];
        bool is_level = !is_past_digit && (next == '0' || next == '1');
        if (is_level && table_cell_level(csv_cell(row, column)) != (CellLevel)(next - '0')) {
            return;
        }
        if (!is_level && next != separator && !strchr(is_past_digit ? " .,0" : " ", next)) {
            return;
        }
        is_past_digit = (is_past_digit || is_level) && next != separator;
        for (int bit = 0; is_level && bit < reading->count; bit++) {
            shape->offsets[bit] = reading->columns[bit] == column ? length : shape->offsets[bit];
        }
        column += is_level;
        compared[length] = is_level ? 0xFE : 0xFF;
        expected[length] = tail[length] & compared[length];
    }
    for (int word = 0; word < SHAPE_WORDS; word++) {
        shape->expected[word] = bytes_number(expected + 8 * word, 8);
        shape->compared[word] = bytes_number(compared + 8 * word, 8);
    }
    shape->length = column == row->count ? length : 0;
}

static inline bool has_shape(const Shape *shape, const char *tail)
{
    for (size_t word = 0; 8 * word < shape->length; word++) {
        if ((bytes_number(tail + 8 * word, 8) & shape->compared[word]) != shape->expected[word]) {
            return false;
        }
    }
    return true;
}

/* Like timestamp_parse(), but quick for seconds with 1 to 15 decimals and no sign or exponent. */
static inline const char *take_time(const char *text, char separator, int exponent, Timestamp *time)
{
    uint64_t whole = 0;
    uint64_t fraction = 0;
    const char *mark = text + digits_take_8(text, &whole);
    if (exponent == 0 && (*mark == '.' || (*mark == ',' && separator != ','))) {
        int decimals = digits_take_16(mark + 1, &fraction);
        if (decimals > 0 && decimals < 16 && mark[1 + decimals] == separator) {
            int64_t ps = decimals <= 12
                             ? (int64_t)fraction * powers_of_ten[12 - decimals]
                             : ((int64_t)fraction * powers_of_ten[15 - decimals] + 500) / 1000;
            *time = (Timestamp){(int64_t)whole, ps, decimals, false};
            return mark + 1 + decimals;
        }
    }
    return timestamp_parse(text, separator, exponent, time);
}

/* Stops at the first row that is in any way unusual, and leaves it to take_row(). */
static void take_plain_rows(Reading *reading)
{
    const TableHeader *header = reading->header;
    const Shape *shape = &reading->shape;
    TextCursor *cursor = reading->cursor;
    char separator = csv_separator(reading->csv);
    char *next = cursor->next;
    int64_t last_tick = reading->tick;
    int64_t rows = 0;
    for (const char *limit = cursor->end; next < limit; rows++) {
        const char *tail = next;
        int64_t tick = last_tick + 1;
        if (header->clock != CLOCK_ROWS) {
            Timestamp time;
            tail = take_time(tail, separator, header->unit_exponent, &time);
            tick = tail ? tick_of(header, &time) : -1;
        }
        if (!tail || tick <= last_tick || !has_shape(shape, tail)) {
            break;
        }
        const char *end = tail + shape->length;
        end += *end == '\r';
        if (*end != '\n') {
            break;
        }
        uint32_t levels = 0;
        for (int bit = reading->count; bit-- > 0;) {
            levels = 2 * levels + (tail[shape->offsets[bit]] & 1);
        }
        batch_add(&reading->batch, tick, levels & reading->selected);
        last_tick = tick;
        next += end + 1 - next;
    }
    reading->tick = last_tick;
    cursor->next = next;
    cursor->lines_read += rows;
}

static bool read_tick(const Reading *reading, const CsvRow *row, int64_t *tick, GError **error)
{
    const TableHeader *header = reading->header;
    if (header->clock == CLOCK_ROWS) {
        *tick = reading->tick + 1;
        for (guint i = 0; i < header->channel_columns->len; i++) {
            const char *cell = row->cells[g_array_index(header->channel_columns, int, i)];
            if (table_cell_level(cell) == CELL_OTHER) {
                return csv_refuse(reading->csv, error,
                                  "'%.40s' is not a level of 0 or 1. If it is a time, head that "
                                  "column 'Time [s]'",
                                  cell);
            }
        }
        return true;
    }
    Timestamp time;
    const char *cell = row->cells[header->time_column];
    const char *end = timestamp_parse(cell, '\0', header->unit_exponent, &time);
    if (!end || *end != '\0') {
        return csv_refuse(reading->csv, error, "'%.40s' is not a time", cell);
    }
    *tick = tick_of(header, &time);
    return *tick >= MAX(reading->tick, 0) ||
           csv_refuse(
               reading->csv, error,
               "the time %.40s is before that of the row above, or over 26 days after the first",
               cell);
}

static bool take_levels(Reading *reading, int64_t tick, uint32_t levels, GError **error)
{
    Batch *batch = &reading->batch;
    if (tick == reading->tick && batch->started && levels != batch->levels) {
        return csv_refuse(reading->csv, error,
                          "this row has the time of the one above, so the times have been rounded, "
                          "perhaps by a spreadsheet; export the capture again");
    }
    if (reading->gap_tick >= 0 && batch->started &&
        !recording_allow_gap(reading->recording, reading->gap_tick, tick, error)) {
        return false;
    }
    reading->gap_tick = -1;
    batch_add(batch, tick, levels);
    return true;
}

static bool take_row(Reading *reading, const CsvRow *row, GError **error)
{
    if (row->line < reading->header->first_line || table_row_is_comment(row)) {
        return true;
    }
    if (row->count < reading->header->fewest_cells || row->count > reading->header->columns) {
        return csv_refuse(reading->csv, error,
                          "%d cells, where the table has %d; the file is damaged or cut short",
                          row->count, reading->header->columns);
    }
    int64_t tick = 0;
    if (!read_tick(reading, row, &tick, error)) {
        return false;
    }
    uint32_t levels = 0;
    bool is_known = true;
    for (int bit = 0; bit < reading->count; bit++) {
        const char *cell = reading->selected >> bit & 1 ? row->cells[reading->columns[bit]] : "0";
        CellLevel level = table_cell_level(cell);
        if (level == CELL_OTHER) {
            return csv_refuse(reading->csv, error, "'%.40s' is not a level of 0 or 1", cell);
        }
        is_known &= level != CELL_UNKNOWN;
        levels |= (uint32_t)(level == CELL_HIGH) << bit;
    }
    if (is_known && !take_levels(reading, tick, levels, error)) {
        return false;
    }
    reading->gap_tick = is_known || reading->gap_tick >= 0 ? reading->gap_tick : tick;
    reading->tick = tick;
    learn_shape(reading, row);
    return true;
}

static bool read_table(Recording *recording, const Selection *selection, ChangeSink sink,
                       int64_t *end_tick, GError **error)
{
    const TableHeader *header = recording->state;
    g_autoptr(Csv) csv = csv_open(recording->path, error);
    if (!csv) {
        return false;
    }
    Reading reading = {recording,
                       header,
                       csv,
                       text_stream_cursor(csv_stream(csv)),
                       .tick = -1,
                       .gap_tick = -1,
                       .batch.sink = sink};
    for (int bit = 0; bit < selection->count; bit++) {
        if (selection->channels[bit] != NO_CHANNEL) {
            reading.columns[bit] =
                g_array_index(header->channel_columns, int, selection->channels[bit]);
            reading.selected |= 1U << bit;
            reading.count = bit + 1;
        }
    }
    TextStatus status = TEXT_READY;
    while (status == TEXT_READY && !recording->enough) {
        if (reading.shape.length > 0) {
            take_plain_rows(&reading);
        }
        const CsvRow *row = NULL;
        status = csv_next(csv, &row, error);
        if (status == TEXT_READY && !take_row(&reading, row, error)) {
            return false;
        }
    }
    batch_flush(&reading.batch);
    *end_tick =
        reading.gap_tick >= 0 ? reading.gap_tick : reading.tick + (header->clock != CLOCK_SECONDS);
    return status != TEXT_FAILED;
}

bool logic_table_open(Recording *recording, GError **error)
{
    recording->state = table_header_read(recording, error);
    recording->free_state = (GDestroyNotify)table_header_free;
    recording->read = read_table;
    return recording->state != NULL;
}
