#include "harness/profile/figure_file.h"

#include <limits.h>
#include <math.h>

#include "harness/base/quantity.h"
#include "harness/profile/catalogue.h"
#include "harness/profile/reliability.h"
#include "harness/profile/set_up.h"

enum { FORMAT = 1 };

bool figure_file_check_format(Ini *ini, const char *section, GError **error)
{
    int format = FORMAT;
    return ini_integer(ini, section, "format", 1, INT_MAX, &format, error) &&
           (format == FORMAT ||
            ini_refuse(ini, section, "format", error, "format %d needs a newer epdhil", format));
}

bool figure_file_check_sections(const Ini *ini, const char *header, GError **error)
{
    for (const char *const *section = ini_sections(ini); *section; section++) {
        const Descriptor *known = catalogue_find(*section);
        bool is_profiles_own =
            g_str_equal(header, "panel") &&
            (g_str_equal(*section, SET_UP_SECTION) || reliability_owns_section(*section));
        if (!g_str_equal(*section, header) && !is_profiles_own &&
            (!known || known->use == USE_RULE)) {
            const char *meant = catalogue_closest(*section);
            return meant ? ini_refuse(ini, *section, NULL, error,
                                      "no such figure; did you mean [%s]?", meant)
                         : ini_refuse(ini, *section, NULL, error,
                                      "no such figure; `epdhil panels ID` lists a panel's");
        }
    }
    return true;
}

bool figure_file_read_number(Ini *ini, const Figure *figure, const char *key, double *value,
                             GError **error)
{
    /* The bounds catch a forgotten prefix, as in "min = 60", and keep sample counts in 64 bits. */
    double least = catalogue_find(figure->id)->use == USE_LIMIT ? 0 : -1e3;
    /* A script's check may be a difference. */
    least = figure->group == GROUP_OWN ? -1e9 : least;
    double most = 1e9;
    if (g_str_equal(figure->unit, "Hz")) {
        least = 1e3;
    } else if (g_str_equal(figure->unit, "s")) {
        most = group_is_bus_timing(figure->group) ? 0.1 : 1e6;
    } else if (g_str_equal(figure->unit, "A")) {
        most = 0.999;
    } else if (g_str_equal(figure->unit, "m")) {
        most = 0.05;
    }
    return ini_quantity(ini, figure->id, key, figure->unit, least, most, value, error);
}

bool figure_file_read_limits(Ini *ini, Figure *figure, GError **error)
{
    if (!figure_file_read_number(ini, figure, "min", &figure->min, error) ||
        !figure_file_read_number(ini, figure, "max", &figure->max, error)) {
        return false;
    }
    if (g_str_equal(figure->unit, "Hz")) {
        double period = NAN;
        if (!ini_quantity(ini, figure->id, "min_period", "s", 1e-9, 1e-3, &period, error)) {
            return false;
        }
        if (!isnan(period) && ini_text(ini, figure->id, "max")) {
            return ini_refuse(ini, figure->id, "min_period", error, "give this or max, not both");
        }
        figure->max = isnan(period) ? figure->max : 1e12 / round(period * 1e12);
    }
    if (figure->min > figure->max) {
        return ini_refuse(ini, figure->id, NULL, error, "the minimum, %s, is above the maximum, %s",
                          quantity_format(figure->min, figure->unit).text,
                          quantity_format(figure->max, figure->unit).text);
    }
    return true;
}
