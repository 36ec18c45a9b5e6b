#include "harness/lot/serial.h"

#include <glib.h>
#include <string.h>

enum { CODE_LENGTH = 30 };

/* The sheet's pattern line has 29 letters and disagrees with its legend. These are the legend's
 * widths, with the nine characters of its example models, and they come to 30. */
static const struct {
    size_t width;
    const char *key, *label;
} layout[SERIAL_FIELD_COUNT] = {
    {1, "factory", "Factory"},
    {9, "model", "Model"},
    {2, "workshop", "Workshop"},
    {3, "date", "Date code"},
    {3, "batch", "Production batch"},
    {4, "film_lot", "Film (FPL) lot"},
    {1, "stage", "Production stage"},
    {1, "tft", "TFT"},
    {1, "protective_sheet", "Protective sheet"},
    {1, "edge_glue", "Edge glue"},
    {2, "ic", "IC type"},
    {2, "number", "Number"},
};

bool serial_split(const char *serial, SerialFields *fields)
{
    g_autofree char *code = g_strstrip(g_ascii_strup(serial, -1));
    if (strlen(code) != CODE_LENGTH || code[strspn(code, G_CSET_A_2_Z G_CSET_DIGITS "*")] ||
        code[1] != 'E' || !g_ascii_isdigit(code[2])) {
        return false;
    }
    const char *at = code;
    for (SerialField field = 0; field < SERIAL_FIELD_COUNT; at += layout[field++].width) {
        g_strlcpy(fields->text[field], at, layout[field].width + 1);
    }
    g_strdelimit(fields->text[SERIAL_MODEL], "*", '\0');
    return true;
}

const char *serial_field_key(SerialField field)
{
    return layout[field].key;
}

const char *serial_field_label(SerialField field)
{
    return layout[field].label;
}
