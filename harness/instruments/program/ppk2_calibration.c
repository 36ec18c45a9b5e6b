#include "harness/instruments/program/ppk2_calibration.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

static const double VOLTS_PER_STEP = 1.8 / 163840;

static const struct {
    const char *name;
    size_t offset;
} constants[] = {
    {"R", offsetof(Ppk2Range, r)},   {"GS", offsetof(Ppk2Range, gs)},
    {"GI", offsetof(Ppk2Range, gi)}, {"O", offsetof(Ppk2Range, o)},
    {"S", offsetof(Ppk2Range, s)},   {"I", offsetof(Ppk2Range, i)},
    {"UG", offsetof(Ppk2Range, ug)},
};

/* NAN unless there is a line "KEY: number". */
static double value_of(char **lines, const char *key)
{
    g_autofree char *start = g_strconcat(key, ":", NULL);
    for (; *lines; lines++) {
        if (g_str_has_prefix(g_strstrip(*lines), start)) {
            const char *digits = *lines + strlen(start);
            char *end = NULL;
            double value = g_ascii_strtod(digits, &end);
            return end != digits && *end == '\0' ? value : NAN;
        }
    }
    return NAN;
}

bool ppk2_calibration_parse(const char *metadata, Ppk2Calibration *calibration, GError **error)
{
    g_auto(GStrv) lines = g_strsplit(metadata, "\n", -1);
    calibration->hardware = value_of(lines, "HW");
    for (int index = 0; index < PPK2_RANGES; index++) {
        Ppk2Range *range = &calibration->ranges[index];
        for (size_t i = 0; i < G_N_ELEMENTS(constants); i++) {
            g_autofree char *key = g_strdup_printf("%s%d", constants[i].name, index);
            double value = value_of(lines, key);
            memcpy((char *)range + constants[i].offset, &value, sizeof value);
            if (!isfinite(value) && !g_str_equal(constants[i].name, "UG")) {
                return error_set(error, ERROR_RIG,
                                 "its calibration lacks %s. Plug it in again, and update its "
                                 "firmware with Nordic's app",
                                 key);
            }
        }
        if (range->r <= 0 || range->gi <= 0) {
            return error_set(error, ERROR_RIG,
                             "its range %d is not calibrated: R%d or GI%d is not above 0", index,
                             index, index);
        }
    }
    return true;
}

char *ppk2_calibration_text(const Ppk2Calibration *calibration)
{
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(constants); i++) {
        g_string_append_printf(text, "%s%s", i ? "; " : "", constants[i].name);
        for (int index = 0; index < PPK2_RANGES; index++) {
            double value = 0;
            memcpy(&value, (const char *)&calibration->ranges[index] + constants[i].offset,
                   sizeof value);
            g_string_append_printf(text, " %.8g", value);
        }
    }
    return g_string_free(text, FALSE);
}

double ppk2_amperes(const Ppk2Range *range, unsigned code, double volts)
{
    double x = (4.0 * code - range->o) * VOLTS_PER_STEP / range->r;
    return (range->gs * x + range->gi) * x + range->s * volts + range->i;
}
