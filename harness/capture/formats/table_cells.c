#include "harness/capture/formats/table_cells.h"

#include <string.h>

#include "harness/capture/formats/timestamp.h"

CellLevel table_cell_level(const char *cell)
{
    static const struct {
        const char *word;
        CellLevel level;
    } words[] = {
        {"0", CELL_LOW},     {"1", CELL_HIGH},    {"x", CELL_UNKNOWN},
        {"false", CELL_LOW}, {"true", CELL_HIGH}, {"l", CELL_LOW},
        {"h", CELL_HIGH},    {"low", CELL_LOW},   {"high", CELL_HIGH},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        if (g_ascii_strcasecmp(cell, words[i].word) == 0) {
            return words[i].level;
        }
    }
    /* "1.0" is a level, and "01" or "001" are the bits of a bus. */
    double value = 0;
    if (*cell && (cell[1] == '.' || cell[1] == ',') && csv_number(cell, &value)) {
        return value == 0 ? CELL_LOW : value == 1 ? CELL_HIGH : CELL_OTHER;
    }
    return CELL_OTHER;
}

bool table_cell_is_time(const char *cell)
{
    Timestamp time;
    const char *end = timestamp_parse(cell, '\0', 0, &time);
    return end && *end == '\0';
}

static int count_levels(const CsvRow *row)
{
    int count = 0;
    for (int column = 1; column < row->count; column++) {
        count += table_cell_level(row->cells[column]) != CELL_OTHER;
    }
    return count;
}

bool table_row_has_levels(const CsvRow *row)
{
    return 2 * count_levels(row) > row->count - 1;
}

bool table_row_is_comment(const CsvRow *row)
{
    const char *text = row->text + (row->text[0] == '"');
    if (text[0] == ';' && text[1] == ' ') {
        /* Between semicolons, that is also how a row with no time starts. */
        return row->count == 1 || *row->cells[0] || count_levels(row) < row->count - 1;
    }
    if (text[0] != '#') {
        return false;
    }
    return !table_row_has_levels(row) &&
           !g_regex_match_simple("^#([\\p{Lu}/0¡¿]+[!?]|N/[AV]|Н/Д)$", row->cells[0], 0, 0);
}
