#include "harness/profile/derived.h"

#include <math.h>

static Figure cite(const char *id, const Figure *stated)
{
    Figure figure = figure_of(id);
    figure.symbol = stated->symbol;
    figure.source = stated->source;
    figure.from_controller = stated->from_controller;
    return figure;
}

Figure derived_limit(const Figure *timing)
{
    Figure sheet = figure_datasheet_part(timing);
    g_autofree char *id = g_strconcat("limit.", timing->id, NULL);
    Figure figure = cite(id, &sheet);
    if (g_str_equal(sheet.unit, "Hz")) {
        figure.min = sheet.max;
    } else {
        figure.max = sheet.min;
    }
    return figure;
}

typedef enum {
    AS_STATED,
    LEAST_SHARE,
    MOST_SHARE,
    LEAST,
    MOST,
    MOST_ABOVE_SUPPLY,
    MOST_BELOW_SUPPLY
} Rule;

/* Of two rows for one check, a datasheet has one. The panel's goes before the controller's. */
static const struct {
    const char *id, *rating;
    Rule rule;
} derivations[] = {
    {"level.input_high", "supply.input_high", LEAST_SHARE},
    {"level.input_low", "supply.input_low", MOST_SHARE},
    {"level.overshoot", "supply.input_absolute", MOST_ABOVE_SUPPLY},
    {"level.undershoot", "supply.input_absolute", LEAST},
    {"level.output_high", "supply.output_high", LEAST_SHARE},
    {"level.output_high", "supply.output_high_drop", MOST_BELOW_SUPPLY},
    {"level.output_low", "supply.output_low", MOST_SHARE},
    {"level.output_low", "supply.output_low_rise", MOST},
    {"level.supply_dip", "supply.voltage", LEAST},
    {"rail.vgh", "supply.gate_positive", AS_STATED},
    {"rail.vgl", "supply.gate_negative", AS_STATED},
    {"rail.vsh", "supply.source_positive", AS_STATED},
    {"rail.vsl", "supply.source_negative", AS_STATED},
    {"rail.vdd", "supply.core", AS_STATED},
    {"rail.vcom", "supply.vcom", AS_STATED},
};

static Figure apply(const char *id, const Figure *stated, Rule rule, double supply_v)
{
    Figure figure = cite(id, stated);
    switch (rule) {
    case AS_STATED:
        figure.min = stated->min;
        figure.typical = stated->typical;
        figure.max = stated->max;
        break;
    case LEAST_SHARE:
        figure.min = stated->min / 100 * supply_v;
        break;
    case MOST_SHARE:
        figure.max = stated->max / 100 * supply_v;
        break;
    case LEAST:
        figure.min = stated->min;
        break;
    case MOST:
        figure.max = stated->max;
        break;
    case MOST_ABOVE_SUPPLY:
        figure.max = supply_v + stated->max;
        break;
    case MOST_BELOW_SUPPLY:
        figure.min = supply_v - stated->max;
        break;
    }
    return figure;
}

Figure derived_level(const Profile *profile, const char *id, double supply_v)
{
    Figure figure = figure_of(id);
    for (size_t i = 0; i < G_N_ELEMENTS(derivations); i++) {
        const Figure *stated = profile_figure(profile, derivations[i].rating);
        if (!stated || !g_str_equal(id, derivations[i].id)) {
            continue;
        }
        figure = apply(id, stated, derivations[i].rule, supply_v);
        if (!stated->from_controller) {
            break;
        }
    }
    return figure;
}

const char *derived_level_from(const char *rating)
{
    for (size_t i = 0; i < G_N_ELEMENTS(derivations); i++) {
        if (g_str_equal(rating, derivations[i].rating)) {
            return derivations[i].id;
        }
    }
    return NULL;
}

void derived_thresholds(const Profile *profile, double *low_share, double *high_share)
{
    double low = profile ? derived_level(profile, "level.input_low", 1).max : NAN;
    double high = profile ? derived_level(profile, "level.input_high", 1).min : NAN;
    bool is_stated = low > 0 && low < high && high < 1;
    *low_share = is_stated ? low : 0.3;
    *high_share = is_stated ? high : 0.7;
}
